"""The distribution of Mann and Whitney's U."""

import math
from typing import TYPE_CHECKING

import engine
from engine.facts import OnMap, Start, Summary, Values
from engine.families.tabulated import RankStatistic
from engine.moments import Big, Context
from engine.numerics.arrays import Array
from engine.numerics.rank_counts import rank_sum_masses
from engine.parameters import Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

SIZE = Domain(1, 200, integer=True)


class RankSum(RankStatistic):
    """Mann and Whitney's U, from 0: of the pairs from two samples of one continuous law, those that the first wins."""

    id = "rank_sum"
    title = "Rank sum"
    aliases = ("Mann–Whitney U", "Mann–Whitney", "Wilcoxon rank sum", "Wilcoxon–Mann–Whitney", "U test")
    formula = r"\sum_xP(X=x)\,z^x=\binom{m+n}{m}^{-1}\prod_{i=1}^{m}\frac{1-z^{n+i}}{1-z^i}"

    m: Parameter = Parameter("m", "size of the first sample", SIZE, 8, (1, 50))
    n: Parameter = Parameter("n", "size of the second sample", SIZE, 10, (1, 50))

    _rank = 80
    _on_map = OnMap((1, 4))
    _method = "The rankings, counted in whole numbers and summed from the nearer end"
    _support_text = "whole numbers from 0 to m n"

    @property
    def support(self) -> tuple[float, float]:
        return 0, self.m * self.n

    @property
    def _masses(self) -> Array:
        return rank_sum_masses(*sorted([self.m, self.n]))

    def _even_cumulant(self, mp: Context, order: int) -> Big:
        """The generating function is a ratio of those of discrete uniform variables."""
        return mp.bernoulli(order) * sum((self.n + i) ** order - i**order for i in range(1, int(self.m) + 1)) / order

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The mean gives the product of the sizes, and the variance their sum."""
        product, both = max(2 * data.mean, data.greatest, 1), 6 * data.var / data.positive_mean - 1
        larger = max((both + math.sqrt(max(both * both - 4 * product, 0))) / 2, math.sqrt(product))
        given = known.get("m") or known.get("n") or math.ceil(min(larger, SIZE.high))
        other = math.ceil(product / given)
        return (given, other) if "m" in known else (other, given)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import UNIT, change
        from engine.relations.kinds import Knob
        from engine.relations.limits import special, to_normal

        return [
            to_normal("m and n both grow", "", Knob("m = n", 2, 40, True), lambda n: cls(n, n)),
            special(
                "With m = 1 the single value is as likely to take one place as another: U is uniform from 0 to n.",
                "",
                Knob("m", 5, 1, True),
                lambda m: cls(m, 10),
                engine.DiscreteUniform(0, 10),
            ),
            change(
                "Of two samples of independent draws from one continuous distribution, U counts the pairs in which "
                "the first sample’s value is the greater.",
                "",
                Knob("m", 3, 10, True),
                UNIT,
                lambda m: cls(m, 5),
                lambda x, m: (x.many(m)[:, None] > x.many(5)).sum(axis=(0, 1)),
            ),
        ]

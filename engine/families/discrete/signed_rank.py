"""The distribution of Wilcoxon's signed-rank statistic."""

import math
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.facts import OnMap, Start, Summary, Values
from engine.families.tabulated import RankStatistic
from engine.moments import Big, Context
from engine.numerics.arrays import Array
from engine.numerics.rank_counts import signed_rank_masses
from engine.parameters import Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class SignedRank(RankStatistic):
    """Wilcoxon's sum of the positive ranks, when each of the ranks 1 to n is as likely to be positive as negative."""

    id = "signed_rank"
    title = "Signed rank"
    aliases = ("Wilcoxon", "Wilcoxon signed rank", "Wilcoxon matched pairs")
    formula = r"\sum_xP(X=x)\,z^x=\prod_{i=1}^{n}\frac{1+z^i}{2}"

    n: Parameter = Parameter("n", "differences other than zero", Domain(1, 500, integer=True), 10, (1, 100))

    _rank = 90
    _on_map = OnMap((1, 5))
    _method = "The patterns of signs, counted by additions alone and summed from the nearer end"
    _support_text = "whole numbers from 0 to n (n + 1) / 2"

    @property
    def support(self) -> tuple[float, float]:
        return 0, self.n * (self.n + 1) // 2

    @property
    def _masses(self) -> Array:
        return signed_rank_masses(self.n)

    def _even_cumulant(self, mp: Context, order: int) -> Big:
        """A fair coin's, times the sum of the ranks' powers."""
        return mp.bernoulli(order) * (2**order - 1) * sum(i**order for i in range(1, int(self.n) + 1)) / order

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        total = max(2 * data.mean, data.greatest)
        return (math.ceil((math.sqrt(8 * total + 1) - 1) / 2),)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import total
        from engine.relations.kinds import Knob
        from engine.relations.limits import special, to_normal

        return [
            to_normal("n grows", "", Knob("n", 3, 100, True), cls),
            total(
                "It is the sum of 1 to n, each kept or dropped by an independent toss of a fair coin.",
                "",
                Knob("n", 5, 12, True),
                engine.Bernoulli(0.5),
                cls,
                lambda x, n: np.arange(1, n + 1) @ x.many(n),
            ),
            special(
                "With n = 2 the sums 0, 1, 2 and 3 are equally likely.",
                "",
                Knob("n", 6, 2, True),
                cls,
                engine.DiscreteUniform(0, 3),
            ),
        ]

"""The generalized Pareto distribution, in Coles's form."""

import math
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.stretched import Place, Stretched, shape_of_tail
from engine.moments import Big, Context, context, running_products
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_TINY, Tails, log1mexp
from engine.parameters import LOCATION, SCALE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class GeneralizedPareto(Stretched):
    """The limit of what lies above a high threshold. A positive shape gives a heavy tail, a negative one an end."""

    id = "generalized_pareto"
    title = "Generalized Pareto"
    group = groups.POSITIVE
    aliases = ("GPD", "peaks over threshold")
    formula = r"f(x)=\frac{1}{\sigma}\left(1+\xi\,\frac{x-\mu}{\sigma}\right)^{-1/\xi-1},\quad x\ge\mu"

    loc: Parameter = Parameter("μ", "threshold (the lower end)", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)
    shape: Parameter = shape_of_tail(0.2)

    _rank = 55
    _on_map = OnMap((3, 1))
    _support_text = "real numbers from loc, and up to loc − scale/shape if shape < 0"
    _fitting = Fitting(least="loc", floors={"shape": -1})

    @property
    def support(self) -> tuple[float, float]:
        return self.loc, self._end if self.shape < 0 else math.inf

    def _depth_logpdf(self, depth: Array) -> Array:
        return -depth

    def _logpdf_at_end(self, upper: bool) -> float:
        return super()._logpdf_at_end(upper) if upper else -math.log(self.scale)

    def _tails_at(self, place: Place) -> Tails:
        return Tails(np.where(place.log_size < LOG_TINY, place.log_size, log1mexp(-place.depth)), -place.depth)

    def _law_of_base(self) -> Continuous:
        return engine.Pareto(1 / self.shape) if self.shape > 0 else engine.Beta(-1 / self.shape, 1)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_depth(-np.where(upper, np.log(p), np.log1p(-p)))

    def _exact_median(self) -> float:
        return self._exactly_at(+context().ln2)

    def _mode(self) -> float:
        return self.support[self.shape < -1]

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        xi = mp.mpf(self.shape)
        return running_products(lambda i: (i + 1) / (1 - (i + 1) * xi), order) if order else []

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_depth(rng.standard_exponential(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The exponential by its median, or if the greatest value is far beyond that one's, a heavy tail."""
        loc = known.get("loc", data.least)
        scale, reach = max(data.median - loc, data.half_iqr) / math.log(2), data.greatest - loc
        shape = known.get("shape", 0.5 if reach > 20 * scale else 0.0)
        return loc, max(scale, -1.1 * shape * reach), shape

    def _sum_of(self, n: int) -> Distribution | None:
        return engine.Gamma(n, self.scale) if self.loc == self.shape == 0 else None

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.queries.laws import Law
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit, special

        return [
            special(
                "With ξ = 0 and μ = 0 it is the exponential.",
                "",
                Knob("ξ", 0.8, 0),
                lambda xi: cls(shape=xi),
                engine.Exponential(),
            ),
            special(
                "With a positive ξ and μ = σ/ξ it is the Pareto with α = 1/ξ. Here σ = 1 and ξ = 1/2.",
                "",
                Knob("μ", 0, 2),
                lambda mu: cls(mu, 1, 0.5),
                engine.Pareto(2, 2),
            ),
            special(
                "With ξ = −1 it is the uniform from μ to μ + σ.",
                "",
                Knob("ξ", -0.2, -1),
                lambda xi: cls(shape=xi),
                engine.Uniform(),
            ),
            limit(
                "The largest of n independent draws, centred and rescaled, tends to the GEV with the same ξ.",
                "",
                Knob("n", 2, 500, True),
                lambda _: cls(shape=0.2),
                engine.Gev(shape=0.2),
                lambda d, n: Law.largest(d, n, d.isf(1 / n), n**0.2),
            ),
        ]

"""The generalized extreme value distribution, in Coles's form."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.gumbel import GumbelMax
from engine.families.stretched import Place, Stretched, shape_of_tail
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Tails
from engine.parameters import LOCATION, SCALE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

DEPTH = GumbelMax()

SERIES_FROM = 24
"""With ξ this many bits below 1, a short series is cheaper than the gamma function at the precision needed."""


class Gev(Stretched):
    """The limit of the largest of many draws. A positive shape gives a heavy tail; SciPy's has the other sign."""

    id = "gev"
    title = "Generalized extreme value"
    group = groups.REAL_LINE
    aliases = ("GEV", "Jenkinson")
    formula = r"f(x)=\frac{t^{1+\xi}\,e^{-t}}{\sigma},\quad t=\left(1+\xi\,\frac{x-\mu}{\sigma}\right)^{-1/\xi}"

    loc: Parameter = Parameter("μ", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("σ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)
    shape: Parameter = shape_of_tail(0.1)

    _rank = 65
    _on_map = OnMap((4, 1), label="Extreme value (GEV)")
    _support_text = "real numbers: from loc − scale/shape if shape > 0, up to there if shape < 0, and all if it is 0"
    _fitting = Fitting(floors={"shape": -1})

    @property
    def support(self) -> tuple[float, float]:
        return (self._end, math.inf) if self.shape > 0 else (-math.inf, self._end if self.shape else math.inf)

    def _depth_logpdf(self, depth: Array) -> Array:
        return DEPTH._standard_logpdf(depth)

    def _tails_at(self, place: Place) -> Tails:
        return DEPTH._standard_tails(place.depth)

    def _law_of_base(self) -> Continuous:
        return engine.GeneralizedGamma(1, -1 / self.shape)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_depth(DEPTH._standard_quantile(p, upper))

    def _exact_median(self) -> float:
        mp = context()
        return self._exactly_at(-mp.log(mp.ln2))

    def _mode(self) -> float:
        return self._exactly_at(-context().log1p(self.shape)) if self.shape > -1 else self.support[1]

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """E[Z^k] is the k-th difference of E[W^j] = Γ(1 - jξ) over ξ^k, which cancels as many bits as ξ^k is small."""
        if not self.shape:
            return DEPTH._raw_moments(mp, order)
        xi, small = mp.mpf(self.shape), max(0, -math.frexp(self.shape)[1])
        # ln Γ(1 - u) = γu + Σ ζ(n) uⁿ/n. Rounding these only changes the Gumbel's cumulants in their last bits.
        length = order + mp.prec // small if small >= SERIES_FROM else 0
        series = [mp.zeta(n) / n if n > 1 else +mp.euler for n in range(1, length + 1)]

        def of_base(u: Big) -> Big:
            return mp.exp(mp.fsum(c * u**n for n, c in enumerate(series, 1))) if series else mp.gamma(1 - u)

        moments = []
        with mp.extraprec(64 * math.ceil(order * small / 64)):
            row = [mp.one, *(of_base(j * xi) for j in range(1, order + 1))]
            for _ in range(order):
                row = [(after - before) / xi for before, after in pairwise(row)]
                moments.append(row[0])
        return moments

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_depth(rng.gumbel(size=size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """A Gumbel by the quartiles, made wide enough for the ends of the data to be likely."""
        shape, scale = known.get("shape", 0.0), data.half_iqr / 0.786
        loc = known.get("loc", data.median - 0.367 * scale)
        reach = max(shape * (loc - data.least), shape * (loc - data.greatest))
        return loc, max(scale, (loc - data.least) / 3, 1.1 * reach), shape

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import change
        from engine.relations.kinds import Knob
        from engine.relations.limits import special

        return [
            special("With ξ = 0 it is the Gumbel.", "", Knob("ξ", 0.8, 0), lambda xi: cls(shape=xi), GumbelMax()),
            change(
                "For a negative ξ, 1 + ξ(X − μ)/σ is a Weibull with shape −1/ξ and scale 1.",
                "",
                Knob("ξ", -0.25, -1),
                lambda xi: cls(shape=xi),
                lambda xi: engine.Weibull(-1 / xi),
                lambda x, xi: 1 + xi * x(),
            ),
            change(
                "For a positive ξ, 1 + ξ(X − μ)/σ is a Fréchet: the generalized gamma with k = 1, c = −1/ξ and θ = 1.",
                "",
                Knob("ξ", 0.25, 1),
                lambda xi: cls(shape=xi),
                lambda xi: engine.GeneralizedGamma(1, -1 / xi),
                lambda x, xi: 1 + xi * x(),
            ),
        ]

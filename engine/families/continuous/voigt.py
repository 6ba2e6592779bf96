"""The Voigt distribution: a normal variable plus an independent Cauchy one."""

import math
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.cauchy import Cauchy
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Tails
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.numerics.voigt import voigt_logpdf, voigt_tails
from engine.parameters import LOCATION, SCALE, Parameter, ParameterError, number_text

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

GREATEST_RATIO = 1e30
"""Of either width to the other."""

UNBLURRED = 1e9
"""This many sigmas from loc, the normal part changes nothing by more than 3e-18."""


class Voigt(Continuous):
    """A normal variable plus an independent Cauchy one of half width gamma: a blurred resonance. It has no mean.

    Neither width may be more than 1e30 times the other.
    """

    id = "voigt"
    title = "Voigt"
    group = groups.REAL_LINE
    aliases = ("Voigt profile", "Voigtian")
    formula = (
        r"f(x)=\frac{1}{\sigma\sqrt{2\pi}}\,\mathrm{Re}\,w\left(\frac{x-\mu+i\gamma}{\sigma\sqrt{2}}\right),"
        r"\quad w(z)=e^{-z^2}\mathrm{erfc}(-iz)"
    )
    _location = "loc"

    loc: Parameter = Parameter("μ", "centre", LOCATION, 0, (-10, 10))
    sigma: Parameter = Parameter("σ", "standard deviation of the normal part", SCALE, 1, (0.1, 10), logarithmic=True)
    gamma: Parameter = Parameter("γ", "half width of the Cauchy part", SCALE, 0.5, (0.1, 10), logarithmic=True)

    _rank = 80
    _on_map = OnMap((2, 2))
    _method = "The normal's tail plus an integral of Faddeeva's function over γ; from 10σ, an asymptotic series"
    _fitting = Fitting(slow=True)

    def _check(self) -> None:
        if not 1 / GREATEST_RATIO <= self._g <= GREATEST_RATIO:
            allowed = f"from 1e-30 to 1e30 times sigma, which is {number_text(self.sigma)}"
            raise ParameterError("gamma", self.gamma, allowed)

    @property
    def _g(self) -> float:
        return self.gamma / self.sigma

    @cached_property
    def _cauchy(self) -> Cauchy:
        return Cauchy(self.loc, self.gamma)

    def _standardised(self, x: Array) -> tuple[Array, Mask]:
        """z, and where the Cauchy part is all that shows. There z may have overflowed."""
        z = (x / 2 - self.loc / 2) / (self.sigma / 2)
        return z, np.abs(z) > UNBLURRED

    def _logpdf(self, x: Array) -> Array:
        z, far = self._standardised(x)
        result = voigt_logpdf(z, self._g) - math.log(self.sigma)
        if far.any():
            result[far] = self._cauchy._logpdf(x[far])
        return result

    def _tails(self, x: Array) -> Tails:
        z, far = self._standardised(x)
        tails = voigt_tails(z, self._g)
        if far.any():
            tails.lower[far], tails.upper[far] = self._cauchy._tails(x[far])
        return tails

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """The search starts from the quantiles of the two parts, each alone."""
        g, result = self._g, self._cauchy._quantile(p, upper)
        of_cauchy = g / np.tan(np.pi * p)
        near = (of_cauchy < UNBLURRED) & (g < UNBLURRED)
        if near.any():
            p, upper = p[near], upper[near]
            guess = (of_cauchy[near] ** 1.5 + np.abs(special.ndtri(p)) ** 1.5) ** (2 / 3) * np.where(upper, 1, -1)
            tails, log_density = partial(voigt_tails, g=g), partial(voigt_logpdf, g=g)
            z = solve_continuous(tails, log_density, Coordinate(-math.inf, math.inf), np.log(p), upper, guess)
            result[near] = self.loc + self.sigma * z
        return result

    def _exact_median(self) -> float:
        return self.loc

    def _mode(self) -> float:
        return self.loc

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(1, "", two_sided=True)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return []

    def _cf(self, t: Array) -> Complex:
        return np.exp(1j * self.loc * t - self.gamma * np.abs(t) - (self.sigma * t) ** 2 / 2)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.loc + (self.sigma * rng.standard_normal(size) + self.gamma * rng.standard_cauchy(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """With the quartiles of the data, and a part of about equal weight for each width."""
        return data.median, 0.85 * data.half_iqr, 0.45 * data.half_iqr

    def _sum_of(self, n: int) -> Distribution:
        return Voigt(n * self.loc, math.sqrt(n) * self.sigma, n * self.gamma)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import total
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit

        return [
            total(
                "A Cauchy of half width γ plus an independent normal with standard deviation σ is a Voigt. "
                "Their centres add.",
                "",
                Knob("σ", 1, 4),
                Cauchy(),
                lambda sigma: cls(0, sigma, 1),
                lambda x, sigma: x() + x(engine.Normal(0, sigma)),
            ),
            limit(
                "As γ → 0, it tends to the normal with the same μ and σ.",
                "",
                Knob("γ", 1, 0.01),
                lambda gamma: cls(0, 1, gamma),
                engine.Normal(),
            ),
            limit(
                "As σ → 0, it tends to the Cauchy with x₀ = μ and the same γ.",
                "",
                Knob("σ", 2, 0.05),
                lambda sigma: cls(0, sigma, 1),
                Cauchy(),
            ),
        ]

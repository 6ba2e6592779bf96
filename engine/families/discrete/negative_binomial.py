"""The negative binomial distribution: the failures before the k-th success, for any real k (Walck 29)."""

import math
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Self, overload

import numpy as np

from engine.distribution import Distribution
from engine.facts import OnMap, Recurrence, Start, Summary, Values
from engine.families import methods
from engine.families.trials import SUCCESS, WaitingTime
from engine.forms import HARMLESS, Form
from engine.moments import Big, Context
from engine.numerics.logspace import log_ratio
from engine.numerics.unit import UnitPoint
from engine.parameters import SHAPE, Domain, Parameter


def _is_delicate(k: float, mean: float) -> bool:
    """Whether rounding p would show in 1 - p.

    A relative error e in 1 - p changes the mass at x by e (x - mean). Down to masses of 1e-300, x lies within
    40 √mean + 1000 of the mean.
    """
    if not 0 < mean < k:
        return False
    failure = Fraction(mean) / (Fraction(k) + Fraction(mean))
    error = abs(1 - Fraction(k / (k + mean)) - failure) / failure
    return error * (40 * math.sqrt(mean) + 1000) > HARMLESS


class NegativeBinomial(WaitingTime):
    """The failures before the k-th success, so counted from 0. k need not be whole."""

    id = "negative_binomial"
    title = "Negative binomial"
    aliases = ("Pólya", "gamma–Poisson")
    formula = r"P(X=x)=\frac{\Gamma(k+x)}{\Gamma(k)\,x!}\,p^k(1-p)^x,\quad x=0,1,\dots"

    k: Parameter = Parameter("k", "successes to wait for", SHAPE, 5, (0.2, 50), logarithmic=True)
    p: Parameter = Parameter("p", "chance of success", SUCCESS, 0.4, (0.01, 1))

    _given_by = "successes and their chance"
    _other_forms = (
        Form(
            "successes and mean",
            r"P(X=x)=\frac{\Gamma(k+x)}{\Gamma(k)\,x!}\,\frac{k^k\,\mu^x}{(k+\mu)^{k+x}},\quad x=0,1,\dots",
            lambda k, mean: (k, k / (k + mean)),
            lambda d: (d.k, d.k * (1 - d.p) / d.p),
            _is_delicate,
            k=k,
            mean=Parameter("μ", "mean", Domain(0, 1e18), 7.5, (0.1, 100), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, k: float = ..., p: float = ...) -> None: ...
        @overload
        def __init__(self, k: float = ..., *, mean: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 50
    _method = methods.BETA
    _on_map = OnMap((1, 8))

    def _wait(self) -> tuple[float, float, int]:
        return self.k, self.p, 0

    @cached_property
    def _chance(self) -> UnitPoint:
        if not self._given:
            return super()._chance
        mean = np.array(self._given["mean"])
        with np.errstate(all="ignore"):
            return UnitPoint.from_odds(mean / self.k, log_ratio(mean, self.k)).mirrored()

    def _odds_of_failure(self, mp: Context) -> Big:
        return mp.mpf(self._given["mean"]) / self.k if self._given else super()._odds_of_failure(mp)

    def replace(self, **changes: float) -> Self:
        """A distribution of the same family with some parameters changed. A new k alone keeps p."""
        if self._given and changes.keys() == {"k"}:
            k = SHAPE.check("k", changes["k"])
            return type(self)(k, mean=self._given["mean"] * (k / self.k))
        return super().replace(**changes)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        excess = max(data.var - data.mean, 0.05 * data.var)
        return data.mean * data.mean / excess, data.mean / (data.mean + excess)

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(k=n * self.k)

    def _recurrence(self) -> Recurrence:
        k, p = self.k, self.p
        formula = "P(0) = pᵏ and P(x) = P(x − 1) (1 − p)(k + x − 1)/x"
        return Recurrence(formula, p**k, lambda x: (1 - p) * (k + (x - 1)) / x)

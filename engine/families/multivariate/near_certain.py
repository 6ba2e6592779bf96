"""The count of a category whose probability is too near 1 for a float to hold its complement."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from engine.discrete import Argument, log_near_one
from engine.families.discrete.binomial import Binomial
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Complex, Integers
from engine.numerics.logspace import Tails

HARMLESS = 1e-10
"""The relative error that rounding p may cause in a probability."""


def binomial(n: int, p: Fraction) -> Binomial:
    """A plain one, unless rounding p would show.

    A relative error e in q = 1 - p changes the mass at k failures by e (k - n q). Down to masses of 1e-300, k lies
    within 40 √(n q) + 700 of n q.
    """
    q = 1 - p
    if 0 < q < p:
        error = abs(Fraction(float(p)) - p) / q
        if error * (40 * math.sqrt(n * q) + min(n + 1, 700)) > HARMLESS:
            return NearCertainBinomial(n, float(q))
    return Binomial(n, float(p))


class NearCertainBinomial(Binomial):
    """n less the failures, whose chance is q. Its `p` is 1 - q rounded, and may be 1.0; no result rests on that."""

    def __init__(self, n: float, q: float) -> None:
        super().__init__(n, 1 - q)
        self.__dict__["q"] = q

    @property
    def q(self) -> float:
        return float(self.__dict__["q"])

    def __getstate__(self) -> dict[str, float]:
        return self.values | {"q": self.q}

    def __repr__(self) -> str:
        return f"Multinomial(n={self.n}, p=({self.p!r}, {self.q!r})).marginal(0)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NearCertainBinomial) and (self.n, self.q) == (other.n, other.q)

    def __hash__(self) -> int:
        return hash((NearCertainBinomial, self.n, self.q))

    def replace(self, **changes: float) -> Any:
        """A new n keeps the complement. A new p is taken at its word, and gives a plain binomial."""
        plain = Binomial(self.n, self.p).replace(**changes)
        return plain if "p" in changes else NearCertainBinomial(plain.n, self.q)

    @cached_property
    def _failures(self) -> Binomial:
        return Binomial(self.n, self.q)

    @property
    def support(self) -> tuple[float, float]:
        return 0, self.n

    def _logpdf(self, x: Array) -> Array:
        return self._failures._logpdf(self.n - x)

    def _tails(self, x: Array) -> Tails:
        return self._failures._tails(self.n - x - 1).swapped()

    def _mode(self) -> float:
        return self.n - self._failures.mode()

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        return running_products(lambda i: (self.n - i) * (1 - mp.mpf(self.q)), order)

    def _pgf(self, at: Argument) -> Complex:
        """(q + p z)^n, as z^n (1 - q (z - 1) / z)^n where z is the larger part."""
        base = self.q + self.p * at.z
        from_failures = at.log + log_near_one(base / at.z, -self.q * at.less_one / at.z)
        log_base = np.where(np.abs(at.z) > self.q, from_failures, np.log(base))
        return np.where(base == 0, 0, np.exp(self.n * log_base))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return int(self.n) - self._failures._sample(rng, size)

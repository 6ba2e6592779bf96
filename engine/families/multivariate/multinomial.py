"""The multinomial distribution (Walck 27)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.families.discrete.binomial import Binomial
from engine.families.multivariate.base import Counts, vector, with_rest
from engine.numerics.arrays import Array, Integers
from engine.numerics.terms import log_poisson_term
from engine.parameters import COUNT, PROBABILITY, ParameterError, number_text

ROUNDING = 1e-9
"""The probabilities may miss a sum of one by this much. They are then rescaled."""


class Multinomial(Counts):
    """The counts in n independent draws, where category i has the probability p[i]."""

    _p: tuple[float, ...]

    def __init__(self, n: int, p: Sequence[float] | Array) -> None:
        n, given = int(COUNT.check("n", n)), vector("p", p, PROBABILITY)
        total = math.fsum(given)
        if abs(total - 1) > ROUNDING:
            raise ParameterError("p", list(given), f"probabilities that sum to 1, not to {number_text(total)}")
        self._freeze(len(given), {"n": n, "p": given}, _total=n, _p=tuple(each / total for each in given))

    def _log_mass(self, x: Array) -> Array:
        """Independent Poisson counts, given their total. In this form nothing cancels at large n."""
        n, p = self._total, np.array(self._p)
        terms = np.where(p > 0, log_poisson_term(x, n * p, np.log(n * p)), np.where(x == 0, 0, -np.inf))
        return np.asarray(terms.sum(axis=1) - log_poisson_term(n, n, math.log(n)))

    def mean(self) -> Array:
        return np.asarray(self._total * np.array(self._p))

    def cov(self) -> Array:
        return self._cov(self._p, self._total)

    def _component(self, index: int) -> Binomial:
        return Binomial(self._total, self._p[index])

    def _components(self, indices: list[int]) -> "Multinomial":
        return Multinomial(self._total, [min(each, 1) for each in with_rest(self._p, indices)])

    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multinomial":
        share = math.fsum(self._p[index] for index in rest)
        left = self._left_over(known, [self._total * (each > 0) for each in self._p], math.inf if share else 0)
        return Multinomial(left, [self._p[index] / share if share else 1 / len(rest) for index in rest])

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        # NumPy gives the last category whatever rounding leaves over, so that must not be an impossible one.
        order = np.argsort(self._p, kind="stable")
        return rng.multinomial(self._total, np.array(self._p)[order], size)[:, np.argsort(order)]

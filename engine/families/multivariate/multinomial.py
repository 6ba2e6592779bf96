"""The multinomial distribution (Walck 27)."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.families.discrete.binomial import Binomial
from engine.families.multivariate.arguments import probabilities
from engine.families.multivariate.base import Counts, with_rest
from engine.families.multivariate.near_certain import binomial
from engine.numerics.arrays import Array, Integers
from engine.numerics.terms import log_poisson_term
from engine.parameters import COUNT


class Multinomial(Counts):
    """The counts by category in n independent draws (Walck 27).

    Mass:
        P(X = x) = n! Π pᵢ^xᵢ / xᵢ!

    Parameters:
        n: the draws, a whole number from 0 to 2²⁶.
        p: the categories' probabilities, at most 1,000 of them. A sum within 1e-9 of 1 is rescaled.

    Support:
        vectors of counts that add up to n

    Example:
        >>> import ogive
        >>> ogive.Multinomial(n=8, p=[0.5, 0.25, 0.25]).marginal(1)
        Binomial(n=8, p=0.25)
    """

    _formula = r"P(X=x)=n!\,\prod_i\frac{p_i^{x_i}}{x_i!}"

    def __init__(self, n: int, p: ArrayLike) -> None:
        n, given = int(COUNT.check("n", n)), probabilities("p", p)
        ratios = [each.as_integer_ratio() for each in given]
        # The denominators are powers of 2, so the largest is a common one.
        common = max(denominator for _, denominator in ratios)
        weights = tuple(numerator * (common // denominator) for numerator, denominator in ratios)
        self._freeze(len(given), {"n": n, "p": given}, _total=n, _weights=weights)

    @property
    def _spread(self) -> float:
        return self._total

    @cached_property
    def _log_shares(self) -> Array:
        p, q = self._shares
        with np.errstate(all="ignore"):
            return np.where(p > 0.5, np.log1p(-q), np.log(p))

    def _log_mass(self, x: Array) -> Array:
        """Independent Poisson counts, given their total. In this form nothing cancels at large n.

        Only with all draws in one category can the mass be near 1. There it is p^n, which keeps the logarithm's digits.
        """
        n, p, log_p = self._total, self._shares[0], self._log_shares
        terms = np.where(p > 0, log_poisson_term(x, self.mean(), math.log(n) + log_p), np.where(x == 0, 0, -np.inf))
        spread_out = terms.sum(axis=1) - log_poisson_term(n, n, math.log(n))
        return np.asarray(np.where(x.max(axis=1) == n, n * log_p[x.argmax(axis=1)] + 0.0, spread_out))

    def _component(self, index: int) -> Binomial:
        return binomial(self._total, Fraction(self._weights[index], sum(self._weights)))

    def _components(self, indices: list[int]) -> "Multinomial":
        return _in_proportion(self._total, with_rest(self._weights, indices))

    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multinomial":
        weights = [self._weights[index] for index in rest]
        most = [self._total if weight else 0 for weight in self._weights]
        left = self._left_over(known, most, math.inf if any(weights) else 0)
        return _in_proportion(left, weights if any(weights) else [1] * len(rest))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        # NumPy gives the last category whatever rounding leaves over, so that must not be an impossible one.
        p = self._shares[0]
        order = np.argsort(p, kind="stable")
        return rng.multinomial(self._total, p[order], size)[:, np.argsort(order)]


def _in_proportion(n: int, weights: list[int]) -> Multinomial:
    whole = sum(weights)
    return Multinomial(n, [weight / whole for weight in weights])

"""The multivariate hypergeometric distribution: draws without replacement from an urn (Walck 21)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.families.discrete.hypergeometric import Hypergeometric
from engine.families.multivariate.arguments import vector
from engine.families.multivariate.base import Counts, with_rest
from engine.numerics.arrays import Array, Integers
from engine.numerics.terms import log_binomial_term
from engine.numerics.unit import UnitPoint
from engine.parameters import COUNT, ParameterError

NEARLY_CERTAIN = -0.01
"""A logarithm above this is a small difference of large terms, and is worked out another way."""


class MultivariateHypergeometric(Counts):
    """The counts by colour in draws without replacement from an urn (Walck 21).

    Mass:
        P(X = x) = Π C(Kᵢ, xᵢ) / C(Σ Kᵢ, n)

    Parameters:
        counts (K): the balls of each colour, at most 2²⁶ in all.
        draws (n): a whole number from 0 to the number of balls.

    Support:
        vectors of counts, none above its colour's, that add up to draws

    Example:
        >>> import ogive
        >>> ogive.MultivariateHypergeometric(counts=[5, 3, 2], draws=4).marginal(0)
        Hypergeometric(population=10, successes=5, draws=4)
    """

    _formula = r"P(X=x)=\binom{N}{n}^{-1}\prod_i\binom{K_i}{x_i},\quad N=\sum_iK_i"

    def __init__(self, counts: ArrayLike, draws: int) -> None:
        urn, draws = vector("counts", counts, COUNT), int(COUNT.check("draws", draws))
        if sum(urn) not in COUNT:
            raise ParameterError("counts", list(urn), f"whole numbers with a sum of at most {COUNT.high}")
        if draws > sum(urn):
            raise ParameterError("draws", draws, f"at most the sum of counts, which is {sum(urn)}")
        self._freeze(len(urn), {"counts": urn, "draws": draws}, _total=draws, _weights=urn)

    def _log_mass(self, x: Array) -> Array:
        """Independent binomial counts, given their total."""
        urn, population = np.array(self._weights, dtype=float), sum(self._weights)
        possible = (x <= urn).all(axis=1)
        if self._total == population:
            return np.where(possible, 0.0, -np.inf)
        share = UnitPoint.of(self._total / population)
        terms = log_binomial_term(np.minimum(x, urn), np.maximum(urn - x, 0), share).sum(axis=1)
        logs = np.where(possible, terms - log_binomial_term(self._total, population - self._total, share), -np.inf)
        return np.where(logs > NEARLY_CERTAIN, self._log_one_colour(), logs)

    def _log_one_colour(self) -> float:
        """Of the chance that the drawn balls, or those left if they are fewer, all have the commonest colour.

        No other outcome is nearly certain. With m such balls and r of other colours it is the product of
        1 - r / (N - i) for i below m, in which m and r can change places. Where m r > N it is not needed.
        """
        population = sum(self._weights)
        few, many = sorted((min(self._total, population - self._total), population - max(self._weights)))
        if few * many > population:
            return -np.inf
        return float(np.log1p(-many / (population - np.arange(few))).sum())

    @property
    def _spread(self) -> float:
        population = sum(self._weights)
        return self._total * (population - self._total) / max(population - 1, 1)

    def _component(self, index: int) -> Hypergeometric:
        return Hypergeometric(max(sum(self._weights), 1), self._weights[index], self._total)

    def _components(self, indices: list[int]) -> "MultivariateHypergeometric":
        return MultivariateHypergeometric(with_rest(self._weights, indices), self._total)

    def _given(self, known: dict[int, Any], rest: list[int]) -> "MultivariateHypergeometric":
        urn = [self._weights[index] for index in rest]
        return MultivariateHypergeometric(urn, self._left_over(known, self._weights, sum(urn)))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.multivariate_hypergeometric(self._weights, self._total, size)

"""The multivariate hypergeometric distribution: draws without replacement from an urn (Walck 21)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.families.discrete.hypergeometric import Hypergeometric
from engine.families.multivariate.base import Counts, vector, with_rest
from engine.numerics.arrays import Array, Integers
from engine.numerics.terms import log_binomial_term
from engine.numerics.unit import UnitPoint
from engine.parameters import COUNT, ParameterError


class MultivariateHypergeometric(Counts):
    """The counts by colour in `draws` from an urn with counts[i] balls of colour i."""

    _urn: tuple[int, ...]

    def __init__(self, counts: Sequence[int] | Integers, draws: int) -> None:
        urn, draws = vector("counts", counts, COUNT), int(COUNT.check("draws", draws))
        if sum(urn) not in COUNT:
            raise ParameterError("counts", list(urn), f"whole numbers with a sum of at most {COUNT.high}")
        if draws > sum(urn):
            raise ParameterError("draws", draws, f"at most the sum of counts, which is {sum(urn)}")
        self._freeze(len(urn), {"counts": urn, "draws": draws}, _total=draws, _urn=urn)

    def _log_mass(self, x: Array) -> Array:
        """Independent binomial counts, given their total."""
        urn, population = np.array(self._urn, dtype=float), sum(self._urn)
        possible = (x <= urn).all(axis=1)
        if self._total == population:
            return np.where(possible, 0.0, -np.inf)
        share = UnitPoint.of(self._total / population)
        terms = log_binomial_term(np.minimum(x, urn), np.maximum(urn - x, 0), share).sum(axis=1)
        return np.where(possible, terms - log_binomial_term(self._total, population - self._total, share), -np.inf)

    def mean(self) -> Array:
        return np.asarray(self._total * np.array(self._urn, dtype=float) / max(sum(self._urn), 1))

    def cov(self) -> Array:
        population = sum(self._urn)
        return self._cov(self._urn, self._total * (population - self._total) / max(population - 1, 1))

    def _component(self, index: int) -> Hypergeometric:
        return Hypergeometric(max(sum(self._urn), 1), self._urn[index], self._total)

    def _components(self, indices: list[int]) -> "MultivariateHypergeometric":
        return MultivariateHypergeometric(with_rest(self._urn, indices), self._total)

    def _given(self, known: dict[int, Any], rest: list[int]) -> "MultivariateHypergeometric":
        urn = [self._urn[index] for index in rest]
        return MultivariateHypergeometric(urn, self._left_over(known, self._urn, sum(urn)))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.multivariate_hypergeometric(self._urn, self._total, size)

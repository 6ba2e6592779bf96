"""Named measurements with normal errors, which may be correlated."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.experiments.samples import Estimate
from engine.numerics.arrays import Array
from engine.parameters import ParameterError

Correlations: TypeAlias = Sequence[tuple[str, str, float]]
"""Two names and their correlation. That of any other pair is zero."""


def as_written(number: float) -> Fraction:
    """The shortest decimal that gives this float, so that 0.1 + 0.2 - 0.3 is zero."""
    return Fraction(repr(float(number)))


def correlation_matrix(names: Sequence[str], correlations: Correlations) -> list[list[Fraction]]:
    given = {frozenset((a, b)): as_written(rho) for a, b, rho in correlations}
    return [[given.get(frozenset((a, b)), Fraction(a == b)) for b in names] for a in names]


def correlation_root(names: Sequence[str], correlations: Correlations) -> Array:
    """Cholesky's lower triangle. The elimination is exact, so ±1 passes and nothing impossible does."""
    rest, size = correlation_matrix(names, correlations), len(names)
    root = np.zeros((size, size))
    for k in range(size):
        pivot, column = rest[k][k], [row[k] for row in rest]
        if pivot < 0 or (not pivot and any(column[k:])):
            text = ", ".join(f"{a} {b} {rho:g}" for a, b, rho in correlations)
            raise ParameterError("correlations", text, "possible together, and 0 is taken for a pair that is left out")
        for i in range(k, size) if pivot else ():
            root[i, k] = math.copysign(math.sqrt(column[i] ** 2 / pivot), column[i])
            for j in range(k, size):
                rest[i][j] -= column[i] * column[j] / pivot
    return root


class Measured(NamedTuple):
    inputs: Mapping[str, Estimate]
    """An error of zero makes one exact."""
    correlations: Correlations = ()

    @property
    def uncertain(self) -> list[str]:
        return [name for name, each in self.inputs.items() if each.error]

    def deviations(self, draws: int, seed: int) -> dict[str, Array]:
        """Random distances from the measured values."""
        root = correlation_root(list(self.inputs), self.correlations)
        standard = root @ np.random.default_rng(seed).standard_normal((draws, len(root))).T
        return {name: each.error * row for (name, each), row in zip(self.inputs.items(), standard, strict=True)}

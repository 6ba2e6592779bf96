"""Matrices held as the sum of two floats, for the algebra of a nearly singular covariance.

Sums follow Knuth's two-sum. Products follow Ozaki, Ogita, Oishi and Rump (2012): the factors are cut into slices so
short that an ordinary matrix product of two of them makes no rounding error.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from engine.numerics.arrays import Array

SLICE_BITS = 21
"""A sum of 1,024 products of two such slices fits into the 53 bits of a float."""

REFINEMENTS = 2
"""Each multiplies the error by 1e-16 times the condition number, which is at most 1e9."""


@dataclass(frozen=True)
class Twofold:
    """high + low, where high is the float nearest to that sum. About 28 digits survive a product."""

    high: Array
    low: Array

    @classmethod
    def of(cls, values: ArrayLike) -> "Twofold":
        high = np.asarray(values, dtype=float)
        return cls(high, np.zeros_like(high))

    def __getitem__(self, index: Any) -> "Twofold":
        return Twofold(self.high[index], self.low[index])

    def transposed(self) -> "Twofold":
        return Twofold(self.high.T, self.low.T)

    def shifted(self, exponents: Any) -> "Twofold":
        """Times 2^exponents, which is exact."""
        return Twofold(np.ldexp(self.high, exponents), np.ldexp(self.low, exponents))

    def __add__(self, other: "Twofold") -> "Twofold":
        leading = _two_sum(self.high, other.high)
        return _two_sum(leading.high, leading.low + self.low + other.low)

    def __sub__(self, other: "Twofold") -> "Twofold":
        return self + Twofold(-other.high, -other.low)

    def __matmul__(self, other: "Twofold") -> "Twofold":
        a1, a2, a3 = _slices(self.high, axis=1)
        b1, b2, b3 = _slices(other.high, axis=0)
        small = a1 @ b3 + a2 @ (b2 + b3) + (a3 + self.low) @ other.high + self.high @ other.low
        return _two_sum(a1 @ b1, a1 @ b2) + _two_sum(a2 @ b1, small)


def _two_sum(a: Array, b: Array) -> Twofold:
    total = a + b
    from_b = total - a
    return Twofold(total, (a - (total - from_b)) + (b - from_b))


def _slices(matrix: Array, axis: int) -> tuple[Array, Array, Array]:
    """Two slices of SLICE_BITS, counted from the largest entry along the axis, and all the rest."""
    unit = np.frexp(np.abs(matrix).max(axis=axis, keepdims=True))[1] - SLICE_BITS
    first = np.ldexp(np.rint(np.ldexp(matrix, -unit)), unit)
    second = np.ldexp(np.rint(np.ldexp(matrix - first, SLICE_BITS - unit)), unit - SLICE_BITS)
    return first, second, matrix - first - second


def plain_solve(lower: Array, right: Array) -> Array:
    """lower⁻¹ right for a triangular matrix, in floats."""
    return np.asarray(linalg.solve_triangular(lower, right, lower=True, check_finite=False))


def solve(lower: Twofold, right: Twofold) -> Twofold:
    """The same by iterative refinement: the residual is taken in twofold precision, and solved for in floats."""
    result = Twofold.of(plain_solve(lower.high, right.high))
    for _ in range(REFINEMENTS):
        result += Twofold.of(plain_solve(lower.high, (right - lower @ result).high))
    return result


def cholesky(matrix: Twofold) -> Twofold:
    """The lower factor L, by Newton's method from LAPACK's.

    With F = L⁻¹ (matrix - L Lᵀ) L⁻ᵀ, the step is L times the lower triangle of F with its diagonal halved.
    """
    root = Twofold.of(linalg.cholesky(matrix.high, lower=True))
    for _ in range(REFINEMENTS):
        residual = (matrix - root @ root.transposed()).high
        relative = plain_solve(root.high, plain_solve(root.high, residual).T)
        root += Twofold.of(root.high @ (np.tril(relative, -1) + np.diag(np.diag(relative) / 2)))
    return root

"""The multinormal distribution (Walck 28)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from engine.families.continuous.chi import Chi
from engine.families.continuous.normal import Normal
from engine.families.multivariate.base import Multivariate, vector
from engine.numerics.arrays import Array
from engine.numerics.logspace import LOG_2PI
from engine.parameters import LOCATION, ParameterError

ASYMMETRY = 1e-12
"""Mirrored entries may differ by this much, as correlations. Their average is used."""

LEAST_EIGENVALUE = 1e-6
"""Of the correlation matrix. Rounding error in the density grows as its reciprocal, and would reach the ninth digit."""


def _checked_covariance(cov: Any, dimension: int) -> Array:
    shape = f"a {dimension} by {dimension} matrix, to match the mean"
    if not isinstance(cov, Sequence | np.ndarray) or getattr(cov, "ndim", 2) != 2 or len(cov) != dimension:
        raise ParameterError("cov", cov, shape)
    rows = [vector(f"cov[{i}]", row, LOCATION) for i, row in enumerate(cov)]
    if any(len(row) != dimension for row in rows):
        raise ParameterError("cov", cov, shape)
    matrix, shown = np.array(rows), [list(row) for row in rows]
    if (np.diag(matrix) < 1e-300).any():
        raise ParameterError("cov", shown, "positive definite, and so have positive variances on its diagonal")
    sd = np.sqrt(np.diag(matrix))
    with np.errstate(over="ignore"):
        corr = np.clip(matrix / sd / sd[:, None], -2, 2)
    if np.abs(corr - corr.T).max() > ASYMMETRY:
        raise ParameterError("cov", shown, "symmetric")
    least = linalg.eigvalsh(corr)[0]
    if least < LEAST_EIGENVALUE:
        margin = "" if least <= 0 else ", and not this nearly singular (correlation eigenvalues of 1e-6 or more)"
        raise ParameterError("cov", shown, f"positive definite{margin}")
    return np.asarray(matrix / 2 + matrix.T / 2)


class Multinormal(Multivariate):
    """A normal vector with this mean and covariance matrix."""

    _mean: Array
    _cov: Array
    _root: Array
    """The lower Cholesky factor of the covariance."""

    def __init__(self, mean: Sequence[float] | Array, cov: Sequence[Sequence[float]] | Array) -> None:
        centre = vector("mean", mean, LOCATION)
        matrix = _checked_covariance(cov, len(centre))
        self._set({"mean": centre, "cov": tuple(map(tuple, matrix.tolist()))}, np.array(centre), matrix)

    def _set(self, arguments: dict[str, Any], mean: Array, cov: Array) -> None:
        self._freeze(mean.size, arguments, _mean=mean, _cov=cov, _root=linalg.cholesky(cov, lower=True))

    def distance(self, x: ArrayLike) -> Any:
        """Mahalanobis's distance from the mean: the z of the ellipsoid on which x lies."""
        points = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            offsets = (points - self._mean).reshape(-1, self.dimension)
            standard = linalg.solve_triangular(self._root, offsets.T, lower=True, check_finite=False)
            z = np.hypot.reduce(standard, axis=0, initial=0)
        return z.reshape(points.shape[:-1]) if points.ndim > 1 else z.item()

    def _logpdf(self, x: Array) -> Array:
        log_volume = np.log(np.diag(self._root)).sum() + self.dimension * LOG_2PI / 2
        return np.asarray(-(self.distance(x) ** 2) / 2 - log_volume)

    def content(self, z: ArrayLike) -> Any:
        """The probability inside the ellipsoid at distance z (Walck 28.3)."""
        return Chi(self.dimension).cdf(z)

    def mean(self) -> Array:
        return self._mean.copy()

    def cov(self) -> Array:
        return self._cov.copy()

    def _component(self, index: int) -> Normal:
        return Normal(self._mean[index], math.sqrt(self._cov[index, index]))

    def _components(self, indices: list[int]) -> "Multinormal":
        return Multinormal(self._mean[indices], self._cov[np.ix_(indices, indices)])

    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multinormal":
        """With the known components first, the Cholesky factor's last block is that of the conditional covariance."""
        order, count = [*known, *rest], len(known)
        values = np.array([LOCATION.check(f"given[{index}]", value) for index, value in known.items()])
        root = linalg.cholesky(self._cov[np.ix_(order, order)], lower=True)
        standard = linalg.solve_triangular(root[:count, :count], values - self._mean[order[:count]], lower=True)
        last = root[count:, count:]
        return Multinormal(self._mean[rest] + root[count:, :count] @ standard, last @ last.T)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._mean + rng.standard_normal((size, self.dimension)) @ self._root.T

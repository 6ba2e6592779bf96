"""The multinormal distribution (Walck 28).

Each component is measured in a unit of its own, the power of 2 next to its standard deviation. That costs no
rounding, and keeps every scale clear of overflow. The covariance in these units is held in twofold precision, since the
density magnifies an error in it by its condition number times the squared distance.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.families.continuous.chi import Chi
from engine.families.continuous.normal import Normal
from engine.families.multivariate import twofold
from engine.families.multivariate.arguments import check_labels, covariance, vector
from engine.families.multivariate.base import Multivariate
from engine.families.multivariate.twofold import Twofold
from engine.numerics.arrays import Array, Integers
from engine.numerics.logspace import LOG_2PI
from engine.parameters import LOCATION, SCALE, ParameterError

WELL_CONDITIONED = 100
"""Up to this condition number of the correlation matrix, plain floats keep ten digits of a density of 1e-300."""

NOISE = 2.0**-90
"""A twofold difference this far below its terms is an exact zero, such as a conditional independence."""

NO_EXPONENT = -5000
"""Stands for the exponent of zero: it is below that of any ratio of two floats."""


def _without_noise(difference: Twofold, terms: Array) -> Twofold:
    noise = np.abs(difference.high) < NOISE * np.abs(terms)
    return Twofold(np.where(noise, 0.0, difference.high), np.where(noise, 0.0, difference.low))


def _as_arguments(mean: Array, cov: Array) -> dict[str, Any]:
    return {"mean": tuple(mean.tolist()), "cov": tuple(map(tuple, cov.tolist()))}


class Multinormal(Multivariate):
    """A normal vector with this mean and covariance matrix (Walck 28).

    Density:
        f(x) = exp(−(x − μ)ᵀ C⁻¹ (x − μ) / 2) / √((2π)ᵏ det C)

    Parameters:
        mean (μ): a vector of k numbers, at most 1,000 of them.
        cov (C): a symmetric, positive definite matrix. Its correlations need eigenvalues of 1e-6 or more.

    Support:
        all vectors of k real numbers

    Example:
        >>> import ogive
        >>> d = ogive.Multinormal(mean=[0, 1], cov=[[4, 0], [0, 9]])
        >>> d.marginal(1)
        Normal(mu=1.0, sigma=3.0)
    """

    _formula = r"f(x)=\frac{e^{-(x-\mu)^\top C^{-1}(x-\mu)/2}}{\sqrt{(2\pi)^k\,\det\,C}}"
    _mean: Twofold
    _cov: Array
    """Rounded, and so inf or 0 where an entry lies beyond the floats. Nothing is computed from it."""
    _units: Integers
    """Their exponents of 2."""
    _scaled: Twofold
    """The covariance in those units."""

    def __init__(self, mean: ArrayLike, cov: Sequence[Sequence[float]] | ArrayLike) -> None:
        centre = np.array(vector("mean", mean, LOCATION))
        matrix = covariance(cov, centre.size)
        check_labels(mean, cov)
        units = np.frexp(np.sqrt(np.diag(matrix)))[1]
        scaled = Twofold.of(matrix).shifted(-units - units[:, None])
        self._set(_as_arguments(centre, matrix), Twofold.of(centre), matrix, units, scaled)

    def _set(self, arguments: dict[str, Any], mean: Twofold, cov: Array, units: Integers, scaled: Twofold) -> None:
        self._freeze(units.size, arguments, _mean=mean, _cov=cov, _units=units, _scaled=scaled)

    @staticmethod
    def _derived(mean: Twofold, cov: Array, units: Integers, scaled: Twofold) -> "Multinormal":
        """A marginal or conditional, with the digits that rounding its parameters to floats would lose."""
        result = object.__new__(Multinormal)
        result._set(_as_arguments(mean.high, cov), mean, cov, units, scaled)
        return result

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Multinormal) or not super().__eq__(other):
            return False
        # Variances beyond the floats look alike among the values.
        return bool(np.allclose(self.std(), other.std(), rtol=1e-15, atol=0))

    def __hash__(self) -> int:
        return super().__hash__()

    @cached_property
    def _root(self) -> Twofold:
        """The lower Cholesky factor of the scaled covariance."""
        return twofold.cholesky(self._scaled)

    @cached_property
    def _is_well_conditioned(self) -> bool:
        eigenvalues = np.linalg.eigvalsh(self.corr())
        return bool(eigenvalues[-1] <= WELL_CONDITIONED * eigenvalues[0])

    def _offsets(self, x: Array, components: list[int] | slice) -> tuple[Twofold, Integers]:
        """The points less the mean, in the components' units: columns of size 1, and the powers of 2 they lack."""
        columns = np.ascontiguousarray(x.T)
        # Next to the largest float, only half the difference is sure to be one.
        halved = (np.abs(columns) > 1e308).astype(np.int32)
        offsets = Twofold.of(columns).shifted(-halved) - self._mean[components, None].shifted(-halved)
        units = self._units[components, None] - halved
        powers = np.where(offsets.high == 0, NO_EXPONENT, np.frexp(offsets.high)[1] - units).max(axis=0)
        return offsets.shifted(-units - powers), powers

    def _distance(self, x: Array) -> Array:
        offsets, powers = self._offsets(x, slice(None))
        if self._is_well_conditioned:
            standard = twofold.plain_solve(self._root.high, offsets.high)
        else:
            standard = twofold.solve(self._root, offsets).high
        return np.asarray(np.ldexp(np.linalg.norm(standard, axis=0), powers))

    def distance(self, x: ArrayLike) -> Any:
        """Mahalanobis's distance from the mean: the z of the ellipsoid on which x lies."""
        return self._at_points(self._distance, x, at_infinity=math.inf)

    def _logpdf(self, x: Array) -> Array:
        log_determinant = math.fsum(np.log(np.diag(self._root.high))) + int(self._units.sum()) * math.log(2)
        z = self._distance(x)
        return np.asarray(-z / 2 * z - (log_determinant + self.dimension * LOG_2PI / 2))

    def content(self, z: ArrayLike) -> Any:
        """The probability inside the ellipsoid at distance z (Walck 28.3)."""
        return Chi(self.dimension).cdf(z)

    def mean(self) -> Array:
        return self._mean.high.copy()

    def cov(self) -> Array:
        return self._cov.copy()

    def std(self) -> Array:
        return np.asarray(np.ldexp(np.sqrt(np.diag(self._scaled.high)), self._units))

    def corr(self) -> Array:
        sd = np.sqrt(np.diag(self._scaled.high))
        corr = self._scaled.high / np.outer(sd, sd)
        np.fill_diagonal(corr, 1)
        return np.asarray(corr)

    def _component(self, index: int) -> Normal:
        return Normal(self._mean.high[index], self.std()[index])

    def _components(self, indices: list[int]) -> "Multinormal":
        block = np.ix_(indices, indices)
        return self._derived(self._mean[indices], self._cov[block], self._units[indices], self._scaled[block])

    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multinormal":
        """With C₁₁ = L Lᵀ for the known ones and B = L⁻¹ C₁₂: the mean μ₂ + Bᵀ L⁻¹ (x - μ₁), and C₂₂ - Bᵀ B."""
        first, units = list(known), self._units[rest]
        values = np.array([[LOCATION.check(f"given[{index}]", value) for index, value in known.items()]])
        with np.errstate(all="ignore"):
            root = twofold.cholesky(self._scaled[np.ix_(first, first)])
            slopes = twofold.solve(root, self._scaled[np.ix_(first, rest)]).transposed()
            offsets, power = self._offsets(values, first)
            standard = twofold.solve(root, offsets)
            shift = _without_noise(slopes @ standard, np.abs(slopes.high) @ np.abs(standard.high))
            mean = _without_noise(self._mean[rest] + shift[:, 0].shifted(units + power), self._mean.high[rest])
            before = self._scaled[np.ix_(rest, rest)]
            after = _without_noise(before - slopes @ slopes.transposed(), before.high)
            scaled = (after + after.transposed()).shifted(-1)
            result = self._derived(mean, np.ldexp(scaled.high, units + units[:, None]), units, scaled)
        check_conditional(known, result.mean(), result.std())
        return result

    def _from_standard(self, z: Array) -> Array:
        """Rows of independent standard normal values, as points of this distribution."""
        return np.asarray(self._mean.high + np.ldexp(z @ self._root.high.T, self._units))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_standard(rng.standard_normal((size, self.dimension)))


def check_conditional(known: dict[int, Any], means: Sequence[float] | Array, spreads: Sequence[float] | Array) -> None:
    if not all(mean in LOCATION for mean in means):
        raise ParameterError("given", known, "values that leave the other means within ±1e300")
    if not all(spread in SCALE for spread in spreads):
        raise ParameterError("given", known, "components that leave the others a standard deviation of 1e-300 or more")

"""What the multivariate families share. A point is the last axis of an array."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.distribution import Distribution, shape_of
from engine.numerics.arrays import BLOCK, Array
from engine.parameters import Domain, ParameterError
from engine.values import Value

MOST_COMPONENTS = 1000


def vector(name: str, values: Any, domain: Domain) -> tuple[Any, ...]:
    """The checked entries of a parameter that is a list of numbers."""
    is_list = isinstance(values, Sequence) or (isinstance(values, np.ndarray) and values.ndim == 1)
    if not is_list or isinstance(values, str) or not 0 < len(values) <= MOST_COMPONENTS:
        raise ParameterError(name, values, f"a list of 1 to {MOST_COMPONENTS} numbers")
    return tuple(domain.check(f"{name}[{i}]", value) for i, value in enumerate(values))


class Multivariate(Value):
    """An immutable distribution of a vector. Components are numbered from 0."""

    dimension: int
    _arguments: dict[str, Any]

    def _freeze(self, dimension: int, arguments: dict[str, Any], **derived: Any) -> None:
        self.__dict__.update(derived, dimension=dimension, _arguments=arguments)

    @property
    def values(self) -> dict[str, Any]:
        """The parameters by name, with tuples for vectors and matrices."""
        return dict(self._arguments)

    @abstractmethod
    def _logpdf(self, x: Array) -> Array:
        """For finite points, one in each row."""

    def logpdf(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        if points.shape[-1:] != (self.dimension,):
            raise ValueError(
                f"x must have {self.dimension} components on its last axis, but its shape is {points.shape}"
            )
        rows = points.reshape(-1, self.dimension)
        result = np.where(np.isnan(rows).any(axis=1), np.nan, -np.inf)
        finite = np.isfinite(rows).all(axis=1).nonzero()[0]
        with np.errstate(all="ignore"):
            for start in range(0, finite.size, BLOCK):
                block = finite[start : start + BLOCK]
                result[block] = self._logpdf(rows[block])
        return result.reshape(points.shape[:-1]) if points.ndim > 1 else result.item()

    def pdf(self, x: ArrayLike) -> Any:
        """The density, or the mass of a discrete family."""
        with np.errstate(all="ignore"):
            result = np.exp(self.logpdf(x))
        return result if result.ndim else result.item()

    @abstractmethod
    def mean(self) -> Array: ...

    @abstractmethod
    def cov(self) -> Array:
        """The covariance matrix."""

    def corr(self) -> Array:
        """The correlation matrix, with nan for a component that does not vary."""
        cov = self.cov()
        sd = np.sqrt(np.diag(cov))
        with np.errstate(all="ignore"):
            return np.asarray(np.clip(cov / sd / sd[:, None], -1, 1))

    def _indices(self, name: str, indices: Iterable[Any]) -> list[int]:
        checked = [int(Domain(0, self.dimension - 1, integer=True).check(name, index)) for index in indices]
        if not checked or len(set(checked)) < len(checked):
            raise ParameterError(name, checked, "one or more different components")
        return checked

    @abstractmethod
    def _component(self, index: int) -> Distribution: ...

    @abstractmethod
    def _components(self, indices: list[int]) -> "Multivariate": ...

    def marginal(self, components: int | Sequence[int]) -> Any:
        """One component as a univariate distribution, or a list of them as a multivariate one.

        For counts, a list that leaves categories out gets one more at its end: all the others together.
        """
        if isinstance(components, Iterable):
            return self._components(self._indices("components", components))
        return self._component(self._indices("components", [components])[0])

    @abstractmethod
    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multivariate": ...

    def conditional(self, given: Mapping[int, float]) -> Any:
        """The other components, in their order, given these values of some. A single one comes back univariate."""
        if not isinstance(given, Mapping):
            raise ParameterError("given", given, "a dict from components to their values")
        known = dict(zip(self._indices("given", given), given.values(), strict=True))
        rest = [index for index in range(self.dimension) if index not in known]
        if not rest:
            raise ParameterError("given", dict(given), "values for some of the components, not for all")
        others = self._given(known, rest)
        return others._component(0) if len(rest) == 1 else others

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> NDArray[Any]: ...

    def sample(self, size: int | tuple[int, ...] | None = None, rng: int | np.random.Generator | None = None) -> Any:
        """Exact draws, in an array of shape (*size, dimension)."""
        shape = shape_of(size)
        return self._sample(np.random.default_rng(rng), math.prod(shape)).reshape(*shape, self.dimension)


class Counts(Multivariate):
    """A fixed number of draws, counted by category."""

    def pmf(self, x: ArrayLike) -> Any:
        return self.pdf(x)

    def logpmf(self, x: ArrayLike) -> Any:
        return self.logpdf(x)

    @abstractmethod
    def _log_mass(self, x: Array) -> Array:
        """For whole, non-negative counts with the right total."""

    _total: int

    def _logpdf(self, x: Array) -> Array:
        possible = ((x >= 0) & (x == np.floor(x))).all(axis=1) & (x.sum(axis=1) == self._total)
        result = np.full(len(x), -np.inf)
        result[possible] = np.minimum(self._log_mass(x[possible]), 0) if self._total else 0
        return result

    def _left_over(self, known: dict[int, Any], most: Sequence[float], room: float) -> int:
        """The draws that remain for the other categories, which can take `room` of them."""
        taken = sum(Domain(0, most[i], integer=True).check(f"given[{i}]", count) for i, count in known.items())
        if not 0 <= self._total - taken <= room:
            raise ParameterError("given", known, f"counts that can occur in {self._total} draws")
        return int(self._total - taken)

    def _cov(self, weights: Sequence[float], factor: float) -> Array:
        """factor (diag(p) - p p^T), for shares p in proportion to the weights."""
        p = np.array(weights) / (math.fsum(weights) or 1)
        cov = -np.outer(p, p)
        # The sum of the other shares keeps the digits that 1 - p would lose.
        np.fill_diagonal(cov, 0)
        np.fill_diagonal(cov, -cov.sum(axis=1))
        return np.asarray(factor * cov + 0.0)


def with_rest(weights: Sequence[Any], indices: list[int]) -> list[Any]:
    """These weights, and the sum of the others if there are any."""
    others = [weight for index, weight in enumerate(weights) if index not in indices]
    return [weights[index] for index in indices] + [sum(others)] * bool(others)

"""What the multivariate families share. A point is the last axis of an array."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.distribution import Distribution, shape_of
from engine.families.multivariate.arguments import points
from engine.numerics.arrays import BLOCK, Array
from engine.parameters import Domain, ParameterError
from engine.values import Value


class Multivariate(Value):
    """An immutable distribution of a vector. Components are numbered from 0."""

    dimension: int
    _formula: ClassVar[str]
    """The density or mass in LaTeX."""
    _arguments: dict[str, Any]

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        from engine import notebook

        return notebook.multivariate(self)

    def _freeze(self, dimension: int, arguments: dict[str, Any], **derived: Any) -> None:
        self.__dict__.update(derived, dimension=dimension, _arguments=arguments)

    @property
    def values(self) -> dict[str, Any]:
        """The parameters by name, with tuples for vectors and matrices."""
        return dict(self._arguments)

    @abstractmethod
    def _logpdf(self, x: Array) -> Array:
        """For finite points, one in each row."""

    def _at_points(self, kernel: Callable[[Array], Array], x: ArrayLike, at_infinity: float) -> Any:
        """Apply a kernel for finite points, one in each row. A single point gives a Python float."""
        given = points(x, self.dimension)
        rows = given.reshape(-1, self.dimension)
        result = np.where(np.isnan(rows).any(axis=1), np.nan, at_infinity)
        finite = np.flatnonzero(np.isfinite(rows).all(axis=1))
        with np.errstate(all="ignore"):
            for start in range(0, finite.size, BLOCK):
                block = finite[start : start + BLOCK]
                result[block] = kernel(rows[block])
        return result.reshape(given.shape[:-1]) if given.ndim > 1 else result.item()

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`, at a point or at an array of them. A point is the last axis."""
        return self._at_points(self._logpdf, x, at_infinity=-math.inf)

    def pdf(self, x: ArrayLike) -> Any:
        """The density, or the mass of a discrete family."""
        with np.errstate(all="ignore"):
            result = np.exp(self.logpdf(x))
        return result if result.ndim else result.item()

    @abstractmethod
    def mean(self) -> Array:
        """The vector of the components' means."""

    @abstractmethod
    def cov(self) -> Array:
        """The covariance matrix."""

    @abstractmethod
    def std(self) -> Array:
        """The components' standard deviations, also where their squares lie beyond the floats."""

    @abstractmethod
    def corr(self) -> Array:
        """The correlation matrix, with nan for a component that does not vary."""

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
        if isinstance(components, Iterable) and getattr(components, "shape", None) != ():
            return self._components(self._indices("components", components))
        return self._component(self._indices("components", [components])[0])

    @abstractmethod
    def _given(self, known: dict[int, Any], rest: list[int]) -> "Multivariate": ...

    def conditional(self, given: Mapping[int, float]) -> Any:
        """The other components, in their order, given these values of some. A single one comes back univariate."""
        if not isinstance(given, Mapping) and not (hasattr(given, "items") and np.ndim(given) == 1):
            raise ParameterError("given", given, "a dict from components to their values")
        components = self._indices("given", [component for component, _ in given.items()])
        known = dict(zip(components, [value for _, value in given.items()], strict=True))
        rest = [index for index in range(self.dimension) if index not in known]
        if not rest:
            raise ParameterError("given", known, "values for some of the components, not for all")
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
        """The probability of these counts, one for each category."""
        return self.pdf(x)

    def logpmf(self, x: ArrayLike) -> Any:
        """The logarithm of `pmf`."""
        return self.logpdf(x)

    @abstractmethod
    def _log_mass(self, x: Array) -> Array:
        """For whole, non-negative counts with the right total."""

    _total: int
    _weights: tuple[int, ...]
    """In exact proportion to the chances of a single draw, so that no complement loses digits."""

    @property
    @abstractmethod
    def _spread(self) -> float:
        """The covariance over that of a single draw."""

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        """Each category's chance in a single draw, and its complement."""
        whole = sum(self._weights) or 1
        own = np.array([weight / whole for weight in self._weights])
        return own, np.array([(whole - weight) / whole for weight in self._weights])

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

    def mean(self) -> Array:
        """The vector of the components' means."""
        whole = sum(self._weights) or 1
        return np.array([self._total * weight / whole for weight in self._weights])

    def cov(self) -> Array:
        p, q = self._shares
        # The larger share first keeps the matrix symmetric, and a product of two tiny ones from underflowing early.
        cov = -self._spread * np.maximum.outer(p, p) * np.minimum.outer(p, p)
        np.fill_diagonal(cov, self._spread * p * q)
        return np.asarray(cov + 0.0)

    def std(self) -> Array:
        p, q = self._shares
        return np.asarray(math.sqrt(self._spread) * np.sqrt(p) * np.sqrt(q))

    def corr(self) -> Array:
        """Off the diagonal, minus the root of the product of the two categories' odds."""
        p, q = self._shares
        varies = self.std() > 0
        with np.errstate(all="ignore"):
            roots = np.sqrt(p) / np.sqrt(q)
            corr = -np.minimum(np.outer(roots, roots), 1)
        np.fill_diagonal(corr, 1)
        return np.where(np.outer(varies, varies), corr, np.nan)


def with_rest(weights: Sequence[Any], indices: list[int]) -> list[Any]:
    """These weights, and the sum of the others if there are any."""
    others = [weight for index, weight in enumerate(weights) if index not in indices]
    return [weights[index] for index in indices] + ([sum(others)] if others else [])

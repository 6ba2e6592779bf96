"""A distribution that is known by its cdf alone, such as that of a maximum or of a rescaled count."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array


@dataclass(frozen=True)
class Law:
    cdf: Callable[[Array], Array]
    lattice: tuple[float, float] | None = None
    """A point and the spacing, if all the values lie on a grid."""

    @classmethod
    def of(cls, d: Distribution, centre: float = 0, unit: float = 1) -> "Law":
        """That of (X - centre) / unit."""
        # The nudge keeps a rescaled whole number from being rounded to just below itself.
        nudge = 1e-6 * d.discrete
        return cls(lambda x: d.cdf(centre + unit * x + nudge), (-centre / unit, 1 / unit) if d.discrete else None)

    @classmethod
    def standardised(cls, d: Distribution) -> "Law":
        return cls.of(d, d.mean(), d.std())

    @classmethod
    def largest(cls, d: Distribution, n: float, centre: float = 0, unit: float = 1) -> "Law":
        """That of (the largest of n draws - centre) / unit."""
        return cls(lambda x: np.exp(n * d.logcdf(centre + unit * x)), cls.of(d, centre, unit).lattice)

    def beside_steps(self, x: Array) -> Array:
        """These points, and both sides of the step nearest to each: a gap to a smooth cdf is largest at a step."""
        if self.lattice is None:
            return x
        origin, spacing = self.lattice
        steps = origin + spacing * np.round((x - origin) / spacing)
        return np.unique([x, steps - 1e-4 * spacing, steps + 1e-4 * spacing])

    def distance(self, other: "Law", x: Array) -> float:
        """The largest difference of the two cdfs at these points."""
        return float(np.abs(self.cdf(x) - other.cdf(x)).max())


def empirical(values: Array, lattice: tuple[float, float] | None = None) -> Law:
    ordered = np.sort(values)
    return Law(lambda x: np.searchsorted(ordered, x, side="right") / ordered.size, lattice)

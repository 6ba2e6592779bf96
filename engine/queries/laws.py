"""A distribution that is known by its cdf alone, such as that of a maximum or of a rescaled count."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.queries.values import is_uneven, lattice_of, likely_values

MOST_STEPS = 2000


@dataclass(frozen=True)
class Law:
    cdf: Callable[[Array], Array]
    lattice: tuple[float, float] | None = None
    """A point and the spacing, if all the values lie on a grid."""
    steps: Array | None = field(default=None, compare=False)
    """For a discrete law on no grid: its likely values, or none if they are too many."""

    @classmethod
    def of(cls, d: Distribution, centre: float = 0, unit: float = 1) -> "Law":
        """That of (X - centre) / unit."""
        if grid := lattice_of(d):
            # The nudge keeps a rescaled value from being rounded to just below itself.
            origin, step = grid
            return cls(lambda x: d.cdf(centre + unit * x + 1e-6 * step), ((origin - centre) / unit, step / unit))
        steps = None
        if is_uneven(d):
            values = likely_values(d, *d.support, MOST_STEPS)
            steps = np.empty(0) if values is None else (values - centre) / unit
        return cls(lambda x: d.cdf(centre + unit * x), None, steps)

    def through(self, cdf: Callable[[Array], Array]) -> "Law":
        """Another law on the same values."""
        return Law(cdf, self.lattice, self.steps)

    @classmethod
    def standardised(cls, d: Distribution) -> "Law":
        return cls.of(d, d.mean(), d.std())

    @classmethod
    def largest(cls, d: Distribution, n: float, centre: float = 0, unit: float = 1) -> "Law":
        """That of (the largest of n draws - centre) / unit."""
        return cls.of(d, centre, unit).through(lambda x: np.exp(n * d.logcdf(centre + unit * x)))

    def beside_steps(self, x: Array) -> Array:
        """These points, and both sides of the step nearest to each: a gap to a smooth cdf is largest at a step."""
        if self.steps is not None:
            return np.concatenate([x, self.steps - 1e-12 * np.abs(self.steps) - 1e-300, self.steps])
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

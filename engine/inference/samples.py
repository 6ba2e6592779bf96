"""A sample's size, mean and standard deviation, which are all that the tests of normal data need of it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from engine.inference import checks
from engine.inference.offsets import difference
from engine.numerics.arrays import Array
from engine.parameters import Domain

SIZE = Domain(1, 2**26, integer=True)


class Summary(NamedTuple):
    """A sample of which only `size`, `mean` and `sd` are known. It stands in for the values in a test or an interval.

    The standard deviation is the one over n − 1.

    >>> import ogive
    >>> ogive.mean_interval(ogive.Summary(size=5, mean=10, sd=2), level=0.9)
    Interval(low=8.0932..., high=11.9067...)
    """

    size: int
    mean: float
    sd: float

    @classmethod
    def of(cls, values: ArrayLike) -> "Summary":
        """The summary of these values. What there are too few of them for is nan."""
        sample = Sample.of(checks.column("values", values, least=0))
        return cls(sample.size, sample.mean, sample.sd)

    @property
    def error(self) -> float:
        """The standard error of the mean."""
        return self.sd / math.sqrt(self.size) if self.size else math.nan


class Sample(NamedTuple):
    """The same with the mean in two parts, so that means far from zero can be subtracted."""

    size: int
    origin: float
    """One of the values."""
    shift: float
    sd: float

    @classmethod
    def of(cls, values: Array) -> "Sample":
        if values.size < 2:
            return cls(values.size, float(values[0]) if values.size else math.nan, 0.0, math.nan)
        origin = float(values[np.abs(values).argmin()])
        offsets = difference(values, origin)
        shift = math.fsum(offsets.tolist()) / values.size
        return cls(values.size, origin, shift, float(linalg.norm(offsets - shift)) / math.sqrt(values.size - 1))

    @classmethod
    def checked(cls, name: str, given: "ArrayLike | Summary", least: int = 2) -> "Sample":
        if not isinstance(given, Summary):
            return cls.of(checks.column(name, given, least))
        size = int(Domain(least, SIZE.high, integer=True).check(f"{name}.size", given.size))
        sd = Domain(0, checks.VALUE.high).check(f"{name}.sd", given.sd) if size > 1 else math.nan
        return cls(size, checks.VALUE.check(f"{name}.mean", given.mean), 0.0, sd)

    def varied(self, name: str) -> "Sample":
        if not self.sd > 0:
            raise checks.refusal(name, "values that are not all the same")
        return self

    def variance(self, name: str) -> float:
        if self.varied(name).sd < 1e-150:
            raise checks.refusal(name, "in smaller units, or its variance is too small for a float")
        return self.sd**2

    @property
    def mean(self) -> float:
        return self.origin + self.shift

    @property
    def error(self) -> float:
        return self.sd / math.sqrt(self.size)

    def above(self, value: float) -> float:
        """How far the mean is above this."""
        return float(difference(self.origin, value)) + self.shift

    def gap(self, other: "Sample") -> float:
        """How far the mean is above the other's."""
        return float(difference(self.origin, other.origin)) + (self.shift - other.shift)

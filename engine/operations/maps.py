"""Monotone changes of variable y = g(x), each with what it takes to go back without losing digits."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine.numerics.arrays import Array
from engine.operations.text import as_written

EPSILON = 2.0**-52


class Map(ABC):
    @property
    def is_rising(self) -> bool:
        return True

    @property
    def root(self) -> float:
        """The x that goes to y = 0, where floats lie far closer together than at x. Zero if there is no such."""
        return 0.0

    @abstractmethod
    def forward(self, x: Array) -> Array: ...

    @abstractmethod
    def inverse(self, y: Array) -> Array: ...

    @abstractmethod
    def log_slope(self, y: Array) -> Array | float:
        """log |dx / dy|."""

    @abstractmethod
    def step(self, x0: float, y0: float, y: Array) -> Array:
        """x - x0 with relative accuracy, where y0 = g(x0)."""

    @abstractmethod
    def log_source(self, y: Array) -> Array:
        """log |x|, also where x is no float."""

    @abstractmethod
    def log_image(self, x: Array, log_x: Array) -> Array:
        """log |y|, from x and log |x|."""

    @abstractmethod
    def slack(self, x: Array) -> Array:
        """A bound on how far `inverse` can miss a value x, from which y was rounded."""

    def exactly(self, x: Array, is_whole: bool) -> Array:
        """`forward` for discrete values, which stand for the rationals that they were rounded from."""
        return self.forward(x) if is_whole else _snapped(self.forward(x))


def _snapped(y: Array) -> Array:
    """Within rounding error of a decimal of seven digits, that decimal: exp(log(3)) is 3."""
    places = np.clip(6 - np.floor(np.log10(np.abs(y))), 0, 22)
    scale = np.round(10.0**places)
    short = np.round(y * scale) / scale
    return np.where(np.abs(short - y) <= 8 * EPSILON * np.abs(y), short, y)


def nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


@dataclass(frozen=True)
class Linear(Map):
    factor: float
    offset: float

    @property
    def is_rising(self) -> bool:
        return self.factor > 0

    @property
    def root(self) -> float:
        return -self.offset / self.factor

    def forward(self, x: Array) -> Array:
        return self.offset + self.factor * x

    def inverse(self, y: Array) -> Array:
        return (y - self.offset) / self.factor

    def log_slope(self, y: Array) -> float:
        return -math.log(abs(self.factor))

    def step(self, x0: float, y0: float, y: Array) -> Array:
        return (y - y0) / self.factor

    def log_source(self, y: Array) -> Array:
        return np.log(np.abs(y - self.offset)) + self.log_slope(y)

    def log_image(self, x: Array, log_x: Array) -> Array:
        y = self.forward(x)
        return np.where(np.isinf(y) | (self.offset == 0), log_x - self.log_slope(y), np.log(np.abs(y)))

    def slack(self, x: Array) -> Array:
        return 4 * EPSILON * (np.abs(x) + abs(self.root))

    @cached_property
    def fractions(self) -> tuple[Fraction, Fraction]:
        return as_written(self.factor), as_written(self.offset)

    @cached_property
    def _integers(self) -> tuple[float, float, float] | None:
        """y = (first * x + second) / third, if floats hold all three."""
        factor, offset = self.fractions
        common = math.lcm(factor.denominator, offset.denominator)
        whole = int(factor * common), int(offset * common), common
        return (float(whole[0]), float(whole[1]), float(common)) if max(map(abs, whole)) < 2**52 else None

    def exactly(self, x: Array, is_whole: bool) -> Array:
        if self.offset == 0 and abs(self.factor) == 1:
            return self.forward(x)
        if self._integers:
            first, second, third = self._integers
            y = (first * x + second) / third
            left = np.abs(first * x) >= 2**52 if is_whole else (np.abs(first * x) >= 2**52) | (x != np.floor(x))
        else:
            y, left = self.forward(x), np.ones(x.size, bool)
        if left.any():
            left &= np.isfinite(x)
            factor, offset = self.fractions
            values, where = np.unique(x[left], return_inverse=True)
            y[left] = np.array([nearest_float(factor * as_written(each) + offset) for each in values.tolist()])[where]
        return y + 0.0


@dataclass(frozen=True)
class Exponential(Map):
    def forward(self, x: Array) -> Array:
        return np.exp(x)

    def inverse(self, y: Array) -> Array:
        return np.log(np.maximum(y, 0))

    def log_slope(self, y: Array) -> Array:
        return -np.log(y)

    def step(self, x0: float, y0: float, y: Array) -> Array:
        return np.log1p((y - y0) / y0)

    def log_source(self, y: Array) -> Array:
        return np.log(np.abs(np.log(y)))

    def log_image(self, x: Array, log_x: Array) -> Array:
        return x

    def slack(self, x: Array) -> Array:
        return np.asarray(12 * EPSILON * (np.abs(x) + 1))


@dataclass(frozen=True)
class Logarithm(Map):
    @property
    def root(self) -> float:
        return 1.0

    def forward(self, x: Array) -> Array:
        return np.log(np.maximum(x, 0))

    def inverse(self, y: Array) -> Array:
        return np.exp(y)

    def log_slope(self, y: Array) -> Array:
        return y

    def step(self, x0: float, y0: float, y: Array) -> Array:
        return x0 * np.expm1(y - y0)

    def log_source(self, y: Array) -> Array:
        return y

    def log_image(self, x: Array, log_x: Array) -> Array:
        return np.log(np.abs(log_x))

    def slack(self, x: Array) -> Array:
        return np.asarray(12 * EPSILON * x * (1 + np.minimum(np.abs(np.log(x)), 750)))


@dataclass(frozen=True)
class Power(Map):
    """y = |x|^exponent with the sign of x. `side` is that of all x, if they have one, and settles where zero goes."""

    exponent: float
    side: float = 0.0

    @property
    def is_rising(self) -> bool:
        return self.exponent > 0

    def _raised(self, x: Array, exponent: float) -> Array:
        if self.side:
            return self.side * np.abs(np.maximum(self.side * x, 0)) ** exponent + 0.0
        return np.copysign(np.abs(x) ** exponent, x)

    def forward(self, x: Array) -> Array:
        return self._raised(x, self.exponent)

    def inverse(self, y: Array) -> Array:
        return self._raised(y, 1 / self.exponent)

    def log_slope(self, y: Array) -> Array | float:
        if self.exponent == 1:
            return 0.0
        return (1 / self.exponent - 1) * np.log(np.abs(y)) - math.log(abs(self.exponent))

    def step(self, x0: float, y0: float, y: Array) -> Array:
        return x0 * np.expm1(np.log1p((y - y0) / y0) / self.exponent)

    def log_source(self, y: Array) -> Array:
        return np.log(np.abs(y)) / self.exponent

    def log_image(self, x: Array, log_x: Array) -> Array:
        return log_x * self.exponent

    def slack(self, x: Array) -> Array:
        size = np.abs(x)
        return EPSILON * size * (4 + 12 / abs(self.exponent) + np.minimum(np.abs(np.log(size)), 750))

    def exactly(self, x: Array, is_whole: bool) -> Array:
        if self.exponent != round(self.exponent):
            return _snapped(self.forward(x))
        power = round(self.exponent)
        y = self.forward(x) if power > 0 else 1 / np.copysign(np.abs(x) ** -power, self.side or x)
        left = ((x != np.floor(x)) | (np.abs(x) ** abs(power) > 2**53)) & np.isfinite(x)
        if power == -1:
            left &= x != np.floor(x)
        if power != 1 and left.any():
            values, where = np.unique(x[left], return_inverse=True)
            sizes = np.array([nearest_float(as_written(abs(each)) ** power) for each in values.tolist()])
            y[left] = np.copysign(sizes if is_whole else _snapped(sizes), values)[where]
        return y

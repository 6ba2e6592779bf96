"""A slider is a ladder of round values. The browser reports a rung, so it cannot ask for a value that is not on it."""

import bisect
import math
from dataclasses import dataclass
from functools import lru_cache

from engine import Domain, Parameter

LINEAR_STOPS = 250
FINE_MANTISSAS = (*range(100, 200, 5), *range(200, 500, 10), *range(500, 1000, 20))
"""Hundredths. The ratios are near enough equal for a smooth drag, and every whole number up to 20 is among them."""
COARSE_MANTISSAS = (100, 200, 500)
MOST_FINE_DECADES = 8


def round_step(rough: float) -> tuple[int, int]:
    """The least of 1, 2 and 5 times a power of ten that reaches `rough`, as that digit and that power."""
    power = math.floor(math.log10(rough))
    return next(((digit, power) for digit in (1, 2, 5) if digit >= rough / 10.0**power - 1e-9), (1, power + 1))


def multiples(low: float, high: float, digit: int, power: int) -> list[float]:
    """The multiples of digit * 10^power between the bounds, each the float nearest to its decimal value."""
    step = digit * 10.0**power
    return [
        float(f"{i * digit}e{power}") for i in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


@lru_cache(maxsize=256)
def _stops(low: float, high: float, logarithmic: bool, domain: Domain) -> tuple[float, ...]:
    if logarithmic:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        mantissas = FINE_MANTISSAS if len(decades) <= MOST_FINE_DECADES else COARSE_MANTISSAS
        values = [float(f"{mantissa}e{decade - 2}") for decade in decades for mantissa in mantissas]
    else:
        values = multiples(low, high, *round_step(max((high - low) / LINEAR_STOPS, domain.integer)))
    return tuple(sorted({value for value in (low, *values, high) if low <= value <= high and value in domain}))


@dataclass(frozen=True)
class Slider:
    low: float
    high: float
    domain: Domain
    logarithmic: bool = False

    @classmethod
    def of(cls, parameter: Parameter) -> "Slider":
        return cls(*parameter.slider, parameter.domain, parameter.logarithmic)

    @property
    def stops(self) -> tuple[float, ...]:
        return _stops(self.low, self.high, self.logarithmic, self.domain)

    def value_at(self, position: int) -> float:
        return self.stops[min(max(position, 0), len(self.stops) - 1)]

    def position_of(self, value: float) -> int:
        return min(bisect.bisect_left(self.stops, value), len(self.stops) - 1)

    def reaching(self, value: float) -> "Slider":
        """Widened, if need be, to this value and some room beyond it."""
        if self.low <= value <= self.high or (self.logarithmic and value <= 0):
            return self
        if value > self.high:
            return Slider(self.low, max(value, min(2 * value, self.domain.high)), self.domain, self.logarithmic)
        floor = -self.domain.high if self.domain.either_sign else self.domain.low
        return Slider(max(min(2 * value, value / 2), floor), self.high, self.domain, self.logarithmic)

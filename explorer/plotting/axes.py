"""Axes, linear or logarithmic, with their ticks.

Bokeh sees only linear axes; a logarithmic one is given the logarithms. So the scale can change without rebuilding a
figure, zero has a place (off the bottom), and a curve can go on below 1e-308.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics.arrays import Array, Real, clipped
from explorer.page.sliders import multiples, round_step

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
LABEL_ROOM = 44
"""Characters that fit along an axis on a phone, gaps included."""
REACH = 5
"""Nothing is placed further off an axis than this many times its length."""


@dataclass(frozen=True)
class Axis:
    start: float
    end: float
    """In drawing units: the base-10 logarithm of the value on a logarithmic axis."""
    log: bool = False
    whole: bool = False
    """Whether only whole numbers get a tick."""
    marks: tuple[tuple[float, str], ...] = ()
    """Fixed ticks with their labels, in place of chosen ones."""

    @classmethod
    def over(cls, low: float, high: float, log: bool = False, whole: bool = False) -> "Axis":
        return cls(math.log10(low), math.log10(high), log, whole) if log else cls(low, high, log, whole)

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def limits(self) -> tuple[float, float]:
        low, high = self.values([self.start, self.end]) if self.log else (self.start, self.end)
        return float(low), float(high)

    def values(self, places: ArrayLike) -> Array:
        places = np.asarray(places, dtype=float)
        return np.asarray(10.0 ** clipped(places, -323, 308)) if self.log else places

    def place(self, values: ArrayLike) -> Array:
        """Drawing units. Whatever lies far off the axis is brought in to where a canvas can still draw it."""
        values = np.asarray(values, dtype=float)
        if self.log:
            with np.errstate(divide="ignore"):
                values = np.log10(np.maximum(values, 0))
        return self._near(values)

    def place_one(self, value: float) -> float:
        """The same for a single number."""
        if self.log:
            return float(self.place(value))
        reach = REACH * (self.end - self.start)
        return float(min(max(value, self.start - reach), self.end + reach))

    def place_logs(self, logs: Real) -> Array:
        """The same for values given as natural logarithms."""
        return self._near(logs / math.log(10) if self.log else np.exp(np.minimum(logs, 709)))

    def clamp(self, place: float) -> float:
        return min(max(place, self.start), self.end)

    def _near(self, places: Real) -> Array:
        reach = REACH * (self.end - self.start)
        return clipped(places, self.start - reach, self.end + reach)

    def ticks(self, most: int = 8) -> dict[float, str]:
        """Labels by place."""
        if self.marks:
            return dict(self.marks)
        if self.log and self.span > 0.8:
            return self._decade_ticks()
        low, high = self.limits
        for count in range(most, 1, -1):
            digit, power = round_step(max((high - low) / count, self.whole, 1e-320))
            values = multiples(low, high, digit, power)
            labels = [_label(value, max(abs(low), abs(high)), power) for value in values]
            if sum(len(label) + 2 for label in labels) <= LABEL_ROOM * most / 8:
                break
        return dict(zip(map(float, self.place(values)), labels, strict=True))

    def _decade_ticks(self) -> dict[float, str]:
        powers = multiples(self.start - 1, self.end, *round_step(max(1, self.span / 7)))
        short = self.start > -4 and self.end < 5.5
        ticks = {}
        for power in map(int, powers):
            for digit in (1, 2, 5) if self.span < 2.6 else (1,):
                raised = ("" if digit == 1 else f"{digit}×") + "10" + str(power).translate(_SUPERSCRIPTS)
                if not (self.whole and power < 0):
                    ticks[power + math.log10(digit)] = f"{digit * 10.0**power:g}" if short else raised
        return {place: label for place, label in ticks.items() if self.start <= place <= self.end}


@lru_cache(maxsize=64)
def evenly(axis: Axis, start: float, end: float, count: int) -> Array:
    """Values at equal distances between two places. They are kept, since an axis holds still while a slider moves."""
    values = axis.values(np.linspace(start, end, count))
    values.flags.writeable = False
    return values


def _label(value: float, largest: float, step_power: int) -> str:
    if value == 0:
        return "0"
    if 1e-3 <= largest < 1e7:
        return f"{value:.{max(0, -step_power)}f}".replace("-", "−")
    return f"{Decimal(repr(value)).normalize():e}".replace("e+", "e").replace("-", "−")

"""A program evaluated on arrays in logarithms, so that nothing overflows, with a running bound on the rounding error.

A point is given as origin + side * exp(u), and each polynomial is first shifted exactly to that origin. So 1 - x² keeps
its digits however near x is to 1. Since the logarithm of a value near 1 is small and exact, so do exp(x) - 1,
log(1 + x) and 1 - cos(x) near 0. A sum that cancels at the origin, as x - sin(x) does, is taken from its Taylor series.
Where digits are lost all the same, the bound says so.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.expressions import constants
from engine.expressions.program import Coefficients, Program, is_noise, shifted
from engine.expressions.taylor import Taylor, taylor_of
from engine.numerics.arrays import Array, Rows
from engine.numerics.logspace import log1mexp

ROUNDING = 1.2e-16
UNDERFLOW = 1e-320
LOG_SMALL_ANGLE = -20.0
"""Below this, the sine and the arc tangent equal their argument."""
ANGLE_ERROR = 1e-12
"""More than this in a large angle only moves x by a few floats, and is not counted."""
LOSSY = 2e-12
LOG_AT_ORIGIN = -30.0
"""A sum that has so large an error this near to an origin gets a series there."""


class Sized(NamedTuple):
    """sign * exp(log). The sign is 0 only for a true zero, and the log is NaN where floats cannot tell the value."""

    sign: Array
    log: Array
    error: Array
    """A bound on that of the log. It is not finite where even the sign is in doubt."""


class Evaluator:
    def __init__(self, program: Program, origins: Sequence[Fraction], sides: Sequence[int]) -> None:
        self.program, self.frames = program, list(zip(origins, sides, strict=True))
        self._terms: dict[int, tuple[list[tuple[int, Sized]], Array]] = {}
        self._series: dict[tuple[int, int], Taylor | None] = {}

    def at(self, frame: Rows, u: Array, places: Iterable[int]) -> dict[int, Sized]:
        """These steps, at the origin and side of each point's frame."""
        values: dict[int, Sized] = {}
        for place in places:
            kind, operands, numbers = self.program.steps[place]
            given = [values[each] for each in operands]
            if kind == "polynomial":
                values[place] = self._polynomial(place, frame, u)[0]
            elif kind in ("sin", "cos"):
                is_polynomial = self.program.steps[operands[0]].kind == "polynomial"
                angle, quarters = self._polynomial(place, frame, u) if is_polynomial else (given[0], np.zeros(u.size))
                values[place] = _sine(angle, quarters + (kind == "cos"))
            elif kind == "+":
                values[place] = self._mended(place, frame, u, _sum(*given))
            elif kind in ("min", "max"):
                values[place] = _extreme(given[0], given[1], kind == "max")
            else:
                values[place] = _power(given[0], numbers[0]) if kind == "power" else OPERATIONS[kind](*given)
        return values

    def _mended(self, place: int, frame: Rows, u: Array, total: Sized) -> Sized:
        """With the series wherever that has the smaller error."""
        lossy = ~(total.error < LOSSY)
        for each in np.unique(frame[lossy]).tolist() if lossy.any() else ():
            rows = np.flatnonzero(lossy & (frame == each))
            if (place, each) not in self._series and u[rows].min() < LOG_AT_ORIGIN:
                self._series[place, each] = taylor_of(self.program, place, *self.frames[each])
            if series := self._series.get((place, each)):
                value = _from_series(series, u[rows])
                better = (value.error < 0.5) & ~(total.error[rows] <= value.error)
                for column, entries in zip(total, value, strict=True):
                    column[rows[better]] = entries[better]
        return total

    def _polynomial(self, place: int, frame: Rows, u: Array) -> tuple[Sized, Array]:
        """For a sine or cosine, its argument less a whole number of quarter turns, and that number."""
        if place not in self._terms:
            self._terms[place] = self._shifted(place)
        terms, quarters = self._terms[place]
        values = []
        for degree, coefficient in terms:
            sign, log, error = coefficient.sign[frame], coefficient.log[frame], coefficient.error[frame]
            if degree:
                log, error = log + degree * u, 2 * error + ROUNDING * degree * np.abs(u)
            values.append(Sized(sign, log, error))
        return reduce(_sum, values), quarters[frame]

    def _shifted(self, place: int) -> tuple[list[tuple[int, Sized]], Array]:
        step = self.program.steps[place]
        numbers = self.program.steps[step.operands[0]].numbers if step.operands else step.numbers
        rows = [shifted(numbers, origin, side) for origin, side in self.frames]
        turned = [_less_quarter_turns(row) if step.operands else (row, 0) for row in rows]
        columns = list(enumerate(zip(*(row for row, _ in turned), strict=True)))
        terms = [(degree, _sized(column)) for degree, column in columns if any(column) or len(columns) == 1]
        return terms, np.array([quarters for _, quarters in turned], float)


def log_size(value: Fraction) -> float:
    """log |value|, for a fraction of any size, and with relative accuracy near 1."""
    above, below = abs(value.numerator), value.denominator
    if not above:
        return -math.inf
    if abs(above.bit_length() - below.bit_length()) > 1000:
        return math.log(above) - math.log(below)
    return math.log1p((above - below) / below) if below < 2 * above < 4 * below else math.log(above / below)


def _sized(values: Sequence[Fraction]) -> Sized:
    log = np.array([log_size(value) for value in values])
    return Sized(np.array([(value > 0) - (value < 0) for value in values], float), log, _rounding(log))


def _less_quarter_turns(row: Coefficients) -> tuple[Coefficients, int]:
    if not row[0]:
        return row, 0
    quarter = constants.quarter_turn()
    turns = round(row[0] / quarter)
    rest = row[0] - turns * quarter
    return (Fraction(0) if is_noise(rest, row[0]) else rest, *row[1:]), turns % 4


def _rounding(log: Array) -> Array:
    return np.where(np.isinf(log), 0, ROUNDING * np.abs(log))


def _spread(log: Array, error: Array) -> Array:
    """The absolute error of a value of this size."""
    return np.exp(log + error) * np.minimum(error, 1)


def _sum(a: Sized, b: Sized) -> Sized:
    swap = (b.log > a.log) | (a.sign == 0)
    top = np.maximum(a.log, b.log)
    gap = np.where(top == -np.inf, -np.inf, np.minimum(a.log, b.log) - top)
    opposed = a.sign * b.sign < 0
    rise = np.log1p(np.exp(gap))
    error = np.where(swap, b.error, a.error) + _spread(gap, np.where(swap, a.error, b.error)) + UNDERFLOW
    if opposed.any():
        rise = np.where(opposed, log1mexp(gap), rise)
        error = np.where(opposed & (-gap <= 2 * (a.error + b.error + UNDERFLOW)), np.inf, error)
    log = top + rise
    error = error * np.exp(-rise) + _rounding(log) + ROUNDING * np.abs(rise)
    return Sized(np.where(swap, b.sign, a.sign), log, error)


def _from_series(series: Taylor, u: Array) -> Sized:
    log_s, degrees = u - series.log_radius, np.arange(series.ratios.size)
    terms = series.ratios * np.exp(log_s[:, None] * degrees)
    bracket, rounding = terms.sum(axis=1), ROUNDING * (np.abs(terms) @ (4 + 2 * degrees))
    rounding += 2 * ROUNDING * np.abs(log_s) * (np.abs(terms) @ degrees)
    remainder = np.exp(series.log_bound + series.ratios.size * log_s - log1mexp(log_s))
    log = series.log_first + series.degree * log_s + np.log(np.abs(bracket))
    error = (rounding + remainder) / np.abs(bracket) + 2 * (_rounding(log) + ROUNDING * abs(series.log_first))
    return Sized(series.sign * np.sign(bracket), log, error)


def _product(a: Sized, b: Sized) -> Sized:
    sign, log = a.sign * b.sign, a.log + b.log
    return Sized(sign, log, a.error + b.error + _rounding(log))


def _power(a: Sized, exponent: Fraction) -> Sized:
    log = float(exponent) * a.log
    if exponent.denominator > 1:
        log[a.sign < 0] = np.nan
    if exponent < 0:
        log[a.sign == 0] = np.nan
    sign = a.sign if exponent.denominator == 1 and exponent.numerator % 2 else np.abs(a.sign)
    return Sized(sign, log, abs(float(exponent)) * a.error + _rounding(log))


def _exp(a: Sized) -> Sized:
    log = a.sign * np.exp(a.log)
    error = _spread(a.log, a.error + ROUNDING) + UNDERFLOW
    # Far beyond the floats, all that counts is the sign of the argument.
    error = np.where(np.isinf(log) & np.isfinite(a.error), 0, error)
    return Sized(np.ones(log.size), log, error)


def _expm1(a: Sized) -> Sized:
    minus_one = Sized(-np.ones(a.log.size), np.zeros(a.log.size), np.zeros(a.log.size))
    is_tiny = a.log < math.log(ROUNDING)
    return Sized(*(np.where(is_tiny, tiny, other) for tiny, other in zip(a, _sum(_exp(a), minus_one), strict=True)))


def _log(a: Sized) -> Sized:
    size = np.abs(a.log)
    log = np.where((a.sign > 0) & (size < np.inf), np.log(size), np.nan)
    return Sized(np.sign(a.log), log, np.where(size > 2 * a.error, a.error / size + _rounding(log), np.inf))


def _extreme(a: Sized, b: Sized, greatest: bool) -> Sized:
    is_greater = np.where(a.sign == b.sign, a.sign * a.log > b.sign * b.log, a.sign > b.sign)
    sign, log, error = (np.where(is_greater == greatest, first, second) for first, second in zip(a, b, strict=True))
    both = a.error + b.error
    in_doubt = ~np.isfinite(both) | (np.abs(a.log - b.log) <= both)
    return Sized(sign, np.where(np.isnan(a.log) | np.isnan(b.log), np.nan, log), np.where(in_doubt, both, error))


def _sine(a: Sized, quarters: Array) -> Sized:
    """sin(a + quarters * π/2)."""
    angle = a.sign * np.exp(np.minimum(a.log, 700))
    sine, cosine, is_cosine = np.sin(angle), np.cos(angle), quarters % 2 == 1
    value, slope = np.where(is_cosine, cosine, sine), np.where(is_cosine, sine, cosine)
    near_one = is_cosine & (a.log < 0)
    log = np.where(near_one, np.log1p(-2 * np.sin(angle / 2) ** 2), np.log(np.abs(value)))
    moved = _spread(a.log, a.error + ROUNDING)
    moved = np.where((a.log > 0) & (a.error < 1e-12), np.minimum(moved, ANGLE_ERROR), moved)
    error = moved * (np.abs(slope) + moved) / np.abs(value) + np.where(near_one, UNDERFLOW, ROUNDING) + _rounding(log)
    small = ~is_cosine & (a.log < LOG_SMALL_ANGLE)
    sign = np.where(small, a.sign, np.sign(value)) * np.where(quarters % 4 >= 2, -1, 1)
    error = np.where(small, a.error + ROUNDING, np.where(error < 0.5, error, np.inf))
    return Sized(sign, np.where(small, a.log, log), error)


def _arc_tangent(a: Sized) -> Sized:
    log = np.where(a.log < LOG_SMALL_ANGLE, a.log, np.log(np.arctan(np.exp(a.log))))
    return Sized(a.sign, log, a.error + ROUNDING + _rounding(log))


def _absolute(a: Sized) -> Sized:
    return Sized(np.abs(a.sign), a.log, a.error)


def _sign(a: Sized) -> Sized:
    return Sized(a.sign, np.where(np.isnan(a.log), np.nan, np.log(np.abs(a.sign))), 0 * a.error)


OPERATIONS: dict[str, Callable[..., Sized]] = {
    "+": _sum,
    "*": _product,
    "exp": _exp,
    "expm1": _expm1,
    "log": _log,
    "abs": _absolute,
    "sign": _sign,
    "atan": _arc_tangent,
}

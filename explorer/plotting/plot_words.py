"""What a plot shows, in words."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from engine.numerics.arrays import Array, Mask, Real, differences
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Form, Series
from explorer.text import formatting

MOST_DESCRIBED, MOST_NAMED = 4, 6
DIGITS = 3


def _finite_ends(values: Array) -> tuple[float, float]:
    """The least and the greatest. Without any, zeros."""
    if not values.size:
        return 0.0, 0.0
    low, high = values.item(values.argmin()), values.item(values.argmax())
    return (low, high) if math.isfinite(low) and math.isfinite(high) else _finite_ends(values[np.isfinite(values)])


def _spread(values: Array) -> float:
    low, high = _finite_ends(values)
    return high - low


def _alike(values: Array, others: Real) -> Mask:
    """Equal but for rounding errors."""
    alike: Mask = (values == others) | (np.abs(values - others) / np.abs(others) <= 1e-12)
    return alike


def _said(value: float, spread: float, most: int = 15) -> str:
    """With the digits that tell apart the values of a column with this spread."""
    if math.isinf(value):
        return "infinity" if value > 0 else "minus infinity"
    if value == round(value) and abs(value) < 1e15:
        return str(round(value))
    digits = DIGITS
    if 0 < spread < abs(value):
        digits = min(DIGITS + round(math.log10(abs(value) / spread)), 12)
    if 1000 <= abs(value) < 1e6:
        digits = max(digits, len(str(round(abs(value)))))
    text = formatting.number(float(value), min(digits, most))
    return "just under 1" if float(text) == 1 and value < 1 - 1e-14 else text


def _about(number: str) -> str:
    return f"about {number.removeprefix('just under ')}"


def _quoted(label: str) -> str:
    """One of several words would run into the sentence around it."""
    return f"“{label}”" if " " in label else label


class _Points:
    """Those of a series that have a value."""

    def __init__(self, series: Series, drawing: Drawing) -> None:
        x, y, *more = series.columns
        self.across, self.up = _quoted(drawing.x_label or "x"), _quoted(drawing.y_label or "y")
        self.logs = series.logs
        self._most = 15 if series.digits is None else int(series.digits.min(initial=15))
        self.has_names = x.dtype.kind not in "fiu"
        if series.form == "margin":
            along_y = bool(np.isnan(x).all())
            x, y, self.across = y if along_y else x, more[0], self.up if along_y else self.across
        self.x, self.y = x, y.astype(float, copy=False)
        self.further = dict(zip(series.further, more, strict=True))
        unknown = np.isnan(self.y) if self.has_names else np.isnan(self.y) | np.isnan(x)
        if x.ndim > 1 or np.count_nonzero(unknown):
            self.x, self.y = x[~unknown], self.y[~unknown]
            self.further = {heading: column[~unknown] for heading, column in self.further.items()}
        self._x_spread = 0.0 if self.has_names else _spread(self.x)
        self._y_spread = _spread(np.exp(np.minimum(self.y, 709)) if self.logs else self.y)

    def place(self, index: int | np.intp) -> str:
        return str(self.x[index]) if self.has_names else _said(float(self.x[index]), self._x_spread)

    def height(self, index: int | np.intp) -> str:
        y = float(self.y[index])
        if not self.logs:
            return _said(y, self._y_spread)
        if -formatting.LOG_SMALLEST < abs(y) < math.inf:
            return formatting.from_log(y, min(DIGITS, self._most))
        return "just under 1" if -1e-13 < y < 0 else _said(math.exp(y), self._y_spread, self._most)

    def point(self, index: int | np.intp) -> str:
        return f"{self.height(index)} at {self.place(index)}"

    def turn(self, index: np.intp) -> str:
        """A peak or a trough. The true one lies between the points, unless they are successive whole numbers."""
        x, y = self.x, self.y
        if x[1] - x[0] == 1 and (differences(x) == 1).all() and x[0] == round(x[0]):
            level = _alike(y, y[index]).nonzero()[0]
            first, last = self.place(level[0]), self.place(level[-1])
            return f"{self.height(index)} at {first} and {last}" if level.size == 2 else self.point(index)
        return self.point(index) if math.isinf(y[index]) else f"{_about(self.height(index))} near {self.place(index)}"

    def pair(self, index: int) -> str:
        return f"{self.across} {self.place(index)}, {self.up} {self.height(index)}"

    def extent(self, said: Callable[[str], str] = str) -> str:
        left, right = (said(self.place(index)) for index in (self.x.argmin(), self.x.argmax()))
        low, high = (said(self.height(index)) for index in (self.y.argmin(), self.y.argmax()))
        return f"{self.across} from {left} to {right} and {self.up} from {low} to {high}"

    def correlation(self) -> float:
        """NaN if there is none to speak of."""
        # Scaled first, so that the squares stay finite.
        x, y = ((each - each.mean()) / np.ptp(each) for each in (self.x, self.y))
        return float(x @ y / np.sqrt((x @ x) * (y @ y))) if x.size > 2 else math.nan


def _curve(points: _Points) -> str:
    x, y, point = points.x, points.y, points.point
    if y.size == 1:
        return f": {point(0)}"
    # Rounding errors are no turns.
    moves = (y[1:] > y[:-1])[~_alike(y[1:], y[:-1])]
    if not moves.size:
        return f" stays at {points.height(0)}"
    turns = np.count_nonzero(moves[1:] != moves[:-1])
    if turns > 1 or np.count_nonzero(x[1:] < x[:-1]):
        highest, lowest = point(y.argmax()), point(y.argmin())
        last = "" if point(-1) in (highest, lowest) else f", and the last {point(-1)}"
        return f" goes up and down: of its {y.size:,} points the highest is {highest}, the lowest {lowest}{last}"
    first, then = ("rises", "falls") if moves[0] else ("falls", "rises")
    if not turns:
        return f" {first} from {point(0)} to {point(-1)}"
    turn = points.turn(y.argmax() if moves[0] else y.argmin())
    return f" {first} from {point(0)} to {turn}, then {then} to {point(-1)}"


def _margin(points: _Points) -> str:
    return f", along {points.across},{_curve(points)}"


def _bins(points: _Points) -> str:
    y, starts, ends = points.y, points.further["From"], points.further["To"]
    spread, lowest, highest = _spread(np.concatenate([starts, ends])), y.argmin(), y.argmax()

    def span(first: int | np.intp, last: int | np.intp) -> str:
        return f"from {_said(float(starts[first]), spread)} to {_said(float(ends[last]), spread)}"

    def extreme(index: np.intp) -> str:
        return f"{points.height(index)}, in the bin {span(index, index)}{_ties(y, index)}"

    if y[lowest] == y[highest]:
        return f": {points.height(0)} {span(0, -1)}"
    below = f", and the lowest is {extreme(lowest)}" if y[lowest] < 0 else ""
    return f": {y.size} bins {span(0, -1)}. The highest is {extreme(highest)}{below}"


def _ties(y: Array, index: np.intp) -> str:
    others = np.count_nonzero(_alike(y, y[index])) - 1
    return f" (and {others} more)" if others else ""


def _categories(points: _Points) -> str:
    def one(index: np.intp) -> str:
        kind = "" if points.has_names else f"{points.across} "
        return f"{points.height(index)} for {kind}{points.place(index)}{_ties(points.y, index)}"

    y = points.y
    if y.size > 1 and y.min() == y.max():
        return f": {points.up} is {points.height(0)} for all {y.size}"
    if y.size == 1:
        return f": {points.up} is {one(y.argmax())}"
    return f": {points.up} ranges from {one(y.argmin())} to {one(y.argmax())}"


def _cloud(points: _Points) -> str:
    if points.y.size == 1:
        return f": {points.pair(0)}"
    words, rho = f": {points.y.size:,} points, with {points.extent()}", round(points.correlation(), 2) + 0.0
    if math.isnan(rho):
        return words
    return f"{words}. Their correlation is {'over 0.99' if rho == 1 else 'below -0.99' if rho == -1 else f'{rho:.2f}'}"


def _outline(points: _Points) -> str:
    rho = points.correlation()
    lean = " that slopes upwards" if rho > 0.05 else " that slopes downwards" if rho < -0.05 else ""
    # The true extremes lie between the points.
    return f": a closed curve{lean}, with {points.extent(_about)}"


def _path(points: _Points) -> str:
    if np.allclose(points.x, points.x[0], atol=1e-12) and np.allclose(points.y, points.y[0], atol=1e-12):
        return f" stays at {points.pair(0)}"
    return f" runs from {points.pair(0)} to {points.pair(-1)}"


_WORDINGS: dict[Form, Callable[[_Points], str]] = {
    "curve": _curve,
    "margin": _margin,
    "bins": _bins,
    "categories": _categories,
    "cloud": _cloud,
    "outline": _outline,
    "path": _path,
}


@lru_cache(maxsize=64)
def _axes(x: Axis, x_label: str, y_label: str, is_log_y: bool) -> str:
    low, high = x.limits
    if x.whole and abs(high - low) > 2:
        low, high = float(np.ceil(low - 1e-9)), float(np.floor(high + 1e-9))
    spread = _spread(np.array([low, high]))
    reach = "" if x.marks else f", from {_said(low, spread)} to {_said(high, spread)}"
    scale = {
        (True, True): " Both axes are logarithmic.",
        (True, False): " The horizontal axis is logarithmic.",
        (False, True): " The vertical axis is logarithmic.",
    }.get((x.log, is_log_y), "")
    return f"{y_label or 'Height'} against {x_label or 'x'}{reach}.{scale}"


@np.errstate(all="ignore")
def describe(drawing: Drawing) -> str:
    """For those who cannot see it: the axes, the course of the first few series, and the names of the others."""
    sentences = [] if drawing.bare else [_axes(drawing.x, drawing.x_label, drawing.y_label, drawing.y.log)]
    for series in drawing.series[:MOST_DESCRIBED]:
        if (points := _Points(series, drawing)).y.size:
            sentences.append(f"{series.name}{_WORDINGS['categories' if points.has_names else series.form](points)}.")
        else:
            sentences.append(f"{series.name}: no values to show.")
    if others := drawing.series[MOST_DESCRIBED:]:
        unnamed = f"; and {len(others) - MOST_NAMED} more" if len(others) > MOST_NAMED else ""
        sentences.append(f"The CSV file also has: {'; '.join(each.name for each in others[:MOST_NAMED])}{unnamed}.")
    if not drawing.series:
        # What is written on a plot without data says why it has none.
        sentences += [f"{each['text']}." for each in drawing.texts]
    return " ".join(sentences)

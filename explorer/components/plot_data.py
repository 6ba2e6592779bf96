"""What a plot shows, as a CSV file and in words."""

import csv
import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.parameters import number_text
from explorer.components import formatting
from explorer.components.drawing import Drawing, Series

MOST_DESCRIBED = 4
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _columns(series: Series) -> tuple[NDArray[Any], ...]:
    return np.broadcast_arrays(np.atleast_1d(series.x), series.y, *series.further.values())


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        # A spreadsheet would run a visitor's column name that looks like a formula.
        return f"'{value}" if value.lstrip(" ").startswith(FORMULA_STARTS) else value
    return "" if math.isnan(value) else number_text(float(value))


def as_csv(drawing: Drawing) -> str:
    """A row for each point of each series, unrounded."""
    further = list(dict.fromkeys(heading for series in drawing.series for heading in series.further))
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(map(_cell, ["Series", drawing.x_label or "x", drawing.y_label or "y", *further]))
    for series in drawing.series:
        for x, y, *more in zip(*(column.tolist() for column in _columns(series)), strict=True):
            others = dict(zip(series.further, more, strict=True))
            writer.writerow(map(_cell, [series.name, x, y, *(others.get(heading, "") for heading in further)]))
    return file.getvalue()


def _said(value: str | float) -> str:
    return value if isinstance(value, str) else formatting.number(float(value), 3)


def _course(series: Series) -> str:
    x, y = _columns(series)[:2]
    known = ~np.isnan(y.astype(float))
    x, y = x[known], y[known]
    if not y.size:
        return ""

    def point(index: int | np.intp) -> str:
        return f"{_said(y[index])} at {_said(x[index])}"

    if y.size == 1:
        return f"{series.name}: {point(0)}."
    if y.min() == y.max():
        return f"{series.name} stays at {_said(y[0])}."
    in_order = x.dtype.kind in "fiu" and (x[1:] >= x[:-1]).all()
    if in_order and ((y[1:] >= y[:-1]).all() or (y[1:] <= y[:-1]).all()):
        return f"{series.name} {'rises' if y[-1] > y[0] else 'falls'} from {point(0)} to {point(-1)}."
    return f"{series.name} is highest, {point(y.argmax())}, and lowest, {point(y.argmin())}."


def describe(drawing: Drawing) -> str:
    """For those who cannot see it: the axes, and the course of the first few series."""
    sentences = []
    if not drawing.bare:
        low, high = map(_said, drawing.x.limits)
        reach = "" if drawing.x.marks else f", from {low} to {high}{' on a logarithmic axis' * drawing.x.log}"
        sentences.append(f"{drawing.y_label or 'Height'} against {drawing.x_label or 'x'}{reach}.")
    sentences += map(_course, drawing.series[:MOST_DESCRIBED])
    if (left := len(drawing.series) - MOST_DESCRIBED) > 0:
        sentences.append(f"The CSV file has {left} more series.")
    return " ".join(filter(None, sentences))

"""The data behind a plot, as a CSV file."""

import csv
import io
import math
from collections.abc import Iterator

import numpy as np

from engine.parameters import number_text
from explorer.plotting.drawing import Drawing, Series, beyond_floats
from explorer.text import formatting

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
LOGARITHM = "Natural logarithm"


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        # A spreadsheet would run a visitor's column name that looks like a formula.
        return f"'{value}" if value.lstrip(" ").startswith(FORMULA_STARTS) else value
    return "" if math.isnan(value) else number_text(value + 0.0)


def _rounded(value: float, digits: int | None) -> float:
    return value if digits is None else float(f"{value:.{digits}g}")


def _cell_from_log(log: float, digits: int | None) -> str:
    """Never a false 0. It is empty where the logarithm is too large to fix even one digit."""
    if not math.isfinite(log) or abs(log) <= -formatting.LOG_SMALLEST:
        return _cell(_rounded(math.exp(log), digits))
    text = formatting.from_log(log, digits or formatting.PROMISED_DIGITS)
    return "" if "^" in text else text


def _rows(series: Series, further: list[str]) -> Iterator[list[str]]:
    for row, (x, y, *more) in enumerate(zip(*(column.tolist() for column in series.columns), strict=True)):
        digits = None if series.digits is None else int(series.digits[row])
        # One number alone is a place where the series has no value.
        if sum(isinstance(each, str) or not math.isnan(each) for each in (x, y, *more)) > 1:
            others = dict(zip(series.further, more, strict=True)) | (
                {LOGARITHM: _rounded(y, digits)} if series.logs else {}
            )
            height = _cell_from_log(y, digits) if series.logs else _cell(_rounded(y, digits))
            yield [_cell(series.name), _cell(x), height, *(_cell(others.get(heading, "")) for heading in further)]


def as_csv(drawing: Drawing) -> str:
    """A row for each point of each series. Values that a float cannot hold bring a column of logarithms.

    Only a series that says how many of its digits are right is rounded.
    """
    further = [heading for series in drawing.series for heading in series.further]
    further += [LOGARITHM for series in drawing.series if series.logs and beyond_floats(np.asarray(series.y))]
    further = list(dict.fromkeys(further))
    headings: list[str] = []
    for heading in ("Series", drawing.x_label or "x", drawing.y_label or "y", *further):
        # A visitor's column may have the name of one of ours.
        while heading in headings:
            heading += " (2)"
        headings.append(heading)
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(map(_cell, headings))
    for series in drawing.series:
        writer.writerows(_rows(series, further))
    return file.getvalue()

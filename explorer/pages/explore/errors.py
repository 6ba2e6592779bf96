"""The Approximations tab: their relative errors, at one point and out into the tails."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import engine
from engine import Distribution
from engine.numerics.arrays import Array
from engine.queries.approximations import approximations
from engine.queries.regions import Chance, at_most
from explorer.pages.explore.painting import PINS
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.text import formatting

FAMILIES = [family for family in engine.FAMILIES.values() if approximations(family())]
REACH = np.array([1e-12, 1e-9, 1e-6, 1e-3, 0.1, 0.5])
ERROR_AXIS = Axis(-5.2, 2.4, log=True)


class ErrorRow(NamedTuple):
    title: str
    source: str
    formula: str
    pen: Pen | None
    cells: list[str]


def rows(d: Distribution, x: float, digits: int) -> list[ErrorRow]:
    def both(chance: Chance, errors: tuple[str, str]) -> list[str]:
        lower, upper = (formatting.probability(each, digits) for each in (chance, chance.complement()))
        return [lower, errors[0], upper, errors[1]]

    found, at = [], np.array([x])
    for each, pen in zip(approximations(d), PINS, strict=False):
        lower, upper = (formatting.number(float(error[0]), 4) for error in each.relative_errors(d, at))
        chance = Chance(*(float(tail[0]) for tail in each.log_tails(at)))
        found.append(ErrorRow(each.title, each.source, each.formula, pen, both(chance, (lower, upper))))
    return [ErrorRow("Exact", "", "", None, both(at_most(d, x), ("", ""))), *found] if found else []


@lru_cache(maxsize=16)
def _span(d: Distribution) -> tuple[Axis, Array]:
    """Logarithmic for a positive variable that covers decades. Heavy tails on both sides are cut short."""
    marks = np.clip(np.concatenate([d.ppf(REACH), d.isf(REACH[::-1])]), -FARTHEST, FARTHEST)
    low, high, spread = marks[0], marks[-1], marks[-5] - marks[4]
    log = not d.discrete and d.support[0] == 0 and high > 300 * low and high > 1e-290
    if log:
        low = max(low, 1e-6 * marks[5], 1e-300)
    elif d.support[0] < 0:
        low, high = max(low, marks[4] - 8 * spread), min(high, marks[-5] + 8 * spread)
    axis = Axis.over(low, max(high, low + max(d.discrete, NARROWEST_VIEW * abs(low), 1e-300)), log, d.discrete)
    x = np.union1d(axis.values(np.linspace(axis.start, axis.end, 250)), np.clip(marks, low, high))
    return axis, np.unique(np.round(x)) if d.discrete else x


def errors_drawing(d: Distribution, chosen: float) -> Drawing:
    if not approximations(d):
        return Drawing.blank()
    axis, x = _span(d)
    drawing, (lower, upper) = Drawing(axis, ERROR_AXIS, "x", "|Relative error|"), d.log_tails(x)
    for each, pen in zip(approximations(d), PINS, strict=False):
        error = np.abs(np.where(lower < upper, *each.relative_errors(d, x)))
        drawing.line(axis.place(x), ERROR_AXIS.place(error), pen)
        drawing.record(f"{each.title}, error in the smaller tail", x, error)
    if math.isfinite(chosen):
        drawing.upright(chosen)
    drawing.readout = {"x": axis.place(x), "y": np.zeros(x.size), "at": x, "tail": np.minimum(lower, upper)}
    drawing.tooltip = [("x", "@at{number}"), ("Smaller tail", "@tail{log}")]
    return drawing

"""The Approximations tab: their relative errors, for the calculator's region and out into the tails."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import engine
from engine import Distribution
from engine.numerics.arrays import Array
from engine.operations.known import plain
from engine.queries import naive
from engine.queries.approximate_regions import PROMISE, Approximate, RelativeError, approximate
from engine.queries.approximations import Approximation, approximations
from engine.queries.regions import Chance, Region
from explorer.pages.explore.painting import PINS
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.text import formatting

FAMILIES = [family for family in engine.FAMILIES.values() if approximations(family())]
NAIVE_PENS = Pen("ink", 1.4), Pen("reference", 3)
REACH = np.array([1e-20, 1e-16, 1e-12, 1e-6, 1e-3, 0.1, 0.5])
ERROR_AXIS = Axis(-9.6, 2.6, log=True, marks=((-9, "≤10⁻⁹"), (-6, "10⁻⁶"), (-3, "10⁻³"), (0, "1")))
ERROR_DIGITS = 4


class ErrorRow(NamedTuple):
    title: str
    cells: list[str]
    """A probability and its error, for each of the two events."""
    pen: Pen | None = None
    formula: str = ""
    source: str = ""


class Table(NamedTuple):
    events: tuple[str, str]
    """The region and its complement. Of two tails the lower is first."""
    chosen: int
    rows: list[ErrorRow]
    steps: str
    """How a count's region follows from the cdf, where that is not plain to see."""
    has_classical: bool


def applies(d: Distribution) -> bool:
    """To a family's member, also where a formula has turned out to be one."""
    return bool(plain(d).parameters)


def table(d: Distribution, region: Region, digits: int) -> Table:
    d = plain(d)
    exact, events = region.chance(d), (_event(d, region, digits), _opposite(d, region, digits))
    truths, chosen = (exact, exact.complement()), int(region.kind == "upper")

    def cells(first: tuple[str, str], second: tuple[str, str]) -> list[str]:
        return [*second, *first] if chosen else [*first, *second]

    rows = [ErrorRow("Exact", cells(*((formatting.probability(truth, digits), "") for truth in truths)))]
    for each, pen in zip(approximations(d), PINS, strict=False):
        found = approximate(each, d, region)
        pairs = _approximate(found, truths[0], digits), _approximate(found.complement(), truths[1], digits)
        rows.append(ErrorRow(each.title, cells(*pairs), pen, each.formula, each.source))
    has_classical = len(rows) > 1
    for method, pen in zip(naive.naive_methods(d), NAIVE_PENS, strict=False):
        value, other = method.values(d, region)
        pairs = _computed(value, truths[0], digits), _computed(other, truths[1], digits)
        rows.append(ErrorRow(method.title, cells(*pairs), pen, method.formula, method.source))
    return Table(events[::-1] if chosen else events, chosen, rows, _steps(d, region, digits), has_classical)


def _opposite(d: Distribution, region: Region, digits: int) -> str:
    if len(region.bounds) == 2:
        return "Outside" if region.kind == "between" else "Between"
    return _event(d, Region("lower" if region.kind == "upper" else "upper", region.x, strict=not region.strict), digits)


def _event(d: Distribution, region: Region, digits: int) -> str:
    """With the signs of the calculator."""
    strict, strict2 = region.strict and d.discrete, region.strict2 and d.discrete
    below, below2 = ("<" if each else "≤" for each in (strict, strict2))
    above, above2 = (">" if each or not d.discrete else "≥" for each in (strict, strict2))
    a, b = (formatting.bound(d, x, digits) for x in (region.x, region.bounds[-1]))
    return {
        "lower": f"P(X {below} {a})",
        "upper": f"P(X {above} {a})",
        "between": f"P({a} {below} X {below2} {b})",
        "outside": f"P(X {below} {a} or X {above2} {b})",
    }[region.kind]


def _steps(d: Distribution, region: Region, digits: int) -> str:
    cuts = region.cuts(d)
    if not (d.discrete and all(map(math.isfinite, cuts))) or cuts == (region.x,):
        return ""
    cdfs = [f"P(X ≤ {formatting.bound(d, math.floor(x), digits)})" for x in cuts]
    a, b = cdfs[0], cdfs[-1]
    steps = {"lower": a, "upper": f"1 − {a}", "between": f"{b} − {a}", "outside": f"{a} + 1 − {b}"}
    return steps[region.kind]


def _approximate(found: Approximate, exact: Chance, digits: int) -> tuple[str, str]:
    if math.isnan(found.chance.log):
        return "undefined", ""
    if not found.digits:
        return formatting.NOT_KNOWN, ""
    return formatting.probability(found.chance, min(digits, found.digits)), _error(found.error(exact))


def _computed(value: float, exact: Chance, digits: int) -> tuple[str, str]:
    """The double as it is: it reads 0 or 1 only if that is what came out."""
    if math.isnan(value):
        return "too many terms", ""
    text = formatting.number(value, digits)
    if value > 0 and value != 1 and float(text) == 1:
        text = f"1 {'−' if value < 1 else '+'} {formatting.number(abs(1 - value), digits)}"
    return text, _error(naive.error_of(value, exact))


def _error(error: RelativeError) -> str:
    if math.isnan(error.log_size):
        return formatting.NOT_KNOWN
    if not error.digits:
        return f"< {formatting.number(math.exp(error.log_size), 1)}"
    digits = min(error.digits, ERROR_DIGITS)
    if error.log_size < -formatting.LOG_SMALLEST:
        return formatting.number(error.sign * math.exp(error.log_size), digits)
    return ("−" if error.sign < 0 else "") + formatting.from_log(error.log_size, digits)


def _span(d: Distribution) -> tuple[Axis, Array]:
    """Logarithmic for a positive variable that covers decades. Heavy tails on both sides are cut short.

    Where 1 − cdf is all there is to show, it is the upper tail alone, however heavy.
    """
    lower, upper = (np.clip(side(REACH), -FARTHEST, FARTHEST) for side in (d.ppf, d.isf))
    low, middle, high, spread = lower[0], lower[-1], upper[0], upper[-2] - lower[-2]
    if not (approximations(d) or d.discrete):
        log = 1e-290 < 300 * upper[-2] < high and high > 30 * spread
        low = upper[-2] if log else middle
    elif log := not d.discrete and d.support[0] == 0 and high > 300 * low and high > 1e-290:
        low = max(low, 1e-6 * middle, 1e-300)
    elif d.support[0] < 0:
        low, high = max(low, lower[-2] - 8 * spread), min(high, upper[-2] + 8 * spread)
    axis = Axis.over(low, max(high, low + max(d.discrete, NARROWEST_VIEW * abs(low), 1e-300)), log, d.discrete)
    x = np.union1d(axis.values(np.linspace(axis.start, axis.end, 250)), np.clip([lower, upper], low, high))
    return axis, np.unique(np.round(x)) if d.discrete else x


@lru_cache(maxsize=4)
def _curves(d: Distribution) -> tuple[Axis, Array, Array, list[tuple[str, Pen, Array]]]:
    """They stay the same while a bound moves."""
    axis, x = _span(d)
    lower, upper = d.log_tails(x)
    tail = np.minimum(lower, upper)
    in_doubles = list(zip(naive.naive_methods(d), NAIVE_PENS, strict=False))
    pens: list[tuple[Approximation | naive.NaiveMethod, Pen]] = list(zip(approximations(d), PINS, strict=False))
    # The thin line is drawn over the thick one.
    pens += reversed(in_doubles)
    curves = []
    for each, pen in pens:
        error = np.abs(np.where(lower < upper, *each.relative_errors(d, x)))
        curves.append((each.title, pen, np.where(tail > -np.inf, np.maximum(error, PROMISE), np.nan)))
    return axis, x, tail, curves


def errors_drawing(d: Distribution, region: Region) -> Drawing:
    if not applies(d):
        return Drawing.blank()
    axis, x, tail, curves = _curves(plain(d))
    drawing = Drawing(axis, ERROR_AXIS, "x", "|Relative error|")
    for title, pen, error in curves:
        if not np.isnan(error).all():
            drawing.line(axis.place(x), ERROR_AXIS.place(error), pen)
            drawing.record(f"{title}, error in the smaller tail, or 1e-9 if less", x, error)
    if not drawing.lines:
        return Drawing.blank()
    for cut in filter(math.isfinite, region.cuts(d)):
        drawing.upright(cut)
    drawing.readout = {"x": axis.place(x), "y": np.zeros(x.size), "at": x, "tail": tail}
    drawing.tooltip = [("x", "@at{number}"), ("Smaller tail", "@tail{log}")]
    return drawing

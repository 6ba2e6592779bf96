"""A test in words, and drawn on its null distribution."""

import math
from typing import NamedTuple

from engine.inference.limits import Interval
from engine.inference.results import Alternative, TestResult, chance_of, digits_within, region_of, sidedness
from explorer.plotting.axes import Axis
from explorer.plotting.curves import THEORY, draw_density, stem_width
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import fit_x, fit_y
from explorer.plotting.tracing import trace
from explorer.text import formatting

Row = tuple[str, str, str]


class Question(NamedTuple):
    """What is asked of a test, beside its data."""

    value: float
    """Under the null hypothesis."""
    alternative: Alternative
    level: float


class Verdict(NamedTuple):
    title: str
    statistic: str
    p: str
    sides: str
    hypothesis: str
    assumes: str
    warning: str

    @classmethod
    def of(cls, test: TestResult) -> "Verdict":
        statistic = formatting.number(test.statistic, 9 if test.null.discrete else formatting.DIGITS)
        p = formatting.probability(chance_of(test))
        return cls(test.title, statistic, p, sidedness(test), test.hypothesis, test.assumes, test.warning)


def percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def interval_text(value: float, interval: Interval) -> str:
    low, high = (formatting.number(end, digits_within(value, interval)) for end in interval)
    return (
        f"{low} or more"
        if interval.high == math.inf
        else f"{high} or less"
        if interval.low == -math.inf
        else (f"{low} to {high}")
    )


def estimate_row(label: str, test: TestResult) -> Row:
    assert test.estimate is not None
    value = formatting.number(test.estimate, digits_within(test.estimate, test.interval))
    if not (test.interval and test.level):
        return label, value, ""
    return label, value, f"{percent(test.level)} interval: {interval_text(test.estimate, test.interval)}"


def null_plot(test: TestResult) -> Drawing:
    region, null = region_of(test), test.null
    bounds = tuple(bound for bound in region.bounds if math.isfinite(bound))
    x = Axis(*fit_x([null], [(bound, bound) for bound in bounds], False, False), whole=null.discrete)
    curve = trace(null, x, bounds)
    y = fit_y(curve.tame(curve.density, x), False)
    drawing = Drawing(x, y, formatting.name_with_values(null), "Probability" if null.discrete else "Density")
    heights = drawing.y.place_logs(curve.density)
    draw_density(drawing, curve, THEORY)
    lower = (curve.values <= region.x) & (region.kind != "upper")
    upper = (curve.values >= region.bounds[-1]) & (region.kind != "lower")
    for tail in (upper, lower):
        if not curve.stems:
            drawing.area(curve.places[tail], heights[tail], "region", 0.45)
        elif tail.any():
            pen = Pen("region", 2 * stem_width(curve, THEORY))
            drawing.segments(curve.places[tail], drawing.floor, curve.places[tail], heights[tail], pen)
            drawing.marks(curve.places[tail], heights[tail], "region", min(10, 2 * pen.width))
    drawing.handle(float(x.place(min(max(test.statistic, -1e300), 1e300))), 0.6)
    return drawing

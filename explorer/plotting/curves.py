"""How distributions, laws and histograms are drawn and recorded, on every page."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics.arrays import Array, differences
from engine.queries.laws import Law
from engine.queries.relief import breaks, hair, is_composed
from engine.queries.values import spacing
from explorer.plotting.axes import Axis
from explorer.plotting.binning import Binned
from explorer.plotting.drawing import DOTTED, Drawing, Pen
from explorer.plotting.tracing import Trace
from explorer.text.formatting import name_with_values

THEORY = Pen("theory", 3.2)
SAMPLE = Pen("sample", 1.4)
ERROR_BARS = Pen("sample-dark", 1.4)
MOST_DOTS = 70
LEAST_JUMP = 0.01
"""As a share of the height of the plot."""
LEAST_STEP = 1e-7
"""A step of a cdf that is smaller than this share of it has lost too many digits to be recorded."""


def draw_histogram(drawing: Drawing, binned: Binned, errors: bool = True) -> None:
    edges, counts = drawing.x.place(binned.histogram.edges), binned.counts
    heights = binned.heights(counts)
    drawing.bars(edges, drawing.y.place(heights), SAMPLE, alpha=0.2)
    drawing.record_bins(binned.name, binned.histogram.edges, binned.where_possible(heights), binned.tallies)
    if not errors:
        return
    error, widths = np.sqrt(counts), differences(edges)
    low, high = drawing.y.place(binned.heights(np.array([counts - error, counts + error])))
    centres = edges[:-1] + widths / 2
    if binned.sample.source.discrete:
        # The error bars stand aside from the stems.
        centres -= (binned.widths == 1) * np.minimum(widths / 4, drawing.x.span / 70)
    drawing.segments(centres, low, centres, high, ERROR_BARS)


def _record(drawing: Drawing, each: Trace, logs: Array, at_edges: ArrayLike, pen: Pen, role: str) -> None:
    """A view that holds no point of the support still has values at its edges."""
    x, y = (each.values, logs) if each.values.size else (drawing.x.limits, at_edges)
    drawing.record(
        f"{role and f'{role}: '}{name_with_values(each.d)}",
        x,
        y,
        logs=True,
        main=pen is THEORY,
        digits=each.digits if each.values.size else None,
    )


def draw_density(drawing: Drawing, each: Trace, pen: Pen, nudge: int = 0, role: str = "") -> None:
    """`role` goes before the distribution's name in the plot's data."""
    _record(drawing, each, each.density, -np.inf, pen, role)
    outline_density(drawing, each, pen, nudge)


def outline_density(drawing: Drawing, each: Trace, pen: Pen, nudge: int = 0) -> None:
    """The same without a record, for a caller that makes its own."""
    x, y, floor = each.places, drawing.y.place_logs(each.density), drawing.floor
    if each.stems:
        x = x + nudge * min(0.012 * drawing.x.span, 0.16 * spacing(each.d)) * (not drawing.x.log)
        drawing.segments(x, floor, x, y, Pen(pen.token, stem_width(each, pen), alpha=pen.alpha))
        if x.size <= MOST_DOTS:
            drawing.marks(x, y, pen.token, dot_size(each) - 2 * bool(nudge))
        return
    _line_with_jumps(drawing, each, y, pen)
    if each.d.discrete:
        return
    # Outside its support the density is zero, and no line joins that to a jump or a pole.
    for end, edge in zip(each.d.support, (drawing.x.start, drawing.x.end), strict=True):
        for at in (each.values == end).nonzero()[0] if math.isfinite(end) else ():
            drawing.line([edge, x[at]], [floor, floor], pen)
            if each.density[at] > -np.inf:
                drawing.line([x[at], x[at]], [floor, y[at]], Pen(pen.token, 1.2, DOTTED, pen.alpha))
                drawing.marks(x[at], y[at], pen.token, 8 if pen is THEORY else 5)


def _line_with_jumps(drawing: Drawing, each: Trace, y: Array, pen: Pen) -> None:
    """A jump of a density is dotted. The trace has a point a hair to either side of it."""
    x, values = each.places, each.values
    if not each.d.discrete and is_composed(each.d) and (points := breaks(each.d)).size:
        is_close = np.diff(values) <= 2 * hair(values[1:], 0 if drawing.x.log else drawing.x.span)
        is_at_break = np.isin(values[:-1], points) | np.isin(values[1:], points)
        rows = np.flatnonzero(is_close & is_at_break & (np.abs(np.diff(y)) > LEAST_JUMP * drawing.y.span))
        if rows.size:
            drawing.segments(x[rows], y[rows], x[rows], y[rows + 1], Pen(pen.token, 1.2, DOTTED, pen.alpha))
            x, y = np.insert(x, rows + 1, np.nan), np.insert(y, rows + 1, np.nan)
    drawing.line(x, y, pen)


def shade(drawing: Drawing, curve: Trace, low: float, high: float, token: str = "region", alpha: float = 0.35) -> None:
    """Under a density, between two values that were traced or that are out of view."""
    inside = (low <= curve.values) & (curve.values <= high)
    drawing.area(curve.places[inside], drawing.y.place_logs(curve.density[inside]), token, alpha)


def stem_width(each: Trace, pen: Pen) -> float:
    return min(pen.width, max(1, 220 / max(each.values.size, 1)))


def dot_size(each: Trace) -> float:
    return 9 if each.values.size <= 35 else 6


def draw_cumulative(drawing: Drawing, each: Trace, curve: str, pen: Pen, role: str = "") -> Array:
    """Gives back the logarithms that it drew, since the hazard takes an engine call."""
    logs, at_edges = each.cumulative(curve), each.edges.lower if curve == "cdf" else each.edges.upper
    _record(drawing, each, logs, np.nan if curve == "hazard" else at_edges, pen, role)
    x, drawn = each.places, logs
    if curve != "hazard":
        # From one edge of the view to the other, whatever the support.
        x = np.concatenate([[drawing.x.start], x, [drawing.x.end]])
        drawn = np.concatenate([at_edges[:1], logs, at_edges[1:]])
    y = drawing.y.place_logs(drawn)
    if not each.stems:
        if curve == "hazard":
            _line_with_jumps(drawing, each, y, pen)
        else:
            drawing.line(x, y, pen)
        return logs
    if curve != "hazard":
        drawing.segments(x[:-1], y[:-1], x[1:], y[:-1], Pen(pen.token, pen.width, alpha=pen.alpha))
        x, y, previous = x[1:-1], y[1:-1], y[:-2]
        drawing.segments(x, previous, x, y, Pen(pen.token, 1, alpha=0.45))
    if x.size <= MOST_DOTS or curve == "hazard":
        drawing.marks(x, y, pen.token, dot_size(each) - 1)
    return logs


def cells(law: Law, axis: Axis, count: int) -> Array:
    """The edges of about this many cells across a linear axis. On a lattice, each holds equally many of its points."""
    if law.lattice is None or axis.span / law.lattice[1] > 1e12:
        return np.linspace(axis.start, axis.end, count + 1)
    origin, step = law.lattice
    width = step * max(1, round(axis.span / step / count))
    first, last = (math.floor((end - origin) / width) for end in (axis.start, axis.end))
    return np.asarray(origin - step / 2 + width * np.arange(float(first), last + 3))


def cell_heights(law: Law, edges: Array) -> Array:
    """The law's mean density in each cell."""
    return np.asarray(np.diff(law.cdf(edges)) / np.diff(edges))


def record_sample(drawing: Drawing, name: str, edges: Array, heights: Array, size: int, main: bool = False) -> None:
    """From the cell heights of the empirical law of this many values."""
    widths = np.diff(edges)
    counts = np.rint(heights * widths * size)
    drawing.record_bins(name, edges, counts / size / widths, {"Count": counts}, main=main)


def draw_law(drawing: Drawing, law: Law, pen: Pen, count: int = 240, name: str = "Law") -> None:
    """Its density: steps where the points of a lattice can be told apart, and otherwise a curve."""
    edges = cells(law, drawing.x, count)
    cdf = law.cdf(edges)
    steps = np.diff(cdf)
    means = steps / np.diff(edges)
    drawing.record_bins(f"{name}, averaged over each bin", edges, np.where(steps < LEAST_STEP * cdf[1:], np.nan, means))
    heights = drawing.y.place(means)
    if law.lattice and edges.size < 120:
        drawing.line(edges.repeat(2)[1:-1], heights.repeat(2), pen)
    else:
        drawing.line((edges[:-1] + edges[1:]) / 2, heights, pen)

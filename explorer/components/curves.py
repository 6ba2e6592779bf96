"""How distributions, laws and histograms are drawn, on every page."""

import math

import numpy as np

from engine.inference.laws import Law
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.binning import Binned
from explorer.components.drawing import DOTTED, Drawing, Pen
from explorer.components.tracing import Trace

THEORY = Pen("theory", 3.2)
SAMPLE = Pen("sample", 1.4)
MOST_DOTS = 70


def draw_histogram(drawing: Drawing, binned: Binned, errors: bool = True) -> None:
    edges, counts = drawing.x.place(binned.histogram.edges), binned.counts
    drawing.bars(edges, drawing.y.place(binned.heights(counts)), SAMPLE, alpha=0.2)
    if not errors:
        return
    low, high = (drawing.y.place(binned.heights(counts + sign * np.sqrt(counts))) for sign in (-1, 1))
    # A discrete family's error bars stand aside from its stems.
    aside = (binned.sample.source.discrete & (binned.widths == 1)) * np.minimum(np.diff(edges) / 4, drawing.x.span / 70)
    centres = edges[:-1] + np.diff(edges) / 2 - aside
    drawing.segments(centres, low, centres, high, Pen("sample-dark", 1.4))


def draw_density(drawing: Drawing, each: Trace, pen: Pen, nudge: int = 0) -> None:
    x, y, floor = each.places, drawing.y.place_logs(each.density), drawing.floor
    if each.stems:
        x = x + nudge * min(0.012 * drawing.x.span, 0.16) * (not drawing.x.log)
        drawing.segments(x, floor, x, y, Pen(pen.token, stem_width(each, pen), alpha=pen.alpha))
        if x.size <= MOST_DOTS:
            drawing.marks(x, y, pen.token, dot_size(each) - 2 * bool(nudge))
        return
    drawing.line(x, y, pen)
    if each.d.discrete:
        return
    # Outside its support the density is zero, and no line joins that to a jump or a pole.
    for end, edge in zip(each.d.support, (drawing.x.start, drawing.x.end), strict=True):
        for at in (each.values == end).nonzero()[0]:
            drawing.line([edge, x[at]], [floor, floor], pen)
            if each.density[at] > -np.inf:
                drawing.line([x[at], x[at]], [floor, y[at]], Pen(pen.token, 1.2, DOTTED, pen.alpha))
                drawing.marks(x[at], y[at], pen.token, 8 if pen is THEORY else 5)


def stem_width(each: Trace, pen: Pen) -> float:
    return min(pen.width, max(1, 220 / max(each.values.size, 1)))


def dot_size(each: Trace) -> float:
    return 9 if each.values.size <= 35 else 6


def draw_cumulative(drawing: Drawing, each: Trace, curve: str, pen: Pen) -> None:
    x, y = each.places, drawing.y.place_logs(each.cumulative(curve))
    if curve != "hazard":
        # From one edge of the view to the other, whatever the support.
        before, after = drawing.y.place_logs(each.edges.lower if curve == "cdf" else each.edges.upper)
        x, y = np.array([drawing.x.start, *x, drawing.x.end]), np.array([before, *y, after])
    if not each.stems:
        drawing.line(x, y, pen)
        return
    if curve != "hazard":
        drawing.segments(x[:-1], y[:-1], x[1:], y[:-1], Pen(pen.token, pen.width, alpha=pen.alpha))
        x, y, previous = x[1:-1], y[1:-1], y[:-2]
        drawing.segments(x, previous, x, y, Pen(pen.token, 1, alpha=0.45))
    if x.size <= MOST_DOTS or curve == "hazard":
        drawing.marks(x, y, pen.token, dot_size(each) - 1)


def cells(law: Law, axis: Axis, count: int) -> Array:
    """The edges of about this many cells across a linear axis. On a lattice, each holds equally many of its points."""
    if law.lattice is None or axis.span / law.lattice[1] > 1e12:
        return np.linspace(axis.start, axis.end, count + 1)
    origin, spacing = law.lattice
    width = spacing * max(1, round(axis.span / spacing / count))
    first, last = (math.floor((end - origin) / width) for end in (axis.start, axis.end))
    return np.asarray(origin - spacing / 2 + width * np.arange(float(first), last + 3))


def cell_heights(law: Law, edges: Array) -> Array:
    """The law's mean density in each cell."""
    return np.asarray(np.diff(law.cdf(edges)) / np.diff(edges))


def draw_law(drawing: Drawing, law: Law, pen: Pen, count: int = 240) -> None:
    """Its density: steps where the points of a lattice can be told apart, and otherwise a curve."""
    edges = cells(law, drawing.x, count)
    heights = drawing.y.place(cell_heights(law, edges))
    if law.lattice and edges.size < 120:
        drawing.line(edges.repeat(2)[1:-1], heights.repeat(2), pen)
    else:
        drawing.line((edges[:-1] + edges[1:]) / 2, heights, pen)

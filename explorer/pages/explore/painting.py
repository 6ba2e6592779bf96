"""Turns a Scene into the three drawings: density, cumulative curve and pulls."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine import Distribution
from engine.numerics.arrays import Array, clipped, distinct, filled
from engine.queries.regions import median
from engine.queries.values import at_or_below, is_uneven
from explorer.pages.explore.scene import Scene
from explorer.plotting.axes import Axis, evenly
from explorer.plotting.binning import Binned
from explorer.plotting.curves import (
    MOST_DOTS,
    THEORY,
    dot_size,
    draw_cumulative,
    draw_density,
    draw_histogram,
    stem_width,
)
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.tracing import Trace
from explorer.text import formatting

CENTRAL = Pen("reference", 2, alpha=0.6)
PART = Pen("reference", 1.6, alpha=0.55)
MEDIAN = Pen("mark", 1.6, DASHED)
STEPS, PULLS = Pen("sample", 2.2), Pen("sample", 1)
PINS = [Pen(f"pin{i}", 2.6, dash) for i, dash in enumerate([(12, 5), (12, 4, 3, 4), (3, 4), (6, 4)], 1)]

NOTABLE_SHARE = 0.005
"""More than this of the probability beyond an edge of the view is written at that edge."""

PULL_AXIS = Axis(-4, 4, marks=((-2, "−2"), (2, "2")))
LEAST_EXPECTED_FOR_PULL = 0.5
"""Where less is expected, a single draw would pass for a deviation of many standard deviations."""

ECDF_STEPS = 500


def density_drawing(scene: Scene, y: Axis) -> Drawing:
    main, d = scene.main, scene.main.d
    drawing = Drawing(scene.axis, y, "x", "Probability P(X = x)" if d.discrete else "Density f(x)")
    if scene.binned and scene.binned.counts.size:
        draw_histogram(drawing, scene.binned)
    if scene.theory and scene.central:
        draw_density(drawing, scene.central, CENTRAL, role="Central")
    for part, share in scene.parts if scene.theory else ():
        draw_density(drawing, replace(part, density=part.density + math.log(share)), PART, nudge=-1, role="Part")
    for index, (pin, pen) in enumerate(zip(scene.pins, PINS, strict=False), 1):
        draw_density(drawing, pin, pen, nudge=index, role="Pinned")
    if scene.theory:
        draw_density(drawing, main, THEORY)
        _shade(drawing, scene)
        _centres(drawing, main)
        _margins(drawing, main)
        _readout(drawing, main, main.density)
    return drawing


def _shade(drawing: Drawing, scene: Scene) -> None:
    main, region = scene.main, scene.region
    x, y, inside = main.places, drawing.y.place_logs(main.density), region.contains(main.d, main.values)
    if main.stems:
        drawing.segments(x[inside], drawing.floor, x[inside], y[inside], Pen("region", stem_width(main, THEORY) + 0.6))
        if x.size <= MOST_DOTS:
            drawing.marks(x[inside], y[inside], "region", dot_size(main) + 1)
    else:
        left = main.values <= region.x
        for part in (inside & left, inside & ~left) if region.kind == "outside" else (inside,):
            drawing.area(x[part], y[part], "region", 0.5)
    for bound in region.bounds:
        drawing.handle(drawing.x.place_one(bound))


def _centres(drawing: Drawing, main: Trace) -> None:
    """The mean is a triangle, as under a balance. The median is a dashed line that halves the area."""
    d = main.d
    middle, mean = median(d), formatting.offered(d.mean)
    place, height = drawing.x.place_one(middle), drawing.y.place_logs(main.look_up(main.density, middle, d.logpdf))
    top = height + 0.07 * drawing.y.span * main.stems
    drawing.line([place, place, math.nan], [drawing.floor, float(top), math.nan], MEDIAN)
    if math.isfinite(mean):
        drawing.marks(drawing.x.place_one(mean), drawing.y.start + 0.02 * drawing.y.span, "mark", 13, "triangle")


def _margins(drawing: Drawing, main: Trace) -> None:
    """Say what the frame cuts off: poles, and tails that hold a notable share."""
    x, top = drawing.x, drawing.y.end
    for place in main.places[main.density == np.inf]:
        drawing.text(place, top, "↑ ∞", "theory", "left" if place < x.start + x.span / 2 else "right", down=1)
    below, above = math.exp(main.edges.lower[0]), math.exp(main.edges.upper[1])
    if main.d.discrete:
        below -= main.d.pdf(x.limits[0])
    if below > NOTABLE_SHARE:
        drawing.text(x.start, top, f"← {formatting.percent(below)}", "mark")
    if above > NOTABLE_SHARE:
        advice = "try Log x: " if above > 0.2 and main.d.support[0] >= 0 and not (x.log or main.d.has_moment(2)) else ""
        drawing.text(x.end, top, f"{advice}{formatting.percent(above)} →", "mark", "right")


def _readout(drawing: Drawing, main: Trace, logs: Array, *extra: tuple[str, str]) -> None:
    heights = clipped(filled(drawing.y.place_logs(logs), 0), drawing.y.start, drawing.y.end)
    drawing.readout = {"x": main.places, "y": heights, "at": main.values, "f": main.density}
    drawing.readout |= {"lower": main.lower, "upper": main.upper} | ({"own": logs} if extra else {})
    if main.digits is not None:
        drawing.readout["digits"] = main.digits.astype(float)
    drawing.tooltip = [
        ("x", "@at{number}"),
        ("P(X = x)" if main.d.discrete else "f(x)", "@f{log}"),
        ("P(X ≤ x)", "@lower{probability}"),
        ("P(X > x)", "@upper{probability}"),
        *extra,
    ]


def cumulative_drawing(scene: Scene, y: Axis) -> Drawing:
    labels = {"cdf": "Cumulative P(X ≤ x)", "survival": "Survival P(X > x)", "hazard": "Hazard h(x)"}
    drawing, main = Drawing(scene.axis, y, "x", labels[scene.curve]), scene.main
    if scene.binned:
        _empirical(drawing, scene.binned, scene.curve)
    if scene.theory and scene.central:
        draw_cumulative(drawing, scene.central, scene.curve, CENTRAL, role="Central")
    for part, _ in scene.parts if scene.theory else ():
        draw_cumulative(drawing, part, scene.curve, PART, role="Part")
    for pin, pen in zip(scene.pins, PINS, strict=False):
        draw_cumulative(drawing, pin, scene.curve, pen, role="Pinned")
    if scene.theory:
        logs = draw_cumulative(drawing, main, scene.curve, THEORY)
        d, region = main.d, scene.region
        tail = d.logcdf if scene.curve == "cdf" else d.logsf
        for bound, cut in zip(region.bounds, region.cuts(d), strict=True):
            # On the side of a step that the calculator means: X ≥ 6 is X > 5.
            height = (
                y.place(d.hazard(bound)) if scene.curve == "hazard" else y.place_logs(main.look_up(logs, cut, tail))
            )
            drawing.crosshair(drawing.x.place_one(bound), float(height))
        extra = [("h(x)", "@own{log}")] if scene.curve == "hazard" else []
        _readout(drawing, main, logs, *extra)
    return drawing


@lru_cache(maxsize=16)
def _steps(axis: Axis, discrete: bool) -> tuple[Array, Array]:
    """The values at which an empirical cdf is read, and the places of its steps' edges."""
    values = evenly(axis, axis.start, axis.end, ECDF_STEPS)
    values = distinct(np.floor(values)) if discrete else values
    return values, np.append(axis.place(values), axis.end)


def _uneven_steps(axis: Axis, d: Distribution) -> tuple[Array, Array]:
    points = evenly(axis, axis.start, axis.end, ECDF_STEPS)
    values = distinct(np.maximum(at_or_below(d, points), points[0]))
    return values, np.append(axis.place(values), axis.end)


def _empirical(drawing: Drawing, binned: Binned, curve: str) -> None:
    if curve == "hazard":
        edges, heights = drawing.x.place(binned.histogram.edges), binned.hazard
        drawing.record_bins(binned.name, binned.histogram.edges, heights, {"Count": binned.counts})
    else:
        d = binned.sample.source
        values, edges = _uneven_steps(drawing.x, d) if is_uneven(d) else _steps(drawing.x, d.discrete)
        share = binned.sample.share_up_to(values)
        # From the counts, since 1 − share would end in rounding errors.
        size = binned.sample.size
        heights = share if curve == "cdf" else (size - np.rint(share * size)) / size
        drawing.record(f"Share of {binned.name}", values, heights)
    x, y = edges.repeat(2)[1:-1], drawing.y.place(heights).repeat(2)
    # Most of the corners of a long flat step are none.
    corners, is_step = np.ones(y.size, bool), y[:-1] != y[1:]
    corners[1:-1] = is_step[:-1] | is_step[1:]
    x, y = x[corners], y[corners]
    drawing.area(x, y, "sample", 0.1)
    drawing.line(x, y, STEPS)


def pull_drawing(scene: Scene) -> Drawing:
    drawing = Drawing(scene.axis, PULL_AXIS, "", "Pull")
    if scene.binned and scene.theory:
        histogram = scene.binned.histogram
        shown = histogram.expected[1:-1] >= LEAST_EXPECTED_FOR_PULL
        start, end = scene.axis.start, scene.axis.end
        for band in (-2, 2):
            drawing.polygon([start, start, end, end], [0, band, band, 0], "theory", 0.1)
        if shown.size:
            pulls = np.where(shown, histogram.pulls, np.nan)
            drawing.record_bins(f"Pulls of {scene.binned.name}", histogram.edges, pulls, scene.binned.tallies)
            heights = clipped(filled(pulls, 0), PULL_AXIS.start, PULL_AXIS.end)
            drawing.bars(scene.axis.place(histogram.edges), heights, PULLS, alpha=0.6)
    return drawing

"""Errors carried through a function, to first and second order and by simulation (PDG 2.5)."""

import numpy as np

from engine import Binormal, Normal
from engine.experiments.samples import Estimate
from engine.inference.propagation import (
    FUNCTIONS,
    LARGEST,
    WITHOUT_MOMENTS,
    Expansion,
    Function,
    Simulation,
    evaluate,
    expand,
    simulate,
)
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import MAIN, RIVAL, Chart, Report, across, blank, located
from explorer.pages.limits.state import LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.curves import SAMPLE
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around
from explorer.text.formatting import estimate, number, percent

DRAWS = 100_000
DOTS = 500
BINS = 70
FIRST, SECOND = RIVAL, Pen("pin1", 2.6, (2, 3))
ORDERS = ((FIRST, "first order"), (SECOND, "second order"))


def _with_error(each: Estimate) -> str:
    return f"{located(*each) if each.error > 1e-300 else number(each.value)} ± {number(each.error)}"


def _view(draws: Simulation) -> Axis:
    low, left, right, high = draws.quantiles([0.001, 0.16, 0.84, 0.999])
    return around(max(low, left - 2 * (right - left)), min(high, right + 2 * (right - left)))


def _curve(frame: Frame, state: LimitsState, series: Expansion | None, draws: Simulation) -> Chart:
    function = FUNCTIONS[state.function]
    axis, view = frame.x(around(state.y - 3.5 * state.sy, state.y + 3.5 * state.sy, room=0)), frame.y(_view(draws))
    drawing, y = Drawing(axis, view, "y", function.title), across(axis, 400)
    band = axis.place(state.y + state.sy * np.array([-1, 1, 1, -1]))
    drawing.polygon(band, [view.start, view.start, view.end, view.end], "reference", 0.15)
    if "x" in function.inputs:
        drawing.cloud(axis.place(draws.y[:DOTS]), view.place(draws.results[:DOTS]), "sample", 4, 0.5)
    values = evaluate(function, state.x, y)
    heights = view.place(values)
    if state.function in WITHOUT_MOMENTS:
        # No line joins the two sides of the pole.
        heights[1:][(y[:-1] < 0) & (y[1:] >= 0)] = np.nan
    drawing.line(y, heights, MAIN)
    drawing.record(function.title, y, values)
    if series:
        for (pen, name), values in zip(ORDERS, series.along_y(y - state.y), strict=True):
            drawing.line(y, view.place(values), pen)
            drawing.record(name, y, values)
    legend = [(MAIN, function.title), *(ORDERS if series else ())]
    if "x" not in function.inputs:
        return Chart("The function, its tangent and its parabola", drawing, [*legend, (Pen("reference", 6), "y ± σ")])
    drawing.record(f"{DOTS} draws", draws.y[:DOTS].copy(), draws.results[:DOTS].copy(), form="cloud")
    return Chart("Along y, with x at its mean", drawing, [*legend, (Pen("sample", 6), f"{DOTS} draws")])


def _histogram(frame: Frame, function: Function, series: Expansion | None, draws: Simulation) -> Chart:
    view, drawn = frame.x(_view(draws)), f"{DRAWS:,} draws"
    edges, x = across(view, BINS + 1), across(view)
    heights = draws.density(edges)
    drawing = Drawing(view, frame.y(Axis(0, 1.3 * max(heights.max(), 0.1 / view.span))), function.title, "Density")
    drawing.bars(edges, drawing.y.place(heights), SAMPLE, alpha=0.25)
    drawing.record_bins(drawn, edges, heights)
    for each, (pen, name) in zip((series.first_order, series.second_order), ORDERS, strict=True) if series else ():
        if each.error > 1e-300:
            heights = Normal(*each).pdf(x)
            drawing.line(x, drawing.y.place(heights), pen)
            drawing.record(name, x, heights)
    legend = [(Pen("sample", 6), drawn), *(ORDERS if series else ())]
    return Chart("The result, and the normal of each order", drawing, legend)


def _warning(state: LimitsState, series: Expansion | None, draws: Simulation) -> str:
    title = FUNCTIONS[state.function].title
    if draws.lost:
        return f"{title} is undefined or beyond 1e100 in {percent(draws.lost_share)} of the draws, which are left out."
    if series is None:
        return f"{title} cannot be expanded about these means."
    if state.function in WITHOUT_MOMENTS and abs(state.y) < 5 * state.sy:
        return f"y comes near 0, where {title} has a pole. The simulated mean and error never settle: redraw and see."
    if draws.departs_from(series.first_order, 0.1):
        return "First order is off by more than a tenth of its error: the function bends within the inputs’ range."
    return ""


def report(state: LimitsState, frames: Frames) -> Report:
    function = FUNCTIONS[state.function]
    inputs = Binormal(state.x, state.y, state.sx, state.sy, state.rho)
    series = expand(function, inputs)
    if series and not all(abs(each) < LARGEST for each in series.second_order):
        series = None
    draws = simulate(function, inputs, DRAWS, state.seed)
    lead, answer = f"To first order, {function.title} =", _with_error(series.first_order) if series else "undefined"
    if draws.kept.size < DOTS:
        warning = f"{function.title} is undefined or beyond 1e100 for nearly all of these inputs."
        return Report(lead, answer, (blank(), blank()), [], warning)
    below, above = draws.reaches
    unsettled = ", though the true ones do not exist" if state.function in WITHOUT_MOMENTS else ""
    # Both are rounded to about what the simulation knows of them.
    mean, centre = estimate(draws.mean)[0], estimate(draws.median)[0]
    rows = [
        ("First order", answer, "from the slopes"),
        ("Second order", _with_error(series.second_order) if series else "undefined", "with the curvature"),
        ("Simulated", f"{mean} ± {number(draws.spread.error, 3)}", f"mean and sd{unsettled}"),
        ("Simulated median", f"{centre} +{number(above, 3)} −{number(below, 3)}", "the middle 68%"),
    ]
    charts = _curve(frames[0], state, series, draws), _histogram(frames[1], function, series, draws)
    return Report(lead, answer, charts, rows, _warning(state, series, draws))

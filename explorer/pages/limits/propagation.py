"""Errors carried through a function, to first and second order and by simulation (PDG 2.5)."""

import numpy as np

from engine import Binormal, Normal
from engine.inference.propagation import FUNCTIONS, WITHOUT_MOMENTS, Expansion, Function, evaluate, expand
from engine.inference.samples import Estimate
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.curves import SAMPLE
from explorer.components.drawing import Drawing, Pen
from explorer.components.formatting import estimate, number, percent
from explorer.pages.limits.report import MAIN, RIVAL, Chart, Report, across, around, blank, located
from explorer.pages.limits.state import LimitsState

DRAWS = 100_000
DOTS = 500
BINS = 70
LARGEST = 1e100
FIRST, SECOND = RIVAL, Pen("pin1", 2.6, (2, 3))
ORDERS = ((FIRST, "first order"), (SECOND, "second order"))


def _with_error(each: Estimate) -> str:
    return f"{located(*each) if each.error > 1e-300 else number(each.value)} ± {number(each.error)}"


def _view(values: Array) -> Axis:
    low, left, right, high = np.quantile(values, [0.001, 0.16, 0.84, 0.999])
    return around(max(low, left - 2 * (right - left)), min(high, right + 2 * (right - left)))


def _curve(state: LimitsState, function: Function, series: Expansion | None, dots: Array, view: Axis) -> Chart:
    axis = around(state.y - 3.5 * state.sy, state.y + 3.5 * state.sy, 0)
    drawing, y = Drawing(axis, view, "y", function.title), across(axis, 400)
    band = state.y + state.sy * np.array([-1, 1, 1, -1])
    drawing.polygon(band, [view.start, view.start, view.end, view.end], "reference", 0.15)
    if "x" in function.inputs:
        drawing.cloud(dots[0], view.place(dots[1]), "sample", 4, 0.5)
    heights = view.place(evaluate(function, state.x, y))
    if state.function in WITHOUT_MOMENTS:
        # No line joins the two sides of the pole.
        heights[1:][(y[:-1] < 0) & (y[1:] >= 0)] = np.nan
    drawing.line(y, heights, MAIN)
    if series:
        step = y - state.y
        tangent = series.value + series.gradient[1] * step
        drawing.line(y, view.place(tangent), FIRST)
        drawing.line(y, view.place(tangent + series.hessian[1, 1] * step**2 / 2), SECOND)
    title = "Along y, with x at its mean" if "x" in function.inputs else "The function, its tangent and its parabola"
    return Chart(title, drawing, [(MAIN, function.title), *(ORDERS if series else ())])


def _histogram(function: Function, series: Expansion | None, values: Array, view: Axis) -> Chart:
    edges, x = across(view, BINS + 1), across(view)
    heights = np.histogram(values, edges)[0] / DRAWS / np.diff(edges)
    drawing = Drawing(view, Axis(0, 1.3 * max(heights.max(), 0.1 / view.span)), function.title, "Density")
    drawing.bars(edges, heights, SAMPLE, alpha=0.25)
    for each, pen in ((series.first_order, FIRST), (series.second_order, SECOND)) if series else ():
        if each.error > 1e-300:
            drawing.line(x, drawing.y.place(Normal(*each).pdf(x)), pen)
    legend = [(Pen("sample", 6), f"{DRAWS:,} draws"), *(ORDERS if series else ())]
    return Chart("The result, and the normal of each order", drawing, legend)


def _warning(state: LimitsState, series: Expansion | None, simulated: Estimate, lost: int) -> str:
    title = FUNCTIONS[state.function].title
    if lost:
        return f"{title} is undefined or beyond 1e100 in {percent(lost / DRAWS)} of the draws, which are left out."
    if series is None:
        return f"{title} cannot be expanded about these means."
    if state.function in WITHOUT_MOMENTS and abs(state.y) < 5 * state.sy:
        return f"y comes near 0, where {title} has a pole. The simulated mean and error never settle: redraw and see."
    value, error = series.first_order
    if max(abs(simulated.error - error), abs(simulated.value - value)) > 0.1 * error + 1e-12 * abs(value):
        return "First order is off by more than a tenth of its error: the function bends within the inputs’ range."
    return ""


def report(state: LimitsState) -> Report:
    function = FUNCTIONS[state.function]
    inputs = Binormal(state.x, state.y, state.sx, state.sy, state.rho)
    series = expand(function, inputs)
    if series and not all(abs(each) < LARGEST for each in series.second_order):
        series = None
    x, y = inputs.sample(DRAWS, state.seed).T
    results = evaluate(function, x, y)
    values = results[np.abs(results) < LARGEST]
    lead, answer = f"To first order, {function.title} =", _with_error(series.first_order) if series else "undefined"
    if values.size < DOTS:
        warning = f"{function.title} is undefined or beyond 1e100 for nearly all of these inputs."
        return Report(lead, answer, (blank(), blank()), [], warning)
    simulated, view = Estimate(float(values.mean()), float(values.std(ddof=1))), _view(values)
    low, middle, high = np.quantile(values, Normal().cdf(np.array([-1.0, 0, 1])))
    unsettled = ", though the true ones do not exist" if state.function in WITHOUT_MOMENTS else ""
    # Both are rounded to about what the simulation knows of them.
    mean = estimate(Estimate(simulated.value, simulated.error / values.size**0.5))[0]
    centre = estimate(Estimate(middle, (high - low) / 2 / values.size**0.5))[0]
    rows = [
        ("First order", answer, "from the slopes"),
        ("Second order", _with_error(series.second_order) if series else "undefined", "with the curvature"),
        ("Simulated", f"{mean} ± {number(simulated.error, 3)}", f"mean and sd{unsettled}"),
        ("Simulated median", f"{centre} +{number(high - middle, 3)} −{number(middle - low, 3)}", "the middle 68%"),
    ]
    charts = (
        _curve(state, function, series, np.array([y[:DOTS], results[:DOTS]]), view),
        _histogram(function, series, values, view),
    )
    return Report(lead, answer, charts, rows, _warning(state, series, simulated, DRAWS - values.size))

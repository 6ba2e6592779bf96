"""The pictures of errors that are carried through a function."""

import math
from typing import NamedTuple

import numpy as np

from engine import Normal
from engine.expressions.inputs import Expression, divisors, values_at
from engine.inference.measured import Measured
from engine.inference.propagation import Expansion
from engine.inference.propagation_draws import Simulation
from explorer.pages.limits.frame import Frame
from explorer.pages.limits.report import MAIN, RIVAL, Chart, across
from explorer.plotting.axes import Axis
from explorer.plotting.curves import SAMPLE
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around
from explorer.text import formatting

DOTS = 500
BINS = 70
FIRST, SECOND = RIVAL, Pen("pin1", 2.6, (2, 3))
ORDERS = ((FIRST, "first order"), (SECOND, "second order"))


class Study(NamedTuple):
    title: str
    formula: Expression
    measured: Measured
    series: Expansion | None
    draws: Simulation


def _view(draws: Simulation) -> Axis:
    low, left, right, high = draws.quantiles([0.001, 0.16, 0.84, 0.999])
    return around(max(low, left - 2 * (right - left)), min(high, right + 2 * (right - left)))


def curve(frame: Frame, study: Study, name: str) -> Chart:
    """Along this input, with the others at their values."""
    title, formula, measured, series, draws = study
    centre, error = measured.inputs[name]
    others = [each for each in formula.names if each != name and each in measured.uncertain]
    axis, view = frame.x(around(centre - 3.5 * error, centre + 3.5 * error, room=0)), frame.y(_view(draws))
    drawing, x = Drawing(axis, view, name, title), across(axis, 400)
    band = axis.place(centre + error * np.array([-1, 1, 1, -1]))
    drawing.polygon(band, [view.start, view.start, view.end, view.end], "reference", 0.15)
    dots = draws.inputs[name][:DOTS].copy(), draws.results[:DOTS].copy()
    if others:
        drawing.cloud(axis.place(dots[0]), view.place(dots[1]), "sample", 4, 0.5)
    line = {other: each.value for other, each in measured.inputs.items()} | {name: x}
    values = values_at(formula.tree, line)
    heights = view.place(values)
    for divisor in divisors(formula.tree):
        # No line joins the two sides of a pole.
        is_negative = np.broadcast_to(values_at(divisor, line) < 0, x.shape)
        heights[1:][is_negative[1:] != is_negative[:-1]] = np.nan
    drawing.line(x, heights, MAIN)
    drawing.record(title, x, values)
    if series:
        for (pen, order), values in zip(ORDERS, series.along(name, x - centre), strict=True):
            drawing.line(x, view.place(values), pen)
            drawing.record(order, x, values)
    legend = [(MAIN, title), *(ORDERS if series else ())]
    if not others:
        legend.append((Pen("reference", 6), f"{name} ± σ"))
        return Chart("The function, its tangent and its parabola", drawing, legend)
    drawing.record(f"{DOTS} draws", *dots, form="cloud")
    held = f"{others[0]} at its mean" if len(others) == 1 else "the others at their means"
    return Chart(f"Along {name}, with {held}", drawing, [*legend, (Pen("sample", 6), f"{DOTS} draws")])


def shares_of(series: Expansion) -> list[tuple[str, float]]:
    shares = [(name, part.share) for name, part in series.parts.items()]
    return [*shares, ("correlations", series.correlated_share)] if series.correlated_share else shares


def share_text(share: float) -> str:
    """Beside a correlation, a share can be negative or above 100%."""
    return ("−" if share < 0 else "") + formatting.percent(abs(share))


def shares(series: Expansion) -> Chart:
    names, sizes = zip(*shares_of(series), strict=True)
    percents, rows = 100 * np.array(sizes), -np.arange(1.0, len(names) + 1)
    low, high = min(percents.min(), 0), max(percents.max(), 100)
    if not math.isfinite(high - low):
        return Chart("", Drawing.blank())
    # A few bars do not swell to fill the plot.
    spare = max(4 - len(names), 0) / 2
    labels = [f"{name}: {share_text(size)}" for name, size in zip(names, sizes, strict=True)]
    y = Axis(rows[-1] - 0.6 - spare, -0.4 + spare, marks=tuple(sorted(zip(rows.tolist(), labels, strict=True))))
    drawing = Drawing(Axis(1.05 * low, 1.03 * high), y, "Share of the variance, in %", "Input")
    for index, (name, row, size) in enumerate(zip(names, rows, percents, strict=True)):
        token = MAIN.token if index < len(series.parts) else "reference"
        drawing.polygon([0, size, size, 0], row + 0.3 * np.array([-1, -1, 1, 1]), token, 0.8)
        drawing.record(name, size, -row, form="cloud")
    return Chart("Where the error comes from, to first order", drawing)


def histogram(frame: Frame, study: Study) -> Chart:
    title, _, _, series, draws = study
    view, drawn = frame.x(_view(draws)), f"{draws.results.size:,} draws"
    edges, x = across(view, BINS + 1), across(view)
    heights = draws.density(edges)
    drawing = Drawing(view, frame.y(Axis(0, 1.3 * max(heights.max(), 0.1 / view.span))), title, "Density")
    drawing.bars(edges, drawing.y.place(heights), SAMPLE, alpha=0.25)
    drawing.record_bins(drawn, edges, heights)
    legend = [(Pen("sample", 6), drawn)]
    for each, (pen, name) in zip((series.first_order, series.second_order), ORDERS, strict=True) if series else ():
        if each.error:
            heights = Normal(*each).pdf(x)
            drawing.line(x, drawing.y.place(heights), pen)
            drawing.record(name, x, heights)
            legend.append((pen, name))
    return Chart("The result, and each order’s normal curve" if series else "The result", drawing, legend)

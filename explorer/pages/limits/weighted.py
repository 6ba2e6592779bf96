"""The weighted mean of independent measurements, and whether they agree (PDG 2.2)."""

import math

import numpy as np

from engine import ChiSquare
from engine.experiments.samples import ChiSquareTest, Estimate
from engine.inference import limits
from engine.inference.measurements import normal_interval, scaled_error
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import MAIN, Chart, Report, density, located, percent
from explorer.pages.limits.state import LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.curves import shade
from explorer.plotting.drawing import GUIDE, Drawing, Pen
from explorer.plotting.framing import around
from explorer.text.formatting import estimate, number, probability

MEASURED = Pen("sample-dark", 2.4)
DISAGREEING = 0.05


def _measurements(state: LimitsState, mean: Estimate) -> Chart:
    x, sigma = np.array(state.values), np.array(state.errors)
    rows = -np.arange(1.0, x.size + 1)
    y = Axis(-x.size - 0.6, -0.4, marks=tuple((float(row), f"{-row:.0f}") for row in rows[::-1]))
    drawing = Drawing(around((x - sigma).min(), (x + sigma).max()), y, "Value", "Measurement")
    band = mean.value + mean.error * np.array([-1, 1, 1, -1])
    drawing.polygon(band, [y.start, y.start, y.end, y.end], MAIN.token, 0.18)
    drawing.upright(mean.value, MAIN)
    drawing.record("measurements", x, -rows, {"Error": sigma}, form="path")
    drawing.record("their mean", mean.value, [1, x.size], {"Error": mean.error}, form="path")
    drawing.segments(x - sigma, rows, x + sigma, rows, MEASURED)
    for value, row, error in zip(x, rows, sigma, strict=True):
        drawing.marks(value, row, MEASURED.token, 5 + 13 * mean.error / error, "square")
    return Chart("The smaller the error, the greater the weight", drawing, [(MEASURED, "± 1 σ"), (MAIN, "their mean")])


def _agreement(frame: Frame, fit: ChiSquareTest) -> Chart:
    d = ChiSquare(fit.df)
    usual = d.isf(1e-3)
    axis = Axis(0, min(max(usual, 1.1 * fit.chi_square), 3 * usual))
    drawing, curve = density(frame, d, axis, "χ²", f"χ² on {fit.df} df", fit.chi_square)
    shade(drawing, curve, fit.chi_square, math.inf)
    drawing.upright(fit.chi_square)
    if fit.chi_square > drawing.x.end:
        drawing.text(drawing.x.end, drawing.y.end / 2, f"{number(fit.chi_square, 4)} →", "region", "right")
    return Chart("Do they agree?", drawing, [(MAIN, f"χ² on {fit.df} df"), (GUIDE, "their scatter")])


def report(state: LimitsState, frames: Frames) -> Report:
    mean, fit = limits.weighted_mean(state.values, state.errors)
    scale, scaled = scaled_error(mean, fit)
    interval = " to ".join(located(end, mean.error) for end in normal_interval(mean, state.level))
    rows = [
        ("To quote", " ".join(estimate(mean)), "rounded to the error’s second digit"),
        (f"{percent(state.level)} interval", interval, "if the errors are right"),
        ("χ²", number(fit.chi_square), f"on {fit.df} df"),
        ("p", probability(fit.chance), "of at least this much scatter, if all measure one value"),
    ]
    if scale > 1:
        rows.append(("Scaled error", number(scaled), f"times √(χ²/df) = {number(scale, 3)}"))
    warning = "Errors like these seldom give so much scatter (p < 0.05). One may be too small, or a value biased."
    return Report(
        "The weighted mean is",
        f"{located(*mean)} ± {number(mean.error)}",
        (_measurements(state, mean), _agreement(frames[1], fit)),
        rows,
        warning if fit.p_value < DISAGREEING else "",
    )

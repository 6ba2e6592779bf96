"""A normal measurement of a quantity that cannot lie below a bound (PDG 2.4.2)."""

import math

from engine import Normal
from engine.inference import limits
from engine.inference.measurements import NearBound, classical_upper
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import (
    FAINT,
    MAIN,
    RIVAL,
    Chart,
    Report,
    across,
    blank,
    density,
    located,
    percent,
)
from explorer.pages.limits.state import LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.curves import shade
from explorer.plotting.drawing import Drawing, Pen
from explorer.text.formatting import number, probability

FARTHEST_BELOW = 30


def _likelihood(frame: Frame, state: LimitsState, distance: float, limit: float) -> Chart:
    axis, label = Axis(min(distance - 4, -1), max(distance + 4, limit + 1)), "True value, in σ above the bound"
    drawing, curve = density(frame, Normal(distance, 1), axis, label, "likelihood", 0, limit)
    shade(drawing, curve, -math.inf, 0, "reference")
    shade(drawing, curve, 0, limit)
    drawing.upright(0, Pen("mark", 2))
    drawing.upright(limit)
    legend = [(Pen("reference", 6), "impossible"), (Pen("region", 6), f"{percent(state.level)} of the rest")]
    return Chart("The likelihood, cut at the bound", drawing, legend)


def _against_measurement(frame: Frame, level: float, distance: float, limit: float) -> Chart:
    axis = frame.x(Axis(min(-4, distance - 1), max(4, distance + 1)))
    x = across(axis)
    y, classical = limits.bounded_upper(x, level), classical_upper(x, level)
    drawing = Drawing(axis, frame.y(Axis(-2, float(y[-1]))), "Measurement, in σ above the bound", "Upper limit, in σ")
    drawing.area(x, 0 * x - 2, "reference", 0.25)
    drawing.line(x, 0 * x, FAINT)
    drawing.line(x, classical, RIVAL)
    drawing.line(x, y, MAIN)
    drawing.record("with the bound", x, y)
    drawing.record("ignoring it", x, classical)
    drawing.crosshair(distance, limit)
    return Chart("The limit never crosses the bound", drawing, [(MAIN, "with the bound"), (RIVAL, "ignoring it")])


def _far_above(frame: Frame, level: float) -> Chart:
    label, limit = "True value, in σ above the measurement", float(classical_upper(0, level))
    drawing, curve = density(frame, Normal(), Axis(-5, 5), label, "likelihood", limit)
    shade(drawing, curve, -math.inf, limit)
    drawing.upright(limit)
    return Chart("The likelihood. The bound is too far off to matter", drawing)


def report(state: LimitsState, frames: Frames) -> Report:
    near = NearBound(state.measured, state.error, state.bound, state.level)
    if near.distance < -FARTHEST_BELOW:
        warning = f"The measurement is over {FARTHEST_BELOW} σ below the bound: it, its error or the bound is wrong."
        return Report("No limit is given.", "", (blank(), blank()), [], warning)
    if near.is_far_above:
        charts = _far_above(frames[0], state.level), blank()
    else:
        charts = (
            _likelihood(frames[0], state, near.distance, near.limit_in_sigmas),
            _against_measurement(frames[1], state.level, near.distance, near.limit_in_sigmas),
        )
    answer = located(near.limit, state.error)
    impossible = "here is" if near.classical_limit < state.bound else "can be"
    rows = [
        ("Upper limit", answer, f"Bayesian, with a flat prior: {number(near.limit_in_sigmas)} σ above the bound"),
        (
            "Ignoring the bound",
            located(near.classical_limit, state.error),
            f"classical, x + z σ, which {impossible} an impossible value",
        ),
        ("P(this low or lower)", probability(near.as_low), "if the true value is at the bound"),
    ]
    warning = "Even at the bound, under 1 measurement in 100 is this low or lower. Check it before quoting a limit."
    lead = f"At {percent(state.level)} confidence, the true value is at most"
    return Report(lead, answer, charts, rows, warning if near.is_doubtful else "")

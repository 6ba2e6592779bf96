"""A normal measurement of a quantity that cannot lie below a bound (PDG 2.4.2)."""

import math

from engine import Normal
from engine.inference import limits
from engine.inference.regions import at_most
from explorer.components.axes import Axis
from explorer.components.curves import shade
from explorer.components.drawing import Drawing, Pen
from explorer.components.formatting import number, probability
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

FARTHEST_BELOW = 30
FAR_ABOVE = 40
"""From this many σ on, the bound changes no digit."""


def _likelihood(frame: Frame, state: LimitsState, distance: float, limit: float) -> Chart:
    axis, label = Axis(min(distance - 4, -1), max(distance + 4, limit + 1)), "True value, in σ above the bound"
    drawing, curve = density(frame, Normal(distance, 1), axis, label, "likelihood", 0, limit)
    shade(drawing, curve, -math.inf, 0, "reference")
    shade(drawing, curve, 0, limit)
    drawing.upright(0, Pen("mark", 2))
    drawing.upright(limit)
    legend = [(Pen("reference", 6), "impossible"), (Pen("region", 6), f"{percent(state.level)} of the rest")]
    return Chart("The likelihood, cut at the bound", drawing, legend)


def _against_measurement(frame: Frame, level: float, distance: float, limit: float, plain: float) -> Chart:
    axis = frame.x(Axis(min(-4, distance - 1), max(4, distance + 1)))
    x = across(axis)
    y = limits.bounded_upper(x, level)
    drawing = Drawing(axis, frame.y(Axis(-2, float(y[-1]))), "Measurement, in σ above the bound", "Upper limit, in σ")
    drawing.area(x, 0 * x - 2, "reference", 0.25)
    drawing.line(x, 0 * x, FAINT)
    drawing.line(x, x + plain, RIVAL)
    drawing.line(x, y, MAIN)
    drawing.record("with the bound", x, y)
    drawing.record("ignoring it", x, x + plain)
    drawing.crosshair(distance, limit)
    return Chart("The limit never crosses the bound", drawing, [(MAIN, "with the bound"), (RIVAL, "ignoring it")])


def report(state: LimitsState, frames: Frames) -> Report:
    distance, plain = (state.measured - state.bound) / state.error, float(Normal().ppf(state.level))
    if distance < -FARTHEST_BELOW:
        warning = f"The measurement is over {FARTHEST_BELOW} σ below the bound: it, its error or the bound is wrong."
        return Report("No limit is given.", "", (blank(), blank()), [], warning)
    ignoring = state.measured + plain * state.error
    if distance > FAR_ABOVE:
        limit, value = distance + plain, ignoring
        label = "True value, in σ above the measurement"
        drawing, curve = density(frames[0], Normal(), Axis(-5, 5), label, "likelihood", plain)
        shade(drawing, curve, -math.inf, plain)
        drawing.upright(plain)
        charts = Chart("The likelihood. The bound is too far off to matter", drawing), blank()
    else:
        limit = float(limits.bounded_upper(distance, state.level))
        value = state.bound + limit * state.error
        charts = (
            _likelihood(frames[0], state, distance, limit),
            _against_measurement(frames[1], state.level, distance, limit, plain),
        )
    as_low = at_most(Normal(), distance)
    rows = [
        ("Upper limit", located(value, state.error), f"{number(limit)} σ above the bound"),
        ("Ignoring the bound", located(ignoring, state.error), "an impossible value" * (ignoring < state.bound)),
        ("P(so low a measurement)", probability(as_low), "if the true value is at the bound"),
    ]
    doubtful = Normal().cdf(distance) <= limits.DOUBTFUL
    warning = "Even at the bound, so low a measurement comes less than once in 100. Check it before quoting a limit."
    lead = f"At {percent(state.level)} confidence, the true value is at most"
    return Report(lead, located(value, state.error), charts, rows, warning if doubtful else "")

"""From a number of standard deviations to a tail probability, and back."""

import math

import numpy as np

from engine import Normal
from engine.inference.measurements import log_tails_beyond, tail_beyond
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import FAINT, MAIN, Chart, Report, across, density
from explorer.pages.limits.state import LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.curves import shade
from explorer.plotting.drawing import Drawing, Pen
from explorer.text.formatting import from_log, number, probability

SIDES = {1: "One tail", 2: "Both tails"}


def _tails(frame: Frame, z: float, sides: int) -> Chart:
    reach = max(4, abs(z) + 1)
    drawing, curve = density(frame, Normal(), Axis(-reach, reach), "Standard deviations", "standard normal", -z, z)
    for side in (1, -1)[:sides]:
        shade(drawing, curve, *((z, math.inf) if side > 0 else (-math.inf, -z)))
        drawing.upright(side * z)
    return Chart("The standard normal", drawing, [(Pen("region", 6), "p")])


def _curves(frame: Frame, z: float, sides: int) -> Chart:
    x = frame.x(Axis(min(0, 1.1 * z), max(6, 1.15 * z)))
    deepest = Normal().logsf(x.end) / math.log(10)
    drawing = Drawing(x, Axis(deepest, -0.03 * deepest, log=True), "Standard deviations", "p")
    pens = {each: MAIN if each == sides else FAINT for each in (sides, 3 - sides)}
    for each, pen in pens.items():
        points = across(x) if each == 1 else np.linspace(0, x.end, 241)
        logs = log_tails_beyond(points, each)
        drawing.line(points, drawing.y.place_logs(logs), pen)
        drawing.record(SIDES[each].lower(), points, logs, logs=True)
    drawing.crosshair(z, tail_beyond(z, sides).log / math.log(10))
    return Chart("Each further σ counts for more", drawing, [(pens[each], SIDES[each].lower()) for each in SIDES])


def report(state: LimitsState, frames: Frames) -> Report:
    z, sides = state.z, state.sides
    chance, size = tail_beyond(z, sides), number(abs(z))
    rows = [
        ("One tail", probability(tail_beyond(z, 1)), f"above {number(z)} σ"),
        ("Both tails", probability(tail_beyond(z, 2)), f"outside ± {size} σ"),
        ("Between them", probability(tail_beyond(z, 2).complement()), f"within ± {size} σ"),
        ("How rare", f"1 in {from_log(-chance.log)}", SIDES[sides].lower()),
    ]
    charts, where = (_tails(frames[0], z, sides), _curves(frames[1], z, sides)), f"In {SIDES[sides].lower()},"
    if state.p is not None:
        return Report(f"{where} p = {state.p.text} is", f"{number(z)} σ", charts, rows)
    return Report(f"{where} {number(z)} σ is p =", probability(chance), charts, rows)

"""Exact limits on a chance of success (Walck 5.6)."""

import numpy as np

from engine import Binomial
from engine.experiments.samples import Estimate
from engine.inference import limits
from engine.inference.intervals import binomial_interval
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import (
    MAIN,
    RIVAL,
    SECOND,
    Chart,
    Counts,
    Report,
    between,
    counts_drawing,
    percent,
)
from explorer.pages.limits.state import LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text.formatting import number

EVERY_COUNT = 100
"""With more trials than this, the belt is drawn through some of the counts."""


def _belt(frame: Frame, state: LimitsState, interval: limits.Interval) -> Chart:
    n, level = state.trials, state.level
    # The limits bend most near the ends.
    spread = n * np.sin(np.linspace(0, np.pi / 2, 41)) ** 2 if n > EVERY_COUNT else np.arange(n + 1.0)
    counts = np.unique([*spread.round(), state.successes])
    exact, wald = limits.binomial_intervals(counts, n, level).T, limits.wald_intervals(counts, n, level).T
    x = frame.x(Axis(-0.03 * n, 1.03 * n, whole=True))
    drawing, places = Drawing(x, Axis(-0.12, 1.12), "Successes", "Chance of success"), x.place(counts)
    drawing.polygon([*places, *places[::-1]], [*exact[0], *exact[1][::-1]], MAIN.token, 0.12)
    for ends, pen in ((wald, RIVAL), (exact, MAIN)):
        for each in ends:
            drawing.line(places, each, pen)
    for name, (low, high) in (("exact", exact), ("Wald", wald)):
        drawing.record(f"{name}, lower limit", counts, low)
        drawing.record(f"{name}, upper limit", counts, high)
    drawing.line([state.successes] * 2, interval, Pen("region", 5))
    drawing.marks(state.successes, state.successes / state.trials, "region", 11)
    return Chart("The interval for every count", drawing, [(MAIN, "exact"), (RIVAL, "Wald")])


def _tails(frame: Frame, state: LimitsState, interval: limits.Interval) -> Chart:
    k, n = state.successes, state.trials
    # With no success, or no failure, one limit is the end of the scale and has no tail.
    sides = [(interval.low, SECOND, (k, n))] * (k > 0) + [(interval.high, MAIN, (0, k))] * (k < n)
    models = [Counts.of(Binomial(n, p), f"p = {number(p)}") for p, _, _ in sides]
    drawing = counts_drawing(frame, models, k, "Successes")
    for model, (_, pen, tail) in zip(models, sides, strict=True):
        model.draw(drawing, pen, tail, pen.token)
    drawing.upright(k)
    title = f"At a limit, the tail from {k} outwards holds {percent(limits.equal_tail(state.level))}"
    return Chart(title, drawing, [(pen, f"p = {number(p)}") for p, pen, _ in sides])


def report(state: LimitsState, frames: Frames) -> Report:
    exact = binomial_interval(state.successes, state.trials, level=state.level)
    wald = binomial_interval(state.successes, state.trials, level=state.level, method="wald")
    fault = "has no width" if wald.low == wald.high else "runs outside 0 to 1" if wald.low < 0 or wald.high > 1 else ""
    coverage = f"covers {percent(state.level)} or more"
    wald_remark = f", which here {fault}" if fault else ", which often covers less"
    rows = [
        (
            "Estimate",
            number(Estimate.of_share(state.successes, state.trials).value),
            f"{state.successes} of {state.trials}",
        ),
        ("Exact interval", between(*exact), f"Clopper and Pearson’s: {coverage}"),
        ("Wald’s interval", between(*wald), f"the normal approximation{wald_remark}"),
    ]
    lead = f"At {percent(state.level)} confidence, the chance of success is"
    return Report(lead, between(*exact), (_tails(frames[0], state, exact), _belt(frames[1], state, exact)), rows)

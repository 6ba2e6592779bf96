"""Exact limits on a chance of success (Walck 5.6)."""

from functools import lru_cache

import numpy as np

from engine import Binomial
from engine.inference import limits
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.drawing import Drawing, Pen
from explorer.components.formatting import number
from explorer.pages.limits.report import (
    MAIN,
    RIVAL,
    SECOND,
    Chart,
    Report,
    between,
    counts_drawing,
    draw_counts,
    percent,
)
from explorer.pages.limits.state import LimitsState


@lru_cache(maxsize=32)
def _belts(trials: int, level: float) -> tuple[Array, Array, Array]:
    counts = np.unique((trials * np.sin(np.linspace(0, np.pi / 2, 41)) ** 2).round())
    exact, wald = (
        np.array([method(int(k), trials, level) for k in counts]).T
        for method in (limits.binomial_interval, limits.wald_interval)
    )
    return counts, exact, wald


def _belt(state: LimitsState, interval: limits.Interval) -> Chart:
    counts, exact, wald = _belts(state.trials, state.level)
    x = Axis(-0.03 * state.trials, 1.03 * state.trials, whole=True)
    drawing = Drawing(x, Axis(-0.12, 1.12), "Successes", "Chance of success")
    drawing.polygon([*counts, *counts[::-1]], [*exact[0], *exact[1][::-1]], MAIN.token, 0.12)
    for ends, pen in ((wald, RIVAL), (exact, MAIN)):
        for each in ends:
            drawing.line(counts, each, pen)
    drawing.line([state.successes] * 2, interval, Pen("region", 5))
    drawing.marks(state.successes, state.successes / state.trials, "region", 11)
    return Chart("The interval for every count", drawing, [(MAIN, "exact"), (RIVAL, "Wald")])


def _tails(state: LimitsState, interval: limits.Interval) -> Chart:
    k, n = state.successes, state.trials
    # With no success, or no failure, one limit is the end of the scale and has no tail.
    sides = [(interval.low, SECOND, (k, n))] * (k > 0) + [(interval.high, MAIN, (0, k))] * (k < n)
    drawing = counts_drawing([Binomial(n, p) for p, _, _ in sides], k, "Successes")
    for p, pen, tail in sides:
        draw_counts(drawing, Binomial(n, p), pen, tail, pen.token)
    drawing.upright(k)
    title = f"At a limit, the tail from {k} outwards holds {percent((1 - state.level) / 2)}"
    return Chart(title, drawing, [(pen, f"p = {number(p)}") for p, pen, _ in sides])


def report(state: LimitsState) -> Report:
    given = state.successes, state.trials, state.level
    exact, wald = limits.binomial_interval(*given), limits.wald_interval(*given)
    fault = "has no width" if wald.low == wald.high else "runs outside 0 to 1" if wald.low < 0 or wald.high > 1 else ""
    rows = [
        ("Estimate", number(state.successes / state.trials), f"{state.successes} of {state.trials}"),
        ("Exact interval", between(*exact), "Clopper and Pearson’s, with equal tails"),
        ("Wald’s interval", between(*wald), "the normal approximation" + (f", which here {fault}" if fault else "")),
    ]
    lead = f"At {percent(state.level)} confidence, the chance of success is"
    return Report(lead, between(*exact), (_tails(state, exact), _belt(state, exact)), rows)

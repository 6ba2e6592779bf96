"""Upper limits on a Poisson signal (PDG 2.4.3 and 2.4.4, figures 7 and 8)."""

from functools import lru_cache

import numpy as np

from engine import Gamma, Poisson
from engine.inference import feldman_cousins, limits
from engine.inference.regions import at_most
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.drawing import DASHED, Drawing, Pen
from explorer.components.formatting import number, probability
from explorer.components.sliders import round_step
from explorer.pages.limits.report import (
    FAINT,
    MAIN,
    SECOND,
    Chart,
    Report,
    between,
    counts_drawing,
    draw_counts,
    percent,
)
from explorer.pages.limits.state import LimitsState

NEIGHBOURS = (0, 2, 4, 6, 8, 10)


@lru_cache(maxsize=128)
def _curve(observed: int, end: float, level: float) -> tuple[Array, Array, float]:
    """Backgrounds, their limits, and the background from which it is in doubt."""
    doubt = float(Gamma(observed + 1).isf(limits.DOUBTFUL))
    backgrounds = np.unique([*np.linspace(0, end, 26), min(doubt, end)])
    return backgrounds, np.array([limits.poisson_upper(observed, each, level) for each in backgrounds]), doubt


def _against_background(state: LimitsState, limit: float, unified: limits.Interval | None) -> Chart:
    digit, power = round_step(max(20, state.background, state.observed))
    end = digit * 10.0**power
    counts = [*(each for each in NEIGHBOURS if each != state.observed and end == 20), state.observed]
    curves = [_curve(each, end, state.level) for each in counts]
    top = 1.08 * max(*(heights[0] for _, heights, _ in curves), unified.high if unified else 0)
    drawing = Drawing(Axis(-0.07 * end, 1.02 * end), Axis(0, top), "Expected background", "Limit on the signal")
    for count, (x, y, doubt) in zip(counts, curves, strict=True):
        pen = MAIN if count == state.observed else FAINT
        drawing.line(x[x <= doubt], y[x <= doubt], pen)
        drawing.line(x[x >= doubt], y[x >= doubt], Pen(pen.token, pen.width, DASHED))
        if count < 100:
            drawing.text(0, y[0], str(count), pen.token, "right", down=-0.6)
    legend = [(MAIN, f"{state.observed} seen"), (Pen("reference", 1.6, DASHED), "background in doubt")]
    if unified:
        drawing.line([state.background] * 2, unified, Pen(SECOND.token, 6, alpha=0.8))
        legend.append((Pen(SECOND.token, 6), "Feldman–Cousins"))
    drawing.crosshair(state.background, limit)
    return Chart("The limit, for each count seen", drawing, legend)


def _at_the_limit(state: LimitsState, limit: float) -> Chart:
    total, alone = Poisson(state.background + limit), Poisson(state.background)
    drawing = counts_drawing([total, alone] if state.background else [total], state.observed, "Events")
    legend = [(MAIN, f"mean {number(state.background + limit, 4)}")]
    if state.background:
        draw_counts(drawing, alone, FAINT, (0, state.observed), "reference")
        legend.append((FAINT, "no signal"))
    draw_counts(drawing, total, MAIN, (0, state.observed), "region")
    share = percent(1 - state.level) + (" of the grey area" if state.background else "")
    legend.append((Pen("region", 6), f"≤ {state.observed}: {share}"))
    return Chart("The counts, if the signal were at its limit", drawing, legend)


def report(state: LimitsState) -> Report:
    observed, background, level = state.observed, state.background, state.level
    limit = limits.poisson_upper(observed, background, level)
    within_reach = max(observed, background) <= feldman_cousins.LARGEST
    unified = feldman_cousins.interval(observed, background, level) if within_reach else None
    rows = [
        (
            "Upper limit",
            number(limit),
            "PDG 2.4.4: never negative, whatever the background" if background else "PDG 2.4.3: classical, one-sided",
        ),
        ("Feldman–Cousins", between(*unified), "turns two-sided once the count calls for a signal")
        if unified
        else ("Feldman–Cousins", "not computed", f"needs a count and a background of up to {feldman_cousins.LARGEST}"),
    ]
    if background:
        alone = Poisson(background)
        as_many = at_most(alone, observed, strict=True).complement()
        rows += [
            ("Ignoring the background", number(limits.poisson_upper(observed, 0, level)), "the limit on all events"),
            (f"P({observed} or fewer)", probability(at_most(alone, observed)), "from the background alone"),
            (f"P({observed} or more)", probability(as_many), "from the background alone"),
        ]
    warning = "So few events would come from this background less than once in 100. Check it before quoting a limit."
    return Report(
        f"At {percent(level)} confidence, the signal’s mean is at most",
        number(limit),
        (_at_the_limit(state, limit), _against_background(state, limit, unified)),
        rows,
        warning if limits.background_is_doubtful(observed, background) else "",
    )

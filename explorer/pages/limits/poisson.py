"""Upper limits on a Poisson signal (PDG 2.4.3 and 2.4.4, figures 7 and 8)."""

from functools import lru_cache, partial

import numpy as np

from engine import Poisson
from engine.inference import feldman_cousins, limits
from engine.inference.intervals import poisson_interval
from explorer.page.sliders import round_step
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import (
    FAINT,
    MAIN,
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
from explorer.plotting.drawing import DASHED, GUIDE, Drawing, Pen
from explorer.text.formatting import number, probability

NEIGHBOURS = (0, 2, 4, 6, 8, 10)
LABEL_HEIGHT = 0.07
"""As a share of the view, on a phone."""

_doubtful = lru_cache(maxsize=64)(limits.doubtful_background)


def _against_background(frame: Frame, state: LimitsState, limit: float, unified: limits.Interval | None) -> Chart:
    digit, power = round_step(max(20, state.background, state.observed))
    axis = frame.x(Axis(-0.11 * digit * 10**power, 1.02 * digit * 10**power))
    end = round(axis.end / 1.02)
    counts = [state.observed, *(each for each in NEIGHBOURS if each != state.observed and end == 20)]
    # Each curve has a point where its background comes into doubt.
    grids = np.sort([np.append(np.linspace(0, end, 41), min(_doubtful(each), end)) for each in counts])
    curves = limits.poisson_uppers(np.array(counts)[:, None], grids, state.level)
    top = 1.08 * max(float(curves.max()), unified.high if unified else 0)
    drawing = Drawing(axis, frame.y(Axis(0, top)), "Expected background", "Limit on the signal")
    for count, x, y in zip(counts, grids, curves, strict=True):
        x, once = np.unique(x, return_index=True)
        drawing.record(f"{count} seen", x, y[once], {"Background in doubt": (x >= _doubtful(count)).astype(float)})
    for count, x, y in zip(counts[::-1], grids[::-1], drawing.y.place(curves[::-1]), strict=True):
        pen, doubt = MAIN if count == state.observed else FAINT, _doubtful(count)
        drawing.line(x[x <= doubt], y[x <= doubt], pen)
        drawing.line(x[x >= doubt], y[x >= doubt], Pen(pen.token, pen.width, DASHED))
        is_crowded = count != state.observed and abs(y[0] - curves[0, 0]) < LABEL_HEIGHT * drawing.y.span
        if count < 100 and not is_crowded:
            drawing.text(-0.012 * axis.span, y[0], str(count), pen.token, "right", down=-0.6)
    legend = [(MAIN, f"{state.observed} seen"), (Pen("reference", 1.6, DASHED), "background in doubt")]
    if unified:
        drawing.line([state.background] * 2, unified, Pen(SECOND.token, 6, alpha=0.8))
        drawing.record("Feldman–Cousins", state.background, unified.high, {"Lower limit": unified.low})
        legend.append((Pen(SECOND.token, 6), "Feldman–Cousins"))
    # The guide stops short of the curves' labels.
    drawing.line([state.background, state.background, 0], [drawing.y.start, limit, limit], GUIDE)
    drawing.marks(state.background, limit, GUIDE.token, 11)
    return Chart("The limit, for each count seen", drawing, legend)


def _at_the_limit(frame: Frame, state: LimitsState, limit: float) -> Chart:
    total = Counts.of(Poisson(state.background + limit), f"mean {number(state.background + limit, 4)}")
    alone = [Counts.of(Poisson(state.background), "no signal")] if state.background else []
    drawing = counts_drawing(frame, [total, *alone], state.observed, "Events")
    for each in alone:
        each.draw(drawing, FAINT, (0, state.observed), "reference")
    total.draw(drawing, MAIN, (0, state.observed), "region")
    legend = [(MAIN, total.name), *((FAINT, each.name) for each in alone)]
    share = percent(1 - state.level) + (" of the grey" if state.background else "")
    legend.append((Pen("region", 6), f"{state.observed} or fewer: {share}"))
    return Chart("The counts, if the signal were at its limit", drawing, legend)


def _unified_row(limit: float, unified: limits.Interval | None) -> tuple[str, str, str]:
    """Both end above the classical limit less the background, each for its own reason. The stronger one is named."""
    if not unified:
        return "Feldman–Cousins", "not computed", f"needs a count and a background of up to {feldman_cousins.LARGEST}"
    if unified.high < limit:
        reason = "ends lower, as it does not use that fact"
    else:
        reason = "ends higher, as it can set a lower limit too"
    return "Feldman–Cousins", between(*unified), f"frequentist: {reason}"


def report(state: LimitsState, frames: Frames) -> Report:
    observed, background, level = state.observed, state.background, state.level
    interval = partial(poisson_interval, observed, level=level)
    limit = interval(background=background, method="upper").high
    within_reach = max(observed, background) <= feldman_cousins.LARGEST
    unified = interval(background=background, method="feldman_cousins") if within_reach else None
    method = "classical: a larger mean seldom gives so few events"
    if background:
        method = "Bayesian, flat prior: the background gave at most the count seen"
    rows = [("Upper limit", number(limit), method), _unified_row(limit, unified)]
    if background:
        in_all = interval(method="upper").high
        as_few, as_many = limits.poisson_tails(observed, background)
        rows += [
            ("Ignoring the background", number(in_all), "classical: a limit on signal and background together"),
            (f"P({observed} or fewer)", probability(as_few), "from the background alone"),
            (f"P({observed} or more)", probability(as_many), "from the background alone"),
        ]
    warning = "This background gives so few events, or fewer, less than once in 100. Check it before quoting a limit."
    return Report(
        f"At {percent(level)} confidence, the signal’s mean is at most",
        number(limit),
        (_at_the_limit(frames[0], state, limit), _against_background(frames[1], state, limit, unified)),
        rows,
        warning if limits.background_is_doubtful(observed, background) else "",
    )

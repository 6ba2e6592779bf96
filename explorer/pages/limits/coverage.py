"""How often an interval holds the truth: in a hundred simulated experiments, and exactly."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.experiments.coverage import (
    BINOMIAL,
    POISSON,
    Belt,
    Counting,
    Experiments,
    belt,
    falls_short,
    normal_coverage,
    simulate_normal,
)
from engine.numerics.arrays import Array
from explorer.page.jobs import Job
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import MAIN, RIVAL, Chart, Report, blank, percent
from explorer.pages.limits.state import RATE, SIZE, LimitsState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around
from explorer.text.formatting import number

EXPERIMENTS = 100
HIT, MISS, TRUTH = Pen("theory", 2, alpha=0.6), Pen("pin2", 3.4), Pen("mark", 2)
SIZES = np.unique(np.geomspace(SIZE.low, SIZE.high, 50).round())


class Study(NamedTuple):
    quantity: str
    level: float
    experiments: Experiments
    exact: float
    axis: Axis
    label: str
    curve: tuple[Array, Array]
    """The exact coverage along that axis."""
    here: float


def _counted(state: LimitsState, table: Belt) -> Study:
    truth, name = (state.signal, "signal") if state.method in POISSON else (state.chance, "chance of success")
    _, _, level, most = table.counting
    experiments, exact = table.simulate(truth, EXPERIMENTS, state.seed), float(table.coverage(truth)[0])
    truths = np.arange(1, 400) * most / 400
    curve = truths, table.coverage(truths)
    return Study(name.capitalize(), level, experiments, exact, around(0, most, room=0.02), f"True {name}", curve, truth)


def _measured(state: LimitsState) -> Study:
    method, n, level = state.method, state.size, state.level
    experiments = simulate_normal(method, n, level, EXPERIMENTS, state.seed)
    quantity, exact = "Variance" if method == "variance" else "Mean", float(normal_coverage(method, n, level)[0])
    axis, curve = Axis.over(1.8, 1.1 * SIZE.high, log=True), (SIZES, normal_coverage(method, SIZES, level))
    return Study(quantity, level, experiments, exact, axis, "Sample size", curve, n)


def _hundred(frame: Frame, study: Study) -> Chart:
    (truth, intervals), missed = study.experiments, study.experiments.missed
    (low, high), order = intervals.T, np.arange(1.0, EXPERIMENTS + 1)
    # A variance's intervals are so lopsided that a linear axis would hide its misses.
    tight = Axis.over(min(low.min(), truth), max(high.max(), truth), log=study.quantity == "Variance")
    margin = 0.04 * tight.span or 0.1
    y = frame.y(Axis(tight.start - margin, tight.end + margin, tight.log))
    drawing = Drawing(Axis(-1, EXPERIMENTS + 2), y, "Experiment", study.quantity)
    for name, ends in (("upper limit", high), ("lower limit", low)):
        drawing.record(name, order, ends, {"Misses": missed.astype(float)})
    drawing.record("the truth", order[[0, -1]], truth)
    low, high, place = y.place(low), y.place(high), y.place(truth)
    drawing.line([drawing.x.start, drawing.x.end], [place, place], TRUTH)
    for chosen, pen in ((~missed, HIT), (missed, MISS)):
        drawing.segments(order[chosen], low[chosen], order[chosen], high[chosen], pen)
    drawing.marks(order[missed], np.clip(place, low, high)[missed], MISS.token, 8)
    return Chart("A hundred experiments", drawing, [(TRUTH, "the truth"), (HIT, "holds it"), (MISS, "misses")])


def _exactly(frame: Frame, study: Study) -> Chart:
    (x, y), level = study.curve, study.level
    lowest = min(max(float(y.min()), level - 0.4), study.exact, 2 * level - 1)
    drawing = Drawing(study.axis, frame.y(around(lowest, 1, room=0.05)), study.label, "Coverage")
    drawing.record("delivered", x, y)
    drawing.record("promised", x[[0, -1]], level)
    drawing.line(study.axis.place(x), drawing.y.place(y), Pen(MAIN.token, 2.2))
    drawing.line([study.axis.start, study.axis.end], drawing.y.place([level, level]), RIVAL)
    drawing.crosshair(float(study.axis.place(study.here)), float(drawing.y.place(study.exact)))
    return Chart("The exact coverage", drawing, [(MAIN, "delivered"), (RIVAL, "promised")])


def _shortfall(exact: float, level: float) -> str:
    """With enough digits that the coverage does not round up to the promise."""
    texts = (number(100 * exact, digits) for digits in range(4, 13))
    shown = next(text for text in texts if float(text) < 100 * level - 1e-9)
    return f"At these settings it holds the truth in {shown}% of all experiments, fewer than it promises."


def _reported(study: Study, frames: Frames) -> Report:
    exact, misses = study.exact, study.experiments.misses
    expected, spread = study.experiments.expected_misses(exact)
    rows = [
        ("Promised", number(study.level), "the confidence level"),
        (
            "Exact coverage",
            number(exact) if exact < 0.9999995 else "over 0.999999",
            "in the long run, at these settings",
        ),
        ("Misses", str(misses), f"{expected:.1f} ± {spread:.1f} expected"),
    ]
    return Report(
        f"The {percent(study.level)} interval holds the truth in",
        f"{EXPERIMENTS - misses} of {EXPERIMENTS} experiments",
        (_hundred(frames[0], study), _exactly(frames[1], study)),
        rows,
        _shortfall(exact, study.level) if falls_short(exact, study.level) else "",
    )


def report(state: LimitsState, frames: Frames, slow_belt: Callable[[Counting], Job[Belt]]) -> Report:
    if state.method not in POISSON + BINOMIAL:
        return _reported(_measured(state), frames)
    given, most = (state.noise, RATE.high) if state.method in POISSON else (state.size, 1)
    counting = Counting(state.method, given, state.level, most)
    if state.method != "feldman_cousins":
        return _reported(_counted(state, belt(counting)), frames)
    job = slow_belt(counting)
    if job.value:
        return _reported(_counted(state, job.value), frames)
    # The latest picture stays, but not its numbers, which belong to other settings.
    charts = _reported(_counted(state, job.last), frames).charts if job.last else (blank(), blank())
    return Report("The intervals could not be computed." if job.failed else "Working…", "", charts, [])

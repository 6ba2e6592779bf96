"""How often an interval holds the truth: in a hundred simulated experiments, and exactly."""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from engine import Binomial, Normal, Poisson, StudentT
from engine.inference import feldman_cousins, limits
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.drawing import Drawing, Pen
from explorer.components.formatting import number
from explorer.pages.limits.report import MAIN, RIVAL, Chart, Report, around, percent
from explorer.pages.limits.state import RATE, SIZE, LimitsState

EXPERIMENTS = 100
POISSON, BINOMIAL = ("poisson", "feldman_cousins"), ("binomial", "wald")
HIT, MISS, TRUTH = Pen("theory", 2, alpha=0.6), Pen("pin2", 3.4), Pen("mark", 2)
SIZES = np.unique(np.geomspace(SIZE.low, SIZE.high, 50).round())


class Study(NamedTuple):
    quantity: str
    truth: float
    intervals: Array
    """A row for each experiment."""
    exact: float
    axis: Axis
    label: str
    curve: tuple[Array, Array]
    """The exact coverage along that axis."""
    here: float


class Counting(NamedTuple):
    """A method for counts, with its background or its number of trials."""

    method: str
    given: float
    level: float

    def model(self, truth: float) -> Poisson | Binomial:
        return Poisson(self.given + truth) if self.method in POISSON else Binomial(int(self.given), truth)

    @property
    def end(self) -> float:
        return RATE.high if self.method in POISSON else 1

    def coverage(self, truths: Array) -> Array:
        counts = range(limits.likely_counts(self.model(0), self.model(self.end)).stop)
        models = [self.model(each) for each in truths]
        return limits.coverage(counts, [_interval(self, k) for k in counts], truths, models)


@lru_cache(maxsize=4096)
def _interval(counting: Counting, count: int) -> limits.Interval:
    method, given, level = counting
    if method == "poisson":
        return limits.Interval(0, limits.poisson_upper(count, given, level))
    if method == "feldman_cousins":
        return feldman_cousins.interval(count, given, level)
    return (limits.wald_interval if method == "wald" else limits.binomial_interval)(count, int(given), level)


@lru_cache(maxsize=32)
def _sawtooth(counting: Counting) -> tuple[Array, Array]:
    truths = np.linspace(0, counting.end, 401)[1:-1]
    return truths, counting.coverage(truths)


def _counted(state: LimitsState) -> Study:
    events = state.method in POISSON
    counting = Counting(state.method, state.noise if events else state.size, state.level)
    truth, name = (state.signal, "signal") if events else (state.chance, "chance of success")
    intervals = np.array([_interval(counting, int(k)) for k in counting.model(truth).sample(EXPERIMENTS, state.seed)])
    exact, axis = float(counting.coverage(np.array([truth]))[0]), around(0, counting.end, 0.02)
    return Study(name.capitalize(), truth, intervals, exact, axis, f"True {name}", _sawtooth(counting), truth)


def _normal_coverage(method: str, level: float, n: float) -> float:
    """The others are exact by construction."""
    return 1 - 2 * float(StudentT(n - 1).sf(limits.central_z(level))) if method == "z_with_s" else level


def _measured(state: LimitsState) -> Study:
    method, n, level = state.method, state.size, state.level
    samples = Normal().sample((EXPERIMENTS, n), state.seed)
    s = samples.std(axis=1, ddof=1, keepdims=True)
    if method == "variance":
        quantity, truth, intervals = "Variance", 1, s**2 * limits.variance_factors(n, level)
    else:
        reach = limits.mean_reach(n, level, known=method != "t") * (1 if method == "z" else s)
        quantity, truth, intervals = "Mean", 0, samples.mean(axis=1, keepdims=True) + reach * np.array([-1, 1])
    exact = partial(_normal_coverage, method, level)
    axis, curve = Axis.over(1.8, 1.1 * SIZE.high, log=True), (SIZES, np.array([exact(each) for each in SIZES]))
    return Study(quantity, truth, intervals, exact(n), axis, "Sample size", curve, n)


def _hundred(study: Study, missed: Array) -> Chart:
    (low, high), order = study.intervals.T, np.arange(1.0, EXPERIMENTS + 1)
    ends = min(low.min(), study.truth), max(high.max(), study.truth)
    # A variance's intervals are so lopsided that a linear axis would hide its misses.
    tight = Axis.over(*ends, log=study.quantity == "Variance")
    margin = 0.04 * tight.span or 0.1
    y = Axis(tight.start - margin, tight.end + margin, tight.log)
    drawing = Drawing(Axis(-1, EXPERIMENTS + 2), y, "Experiment", study.quantity)
    low, high, truth = y.place(low), y.place(high), y.place(study.truth)
    drawing.line([drawing.x.start, drawing.x.end], [truth, truth], TRUTH)
    for chosen, pen in ((missed == 0, HIT), (missed == 1, MISS)):
        drawing.segments(order[chosen], low[chosen], order[chosen], high[chosen], pen)
    drawing.marks(order[missed == 1], np.clip(truth, low, high)[missed == 1], MISS.token, 8)
    return Chart("A hundred experiments", drawing, [(TRUTH, "the truth"), (HIT, "holds it"), (MISS, "misses")])


def _exactly(study: Study, level: float) -> Chart:
    x, y = study.curve
    lowest = min(max(float(y.min()), level - 0.4), study.exact, 2 * level - 1)
    drawing = Drawing(study.axis, around(lowest, 1, 0.05), study.label, "Coverage")
    drawing.line(study.axis.place(x), drawing.y.place(y), Pen(MAIN.token, 2.2))
    drawing.line([study.axis.start, study.axis.end], [level, level], RIVAL)
    drawing.crosshair(float(study.axis.place(study.here)), study.exact)
    return Chart("The exact coverage", drawing, [(MAIN, "delivered"), (RIVAL, "promised")])


def report(state: LimitsState) -> Report:
    study = _counted(state) if state.method in POISSON + BINOMIAL else _measured(state)
    low, high = study.intervals.T
    missed = ((study.truth < low) | (study.truth > high)).astype(float)
    exact, hits = min(study.exact, 1), EXPERIMENTS - int(missed.sum())
    spread = math.sqrt(EXPERIMENTS * exact * (1 - exact))
    # The sum leaves out counts with a probability of 1e-10 in all.
    short = exact < state.level - 1e-9
    rows = [
        ("Promised", number(state.level), "the confidence level"),
        ("Exact coverage", number(exact) if exact < 0.9999995 else "over 0.999999", "over all possible experiments"),
        ("Misses", str(EXPERIMENTS - hits), f"{EXPERIMENTS * (1 - exact):.1f} ± {spread:.1f} expected"),
    ]
    return Report(
        f"The {percent(state.level)} interval holds the truth in",
        f"{hits} of {EXPERIMENTS} experiments",
        (_hundred(study, missed), _exactly(study, state.level)),
        rows,
        "Here this method holds the truth less often than it promises." if short else "",
    )

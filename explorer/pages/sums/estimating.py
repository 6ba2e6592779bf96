"""The tab on estimators: its two plots and its table."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine import Distribution, Parameter
from engine.experiments import estimators, statistics
from engine.experiments.estimators import Bounds, Errors
from engine.experiments.samples import Estimate
from engine.forms import listed
from engine.inference.information import Information
from engine.numerics.arrays import Array
from engine.numerics.levels import SURE_DIGITS
from engine.queries.laws import empirical
from explorer.pages.sums.painting import BINS, TOKENS, bulk, placeable
from explorer.plotting.axes import Axis
from explorer.plotting.curves import cell_heights, cells, record_sample
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import FARTHEST, around
from explorer.text import formatting

TITLES = {
    "mean": "Sample mean",
    "median": "Sample median",
    "variance": "s² with divisor n − 1",
    "variance_over_n": "s² with divisor n",
}
TRUTH, BOUND = Pen("theory", 2.6), Pen("pin3", 2.6, (8, 5))
ODD_SIZES = (3, 5, 7, 9, 13, 19, 29, 45, 71, 121, 201, 351, 601, 999)
"""For the curves. With even ones too, the median's would be a zigzag."""


@dataclass(frozen=True, eq=False)
class Trial:
    """Two estimators of one target, from the same samples. All tuples follow `names`."""

    d: Distribution
    target: str
    n: int
    truth: float | None
    values: tuple[Array, ...]
    exact: tuple[Errors, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return estimators.ESTIMATORS[self.target]

    @property
    def simulated(self) -> list[tuple[Estimate, Estimate, Estimate]]:
        truth = math.nan if self.truth is None else self.truth
        indices = (estimators.tail_index(self.d, name, self.n) for name in self.names)
        return [estimators.simulated_errors(own, truth, index) for own, index in zip(self.values, indices, strict=True)]


def _lattice(trial: Trial, name: str) -> tuple[float, float] | None:
    grid = statistics.lattice(trial.d, estimators.statistic_of(name), trial.n)
    return grid and (grid[0], grid[1] * estimators.shrinkage(name, trial.n))


def view_of(trial: Trial) -> Axis:
    steps = [(_lattice(trial, name) or (0, 0))[1] for name in trial.names]
    axes = [bulk(values, step) for values, step in zip(trial.values, steps, strict=True)]
    start, end = min(axis.start for axis in axes), max(axis.end for axis in axes)
    if trial.truth is not None and not start < trial.truth < end:
        return around(start, end, placeable(np.array(trial.truth)), room=0.04)
    return Axis(start, end)


def histograms(trial: Trial, x: Axis) -> Drawing:
    laws = [
        empirical(placeable(own), _lattice(trial, name)) for name, own in zip(trial.names, trial.values, strict=True)
    ]
    least = 0 if trial.target == "variance" else trial.d.support[0]
    reach = Axis(least, x.end) if x.start < least < x.end - 0.01 * x.span else x
    edges = [cells(law, x if law.lattice else reach, BINS) for law in laws]
    heights = [cell_heights(law, own) for law, own in zip(laws, edges, strict=True)]
    top = min(max(1.15 * max(each.max() for each in heights), 0.1 / x.span), FARTHEST)
    drawing = Drawing(x, Axis(0, top), f"Estimate of the {trial.target}", "Density")
    count = trial.values[0].size
    for name, own, bars, token in zip(trial.names, edges, heights, TOKENS, strict=True):
        drawing.bars(own, drawing.y.place(bars), Pen(token, 1.4), alpha=0.25)
        record_sample(drawing, f"{TITLES[name]}, {count:,} samples", own, bars, count)
    if trial.truth is not None:
        drawing.upright(trial.truth, TRUTH)
    return drawing


def curves(d: Distribution, target: str) -> list[tuple[Array, Array]]:
    """For each estimator, the sizes at which its mean squared error is finite and known, and n times that."""
    found = []
    for name in estimators.ESTIMATORS[target]:
        sizes = np.array((2 if target == "variance" else 1, *ODD_SIZES))
        errors = sizes * np.array([estimators.exact_errors(d, target, name, int(n)).mse for n in sizes], dtype=float)
        found.append((sizes[errors < FARTHEST], errors[errors < FARTHEST]))
    return found


def _error_axis(groups: list[Array]) -> Axis:
    """From zero, unless one curve would flatten another."""
    tops = [float(each.max()) for each in groups if each.size and 0 < each.max() < FARTHEST]
    if not tops or max(tops) < 6 * min(tops):
        return Axis(0, 1.15 * max(tops, default=1))
    lowest = max(min(float(each.min()) for each in groups if each.size), min(tops) / 100)
    return Axis.over(lowest / 1.5, max(tops) * 1.5, log=True)


def error_drawing(trial: Trial, lines: list[tuple[Array, Array]], bound: float | None) -> Drawing:
    """The exact curves, with a dot on each at the present n."""
    if not any(sizes.size for sizes, _ in lines):
        drawing = Drawing.blank()
        drawing.text(0.5, 0.6, "No finite mean squared error is known.", "mark", "center")
        return drawing
    now = trial.n * np.array([each.mse for each in trial.exact], dtype=float)
    level = np.array([trial.n * bound] if bound else [])
    y = _error_axis(
        [*(np.append(own, dot[dot < FARTHEST]) for (_, own), dot in zip(lines, now[:, None], strict=True)), level]
    )
    x = Axis.over(0.9, 1100, log=True, whole=True)
    drawing = Drawing(x, y, "Sample size n", "n × mean squared error")
    drawing.upright(trial.n)
    for name, (sizes, errors), dot, token in zip(trial.names, lines, now, TOKENS, strict=True):
        if sizes.size:
            drawing.line(x.place(sizes), y.place(errors), Pen(token, 3))
            drawing.record(TITLES[name], sizes, errors)
        if dot < FARTHEST:
            drawing.marks(x.place_one(trial.n), y.place_one(dot), token, 10)
    if bound:
        drawing.line([x.start, x.end], y.place(level.repeat(2)), BOUND)
        drawing.record("Bound for an unbiased estimator", [1, 1000], level.repeat(2))
    return drawing


def figure(value: float | None) -> str:
    return formatting.NOT_KNOWN if value is None else formatting.number(value, SURE_DIGITS)


def simulated_figure(each: Estimate) -> str:
    if not math.isfinite(each.value):
        return "–"
    value, error = formatting.estimate(each, 3)
    return " ".join((value, error.replace(" ", "\N{NO-BREAK SPACE}"))).strip()


class Row(NamedTuple):
    title: str
    exact: list[str]
    simulated: list[str]
    is_wild: bool
    """Whether a simulated figure has no finite standard error."""
    is_astray: bool


def rows(trial: Trial, bounds: Bounds) -> list[Row]:
    found = []
    for name, exact, simulated, bound in zip(trial.names, trial.exact, trial.simulated, bounds.own, strict=True):
        against = [figure(each) if each else "–" for each in (bound, estimators.efficiency(bound, exact))]
        is_wild = estimators.tail_index(trial.d, name, trial.n) <= 4
        is_astray = any(map(estimators.is_astray, exact, simulated))
        texts = [*map(figure, exact), *against], [*map(simulated_figure, simulated)]
        found.append(Row(TITLES[name], *texts, is_wild, is_astray))
    return found


def symbols(parameters: Iterable[Parameter]) -> str:
    """One that is called n is not the sample size."""
    return listed("the family’s n" if each.symbol == "n" else each.symbol for each in parameters)


def held(information: Information) -> list[tuple[str, str, bool]]:
    """For each reason to take parameters as known: their symbols, and whether they are several."""
    reasons = dict.fromkeys(reason for _, reason in information.held)
    groups = {reason: [each for each, own in information.held if own == reason] for reason in reasons}
    return [(reason, symbols(group), len(group) > 1) for reason, group in groups.items()]

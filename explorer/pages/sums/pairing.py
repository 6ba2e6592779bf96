"""The tab on independence: each sample's mean against its variance."""

import math
from dataclasses import dataclass

import numpy as np

from engine import Distribution
from engine.experiments import estimators, independence
from engine.experiments.independence import Verdict
from engine.experiments.samples import Estimate
from engine.numerics.arrays import Array
from explorer.pages.sums.estimating import figure, simulated_figure
from explorer.pages.sums.painting import placeable
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around

FLAT = Pen("theory", 2.6, (8, 5))
MOST_DOTS = 2000
GROUPS = 10
LABELS = ("The sample mean", "Its squared distance from the true mean")


@dataclass(frozen=True, eq=False)
class Pairs:
    d: Distribution
    means: Array
    variances: Array
    variance: float | None
    """The true one."""
    verdict: Verdict
    exact: tuple[float | None, float | None]
    simulated: tuple[Estimate, Estimate]
    """The correlations that `LABELS` names."""

    @classmethod
    def of(cls, d: Distribution, n: int, means: Array, variances: Array) -> "Pairs":
        mean, variance = estimators.true_value(d, "mean"), estimators.true_value(d, "variance")
        exact = independence.exact_correlations(d, n)
        simulated = independence.simulated_correlations(d, means, variances, math.nan if mean is None else mean)
        return cls(d, means, variances, variance, independence.verdict(d), exact, simulated)

    @property
    def rows(self) -> list[tuple[str, str, str]]:
        return list(zip(LABELS, map(figure, self.exact), map(simulated_figure, self.simulated), strict=True))

    @property
    def is_astray(self) -> bool:
        return any(map(estimators.is_astray, self.exact, self.simulated))


def _most_of(values: Array, fences: float) -> Axis:
    """All the values, but for those that lie more than so many widths of the middle 80% outside it."""
    low, left, right, high = np.quantile(placeable(values), [0, 0.1, 0.9, 1])
    fence = fences * (right - left) or np.inf
    return around(max(low, left - fence), min(high, right + fence), room=0.04)


def view_of(pairs: Pairs) -> tuple[Axis, Axis]:
    return _most_of(pairs.means[:MOST_DOTS], 1.5), _most_of(pairs.variances[:MOST_DOTS], 3)


def shown(pairs: Pairs) -> str:
    count = pairs.means.size
    return f"the first {MOST_DOTS:,} of {count:,}" if count > MOST_DOTS else f"{count:,} in all"


def scatter(pairs: Pairs, x: Axis, y: Axis) -> Drawing:
    drawing = Drawing(x, y, "Sample mean", "Sample variance s²")
    means, variances = placeable(pairs.means[:MOST_DOTS]), placeable(pairs.variances[:MOST_DOTS])
    drawing.cloud(x.place(means), y.place(variances), "sample", 4, 0.6)
    drawing.record("Samples shown", pairs.means[:MOST_DOTS], pairs.variances[:MOST_DOTS], form="cloud")
    return drawing


def averages(pairs: Pairs) -> Drawing:
    """With bars of one standard error."""
    groups = independence.grouped(pairs.d, placeable(pairs.means), pairs.variances, GROUPS)
    means, variances, errors = (
        placeable(groups.means),
        placeable(groups.variances),
        np.nan_to_num(groups.errors, posinf=0),
    )
    top = float(placeable(np.append(variances + errors, pairs.variance or 0)).max())
    x, y = around(means), Axis(0, 1.2 * top if top > 1e-300 else 1)
    drawing = Drawing(x, y, "Sample mean", "Average s²")
    if pairs.variance is not None:
        drawing.line([x.start, x.end], y.place([pairs.variance] * 2), FLAT)
    drawing.segments(means, y.place(variances - errors), means, y.place(variances + errors), Pen("sample-dark", 2))
    drawing.marks(means, y.place(variances), "sample-dark", 8)
    drawing.record("Average s²", groups.means, groups.variances, {"Standard error": groups.errors})
    return drawing

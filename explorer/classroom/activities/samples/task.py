"""What a round's samples are drawn from, and what is known of them beforehand."""

import math
from typing import NamedTuple

import numpy as np

from engine import Distribution, NotOffered
from engine.experiments import statistics
from engine.experiments.coverage import Experiments
from engine.experiments.sample_means import Means, has_exact_level, is_too_narrow
from engine.inference.limits import mean_reach
from engine.numerics.arrays import Array
from engine.queries.precision import digits_at
from explorer.page.given import parsed
from explorer.plotting.framing import around
from explorer.text import formatting
from explorer.text.parsing import InputError

MOST_ROUNDED = 0.001
"""The share of the samples that may lose all their spread to rounding."""

OVERFLOW = "Draws from this distribution can be too large to calculate with. Choose a lighter tail or a smaller scale."


class Task(NamedTuple):
    """A round's Setup."""

    formula: str = "normal(0, 1)"
    name: str = "Normal"
    size: int = 10
    level: float = 0.95
    reach: float = 0.0
    """An interval's half-width, in standard deviations of its sample."""
    truth: float | None = 0.0
    """The mean, if there is a finite one."""
    has_variance: bool = True
    rehearsals: int = 0
    """The samples that were simulated, if the level is not exact."""
    rehearsed_misses: int = 0
    least_mean: float = -1.0
    most_mean: float = 1.0
    least_limit: float = -2.0
    most_limit: float = 2.0
    """These four are the ends of the axes."""

    @property
    def d(self) -> Distribution:
        return parsed(self.formula)

    @property
    def percent(self) -> str:
        return f"{100 * self.level:.10g}%"

    def judged(self, samples: Means) -> Experiments | None:
        return None if self.truth is None else Experiments(self.truth, samples.intervals(self.reach))

    def digits(self, *values: float) -> int:
        """Enough to tell the class's means apart, and these values too."""
        size = max(abs(self.least_mean), abs(self.most_mean))
        least = 3 + max(0, round(math.log10(size / (self.most_mean - self.least_mean))))
        different = set(values)
        return next((n for n in range(least, 17) if len({f"{x:.{n}g}" for x in different}) == len(different)), 17)


def _true_mean(d: Distribution) -> float | None:
    try:
        if not d.has_moment(1):
            return None
        mean = d.mean()
    except NotOffered:
        mean = math.nan
    if math.isinf(mean):
        raise InputError(OVERFLOW)
    if math.isnan(mean) or digits_at(d, 0) < formatting.DIGITS:
        raise InputError("The mean of this distribution is not known well enough to tell which intervals miss it.")
    return float(mean)


def _bulk(values: Array) -> tuple[float, float]:
    """Nearly all of them, but not the far reaches of a heavy tail."""
    low, left, right, high = np.quantile(values, [0.001, 0.1, 0.9, 0.999]).tolist()
    fence = 1.2 * (right - left) or math.inf
    return max(low, left - fence), min(high, right + fence)


def task_for(formula: str, name: str, size: int, level: float) -> Task:
    """Raises InputError if the class could not be told the truth about such samples."""
    d = parsed(formula)
    if d.support[0] == d.support[1]:
        raise InputError("Every draw from this distribution is the same. Choose one with some spread.")
    truth, samples, reach = _true_mean(d), Means.rehearsed(d, size), mean_reach(size, level, known=False)
    if not np.isfinite(samples.means).all():
        raise InputError(OVERFLOW)
    if not d.discrete and (samples.sds == 0).mean() > MOST_ROUNDED:
        raise InputError("Many draws from this distribution round to the same number. Choose a less extreme one.")

    low, high = _bulk(samples.means)
    if grid := statistics.lattice(d, "mean", size):
        low, high = low - grid[1], high + grid[1]
    if is_too_narrow(low, high - low):
        raise InputError("The means of such samples lie too close together to tell apart. Choose a wider distribution.")

    intervals, marks = samples.intervals(reach), [low, high] if truth is None else [low, high, truth]
    means, limits = around(marks), around(marks, _bulk(intervals[:, 0])[0], _bulk(intervals[:, 1])[1], room=0.03)
    task = Task(formula, name, size, level, reach, truth, d.has_moment(2), 0, 0, *means.limits, *limits.limits)
    if not has_exact_level(d) and (rehearsal := task.judged(samples)):
        return task._replace(rehearsals=len(intervals), rehearsed_misses=rehearsal.misses)
    return task

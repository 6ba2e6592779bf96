"""The board's two plots."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.experiments import statistics
from engine.experiments.sample_means import Means
from engine.numerics.arrays import Array, Mask
from engine.queries.laws import empirical
from explorer.caching import shared_cache
from explorer.classroom.activities.samples.task import Task
from explorer.pages.limits.coverage import HIT, MISS
from explorer.plotting.axes import Axis
from explorer.plotting.curves import SAMPLE, THEORY, cell_heights, cells, record_sample
from explorer.plotting.drawing import Drawing, Pen

TRUTH = Pen("ink", 1.6)

BINS = {0: 14, 60: 24, 250: 36}
"""From so many answers on."""
SMOOTH = 200
LEAST_PLACES = 10
"""For intervals, so that the first few do not leap about."""


class Heights(NamedTuple):
    edges: Array
    densities: Array


class Theory(NamedTuple):
    """The sampling distribution of the mean."""

    simulated: int
    """The samples that stand for it, or 0 if it is exact."""
    binned: dict[int, Heights]
    """For each of `BINS`, and for `SMOOTH` if it has an exact density."""


@shared_cache
def theory_of(task: Task) -> Theory:
    d, size, axis = task.d, task.size, Axis(task.least_mean, task.most_mean)
    counts, simulated = list(BINS.values()), 0
    if exact := statistics.exact_law(d, "mean", size):
        law = exact.law
        counts += [] if d.discrete else [SMOOTH]
    else:
        means = Means.rehearsed(d, size).means
        law, simulated = empirical(means, statistics.lattice(d, "mean", size)), means.size
    if not d.discrete:
        # No bin straddles an end of the support.
        axis = Axis(max(axis.start, np.nextafter(d.support[0], -np.inf)), min(axis.end, d.support[1]))
    edges = {count: cells(law, axis, count) for count in counts}
    return Theory(simulated, {count: Heights(each, cell_heights(law, each)) for count, each in edges.items()})


def means_drawing(task: Task, means: Array) -> Drawing:
    x = Axis(task.least_mean, task.most_mean)
    # Large type has room for fewer ticks.
    x = replace(x, marks=tuple(x.ticks(most=6).items()))
    drawing = Drawing(x, Axis(0, 1, marks=((0, ""),)), "Mean of the sample", "")
    if not means.size:
        return drawing
    theory = theory_of(task)
    edges, expected = theory.binned[max(bins for least, bins in BINS.items() if means.size >= least)]
    seen = cell_heights(empirical(means), edges)
    drawing.y, drawing.y_label = Axis(0, 1.1 * max(seen.max(), 1.25 * expected.max()) or 1), "Density"
    drawing.bars(edges, seen, SAMPLE, alpha=0.4)
    record_sample(drawing, "The class’s means", edges, seen, means.size)
    if SMOOTH in theory.binned:
        edges, expected = theory.binned[SMOOTH]
        drawing.line((edges[:-1] + edges[1:]) / 2, drawing.y.place(expected), THEORY)
    else:
        drawing.line(edges.repeat(2)[1:-1], expected.repeat(2), THEORY)
    name = "Simulated means" if theory.simulated else "Exact law of the mean, averaged over each bin"
    drawing.record_bins(name, edges, expected)
    if task.truth is not None:
        drawing.upright(task.truth, TRUTH)
    return drawing


def intervals_drawing(task: Task, samples: Means, missed: Mask) -> Drawing:
    places = max(missed.size, LEAST_PLACES)
    x, y = Axis(0.5 - 0.01 * places, 0.5 + 1.01 * places, whole=True), Axis(task.least_limit, task.most_limit)
    drawing, order = Drawing(x, y, "Student", ""), np.arange(1.0, missed.size + 1)
    low, high = samples.intervals(task.reach).T
    if missed.size:
        for name, values in (("mean", samples.means), ("lower limit", low), ("upper limit", high)):
            drawing.record(name, order, values, {"Misses": missed.astype(float)})
    width = min(max(200 / places, 0.4), 4)
    for chosen, pen in ((~missed, Pen(HIT.token, width, alpha=HIT.alpha)), (missed, Pen(MISS.token, 0.8 + width))):
        drawing.segments(order[chosen], y.place(low[chosen]), order[chosen], y.place(high[chosen]), pen)
        # A dot shows an interval of no width too, and stays at the edge for one that lies out of view.
        centres = np.clip(samples.means[chosen], y.start, y.end)
        drawing.cloud(order[chosen], centres, pen.token, 1 + 2 * pen.width, alpha=1)
    if task.truth is not None:
        drawing.line([x.start, x.end], [task.truth, task.truth], TRUTH)
    return drawing

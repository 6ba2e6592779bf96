"""The two plots of a sampling distribution."""

import numpy as np

from engine.experiments.statistics import Study
from engine.numerics.arrays import Array
from engine.queries.laws import Law
from explorer.pages.sums.state import TITLES
from explorer.plotting.axes import Axis
from explorer.plotting.curves import cell_heights, cells, draw_law, record_sample
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import FARTHEST, around

TOKENS = ("sample", "pin1")
EXACT, LIMIT = Pen("theory", 3), Pen("pin3", 2.6, (8, 5))
BINS = 50
PATHS = 4
SIZES = np.unique(np.geomspace(2, 10_000, 70).round())


def placeable(values: Array) -> Array:
    """A sum that overflowed lies beyond every view."""
    return np.clip(np.nan_to_num(values, nan=FARTHEST), -FARTHEST, FARTHEST)


def _within_reach(study: Study, x: Axis) -> Axis:
    """The part of the view that the statistic can reach, so that no bin straddles an end."""
    start, end = max(x.start, study.reach[0]), min(x.end, study.reach[1])
    return Axis(start, end) if end - start > 0.01 * x.span and not study.observed.lattice else x


def _bins(study: Study, x: Axis, count: int) -> Array:
    """Uneven values get a bin each. In even bins they would be spikes, far above the limit's density."""
    if study.uneven is None:
        return cells(study.observed, _within_reach(study, x), count)
    values = np.pad(study.uneven, 1, mode="reflect", reflect_type="odd")
    edges = (values[:-1] + values[1:]) / 2
    first, last = np.searchsorted(edges, [x.start, x.end])
    first = min(max(first - 1, 0), edges.size - 2)
    return np.asarray(edges[first : max(last, first + 1) + 1])


def bulk(values: Array, least: float = 0) -> Axis:
    """Most of the values, without the far reaches of a heavy tail."""
    low, left, right, high = np.quantile(placeable(values), [0.001, 0.15, 0.85, 0.999])
    fence = 1.1 * (right - left) or np.inf
    low, high = max(low, left - fence), min(high, right + fence)
    axis = around(low, high)
    return Axis(min(axis.start, float(low - least)), max(axis.end, float(high + least)))


def view_of(studies: list[Study]) -> Axis:
    axes = [bulk(each.values, each.observed.lattice[1] if each.observed.lattice else 0) for each in studies]
    return Axis(min(axis.start for axis in axes), max(axis.end for axis in axes))


def distribution_drawing(studies: list[Study], x: Axis, label: str) -> Drawing:
    edges = [_bins(each, x, BINS * len(studies)) for each in studies]
    heights = [cell_heights(each.observed, own) for each, own in zip(studies, edges, strict=True)]
    top = min(max(1.25 * max(each.max() for each in heights), 0.1 / x.span), FARTHEST)
    drawing = Drawing(x, Axis(0, top), label, "Density")
    for each, own, bars, token in zip(studies, edges, heights, TOKENS, strict=False):
        drawing.bars(own, drawing.y.place(bars), Pen(token, 1.4), alpha=0.25)
        record_sample(drawing, f"{TITLES[each.name]}, {each.values.size:,} samples", own, bars, each.values.size)
    for each, own in zip(studies, edges, strict=True):
        title = TITLES[each.name].lower()
        if each.exact and (each.uneven is not None or each.exact.law.steps is not None):
            means = cell_heights(each.exact.law, own)
            drawing.record_bins(f"Exact law of the {title}, averaged over each bin", own, means)
            drawing.line(own.repeat(2)[1:-1], drawing.y.place(means).repeat(2), EXACT)
        elif each.exact:
            # On a lattice the law is drawn in the histogram's own bins.
            count = BINS * len(studies) if each.exact.law.lattice else 240
            draw_law(drawing, each.exact.law, EXACT, count, f"Exact law of the {title}")
        if each.limit:
            draw_law(drawing, Law(each.limit.cdf), LIMIT, name=f"Limit of the {title}")
        drawing.segments(x.place(each.resting), 0, x.place(each.resting), top, LIMIT)
    return drawing


def running_drawing(runs: dict[str, Array], n: int, label: str) -> Drawing:
    """For each statistic, its `PATHS` runs over the `SIZES`."""
    paths = [placeable(rows) for rows in runs.values()]
    drawing = Drawing(Axis.over(2, SIZES[-1], log=True), around(*paths), "Sample size", label)
    for rows, token in zip(paths, TOKENS, strict=False):
        for row in rows:
            drawing.line(drawing.x.place(SIZES), drawing.y.place(row), Pen(token, 2, alpha=0.85))
    for run in range(PATHS):
        for name, rows in runs.items():
            drawing.record(f"{TITLES[name]} of run {run + 1}", SIZES, rows[run])
    drawing.upright(n)
    return drawing

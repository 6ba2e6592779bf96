"""The observations drawn against fitted distributions, in whichever way is truthful for them."""

import math
from collections.abc import Sequence

import numpy as np

from engine import Distribution
from engine.inference.fitting.data import Data
from engine.inference.fitting.diagnostics import quantile_pairs
from engine.inference.fitting.goodness import around_spans
from engine.inference.fitting.survival import is_right_censored, steps
from engine.numerics.arrays import Array, Rows
from engine.queries.laws import Law
from explorer.pages.fit.result import MOST_POINTS
from explorer.plotting.axes import Axis
from explorer.plotting.curves import SAMPLE, THEORY, cell_heights, cells, draw_cumulative, draw_density, record_sample
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around
from explorer.plotting.tracing import trace
from explorer.text import formatting

BEST = (THEORY, Pen("pin1", 2.4, DASHED), Pen("pin3", 2.4, (2, 3)))
GUIDE = Pen("reference", 1.6, DASHED)
STEPS = Pen("sample-dark", 1.8)
MOST_QUANTILES = 400
MOST_BOXES = 200


def _histogram(data: Data, fits: Sequence[Distribution], label: str) -> Drawing:
    """Outliers are left out of the view, but not out of the fit."""
    low, left, right, high = data.quantile(np.array([0, 0.1, 0.9, 1]))
    fence = 3 * (right - left) + 5 * fits[0].discrete or math.inf
    low, high = max(low, left - fence), min(high, right + fence)
    half = 0.5 * fits[0].discrete
    view = around([low - half, high + half])
    x = Axis(view.start, view.end, whole=fits[0].discrete)
    # Bins that ignore the grid of rounded measurements would have false gaps and peaks.
    grain = 1.0 if fits[0].discrete else data.grain
    law = Law(data.share_up_to, (float(low), grain) if grain else None)
    edges = cells(law, x, 70 if fits[0].discrete else round(min(max(2.5 * data.size**0.37, 6), 70)))
    if not fits[0].discrete and edges[0] < fits[0].support[0] <= low:
        edges = edges + (fits[0].support[0] - edges[edges < fits[0].support[0]][-1]) - 1e-9 * x.span
    return _bars(data, fits, label, x, edges, cell_heights(law, edges))


def _classes(data: Data, fits: Sequence[Distribution], label: str) -> Drawing:
    """A table's own cells. An open class has no height, but it counts towards the total."""
    values, edges = data.values, np.empty(0)
    if values.size:
        edges = np.unique(np.linspace(values[0] - 1, values[-1], 71).round())
    edges = around_spans(data, edges)
    counts = data.up_to(edges)
    if fits[0].discrete:
        edges, first = np.unique(np.floor(edges) + 0.5, return_index=True)
        counts = counts[first]
    view = around(edges)
    x = Axis(view.start, view.end, whole=fits[0].discrete)
    return _bars(data, fits, label, x, edges, np.diff(counts) / np.diff(edges) / data.size)


def _bars(data: Data, fits: Sequence[Distribution], label: str, x: Axis, edges: Array, heights: Array) -> Drawing:
    traces = [trace(d, x) for d in fits]
    peak = float(np.exp(traces[0].tame(traces[0].density, x).max(initial=-math.inf)))
    top = 1.12 * max(heights.max(initial=0), min(peak, 2 * heights.max(initial=0)))
    drawing = Drawing(x, Axis(0, top), label, "Probability" if fits[0].discrete else "Density")
    drawing.bars(edges, heights, SAMPLE, alpha=0.25)
    for nudge, each, pen in zip((0, 1, -1), traces, BEST, strict=False):
        draw_density(drawing, each, pen, nudge, role="Fitted")
    record_sample(drawing, f"{data.size:,} observations", edges, heights, data.size, main=True)
    return drawing


def _survival(data: Data, fits: Sequence[Distribution], label: str, name: str) -> Drawing:
    """Where the data do not say at which point a step falls, it is a box."""
    low, high, shares = steps(data)
    after = np.maximum(1 - shares.cumsum(), 0)
    before = after + shares
    view = around(data.marks)
    drawing = Drawing(Axis(view.start, view.end, whole=fits[0].discrete), Axis(0, 1.05), label, "P(X > x)")
    for each, pen in zip(fits, BEST, strict=False):
        draw_cumulative(drawing, trace(each, drawing.x), "sf", pen, role="Fitted")
    left, right = np.maximum(low, view.start), np.minimum(high, view.end)
    for box in (low < high).nonzero()[0][:MOST_BOXES]:
        corners = [left[box], right[box], right[box], left[box]], [before[box]] * 2 + [after[box]] * 2
        drawing.polygon(*corners, SAMPLE.token, 0.15)
    shown = _spread(low.size)
    x = np.column_stack([left, np.where(low == high, left, np.nan), right])[shown].ravel()
    y = np.column_stack([before, before, after])[shown].ravel()
    drawing.line([view.start, *x, view.end], [1, *y, y[-1]], STEPS)
    if is_right_censored(data):
        ends = data.spans.low[_spread(len(data.spans))]
        levels = np.append(1, after)[np.searchsorted(high, ends, side="right")]
        drawing.segments(ends, levels - 0.03, ends, levels + 0.03, STEPS)
    known = shown[np.isfinite(high[shown])]
    drawing.record(name, high[known], after[known], main=True)
    return drawing


def _spread(size: int) -> Rows:
    return np.linspace(0, size - 1, min(size, MOST_POINTS)).round().astype(np.intp)


def against_fits(data: Data, fits: Sequence[Distribution], label: str) -> tuple[str, Drawing]:
    """What is drawn of the observations, and the picture. A histogram needs each of them in a cell of its own."""
    count = f"{data.size:,} observations"
    if not data.spans:
        return count, _histogram(data, fits, label)
    is_open = np.isinf(data.spans.high - data.spans.low)
    is_whole = fits[0].discrete and (data.values == np.floor(data.values)).all()
    if data.is_table and (is_whole or not data.values.size) and (data.values.size or not is_open.all()):
        unseen = int(data.spans.counts[is_open].sum())
        return count + (f" ({unseen:,} in open classes not drawn)" if unseen else ""), _classes(data, fits, label)
    name = f"{'Kaplan–Meier' if is_right_censored(data) else 'Turnbull'} curve of {data.size:,}"
    return name, _survival(data, fits, label, name)


def quantile_plot(data: Data, d: Distribution) -> tuple[str, Drawing]:
    levels, quantiles, observed = quantile_pairs(data, d, MOST_QUANTILES)
    if not levels.size:
        return "No Q–Q plot: the data fix no quantile", Drawing.blank()
    fitted = np.clip(quantiles, -1e150, 1e150)
    x, y = around(fitted), around(observed)
    drawing = Drawing(x, y, "Fitted quantile", "Observed")
    ends = [max(x.start, y.start), min(x.end, y.end)]
    drawing.line(ends, ends, GUIDE)
    drawing.cloud(fitted, observed, "sample-dark", 7, 0.8)
    name = f"Quantiles of the data against {formatting.name_with_values(d)}"
    drawing.record(name, quantiles, observed, {"Probability": levels}, form="cloud")
    if not data.spans:
        return "Q–Q plot", drawing
    if not data.values.size:
        return "Q–Q plot of the classes’ upper ends", drawing
    return f"Q–Q plot, with levels by {'Kaplan–Meier' if is_right_censored(data) else 'Turnbull'}", drawing

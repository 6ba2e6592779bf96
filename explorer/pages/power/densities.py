"""The test statistic under both hypotheses, with α, β and the power shaded."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine import Distribution
from engine.inference.power import Design
from explorer.plotting.axes import Axis
from explorer.plotting.curves import outline_density, shade
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import bulk, fit_y
from explorer.plotting.tracing import Trace, trace
from explorer.text import formatting

NULL, ALTERNATIVE, CRITICAL = Pen("mark", 2.6), Pen("theory", 3.2), Pen("region", 1.6, DASHED)
FILLS = {"alpha": (NULL.token, 0.8), "beta": (ALTERNATIVE.token, 0.2), "power": ("region", 0.35)}
"""As on every page, the chance that is asked for has the region's colour. Each error has that of its own curve."""
MARGIN = 0.04
HEADROOM = 1.06
LABEL_WIDTH = 0.17
"""As a share of the view, on a phone."""
POLE_ROOM = 2.5
"""A pole is cut off this many times further out than on other pages, or it would flatten the alternative."""


def _traced(d: Distribution, factor: float, axis: Axis, through: tuple[float, ...]) -> Trace:
    """The variable times the factor."""
    each = trace(d, Axis(axis.start / factor, axis.end / factor), tuple(x / factor for x in through))
    values = each.values * factor
    return replace(each, values=values, places=values, density=each.density - math.log(factor))


def _shade(drawing: Drawing, curve: Trace, low: float, high: float, fill: str) -> None:
    # A bound that was divided by the factor and multiplied again may have moved by a rounding error.
    shade(drawing, curve, low - 1e-12 * abs(low), high + 1e-12 * abs(high), *FILLS[fill])


def view_of(design: Design) -> Axis:
    """Both curves, and each critical value that costs no more than two thirds of the view."""
    d, factor = design.alternative
    ends = [*bulk(design.null, False, False), *(factor * end for end in bulk(d, False, False))]
    low, high = min(ends), max(ends)
    ends += [x for x in design.rejection.bounds if max(high, x) - min(low, x) <= 3 * (high - low)]
    margin = MARGIN * (max(ends) - min(ends))
    return Axis(max(min(ends) - margin, design.null.support[0]), max(ends) + margin)


def densities_drawing(design: Design, statistic: str, x: Axis, y_for: Callable[[Axis], Axis]) -> Drawing:
    """`y_for` gets the y axis that would fit, and gives the one to draw on."""
    region = design.rejection
    null, alternative = _traced(design.null, 1, x, region.bounds), _traced(*design.alternative, x, region.bounds)
    heights = np.concatenate([each.tame(each.density, Axis(0, POLE_ROOM * x.span)) for each in (null, alternative)])
    y = y_for(Axis(0, HEADROOM * fit_y(heights, log=False).end))
    drawing = Drawing(x, y, f"The test statistic, {statistic}", "Density")
    low = -math.inf if region.kind == "upper" else region.x
    high = math.inf if region.kind == "lower" else region.bounds[-1]
    _shade(drawing, alternative, low, high, "beta")
    for curve, fill in ((alternative, "power"), (null, "alpha")):
        _shade(drawing, curve, -math.inf, low, fill)
        _shade(drawing, curve, high, math.inf, fill)
    for curve, pen in ((null, NULL), (alternative, ALTERNATIVE)):
        outline_density(drawing, curve, pen)
    for curve, name in ((alternative, "alternative"), (null, "null")):
        rejects = (curve.values <= low + 1e-12 * abs(region.x)) | (
            curve.values >= high - 1e-12 * abs(region.bounds[-1])
        )
        drawing.record(name, curve.values, curve.density, {"Rejects": rejects.astype(float)}, logs=True)
    crowded = high - low < 2 * LABEL_WIDTH * x.span
    for bound, upper in ((low, False), (high, True)):
        if math.isfinite(bound):
            _mark_critical(drawing, bound, upper, crowded)
    return drawing


def _mark_critical(drawing: Drawing, bound: float, upper: bool, crowded: bool) -> None:
    x, top = drawing.x, drawing.y.end
    place, text = x.clamp(bound), formatting.number(bound, 4).replace("-", "−")
    if place == bound:
        drawing.line([place, place], [0, top], CRITICAL)
    else:
        text = f"{text} →" if bound > place else f"← {text}"
    # The label lies in the rejection region if there is room for it there.
    outwards = (x.end - place if upper else place - x.start) > LABEL_WIDTH * x.span
    drawing.text(place, top, text, CRITICAL.token, "left" if upper == outwards else "right", crowded and not outwards)

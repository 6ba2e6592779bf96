"""The test statistic under both hypotheses, with α, β and the power shaded."""

import math
from typing import NamedTuple

import numpy as np

from engine import Distribution
from engine.inference.power import Design
from engine.numerics.arrays import Array
from explorer.components import formatting
from explorer.components.axes import Axis
from explorer.components.drawing import DASHED, Drawing, Pen
from explorer.components.framing import bulk, fit_y
from explorer.components.tracing import trace

NULL, ALTERNATIVE, CRITICAL = Pen("mark", 2.6), Pen("theory", 3.2), Pen("region", 1.6, DASHED)
FILLS = {"alpha": ("region", 0.75), "beta": ("sample", 0.4), "power": ("theory", 0.25)}
MARGIN = 0.04
HEADROOM = 1.06
LABEL_WIDTH = 0.17
"""As a share of the view, on a phone."""
NEAR_POLE = 0.03
"""Within this share of the view from a pole, a density has no say in the height of the axis."""


class Curve(NamedTuple):
    x: Array
    logs: Array

    @classmethod
    def of(cls, d: Distribution, factor: float, axis: Axis, through: tuple[float, ...]) -> "Curve":
        """The density of the variable times the factor."""
        each = trace(d, Axis(axis.start / factor, axis.end / factor), tuple(x / factor for x in through))
        return cls(each.values * factor, each.density - math.log(factor))

    def tame(self, axis: Axis) -> Array:
        return self.logs[self.x > NEAR_POLE * axis.span] if np.isposinf(self.logs).any() else self.logs

    def shade(self, drawing: Drawing, low: float, high: float, fill: str) -> None:
        # A bound that was divided by the factor and multiplied again may have moved by a rounding error.
        inside = (self.x >= low - 1e-12 * abs(low)) & (self.x <= high + 1e-12 * abs(high))
        drawing.area(self.x[inside], drawing.y.place_logs(self.logs[inside]), *FILLS[fill])


def view_of(design: Design) -> Axis:
    """Both curves, and each critical value that costs no more than two thirds of the view."""
    d, factor = design.alternative
    ends = [*bulk(design.null, False, False), *(factor * end for end in bulk(d, False, False))]
    low, high = min(ends), max(ends)
    ends += [x for x in design.rejection.bounds if max(high, x) - min(low, x) <= 3 * (high - low)]
    margin = MARGIN * (max(ends) - min(ends))
    return Axis(max(min(ends) - margin, design.null.support[0]), max(ends) + margin)


def densities_drawing(design: Design, statistic: str) -> Drawing:
    x, region = view_of(design), design.rejection
    null, alternative = Curve.of(design.null, 1, x, region.bounds), Curve.of(*design.alternative, x, region.bounds)
    y = Axis(0, HEADROOM * fit_y(np.concatenate([null.tame(x), alternative.tame(x)]), log=False).end)
    drawing = Drawing(x, y, f"The test statistic, {statistic}", "Density")
    low = -math.inf if region.kind == "upper" else region.x
    high = math.inf if region.kind == "lower" else region.bounds[-1]
    alternative.shade(drawing, low, high, "beta")
    for curve, fill in ((alternative, "power"), (null, "alpha")):
        curve.shade(drawing, -math.inf, low, fill)
        curve.shade(drawing, high, math.inf, fill)
    for curve, pen in ((null, NULL), (alternative, ALTERNATIVE)):
        drawing.line(curve.x, y.place_logs(curve.logs), pen)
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

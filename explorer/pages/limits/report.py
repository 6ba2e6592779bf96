"""What each topic hands to the page, and the strokes that their pictures share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine import Distribution, Normal
from engine.numerics.arrays import Array
from explorer.pages.limits.frame import Frame
from explorer.plotting.axes import Axis
from explorer.plotting.curves import outline_density
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import fit_y
from explorer.plotting.tracing import Trace, trace
from explorer.text import formatting

MAIN, SECOND = Pen("theory", 3), Pen("pin1", 2.6)
FAINT = Pen("reference", 1.6)
RIVAL = Pen("pin2", 2.2, DASHED)
MOST_BARS = 120


class Chart(NamedTuple):
    title: str
    drawing: Drawing
    legend: Sequence[tuple[Pen, str]] = ()


@dataclass(frozen=True)
class Report:
    lead: str
    answer: str
    charts: tuple[Chart, Chart]
    rows: Sequence[tuple[str, str, str]]
    """Label, value and remark."""
    warning: str = ""
    notes: Mapping[str, str] = field(default_factory=dict)
    """What stands under an input's boxes, by its name."""


def blank() -> Chart:
    return Chart("", Drawing.blank())


def percent(share: float) -> str:
    """In full: 99.9999% is not 100%."""
    return f"{100 * share:.10g}%"


def between(low: float, high: float) -> str:
    return f"{formatting.number(low)} to {formatting.number(high)}"


def located(value: float, error: float) -> str:
    """With the further digits that a small error calls for."""
    return formatting.position(Normal(value, error), value)


def across(axis: Axis, points: int = 241) -> Array:
    return np.linspace(axis.start, axis.end, points)


def draw_curve(drawing: Drawing, curve: Trace, pen: Pen, name: str) -> None:
    outline_density(drawing, curve, pen)
    drawing.record(name, curve.values, curve.density, logs=True)


def density(frame: Frame, d: Distribution, axis: Axis, label: str, name: str, *cuts: float) -> tuple[Drawing, Trace]:
    """The curve, ready to be shaded between any of the cuts."""
    frame = frame.along(label)
    curve = trace(d, frame.x(axis), cuts)
    drawing = Drawing(frame.x(axis), frame.y(fit_y(curve.tame(curve.density, axis), log=False)), label, "Density")
    draw_curve(drawing, curve, MAIN, name)
    return drawing, curve


class Counts(NamedTuple):
    """The likely counts and their probabilities. Of very many counts, some stand for their neighbours."""

    name: str
    k: Array
    masses: Array
    bulk: tuple[float, float]

    @classmethod
    def of(cls, d: Distribution, name: str) -> "Counts":
        first, low, high, last = d.ppf([1e-5, 1e-3, 1 - 1e-3, 1 - 1e-5])
        k = np.unique(np.linspace(first, last, MOST_BARS).round())
        return cls(name, k, d.pdf(k), (low, high))

    def draw(self, drawing: Drawing, pen: Pen, tail: tuple[float, float], token: str) -> None:
        """As steps, filled from one count to another."""
        k, heights = self.k, drawing.y.place(self.masses)
        edges = drawing.x.place(np.concatenate([k[:1] - 0.5, (k[1:] + k[:-1]) / 2, k[-1:] + 0.5]))
        inside = ((tail[0] <= k) & (k <= tail[1])).repeat(2)
        drawing.area(edges.repeat(2)[1:-1][inside], heights.repeat(2)[inside], token, 0.45)
        drawing.bars(edges, heights, pen, alpha=0.06)


def counts_drawing(frame: Frame, models: Sequence[Counts], observed: int, label: str) -> Drawing:
    """With room for these distributions, which are recorded but not yet drawn."""
    low = min(observed, *(each.bulk[0] for each in models))
    high = max(observed + 1, *(each.bulk[1] for each in models))
    top = max(float(each.masses.max()) for each in models)
    x, y = frame.x(Axis(low - 0.8, high + 0.8, whole=True)), frame.y(Axis(0, 1.15 * top))
    drawing = Drawing(x, y, label, "Probability")
    for each in models:
        drawing.record(each.name, each.k, each.masses)
    return drawing

"""What each topic hands to the page, and the strokes that their pictures share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine import Distribution, Normal
from engine.numerics.arrays import Array
from explorer.components import formatting
from explorer.components.axes import Axis
from explorer.components.drawing import DASHED, Drawing, Pen
from explorer.components.framing import NARROWEST_VIEW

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


def around(low: float, high: float, room: float = 0.08) -> Axis:
    margin = max(room * (high - low), 100 * NARROWEST_VIEW * max(abs(low), abs(high)), 1e-100)
    return Axis(float(low - margin), float(high + margin))


def across(axis: Axis, points: int = 241) -> Array:
    return np.linspace(axis.start, axis.end, points)


def shade(drawing: Drawing, d: Distribution, low: float, high: float, token: str = "region") -> None:
    x = np.linspace(drawing.x.clamp(low), drawing.x.clamp(high), 160)
    drawing.area(x, drawing.y.place(d.pdf(x)), token, 0.35)


def density(d: Distribution, axis: Axis, label: str) -> Drawing:
    x = across(axis, 401)
    heights = d.pdf(x)
    # A pole at the left end is cut off.
    drawing = Drawing(axis, Axis(0, 1.15 * max(float(heights[8:].max()), 0.1 / axis.span)), label, "Density")
    drawing.line(x, drawing.y.place(heights), MAIN)
    return drawing


def counts_drawing(models: Sequence[Distribution], observed: int, label: str) -> Drawing:
    """Empty, with room for these distributions."""
    low = min(observed, *(d.ppf(1e-3) for d in models))
    high = max(observed + 1, *(d.isf(1e-3) for d in models))
    top = max(float(d.pdf(np.arange(-1, 2) + np.round(d.mean())).max()) for d in models)
    return Drawing(Axis(low - 0.8, high + 0.8, whole=True), Axis(0, 1.15 * top), label, "Probability")


def draw_counts(drawing: Drawing, d: Distribution, pen: Pen, tail: tuple[float, float], token: str) -> None:
    """As steps, filled from one count to another. Of very many counts, some stand for their neighbours."""
    first, last = max(d.ppf(1e-5), np.ceil(drawing.x.start)), min(d.isf(1e-5), np.floor(drawing.x.end))
    k = np.unique(np.linspace(first, last, MOST_BARS).round())
    edges = np.concatenate([k[:1] - 0.5, (k[1:] + k[:-1]) / 2, k[-1:] + 0.5])
    x, y = edges.repeat(2)[1:-1], d.pdf(k).repeat(2)
    inside = ((tail[0] <= k) & (k <= tail[1])).repeat(2)
    drawing.area(x[inside], y[inside], token, 0.45)
    drawing.bars(edges, y[::2], pen, alpha=0.06)

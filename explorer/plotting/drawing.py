"""What a plot shows, as plain arrays in drawing units. Colours are the stylesheet's tokens."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.numerics.arrays import Array, filled
from explorer.plotting.axes import Axis
from explorer.text.formatting import LOG_SMALLEST

DASHED, DOTTED = (7, 5), (2, 3)


@dataclass(frozen=True)
class Pen:
    token: str
    width: float = 3
    dash: tuple[int, ...] = ()
    """Lengths of stroke and gap, in pixels."""
    alpha: float = 1
    cap: str = "butt"


GUIDE, HANDLE = Pen("region", 1.6, DASHED), Pen("region", 1.6)


def _floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def _strokes(starts: ArrayLike, ends: ArrayLike) -> Array:
    """Each start, then its end, then NaN."""
    rows = np.empty((*np.broadcast(starts, ends).shape, 3))
    rows[..., 0], rows[..., 1], rows[..., 2] = starts, ends, np.nan
    return rows.ravel()


def _closed(first: float, values: Array, last: float) -> Array:
    result = np.empty(len(values) + 2)
    result[0], result[1:-1], result[-1] = first, values, last
    return result


Form = Literal["curve", "margin", "bins", "categories", "cloud", "outline", "path"]
"""How a series is put into words. An outline is a closed curve, and a path one along which a third quantity runs. A
margin lies along one axis: its other coordinate is NaN, and its height is its first further column."""


class Series(NamedTuple):
    """Numbers that a plot stands for, in their own units and unclipped, for its CSV file and its description."""

    name: str
    x: ArrayLike
    """Numbers, or the names of categories."""
    y: ArrayLike
    further: dict[str, ArrayLike]
    """More columns, by heading."""
    form: Form = "curve"
    logs: bool = False
    """Whether y is given as its natural logarithm, which goes on below 1e-308."""
    digits: NDArray[np.int64] | None = None
    """For each y, how many are right, where that is not settled by the nine of every family."""

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        """x, y and the further ones, all of one length."""
        columns = np.array(self.x, ndmin=1, copy=None), *map(np.asarray, (self.y, *self.further.values()))
        return columns if len({each.shape for each in columns}) == 1 else np.broadcast_arrays(*columns)


class FigureKind(NamedTuple):
    """Of the place on a page that shows one drawing after another."""

    hover: bool = False
    """Whether the pointer brings up the drawing's tooltip."""
    zoom: bool = False
    """Whether Ctrl and the wheel send the action `zoom`, with the new ends. It needs `hover`."""
    strip: bool = False
    """A low plot that stands under another and borrows its x axis."""


def beyond_floats(logs: Array) -> bool:
    return bool((np.isfinite(logs) & (np.abs(logs) > -LOG_SMALLEST)).any())


@dataclass
class Drawing:
    """Each layer is a list of rows. Later rows and later layers lie on top."""

    x: Axis
    y: Axis
    x_label: str
    y_label: str
    bare: bool = False
    """Without axes and grid."""
    areas: list[dict[str, Any]] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    dots: list[dict[str, Any]] = field(default_factory=list)
    texts: list[dict[str, Any]] = field(default_factory=list)
    readout: dict[str, Array] = field(default_factory=dict)
    """The points that the pointer snaps to, as columns `x` and `y`, and the columns that the tooltip shows."""
    tooltip: list[tuple[str, str]] = field(default_factory=list)
    """Labels and columns. @column{number} shows a number, and @column{log} one that is given as its logarithm.

    A column `digits` of the readout limits those of the logarithms."""
    series: list[Series] = field(default_factory=list)

    @classmethod
    def blank(cls) -> "Drawing":
        return cls(Axis(0, 1), Axis(0, 1), "", "", bare=True)

    @property
    def floor(self) -> float:
        """Where zero is drawn."""
        return self.y.place_one(0)

    def record(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        further: dict[str, ArrayLike] | None = None,
        *,
        form: Form = "curve",
        logs: bool = False,
        main: bool = False,
        digits: NDArray[np.int64] | None = None,
    ) -> None:
        """Note the data behind what is drawn. Guides, handles and labels are not data.

        The main series comes first. It is often drawn last, to lie on top, and `main` then puts it before the others.
        """
        self.series.insert(0 if main else len(self.series), Series(name, x, y, further or {}, form, logs, digits))

    def record_bins(
        self, name: str, edges: Array, heights: Array, further: dict[str, Array] | None = None, *, main: bool = False
    ) -> None:
        """Each at its centre, without those whose height is NaN."""
        columns = {"From": edges[:-1], "To": edges[1:], **(further or {})}
        centres, known = (columns["From"] + columns["To"]) / 2, ~np.isnan(heights)
        if not known.all():
            centres, heights = centres[known], heights[known]
            columns = {heading: column[known] for heading, column in columns.items()}
        self.record(name, centres, heights, {**columns}, form="bins", main=main)

    def area(self, x: Array, y: Array, token: str, alpha: float) -> None:
        """Fill down to zero."""
        if x.size > 1:
            floor = self.floor
            self.polygon(_closed(x[0], x, x[-1]), _closed(floor, filled(y, floor), floor), token, alpha)

    def polygon(self, x: ArrayLike, y: ArrayLike, token: str, alpha: float) -> None:
        self.areas.append({"xs": _floats(x), "ys": _floats(y), "color": token, "alpha": alpha})

    def line(self, x: ArrayLike, y: ArrayLike, pen: Pen) -> None:
        """NaN lifts the pen."""
        style = {"color": pen.token, "width": pen.width, "dash": pen.dash, "alpha": pen.alpha}
        self.lines.append({"xs": _floats(x), "ys": _floats(y), "cap": pen.cap, **style})

    def contour(self, x: Array, y: Array, pen: Pen, label: str, at: tuple[float, float], room: float = 1) -> None:
        """A line with its label in a gap at this point of it, as on a map. A large plot needs less `room`."""
        finer = np.linspace(0, x.size - 1, 5 * x.size - 4)
        x, y = (np.interp(finer, np.arange(x.size), each) for each in (x, y))
        across, up = (x - at[0]) / self.x.span / (0.015 + 0.013 * len(label)), (y - at[1]) / self.y.span / 0.05
        self.line(x, np.where(np.hypot(across, up) < room, np.nan, y), pen)
        self.text(*at, label, pen.token, "center", down=-0.6)

    def segments(self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen) -> None:
        self.line(_strokes(x0, x1), _strokes(y0, y1), pen)

    def cloud(self, x: Array, y: Array, token: str, size: float, alpha: float) -> None:
        """Many like dots, as strokes of next to no length: they travel as two arrays, not as a row each."""
        self.segments(x, y, x + 1e-6 * self.x.span, y, Pen(token, size, alpha=alpha, cap="round"))

    def upright(self, value: float, pen: Pen = GUIDE) -> None:
        """A line over the whole height. Its place is a value of x, not in drawing units."""
        self.line(self.x.place([value, value]), [self.y.start, self.y.end], pen)

    def crosshair(self, x: float, y: float) -> None:
        """The chosen point, with guides to both axes."""
        self.line([x, x, self.x.start], [self.y.start, y, y], GUIDE)
        self.marks(x, y, "region", 11)

    def handle(self, x: float, share: float = 0.8) -> None:
        """A bound that can be dragged, up to this share of the height. One that is out of view gets an arrow."""
        top = self.y.start + share * self.y.span
        self.line([x, x], [self.y.start, top], HANDLE)
        self.marks(x, top, "region", 17, "diamond")
        if x > self.x.end:
            self.text(self.x.end, top, "◆ →", "region", "right")
        elif x < self.x.start:
            self.text(self.x.start, top, "← ◆", "region")

    def bars(self, edges: Array, heights: Array, pen: Pen, alpha: float) -> None:
        x, y = edges.repeat(2), _closed(self.floor, heights.repeat(2), self.floor)
        if heights.size:
            self.polygon(x, filled(y, self.floor), pen.token, alpha)
        self.line(x, y, pen)

    def marks(self, x: ArrayLike, y: ArrayLike, token: str, size: float, marker: str = "circle") -> None:
        for each_x, each_y in [(x, y)] if isinstance(x, float) and isinstance(y, float) else np.broadcast(x, y):
            self.dots.append({"x": each_x, "y": each_y, "color": token, "size": size, "marker": marker})

    def text(self, x: float, y: float, text: str, token: str, align: str = "left", down: float = 0) -> None:
        """Hanging from this point, and `down` lines below it."""
        offsets = {"dx": {"left": 6, "center": 0, "right": -6}[align], "dy": 4 + 17 * down}
        self.texts.append({"x": x, "y": y, "text": text, "color": token, "align": align, **offsets})

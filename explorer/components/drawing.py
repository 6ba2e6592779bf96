"""What a plot shows, as plain arrays in drawing units. Colours are the stylesheet's tokens."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics.arrays import Array
from explorer.assets import colour
from explorer.components.axes import Axis

DASHED, DOTTED = (7, 5), (2, 3)


@dataclass(frozen=True)
class Pen:
    token: str
    width: float = 3
    dash: tuple[int, ...] = ()
    """Lengths of stroke and gap, in pixels."""
    alpha: float = 1


def _floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def _woven(*columns: ArrayLike) -> Array:
    """The first of each column, then the second of each, and so on."""
    return np.stack(np.broadcast_arrays(*map(_floats, columns)), axis=-1).ravel()


@dataclass
class Drawing:
    """Each layer is a list of rows. Later rows and later layers lie on top."""

    x: Axis
    y: Axis
    x_label: str
    y_label: str
    areas: list[dict[str, Any]] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    dots: list[dict[str, Any]] = field(default_factory=list)
    texts: list[dict[str, Any]] = field(default_factory=list)
    readout: dict[str, Array] = field(default_factory=dict)
    """The points that the pointer snaps to, as columns `x` and `y`, and the columns that the tooltip shows."""
    tooltip: list[tuple[str, str]] = field(default_factory=list)

    @property
    def floor(self) -> float:
        """Where zero is drawn."""
        return float(self.y.place(0))

    def area(self, x: Array, y: Array, token: str, alpha: float) -> None:
        """Fill down to zero."""
        if x.size > 1:
            xs, ys = np.concatenate([x[:1], x, x[-1:]]), np.concatenate([[self.floor], y, [self.floor]])
            self.areas.append(
                {"xs": xs, "ys": np.nan_to_num(ys, nan=self.floor), "color": colour(token), "alpha": alpha}
            )

    def line(self, x: ArrayLike, y: ArrayLike, pen: Pen) -> None:
        """NaN lifts the pen."""
        style = {"color": colour(pen.token), "width": pen.width, "dash": list(pen.dash), "alpha": pen.alpha}
        self.lines.append({"xs": _floats(x), "ys": _floats(y), **style})

    def segments(self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen) -> None:
        self.line(_woven(x0, x1, np.nan), _woven(y0, y1, np.nan), pen)

    def bars(self, edges: Array, heights: Array, pen: Pen, alpha: float) -> None:
        x, y = edges.repeat(2)[1:-1], heights.repeat(2)
        self.area(x, y, pen.token, alpha)
        self.line([edges[0], *x, edges[-1]], [self.floor, *y, self.floor], pen)

    def marks(self, x: ArrayLike, y: ArrayLike, token: str, size: float, marker: str = "circle") -> None:
        for each_x, each_y in zip(*np.broadcast_arrays(np.atleast_1d(x), y), strict=True):
            self.dots.append({"x": each_x, "y": each_y, "color": colour(token), "size": size, "marker": marker})

    def text(self, x: float, y: float, text: str, token: str, align: str = "left", down: int = 0) -> None:
        """Hanging from this point, and `down` lines below it."""
        offsets = {"dx": {"left": 6, "right": -6}[align], "dy": 4 + 17 * down}
        self.texts.append({"x": x, "y": y, "text": text, "color": colour(token), "align": align, **offsets})

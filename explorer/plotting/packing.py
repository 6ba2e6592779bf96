"""A Drawing as the bytes that assets/static/page/plots.js unpacks.

Bokeh's own route checks every value and sends two websocket frames for each array, which costs more than computing
the picture. Outlines, which are most of a drawing, travel as 16-bit shares of their axis where that is fine enough.
"""

import itertools
import json
import struct
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics.arrays import Array
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing

COLUMNS = {
    "areas": ("xs", "ys", "color", "alpha"),
    "lines": ("xs", "ys", "color", "width", "dash", "alpha", "cap"),
    "dots": ("x", "y", "color", "size", "marker"),
    "texts": ("x", "y", "text", "color", "align", "dx", "dy"),
}
"""Of each layer, in the order of a figure's renderers."""

STEPS = 2**14
"""Across an axis, counted from its middle. The least 16-bit number stands for NaN."""

_JSON = json.JSONEncoder(separators=(",", ":"), default=float, ensure_ascii=False, check_circular=False)


class Parcel:
    """JSON with pieces of bytes: the lengths of the JSON and of each piece, then the JSON, then the pieces."""

    def __init__(self) -> None:
        self._pieces: dict[bytes, int] = {}

    def add(self, piece: bytes) -> int:
        """Its number, by which the JSON refers to it. Equal pieces are sent once."""
        return self._pieces.setdefault(piece, len(self._pieces))

    def add_floats(self, values: ArrayLike) -> int:
        return self.add(np.asarray(values, dtype="<f8").tobytes())

    def closed(self, content: Any) -> bytes:
        return self.closed_with(_JSON.encode(content))

    def closed_with(self, text: str) -> bytes:
        """For content that is JSON already."""
        parts = [text.encode(errors="replace"), *self._pieces]
        return b"".join([struct.pack(f"<{len(parts) + 1}I", len(parts), *map(len, parts)), *parts])


def opened(parcel: bytes) -> tuple[Any, list[bytes]]:
    """The content and the pieces."""
    (count,) = struct.unpack_from("<I", parcel)
    ends = np.cumsum([4 + 4 * count, *struct.unpack_from(f"<{count}I", parcel, 4)])
    text, *pieces = (parcel[start:end] for start, end in itertools.pairwise(ends))
    return json.loads(text), pieces


@lru_cache(maxsize=1024)
def _axis(axis: Axis, label: str, most_ticks: int) -> str:
    ticks = axis.ticks(most_ticks)
    return _JSON.encode(
        {"start": axis.start, "end": axis.end, "label": label, "at": [*ticks], "text": [*ticks.values()]}
    )


_STYLES = {layer: itemgetter(*keys[2:]) for layer, keys in COLUMNS.items()}


@lru_cache(maxsize=256)
def _styles(layer: str, rows: tuple[tuple[Any, ...], ...]) -> str:
    """The columns after the two coordinates, as the members of a JSON object. A move seldom changes them."""
    keys = COLUMNS[layer][2:]
    return _JSON.encode({key: [row[index] for row in rows] for index, key in enumerate(keys)})[1:-1]


def _layer(drawing: Drawing, layer: str, x: int | list[int], y: int | list[int]) -> str:
    """As JSON, given the numbers of its coordinates' pieces."""
    first, second = COLUMNS[layer][:2]
    styles = _styles(layer, tuple(map(_STYLES[layer], getattr(drawing, layer))))
    return f'{{"{first}":{x},"{second}":{y},{styles}}}'


def _outlines(parcel: Parcel, rows: list[dict[str, Any]], key: str, axis: Axis) -> list[int]:
    """The number of each one's piece, or its complement if the piece is in single precision.

    That is for one that reaches far off the axis, and for the strokes of next to no length that make a cloud.
    """
    if not rows:
        return []
    outlines, span = [row[key] for row in rows], axis.span
    steps: Array = (np.concatenate(outlines) - (axis.start + span / 2)) / span * STEPS
    is_far = np.abs(steps) >= 2**15 - 1
    short, any_is_far = np.fmax(np.rint(steps), -(2.0**15)).astype("<i2").tobytes(), np.count_nonzero(is_far)
    numbers, end = [], 0
    for row, outline in zip(rows, outlines, strict=True):
        start, end = end, end + outline.size
        if row.get("cap") == "round" or (any_is_far and np.count_nonzero(is_far[start:end])):
            numbers.append(~parcel.add(steps[start:end].astype("<f4").tobytes()))
        else:
            numbers.append(parcel.add(short[2 * start : 2 * end]))
    return numbers


def pack(drawing: Drawing) -> bytes:
    parcel, outlined, count = Parcel(), drawing.areas + drawing.lines, len(drawing.areas)
    with np.errstate(all="ignore"):
        xs, ys = _outlines(parcel, outlined, "xs", drawing.x), _outlines(parcel, outlined, "ys", drawing.y)
    layers = [_layer(drawing, "areas", xs[:count], ys[:count]), _layer(drawing, "lines", xs[count:], ys[count:])]
    for layer, rows in (("dots", drawing.dots), ("texts", drawing.texts)):
        across, up = parcel.add_floats([row["x"] for row in rows]), parcel.add_floats([row["y"] for row in rows])
        layers.append(_layer(drawing, layer, across, up))
    x, y = _axis(drawing.x, drawing.x_label, 8), _axis(drawing.y, drawing.y_label, 7)
    return parcel.closed_with(f'{{"x":{x},"y":{y},"bare":{str(drawing.bare).lower()},"layers":[{",".join(layers)}]}}')


def pack_readout(drawing: Drawing) -> bytes:
    """The tooltip's numbers, which are more than the drawing. A browser asks for them under the pointer."""
    parcel = Parcel()
    columns = {key: parcel.add_floats(drawing.readout.get(key, [])) for key in drawing.readout or ("x", "y")}
    return parcel.closed({"columns": columns, "tooltip": drawing.tooltip})

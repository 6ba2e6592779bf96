"""A Drawing as the JSON that assets/static/plots.js unpacks.

Bokeh's own route checks every value and sends two websocket frames for each array, which costs more than computing
the picture. Here a drawing is one piece of text, in which an array of floats is its place in a list of base-64 strings.
Outlines, which are most of it, travel in single precision, as shares of their axis.
"""

import base64
import json
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from explorer.components.axes import Axis
from explorer.components.drawing import Drawing

COLUMNS = {
    "areas": ("xs", "ys", "color", "alpha"),
    "lines": ("xs", "ys", "color", "width", "dash", "alpha", "cap"),
    "dots": ("x", "y", "color", "size", "marker"),
    "texts": ("x", "y", "text", "color", "align", "dx", "dy"),
}
"""Of each layer, in the order of a figure's renderers."""


@lru_cache(maxsize=1024)
def _axis(axis: Axis, label: str, most_ticks: int) -> dict[str, Any]:
    ticks = axis.ticks(most_ticks)
    return {"start": axis.start, "end": axis.end, "label": label, "at": list(ticks), "text": list(ticks.values())}


def pack(drawing: Drawing, live: bool) -> str:
    """During a drag the tooltip is left out. It follows when the drag ends."""
    arrays: dict[bytes, int] = {}

    def place(values: ArrayLike, kind: str = "<f8") -> int:
        return arrays.setdefault(np.asarray(values, dtype=kind).tobytes(), len(arrays))

    def column(key: str, values: list[Any]) -> Any:
        if key in ("xs", "ys"):
            axis = drawing.x if key == "xs" else drawing.y
            with np.errstate(all="ignore"):
                return [place((each - axis.start) / axis.span, "<f4") for each in values]
        return place(values) if key in ("x", "y") else values

    packed: dict[str, Any] = {
        "x": _axis(drawing.x, drawing.x_label, 8),
        "y": _axis(drawing.y, drawing.y_label, 7),
        "bare": drawing.bare,
        "layers": [
            {key: column(key, [row[key] for row in getattr(drawing, layer)]) for key in keys}
            for layer, keys in COLUMNS.items()
        ],
    }
    if not live:
        readout = {key: place(drawing.readout.get(key, [])) for key in drawing.readout or ("x", "y")}
        packed |= {"readout": readout, "tooltip": drawing.tooltip}
    packed["arrays"] = [base64.b64encode(each).decode() for each in arrays]
    return json.dumps(packed, separators=(",", ":"), default=float)

"""The plot of the probability generating function."""

import numpy as np

from engine.queries.generating import Generating
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen

NARROW = 0.01
"""On a stretch below this, z would read 1.0000 throughout, so the axis has z − 1."""
HIGHEST = 3


def generating_drawing(found: Generating) -> Drawing:
    shift, label = (1, "z − 1") if found.width < NARROW else (0, "z")
    one, x = 1 - shift, found.z - shift
    across = Axis(one - found.width, one + found.width * (1 if found.is_two_sided else 0.02))
    up = Axis(0, 1.08 * min(max(found.values.max(initial=1), 1), HIGHEST))
    drawing = Drawing(across, up, label, "G(z)")
    if x.size < 2:
        drawing.text(across.start, 0.6, "Its series cannot be summed for any z but 1", "mark")
        return drawing
    drawing.line(x, up.place(found.values), Pen("theory", 3.2))
    drawing.marks(float(one), 1.0, "theory", 8)
    with np.errstate(divide="ignore"):
        logs = np.log(found.values)
    drawing.record("Generating function", x, logs, logs=True, digits=found.digits)
    drawing.readout = {"x": x, "y": up.place(found.values), "log": logs, "digits": found.digits.astype(float)}
    drawing.tooltip = [(label, "@x{number}"), ("G(z)", "@log{log}")]
    return drawing

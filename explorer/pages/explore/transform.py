"""The plot of the characteristic function."""

import numpy as np

from engine import Distribution
from engine.numerics.arrays import Array, Complex
from engine.queries.precision import digits_at
from engine.queries.relief import is_composed
from engine.queries.values import lattice_of
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import bulk, landmarks

POINTS = 240
MOST_TURNS = 30
"""With more turns of the phase than this across the plot, only the modulus can be drawn truthfully."""
MOST_WIDTHS = 8


def transform(d: Distribution) -> tuple[Array, Complex, bool]:
    """φ from zero to where it has died away (or to half its period), and whether the points resolve its phase."""
    _, left, middle, right, _ = landmarks(d)
    half_period = np.pi / grid[1] if (grid := lattice_of(d)) else np.inf
    width, farthest = right - left, abs(middle)
    if is_composed(d):
        # A hump that lies apart makes even the modulus oscillate.
        low, high = bulk(d, False, False)
        width = max(width, (high - low) / MOST_WIDTHS)
        farthest = max(farthest, abs(left), abs(right))
    reach = min(14 / max(width, 1e-12 * abs(middle), 1e-299), half_period)
    t = np.linspace(0, half_period if reach > 0.5 * half_period / np.pi else reach, POINTS)
    values, digits = d.cf(t), digits_at(d, 0)
    return t, values if digits == 9 else values.round(digits), farthest * t[-1] < 2 * np.pi * MOST_TURNS


def transform_drawing(half: Array, values: Complex, resolved: bool) -> Drawing:
    t, phi = np.concatenate([-half[:0:-1], half]), np.concatenate([values[:0:-1].conj(), values])
    drawing = Drawing(Axis(t[0], t[-1]), Axis(-1.08, 1.08), "t", "φ(t)")
    # Rounding keeps the tooltip and the data to the digits that an absolute error of 1e-10 leaves.
    real, imaginary = phi.real.round(9), phi.imag.round(9)
    drawing.line(t, np.abs(phi), Pen("reference", 2))
    if resolved:
        drawing.line(t, phi.imag, Pen("theory", 2.2, DASHED))
        drawing.line(t, phi.real, Pen("theory", 3.2))
        drawing.record("Real part", t, real)
        drawing.record("Imaginary part", t, imaginary)
    else:
        drawing.text(t[0], 0, "The real and imaginary parts oscillate too fast to draw", "mark")
    drawing.record("Modulus", t, np.abs(phi).round(9))
    drawing.readout = {"x": t, "y": np.abs(phi), "re": real, "im": imaginary}
    drawing.tooltip = [("t", "@x{number}"), ("Re φ", "@re{number}"), ("Im φ", "@im{number}")]
    return drawing

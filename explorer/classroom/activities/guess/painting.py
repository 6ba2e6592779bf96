"""The guesses as stacked dots."""

import numpy as np

from engine.experiments import guesses
from engine.numerics.arrays import Array
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around

WIDTH, HEIGHT = 940, 150
"""About the pixels inside the axes, on a projector that is 1366 wide. The style scales the dots for others."""
HEADROOM = 30
"""For the labels."""
SIZES = (26, 22, 18, 15, 12, 10, 8)
"""Of a dot. A stack that is too tall even with the last is pressed together."""

TRUTH, MEDIAN = Pen("region", 5), Pen("theory", 3, DASHED)
DOT, NEAREST = "sample", "pin1"
Y = Axis(0, HEIGHT, marks=((-HEIGHT, ""),))
"""In pixels, and without a tick."""


def axis_for(values: Array, truth: float | None, is_share: bool) -> Axis:
    """It holds the bulk of the guesses, and the truth and the nearest guess once those are known."""
    if not values.size:
        return Axis(0, 1)
    is_log = guesses.spans_decades(values, truth)
    known = [] if truth is None else [truth, guesses.nearest(values, truth, is_log)]
    if is_log:
        logs = around(guesses.bulk(np.log10(values[values > 0])), np.log10(known), room=0.05)
        return Axis(logs.start, logs.end, log=True)
    held = np.append(guesses.bulk(values), known)
    low, high = float(held.min()), float(held.max())
    if is_share and (high - low > 0.2 or (high == low and 0.01 < low < 0.99) or low == high in (0, 1)):
        return Axis(-0.03, 1.03)
    if high == low:
        return around(low - abs(low) / 2, high + abs(high) / 2)
    return around(low, high)


def _stacked(places: Array, x: Axis) -> tuple[int, guesses.Stacks]:
    """With the largest dots that fit."""
    for size in SIZES:
        stacks = guesses.stacks(places, size * x.span / WIDTH)
        if size * max(stacks.counts) <= HEIGHT - HEADROOM:
            break
    return size, stacks


def dot_plot(values: Array, x: Axis, nearest: float | None) -> Drawing:
    drawing, places = Drawing(x, Y, "", ""), x.place(values)
    below, above = places < x.start, places > x.end
    size, stacks = _stacked(places[~(below | above)], x)
    tallest = max(stacks.counts)
    step = min(size, (HEIGHT - HEADROOM - size) / max(tallest - 1, 1))
    heights = size / 2 + 1 + step * np.concatenate([np.arange(count) for count in stacks.counts])
    across = stacks.places.repeat(stacks.counts)
    drawing.cloud(across, heights, DOT, size - 1, 1)
    if step < size / 4:
        # Its dots can no longer be counted.
        place = float(stacks.places[stacks.counts.index(tallest)])
        drawing.text(place + size / 2 * x.span / WIDTH, HEIGHT - HEADROOM, f"{tallest:,} guesses", "sample-ink")
    if nearest is not None:
        # The dots are in the order of their values.
        index = np.searchsorted(np.sort(values[~(below | above)]), nearest)
        larger = max(size + 1, 14)
        drawing.cloud(across[[index]], np.maximum(heights[[index]], larger / 2), NEAREST, larger, 1)
    if below.any():
        drawing.text(x.start, 0.62 * HEIGHT, f"← {below.sum():,} lower", "quiet")
    if above.any():
        drawing.text(x.end, 0.62 * HEIGHT, f"{above.sum():,} higher →", "quiet", "right")
    drawing.record("Guesses", x.values(stacks.places), stacks.counts)
    return drawing


def mark(drawing: Drawing, truth: float, text: str, median: float) -> None:
    x = drawing.x
    drawing.line(x.place([median, median]), [0, HEIGHT - HEADROOM + 4], MEDIAN)
    drawing.upright(truth, TRUTH)
    # The nearest guess stays on top.
    drawing.lines.sort(key=lambda row: row["color"] == NEAREST)
    place = x.place_one(truth)
    side = "left" if place < x.start + 0.75 * x.span else "right"
    drawing.text(place, HEIGHT, text.replace("-", "−"), TRUTH.token, side, down=-0.2)

"""The mode of a smooth density that has no formula for it."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from engine.numerics.arrays import Array, clipped

DEGREE = 10
NODES = chebyshev.chebpts2(DEGREE + 1)
FIT = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE))
SLOPE = chebyshev.chebder(np.eye(DEGREE + 1))
"""From a series to that of its derivative."""

FLAT = 0.02
"""Once the log-density varies by less than this across the bracket, it is a polynomial there to rounding error."""

MOST_ZOOMS = 60

NEAR_START = 0.1
"""A density that starts as x^c, with c from 0 up to this, can have its mode far closer to zero than its width."""

SIGN_POINTS = 33
SIGN_ZOOMS = 5


def peak_near_zero(slope: Callable[[Array], Array], reach: float) -> float | None:
    """Where a slope turns negative between 0 and `reach`, or None if it does so later.

    So near the start the heights are all but equal, and only the slope's zero gives relative accuracy.
    """
    low, high = reach * 1e-25, reach
    for _ in range(SIGN_ZOOMS):
        grid = low * (high / low) ** np.linspace(0, 1, SIGN_POINTS)
        slopes = slope(grid)
        if slopes[-1] > 0:
            return None if high == reach else high
        after = int((slopes <= 0).argmax())
        if after == 0:
            return 0.0 if high == reach else low
        low, high = float(grid[after - 1]), float(grid[after])
    return float(low + (high - low) * slopes[after - 1] / (slopes[after - 1] - slopes[after]))


def highest_point(log_density: Callable[[Array], Array], grid: Array) -> float:
    """Zoom in on the highest point of a sorted grid, then take the zero of an interpolating polynomial's slope.

    Comparing heights alone would find only half the digits, because a peak is flat.
    """
    heights = log_density(grid)
    for zoom in range(MOST_ZOOMS):
        # Two points of the first grid can all but coincide, and then their order of height means nothing.
        best, reach = int(heights.argmax()), 1 if zoom else 2
        low, high = grid[max(best - reach, 0)], grid[min(best + reach, grid.size - 1)]
        grid = clipped(low + (high - low) * (1 + NODES) / 2, low, high)
        heights = log_density(grid)
        top = heights.max()
        if not top - heights.min() < FLAT:
            continue
        series = FIT @ (heights - top)
        if np.abs(series[-2:]).max() < 1e-12 * max(1, abs(top)):
            roots = chebyshev.chebroots(SLOPE @ series).tolist()
            candidates = np.array([-1, 1, *(root.real for root in roots if root.imag == 0 and abs(root) < 1)])
            values = np.cos(np.arccos(candidates)[:, None] * np.arange(DEGREE + 1)) @ series
            return float(low + (high - low) * (1 + candidates[values.argmax()]) / 2)
    return float(grid[heights.argmax()])

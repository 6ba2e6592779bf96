"""The hazard so far out that density and tail no longer give it, where no formula does either."""

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array

OFFSETS = np.array([-3.0, -2, -1, 1, 2, 3])
SLOPE = np.array([-1, 9, -45, 45, -9, 1]) / 60
REACH = 5e-3
"""The step, as a share of the distance over which the log-tail doubles or an end is reached."""


def log_hazard_by_slope(d: Distribution, x: Array) -> Array:
    """The slope of -log sf, by a central difference of order 6. It is NaN where log sf itself overflows."""
    low, high = d.support
    room = np.minimum(np.minimum(x - low, high - x), np.where(x == 0, 1, np.abs(x)))
    log_tail = d._tails_anywhere(x).upper
    probe = np.maximum(1e-9 * room, np.spacing(np.abs(x)))
    rough = (d._tails_anywhere(x - probe).upper / log_tail - 1) / -probe
    step = np.exp2(np.floor(np.log2(REACH / np.fmax(rough, 1 / room))))
    step = np.maximum(step, np.spacing(np.abs(x)))
    logs = d._tails_anywhere((x[:, None] + step[:, None] * OFFSETS).ravel()).upper.reshape(-1, OFFSETS.size)
    result: Array = np.log((log_tail[:, None] - logs) @ SLOPE) - np.log(step)
    return np.where(np.isfinite(result), result, np.log(rough) + np.log(-log_tail))

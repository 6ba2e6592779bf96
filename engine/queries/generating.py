"""The probability generating function G(z) = E[z^X], over the stretch of z on which it has a shape to show."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine import Discrete, Distribution, NotOffered
from engine.numerics.arrays import Array
from engine.operations.discrete_formula import is_whole
from engine.operations.known import plain
from engine.queries.precision import digits_along

STEPS = 200
MOST_DECAY = 40
"""G falls about as exp(-median (1 - z)). The stretch is cut to a tenth until that exponent is no larger than this."""
FINEST = 13
"""The points of a stretch of ten to minus this power are still different doubles."""


class Generating(NamedTuple):
    width: float
    """The stretch runs from 1 - width to 1. With negative values G may have no bound below 1, and it runs on as far."""
    is_two_sided: bool
    z: Array
    """Without the points at which the series diverges or no digit of it is known."""
    values: Array
    digits: NDArray[np.int64]


def has_pgf(d: Distribution) -> bool:
    return is_whole(d)


def generating(d: Distribution) -> Generating:
    d = plain(d)
    assert isinstance(d, Discrete)
    is_two_sided = d.support[0] < 0
    # A rising G leaves the plot sooner than a falling one becomes flat.
    size = 4 * float(np.abs(d.ppf([0.1, 0.9])).max()) if is_two_sided else d.median()
    power = min(math.ceil(math.log10(min(max(size / MOST_DECAY, 1), 1e300))), FINEST)
    for width in (10.0**-power, 10.0 ** -(power + 1)):
        steps = np.arange(-STEPS, STEPS * is_two_sided + 1)
        z = np.unique((1 + width * steps / STEPS).round(power + 4))
        try:
            values = d.pgf(z)
        except NotOffered:
            # A formula's series converges too slowly to be summed, and may do better nearer to 1.
            continue
        with np.errstate(divide="ignore"):
            digits = digits_along(d, np.log(np.clip(values, 1e-3 * (z == 0), 0.5)))
        is_known = np.isfinite(values) & (digits > 0) & ((values > 1e-300) | (z == 0))
        return Generating(width, is_two_sided, z[is_known], values[is_known], digits[is_known])
    return Generating(1, is_two_sided, np.empty(0), np.empty(0), np.empty(0, int))

"""Raw moments from a quadrature rule in floats, for laws that have no formula for them."""

import numpy as np

from engine import moments
from engine.moments import Big, Context
from engine.numerics.arrays import Array


def raw_moments_of_rule(mp: Context, x: Array, weights: Array, order: int) -> list[Big]:
    """E[X^k] for k = 1 to `order`. The sums are taken about the mean, so that central moments keep their digits."""
    weights = weights / weights.sum()
    centre = float(weights @ x)
    about_centre = weights @ np.vander(x - centre, order + 1, increasing=True)
    return moments.shifted([mp.one, *map(mp.mpf, about_centre[1:])], mp.mpf(centre))[1:]

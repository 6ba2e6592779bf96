"""Poisson draws that are exact to the last bit at any mean."""

import numpy as np

from engine.numerics.arrays import Array, Integers

TRUSTED_MEAN = 2.0**27
"""NumPy's generator works in floats: past this mean its acceptance test loses digits, and past 2^53 its low bits."""

MARGIN = 40
"""A gamma variable exceeds its mean by this many standard deviations with a probability below 1e-300."""


def poisson_draws(rng: np.random.Generator, means: Array) -> Integers:
    """One draw for each mean.

    In a process of unit rate the m-th event comes at a gamma time G, and the count up to a later time is
    m + Poisson(mean - G). Each such step takes a large mean down to about MARGIN times its square root.
    """
    counts, left = np.zeros(means.size, np.int64), means.copy()
    while (large := left > TRUSTED_MEAN).any():
        events = np.floor(left[large] - MARGIN * np.sqrt(left[large]))
        counts[large] += events.astype(np.int64)
        left[large] -= rng.standard_gamma(events)
    return counts + rng.poisson(left)

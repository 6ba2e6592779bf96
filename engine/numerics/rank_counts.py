"""The null distributions of the two rank statistics, as the coefficients of their generating functions.

Both are symmetric at every stage of the product, so only the lower half is worked out.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.numerics.arrays import Array


def _extended(half: NDArray[Any], degree: int, length: int) -> NDArray[Any]:
    """The first `length` coefficients of a symmetric polynomial, from those up to half its degree."""
    mirror = half[: degree + 1 - half.size][::-1][: length - half.size]
    return np.concatenate([half, mirror, np.zeros(length - half.size - mirror.size, half.dtype)])


@lru_cache(maxsize=16)
def signed_rank_masses(n: int) -> Array:
    """Of the product of (1 + z^i) / 2 for i from 1 to n. Only positive numbers are added."""
    half, degree = np.ones(1), 0
    for i in range(1, n + 1):
        half = _extended(half, degree, (degree + i) // 2 + 1)
        half[i:] += half[:-i]
        degree += i
    return np.asarray(_extended(half, degree, degree + 1) / 2.0**n)


@lru_cache(maxsize=16)
def rank_sum_masses(fewer: int, more: int) -> Array:
    """Of the product of (1 - z^(more + i)) / (1 - z^i) for i from 1 to `fewer`, which is Gauss's binomial coefficient.

    Each division amplifies the rounding errors of the subtractions before it, so the counts are whole numbers: NumPy's
    while they fit, and then Python's.
    """
    half: NDArray[Any] = np.ones(1, np.int64)
    for i in range(1, fewer + 1):
        if math.comb(more + i, i) >= 2**63:
            half = half.astype(object, copy=False)
        length = i * more // 2 + 1
        # To divide by 1 - z^i is to sum down the columns, with i coefficients in each row.
        counts = _extended(half, (i - 1) * more, i * math.ceil(length / i))
        counts[more + i :] -= counts[: -(more + i)]
        half = counts.reshape(-1, i).cumsum(axis=0).ravel()[:length]
    degree = fewer * more
    return np.asarray(_extended(half.astype(float), degree, degree + 1) / float(math.comb(fewer + more, fewer)))

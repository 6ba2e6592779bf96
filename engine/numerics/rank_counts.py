"""The null distributions of the two rank statistics, as the coefficients of their generating functions.

Both are symmetric at every stage of the product, so only the lower half is worked out.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.numerics.arrays import Array, Integers

BITS = 52
"""Of each digit of a long count. One stage multiplies a digit by less than 2^10, so it stays within 64 bits."""


def _extended(half: NDArray[Any], degree: int, length: int) -> NDArray[Any]:
    """The first `length` coefficients of a symmetric polynomial, from those up to half its degree."""
    mirror = half[: degree + 1 - len(half)][::-1][: length - len(half)]
    return np.concatenate([half, mirror, np.zeros((length - len(half) - len(mirror), *half.shape[1:]), half.dtype)])


@lru_cache(maxsize=16)
def signed_rank_masses(n: int) -> Array:
    """Of the product of (1 + z^i) / 2 for i from 1 to n. Only positive numbers are added."""
    half, degree = np.ones(1), 0
    for i in range(1, n + 1):
        half = _extended(half, degree, (degree + i) // 2 + 1)
        half[i:] += half[:-i]
        degree += i
    return np.asarray(_extended(half, degree, degree + 1) / 2.0**n)


def _carry(digits: Integers) -> None:
    """Move the excess of each digit but the last on to the next."""
    excess = digits >> BITS
    excess[:, -1] = 0
    digits -= excess << BITS
    digits.ravel()[1:] += excess.ravel()[:-1]


@lru_cache(maxsize=16)
def rank_sum_masses(fewer: int, more: int) -> Array:
    """Of the product of (1 - z^(more + i)) / (1 - z^i) for i from 1 to `fewer`, which is Gauss's binomial coefficient.

    Each division would amplify the rounding errors of the subtractions before it, so the counts are kept exactly. Each
    is a row of digits, the lowest first.
    """
    half = np.ones((1, 1), np.int64)
    for i in range(1, fewer + 1):
        if math.comb(more + i, i).bit_length() > BITS * half.shape[1]:
            half = np.pad(half, ((0, 0), (0, 1)))
        length = i * more // 2 + 1
        counts = _extended(half, (i - 1) * more, i * math.ceil(length / i))
        counts[more + i :] -= counts[: -(more + i)]
        # To divide by 1 - z^i is to add up the blocks of i coefficients.
        blocks = counts.reshape(len(counts) // i, -1)
        half = blocks.cumsum(axis=0, out=blocks).reshape(counts.shape)[:length]
        _carry(half)
    # A borrow can travel through all the digits, and only then is none of them negative.
    for _ in range(half.shape[1]):
        _carry(half)
    masses = half @ 2.0 ** (BITS * np.arange(half.shape[1])) / float(math.comb(fewer + more, fewer))
    return _extended(masses, fewer * more, fewer * more + 1)

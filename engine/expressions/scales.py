"""Hardy's scales of growth as t tends to infinity: products of powers of t, log t, log log t, and of exponentials.

A scale is exp(c₁ k₁ + c₂ k₂ + ...), held as the pairs (k, c) with the fastest-growing k first. Each k is either a level
n, which stands for the n-fold logarithm of t, or another scale that tends to infinity. So t² is ((1, 2),), 1/log t is
((2, -1),), exp(-t) is ((((1, 1),), -1),), and 1 is ().
"""

from typing import Any, TypeAlias

import numpy as np

from engine.moments import Big
from engine.numerics.arrays import Array

Scale: TypeAlias = tuple[tuple[Any, Big], ...]
Key: TypeAlias = int | Scale

BITS = 256
NOISE_BITS = 200
ONE: Scale = ()
T: Scale = ((1, 1),)


def total(a: Big, b: Big) -> Big:
    """a + b, and 0 if that is only rounding error."""
    both = a + b
    return both if a * b >= 0 or abs(both) * 2**NOISE_BITS > abs(a) else 0


def as_scale(key: Key) -> Scale:
    return ((key + 1, 1),) if isinstance(key, int) else key


def compare_keys(a: Key, b: Key) -> int:
    if isinstance(a, int) and isinstance(b, int):
        return (a < b) - (a > b)
    return compare(as_scale(a), as_scale(b))


def compare(a: Scale, b: Scale) -> int:
    """1 if a/b tends to infinity, -1 if to zero, and 0 if they are the same."""
    for (key_a, c_a), (key_b, c_b) in zip(a, b, strict=False):
        order = 0 if key_a is key_b else compare_keys(key_a, key_b)
        c = c_a if order > 0 else -c_b if order < 0 else 0 if c_a == c_b else total(c_a, -c_b)
        if c:
            return 1 if c > 0 else -1
    if len(a) == len(b):
        return 0
    return 1 if (a[len(b)][1] if len(a) > len(b) else -b[len(a)][1]) > 0 else -1


def raised(a: Scale, exponent: Big) -> Scale:
    return tuple((key, c * exponent) for key, c in a) if exponent else ONE


def times(a: Scale, b: Scale) -> Scale:
    merged: list[tuple[Key, Big]] = []
    while a and b:
        order = compare_keys(a[0][0], b[0][0])
        key, c = a[0] if order > 0 else b[0] if order < 0 else (a[0][0], total(a[0][1], b[0][1]))
        if c:
            merged.append((key, c))
        a, b = a[order >= 0 :], b[order <= 0 :]
    return (*merged, *a, *b)


def log_value(a: Scale, log_t: Array) -> Array:
    result = np.zeros(log_t.shape)
    for key, c in a:
        if isinstance(key, int):
            value = log_t
            for _ in range(key - 1):
                value = np.log(value)
        else:
            value = np.exp(log_value(key, log_t))
        result += float(c) * value
    return result

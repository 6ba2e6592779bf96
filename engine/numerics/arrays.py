"""Array types, and the one place where a user's argument becomes flat blocks of floats."""

import math
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]
Real: TypeAlias = float | Array

LARGEST = sys.float_info.max

BLOCK = 4096
"""Points evaluated at a time. It bounds the memory of a call and keeps temporaries in the processor's cache."""

MATRIX_CELLS = 2**15
"""The same bound for kernels that lay out a row of terms for each point."""


def elementwise(kernel: Callable[[Any], NDArray[Any]], argument: ArrayLike, dtype: type = float) -> Any:
    """Apply a kernel for flat arrays to an argument of any shape. A scalar gives a Python scalar."""
    values: NDArray[Any] = np.asarray(argument)
    if values.dtype.kind == "c" and dtype is float:
        raise TypeError(f"the argument must be real, not {values.dtype}")
    with np.errstate(all="ignore"):
        try:
            flat: NDArray[Any] = values.astype(dtype, copy=False).ravel()
        except OverflowError:
            flat = np.array([_rounded(value, dtype) for value in values.flat])
        first = kernel(flat[:BLOCK])
        result = first
        if flat.size > BLOCK:
            result = np.empty(flat.size, first.dtype)
            result[:BLOCK] = first
            for start in range(BLOCK, flat.size, BLOCK):
                result[start : start + BLOCK] = kernel(flat[start : start + BLOCK])
    return result.reshape(values.shape) if values.ndim else result.item()


def _rounded(value: Any, dtype: type) -> Any:
    """A whole number beyond the floats rounds to infinity."""
    try:
        return dtype(value)
    except OverflowError:
        return dtype(math.inf if value > 0 else -math.inf)


def paired(first: Array, second: Array) -> Complex:
    """Two results as the parts of one complex array, which `elementwise` can carry. Infinities stay as they are."""
    pair = first.astype(complex)
    pair.imag = second
    return pair


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices that cut a rows-by-columns matrix into pieces of about MATRIX_CELLS."""
    height = max(1, MATRIX_CELLS // columns)
    return (slice(start, start + height) for start in range(0, rows, height))


def pick(values: Real, where: Mask) -> Array:
    """The entries at `where` of a scalar or array that broadcasts to its shape."""
    return np.broadcast_to(values, where.shape)[where]


# On a few hundred values, NumPy's own forms of the next four spend most of their time on their options.


def clipped(values: Real, low: float, high: float) -> Array:
    """As np.clip."""
    result: Array = np.minimum(np.maximum(values, low), high)
    return result


def differences(values: Array) -> Array:
    """As np.diff."""
    return values[1:] - values[:-1]


def distinct(values: Array) -> Array:
    """As np.unique, except that each NaN is kept."""
    ordered, is_new = np.sort(values), np.empty(values.size, bool)
    is_new[:1], is_new[1:] = True, ordered[1:] != ordered[:-1]
    return ordered[is_new]


def filled(values: Array, filler: float) -> Array:
    """With the filler in place of NaN."""
    return np.where(np.isnan(values), filler, values)


def taken(values: Real, index: Any) -> Real:
    """A scalar, which holds for all points, or else those points' own values."""
    return values[index] if isinstance(values, np.ndarray) and values.ndim else values


def largest(values: Real) -> float:
    return float(values.max(initial=0)) if isinstance(values, np.ndarray) else values

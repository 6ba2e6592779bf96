"""Reading vectors, matrices and points: lists, arrays, and pandas series and frames, all by position."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from engine.numerics.arrays import Array
from engine.parameters import PROBABILITY, Domain, ParameterError, number_text

MOST_COMPONENTS = 1000
FINITE = Domain(-sys.float_info.max, sys.float_info.max)

ROUNDING = 1e-9
"""Probabilities may miss a sum of one by this much. They are then rescaled."""

ASYMMETRY = 1e-12
"""Mirrored entries may differ by this much, as correlations. Their average is used."""

SINGLE_ROUNDING = 1e-6
"""Takes the place of both for numbers in single precision, which has seven digits."""

LEAST_EIGENVALUE = 1e-6
"""Of the correlation matrix. The accuracy is tested down to here."""


def _entries(values: Any) -> Sequence[Any] | None:
    """Along the first axis. None for anything that is not a list."""
    if hasattr(values, "__array__"):
        values = np.asarray(values).tolist()
    return values if isinstance(values, Sequence) and not isinstance(values, str | bytes) else None


def _is_single_precision(values: ArrayLike) -> bool:
    """Told by the values and not by their type, so that it survives `tolist` and `repr`."""
    array = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        return bool((array.astype(np.float32) == array).all())


def vector(name: str, values: Any, domain: Domain) -> tuple[Any, ...]:
    """The checked entries of a parameter that is a list of numbers. A frame of one column counts as one."""
    is_column = hasattr(values, "columns") and np.shape(values)[1:] == (1,)
    entries = _entries(np.asarray(values)[:, 0] if is_column else values)
    if entries is None or not 0 < len(entries) <= MOST_COMPONENTS:
        raise ParameterError(name, values, f"a list of 1 to {MOST_COMPONENTS} numbers")
    return tuple(domain.check(f"{name}[{i}]", value) for i, value in enumerate(entries))


def probabilities(name: str, values: Any) -> tuple[float, ...]:
    """As given, with a sum that rounding can explain."""
    given = vector(name, values, PROBABILITY)
    total = math.fsum(given)
    if abs(total - 1) > (SINGLE_ROUNDING if _is_single_precision(given) else ROUNDING):
        raise ParameterError(name, list(given), f"probabilities that sum to 1, not to {number_text(total)}")
    return given


def covariance(cov: Any, dimension: int) -> Array:
    shape = f"a {dimension} by {dimension} matrix, to match the mean"
    entries = _entries(cov)
    if entries is None or len(entries) != dimension:
        raise ParameterError("cov", cov, shape)
    rows = [list(vector(f"cov[{i}]", row, FINITE)) for i, row in enumerate(entries)]
    if any(len(row) != dimension for row in rows):
        raise ParameterError("cov", cov, shape)
    matrix = np.array(rows)
    if (np.diag(matrix) <= 0).any():
        raise ParameterError("cov", rows, "positive definite, and so have positive variances on its diagonal")
    sd = np.sqrt(np.diag(matrix))
    with np.errstate(all="ignore"):
        corr = np.clip(matrix / sd / sd[:, None], -2, 2)
    if np.abs(corr - corr.T).max() > (SINGLE_ROUNDING if _is_single_precision(matrix) else ASYMMETRY):
        raise ParameterError("cov", rows, "symmetric")
    least = linalg.eigvalsh((corr + corr.T) / 2)[0]
    if least < LEAST_EIGENVALUE:
        margin = "" if least <= 0 else ", and not this nearly singular (correlation eigenvalues of 1e-6 or more)"
        raise ParameterError("cov", rows, f"positive definite{margin}")
    return np.where(matrix == matrix.T, matrix, matrix / 2 + matrix.T / 2)


def check_labels(mean: Any, cov: Any) -> None:
    """Entries are paired by position, which would silently mismatch the same labels in different orders."""
    if not hasattr(cov, "columns"):
        return
    columns = list(cov.columns)
    for labelled in (cov, mean):
        labels = list(labelled.index) if hasattr(labelled, "iloc") else columns
        if labels != columns and set(labels) == set(columns):
            raise ParameterError("cov", columns, f"labelled in one order throughout, the mean included: {labels}")


def points(x: ArrayLike, dimension: int) -> Array:
    array = np.asarray(x)
    if array.dtype.kind == "c":
        raise TypeError(f"x must be real, not {array.dtype}")
    if array.shape[-1:] != (dimension,):
        raise ValueError(f"x must have {dimension} components on its last axis, but its shape is {array.shape}")
    return array.astype(float, copy=False)

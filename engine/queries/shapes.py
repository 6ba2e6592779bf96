"""Where the families lie in the plane of skewness and excess kurtosis."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from engine import FAMILIES, Distribution, ParameterError
from engine.facts import ShapeCurve, ShapePoint
from engine.numerics.arrays import Array


def landmarks() -> list[tuple[Distribution, ShapePoint | ShapeCurve]]:
    """The families that are always drawn on the plane, each at its defaults."""
    return [(family(), family._on_map.shape) for family in FAMILIES.values() if family._on_map.shape]


def path(d: Distribution, name: str, values: Iterable[float]) -> Array:
    """A row of skewness and kurtosis for each value of one parameter. It is nan where either is missing."""
    rows = []
    for value in values:
        rows.append([np.nan, np.nan])
        with suppress(ParameterError):
            each = d.replace(**{name: value})
            if each.has_moment(4):
                rows[-1] = [each.skewness(), each.kurtosis()]
    return np.array(rows)


def least_kurtosis(skewness: Array) -> Array:
    """Pearson's bound, which only distributions on two points reach."""
    return skewness**2 - 2


def gamma_kurtosis(skewness: Array) -> Array:
    """The beta family fills the plane from the bound up to this."""
    return 1.5 * skewness**2


def inverse_gamma_kurtosis(skewness: Array) -> Array:
    """The F family fills it from there up to this, for a skewness above 0 and below the root of 32."""
    s2 = skewness**2
    shape = 3 + (8 + 4 * np.sqrt(s2 + 4)) / s2
    return np.asarray(6 * (5 * shape - 11) / ((shape - 3) * (shape - 4)))

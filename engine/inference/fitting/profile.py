"""The likelihood curve of one parameter, with the others at their best, and its Δ ln L = ½ interval (PDG 2.3.1)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from engine.inference.fitting.estimate import LikelihoodFit
from engine.numerics.arrays import Array

REACHES = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.8, 2.1, 2.5, 3])
"""In standard errors, on each side."""


@dataclass(frozen=True)
class Profile:
    name: str
    values: Array
    drops: Array
    """ln L less its maximum."""
    interval: tuple[float, float]
    """An end is nan if the curve does not fall by ½ within three standard errors."""


def profile(found: LikelihoodFit, name: str) -> Profile:
    """For a parameter that has an error. With much data it is the sketch's curve, moved onto the estimate."""
    surface, peak, basis = found.surface, found.peak, found.basis
    assert basis is not None
    index = [each.name for each in surface.free].index(name)
    cov, others = basis @ basis.T, np.arange(peak.size) != index
    ridge, top = cov[index] / math.sqrt(cov[index, index]), surface.height(peak)
    sizes, directions = np.linalg.eigh((cov - np.outer(ridge, ridge))[np.ix_(others, others)])
    across = 0.2 * directions * np.sqrt(np.abs(sizes))
    shift = found.d.values[name] - surface.values(peak)[name]

    def value(z: float) -> float:
        return surface.values(peak + z * ridge)[name]

    def drop(z: float) -> float:
        rest = [each for each in surface.free if each.name != name]
        inner = replace(surface, known={**surface.known, name: value(z)}, free=rest)
        start = (peak + z * ridge)[others]
        if inner.height(start) == -math.inf:
            return -math.inf
        return inner.height(inner.climb(start, across, effort=80)[0]) - top

    def end(side: Array, drops: Array) -> float:
        below = (drops < -0.5).nonzero()[0]
        if not below.size:
            return math.nan
        inner = side[below[0] - 1] if below[0] else 0
        return value(optimize.brentq(lambda z: max(drop(z), -50) + 0.5, inner, side[below[0]], xtol=1e-5)) + shift

    with np.errstate(all="ignore"):
        left, right = (np.array([drop(sign * z) for z in REACHES]) for sign in (-1, 1))
        values = np.array([value(z) for z in (*-REACHES[::-1], 0, *REACHES)]) + shift
        interval = end(-REACHES, left), end(REACHES, right)
    return Profile(name, values, np.concatenate([left[::-1], [0], right]), interval)

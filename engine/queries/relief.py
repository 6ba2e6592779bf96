"""What a formula can have and a family has not: jumps, poles inside the support, gaps, and several humps."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.operations import marks
from engine.operations.known import plain
from engine.operations.mixtures import ContinuousMixture
from engine.queries.values import likely_values

SURVEY_LEVELS = np.array([1e-5, 3e-4, 0.001, 0.003, 0.01, 0.02, *np.linspace(0.04, 0.48, 12)])
MOST_SURVEYED = 4000

LEAST_HUMP = 0.001
"""The probability that a hump must hold to count as one."""
DIP = 0.05
"""By how much the log-density must rise again for a trough to part two humps."""

ROUNDING = 2e-15
"""Of the logarithm of a tail."""

NUDGE = 1e-6
"""A quantile is regular if the density is all but constant over this much probability on either side."""


def is_composed(d: Distribution) -> bool:
    """Whether it is a formula, and its law is no family's."""
    return not d.parameters and plain(d).id == "formula"


@lru_cache(maxsize=64)
def breaks(d: Distribution) -> Array:
    """In order, the points inside a continuous support at which the density may jump, bend or be infinite."""
    with np.errstate(all="ignore"):
        return np.unique(np.array(marks.corners(d), float))


def hair(x: Array, width: float) -> Array:
    """A step that is nothing beside this width, yet clears the rounding of a break at x."""
    return np.asarray(np.maximum(1e-10 * width, 16 * np.spacing(np.abs(x))))


@lru_cache(maxsize=64)
def poles(d: Distribution) -> Array:
    """The breaks at which the density is infinite. It is finite at the float that stands for a pole at 3/10.

    Towards a pole the log-density gains about as much with each step nearer. Towards a cusp the gains die away.
    """
    points = breaks(d)
    steps = np.multiply.outer(hair(points, 0), [1, 1e2, 1e4])
    with np.errstate(invalid="ignore"):
        gains = -np.diff(d.logpdf(points[:, None] + np.array([-steps, steps])))
        is_rising = (gains[..., 0] > np.maximum(0.75 * gains[..., 1], 0.02)) & (gains[..., 0] < 2 * gains[..., 1])
    return np.asarray(points[(is_rising.any(axis=0) & (points != 0)) | (d.logpdf(points) == np.inf)])


@lru_cache(maxsize=64)
def survey(d: Distribution) -> tuple[Array, Array]:
    """Points in order that miss no peak, and the logarithms of density or mass there."""
    low, high = d.support
    if d.discrete and (values := likely_values(d, low, high, MOST_SURVEYED)) is not None:
        x = values
    elif d.discrete:
        x = np.concatenate([d.ppf(SURVEY_LEVELS), d.isf(SURVEY_LEVELS), [d.mode()]])
    else:
        with np.errstate(all="ignore"):
            quantiles = marks.rough_quantile(d, *marks.both_sides(SURVEY_LEVELS))
            exact = np.array([low, *breaks(d), high])
            x = np.concatenate([quantiles, marks.landmarks(d), exact, exact[:-1] / 2 + exact[1:] / 2])
        x = np.unique(np.clip(x[np.isfinite(x)], low, high))
        x = np.concatenate([x, x[:-1] / 2 + x[1:] / 2])
    x = np.unique(x[np.isfinite(x)])
    return x, d.logpdf(x)


@lru_cache(maxsize=64)
def hump_levels(d: Distribution) -> Array:
    """The cdf at the troughs between humps, in order. It is empty for a single hump."""
    x, heights = survey(d)
    rim = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
    inner = heights[1:-1]
    is_trough = (inner <= heights[:-2]) & (inner <= heights[2:]) & (inner < rim[1:-1] - DIP)
    levels = d.cdf(x[1:-1][is_trough])
    return np.asarray(levels[(levels >= LEAST_HUMP) & (levels <= 1 - LEAST_HUMP)])


def has_landmarks(d: Distribution) -> bool:
    """Whether it holds parts with peaks of their own, as a mixture does."""
    with np.errstate(all="ignore"):
        return bool(marks.landmarks(d))


@lru_cache(maxsize=64)
def is_regular_at(d: Distribution, level: float) -> bool:
    """Whether the density is positive, finite and continuous at this quantile, as a family's always is."""
    if not is_composed(d):
        return True
    x = d.ppf([level - NUDGE, level, level + NUDGE])
    with np.errstate(all="ignore"):
        slopes = d.pdf(x) * (x[2] - x[0]) / (2 * NUDGE)
        near = breaks(d)[(breaks(d) >= x[0]) & (breaks(d) <= x[2])]
        step = hair(near, x[2] - x[0])
        jumps = d.logpdf(near + step) - d.logpdf(near - step)
    return bool((np.abs(slopes - 1) < 2e-3).all() and (np.abs(jumps) < 1e-7).all())


def resolved_digits(d: Distribution, x: float, level: Fraction) -> int:
    """The digits of a continuous quantile x that its tail can fix. Between distant humps the cdf is too flat for any.

    A break, zero and the mean are exact where they are the answer, since no search has found them. A mixture has a
    search of its own for such places.
    """
    tail = float(min(level, 1 - level))
    if not 0 < abs(x) < np.inf or abs(x) * d.pdf(x) > 1e-4 * tail or x in breaks(d) or x in d.support:
        return 9
    if (isinstance(d, ContinuousMixture) and d.weights) or (level == 0.5 and abs(x - d.mean()) <= 1e-13 * abs(x)):
        return 9
    reach = abs(x) * 10.0 ** -np.arange(1, 10)
    below, above = (d.log_tails(x + sign * reach)[level > 0.5] - np.log(tail) for sign in (-1, 1))
    return int(np.count_nonzero((below * above < 0) & (np.minimum(np.abs(below), np.abs(above)) > ROUNDING)))


def lies_in_gap(d: Distribution, level: float) -> bool:
    """Whether a continuous cdf stays at this level over a stretch."""
    middle = float(np.mean(d.ppf([level - NUDGE, level + NUDGE])))
    return bool(d.logpdf(middle) == -np.inf and abs(d.cdf(middle) - level) < 1e-14)

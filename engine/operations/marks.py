"""The places that a quadrature or a search for the mode must not miss."""

import numpy as np

from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask, filled
from engine.numerics.peak import highest_point

MODE_LEVELS = np.array([1e-200, 1e-60, 1e-20, 1e-8, 1e-4, 0.003, 0.02, 0.06, 0.12, 0.2, 0.28, 0.37, 0.46])

RIVAL = 1.0
"""A peak of the grid is looked at closely unless its log-density is this far below the highest."""

MOST_RIVALS = 8

SMALLEST = 1e-307
"""A peak that is nearer to zero than this comes back as zero."""


def corners(d: Distribution) -> tuple[float, ...]:
    """Points inside the support at which the density may not be smooth. A family's location counts as one."""
    d = getattr(d, "member", d)
    low, high = d.support
    location = [d.values[d._location]] if d._location else []
    return tuple(x for x in (*d._corners, *location) if low < x < high)


def landmarks(d: Distribution) -> tuple[float, ...]:
    """Points on and beside the peak of each part of any mixture within it."""
    low, high = d.support
    return tuple(x for x in getattr(d, "_landmarks", ()) if low < x < high)


def rough_quantile(d: Distribution, p: Array, upper: Mask) -> Array:
    """For tails p <= 1/2 of a continuous distribution, at the least cost."""
    d = getattr(d, "member", d)
    assert isinstance(d, Continuous)
    return d._quantile(p, upper) if type(d)._guess is Continuous._guess else d._guess(p, upper)


def both_sides(levels: Array) -> tuple[Array, Mask]:
    """Each level as a lower and as an upper tail, in the order of the quantiles."""
    return np.concatenate([levels, levels[::-1]]), np.arange(2 * levels.size) >= levels.size


def highest_peak(d: Continuous) -> float:
    """The mode of a density that may have several peaks, corners and poles."""
    low, high = d.support
    exact = np.array([x for x in (low, *corners(d), high) if abs(x) < np.inf], float)
    beside_zero = [-SMALLEST, SMALLEST] if 0 in (low, high) else []
    grid = np.concatenate([exact, beside_zero, landmarks(d), rough_quantile(d, *both_sides(MODE_LEVELS))])
    grid = np.unique(np.clip(grid[np.isfinite(grid)], low, high))
    heights = d._logpdf_anywhere(grid)
    top = heights.max()
    if top == np.inf:
        poles = grid[heights == top]
        reach = np.maximum(1e-300, 8 * np.spacing(np.abs(poles).max()))
        strength = np.maximum(d._logpdf_anywhere(poles - reach), d._logpdf_anywhere(poles + reach))
        return float(poles[strength.argmax()])
    level = grid[heights > top - 1e-14]
    if level.size > 3 and d.logpdf(middle := level[0] / 2 + level[-1] / 2) > top - 1e-14:
        return float(middle)
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    peaks = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]) & (heights > top - RIVAL))
    found = [_climbed(d, grid[max(i - 1, 0) : i + 2], exact) for i in peaks[np.argsort(-heights[peaks])][:MOST_RIVALS]]
    # On a tie within rounding, a corner or an end is the exact answer.
    candidates = np.concatenate([exact, *found])
    heights = d._logpdf_anywhere(candidates)
    heights[: exact.size] += 4e-16 * np.maximum(1, np.abs(heights[: exact.size]))
    best = float(candidates[filled(heights, -np.inf).argmax()])
    return best if abs(best) > 2 * SMALLEST else 0.0


def _climbed(d: Continuous, bracket: Array, exact: Array) -> list[float]:
    """The highest point of a bracket, or of each half where a corner parts it. A wide one is searched in ratios."""
    if bracket.size == 3 and bracket[1] in exact:
        return _climbed(d, bracket[:2], exact) + _climbed(d, bracket[1:], exact)
    low, high = bracket[0], bracket[-1]
    if low * np.sign(high) > 0 and not 0.01 < low / high < 100:
        sign = np.sign(high)
        size = highest_point(lambda u: d._logpdf_anywhere(sign * np.exp(u)), np.sort(np.log(np.abs(bracket))))
        return [float(sign * np.exp(size))]
    return [highest_point(d._logpdf_anywhere, bracket)]

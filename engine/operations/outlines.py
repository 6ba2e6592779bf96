"""Any continuous distribution as the convolution needs it: with its outline, and along its arms."""

import math
from collections.abc import Iterator

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arm_density import Density
from engine.numerics.arms import NEAR, PARTICLE_LEVELS, SMOOTH_ORDER, Arms, Feature, Outline, merged, spread_of
from engine.numerics.arrays import Array, Rows, clipped
from engine.numerics.log_quadrature import ROUNDING, Estimate
from engine.numerics.log_table import NODES, TO_SERIES
from engine.operations.base import NotOffered
from engine.operations.decay import tail_power
from engine.operations.marks import corners, landmarks

NEAREST, FARTHEST = 1e-305, 1e305
"""Beyond these distances from an anchor, a density is carried on as a power."""
STEEPEST = 200.0
FAMILY_ERROR = 1e-14
"""The typical relative error of a family's density."""
MOST_ANCHORS = 64
MOST_SLOW_ANCHORS = 16
"""For a part that is itself a costly formula."""
AROUND = (-2.3, 0, 2.3)
"""Where the landmarks of a peak lie, in its widths."""
MIRRORED = np.outer([-1, 1], np.geomspace(1e-305, 1e305, 251))


def density_of(d: Distribution, tolerance: float) -> Density:
    """A slow distribution is asked only for a table, which has an error of `tolerance`."""
    outline = outline_of(d)
    is_slow = any(each._fitting.slow for each in _all_parts(d))
    check_anchors(len(outline.anchors), MOST_SLOW_ANCHORS if is_slow and d.parts else MOST_ANCHORS)
    arms = Arms(outline)
    density = Density(outline, arms, _Along(d, arms), is_even(d))
    return density.tabulated(tolerance) if is_slow else density


def is_even(d: Distribution) -> bool:
    """Whether it is a family's member whose density is the same at x and -x, to the last bit and at every scale."""
    if d.id == "formula" or d.support != (-math.inf, math.inf) or any(d._corners):
        return False
    if not np.equal(*d.logpdf([-1, 1])):
        return False
    left, right = d.logpdf(MIRRORED)
    return bool((left == right).all() and right[0] > -math.inf)


def check_anchors(count: int, most: int = MOST_ANCHORS) -> None:
    if count > most:
        raise NotOffered(f"This sum of continuous laws is offered only with up to {most} corners and separate peaks.")


def outline_of(d: Distribution) -> Outline:
    low, high = d.support
    particles = clipped(d.ppf(PARTICLE_LEVELS), -1e300, 1e300)
    width = spread_of(particles) or float(particles[-1] - particles[0]) or min(high - low, 1.0)
    inner = true_corners(d, width)
    check_anchors(len(inner))
    places = np.array([*(end for end in (low, high) if math.isfinite(end)), *inner], float)
    features = []
    for place in places.tolist():
        room = min([width, *np.abs(places[places != place] - place)])
        ways = np.array([way for way, end in ((-1.0, low), (1.0, high)) if place != end])
        order = 1 + float(_powers(d, np.full(ways.size, place), ways, np.full(ways.size, room))[1].min())
        features.append(Feature(place, room, order if place in (low, high) else min(order, 1)))
    kept = [each for each in features if each.order < SMOOTH_ORDER] + _peaks(d, particles, width)
    heavy = (tail_power(d, False) < math.inf, tail_power(d, True) < math.inf)
    return Outline((low, high), tuple(kept), particles, heavy)


def _all_parts(d: Distribution) -> Iterator[Distribution]:
    yield d
    for part in d.parts:
        yield from _all_parts(part)


def true_corners(d: Distribution, width: float) -> list[float]:
    """Zero may be a corner without saying so, and a family's location may be none."""
    low, high = d.support
    suspects = {0.0, *corners(d)}
    if len(suspects) > MOST_ANCHORS + 1:
        return sorted(corners(d))
    return sorted(place for place in suspects if low < place < high and not _is_smooth(d, place, width))


def _is_smooth(d: Distribution, place: float, width: float) -> bool:
    low, high = d.support
    logs = d._logpdf_anywhere(place + min(width, place - low, high - place) / 64 * NODES)
    if place not in d._corners and logs.max() < -1500:
        return True
    if place in d._corners and d.id != "formula":
        return False
    return bool(np.abs((logs @ TO_SERIES)[-2:]).sum() < 1e-13 * (1 + np.abs(logs).max()) < np.inf)


def _peaks(d: Distribution, particles: Array, width: float) -> list[Feature]:
    """Those within a mixture that are narrow, or far from its bulk. Each is as wide as its landmarks are apart."""
    places, centre = np.unique(landmarks(d)), float(np.median(particles))
    check_anchors(places.size // 8)
    gaps = np.diff(places, prepend=-np.inf, append=np.inf)
    shorter, longer = np.sort([gaps[1:], gaps[:-1]], axis=0)
    # The middle one of three is then the narrowest, and stands for the others.
    widths = np.minimum(longer, 1.2 * shorter) / AROUND[-1]
    peaks = [
        Feature(place, size) for place, size in zip(places.tolist(), widths.tolist(), strict=True) if size < np.inf
    ]
    return merged([each for each in peaks if each.width < width / NEAR or abs(each.place - centre) > NEAR * width])


def _powers(d: Distribution, anchor: Array, way: Array, room: Array) -> tuple[Array, Array, Array]:
    """The least distance at which the density is asked, its power of the distance there, and the error of that."""
    nearest = np.maximum(16 * np.spacing(np.abs(anchor)), NEAREST)
    ratio = np.where(anchor == 0, clipped((room / nearest) ** 0.25, 2, 1e30), 16)
    x = anchor[:, None] + (way * nearest)[:, None] * ratio[:, None] ** np.arange(3)
    return nearest, *_slopes(d, x, anchor, STEEPEST)


def _slopes(d: Distribution, x: Array, anchor: Array, fallback: float) -> tuple[Array, Array]:
    """Of the log-density over log |x - anchor| across the first two of three points, and how the last two differ."""
    logs = d._logpdf_anywhere(x.ravel()).reshape(x.shape)
    slope, further = (np.diff(logs) / np.diff(np.log(np.abs(x - anchor[:, None])))).T
    is_usable = np.abs(slope) < STEEPEST
    whole = np.round(slope)
    is_whole = (np.abs(slope - whole) < 1e-10) & (whole != -1)
    error = np.where(is_whole, 0, np.fmin(np.abs(slope - further) + ROUNDING * (1 + np.abs(slope)), 1))
    return np.where(is_usable, np.where(is_whole, whole, slope), fallback), np.where(is_usable, error, 0)


class _Along:
    """Floats cannot come near an anchor other than zero. So a power of the distance makes up for their rounding."""

    def __init__(self, d: Distribution, arms: Arms) -> None:
        self.d, self.arms = d, arms
        width = np.exp(arms.log_width)
        nearest, self.power, self.power_error = _powers(d, arms.anchor, arms.way, width)
        self.log_nearest = np.minimum(np.log(nearest), arms.log_length - 1)
        self.is_rounded = (arms.anchor != 0) & (self.power != 0)
        self.rounding = ROUNDING * np.abs(arms.anchor)
        self.reach = 16 * width
        far = arms.way[:, None] * FARTHEST * np.array([1, 1e-30, 1e-60])
        self.far_power, self.far_error = np.full(arms.count, -STEEPEST), np.zeros(arms.count)
        if (heavy := arms.is_heavy).any():
            self.far_power[heavy], self.far_error[heavy] = _slopes(d, far[heavy], arms.anchor[heavy], -STEEPEST)

    def __call__(self, arm: Rows, u: Array) -> Estimate:
        anchor, column = self.arms.anchor[arm, None], arm[:, None]
        reached = np.minimum(np.maximum(u, self.log_nearest[column]), math.log(FARTHEST))
        distance = np.exp(reached)
        x = anchor + self.arms.way[column] * distance
        logs = self.d._logpdf_anywhere(x.ravel()).reshape(u.shape)
        errors = FAMILY_ERROR + ROUNDING * np.minimum(np.abs(logs), 1e300)
        if anchor.any():
            errors += 16 * self.rounding[column] / np.maximum(distance, self.reach[column])
        if self.is_rounded[arm].any():
            reached = np.where(self.is_rounded[column], np.log(np.abs(x - anchor)), reached)
        missed = u - reached
        if missed.any():
            is_far = missed > 1
            logs = logs + missed * np.where(is_far, self.far_power[column], self.power[column])
            errors += np.abs(missed) * np.where(is_far, self.far_error[column], self.power_error[column])
        return Estimate(logs, errors)

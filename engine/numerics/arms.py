"""A density seen from the points at which something happens to it: its ends, corners, poles and peaks.

Such a point is an *anchor*. An *arm* runs from an anchor halfway to the next one, or to infinity. A place is an arm and
the logarithm u of the distance along it, which can be told from the anchor however near it lies.
"""

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.numerics.arrays import Array

SMOOTH_ORDER = 10
"""A corner of this order or more needs no anchor."""
NEAR = 3.0
"""A peak within this many of its widths of an anchor needs none of its own."""
SHARP = 0.1
"""A smoothed corner still counts as a peak if it is narrower than this share of the whole."""
SAME_PLACE = 5e-16
PARTICLES = 32
PARTICLE_LEVELS = (np.arange(PARTICLES) + 0.5) / PARTICLES


class Feature(NamedTuple):
    """A point near which the density changes within `width`."""

    place: float
    width: float
    order: float = math.inf
    """The part that is not smooth goes as distance^(order - 1): 1 for a jump, 2 for a kink, inf for a smooth peak."""


@dataclass(frozen=True)
class Outline:
    """A rough picture of a density. It decides the cost of the work, and where a narrow peak is looked for."""

    support: tuple[float, float]
    features: tuple[Feature, ...]
    particles: Array
    """About the quantiles at PARTICLE_LEVELS."""
    heavy: tuple[bool, bool]
    """Whether each tail falls as a power."""

    @cached_property
    def spread(self) -> float:
        return spread_of(self.particles) or min((each.width for each in self.features), default=1.0)

    @property
    def centre(self) -> float:
        return float(self.particles[PARTICLES // 2 - 1] / 2 + self.particles[PARTICLES // 2] / 2)

    @cached_property
    def marks(self) -> list[Feature]:
        """The features, and the bulk unless one of them stands for it."""
        if any(abs(each.place - self.centre) < NEAR * self.spread for each in self.features):
            return list(self.features)
        return [*self.features, Feature(self.centre, self.spread)]

    @cached_property
    def anchors(self) -> list[Feature]:
        ends = [Feature(end, self.spread, SMOOTH_ORDER) for end in self.support if math.isfinite(end)]
        return sorted(merged([*ends, *self.marks], peaks_join_corners=True))

    def scaled(self, factor: float) -> "Outline":
        way = 1 if factor > 0 else -1
        low, high = [factor * end for end in self.support][::way]
        features = tuple(Feature(factor * place, abs(factor) * width, order) for place, width, order in self.features)
        return Outline(
            (low, high), features, factor * self.particles[::way], (self.heavy[way < 0], self.heavy[way > 0])
        )

    def __add__(self, other: "Outline") -> "Outline":
        """Of the sum. Places and orders add, and a peak smooths a corner to its own width."""
        sums = np.sort(np.add.outer(self.particles, other.particles), axis=None)
        particles = sums.reshape(PARTICLES, PARTICLES).mean(axis=1)
        spread, features = spread_of(particles), []
        for first in self.marks:
            for second in other.marks:
                place, order = first.place + second.place, first.order + second.order
                if order < SMOOTH_ORDER:
                    features.append(Feature(place, min(first.width, second.width), order))
                    continue
                smooth = [each.width for each in (first, second) if each.order == math.inf]
                width = math.hypot(*smooth) if smooth else NEAR * min(first.width, second.width)
                if smooth or width < SHARP * spread:
                    features.append(Feature(place, width))
        support = (self.support[0] + other.support[0], self.support[1] + other.support[1])
        heavy = (self.heavy[0] or other.heavy[0], self.heavy[1] or other.heavy[1])
        return Outline(support, tuple(merged(features)), particles, heavy)


def spread_of(particles: Array) -> float:
    """The standard deviation of a normal law with these quartiles."""
    return float(particles[3 * PARTICLES // 4] - particles[PARTICLES // 4]) / 1.35


def merged(features: Iterable[Feature], peaks_join_corners: bool = False) -> list[Feature]:
    """Without those that a sharper one stands for."""
    kept: list[Feature] = []
    for new in sorted(features, key=lambda each: (each.order, each.width)):
        is_peak = new.order == math.inf
        reach = max(NEAR * new.width if is_peak else 0, SAME_PLACE * abs(new.place))
        for index, old in enumerate(kept):
            if abs(old.place - new.place) <= reach and (peaks_join_corners or is_peak == (old.order == math.inf)):
                kept[index] = old._replace(width=min(old.width, new.width))
                break
        else:
            kept.append(new)
    return kept


class Arms:
    """The arms of an outline from left to right, as arrays with an entry for each."""

    def __init__(self, outline: Outline) -> None:
        low, high = outline.support
        places, widths, orders = np.array(outline.anchors).T
        # A corner may have stood in for an end that is a rounding error away.
        for index, end in ((0, low), (-1, high)):
            places[index] = end if math.isfinite(end) else places[index]
        bounds = np.concatenate([[low], places[:-1] / 2 + places[1:] / 2, [high]])
        ends = bounds.repeat(2)[1:-1]
        kept = ends != places.repeat(2)
        self.anchor: Array = places.repeat(2)[kept]
        self.end: Array = ends[kept]
        self.order: Array = orders.repeat(2)[kept]
        self.way: Array = np.sign(self.end - self.anchor)
        self.log_length: Array = np.log(np.abs(self.end - self.anchor))
        self.log_width: Array = np.minimum(np.log(2 * widths.repeat(2)[kept]), self.log_length)
        """Within this of the anchor, the density is close to a power of the distance."""
        self.is_heavy = np.where(self.way < 0, *outline.heavy) & np.isinf(self.end)
        self.is_regular = (self.anchor != low) & (self.anchor != high) & (self.order == np.round(self.order))
        """Whether the log-density may be smooth right up to the anchor."""
        order = np.minimum(self.order, SMOOTH_ORDER)
        is_plain = (np.abs(order - np.round(order)) < 1e-9) | (order < 0.05) | (order > 7)
        self.power: Array = np.where(is_plain, 1, np.ceil(8 * order / (1 + order)) / order)
        """t = v^power turns t^(order - 1) dt into a whole power of v, and its next term into one above the sixth."""
        self.count = self.anchor.size

    def scaled(self, factor: float) -> "Arms":
        """The same arms, of the variable times a factor."""
        result, way = copy.copy(self), 1 if factor > 0 else -1
        vars(result).update({name: each[::way] for name, each in vars(self).items() if isinstance(each, np.ndarray)})
        result.anchor, result.end, result.way = factor * result.anchor, factor * result.end, way * result.way
        result.log_length = result.log_length + math.log(abs(factor))
        result.log_width = result.log_width + math.log(abs(factor))
        return result

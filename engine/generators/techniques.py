"""The three general techniques, each with its working laid open (Walck 2.6). Each takes two uniforms for a step."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine import Distribution, ParameterError
from engine.numerics.arrays import Array, Integers, Mask

NEGLIGIBLE_WEIGHT = 1e-12
MOST_PARTS = 250


@dataclass(frozen=True)
class Envelope:
    """Steps that lie above a density with one peak. With a single step it is flat."""

    d: Distribution
    low: float
    high: float
    steps: int

    @cached_property
    def edges(self) -> Array:
        return np.linspace(self.low, self.high, self.steps + 1)

    @cached_property
    def heights(self) -> Array:
        """On each step the density is highest at an end, or at the point nearest to its mode."""
        left, right = self.edges[:-1], self.edges[1:]
        return np.asarray(self.d.pdf([left, right, np.clip(self.d.mode(), left, right)]).max(axis=0))

    @property
    def efficiency(self) -> float:
        """The area under the density over that under the envelope."""
        return math.exp(self.d.log_between(self.low, self.high)) / float(self.heights @ np.diff(self.edges))

    @property
    def left_out(self) -> float:
        """The probability beyond the envelope's ends, where no draw can fall."""
        return float(self.d.cdf(self.low) + self.d.sf(self.high))

    def throw(self, first: Array, second: Array) -> tuple[Array, Array, Mask]:
        """Points spread evenly under the envelope, and which of them lie under the density too."""
        areas = np.append(0, np.cumsum(self.heights))
        x = np.interp(first * areas[-1], areas, self.edges)
        y = second * self.heights[np.searchsorted(self.edges[1:-1], x)]
        return x, y, y <= self.d.pdf(x)


@dataclass(frozen=True)
class Composition:
    weights: Array
    parts: list[Distribution]
    first: int
    """The number by which the first part goes."""

    def log_weighted(self, index: int, x: Array) -> Array:
        """Of one part's density times its weight. Over all parts these add up to the density."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.weights[index]) + self.parts[index].logpdf(x))

    def draw(self, first: Array, second: Array) -> tuple[Integers, Array]:
        """The first uniform picks a part, and the second goes through that part's quantile function."""
        picked, x = np.searchsorted(self.weights.cumsum()[:-1], first), np.empty(first.size)
        for index in np.unique(picked):
            x[picked == index] = self.parts[index].ppf(second[picked == index])
        return picked, x


def composition_of(d: Distribution) -> Composition | None:
    """None unless the family is a mixture of a few simpler ones."""
    if not (declared := d._composition()):
        return None
    weights, part = declared
    if isinstance(weights, Distribution):
        first, last = int(weights.ppf(NEGLIGIBLE_WEIGHT)), int(weights.isf(NEGLIGIBLE_WEIGHT))
        if last - first >= MOST_PARTS:
            return None
        chances = weights.pdf(np.arange(first, last + 1))
    else:
        first, last, chances = 1, len(weights), np.array(weights)
    try:
        return Composition(chances, [part(j) for j in range(first, last + 1)], first)
    except ParameterError:
        # A part lies past the engine's limits.
        return None

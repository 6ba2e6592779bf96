"""The likelihood curve of one parameter, with the others at their best, and its Δ ln L = ½ interval (PDG 2.3.1)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from engine.inference.fitting.estimate import LikelihoodFit
from engine.inference.fitting.surface import Surface, ascend, slope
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


def _best(inner: Surface, u: Array, across: Array) -> tuple[Array, float]:
    """Near the peak the curvature is still about 1 along `across`, so that the slope alone is a Newton step."""
    top = inner.height(u)
    if not u.size or top == -math.inf:
        return u, top
    if not inner.model.facts.kinked:
        for _ in range(4 if np.abs(across).max() < 1 else 0):
            step = slope(inner.height, u, across, 0.01)
            if np.abs(step).max() < 2e-3:
                return u, top + float(step @ step) / 2
            if not (np.isfinite(step).all() and (there := inner.height(u + across @ step)) > top):
                break
            u, top = u + across @ step, there
        u, basis = ascend(inner.height, u, across, most=12)
        if basis is not None:
            return u, inner.height(u)
    u = inner.climb(u, 0.2 * across, effort=80)[0]
    return u, inner.height(u)


class _Ridge:
    """The line along which the other parameters are at their best, as a function of z standard errors."""

    def __init__(self, found: LikelihoodFit, name: str) -> None:
        self.surface, self.peak, self.name, basis = found.surface, found.peak, name, found.basis
        assert basis is not None
        index = [each.name for each in self.surface.free].index(name)
        own = basis[index] / np.linalg.norm(basis[index])
        self.direction = basis @ own
        self.across = np.delete(basis @ np.linalg.svd(own[None])[2][1:].T, index, axis=0)
        self.top = self.surface.height(self.peak)
        self.shift = found.values[name] - self.surface.values(self.peak)[name]
        self.drops, self.bends = {0.0: 0.0}, {0.0: np.zeros(own.size - 1)}
        self.bests = {0.0: np.delete(self.peak, index)}

    def value(self, z: float) -> float:
        return self.surface.values(self.peak + z * self.direction)[self.name] + self.shift

    def drop(self, z: float) -> float:
        if z not in self.drops:
            u = self.peak + z * self.direction
            inner, straight = self.surface.pinned(u, {self.name: self.surface.values(u)[self.name]})
            # The true ridge leaves the straight one as z².
            near = min(self.bends, key=lambda each: abs(each - z))
            tries = [straight + self.bends[near] * (z / near) ** 2, straight] if near else [straight]
            tries.append(self.bests[near])
            start = max(tries, key=inner.height)
            if inner.height(start) == -math.inf:
                # An end of the support has passed a value, and the others may be able to bring it back.
                moves = [size * each for size in (1, -1, 4, -4) for each in self.across.T]
                start = max([start + each for each in moves], key=inner.height, default=start)
            # Far out along a logarithm or a logit the height is level, and a search from there would stay.
            starts = [start, self.bests[0.0]] if np.abs(start - self.bests[0.0]).max(initial=0) > 2 else [start]
            best, height = max((_best(inner, each, self.across) for each in starts), key=lambda found: found[1])
            self.bests[z] = best
            self.drops[z], self.bends[z] = height - self.top, best - straight
        return self.drops[z]

    def end(self, side: int) -> float:
        """Between the two points of the curve that enclose it, which are sought from one standard error."""
        reaches = [0.0, *(side * REACHES).tolist()]
        outer = reaches.index(side)
        while self.drop(reaches[outer - 1]) < -0.5:
            outer -= 1
        while self.drop(reaches[outer]) >= -0.5:
            if (outer := outer + 1) == len(reaches):
                return math.nan
        z = optimize.brentq(lambda z: max(self.drop(z), -50) + 0.5, reaches[outer - 1], reaches[outer], xtol=1e-5)
        return self.value(z)

    def interval(self) -> tuple[float, float]:
        ends = self.end(-1), self.end(1)
        return ends if self.value(-1) < self.value(1) else ends[::-1]


@np.errstate(all="ignore")
def interval(found: LikelihoodFit, name: str) -> tuple[float, float]:
    """For a parameter that has an error."""
    return _Ridge(found, name).interval()


@np.errstate(all="ignore")
def profile(found: LikelihoodFit, name: str) -> Profile:
    """For a parameter that has an error. With much data it is the sketch's curve, moved onto the estimate."""
    ridge = _Ridge(found, name)
    ends = ridge.interval()
    left, right = ([ridge.drop(side * z) for z in REACHES.tolist()] for side in (-1, 1))
    values = np.array([ridge.value(z) for z in (*-REACHES[::-1], 0, *REACHES)])
    return Profile(name, values, np.array([*left[::-1], 0, *right]), ends)

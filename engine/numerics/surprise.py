"""The integral or sum of -f log f over panels, which are split until f is a Legendre series on each.

A panel's mass comes from the tails, and only the mean of -log f on it from the series. So the masses add up to 1
whatever the size of log f, and a peak that the nodes miss shows as a mass that the series lacks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from engine.numerics.arrays import Array, Mask
from engine.numerics.fourier import NODES, ORDERS
from engine.numerics.logspace import Tails

FEW_FLOATS = 128
"""On a narrower panel two nodes could round to one float."""

FEW_TERMS = 256
"""A sum of up to so many terms is added up. Of a longer one, two terms of Euler and Maclaurin's formula are enough."""

NEGLIGIBLE = 1e-14
MOST_PANELS = 20_000

WIDEST_SPREAD = 2000.0
"""No mean of -log f over a panel of floats can differ from its least value by more."""

_EVEN = ORDERS % 2 == 0
FIRST_CORRECTION = _EVEN * -ORDERS * (ORDERS + 1) / 48
SECOND_CORRECTION = _EVEN * np.array([math.perm(order + 3, 6) for order in ORDERS]) * 7 / (48 * 5760)
"""The mean of a Legendre polynomial over points h apart exceeds its integral mean by these times h² and h⁴."""


class Estimate(NamedTuple):
    value: float
    doubt: float = 0.0
    """The error that could not be removed."""


@dataclass(frozen=True)
class Chart:
    """A distribution along a coordinate u, which need not be x."""

    log_density: Callable[[Array], Array]
    tails: Callable[[Array], Tails]
    poles: Array
    """In order. A panel that is wide beside its distance from one is split in equal ratios. None holds one inside."""
    log_stretch: Callable[[Array], Array] = np.zeros_like
    """log |dx/du|."""
    whole: bool = False
    """Whether u takes whole values only. A panel then leaves out its left end."""
    noise: float = 1e-10
    """The relative error of the density and the tails, with a margin."""

    def surprise(self, left: Array, right: Array, unit: float = 1.0) -> Estimate:
        """Over these panels. `unit` is a size beside which the result's error is to be negligible."""
        total, doubt, spent = 0.0, 0.0, 0
        while left.size:
            if self.whole:
                short = right - left <= FEW_TERMS
                total += self._added(left[short], right[short])
                left, right = left[~short], right[~short]
                if not left.size:
                    break
            spent += left.size
            is_narrow = right - left < 2 * FEW_FLOATS * np.spacing(np.maximum(np.abs(left), np.abs(right)))
            values, errors, done = self._panels(left, right, unit)
            forced = ~done & (is_narrow | (spent > MOST_PANELS))
            total += values[done | forced].sum()
            doubt += errors[forced].sum()
            left, right = left[~(done | forced)], right[~(done | forced)]
            middle = self._middles(left, right)
            left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
        return Estimate(float(total), float(doubt))

    def _added(self, left: Array, right: Array) -> float:
        if not left.size:
            return 0.0
        runs = [a + np.arange(1, b - a + 1) for a, b in zip(left, right, strict=True)]
        return summed_surprise(self.log_density(np.concatenate(runs)))

    def _masses(self, left: Array, right: Array) -> tuple[Array, Array]:
        """Each from the smaller tail that holds it, which is returned too."""
        lower, upper = (np.exp(each).reshape(2, -1) for each in self.tails(np.concatenate([left, right])))
        masses = np.where(lower[1] < upper[0], lower[1] - lower[0], upper[0] - upper[1])
        return masses, np.minimum(lower[1], upper[0])

    def _nodes(self, left: Array, right: Array) -> tuple[Array, Array]:
        """As rounded, and where that leaves them on [-1, 1]."""
        start, radius = left[:, None] + self.whole / 2, (right / 2 - left / 2)[:, None]
        nodes: Array = np.minimum(start + radius * (1 + NODES), right[:, None])
        nodes = np.round(nodes) if self.whole else nodes
        places = (nodes - start) / radius - 1
        return nodes, np.where((np.diff(places) > 0).all(axis=1, keepdims=True), places, NODES)

    def _panels(self, left: Array, right: Array, unit: float) -> tuple[Array, Array, Mask]:
        """Each one's part of the result, a bound on its error, and whether that is small enough."""
        (mass, tail), (nodes, places), width = self._masses(left, right), self._nodes(left, right), right - left
        logs, stretch = self.log_density(nodes.ravel()).reshape(nodes.shape), self.log_stretch(nodes)
        top = np.maximum(logs.max(axis=1), -1e300)
        fall = np.minimum(top[:, None] - logs, WIDEST_SPREAD)
        heights, middle = np.exp(-fall), stretch[:, ORDERS.size // 2]
        stretch_spread = np.ptp(stretch, axis=1)
        integrands = heights[..., None] * np.stack([np.ones_like(fall), fall, stretch - middle[:, None]], axis=2)
        series = np.linalg.solve(legendre.legvander(places, ORDERS[-1]), integrands)
        step = 2 / width[:, None] if self.whole else np.zeros((left.size, 1))
        weights = (ORDERS == 0) + step**2 * FIRST_CORRECTION + step**4 * SECOND_CORRECTION
        height, mean_fall, mean_stretch = np.einsum("pk,pki->ip", weights, series)

        spread = 1 + fall.max(axis=1) + stretch_spread
        roughness = np.abs(series[:, -2:]).sum(axis=(1, 2)) / np.abs(height) / 10
        missed = np.abs(np.exp(top + np.log(width)) * height - mass)
        unexplained = np.maximum(0, missed - self.noise * tail)
        errors = np.fmin(np.abs(mass) * roughness + unexplained * spread, np.abs(mass) * (spread + WIDEST_SPREAD))
        done = errors <= NEGLIGIBLE * unit + self.noise * np.abs(mass) * (1 + stretch_spread)
        # No density on the panel has more entropy than a level one.
        mean_surprise = np.clip(mean_fall / height, -1, WIDEST_SPREAD) - top
        mean_surprise = np.fmin(mean_surprise, np.log(width) - np.log(np.abs(mass)) + 1)
        mean_stretch = middle + np.fmin(np.fmax(mean_stretch / height, -stretch_spread), stretch_spread)
        return np.where(mass == 0, 0, mass * (mean_surprise + mean_stretch)), errors, done

    def _middles(self, left: Array, right: Array) -> Array:
        poles = np.array([-np.inf, *self.poles, np.inf])
        index = np.searchsorted(poles, left, side="right")
        below, above = poles[index - 1], poles[index]
        middle = left / 2 + right / 2
        ratios = np.fmax(1, [(right - below) / (left - below), (above - left) / (above - right)])
        from_below = below + np.sqrt(left - below) * np.sqrt(right - below)
        from_above = above - np.sqrt(above - left) * np.sqrt(above - right)
        uneven = np.where(ratios[0] > ratios[1], from_below, from_above)
        middle = np.where((ratios.max(axis=0) > 4) & (left < uneven) & (uneven < right), uneven, middle)
        return np.clip(np.floor(middle), left + 1, right - 1) if self.whole else middle


def summed_surprise(log_masses: Array) -> float:
    logs = log_masses[log_masses > -np.inf]
    return float(-(np.exp(logs) * logs).sum())

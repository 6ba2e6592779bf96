"""Panels of Chebyshev points in u, which are cut until their integrals are good enough (Clenshaw and Curtis 1960)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from engine.numerics.arrays import Array, Mask, Rows
from engine.operations.typed.pieces import MOST_SLOW_STEPS, Pieces

DEGREE = 24
NODES = chebyshev.chebpts2(DEGREE + 1)
SHARES = (1 + NODES) / 2
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
TO_INTEGRAL = chebyshev.chebint(TO_SERIES, lbnd=-1, scl=0.5, axis=1)
"""From values to the series of their integral from the panel's start, if its width is 1."""
TO_PARTS = TO_INTEGRAL @ chebyshev.chebvander(NODES, DEGREE + 1).T
WEIGHTS = TO_PARTS[:, -1].copy()
TO_LAST_TERMS = TO_SERIES[:, -3:].copy()

MOST_PANELS = 6000
MOST_ROUNDS = 60
NARROWEST = 1e-14


class Panels(NamedTuple):
    """In the order of x, so that u falls from `start` to `end` on a piece that lies below its landmark.

    One without width stands for the mass beyond the first or last rung of a ladder.
    """

    piece: Rows
    start: Array
    end: Array
    logs: Array
    """At the nodes, of the density of u."""
    rough: Mask
    """Whether only its ends have been evaluated, with a straight line between their logarithms."""

    @property
    def u(self) -> Array:
        return nodes(self.start, self.end)

    @property
    def log_width(self) -> Array:
        return np.log(np.where(self.start == self.end, 1, np.abs(self.end - self.start)))

    def rows(self, index: Rows | Mask) -> "Panels":
        return Panels(self.piece[index], self.start[index], self.end[index], self.logs[index], self.rough[index])

    def scaled(self, log_weights: Array | float = 0.0) -> tuple[Array, Array]:
        """The weighted values over each panel's greatest, and the logarithm of that times the width."""
        logs = self.logs + log_weights
        top = logs.max(axis=-1)
        return np.exp(logs - np.where(top > -np.inf, top, 0)[..., None]), top + self.log_width

    def integrals(self, log_weights: Array | float = 0.0, signs: Array | float = 1.0) -> tuple[Array, Array]:
        """The logarithms of each panel's integral without the signs, and of its likely error with them."""
        values, log_unit = self.scaled(log_weights)
        error = np.where(self.rough, 1, np.abs((values * signs) @ TO_LAST_TERMS).max(axis=-1)) * (
            self.start != self.end
        )
        return np.log(values @ WEIGHTS) + log_unit, np.log(error) + log_unit


def nodes(start: Array, end: Array) -> Array:
    return start[:, None] + (end - start)[:, None] * SHARES


def rough_panels(piece: Rows, start: Array, end: Array, at_start: Array, at_end: Array) -> Panels:
    logs = at_start[:, None] * (1 - SHARES) + at_end[:, None] * SHARES
    logs[:, 0], logs[:, -1] = at_start, at_end
    return Panels(piece, start, end, logs, start != end)


class Verdict(NamedTuple):
    """On each panel, in logarithms."""

    excess: Array
    """Its error over what it may have."""
    harmless: Array | None = None
    """A rounding error in its mass that is too small to matter."""


def refined(pieces: Pieces, panels: Panels, judge: Callable[[Panels], Verdict], check: bool = False) -> Panels:
    """The work is bounded, so an excess can remain."""
    budget = [MOST_SLOW_STEPS] if check else None
    for _ in range(MOST_ROUNDS):
        (over, harmless), width = judge(panels), np.abs(panels.end - panels.start)
        chosen = (over > 0) & (width > NARROWEST * np.maximum(1, np.abs(panels.start)))
        counts = np.where(chosen & ~panels.rough, np.where(over > 5, 4, 2), 1)
        if not chosen.any() or counts.sum() > MOST_PANELS:
            break
        parent = np.arange(counts.size).repeat(counts)
        index, parts = np.arange(parent.size) - (counts.cumsum() - counts)[parent], counts[parent]
        piece, start, end, logs, rough = panels.rows(parent)
        step, new = (end - start) / parts, chosen[parent]
        start, end = start + step * index, np.where(index + 1 == parts, end, start + step * (index + 1))
        u = nodes(start[new], end[new])
        log_harmless = -np.inf if harmless is None else (harmless - np.log(width))[parent[new], None]
        logs[new] = np.minimum(pieces.logs(piece[new, None], u, check, budget, log_harmless) + u, 1e300)
        panels = Panels(piece, start, end, logs, rough & ~new)
    return panels


def sums_outside(log_masses: Array) -> tuple[Array, Array]:
    """The logarithms of the sums before each panel, and after it."""
    padded = np.concatenate([[-np.inf], log_masses, [-np.inf]])
    return np.logaddexp.accumulate(padded)[:-2], np.logaddexp.accumulate(padded[::-1])[::-1][2:]

"""The density of a sum of two independent continuous variables, and the tails of a density that is known along its arms.

For a pair of arms, with distances t <= s along them, the sum fixes s + t or s - t. So the convolution falls into integrals
of A(t) B(g - t) and A(t) B(g + t) over the shorter distance. Every term is positive and no argument cancels.
"""

import math
from functools import cached_property, partial

import numpy as np

from engine.numerics.arms import SAME_PLACE, Arms, Outline
from engine.numerics.arrays import Array, Mask, Rows
from engine.numerics.log_quadrature import Estimate, Pieces, log_integrals
from engine.numerics.log_table import Along, LogTable
from engine.numerics.logspace import LOG_2, LOG_CLEARLY_LARGER

TAIL_TOLERANCE = 1e-12
PAIRS_AT_A_TIME = 2**17
LOG_HUGE = 700.0
TOWARDS_ANCHOR = np.array([-1000.0, -2000.0])
"""The limit at an anchor is read from these two u, less that of its width."""


class Density:
    """A log-density along the arms of its outline."""

    def __init__(self, outline: Outline, arms: Arms, along: Along) -> None:
        self.outline, self.arms, self.along = outline, arms, along

    def tabulated(self, tolerance: float) -> "Density":
        return Density(self.outline, self.arms, LogTable(self.along, self.arms, tolerance))

    def scaled(self, factor: float) -> "Density":
        if factor == 1:
            return self
        outline, log_factor = self.outline.scaled(factor), math.log(abs(factor))

        def along(arm: Rows, u: Array) -> Estimate:
            logs, errors = self.along(arm if factor > 0 else self.arms.count - 1 - arm, u - log_factor)
            return Estimate(logs - log_factor, errors)

        return Density(outline, self.arms.scaled(factor), along)

    def plus(self, other: "Density", tolerance: float) -> "Density":
        outline = self.outline + other.outline
        arms = Arms(outline)
        return Density(outline, arms, partial(_convolved, self, other, arms, tolerance / 4)).tabulated(tolerance)

    def at(self, arm: Rows, u: Array) -> Estimate:
        """At single places. At an anchor itself it is the limit along the arm."""
        logs, errors = np.empty(u.size), np.zeros(u.size)
        on = u == -np.inf
        logs[~on], errors[~on] = (each[:, 0] for each in self.along(arm[~on], u[~on, None]))
        if on.any():
            near, near_errors = self.along(arm[on], self.arms.log_width[arm[on], None] + TOWARDS_ANCHOR)
            rise = near[:, 1] - near[:, 0]
            logs[on], errors[on] = np.where(np.abs(rise) > 1e-6, rise * np.inf, near[:, 0]), near_errors[:, 0]
        return Estimate(logs, errors)

    def _integrals(self, arm: Rows, low: Array, high: Array) -> Estimate:
        arms, each = self.arms, np.arange(arm.size)
        low = np.where(high == -np.inf, np.inf, low)
        pieces = Pieces(each, low, high, _inner(arms, arm, np.inf), arms.log_width[arm], arms.power[arm])
        return log_integrals(lambda piece, u: self.along(arm[piece], u), pieces, arm.size, TAIL_TOLERANCE)

    @cached_property
    def _masses(self) -> tuple[Array, Array]:
        """In logs, the mass of all arms to the left (row 0) and right (row 1) of each, and its absolute error."""
        count = self.arms.count
        logs, errors = self._integrals(np.arange(count), np.full(count, -np.inf), self.arms.log_length)

        def beside(terms: Array) -> Array:
            left, right = (np.logaddexp.accumulate(np.append(-np.inf, each)) for each in (terms, terms[::-1]))
            return np.array([left, np.append(right[-2::-1], -np.inf)])

        return beside(logs), beside(logs + np.log(errors))

    @property
    def lost_mass(self) -> float:
        """How far the whole integral is from 1: a check that owes nothing to the estimates of error."""
        return abs(math.expm1(min(self._masses[0][0, -1], 1)))

    def tail(self, arm: Rows, u: Array, upper: Mask) -> Estimate:
        """The mass above these places, or else below."""
        outward = upper == (self.arms.way[arm] > 0)
        part = self._integrals(arm, np.where(outward, u, -np.inf), np.where(outward, self.arms.log_length[arm], u))
        rest, rest_error = (each[upper.astype(np.intp), arm] for each in self._masses)
        logs = np.logaddexp(part.log, rest)
        errors = part.error * np.exp(part.log - logs) + np.exp(rest_error - logs)
        return Estimate(np.minimum(logs, 0), np.where(logs > -np.inf, errors, 0))

    def smaller_tail(self, arm: Rows, u: Array) -> tuple[Estimate, Mask]:
        """A tail of at most 3/4, and whether it is the upper."""
        upper = self.arms.anchor[arm] + self.arms.way[arm] * np.exp(u) > self.outline.centre
        tail = self.tail(arm, u, upper)
        wrong = tail.log > LOG_CLEARLY_LARGER
        if wrong.any():
            tail.log[wrong], tail.error[wrong] = self.tail(arm[wrong], u[wrong], ~upper[wrong])
        return tail, upper ^ wrong


def _inner(arms: Arms, arm: Rows, log_gap: Array | float) -> Array:
    """Where the panel next to zero ends. A very strong pole leaves it only the stretch where nothing else varies."""
    return np.minimum(arms.log_width[arm], log_gap) - np.where(arms.order[arm] < 0.05, 36, 0)


def _convolved(first: Density, second: Density, arms: Arms, tolerance: float, arm: Rows, u: Array) -> Estimate:
    """The sum's log-density along its own arms."""
    flat_arm, flat_u = arm.repeat(u.shape[1]), u.ravel()
    height = max(1, PAIRS_AT_A_TIME // (first.arms.count * second.arms.count))
    blocks = []
    for start in range(0, u.size, height):
        chosen = flat_arm[start : start + height]
        at = np.array([arms.anchor[chosen], arms.way[chosen], flat_u[start : start + height]])
        blocks.append(_convolved_at(first, second, at, tolerance))
    return Estimate(*np.concatenate(blocks, axis=1).reshape(2, *u.shape))


def _convolved_at(first: Density, second: Density, at: Array, tolerance: float) -> Estimate:
    """`at` holds the anchors, the ways and u."""
    one, other = _Pairs(first.arms, second.arms, at, takes_ties=True), _Pairs(second.arms, first.arms, at, False)
    pieces = Pieces(*map(np.concatenate, zip(one.pieces, other.pieces, strict=True)))
    first_arm, second_arm = np.concatenate([one.near, other.far]), np.concatenate([one.far, other.near])
    log_gap, is_opposite = np.concatenate([one.log_gap, other.log_gap]), np.concatenate([one.opposite, other.opposite])

    def integrand(piece: Rows, u: Array) -> Estimate:
        gap, opposite = log_gap[piece, None], is_opposite[piece, None]
        ratio = np.exp(-np.minimum(np.abs(u - gap), 60))
        v = np.maximum(u, gap) + np.log1p(np.where(opposite, ratio, -ratio))
        first_is_near = piece[:, None] < one.near.size
        a = first.along(first_arm[piece], np.where(first_is_near, u, v))
        b = second.along(second_arm[piece], np.where(first_is_near, v, u))
        return Estimate(a.log + b.log, a.error + b.error)

    return log_integrals(integrand, pieces, at.shape[1], tolerance)


class _Pairs:
    """The stretches on which the distance along a `near` arm is shorter than that along a `far` one."""

    def __init__(self, near: Arms, far: Arms, at: Array, takes_ties: bool) -> None:
        sign, log_gap = _signed_distance(at, np.add.outer(near.anchor, far.anchor))
        sign = sign * far.way
        opposite = np.not_equal.outer(near.way, far.way)
        # Neighbouring far arms share their end, so that they share this limit to the last bit.
        limit_sign, log_limit = _signed_distance(at, np.add.outer(near.anchor, far.end))
        log_limit = np.where(limit_sign * near.way[:, None] > 0, log_limit, -np.inf)
        low = np.where(opposite, -np.inf, log_limit)
        high = np.minimum(np.where(opposite, log_limit, log_gap - LOG_2), near.log_length[:, None])
        chosen = (low < high) & ((sign >= 0) if takes_ties else (sign > 0))
        row, self.near, self.far = chosen.nonzero()
        self.log_gap, self.opposite = log_gap[chosen], opposite[self.near, self.far]
        far_scale = np.maximum(self.log_gap, np.where(far.order[self.far] < np.inf, -np.inf, far.log_width[self.far]))
        inner = _inner(near, self.near, np.where(far_scale > -np.inf, far_scale, far.log_width[self.far]))
        self.pieces = Pieces(row, low[chosen], high[chosen], inner, near.log_width[self.near], near.power[self.near])


def _signed_distance(at: Array, points: Array) -> tuple[Array, Array]:
    """The sign and the log of the size of each place less each point."""
    anchor, way, u = at[:, :, None, None]
    base = anchor - points
    only_u = (np.abs(base) <= SAME_PLACE * np.abs(anchor)) | ((u > LOG_HUGE) & np.isfinite(points))
    distance = base + way * np.exp(np.minimum(u, LOG_HUGE))
    return np.where(only_u, way, np.sign(distance)), np.where(only_u, u, np.log(np.abs(distance)))

"""The density of a sum of two independent continuous variables.

For a pair of arms, with distances t <= s along them, the sum fixes s + t or s - t. So the convolution falls into
integrals of A(t) B(g - t) and A(t) B(g + t) over the shorter distance. Every term is positive, and no argument cancels.
"""

from functools import partial

import numpy as np

from engine.numerics.arm_density import LOG_HUGE, Density, inner_edge
from engine.numerics.arms import SAME_PLACE, Arms
from engine.numerics.arrays import Array, Rows
from engine.numerics.log_quadrature import Estimate, Pieces, log_integrals
from engine.numerics.logspace import LOG_2

PAIRS_AT_A_TIME = 2**17


def convolution(first: Density, second: Density, tolerance: float) -> Density:
    """As a table, which is filled in when it is asked."""
    outline = first.outline + second.outline
    arms = Arms(outline)
    along = partial(_convolved, first, second, arms, tolerance / 2)
    return Density(outline, arms, along, first.is_even and second.is_even).tabulated(tolerance)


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
    pieces = Pieces._make(map(np.concatenate, zip(one.pieces, other.pieces, strict=True)))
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
        inner = inner_edge(near, self.near, np.where(far_scale > -np.inf, far_scale, far.log_width[self.far]))
        self.pieces = Pieces(row, low[chosen], high[chosen], inner, near.log_width[self.near], near.power[self.near])


def _signed_distance(at: Array, points: Array) -> tuple[Array, Array]:
    """The sign and the log of the size of each place less each point."""
    anchor, way, u = at[:, :, None, None]
    base = anchor - points
    only_u = (np.abs(base) <= SAME_PLACE * np.abs(anchor)) | ((u > LOG_HUGE) & np.isfinite(points))
    distance = base + way * np.exp(np.minimum(u, LOG_HUGE))
    return np.where(only_u, way, np.sign(distance)), np.where(only_u, u, np.log(np.abs(distance)))

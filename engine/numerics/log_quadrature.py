"""Many integrals of positive functions at once, in logarithms, each with an estimate of its relative error.

The variable t > 0 is given by u = log t, so that a pole at zero, a heavy tail and very unequal scales all cost few
panels. Panels take the 21-point Gauss-Kronrod rule with QUADPACK's error estimate (Piessens et al. 1983), and are cut
until their error is small beside the whole integral. The panel next to zero has t = T v^k instead, which makes a power
of t smooth in v.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.numerics.arrays import Array, Mask, Rows
from engine.numerics.logspace import LOG_NEGLIGIBLE

_KRONROD_NODES = [
    0.995657163025808080735527280689003,
    0.973906528517171720077964012084452,
    0.930157491355708226001207180059508,
    0.865063366688984510732096688423493,
    0.780817726586416897063717578345042,
    0.679409568299024406234327365114874,
    0.562757134668604683339000099272694,
    0.433395394129247190799265943165784,
    0.294392862701460198131126603103866,
    0.148874338981631210884826001129720,
]
_NODES = np.array([*(-node for node in _KRONROD_NODES), 0, *_KRONROD_NODES[::-1]])
NODES = (1 + _NODES) / 2
STEPS_DOWN = np.array([NODES - 1, np.log(NODES)])
LOG_JACOBIANS = np.array([0 * NODES, np.log(NODES)])
"""Each for an ordinary panel, and for one next to zero."""
WEIGHTS = np.zeros((NODES.size, 2))
"""Kronrod's, which integrate every polynomial through the nodes, and Gauss's."""
WEIGHTS[:, 0] = np.linalg.solve(np.polynomial.legendre.legvander(_NODES, 20).T, np.eye(NODES.size)[0])
WEIGHTS[1::2, 1] = np.polynomial.legendre.leggauss(10)[1] / 2

STEP = 1.5
"""The width in u of the first panel on the way to zero or to infinity. Each further one is twice as wide."""
POWER_STRIDE = 16.0
"""After a panel on which the integrand is a power of t, the next towards infinity may be so many times as wide."""
UNRESOLVED = 1e-3
"""Where the two rules differ by more than this, the integrand may have a peak between the nodes."""
LOG_WINDOW = 30.0
UNDERFLOWED = 1500.0
RELATIVE = 1e-12
"""A logarithm larger than UNDERFLOWED needs only this relative accuracy."""
ROUNDING = 1e-15
"""The relative error of a logarithm."""
LARGEST_ERROR = 1e20
"""So that a negligible term has a negligible error."""
MOST_ROUNDS = 64
MOST_PANELS = 400
"""For one integral in one round. Only noise asks for more, and it then shows in the error."""
PANELS_AT_A_TIME = 768


class Estimate(NamedTuple):
    """Logarithms of positive values, and the absolute errors of these logarithms."""

    log: Array
    error: Array


Integrand: TypeAlias = Callable[[Rows, Array], Estimate]
"""From pieces, and a row of u for each, to the function of t."""


class Pieces(NamedTuple):
    """Stretches of u, each of which adds to one of the integrals."""

    row: Rows
    low: Array
    high: Array
    inner: Array
    """Below this u, the integrand is close to a power of t."""
    outer: Array
    """Above this u, the integrand has no second rise."""
    power: Array
    """The k of the panel next to zero."""


class _Panels(NamedTuple):
    piece: Rows
    low: Array
    """Of a panel next to zero, where it would be cut."""
    high: Array
    at_zero: Mask
    is_open: Mask
    """Whether the piece goes on from here to infinity."""

    def where(self, chosen: Mask | slice) -> "_Panels":
        return _Panels(
            self.piece[chosen], self.low[chosen], self.high[chosen], self.at_zero[chosen], self.is_open[chosen]
        )


def log_integrals(integrand: Integrand, pieces: Pieces, count: int, tolerance: float) -> Estimate:
    """`count` integrals over t. The errors include those of the integrand."""
    total, missed = np.full(count, -np.inf), [(np.empty(0, np.intp), np.empty(0))]
    panels = _first_panels(pieces)
    for rounds_left in reversed(range(MOST_ROUNDS)):
        if not panels.piece.size:
            break
        starts = range(0, panels.piece.size, PANELS_AT_A_TIME)
        blocks = [_rule(integrand, pieces, panels.where(slice(start, start + PANELS_AT_A_TIME))) for start in starts]
        mass, own, inherited, beyond, fall, share, onwards = np.concatenate(blocks, axis=1)
        row = pieces.row[panels.piece]
        wholes = np.logaddexp(total, log_sums(mass, row, count))
        whole = wholes[row]
        slack = tolerance + np.abs(whole) * np.where(np.abs(whole) > UNDERFLOWED, RELATIVE / 16, ROUNDING)
        allowed = np.where(whole > -np.inf, whole + slack + np.log(-np.expm1(-slack)), -np.inf)
        may_go_on = (np.bincount(row)[row] < MOST_PANELS) & (rounds_left > 0)
        wide = panels.high - panels.low > ROUNDING * (1 + np.abs(panels.high))
        cut = (own > np.maximum(allowed, inherited - 1)) & may_go_on & wide
        extend = (beyond > allowed - 3) & may_go_on
        is_last = not (cut.any() or extend.any())
        total = wholes if is_last else np.logaddexp(total, log_sums(np.where(cut, -np.inf, mass), row, count))
        missed += [(row[~cut], own[~cut]), (row[~cut], inherited[~cut]), (row[~extend], beyond[~extend])]
        if is_last:
            break
        # An integrand that kept its slope would matter no further than this.
        panels = _next_panels(panels, cut, extend, share, np.fmin(onwards, (beyond - allowed + 5) / fall))
    row, errors = map(np.concatenate, zip(*missed, strict=True))
    relative = np.exp(np.minimum(np.maximum(errors - total[row], -60), 60))
    return Estimate(total, np.where(total > -np.inf, np.log1p(np.bincount(row, relative, count)), 0))


def log_sums(log_terms: Array, row: Rows, count: int) -> Array:
    """The log of the sum of each row's terms."""
    top = np.full(count, -1e308)
    np.maximum.at(top, row, np.minimum(log_terms, 1e308))
    sums: Array = top + np.log(np.bincount(row, np.exp(log_terms - top[row]), count))
    return sums


def _first_panels(pieces: Pieces) -> _Panels:
    from_zero, endless = pieces.low == -np.inf, pieces.high == np.inf
    start = np.where(from_zero, np.minimum(pieces.inner, pieces.high), pieces.low)
    stop = np.where(endless, np.maximum(pieces.outer + STEP, start + STEP / 2), pieces.high)
    middle = np.where((pieces.outer > start + STEP) & (pieces.outer < stop - 1), pieces.outer, start)
    far = np.where(stop > middle + 2 * STEP, middle + STEP, middle)
    each, never = np.arange(start.size), np.zeros(start.size, bool)
    return _Panels(
        np.concatenate([each, each, each, each]),
        np.concatenate([start - STEP, start, middle, far]),
        np.concatenate([start, middle, far, stop]),
        np.concatenate([from_zero, never, never, never]),
        np.concatenate([never, never, never, endless]),
    ).where(np.concatenate([from_zero, middle > start, far > middle, stop > far]))


def _next_panels(panels: _Panels, is_cut: Mask, is_extended: Mask, share: Array, onwards: Array) -> _Panels:
    """`onwards` is the width of the panel by which each would be extended."""
    cut, extended = panels.where(is_cut), panels.where(is_extended)
    width = cut.high - cut.low
    middle = np.where(cut.at_zero, cut.low, cut.low + width * share[is_cut])
    never = np.zeros(width.size, bool)
    return _Panels(
        np.concatenate([cut.piece, cut.piece, extended.piece]),
        np.concatenate([np.where(cut.at_zero, middle - 2 * width, cut.low), middle, extended.high]),
        np.concatenate([middle, cut.high, extended.high + onwards[is_extended]]),
        np.concatenate([cut.at_zero, never, extended.at_zero]),
        np.concatenate([never, never, extended.is_open]),
    )


def _rule(integrand: Integrand, pieces: Pieces, panels: _Panels) -> Array:
    """In logs: each panel's integral, the rule's error, the integrand's error, and what lies beyond an open panel.

    Then come the slope with which the logarithm falls at its end, the share of its width at which to cut it, and
    the greatest width of the next.
    """
    width = np.where(panels.at_zero, pieces.power[panels.piece], panels.high - panels.low)
    kind = panels.at_zero.astype(np.intp)
    u = panels.high[:, None] + width[:, None] * STEPS_DOWN.take(kind, axis=0)
    logs, errors = integrand(panels.piece, u)
    logs = logs + u
    logs -= LOG_JACOBIANS.take(kind, axis=0)
    top = logs.max(axis=1)
    terms = np.exp(np.fmax(logs - top[:, None], LOG_NEGLIGIBLE))
    kronrod, gauss = (terms @ WEIGHTS).T
    gap, scale = np.abs(gauss / kronrod - 1), top + np.log(width)
    mass = scale + np.log(kronrod)
    own = mass + 1.5 * np.log(np.minimum(200 * gap, 1))
    rough = (gap > UNRESOLVED) & (top > -np.inf)
    share = np.full(top.size, 0.5)
    if rough.any():
        own[rough] = scale[rough] + _headroom(logs[rough])
        share[rough] = np.where(width[rough] < 8, _place_to_cut(logs[rough] >= top[rough, None] - LOG_WINDOW), 0.5)
    inherited = scale + np.log((terms * np.minimum(errors, LARGEST_ERROR)) @ WEIGHTS[:, 0])
    fall = np.fmax((logs[:, -2] - logs[:, -1]) / (width * (NODES[-1] - NODES[-2])), 1e-300)
    beyond = np.where(panels.is_open, logs[:, -1] - np.log(fall), -np.inf)
    is_power = np.abs((logs[:, 0] - logs[:, -1]) / (fall * width) - 1) < 0.05
    return np.array([mass, own, inherited, beyond, fall, share, width * np.where(is_power, POWER_STRIDE, 2)])


def _place_to_cut(matters: Mask) -> Array:
    """In the middle, unless the nodes that matter all lie on one side of it."""
    before = NODES[np.maximum(matters.argmax(axis=1) - 1, 0)]
    after = 1 - NODES[np.maximum(matters[:, ::-1].argmax(axis=1) - 1, 0)]
    return np.asarray(np.minimum(np.maximum(before, 0.5), after))


def _headroom(logs: Array) -> Array:
    """How far a concave function can rise above its highest node, by the drops to the nodes on either side.

    That bound is useless for one that falls as fast as -exp(u), so the rise is also held to most of the node's depth.
    """
    each, best = np.arange(len(logs)), logs.argmax(axis=1)
    neighbours = np.minimum(logs[each, np.maximum(best - 1, 0)], logs[each, np.minimum(best + 1, NODES.size - 1)])
    share = np.where((best == 0) | (best == NODES.size - 1), 0.25, 1)
    top: Array = logs[each, best]
    return np.asarray(np.minimum(share * (top - neighbours), 0.99 * np.abs(top) + UNDERFLOWED))

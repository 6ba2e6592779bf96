"""The moments of any continuous distribution, by double-exponential quadrature (Takahasi and Mori 1974).

The support is cut at its corners and peaks. With u = (pi/2) sinh t, a finite piece is x = a + w expit(u), and an
infinite one x = a ± unit e^u, so that poles and power tails fall off quickly in t. A trapezoid rule in t serves nearly
always. Where it fails its checks, Gauss-Legendre panels in t are halved, at points that need not be floats.
"""

import math

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from engine.continuous import Continuous
from engine.numerics.arrays import Array, Rows, clipped
from engine.operations.marks import corners, landmarks, rough_quantile
from engine.operations.points import log_density_beside
from engine.operations.refusals import NotOffered
from engine.operations.weighed import Moments, Points, moments_of

STEP = 1 / 32
_T = np.arange(-180, 182) * STEP
_U = np.pi / 2 * np.sinh(_T)
_LOG_STEPS = np.log(np.pi / 2 * np.cosh(_T) * STEP)
GROWTH, LOG_GROWTH = np.exp(_U), _U + _LOG_STEPS
SHARE, LOG_SHARE = special.expit(-np.abs(_U)), special.log_expit(_U) + special.log_expit(-_U) + _LOG_STEPS
FROM_LEFT = _U < 0
CHECKS = np.column_stack([(-1.0) ** np.arange(_T.size), np.abs(_T) >= 180 * STEP])
"""A piece's difference from the rule of twice the step, and its outermost terms."""

AGREEMENT = 2e-10
"""Between the rules of one step and of two. The error of the finer is about its square."""

MOST_NOISE = 5e-10
"""Where rounding the nodes to floats may move the density by more, they are not rounded."""

_NODES, _WEIGHTS = legendre.leggauss(16)
LAST_COEFFICIENTS = legendre.legvander(_NODES, 15)[:, -2:]
_EDGES = np.array([0, 1, 2, 2.5, 3, 4, 5, 6.5, 8, 11, 15, 20, 30, 45, 80])
"""At the last, a pole or a tail whose power is within 1e-30 of diverging has fallen off."""

ROUGH = 1e-11
MOST_ROUNDS = 45
MOST_PANELS = 20_000
DOUBTFUL = 2e-8
"""An estimate of the error that is still this large at the end does not vouch for nine digits."""

BULK = np.array([0.1, 0.5, 0.1]), np.array([False, False, True])


def integrated_moments(d: Continuous, order: int) -> Moments:
    """Of orders up to this one, all of which exist."""
    bulk = rough_quantile(d, *BULK)
    if not (np.isfinite(bulk).all() and bulk[0] < bulk[1] < bulk[2]):
        bulk = d._quantile(*BULK)
    left, centre, right = clipped(bulk, -1e280, 1e280).tolist()
    unit = max(right - left, 1e-15 * abs(centre), 1e-300)
    low, high = d.support
    cuts = {low, high, *corners(d), *landmarks(d)}
    if not any(left <= cut <= right for cut in cuts) and low < centre < high and high - low > 4 * unit:
        cuts.add(centre)
    edges = np.array(sorted(cuts), float)
    return _by_trapezoids(d, edges, centre, unit, order) or _by_panels(d, edges, centre, unit, order)


def _by_trapezoids(d: Continuous, edges: Array, centre: float, unit: float, order: int) -> Moments | None:
    noise = 4e-16 * abs(centre) / unit
    if noise > MOST_NOISE:
        return None
    x, offsets, log_widths = [], [], []
    for a, b in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        if math.isinf(b - a):
            anchor, steps = (a, unit * GROWTH) if b == math.inf else (b, -unit * GROWTH)
            log_widths.append(LOG_GROWTH + math.log(unit))
        else:
            anchor, steps = np.where(FROM_LEFT, a, b), np.where(FROM_LEFT, b - a, a - b) * SHARE
            log_widths.append(LOG_SHARE + math.log(b - a))
        x.append(np.minimum(np.maximum(anchor + steps, math.nextafter(a, b)), math.nextafter(b, a)))
        offsets.append(anchor - centre + steps)
    log_density = getattr(d, "_plain_logpdf", d._logpdf)
    log_weight = log_density(np.concatenate(x)) + np.concatenate(log_widths)
    points, is_central = Points.of(centre, unit, np.concatenate(offsets) / unit, log_weight).about_mean()
    terms, sizes, tops = points.terms(order)
    change, outermost = np.abs(terms.reshape(order + 1, len(x), -1) @ CHECKS).sum(axis=1).T
    is_whole = abs(sizes[0] * np.exp(tops[0]) - 1) < 2e-11 + noise
    if is_whole and (change + 1e3 * outermost < AGREEMENT * sizes).all():
        return Moments.of(points, terms, sizes, tops, is_central)
    return None


def _by_panels(d: Continuous, edges: Array, centre: float, unit: float, order: int) -> Moments:
    cuts = np.concatenate([-_EDGES[:0:-1], _EDGES])
    pieces = np.arange(edges.size - 1).repeat(cuts.size - 1)
    left, right = np.tile(cuts[:-1], edges.size - 1), np.tile(cuts[1:], edges.size - 1)
    nodes = _nodes(d, edges, pieces, left, right, centre, unit)
    for _ in range(MOST_ROUNDS):
        points = Points(centre, unit, *nodes.reshape(3, -1))
        terms, sizes, tops = points.terms(order)
        errors = np.abs(terms.reshape(order + 1, left.size, -1) @ LAST_COEFFICIENTS).sum(axis=2) / sizes[:, None]
        rough = errors.max(axis=0) > ROUGH
        if not rough.any() or left.size > MOST_PANELS:
            break
        middle = (left[rough] + right[rough]) / 2
        halves = np.tile(pieces[rough], 2), np.append(left[rough], middle), np.append(middle, right[rough])
        nodes = np.concatenate([nodes[:, ~rough], _nodes(d, edges, *halves, centre, unit)], axis=1)
        pieces, left, right = (
            np.append(old[~rough], new) for old, new in zip((pieces, left, right), halves, strict=True)
        )
    if not (errors.max() < DOUBTFUL and abs(sizes[0] * np.exp(tops[0]) - 1) < DOUBTFUL):
        raise NotOffered(f"The moments of {d} cannot be integrated to nine digits.")
    return moments_of(points, order)


def _nodes(d: Continuous, edges: Array, pieces: Rows, left: Array, right: Array, centre: float, unit: float) -> Array:
    """z, its log-size and the log-weight, each with a row for every panel."""
    radius = (right - left)[:, None] / 2
    t = left[:, None] + radius * (1 + _NODES)
    u, a, b = np.pi / 2 * np.sinh(t), edges[pieces, None], edges[pieces + 1, None]
    is_finite = np.isfinite(a) & np.isfinite(b)
    from_left = np.where(is_finite, u < 0, b == np.inf)
    anchors, signs = np.where(from_left, a, b), np.where(from_left, 1.0, -1.0)
    log_distance = np.where(
        is_finite, np.log(b / 2 - a / 2) + math.log(2) + special.log_expit(-np.abs(u)), math.log(unit) + u
    )
    log_steps = np.log(np.pi / 2 * np.cosh(t) * radius * _WEIGHTS) + np.where(
        is_finite, special.log_expit(np.abs(u)), 0
    )
    log_density = log_density_beside(d, anchors.ravel(), signs.ravel(), log_distance.ravel()).reshape(t.shape)
    offsets = anchors - centre + signs * np.exp(log_distance)
    log_size = np.where(np.isinf(offsets), log_distance, np.log(np.abs(offsets))) - math.log(unit)
    return np.stack([offsets / unit, log_size, log_density + log_steps])

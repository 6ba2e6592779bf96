"""The probability of an interval, with relative accuracy."""

import math
from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array
from engine.numerics.logspace import LOG_2, Tails, log1mexp, log_difference, log_row_sums

LOG_CANCELLATION = math.log(1e-3)
"""An interval that holds less than this share of the tail that contains it is integrated instead of subtracted."""

MOST_TERMS = 100_000
"""A longer run of masses that is so small a share of its tail is smooth enough to be integrated too."""

PANELS = 64
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def log_interval(
    log_density: Callable[[Array], Array],
    tails: Callable[[Array], Tails],
    discrete: bool,
    support: tuple[float, float],
    a: float,
    b: float,
) -> float:
    """log P(a < X <= b)."""
    if math.isnan(a) or math.isnan(b):
        return math.nan
    ends = np.floor([a, b]) if discrete else np.array([a, b], dtype=float)
    if ends[0] >= ends[1]:
        return -math.inf
    lower, upper = tails(ends)
    outside = np.logaddexp(lower[:1], upper[1:])
    if outside[0] < -LOG_2:
        return float(log1mexp(outside)[0])
    whole, part = (lower[1:], lower[:1]) if lower[1] < upper[0] else (upper[:1], upper[1:])
    difference = float(log_difference(whole, part)[0])
    if part[0] == -math.inf or difference > whole[0] + LOG_CANCELLATION:
        return difference
    if discrete and ends[1] - ends[0] <= MOST_TERMS:
        return float(log_row_sums(log_density(np.arange(ends[0], ends[1]) + 1)[None])[0])
    return _log_integral(log_density, support, *(ends + 0.5 * discrete))


def _log_integral(log_density: Callable[[Array], Array], support: tuple[float, float], a: float, b: float) -> float:
    """Gauss-Legendre panels, with more of them at equal ratios from zero and the support's ends, where poles lie."""
    edges = [np.linspace(a, b, PANELS + 1)]
    for pole in {0.0, *support} - {-math.inf, math.inf}:
        distances = np.ldexp(1.0, np.arange(-1074, 1024))
        edges += [pole - distances, pole + distances]
    cuts = np.unique(np.clip(np.concatenate(edges), a, b))
    widths = np.diff(cuts)[:, None]
    nodes = cuts[:-1, None] + widths * (1 + NODES) / 2
    log_terms = log_density(nodes.ravel()).reshape(nodes.shape) + np.log(widths) + np.log(WEIGHTS / 2)
    return float(log_row_sums(log_terms.reshape(1, -1))[0])

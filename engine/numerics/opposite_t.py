"""The noncentral t on the side of zero away from delta, where its series alternates.

With d = |delta|, tau = |t| / sqrt(df) and a chi variable R, the tail is E[Phi(-d - tau R)] (Knüsel 5.6.2) and the
density of log |t| is E[tau R phi(d + tau R)]. Both integrands are positive, and a trapezoid rule in log R converges
geometrically on them. To the left the nodes spread out exponentially, because for small df the integrand
falls only as R^df there.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Real, largest, row_blocks
from engine.numerics.logspace import LOG_2, LOG_2PI, log_row_sums
from engine.numerics.mixture import Weights, reach, weight_table
from engine.numerics.terms import PLAIN_UP_TO, deviance, stirling_error

NODES_RIGHT = 30
EVEN_NODES_LEFT = 16
STRETCH = 3.5
"""The left spacing grows by a factor e every STRETCH nodes, which costs an error of exp(-pi^2 STRETCH)."""

DEPTH = 45.0
"""Whatever lies e^DEPTH below the largest term is left out."""


def log_opposite(df: float, d: float, mixing_mean: float, log_tau: Array, density: bool) -> Array:
    """log of the tail, or of the density of log |t|. R squared is chi-square with df + 2 Poisson(mixing_mean)."""
    if mixing_mean == 0:
        return _log_single_integral(df, d, log_tau, density)
    k = np.arange(reach(mixing_mean))
    dfs = df + 2.0 * k
    log_weights = weight_table(Weights(mixing_mean), k.size).each
    result = np.empty(log_tau.size)
    for rows in row_blocks(log_tau.size, k.size):
        # In k the terms can be wider than Poisson's, so the integrand's peak value finds those that matter.
        column = log_tau[rows, None]
        rough = log_weights + _log_front(dfs) + _log_integrand(dfs, d, column, _peak(dfs, d, column), density)
        rough[:, 0] -= min(0.0, math.log(df))
        matters = rough >= rough.max(axis=1, keepdims=True) - DEPTH
        stride = np.maximum(1, np.sqrt(matters.argmax(axis=1, keepdims=True)) // 2)
        point, term = (matters & (k % stride == 0)).nonzero()
        log_terms = np.full(rough.shape, -np.inf)
        log_terms[point, term] = log_weights[term] + _log_integral(dfs[term], d, column[point, 0], density)
        result[rows] = log_row_sums(log_terms + np.log(stride))
    return result


def _peak(df: Real, d: float, log_tau: Array) -> Array:
    """The u = log(R / sqrt(df)) at which the density's integrand peaks; the tail's turns down at the same place."""
    log_hypotenuse = np.logaddexp(0, 2 * log_tau) / 2
    pull = d * np.exp(log_tau - log_hypotenuse) / (2 * np.sqrt(df + 1))
    return np.asarray(np.log1p(1 / df) / 2 - np.arcsinh(pull) - log_hypotenuse)


def _log_front(df: Real) -> Array:
    """The constant factor of the chi density."""
    return np.asarray(LOG_2 + (np.log(df / 2) - LOG_2PI) / 2 - stirling_error(df / 2))


def _log_integrand(df: Real, d: float, log_tau: Real, u: Array, density: bool) -> Array:
    """Without `_log_front`."""
    a = df / 2
    excess = a * np.expm1(2 * u)
    log_chi = df * u - excess if largest(a) < PLAIN_UP_TO else -deviance(a, excess, 2 * u)
    log_w = log_tau + np.log(df) / 2 + u
    z = d + np.exp(log_w)
    log_rest = log_w - LOG_2PI / 2 if density else np.log(special.erfcx(z / math.sqrt(2)) / 2)
    return np.asarray(log_chi + log_rest - z * z / 2)


def stretched_nodes(slowest: float, left: int, right: int) -> tuple[Array, Array]:
    """Nodes one apart from -left to right, then ever further apart until exp(slowest * node) has died away.

    The second array holds the logarithms of their weights.
    """
    stretched = math.ceil(STRETCH * math.log(2 + DEPTH / (STRETCH * slowest)))
    index = np.arange(-left - stretched, right + 1.0)
    growth = np.exp(-(index + left) / STRETCH)
    return index - STRETCH * growth, np.log1p(growth)


def _rule(df: Array) -> tuple[Array, Array, Array]:
    """The step in u for each df, the nodes in steps from the peak, and the logarithms of their weights."""
    step = 0.5 / np.sqrt(df + 15)
    return step, *stretched_nodes(float((df * step).min(initial=np.inf)), EVEN_NODES_LEFT, NODES_RIGHT)


def _log_integral(df: Array, d: float, log_tau: Array, density: bool) -> Array:
    step, nodes, log_widths = _rule(df)
    result = np.empty(df.size)
    for rows in row_blocks(df.size, nodes.size):
        dfs, column = df[rows, None], log_tau[rows, None]
        u = _peak(dfs, d, column) + step[rows, None] * nodes
        result[rows] = log_row_sums(_log_integrand(dfs, d, column, u, density) + log_widths)
    return result + np.log(step) + _log_front(df)


@lru_cache(maxsize=16)
def _single_rule(df: float) -> tuple[Array, Array]:
    """The nodes' distances from the peak, and the logarithms of their weights with all constant factors."""
    step, nodes, log_widths = _rule(np.array([df]))
    return step * nodes, log_widths + np.log(step) + _log_front(df)


def _log_single_integral(df: float, d: float, log_tau: Array, density: bool) -> Array:
    """The same where all points have one df, and so one rule."""
    offsets, log_weights = _single_rule(df)
    result = np.empty(log_tau.size)
    for rows in row_blocks(log_tau.size, offsets.size):
        column = log_tau[rows, None]
        result[rows] = log_row_sums(
            _log_integrand(df, d, column, _peak(df, d, column) + offsets, density) + log_weights
        )
    return result

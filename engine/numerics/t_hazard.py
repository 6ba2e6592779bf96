"""The hazard of the t families far out, where density and tail are too small for their logarithms to be subtracted.

With T = (Z + delta) / S, the density is E[S phi(tS - delta)] and the tail is E[Phi(delta - tS)]. Both integrands are
divided by the first one's peak, in which their huge common factor lies, and summed by one trapezoid rule in log S.
"""

import math

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, row_blocks
from engine.numerics.logspace import LOG_2PI, log_polynomial, log_row_sums
from engine.numerics.mixture import reach
from engine.numerics.opposite_t import stretched_nodes

NODES_RIGHT = 60
EVEN_NODES_LEFT = 40


def log_far_t_hazard(df: float, delta: float, mixing_mean: float, t: Array) -> Array:
    """Where the upper tail is below e^-10000. df S^2 is chi-square with df + 2 Poisson(mixing_mean) degrees."""
    length = np.hypot(t, math.sqrt(df))
    root = math.sqrt(df + 1)
    # The peak's S times the length is the positive root of r^2 - r delta t / length = df + 1.
    radius = root * np.exp(np.arcsinh(delta * (t / length) / (2 * root)))
    step = 0.4 / np.sqrt(df + 15 + radius * radius)
    nodes, log_widths = stretched_nodes(df * step.min(), EVEN_NODES_LEFT, NODES_RIGHT)
    result = np.empty(t.size)
    for rows in row_blocks(t.size, nodes.size):
        v, r, scale = step[rows, None] * nodes, radius[rows, None], length[rows, None]
        log_s, product = np.log(r) - np.log(scale), r * (t[rows, None] / scale)
        log_chi = df * (v - np.exp(2 * log_s) * np.expm1(2 * v) / 2) + log_widths
        if mixing_mean:
            log_chi += _log_mixing_factor(df / 2, mixing_mean, math.log(df / 2) + 2 * (log_s + v))
        start, shift = product - delta, product * np.expm1(v)
        z, log_normal = start + shift, -shift * (start + shift / 2)
        log_tail = np.where(
            z > 0, log_normal + np.log(special.erfcx(z / math.sqrt(2)) / 2), special.log_ndtr(-z) + start * start / 2
        )
        result[rows] = log_s[:, 0] + log_row_sums(log_chi + v + log_normal) - log_row_sums(log_chi + log_tail)
    return result - LOG_2PI / 2


def _log_mixing_factor(a: float, mean: float, log_g: Array) -> Array:
    """The noncentral gamma density over the central one, but for a constant: the sum of (mean g)^k / (k! (a)_k)."""
    k = np.arange(reach(mean))
    log_coefficients = k * math.log(mean) - special.gammaln(k + 1) - (special.gammaln(a + k) - math.lgamma(a))
    return log_polynomial(log_coefficients, log_g.ravel()).reshape(log_g.shape)

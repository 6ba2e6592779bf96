"""The two-sided Kolmogorov-Smirnov statistic D of n draws, as a function of a = n d.

Its cdf is a polynomial between neighbouring multiples of 1/2. Up to a = 1 it has a closed form, and far out the upper
tail is twice the one-sided one. In between, Durbin's matrix (1973) gives the lower tail and the density at the nodes of
a table, and the density's integral gives the upper tail. So no tail is taken as one less the other.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from engine.numerics.arrays import Array, row_blocks
from engine.numerics.logspace import LOG_2, Tails, log_row_sums, reconciled

ONE_SIDED = 5.5
"""Beyond this n d², crossing both bounds is rarer than crossing one by exp(-6 n d²) < 1e-14. From d = 1/2, it is
impossible."""

SMOOTH = 14
"""The corners at the multiples of 1/2 fade like exp(-2a). Beyond this a, one panel can span many."""

GROWTH = 1.5
"""The ratio of such a panel's ends."""

NODES = chebyshev.chebpts1(20)
FIT = np.linalg.inv(chebyshev.chebvander(NODES, NODES.size - 1))
TO_END = -chebyshev.chebvander(np.append(NODES, -1), NODES.size) @ chebyshev.chebint(FIT, lbnd=1)
"""From the values at the nodes to the integrals up to 1: from each node, and last from -1."""

NUDGE = 1e-30
"""With h + i NUDGE for h, the imaginary part of a polynomial is NUDGE times its derivative, and nothing cancels."""

SHRINK = 0.625
"""The matrix's largest eigenvalue lies between 1 and e. Times this, its 1000th power stays far within the floats."""


def panel_edges(low: float, high: float) -> Array:
    """Between two multiples of 1/2: pieces on which the density is smooth."""
    near = np.arange(low, min(high, SMOOTH) + 0.25, 0.5)
    if high <= SMOOTH:
        return near
    count = math.ceil(math.log(high / SMOOTH) / math.log(GROWTH))
    return np.append(near, np.geomspace(SMOOTH, high, count + 1)[1:])


def one_sided_from(n: int) -> float:
    """The a from which the upper tail is twice Smirnov's."""
    return max(1, min(n, math.ceil(2 * math.sqrt(ONE_SIDED * n))) / 2)


def smirnov(n: int, d: Array) -> tuple[Array, Array]:
    """The logarithms of twice the one-sided tail, and of its hazard (Birnbaum and Tingey 1951).

    The tail is the sum of C(n, j) d (d + j/n)^(j - 1) (1 - d - j/n)^(n - j) over the j below n (1 - d).
    """
    j = np.arange(math.ceil(n * (1 - d.min())))
    log_ways = -math.log(n + 1) - special.betaln(j + 1, n - j + 1)
    log_tail, hazard = np.empty(d.size), np.empty(d.size)
    for rows in row_blocks(d.size, j.size):
        near, far = d[rows, None] + j / n, (1 - d[rows, None]) - j / n
        possible = far > 0
        far = np.where(possible, far, 1)
        terms = np.where(possible, log_ways + (j - 1) * np.log(near) + (n - j) * np.log(far), -np.inf)
        # It leaves the terms as multiples of the largest.
        log_tail[rows] = log_row_sums(terms)
        hazard[rows] = (terms * ((n - j) / far - (j - 1) / near)).sum(axis=1) / terms.sum(axis=1)
    return LOG_2 + np.log(d) + log_tail, np.log(hazard - 1 / d)


def _durbin(n: int, k: int, a: Array) -> tuple[Array, Array]:
    """The logarithms of the cdf and of the density of D, for k - 1 < a < k.

    The cdf is n!/n^n times the middle entry of H^n, as Marsaglia, Tsang and Wang (2003) lay H out. No entry of H is
    negative or falls as a grows, so cdf and density are both sums of positive terms.
    """
    size, h = 2 * k - 1, (k - a)[:, None] - 1j * NUDGE
    orders = np.arange(1, size + 1)
    plain = SHRINK * special.rgamma(orders[:, None] - orders + 2.0)
    rim = (1 - np.cumprod(np.repeat(h, size, axis=1), axis=1)) * plain[:, 0]
    corner = 1 - 2 * h**size + np.where(h.real > 0.5, 2 * h - 1, 0) ** size
    matrix = np.broadcast_to(plain, (a.size, size, size)).astype(complex)
    matrix[:, :, 0], matrix[:, -1, :], matrix[:, -1, :1] = rim, rim[:, ::-1], corner * plain[-1, 0]
    # H is symmetric about its other diagonal, so half the steps are enough. Squaring pays while many are left.
    vector, power, steps = (orders == k)[:, None].astype(complex), matrix, n // 2
    while steps > max(4, size // 2):
        vector = power @ vector if steps % 2 else vector
        power, steps = power @ power, steps // 2
    for _ in range(steps):
        vector = power @ vector
    middle = (vector[:, ::-1] * (matrix @ vector if n % 2 else vector)).sum(axis=(1, 2))
    log_front = math.lgamma(n + 1) - n * math.log(n * SHRINK)
    return np.log(middle.real) + log_front, np.log(middle.imag * (n / NUDGE)) + log_front


class Middle(NamedTuple):
    """From a = 1 to `one_sided_from`: for each panel, Chebyshev series of three logarithms."""

    edges: Array
    density: Array
    lower: Array
    upper: Array

    def _basis(self, a: Array) -> tuple[np.ndarray, Array]:
        panel = np.searchsorted(self.edges[1:-1], a)
        left, right = self.edges[panel], self.edges[panel + 1]
        angle = np.arccos(np.clip(2 * (a - left) / (right - left) - 1, -1, 1))
        return panel, np.cos(angle[:, None] * np.arange(NODES.size))

    def log_density(self, a: Array) -> Array:
        panel, basis = self._basis(a)
        return np.asarray((self.density[panel] * basis).sum(axis=1))

    def tails(self, a: Array) -> Tails:
        panel, basis = self._basis(a)
        return reconciled((self.lower[panel] * basis).sum(axis=1), (self.upper[panel] * basis).sum(axis=1))

    def highest(self) -> float:
        """The a with the greatest density: a corner, or a zero of the slope in the best panel or next to it."""
        best, candidates = int(self.density[:, 0].argmax()), list(self.edges)
        for panel in range(max(best - 1, 0), min(best + 2, len(self.density))):
            roots = chebyshev.chebroots(chebyshev.chebder(chebyshev.chebtrim(self.density[panel], 1e-14)))
            left, right = self.edges[panel : panel + 2]
            candidates += [left + (right - left) * (1 + u.real) / 2 for u in roots if u.imag == 0 and abs(u) < 1]
        return float(candidates[self.log_density(np.array(candidates)).argmax()])


@lru_cache(maxsize=64)
def middle(n: int) -> Middle:
    """For n from 3."""
    # The logarithms bend most just above a = 1, so the first panel is halved.
    edges = np.insert(panel_edges(1, one_sided_from(n)), 1, 1.25)
    radii = np.diff(edges)[:, None] / 2
    a = (edges[:-1, None] + radii * (1 + NODES)).ravel()
    whole = np.ceil(a).astype(int)
    runs = pairwise([0, *(np.diff(whole).nonzero()[0] + 1), a.size])
    values = np.hstack([_durbin(n, int(whole[start]), a[start:stop]) for start, stop in runs])
    log_lower, log_density = values.reshape(2, -1, NODES.size)
    integrals = np.exp(log_density) @ TO_END.T * (radii / n)
    beyond = np.append(integrals[1:, -1], np.exp(smirnov(n, edges[-1:] / n)[0]))[::-1].cumsum()[::-1]
    log_upper = np.log(beyond[:, None] + integrals[:, :-1])
    return Middle(edges, log_density @ FIT.T, log_lower @ FIT.T, log_upper @ FIT.T)

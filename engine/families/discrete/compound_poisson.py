"""The compound Poisson distribution: a Poisson number of clusters, each of a Poisson size (Walck 9)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from engine.discrete import Argument, Discrete
from engine.families import groups
from engine.moments import Big, Context, raw_from_factorial, running_products
from engine.numerics.arrays import Array, Complex, Integers, Rows, row_blocks
from engine.numerics.gamma import log_gamma_lower, log_gamma_upper
from engine.numerics.logspace import Tails, log_row_sums, smaller_first
from engine.numerics.terms import log_poisson_term
from engine.parameters import Domain, Parameter

# The terms of the sum sharpen as the clusters grow, so its cost is not flat.
MEAN = Domain(0, 1e3)

STRIDE_FROM = 100
"""With the largest term this far from zero, every h-th term times h gives the sum, for h up to half their width."""

FARTHEST_PEAK = 1e14
"""Past this, neighbouring terms cannot be told apart, and the largest alone gives the logarithm of the sum."""


class CompoundPoisson(Discrete):
    id = "compound_poisson"
    title = "Compound Poisson"
    group = groups.DISCRETE
    aliases = ("Neyman type A", "Poisson–Poisson", "clusters")
    formula = r"P(X=x)=\sum_{j=0}^\infty\frac{\lambda^je^{-\lambda}}{j!}\,\frac{(j\mu)^xe^{-j\mu}}{x!}"

    clusters = Parameter("λ", "mean number of clusters", MEAN, 2, (0.1, 15), logarithmic=True)
    per_cluster = Parameter("μ", "mean size of a cluster", MEAN, 8, (0.1, 15), logarithmic=True)

    @property
    def support(self) -> tuple[float, float]:
        return 0, (math.inf if self.clusters and self.per_cluster else 0)

    def _peak(self, k: Array) -> Array:
        """The likeliest number j of clusters for a total of k: the root of log(clusters / j) + k / j = per_cluster."""
        k = np.maximum(k, 0.5)
        return np.asarray(k / special.wrightomega(np.log(k) - math.log(self.clusters) + self.per_cluster))

    def _log_sum(self, k: Array, peak: Array, log_given: Callable[[Array, Array, Array], Array]) -> Array:
        """The sum over j >= 1 clusters of their probability times `log_given(k, mean, log mean)`."""
        width = np.sqrt(peak / (1 + k / peak))
        stride = np.where(peak > STRIDE_FROM, np.maximum(1, width // 2), 1)
        half = np.where(peak < FARTHEST_PEAK, np.ceil((9 * np.sqrt(peak) + 14) / stride), 0)
        first = np.maximum(1, np.floor(peak) - half * stride)
        steps = np.arange(((peak - first) / stride + half).max() + 1)
        result = np.empty(k.size)
        for rows in row_blocks(k.size, steps.size):
            j = first[rows, None] + stride[rows, None] * steps
            given = log_given(k[rows, None], j * self.per_cluster, np.log(j) + math.log(self.per_cluster))
            result[rows] = log_row_sums(log_poisson_term(j, self.clusters, math.log(self.clusters)) + given)
        return np.asarray(result + np.log(stride))

    def _logpdf(self, x: Array) -> Array:
        k, back = np.unique(x, return_inverse=True)
        none = self.clusters * math.expm1(-self.per_cluster)
        return np.where(k == 0, none, self._log_sum(k, self._peak(k), log_poisson_term))[back]

    def _tails(self, x: Array) -> Tails:
        k, back = np.unique(x, return_inverse=True)

        def log_tail(rows: Rows, upper: bool) -> Array:
            shape = k[rows] + 1
            if upper:
                return self._log_sum(shape, np.maximum(self._peak(shape), self.clusters), log_gamma_lower)
            some = self._log_sum(shape, np.minimum(self._peak(shape), self.clusters), log_gamma_upper)
            return np.logaddexp(some, -self.clusters)

        lower, upper = smaller_first(log_tail, k + 1 > self.clusters * self.per_cluster)
        return Tails(lower[back], upper[back])

    def _mode(self) -> float:
        """There is a bump for each number of clusters. The highest is at zero or within two bumps of the mean."""
        mean, reach = self.clusters * self.per_cluster, 2 * self.per_cluster + 3
        candidates = np.append(0, np.arange(max(1, math.floor(mean - reach)), mean + reach))
        return float(candidates[self.logpdf(candidates).argmax()])

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        counts = raw_from_factorial(running_products(lambda _: mp.mpf(self.clusters), order))
        return [moment * mp.mpf(self.per_cluster) ** k for k, moment in enumerate(counts, 1)]

    def _pgf(self, at: Argument) -> Complex:
        return np.asarray(np.exp(self.clusters * special.expm1(self.per_cluster * at.less_one)))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.poisson(self.per_cluster * rng.poisson(self.clusters, size))

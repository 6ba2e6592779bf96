"""The compound Poisson distribution: a Poisson number of clusters, each of a Poisson size (Walck 9)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

import engine
from engine.discrete import Argument, Discrete
from engine.distribution import Distribution
from engine.facts import OnMap, Parts, Start, Summary, Values
from engine.families import groups
from engine.moments import Big, Context, raw_from_factorial, running_products
from engine.numerics.arrays import Array, Complex, Integers, Rows, paired, row_blocks
from engine.numerics.gamma import log_gamma_lower, log_gamma_upper, log_poisson_hazard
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
    """The total of a Poisson number of clusters, each of a Poisson size. The means are Walck's λ and μ."""

    id = "compound_poisson"
    title = "Compound Poisson"
    group = groups.DISCRETE
    aliases = ("Neyman type A", "Poisson–Poisson", "clusters")
    formula = r"P(X=x)=\sum_{j=0}^\infty\frac{\lambda^je^{-\lambda}}{j!}\,\frac{(j\mu)^xe^{-j\mu}}{x!}"

    clusters: Parameter = Parameter("λ", "mean number of clusters", MEAN, 2, (0.1, 15), logarithmic=True)
    per_cluster: Parameter = Parameter("μ", "mean size of a cluster", MEAN, 8, (0.1, 15), logarithmic=True)

    _rank = 80
    _method = "The sum over the number of clusters, round its largest term"
    _on_map = OnMap((3, 8))

    @property
    def support(self) -> tuple[float, float]:
        return 0, (math.inf if self.clusters and self.per_cluster else 0)

    def _peak(self, k: Array) -> Array:
        """The likeliest number j of clusters for a total of k: the root of log(clusters / j) + k / j = per_cluster."""
        k = np.maximum(k, 0.5)
        return np.asarray(k / special.wrightomega(np.log(k) - math.log(self.clusters) + self.per_cluster))

    def _log_sum(self, k: Array, peak: Array, log_given: Callable[[Array, Array, Array], Array]) -> Array:
        """The sum over j >= 1 clusters of their probability times `log_given(k, mean, log mean)`."""

        def log_term(rows: slice, j: Array) -> Array:
            given = log_given(k[rows, None], j * self.per_cluster, np.log(j) + math.log(self.per_cluster))
            return log_poisson_term(j, self.clusters, math.log(self.clusters)) + given

        return self._log_sum_round(k, peak, log_term)

    def _log_sum_round(self, k: Array, peak: Array, log_term: Callable[[slice, Array], Array]) -> Array:
        """The sum of `log_term(rows, j)` over the j >= 1 that matter round each row's peak."""
        width = np.sqrt(peak / (1 + k / peak))
        stride = np.where(peak > STRIDE_FROM, np.maximum(1, width // 2), 1)
        half = np.where(peak < FARTHEST_PEAK, np.ceil((9 * np.sqrt(peak) + 14) / stride), 0)
        first = np.maximum(1, np.floor(peak) - half * stride)
        steps = np.arange(((peak - first) / stride + half).max() + 1)
        result = np.empty(k.size)
        for rows in row_blocks(k.size, steps.size):
            result[rows] = log_row_sums(log_term(rows, first[rows, None] + stride[rows, None] * steps))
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

    def _log_far_hazard(self, x: Array) -> Array:
        """The harmonic mean of the Poisson hazards for each number j of clusters, weighted by its chance given x.

        With the peak at m, that chance is proportional to Poisson(j; m) Poisson(x; x j / m), and neither is small.
        """
        peaks = self._peak(x)
        result = np.log1p(-self.per_cluster * (peaks / x))
        summed = x < FARTHEST_PEAK
        if not summed.any():
            return result
        k, peak = x[summed], peaks[summed]

        def log_weight(rows: slice, j: Array) -> Array:
            total, m = k[rows, None], peak[rows, None]
            return log_poisson_term(j, m, np.log(m)) + log_poisson_term(total, total * j / m, np.log(total * j / m))

        def log_share(rows: slice, j: Array) -> Array:
            return log_weight(rows, j) - log_poisson_hazard(k[rows, None], j * self.per_cluster)

        result[summed] = self._log_sum_round(k, peak, log_weight) - self._log_sum_round(k, peak, log_share)
        return result

    def _mode(self) -> float:
        """There is a bump for each number of clusters. The highest is at zero or within two bumps of the mean."""
        mean, reach = self.clusters * self.per_cluster, 2 * self.per_cluster + 3
        candidates = np.append(0, np.arange(max(1, math.floor(mean - reach)), mean + reach))
        return float(candidates[self.logpdf(candidates).argmax()])

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        counts = raw_from_factorial(running_products(lambda _: mp.mpf(self.clusters), order))
        return [moment * mp.mpf(self.per_cluster) ** k for k, moment in enumerate(counts, 1)]

    def _pgf(self, at: Argument) -> Complex:
        # The inner exponential can overflow on its own. Long before the cap, the outer one has.
        inner = self.per_cluster * at.less_one
        capped = np.exp(paired(np.minimum(inner.real + math.log(self.clusters), 700), inner.imag)) - self.clusters
        return np.asarray(np.exp(np.where(inner.real < 700, self.clusters * special.expm1(inner), capped)))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.poisson(self.per_cluster * rng.poisson(self.clusters, size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        per_cluster = max(data.var / data.positive_mean - 1, 0.1)
        return data.mean / per_cluster, per_cluster

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(clusters=n * self.clusters)

    def _composition(self) -> Parts:
        return Parts(engine.Poisson(self.clusters), lambda j: engine.Poisson(j * self.per_cluster))

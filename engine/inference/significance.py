"""The exact multinomial test: the probability of all outcomes no likelier than the observed one (Walck 27.6)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import special

from engine.experiments.dice import orderings, outcomes_with, partitions
from engine.families.continuous.chi_square import ChiSquare
from engine.families.multivariate.multinomial import Multinomial
from engine.numerics.arrays import Array
from engine.numerics.terms import log_poisson_term
from engine.parameters import Domain, ParameterError
from engine.queries.regions import Chance, at_most

CATEGORIES = Domain(2, 30, integer=True)
TOTAL = Domain(1, 10**6, integer=True)

MOST_PARTIAL_OUTCOMES = 2_000_000
MOST_PARTITIONS = 40_000
"""Either way of enumerating takes about a second at its limit."""

SIMULATIONS = 1_000_000
SIMULATIONS_AT_A_TIME = 20_000
TIE = 1e-10
"""Outcomes whose probabilities agree this closely count as equally likely."""


@dataclass(frozen=True)
class Simulated:
    hits: int
    trials: int

    @property
    def margin(self) -> float:
        """With no hit, or no miss, the error is 0. The truth then lies within this of the share, at 95% confidence."""
        return -math.expm1(math.log(0.05) / self.trials)


@dataclass(frozen=True)
class Pearson:
    chi_square: float
    df: int
    level: Chance
    least_expected: float


@dataclass(frozen=True)
class CountTest:
    """Observed counts against categories whose probabilities are in proportion to the weights."""

    counts: tuple[int, ...]
    weights: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        if len(self.counts) not in CATEGORIES or sum(self.counts) not in TOTAL or min(self.counts) < 0:
            allowed = f"{CATEGORIES.low} to {CATEGORIES.high} whole numbers, with a total from 1 to {TOTAL.high:,}"
            raise ParameterError("counts", list(self.counts), allowed)
        if len(self.weights) != len(self.counts) or min(self.weights) < 0 or sum(map(bool, self.weights)) < 2:
            allowed = f"equal, or {len(self.counts)} weights, one for each count and at least two of them above 0"
            raise ParameterError("expected", [float(each) for each in self.weights], allowed)

    @property
    def expected(self) -> Array:
        total = sum(self.weights)
        return np.array([float(sum(self.counts) * weight / total) for weight in self.weights])

    def _possible(self) -> tuple[Array, Array] | None:
        """The counts and expectations of the categories that can occur. None if one that cannot has been seen."""
        counts, expected = np.array(self.counts, dtype=float), self.expected
        return None if counts[expected == 0].any() else (counts[expected > 0], expected[expected > 0])

    def pearson(self) -> Pearson:
        expected = self.expected[self.expected > 0]
        possible = self._possible()
        statistic = float(((possible[0] - expected) ** 2 / expected).sum()) if possible else math.inf
        level = at_most(ChiSquare(expected.size - 1), statistic).complement()
        return Pearson(statistic, expected.size - 1, level, float(expected.min()))

    def significance(self, seed: int) -> Chance | Simulated:
        """Exact wherever the outcomes can be enumerated, and otherwise simulated."""
        if (possible := self._possible()) is None:
            return Chance(-math.inf, 0)
        counts, expected = possible
        n, k = sum(self.counts), counts.size
        with np.errstate(all="ignore"):
            if math.comb(n + (k + 1) // 2, n) <= MOST_PARTIAL_OUTCOMES and (k == 2 or n <= 2000):
                return _by_halves(counts, expected)
            if np.ptp(expected) == 0 and _count_partitions(n, k) <= MOST_PARTITIONS:
                return _by_partitions([int(count) for count in counts])
            return _simulated(counts, expected, seed)


def _log_weights(counts: Array, expected: Array) -> Array:
    """Poisson probabilities, whose product over the categories is proportional to an outcome's probability."""
    return log_poisson_term(counts, expected, np.log(expected))


def _chance(log_in: float, log_out: float) -> Chance:
    return Chance(-float(np.logaddexp(0, log_out - log_in)), -float(np.logaddexp(0, log_in - log_out)))


def _by_total(expected: Array, n: int) -> list[Array]:
    """For each total up to n, the sorted log-weights of all ways to spread it over these categories."""
    tables = [_log_weights(np.arange(n + 1.0), each) for each in expected]
    ways = list(tables[0][:, None])
    for table in tables[1:]:
        weights, sizes = np.concatenate(ways), [each.size for each in ways]
        totals, ends = np.arange(n + 1).repeat(sizes), np.cumsum(sizes)
        ways = [weights[:end] + table[total - totals[:end]] for total, end in enumerate(ends)]
    return [np.sort(each) for each in ways]


def _by_halves(counts: Array, expected: Array) -> Chance:
    """Enumerate each half of the categories alone. For a left half, a search finds the right halves that count."""
    n, half = int(counts.sum()), counts.size // 2
    observed = float(_log_weights(counts, expected).sum())
    limit = observed + TIE + 1e-15 * abs(observed)
    if counts.size == 2:
        weights = _log_weights(np.arange(n + 1.0), expected[0]) + _log_weights(np.arange(n, -1.0, -1), expected[1])
        return _chance(*(special.logsumexp(np.where((weights <= limit) == side, weights, -np.inf)) for side in (1, 0)))
    inside, outside = [], []
    for left, right in zip(_by_total(expected[:half], n), reversed(_by_total(expected[half:], n)), strict=True):
        cut = np.searchsorted(right, limit - left, side="right")
        inside.append(np.logaddexp.reduce(left + np.append(-np.inf, np.logaddexp.accumulate(right))[cut]))
        outside.append(np.logaddexp.reduce(left + np.append(np.logaddexp.accumulate(right[::-1])[::-1], -np.inf)[cut]))
    return _chance(np.logaddexp.reduce(inside), np.logaddexp.reduce(outside))


def _count_partitions(n: int, k: int) -> int:
    """Up to just past the limit. Many categories, or else the halves would have done."""
    return MOST_PARTITIONS + 1 if n > 200 else sum(1 for _ in itertools.islice(partitions(n, k), MOST_PARTITIONS + 1))


def _by_partitions(counts: Sequence[int]) -> Chance:
    """With equal probabilities, an outcome's probability depends on its pattern alone, and all is in whole numbers."""
    n, k, observed = sum(counts), len(counts), orderings(counts)
    inside = sum(outcomes_with(pattern, k) for pattern in partitions(n, k) if orderings(pattern) <= observed)
    return _chance(math.log(inside), math.log(k**n - inside) if inside < k**n else -math.inf)


def _simulated(counts: Array, expected: Array, seed: int) -> Simulated:
    n, rng = int(counts.sum()), np.random.default_rng(seed)
    source, limit, hits = Multinomial(n, expected / n), _log_weights(counts, expected).sum() + TIE, 0
    for _ in range(SIMULATIONS // SIMULATIONS_AT_A_TIME):
        draws, total = source.sample(SIMULATIONS_AT_A_TIME, rng), np.zeros(SIMULATIONS_AT_A_TIME)
        for column, mean in zip(draws.T, expected, strict=True):
            total += _log_weights(np.arange(column.min(), column.max() + 1.0), mean)[column - column.min()]
        hits += int((total <= limit).sum())
    return Simulated(hits, SIMULATIONS)

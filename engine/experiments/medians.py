"""The mean and the variance of the median of n draws, from the laws of the middle order statistics.

The level of the k-th least of n draws follows Beta(k, n + 1 - k). For n = 2m the median lies halfway between the m-th,
A, and the next, B, whose levels u < v have the joint density n! / (m - 1)!² u^(m - 1) (1 - v)^(m - 1).
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.numerics.levels import Levels, Rule

CUTS = np.concatenate([np.arange(1, 11) * 0.03, np.geomspace(0.35, 2, 12), np.geomspace(2.6, 650, 18)])
"""Of the logit. They are fine enough for the joint density at n = 1000."""
LIGHT_REACH = 100
"""How far they need go without a heavy tail."""
MOST_VALUES = 50_000


def tail_index(d: Distribution, n: int) -> float:
    """The order from which the median's moments cease to exist: to carry it far out, half the draws must be there."""
    return d.tail_index * ((n + 1) // 2)


def spread(d: Distribution) -> float:
    """A unit in which the draws are of ordinary size."""
    low, high = d.ppf([0.25, 0.75])
    return float(high / 2 - low / 2) if high > low else 1.0


def _ranks(n: int) -> set[int]:
    return {(n + 1) // 2, n // 2 + 1}


@lru_cache(maxsize=8)
def _grid(d: Distribution, rule: Rule, stride: int) -> tuple[Levels, Array]:
    """The quantiles' distances from the median. Those that would overflow count as 0, and the rules then disagree."""
    cuts = CUTS if d.tail_index < math.inf else CUTS[CUTS < LIGHT_REACH]
    levels = Levels.of(d, cuts[::-stride][::-1] * rule.reach, rule.order)
    distances = (levels.quantiles(d) - d.median()) / spread(d)
    return levels, np.where(np.abs(distances) > 10 ** (100 * rule.reach), 0, distances)


def _middle_density(levels: Levels, n: int) -> Array:
    """Of the level of the middle draw, or the average for the middle two."""
    lower, upper = np.log(levels.below), np.log(levels.above)
    logs = [(k - 1) * lower + (n - k) * upper - special.betaln(k, n + 1 - k) for k in _ranks(n)]
    return np.asarray(np.exp(logs).mean(axis=0))


def _of_density(d: Distribution, n: int, rule: Rule) -> tuple[float, float]:
    levels, y = _grid(d, rule, 1)
    weights = levels.weights * _middle_density(levels, n)
    first, second = (weights * y).sum(), (weights * y * y).sum()
    if n % 2 == 0:
        # Each power is of twice the level, so that none underflows.
        m = n // 2
        factor = math.comb(n, m) * m * m / 4 ** (m - 1)
        inner = levels.onwards(y * (2 * levels.above) ** (m - 1))
        product = factor * (levels.weights * y * (2 * levels.below) ** (m - 1) * inner).sum()
        second = (second + product) / 2
    return float(first), float(second)


def _of_count(d: Distribution, n: int, rule: Rule) -> tuple[float, float]:
    """Sums over the gaps between values, of the chance that the median lies across a gap from the draws' own."""
    tail = math.exp(-LIGHT_REACH * rule.reach / 2)
    values = d._values_within(d.ppf(tail), d.isf(tail), MOST_VALUES)  # type: ignore[attr-defined]
    if values is None:
        return math.nan, math.nan
    y = (values - d.median()) / spread(d)
    lower, upper = d.log_tails(values[:-1])
    is_above = y[:-1] >= 0
    smaller = np.exp(np.where(is_above, upper, lower))
    across = np.where(is_above, 1, -1) * np.mean([special.betainc(k, n + 1 - k, smaller) for k in _ranks(n)], axis=0)
    gaps = np.diff(y)
    first, second = gaps @ across, np.diff(y * y) @ across
    if n % 2 == 0:
        # Less E (B - A)² / 4. Two gaps both lie between A and B if half of the draws lie on either side of them.
        m = n // 2
        left, right = (gaps * np.exp(m * (each + math.log(2))) for each in (lower, upper))
        second -= math.comb(n, m) / 4**m * (right @ (2 * left.cumsum() - left)) / 4
    return float(first), float(second)


def moments(d: Distribution, n: int, rule: Rule) -> tuple[float, float]:
    """The first two about the draws' own median, in units of `spread`. They mean nothing unless both rules agree."""
    with np.errstate(all="ignore"):
        return (_of_count if d.discrete else _of_density)(d, n, rule)


def offset(d: Distribution, n: int, rule: Rule) -> float:
    """The first alone, which needs fewer quantiles, and in the draws' own units."""
    with np.errstate(all="ignore"):
        if d.discrete:
            return _of_count(d, n, rule)[0] * spread(d)
        levels, y = _grid.__wrapped__(d, rule, 3)
        return float((levels.weights * _middle_density(levels, n) * y).sum()) * spread(d)

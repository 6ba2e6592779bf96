"""The entropy of any distribution, from its density and its tails. A family with a closed form overrides `_entropy`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.numerics.arrays import LARGEST, Array
from engine.numerics.logspace import LOG_2, Tails, log1mexp
from engine.numerics.surprise import FEW_FLOATS, NEGLIGIBLE, Chart, Estimate, summed_surprise

if TYPE_CHECKING:
    from engine.continuous import Continuous
    from engine.discrete import Discrete
    from engine.distribution import Distribution

LEVELS = np.array([1e-30, 1e-20, 1e-14, 1e-10, 1e-7, 1e-5, 1e-3, 0.02, 0.12, 0.35])
"""The first panels lie between these quantiles of either tail."""

NEAREST_TO_ZERO = 1e-307
FARTHEST = LARGEST / 2

OUTLYING = 700 * 8.0 ** np.arange(1, 330)
"""Values of |log x| that cut up what lies beyond the floats."""

MOST_TERMS = 4000
MOST_UNEVEN_TERMS = 2_000_000
"""Longer sums go by panels, which need evenly spaced values."""

LOG_LEFT_OUT = -45.0
"""The tails that a sum leaves out, relative to the mass away from the median."""


class OutOfReach(ValueError):
    """The entropy cannot be had to the digits that the distribution promises."""


def trusted(d: "Distribution", parts: list[Estimate]) -> float:
    """Their sum, if it has the digits that the distribution promises."""
    total, doubt = sum(part.value for part in parts), sum(part.doubt for part in parts)
    if math.isfinite(total) and not doubt <= 10.0 ** -d.digits() / 2 * (total if d.discrete else max(1, abs(total))):
        raise OutOfReach(f"the entropy of {d} is out of reach: floats are too coarse or too few for its values")
    return total


def _noise(d: "Distribution") -> float:
    return 10.0 ** -(d.digits() + 1)


def of_continuous(d: "Continuous") -> float:
    """Panels cover the floats, short of the points where a pole can lie. The rest is a power law, or `_outlying`."""
    low, high = d.support
    poles = np.unique([each for each in (0.0, low, high, *d._corners) if low <= each <= high and math.isfinite(each)])
    margins = np.maximum(NEAREST_TO_ZERO, FEW_FLOATS * np.spacing(np.abs(poles)))
    # Poles that lie closer together than their margins count as one.
    apart = np.diff(poles, prepend=-np.inf) > 8 * margins
    poles, margins = poles[apart], margins[apart]
    quantiles = d._quantile(np.tile(LEVELS, 2), np.arange(2 * LEVELS.size) >= LEVELS.size)
    edges = np.unique(np.clip([*quantiles, *(poles - margins), *(poles + margins), low, high], -FARTHEST, FARTHEST))
    left, right = edges[:-1], edges[1:]
    in_margin = (left[:, None] >= poles - margins) & (right[:, None] <= poles + margins)
    kept = ~in_margin.any(axis=1) & (left >= low) & (right <= high)
    parts = [Chart(d._logpdf_anywhere, d._tails_anywhere, poles, noise=_noise(d)).surprise(left[kept], right[kept])]
    for pole, margin in zip(poles.tolist(), margins.tolist(), strict=True):
        for sign in (sign for sign in (-1, 1) if low < pole + sign * margin < high):
            part = _beside_pole(d, pole, sign * margin)
            is_slight = abs(part.value) < 1e-3 and part.doubt < NEGLIGIBLE
            is_known = pole == 0 and pole in d.support and d._knows_outlying
            parts.append(_beyond_floats(d, margin, sign) if is_known and not is_slight else part)
    for sign, end in ((-1, low), (1, high)):
        if math.isinf(end):
            parts.append(_beyond_floats(d, FARTHEST, sign) if d._knows_outlying else _power_tail(d, sign))
    if high - low < 8 * margins.max(initial=0):
        parts.append(Estimate(0, math.inf))
    return trusted(d, parts)


def _beside_pole(d: "Continuous", pole: float, step: float) -> Estimate:
    """Up to pole + step, f is taken as a power α - 1 of the distance. The mean of -log f is then 1 - 1/α - log f(end).

    The mass is |step| f / α. A small α is taken from that, since the slope of f would lose its digits.
    """
    x = pole + step * np.array([0, 1, 2, 4])
    logs, tails = d._logpdf_anywhere(x[1:]), d._tails_anywhere(x)
    smaller = np.exp(tails.lower if tails.lower[0] < tails.upper[0] else tails.upper)
    masses, log_distances = np.abs(smaller[1:3] - smaller[0]), np.log(np.abs(x[1:] - pole))
    areas, powers = np.exp(logs + log_distances)[:2], 1 + np.diff(logs) / np.diff(log_distances)
    if areas[0] and not powers[0] > 0.01 and masses[0]:
        powers = areas / masses
    if not (areas[0] and powers[0] > 0):
        return Estimate(0, float(masses[0]))
    values = areas[0] / powers * (1 - 1 / powers - logs[0])
    unexplained = abs(areas[0] / powers[0] - masses[0])
    return Estimate(float(values[0]), float(abs(values[1] - values[0]) + unexplained))


def _power_tail(d: "Continuous", sign: int) -> Estimate:
    """Beyond the floats, the tail is taken as a power -α. The mean of -log f is then 1 + 1/α - log f(edge)."""
    x = sign * FARTHEST / np.array([1, 1024])
    log_tails = d._tails_anywhere(x)[sign > 0]
    if log_tails[0] < -300:
        return Estimate(0)
    logs = d._logpdf_anywhere(x)
    values = np.exp(log_tails[0]) * (1 + np.exp(log_tails - logs - np.log(np.abs(x))) - logs[0])
    return Estimate(float(values[0]), float(abs(values[1] - values[0])))


def _beyond_floats(d: "Continuous", edge: float, sign: int) -> Estimate:
    """Of the values of this sign whose size lies beyond the edge, towards zero or infinity, along u = |log size|."""
    way = 1 if edge > 1 else -1
    is_upper = way * sign > 0
    if d._tails_anywhere(np.array([sign * edge]))[is_upper][0] < -300:
        return Estimate(0)

    def tails(u: Array) -> Tails:
        both = d._outlying(way * u, sign).tails
        return both if is_upper else both.swapped()

    edges = np.array([abs(math.log(edge)), *OUTLYING])
    weights = tails(edges).upper + np.log(edges)
    if weights[-1] > -30:
        # E log |X| diverges if the tail times u has stopped falling.
        return Estimate(way * math.inf) if weights[-1] > weights[-2] - 1e-6 else Estimate(0, math.inf)
    last = max(np.flatnonzero(weights > -45), default=0) + 1
    chart = Chart(lambda u: d._outlying(way * u, sign).log_density, tails, np.zeros(1), lambda u: way * u)
    return chart.surprise(edges[:-1][:last], edges[1:][:last])


def of_discrete(d: "Discrete") -> float:
    """The median's term stands apart: if its mass is near 1, the logarithm needs the digits of the others' sum."""
    median = d.median()
    lower, upper = d._tails_anywhere(np.array([math.nextafter(median, -math.inf), median]))
    log_rest = np.logaddexp(lower[:1], upper[1:])
    if log_rest[0] < -745:
        return 0.0
    own = summed_surprise(log1mexp(log_rest) if log_rest[0] < -LOG_2 else d._logpdf_anywhere(np.array([median])))
    log_level = log_rest[0] + LOG_LEFT_OUT
    low, high = min(d.ilogcdf(log_level), median), max(d.ilogsf(log_level), median)
    if not math.isfinite(high - low):
        return trusted(d, [Estimate(own, math.inf)])
    values = d._values_within(low, high, MOST_TERMS if d._is_counting else MOST_UNEVEN_TERMS)
    if values is not None:
        return own + summed_surprise(d.logpdf(values[values != median]))
    return trusted(d, [Estimate(own), _on_lattice(d, low, high, math.exp(log_rest[0]))])


def _on_lattice(d: "Discrete", low: float, high: float, rest: float) -> Estimate:
    """All but the median's term, along the count of steps from the median. Uneven values leave a doubt."""
    median = d.median()
    step = 1.0 if d._is_counting else float(d._at_or_above(np.nextafter([median], math.inf))[0]) - median
    if not 0 < step < math.inf:
        return Estimate(0, math.inf)

    def value(u: Array) -> Array:
        return median + u if d._is_counting else d._at_or_below(median + (u + 0.5) * step)

    first, last = round((low - median) / step) - 1.0, float(round((high - median) / step))
    quantiles = np.round((np.concatenate([d.ppf(LEVELS), d.isf(LEVELS)]) - median) / step)
    edges = np.unique(np.clip([first, last, -1, 0, *quantiles], first, last))
    kept = edges[1:] != 0
    poles = np.array([first - 1, last + 1])
    chart = Chart(lambda u: d.logpdf(value(u)), lambda u: Tails(*d.log_tails(value(u))), poles, whole=True)
    return chart.surprise(edges[:-1][kept], edges[1:][kept], rest)

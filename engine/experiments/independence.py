"""How the mean and the variance s² of one sample go together. Only the normal makes them independent (Walck 34.6)."""

import math
from typing import Literal, NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.experiments.estimators import MOMENT_DIGITS, has_cumulant, is_symmetric
from engine.experiments.samples import Estimate
from engine.inference.information import centred
from engine.moments import HIGHEST_ORDER
from engine.numerics.arrays import Array
from engine.operations.base import NotOffered
from engine.operations.known import plain
from engine.queries.precision import digits_at

Verdict = Literal["constant", "independent", "dependent", "undecided"]

NOISE = 1e-6
"""A formula's standardised moment that is this near to another number cannot be told from it."""


def verdict(d: Distribution) -> Verdict:
    """A family's member with the normal's first eight moments is normal. A formula that has them need not be."""
    d = plain(d)
    if d.support[0] == d.support[1]:
        return "constant"
    if d.discrete or any(map(math.isfinite, d.support)) or d.tail_index < math.inf:
        return "dependent"
    if d.parameters:
        return "dependent" if any(has_cumulant(d, k) for k in range(3, HIGHEST_ORDER + 1)) else "independent"
    try:
        gaps = d.skewness(), d.kurtosis(), d.standardized_moment(5), d.standardized_moment(6) - 15
    except NotOffered:
        return "undecided"
    noise = max(NOISE, 10.0 ** (3 - digits_at(d, math.log(0.5))))
    return "dependent" if max(map(abs, gaps)) > noise else "undecided"


def exact_correlations(d: Distribution, n: int) -> tuple[float | None, float | None]:
    """Of s² with the mean, and with the mean's squared distance from μ. None if not known, and nan if undefined.

    With the cumulants κ, the covariances are κ₃ / n and κ₄ / n². Both correlations need the fourth moment.
    """
    if d.support[0] == d.support[1] or not d.has_moment(4):
        return math.nan, math.nan
    d = plain(d)
    try:
        skewness, kurtosis = d.skewness(), d.kurtosis()
    except NotOffered:
        return None, None
    if digits_at(d, math.log(0.5)) < MOMENT_DIGITS or not math.isfinite(kurtosis):
        return None, None
    of_variance = math.sqrt(kurtosis / n + 2 / (n - 1))
    first: float | None = skewness / math.sqrt(n) / of_variance
    second: float | None = kurtosis / n / math.sqrt(2 + kurtosis / n) / of_variance
    if not d.parameters:
        first = first if abs(skewness) > NOISE else 0.0 if is_symmetric(centred(d)) else None
        second = second if abs(kurtosis) > NOISE else None
    else:
        first = None if abs(skewness) < 1e-300 and has_cumulant(d, 3) else first
        second = None if abs(kurtosis) < 1e-300 and has_cumulant(d, 4) else second
    return first, second


def _standardised(values: Array) -> Array:
    departures = values - values.mean()
    departures /= np.abs(departures).max()
    return np.asarray(departures / departures.std())


def _correlation(x: Array, y: Array, has_error: bool) -> Estimate:
    """The error is by the delta method: (1 - r²) / √N holds only for a normal pair."""
    u, v = _standardised(x), _standardised(y)
    r = float((u * v).mean())
    error = float((u * v - r * (u * u + v * v) / 2).std()) / math.sqrt(u.size)
    return Estimate(r, error if has_error and error > 1e-12 else math.nan)


def simulated_correlations(d: Distribution, means: Array, variances: Array, mean: float) -> tuple[Estimate, Estimate]:
    """The counterparts of `exact_correlations`. Their errors need the draws' eighth moment."""
    with np.errstate(all="ignore"):
        misses = (means - mean) / np.abs(means - mean).max()
        has_error = d.has_moment(8)
        return _correlation(means, variances, has_error), _correlation(misses * misses, variances, has_error)


class Groups(NamedTuple):
    """Samples in order of their means. For each group: the middle mean, the average s², and its standard error."""

    means: Array
    variances: Array
    errors: Array


def grouped(d: Distribution, means: Array, variances: Array, count: int) -> Groups:
    """Equal means stay together, so there may be fewer groups. The errors need the draws' fourth moment."""
    rows = []
    with np.errstate(all="ignore"):
        # Sums of the same values in another order differ in their last digits.
        slack = 1e-12 * np.abs(means[np.isfinite(means)]).max(initial=0) if d.discrete else 0
        edges = np.quantile(means, np.arange(1, count) / count, method="lower") + slack
        places = np.searchsorted(edges, means)
        for place in np.unique(places):
            own = variances[places == place]
            unit = own.max() or 1
            has_error = d.has_moment(4) and own.size > 1
            error = unit * (own / unit).std(ddof=1) / math.sqrt(own.size) if has_error else math.nan
            rows.append((np.median(means[places == place]), own.mean(), error))
    return Groups(*np.array(rows).T)

"""What an approximation gives for a whole region, and how far that is from the truth."""

import math
from typing import NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.numerics.logspace import log1mexp
from engine.queries.approximations import Approximation
from engine.queries.precision import ALL_DIGITS
from engine.queries.regions import Chance, Region

PROMISE = 10.0**-ALL_DIGITS
"""The relative accuracy of an exact probability. A smaller error cannot be told from none."""
LOG_SMALLEST = math.log(1e-300)
GRAIN = 1e-15
"""The relative rounding error of a formula of a few steps."""


class RelativeError(NamedTuple):
    """(approximate - exact) / exact, by its logarithm, since it may lie beyond the floats."""

    sign: int
    log_size: float
    digits: int
    """Those that are right. With none, the size is an upper bound, or NaN if nothing is known."""


NO_ERROR, UNKNOWN_ERROR = RelativeError(1, -math.inf, ALL_DIGITS), RelativeError(1, math.nan, 0)


class Approximate(NamedTuple):
    chance: Chance
    """NaN where the formula gives no probability."""
    digits: int = ALL_DIGITS
    """Those that are right of the formula's own value."""

    def complement(self) -> "Approximate":
        return Approximate(self.chance.complement(), self.digits)

    def error(self, exact: Chance) -> RelativeError:
        mine = self.chance
        if -math.inf == mine.log_complement == exact.log_complement:
            return NO_ERROR
        # Near 1, a probability is as accurate as its complement is small.
        share = math.exp(min(0, max(mine.log_complement, exact.log_complement) - exact.log))
        return relative_error(mine.log, exact.log, max(share * 10.0**-self.digits, 1e-300))


def relative_error(log: float, log_exact: float, noise: float = PROMISE, negative: bool = False) -> RelativeError:
    """Of a value whose size has this logarithm, where its ratio to the exact one is uncertain by the share `noise`."""
    if math.isnan(log):
        return UNKNOWN_ERROR
    if log == -math.inf:
        return NO_ERROR if log_exact == -math.inf else RelativeError(-1, 0, ALL_DIGITS)
    if log_exact == -math.inf:
        return RelativeError(-1 if negative else 1, math.inf, ALL_DIGITS)
    if (least := min(log, log_exact)) < LOG_SMALLEST:
        noise = max(noise, -PROMISE * least)
    log_ratio = log - log_exact
    if negative:
        log_size = float(np.logaddexp(log_ratio, 0))
    else:
        with np.errstate(divide="ignore"):
            log_size = max(log_ratio, 0) + float(log1mexp(np.array([-abs(log_ratio)]))[0])
    sign = -1 if negative or log_ratio < 0 else 1
    if abs(log_ratio) <= noise and not negative:
        bound = math.ceil(math.log10(noise) - 1e-6)
        return RelativeError(1, bound * math.log(10), 0) if bound < 0 else UNKNOWN_ERROR
    decades = (log_size - log_ratio - math.log(noise)) / math.log(10)
    return RelativeError(sign, log_size, max(math.floor(min(decades, ALL_DIGITS)), 1))


def approximate(each: Approximation, d: Distribution, region: Region) -> Approximate:
    """The formula is applied at each cut, so that a count gets its continuity correction at both ends."""
    cuts = region.cuts(d)
    ends = [_argument(each, d, cut) for cut in cuts]
    # A formula that falls between two cuts would give a negative probability.
    if any(map(math.isnan, ends)) or ends[0] > ends[-1]:
        return Approximate(Chance(math.nan, math.nan))
    if len(ends) == 1:
        lower = Chance(*each.stand_in.log_tails(ends[0]))
        return Approximate(lower if region.kind == "lower" else lower.complement())
    a, b = ends
    others = min(0.0, float(np.logaddexp(each.stand_in.logcdf(a), each.stand_in.logsf(b))))
    inside = Approximate(Chance(each.stand_in.log_between(a, b), others))
    if not d.discrete and cuts[0] < cuts[1]:
        # Both ends were rounded, which shows in a narrow region.
        size = max(map(abs, (*cuts, d.median())))
        lost = max(size / (cuts[1] - cuts[0]), max(abs(a), abs(b)) / (b - a) if a < b else 1 / GRAIN)
        if 1 < lost < math.inf and not (a == b and math.isinf(a)):
            inside = inside._replace(digits=min(max(math.floor(-math.log10(GRAIN * lost)), 0), ALL_DIGITS))
    return inside if region.kind == "between" else inside.complement()


def _argument(each: Approximation, d: Distribution, x: float) -> float:
    """Where a formula fails beyond the support, as by a root of a negative x, that tail is empty."""
    if math.isinf(x):
        return x
    with np.errstate(all="ignore"):
        argument = float(each.argument(np.array([x], dtype=float))[0])
    low, high = d.support
    if math.isnan(argument) and not low < x < high:
        return -math.inf if x <= low else math.inf
    return argument

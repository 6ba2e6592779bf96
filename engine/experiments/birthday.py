"""The birthday problem, for any number of equally likely days (Walck 27.7)."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from engine import moments
from engine.moments import Big
from engine.numerics.arrays import Array, Integers, Real
from engine.numerics.logspace import log1mexp
from engine.numerics.terms import deviance, stirling_error
from engine.parameters import Domain
from engine.queries.regions import Chance

DAYS = Domain(1, 2**64, integer=True)
PEOPLE = Domain(1, 2**64, integer=True)
ROOMS = Domain(1, 10_000, integer=True)
SIMULATED_DAYS = Domain(1, 100_000, integer=True)
SIMULATED_PEOPLE = Domain(1, 2000, integer=True)

STRIDE_FROM = 200
"""With the largest term this far from both ends, every h-th term times h gives the sum, if h is below their width."""

NEGLIGIBLE = 1e-45
"""The sum ends at terms this far below the largest, since its complement can cancel as many digits."""


def log_all_different(people: Array, days: Array) -> Array:
    """log(days! / ((days - people)! days^people)) for real people < days + 1, in a form that does not cancel."""
    later, left = people - 1, days - people + 1
    # The first person always has a day to themself. Leaving them out keeps the relative accuracy near 1.
    log_shrink = np.where(later < days / 2, -np.log1p(-later / days), np.log(days / left))
    return np.asarray(-deviance(left, later, log_shrink) - log_shrink / 2 + stirling_error(days) - stirling_error(left))


def _from_log_complement(log_none: float) -> Chance:
    with np.errstate(all="ignore"):
        return Chance(float(log1mexp(np.array(log_none))), log_none)


def people_for(level: float, days: Array) -> Array:
    """The real group size at which a shared day has this probability (Walck's figure 20). NaN if above the days."""
    target, low, high = math.log1p(-level), np.ones(days.size), np.maximum(days, 1)
    with np.errstate(all="ignore"):
        reachable = log_all_different(high, days) <= target * (1 - 1e-12)
        for _ in range(60):
            middle = np.sqrt(low * high)
            enough = log_all_different(middle, days) <= target
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(reachable, high, np.nan)


def rule_of_thumb(days: Real) -> Array:
    """Roughly the group in which a shared day has an even chance: √(2 log 2) is about 1.2."""
    return np.asarray(1.2 * np.sqrt(days))


@dataclass(frozen=True)
class Year:
    days: int

    def __post_init__(self) -> None:
        DAYS.check("days", self.days)

    def log_no_match(self, people: Array) -> Array:
        with np.errstate(all="ignore"):
            inside = log_all_different(np.minimum(people, float(self.days)), np.array(float(self.days)))
        return np.where(people > float(self.days), -np.inf, np.where(people <= 1, 0, inside))

    def log_match(self, people: Array) -> Array:
        """For each group size, that at least two share a day."""
        with np.errstate(all="ignore"):
            return np.asarray(log1mexp(self.log_no_match(people)))

    def shared(self, people: int) -> Chance:
        """That at least two of them share a day."""
        PEOPLE.check("people", people)
        return _from_log_complement(
            -math.inf if people > self.days else float(self.log_no_match(np.array(float(people))))
        )

    def people_needed(self, level: Fraction) -> int:
        """The smallest group in which a shared day has at least this probability."""
        target = math.log1p(-level) if 2 * level < 1 else math.log(1 - level) if level < 1 else -math.inf
        too_few, enough = 0, self.days + 1
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            # The slack lets an exact tie through, such as two people and two days at 1/2.
            reached = self.shared(middle).log_complement <= target * (1 - 1e-14)
            too_few, enough = (too_few, middle) if reached else (middle, enough)
        return enough

    def mine(self, people: int) -> Chance:
        """That at least one of them has one given day."""
        return _from_log_complement(people * math.log1p(-1 / self.days) if self.days > 1 else -math.inf)

    def expected_pairs(self, people: int) -> float:
        return people * (people - 1) / (2 * self.days)

    def triple(self, people: int) -> Chance:
        """That some day has three or more. The sum over the number j of pairs, for none, runs in mpmath."""
        n, k = int(PEOPLE.check("people", people)), self.days
        if n < 3 or n > 2 * k:
            return Chance(-math.inf, 0) if n < 3 else Chance(0, -math.inf)
        mp = moments.context()
        log_front = mp.loggamma(n + 1) + mp.loggamma(k + 1) - n * mp.log(k)

        def log_term(j: int) -> Big:
            return -mp.loggamma(j + 1) - mp.loggamma(n - 2 * j + 1) - mp.loggamma(k - n + j + 1) - j * mp.ln2

        first, last = max(0, n - k), n // 2
        # Neighbouring terms are equal where (n - 2j)^2 = 2j (k - n + j).
        peak = min(max((k + n - math.isqrt((k + n) ** 2 - 2 * n * n)) // 2, first), last)
        room = min(peak - first, (n - 2 * peak) // 4)
        stride = math.isqrt(room) // 5 if room > STRIDE_FROM else 1
        # Terms are whole multiples of 1 / unit of the largest, which is several times as fast as mpmath's numbers.
        top, unit = log_term(peak), 2 ** (mp.prec + 64)
        # A chance of a triple as small as 1 / k^2 must keep its digits.
        total, least = unit, int(Fraction(NEGLIGIBLE) * unit / (k if stride == 1 else 1))
        for step, end in ((stride, last + 1), (-stride, first - 1)):
            term = unit
            for j in range(peak + step, end, step):
                if stride > 1:
                    term = int(mp.exp(log_term(j) - top) * unit)
                else:
                    i = max(j, j - step)
                    above, below = (n - 2 * i + 2) * (n - 2 * i + 1), 2 * i * (k - n + i)
                    term = term * above // below if step > 0 else term * below // above
                total += term
                if term <= least:
                    break
        log_none = log_front + top + mp.log(mp.mpf(stride * total) / unit)
        return Chance(float(mp.log1p(-mp.exp(log_none))), float(log_none))

    def rooms(self, count: int, people: int, seed: int) -> Integers:
        """Days from 0, with a row for each room. More rooms or more people leave the others' days as they are."""
        days, count = int(SIMULATED_DAYS.check("days", self.days)), int(ROOMS.check("rooms", count))
        arrivals = range(int(SIMULATED_PEOPLE.check("people", people)))
        columns = [
            np.random.default_rng([seed, person]).integers(days, size=count, dtype=np.int32) for person in arrivals
        ]
        return np.stack(columns, axis=1)


class LeapYear:
    """365 equally likely days, and 29 February, which comes once in four years: on one day of 1,461."""

    COMMON, LEAP_DAY = Year(365), 1 / 1461

    def shared(self, people: int) -> Chance:
        """All differ if none has the leap day or just one has, and the others differ within the common year."""
        n, q = int(PEOPLE.check("people", people)), self.LEAP_DAY
        none, one = self.COMMON.log_no_match(np.array([n, n - 1.0])) + np.log([1 - q, n * q])
        return _from_log_complement((n - 1) * math.log1p(-q) + float(np.logaddexp(none, one)) if n > 1 else 0)

    def expected_pairs(self, people: int) -> float:
        q = self.LEAP_DAY
        return (1 - q) ** 2 * self.COMMON.expected_pairs(people) + q * q * math.comb(people, 2)


def matching_pairs(birthdays: Iterable[int]) -> int:
    """Three people on one day are three pairs."""
    return sum(math.comb(count, 2) for count in Counter(birthdays).values())


def rooms_with_match(firsts: Array, people: Real) -> Integers:
    """From the rooms' `first_matches`: how many of them have a match among their first so many people."""
    return np.asarray(np.searchsorted(np.sort(firsts), people, side="right"))


def share_with_match(firsts: Array, people: Real) -> Array:
    return np.asarray(rooms_with_match(firsts, people) / firsts.size)


def first_matches(rooms: Integers) -> Array:
    """For each room, how many had come in when the first match arose; inf if none did."""
    result = np.empty(len(rooms))
    for start in range(0, len(rooms), 500):
        block = rooms[start : start + 500]
        order = block.argsort(axis=1, kind="stable")
        repeats = np.diff(np.take_along_axis(block, order, axis=1)) == 0
        result[start : start + 500] = np.where(repeats, order[:, 1:] + 1, np.inf).min(axis=1, initial=np.inf)
    return result

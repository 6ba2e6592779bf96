"""The birthday problem, against exact fractions and mpmath."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from engine.experiments.birthday import Year, first_matches, people_for
from tests.engine.cases import close


def both_logs(complement):
    return close((float(mpmath.log1p(-complement)), float(mpmath.log(complement))))


def logs(chance):
    return chance.log, chance.log_complement


@pytest.mark.parametrize("days", [2, 3, 14, 16, 365, 10**6, 2**32, 2**53 + 1, 2**64])
def test_a_shared_day_and_its_complement(days):
    with mpmath.workdps(80):
        for people in {2, 3, 23, math.isqrt(days) + 1, 30 * math.isqrt(days), days // 2 + 1, days - 1, days}:
            if 2 <= people <= days:
                none = mpmath.exp(
                    mpmath.loggamma(days + 1) - mpmath.loggamma(days - people + 1) - people * mpmath.log(days)
                )
                assert logs(Year(days).shared(people)) == both_logs(none), people
    assert logs(Year(days).shared(1)) == (-math.inf, 0)


def test_more_people_than_days():
    assert logs(Year(365).shared(366)) == logs(Year(1).shared(2)) == logs(Year(5).triple(11)) == (0, -math.inf)


def test_thresholds():
    levels = [Fraction(1, 2), Fraction(9, 10), Fraction(99, 100), Fraction(999, 1000), Fraction(1)]
    assert [Year(365).people_needed(level) for level in levels] == [23, 41, 57, 70, 366]
    assert (Year(2).people_needed(levels[0]), Year(1).people_needed(levels[0])) == (2, 2)
    # Brink's formula for the median is proved up to 1e18 days.
    for days in (2**32, 10**18):
        with mpmath.workdps(40):
            ln2 = mpmath.log(2)
            root = mpmath.sqrt(2 * days * ln2)
            assert Year(days).people_needed(levels[0]) == mpmath.ceil(
                root + (3 - 2 * ln2) / 6 + (9 - 4 * ln2**2) / (72 * root)
            )


@pytest.mark.parametrize(("level", "start"), [(0.9, 3.92659), (0.99, 6.47061), (0.999, 8.93077)])
def test_walcks_curves_start_where_the_group_fills_the_year(level, start):
    before, after = people_for(level, np.array([start - 1e-4, start + 1e-5]))
    assert math.isnan(before)
    assert after == close(start, 1e-5)


def test_triples_by_brute_force():
    for days, people in itertools.product((2, 3, 5), (3, 4, 6)):
        rooms = list(itertools.product(range(days), repeat=people))
        share = sum(max(Counter(room).values()) > 2 for room in rooms) / len(rooms)
        assert math.exp(Year(days).triple(people).log) == close(share)


@pytest.mark.parametrize(
    ("days", "people"), [(365, 88), (365, 700), (2**64, 3), (2**64, 1000), (6000, 2400), (2500, 3400)]
)
def test_triples_in_whole_numbers(days, people):
    ways = sum(
        math.perm(days, people - j) * math.comb(people, 2 * j) * math.prod(range(1, 2 * j, 2))
        for j in range(people // 2 + 1)
    )
    with mpmath.workdps(80):
        assert logs(Year(days).triple(people)) == both_logs(mpmath.mpf(ways) / days**people)


@pytest.mark.parametrize("people", [10**10, 10**11, 10**13])
def test_triples_among_hashes_follow_poissons_law(people):
    """Its relative error is of the order of people / days."""
    expected = -math.expm1(-math.comb(people, 3) / 2**128)
    assert math.exp(Year(2**64).triple(people).log) == close(expected, 2 * people / 2**64)


def test_my_birthday_and_the_pairs():
    assert math.exp(Year(365).mine(23).log) == close(float(1 - Fraction(364, 365) ** 23))
    assert math.exp(Year(2**64).mine(1).log) == close(2.0**-64)
    assert Year(365).expected_pairs(23) == close(253 / 365)


def test_rooms():
    rooms = Year(365).rooms(10_000, 60, 1)
    firsts = first_matches(rooms)
    assert [len(set(room[:23])) < 23 for room in rooms[:300]] == list(firsts[:300] <= 23)
    assert abs((firsts <= 23).mean() - 0.507297) < 0.02
    assert (Year(365).rooms(7, 23, 1) == rooms[:7, :23]).all()

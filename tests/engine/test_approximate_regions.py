"""Approximations for whole regions, the naive methods in doubles, and the stretch of a generating function."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import engine
from engine.queries import naive
from engine.queries.approximate_regions import approximate, relative_error
from engine.queries.approximations import approximations
from engine.queries.generating import generating, has_pgf
from engine.queries.regions import KINDS, Region
from tests.engine.cases import close


def value_of(error):
    return error.sign * math.exp(error.log_size)


@pytest.mark.parametrize(("kind", "strict", "strict2"), list(itertools.product(KINDS, (False, True), (False, True))))
@pytest.mark.parametrize(("x", "x2"), [(45, 55), (41.5, 58.2), (50, 50), (90, 95)])
def test_each_count_of_a_region_brings_its_own_unit(kind, strict, strict2, x, x2):
    d, region, k = engine.Binomial(100, 0.5), Region(kind, x, x2, strict, strict2), np.arange(-300, 700)
    below, above = (k < x, k > x) if strict else (k <= x, k >= x)
    below2, above2 = (k < x2, k > x2) if strict2 else (k <= x2, k >= x2)
    inside = {"lower": below, "upper": above, "between": above & below2, "outside": below | above2}[kind]
    far = np.abs(k - 50)
    normal = stats.norm.sf((far - 0.5) / 5) - stats.norm.sf((far + 0.5) / 5)
    exact = stats.binom.pmf(k, 100, 0.5)
    for each, masses in zip(approximations(d), (normal, stats.poisson.pmf(k, 50)), strict=True):
        found, truth = approximate(each, d, region), region.chance(d)
        for mine, own, where in ((found, truth, inside), (found.complement(), truth.complement(), ~inside)):
            assert math.exp(mine.chance.log) == close(masses[where].sum())
            if 0 < exact[where].sum() < 0.99:
                assert value_of(mine.error(own)) == close(masses[where].sum() / exact[where].sum() - 1, 1e-8)


@pytest.mark.parametrize("a", [-1, 4])
def test_a_continuous_region_that_may_start_below_the_support(a):
    d = engine.ChiSquare(10)
    fisher = approximate(approximations(d)[1], d, Region("between", a, 18))
    lower = stats.norm.cdf(math.sqrt(2 * a) - math.sqrt(19)) if a > 0 else 0
    assert math.exp(fisher.chance.log) == close(stats.norm.cdf(6 - math.sqrt(19)) - lower)


@pytest.mark.parametrize("width", [1e-3, 1e-8, 1e-11, 1e-13])
def test_a_narrow_region_claims_only_the_digits_that_it_has(width):
    d, b = engine.ChiSquare(10), 7 + width
    found = approximate(approximations(d)[1], d, Region("between", 7, b))
    with mpmath.workdps(50):
        low, high = (mpmath.ncdf(mpmath.sqrt(2 * mpmath.mpf(x)) - mpmath.sqrt(19)) for x in (7, b))
        assert math.exp(found.chance.log) == close(float(high - low), 10.0**-found.digits)
    assert found.digits >= min(9, 13 + math.log10(width))


def test_a_formula_that_falls_gives_no_probability():
    d = engine.NoncentralT(2, 5)
    assert math.isnan(approximate(approximations(d)[-1], d, Region("between", -50, -5)).chance.log)


def test_an_error_is_known_no_better_than_the_exact_value():
    assert relative_error(math.log(0.3 + 1e-14), math.log(0.3)) == (1, close(math.log(1e-9)), 0)
    assert relative_error(math.log(0.3 * (1 + 2e-7)), math.log(0.3)).digits == 2
    assert relative_error(-10, -2010).log_size == close(2000)
    assert value_of(relative_error(math.log(2e-16), math.log(1e-20), negative=True)) == close(-20001)


def looped(first, ratio, low, last):
    term = total = first
    for x in range(low + 1, last + 1):
        term *= ratio(x)
        total += term
    return total


@pytest.mark.parametrize("mu", [4, 100, 700, 740, 750])
def test_the_textbook_sum_is_a_plain_loop_to_the_last_bit(mu):
    points = [0, mu // 2, mu, 2 * mu, 5000]
    expected = [looped(math.exp(-mu), lambda x: mu / x, 0, x) for x in points]
    assert naive.naive_methods(engine.Poisson(mu))[1].cdf(np.array([-1, *points, math.inf])).tolist() == [
        0,
        *expected,
        expected[-1],
    ]


@pytest.mark.parametrize(
    ("d", "peer"),
    [
        (engine.Poisson(30), stats.poisson(30)),
        (engine.Binomial(40, 0.3), stats.binom(40, 0.3)),
        (engine.Hypergeometric(50, 30, 35), stats.hypergeom(50, 30, 35)),
        (engine.NegativeBinomial(0.4, 0.1), stats.nbinom(0.4, 0.1)),
    ],
    ids=lambda each: getattr(each, "id", ""),
)
def test_a_recurrence_is_right_where_nothing_underflows(d, peer):
    x = np.arange(-1, 60.0)
    assert naive.naive_methods(d)[1].cdf(x) == close(peer.cdf(x), 1e-12)


def test_a_sum_that_is_too_long_is_not_guessed():
    cdf = naive.naive_methods(engine.NegativeBinomial(1, 1e-9))[1].cdf(np.array([9, 1e9]))
    assert cdf[0] == close(stats.nbinom(1, 1e-9).cdf(9))
    assert math.isnan(cdf[1])


@pytest.mark.parametrize("x", [1, 6, 8, 9])
def test_one_minus_the_nearest_double_to_the_cdf(x):
    d = engine.Normal()
    with mpmath.workdps(50):
        expected = 1 - float(mpmath.ncdf(x))
    assert naive.naive_methods(d)[0].values(d, Region("upper", x))[0] == close(expected, 1e-15)


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("poisson(4)", lambda z: np.exp(4 * (z - 1))),
        ("poisson(1e6)", lambda z: np.exp(1e6 * (z - 1))),
        ("geometric(1e-12)", lambda z: 1e-12 * z / (1 - z + 1e-12 * z)),
        ("sum(discrete_uniform(1, 6), 2)", lambda z: sum(z**k / 6 for k in range(1, 7)) ** 2),
        ("poisson(2) - poisson(3)", lambda z: np.exp(2 * (z - 1) + 3 * (1 / z - 1))),
        ("table([0, 3], [1, 3])", lambda z: 0.25 + 0.75 * z**3),
        ("truncate(poisson(2), 1, inf)", lambda z: np.expm1(2 * z) / np.expm1(2)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_generating_function_is_taken_where_it_has_a_shape(text, truth):
    found = generating(engine.parse(text))
    assert found.values == close(truth(found.z))
    assert ((found.values > 0.1) & (np.abs(found.values - 1) > 0.1) & (found.values < 3)).sum() >= 10


def test_only_whole_values_have_a_generating_function():
    assert [has_pgf(engine.parse(text)) for text in ("normal(0, 1)", "poisson(2)/2", "2*poisson(2)")] == [0, 0, 1]

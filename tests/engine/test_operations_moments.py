"""Moments of formulas against closed forms, and which of them exist."""

import math
from functools import cache

import mpmath
import numpy as np
import pytest

from engine import parse

mp = mpmath.MPContext()
mp.prec = 600
inf, nan = math.inf, math.nan


def truncated_normal(a, b):
    """E[X^k] by the recurrence from integrating by parts."""
    a, b = mp.mpf(a), mp.mpf(b)
    mass = mp.ncdf(-a) - mp.ncdf(-b)

    def raw(k):
        if k < 1:
            return mp.mpf(k == 0)
        edges = sum(sign * x ** (k - 1) * mp.npdf(x) for sign, x in ((1, a), (-1, b)) if mp.isfinite(x))
        return (k - 1) * raw(k - 2) + edges / mass

    return raw


def from_cumulants(cumulant):
    cumulant = cache(cumulant)

    @cache
    def raw(k):
        return mp.fsum(math.comb(k - 1, i) * cumulant(i + 1) * raw(k - 1 - i) for i in range(k)) if k else mp.one

    return raw


def normal(mu, sigma):
    return from_cumulants(lambda k: {1: mp.mpf(mu), 2: mp.mpf(sigma) ** 2}.get(k, 0))


def partial_beta(a, b, low):
    return lambda k: mp.betainc(a + mp.mpf(k), b, low, 1) / mp.betainc(a, b, low, 1)


RAW = {
    "truncate(normal(0, 1), -1, inf)": truncated_normal(-1, inf),
    "truncate(normal(0, 1), 25, inf)": truncated_normal(25, inf),
    "truncate(normal(0, 1), 1000, 1001)": truncated_normal(1000, 1001),
    "truncate(normal(0, 1), 1400, inf)": truncated_normal(1400, inf),
    "truncate(normal(0, 1), 0, 1e100)": truncated_normal(0, inf),
    "truncate(normal(0, 1), -1e-6, 3e-6)": truncated_normal(-1e-6, 3e-6),
    "truncate(normal(0, 1), 1, 1.000000001)": truncated_normal(1, 1.000000001),
    "truncate(beta(0.5, 0.01), 0.25, 1)": partial_beta(0.5, 0.01, 0.25),
    "truncate(gamma(0.001, 1), 0, 2)": lambda k: mp.gammainc(mp.mpf(0.001) + k, 0, 2) / mp.gammainc(0.001, 0, 2),
    "truncate(pareto(8.001, 1), 2, inf)": lambda k: 2**k * mp.mpf(8.001) / (mp.mpf(8.001) - k),
    "truncate(laplace(3, 1), -1e4, inf)": from_cumulants(lambda k: 3 if k == 1 else (k + 1) % 2 * 2 * mp.gamma(k)),
    "min(pareto(3, 1), 3)": lambda k: mp.mpf(9) / (9 - k),
    "max(exponential(1), 1e9)": from_cumulants(lambda k: (-1) ** k * (mp.psi(k - 1, 1) - mp.psi(k - 1, 1e9 + 1))),
    "order(uniform(0, 2), 300000, 1e6)": lambda k: 2**k * mp.rf(300000, k) / mp.rf(10**6 + 1, k),
    "log(gamma(0.01, 1))": from_cumulants(lambda k: mp.psi(k - 1, 0.01)),
    "log(gamma(1e7, 1))": from_cumulants(lambda k: mp.psi(k - 1, 1e7)),
    "exp(gamma(3, 0.12))": lambda k: (1 - k * mp.mpf(0.12)) ** -3,
    "exp(-gamma(0.5, 30))": lambda k: (1 + 30 * mp.mpf(k)) ** -0.5,
    "exp(truncate(normal(0, 4), -1000, inf))": lambda k: mp.exp(8 * k * k),
    "log(exp(pareto(9, 1)))": lambda k: mp.mpf(9) / (9 - k),
    "log(gamma(1e-20, 1))": lambda k: mp.factorial(k) / mp.mpf(-1e-20) ** k,
    "1/beta(9, 2)": lambda k: mp.beta(9 - k, 2) / mp.beta(9, 2),
    "1/(1 - beta(2, 8.5))": lambda k: mp.beta(2, 8.5 - k) / mp.beta(2, 8.5),
    "abs(student_t(8.5))": lambda k: 8.5 ** (k / 2) * mp.beta((k + 1) / 2, (8.5 - k) / 2) / mp.beta(0.5, 4.25),
    "normal(1, 1)^3": lambda k: mp.fsum(math.comb(3 * k, j) * mp.fac2(j - 1) for j in range(0, 3 * k + 1, 2)),
    "uniform(-1, 2)^25": lambda k: (mp.mpf(2) ** (25 * k + 1) + (-1) ** k) / (3 * (25 * k + 1)),
    "2 - 3*gamma(2, 1)": from_cumulants(lambda k: 2 * (-3) ** k * mp.gamma(k) + 2 * (k == 1)),
    "mixture(1, normal(1e9, 1), 3, normal(1e9, 2))": lambda k: (normal(1e9, 1)(k) + 3 * normal(1e9, 2)(k)) / 4,
    "abs(mixture(999, normal(100, 1), 1, normal(-900, 0.001)))": lambda k: (
        (999 * normal(100, 1)(k) + normal(900, 0.001)(k)) / 1000
    ),
}


@pytest.mark.parametrize("text", RAW)
def test_moments_to_order_eight(text):
    d = parse(text)
    raw = [mp.mpf(RAW[text](k)) for k in range(9)]
    central = [mp.fsum(math.comb(k, i) * raw[i] * (-raw[1]) ** (k - i) for i in range(k + 1)) for k in range(9)]
    sd = mp.sqrt(central[2])
    assert d.std() == pytest.approx(float(sd), rel=1e-9, abs=0)
    assert d.kurtosis() == pytest.approx(float(central[4] / sd**4 - 3), rel=1e-9, abs=1e-9)
    assert d.cumulant(3) == pytest.approx(float(central[3]), rel=1e-9, abs=1e-9 * float(sd**3))
    assert d.factorial_moment(2) == pytest.approx(float(raw[2] - raw[1]), rel=1e-9, abs=1e-9 * float(sd**2))
    for k in range(1, 9):
        assert d.moment(k) == pytest.approx(float(raw[k]), rel=1e-9, abs=0), k
        assert d.standardized_moment(k) == pytest.approx(float(central[k] / sd**k), rel=1e-9, abs=1e-9), k


@pytest.mark.parametrize("text", ["truncate(normal(0, 1), -2, 2)", "order(logistic(0, 1), 4, 7)", "laplace(0, 1)^3"])
def test_a_symmetric_law_has_no_odd_moments(text):
    d = parse(text)
    assert (d.mean(), d.skewness(), d.moment(5)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("text", "index", "first_missing"),
    [
        ("truncate(cauchy(0, 1), 0, inf)", 1, inf),
        ("truncate(cauchy(0, 1), -inf, 3)", 1, -inf),
        ("truncate(cauchy(0, 1), -3, 3)", inf, None),
        ("-pareto(3, 1)", 3, -inf),
        ("min(cauchy(0, 1), 3)", 1, -inf),
        ("order(cauchy(0, 1), 3, 5)", 3, nan),
        ("order(cauchy(0, 1), 5, 11)", 5, -inf),
        ("mixture(1, normal(0, 1), 1e-9, student_t(3))", 3, nan),
        ("mixture(1, normal(0, 1), 0, cauchy(0, 1))", inf, None),
        ("exp(student_t(30))", 0, inf),
        ("exp(lognormal(0, 0.1))", 0, inf),
        ("exp(gamma(2, 0.25))", 4, inf),
        ("exp(logistic(5, 0.5))", 2, inf),
        ("exp(weibull(1.001, 0.01))", inf, None),
        ("exp(weibull(0.999, 0.01))", 0, inf),
        ("exp(normal(0, 0.5)^2)", 2, inf),
        ("exp(sqrt(weibull(0.5, 0.04)))", 5, inf),
        ("exp(max(exponential(0.5), 9))", 2, inf),
        ("exp(log(pareto(3, 1)))", 3, inf),
        ("log(exp(cauchy(0, 1)))", 1, nan),
        ("log(abs(cauchy(0, 1)))", inf, None),
        ("1/normal(9, 1)", 1, nan),
        ("1/gamma(3, 1)", 3, inf),
        ("1/beta(3, 1)", 3, inf),
        ("1/f(6, 3)", 3, inf),
        ("1/max(uniform(0, 2), 3)", 3, inf),
        ("1/(pareto(3, 1) - 1)", 1, inf),
        ("1/inverse_gamma(2, 1)", inf, None),
        ("abs(logistic(0, 1))^(-0.25)", 4, inf),
        ("student_t(6)^2", 3, inf),
        ("student_t(9)^3", 3, nan),
        ("truncate(crystal_ball(0, 1, 1, 4), 0, inf)", inf, None),
        ("-crystal_ball(0, 1, 1, 4)", 3, inf),
        ("exp(poisson(2))", inf, None),
        ("exp(geometric(0.9))", math.log(10), inf),
        ("1/exp(-geometric(0.9))", math.log(10), inf),
    ],
)
def test_moments_exist_as_the_tails_allow(text, index, first_missing):
    d = parse(text)
    assert d.tail_index == pytest.approx(index, rel=1e-10)
    assert [d.has_moment(k) for k in range(1, 9)] == [k < index for k in range(1, 9)]
    if first_missing is not None:
        np.testing.assert_equal(d.moment(max(1, math.ceil(index))), first_missing)
    if index > 1:
        assert math.isfinite(d.mean())

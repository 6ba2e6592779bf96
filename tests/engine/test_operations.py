"""Continuous results of shifts, truncations, mixtures, ranks and changes of variable, against mpmath."""

import math
import pickle

import numpy as np
import pytest

from engine import parse
from tests.engine.operations_oracle import law, mp

LEVELS = np.array([1e-290, 1e-60, 1e-14, 1e-5, 0.02, 0.4])
ULPS = 4 * 2.0**-52

FORMULAS = [
    "3 - 2*gamma(0.5, 1)",
    "1 - beta(2, 0.5)",
    "pareto(3, 2) - 2",
    "max(normal(1e9, 1), 3) - 1e9",
    "truncate(normal(1, 1), 0, inf)",
    "truncate(normal(0, 1), -inf, 0)",
    "truncate(normal(0, 1), -1e-9, 2e-9)",
    "truncate(logistic(0, 1), 1, inf) - 1",
    "truncate(gamma(0.01, 1), 1e-100, 2)",
    "truncate(laplace(0.001, 1), 0, 3)",
    "truncate(mixture(1, logistic(-9, 0.1), 1, logistic(9, 0.1)), 0, 10)",
    "truncate(cauchy(0, 1), 0, 1e100)",
    "mixture(1, logistic(-50, 1), 3, cauchy(50, 0.001))",
    "mixture(1e-20, exponential(100), 1, exponential(1), 2, uniform(5, 6))",
    "max(logistic(0, 1), 1e12)",
    "min(gamma(0.5, 1), 1000)",
    "order(cauchy(0, 1), 5, 11)",
    "order(exponential(2), 70, 200)",
    "exp(-gamma(2, 3))",
    "exp(cauchy(0, 0.001))",
    "log(gamma(0.05, 1))",
    "-log(uniform(0, 1))",
    "log(beta(2, 3))",
    "log(beta(3000, 1))",
    "log(max(uniform(0, 1), 1e12))",
    "log(pareto(0.01, 1))",
    "abs(cauchy(1, 2))",
    "abs(logistic(20, 1))",
    "abs(uniform(-1, 3))",
    "abs(logistic(0, 1)^3)",
    "logistic(1, 1)^2",
    "logistic(0.5, 1)^3",
    "cauchy(0, 1)^(-2)",
    "sqrt(beta(0.5, 2))",
    "abs(logistic(0, 1))^0.05",
    "uniform(0, 2)^(-0.5)",
    "1/logistic(1, 1)",
    "1/uniform(-1, 2)",
    "1/(1 - beta(2, 3))",
    "(-exponential(1))^(-3)",
    "log(max(truncate(abs(cauchy(1, 1)), 1, inf), 3))",
]


def close(got, want, tolerance=1e-9):
    return got == want or abs(got - want) <= tolerance * abs(want)


@pytest.mark.parametrize("text", FORMULAS)
def test_density_tails_hazard_and_quantiles(text):
    d, exact = parse(text), law(text)
    low, high = d.support
    checked = 0
    for upper, points in ((False, d.ppf(LEVELS)), (True, d.isf(LEVELS))):
        for p, x in zip(LEVELS, points, strict=True):
            if not low < x < high or abs(x) < 1e-305:
                continue
            density, cdf = exact.pdf(x), exact.cdf(x)
            tail = 1 - cdf if upper else cdf
            tolerance = 1e-9 + float(ULPS * abs(x) * density / tail)
            assert close(tail, p, tolerance), (x, p)
            assert close(d.cdf(x), cdf, tolerance), x
            assert close(d.sf(x), 1 - cdf, tolerance), x
            assert close(d.logcdf(x), mp.log(cdf), tolerance), x
            assert close(d.logsf(x), mp.log1p(-cdf), tolerance), x
            assert abs(d.logpdf(x) - mp.log(density)) < tolerance, x
            assert abs(d.log_hazard(x) - mp.log(density / (1 - cdf))) < tolerance, x
            checked += 1
    assert checked >= 5


@pytest.mark.parametrize("text", FORMULAS)
def test_intervals_draws_and_identity(text):
    d, exact = parse(text), law(text)
    a, b = d.ppf([0.3, 0.8])
    for end in (b, a + 1e-7 * (b - a)):
        assert abs(d.log_between(a, end) - mp.log(exact.cdf(end) - exact.cdf(a))) < 1e-9
    shares = (d.sample(4000, rng=1)[:, None] <= d.ppf([0.05, 0.5, 0.95])).mean(axis=0)
    assert shares == pytest.approx([0.05, 0.5, 0.95], abs=0.03)
    assert parse(str(d)) == d == pickle.loads(pickle.dumps(d))
    assert hash(parse(str(d))) == hash(d)
    assert (d.id, d.parameters, d.digits()) == ("formula", (), 9)


@pytest.mark.parametrize(
    ("text", "member", "x", "want"),
    [
        ("log(gamma(2, 1))", "logcdf", -1e6, -2e6 - math.log(2)),
        ("log(gamma(2, 1))", "logpdf", -1e6, -2e6),
        ("log(pareto(3, 1))", "logsf", 1e9, -3e9),
        ("max(logistic(0, 1), 10)", "logsf", 1e4, math.log(10) - 1e4),
        ("order(logistic(0, 1), 3, 5)", "logcdf", -1e4, math.log(10) - 3e4),
        ("abs(cauchy(0, 1))^0.01", "logsf", 1e100, math.log(2 / math.pi) - 1e4 * math.log(10)),
        ("abs(cauchy(0, 1))^0.01", "logcdf", 1e-100, math.log(2 / math.pi) - 1e4 * math.log(10)),
        ("truncate(exponential(1), 5e5, inf)", "logsf", 7e5, -2e5),
        ("truncate(normal(0, 1), 3, inf)", "hazard", 1e10, 1e10),
        ("truncate(exponential(1), 0, 1e5)", "hazard", 1e5 - 1, -1 / math.expm1(-1)),
        ("mixture(1, exponential(1), 1, exponential(4))", "hazard", 1e30, 0.25),
        ("order(exponential(2), 3, 7)", "hazard", 1e20, 2.5),
        ("-log(gamma(3, 1))", "hazard", 1e12, 3),
        ("abs(logistic(1, 2))", "hazard", 1e15, 0.5),
        ("1/inverse_gamma(2, 1)", "hazard", 1e7, 1e7 / (1e7 + 1)),
    ],
)
def test_far_beyond_the_floats(text, member, x, want):
    assert close(getattr(parse(text), member)(x), want)


@pytest.mark.parametrize(
    ("text", "x", "want"),
    [
        ("sqrt(beta(0.5, 1))", 0, 1),
        ("uniform(0, 1)^2", 0, math.inf),
        ("uniform(0, 1)^2", 1, 0.5),
        ("exp(-exponential(1))", 0, 1),
        ("exp(-gamma(2, 1))", 0, math.inf),
        ("exp(-gamma(2, 0.5))", 0, 0),
        ("1/cauchy(0, 1)", 0, 1 / math.pi),
        ("1/normal(0, 1)", 0, 0),
        ("normal(0, 1)^3", 0, math.inf),
        ("abs(cauchy(0, 1))", 0, 2 / math.pi),
        ("max(beta(0.5, 1), 2)", 0, 1),
        ("min(beta(1, 0.5), 2)", 1, 1),
        ("min(uniform(1, 3), 4)", 1, 2),
        ("mixture(1, uniform(0, 1), 1, uniform(1, 2))", 1, 0.5),
        ("truncate(mixture(1, uniform(0, 1), 1, uniform(0, 2)), 1, 2)", 1, 1),
    ],
)
def test_density_at_an_end_or_a_joint_is_the_limit(text, x, want):
    assert close(parse(text).pdf(x), want)


@pytest.mark.parametrize(
    ("text", "want"),
    [
        ("truncate(normal(1, 1), 2, 5)", 2),
        ("truncate(normal(1, 1), 0, 5)", 1),
        ("truncate(uniform(0, 10), 4, 8)", 6),
        ("truncate(beta(0.5, 0.5), 0.3, 0.8)", 0.8),
        ("log(gamma(3, 2))", math.log(6)),
        ("max(exponential(2), 50)", 2 * math.log(50)),
        ("exp(-gamma(3, 0.5))", math.exp(-2)),
        ("exp(truncate(normal(0, 10), -inf, 50))", math.exp(-100)),
        ("1/logistic(0, 1)^2", None),
        ("mixture(1000, normal(0, 1), 1, normal(40, 1e-5))", 40),
        ("mixture(1, normal(-30, 1), 1.001, normal(30, 1))", 30),
        ("mixture(1, normal(0, 1), 1, laplace(0.5, 0.2))", 0.5),
        ("mixture(1, gamma(0.8, 1), 1, 2 + gamma(0.3, 1))", 2),
        ("order(normal(3, 1), 4, 7)", 3),
        ("5 - 2*gamma(3, 1)", 1),
    ],
)
def test_mode(text, want):
    if want is None:
        want = 1 / mp.findroot(lambda x: x * mp.tanh(x / 2) - 3, 3) ** 2
    assert close(parse(text).mode(), want)


def test_an_interval_across_a_valley_or_a_pole():
    for text, a, b in (
        ("max(mixture(1, logistic(-9, 0.01), 1, logistic(9, 0.01)), 2)", -8.0, 7.0),
        ("max(mixture(1000, logistic(0, 1), 1, 0.5 + gamma(2, 1e-6)), 2)", 0.49, 0.51),
        ("logistic(0, 1)^3", -1e-9, 1e-12),
    ):
        exact = law(text)
        assert abs(parse(text).log_between(a, b) - mp.log(exact.cdf(b) - exact.cdf(a))) < 1e-9


def test_median_of_a_symmetric_law_and_of_one_with_a_gap():
    assert parse("truncate(normal(0, 1), -0.3, 0.3)").median() == 0
    assert parse("order(student_t(3), 4, 7)").median() == 0
    assert close(parse("mixture(1, uniform(0, 1), 1, uniform(5, 6))").median(), 1)
    assert close(parse("mixture(1, uniform(-2, -1), 1, uniform(1, 2))").median(), -1)
    assert parse("truncate(mixture(1, uniform(0, 1), 1, uniform(5, 6)), 2, 9)").support == (5, 6)
    assert parse("abs(1/uniform(-1, 2))").support == (0.5, math.inf)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("log(gamma(0.3, 1))", lambda t: mp.gamma(0.3 + 1j * t) / mp.gamma(0.3)),
        ("3 - 2*gamma(2, 1)", lambda t: mp.expj(3 * t) / (1 + 2j * t) ** 2),
        (
            "truncate(exponential(1), 1, 3)",
            lambda t: (mp.expj(t) - mp.expj(3 * t) / mp.e**2) / (1 - 1j * t) / (1 - mp.e**-2),
        ),
        ("truncate(laplace(0, 1), -inf, 0)", lambda t: 1 / (1 + 1j * t)),
        ("max(exponential(1), 3)", lambda t: 6 / ((1 - 1j * t) * (2 - 1j * t) * (3 - 1j * t))),
        ("abs(laplace(0, 2))", lambda t: 1 / (1 - 2j * t)),
        ("1/cauchy(0, 2)", lambda t: mp.exp(-abs(t) / 2)),
        ("normal(1, 1)^2", lambda t: mp.exp(1j * t / (1 - 2j * t)) / mp.sqrt(1 - 2j * t)),
        ("mixture(1, normal(0, 1), 3, cauchy(0, 1))", lambda t: (mp.exp(-t * t / 2) + 3 * mp.exp(-abs(t))) / 4),
    ],
)
def test_characteristic_function(text, exact):
    d = parse(text)
    for t in (-0.7, 1e-3, 4.0, 300.0):
        assert abs(d.cf(t) - exact(t)) < 1e-10

"""Fisher's information and the Cramér-Rao bound, against closed forms."""

import math

import numpy as np
import pytest
from scipy import special

import engine
from engine import (
    Bernoulli,
    Beta,
    Binomial,
    Cauchy,
    Exponential,
    Gamma,
    Laplace,
    Logistic,
    Normal,
    Poisson,
)
from engine.experiments.estimators import bounds
from engine.inference.information import information
from tests.engine.cases import close

EULER = np.euler_gamma


def trigamma(x):
    return float(special.polygamma(1, x))


def of_gamma(k, scale):
    return Gamma(k, scale), [[trigamma(k), 1 / scale], [1 / scale, k / scale**2]]


def of_beta(a, b):
    both = trigamma(a + b)
    return Beta(a, b), [[trigamma(a) - both, -both], [-both, trigamma(b) - both]]


def of_student(df):
    return engine.StudentT(df), [
        [(trigamma(df / 2) - trigamma(df / 2 + 0.5)) / 4 - (df + 5) / (2 * df * (df + 1) * (df + 3))]
    ]


def of_trapezoid(a, b, c, d):
    """Each corner's score is a constant on its own ramp, less the mean of that."""
    width = d + c - b - a
    left, right = (b - a) / width, (d - c) / width
    cross = 1 / width**2
    matrix = [[left * (1 - left) / (b - a) ** 2, cross], [cross, right * (1 - right) / (d - c) ** 2]]
    return engine.Trapezoid(a, b, c, d), matrix


CLOSED = [
    (Normal(3, 2), [[1 / 4, 0], [0, 2 / 4]]),
    (Normal(1e200, 1e-100), [[1e200, 0], [0, 2e200]]),
    (Exponential(5), [[1 / 25]]),
    *[(Poisson(mu), [[1 / mu]]) for mu in (1e-12, 4, 6e7)],
    *[(Binomial(20, p), [[20 / p / (1 - p)]]) for p in (1e-9, 0.3, 1 - 1e-6)],
    (Bernoulli(0.5), [[4]]),
    *[(engine.Geometric(p), [[1 / p / p / (1 - p)]]) for p in (0.25, 1e-9)],
    *[of_gamma(*each) for each in ((3, 2), (0.001, 1), (1e6, 1e-3))],
    *[of_beta(*each) for each in ((2, 5), (0.1, 0.1))],
    *map(of_student, (0.05, 5)),
    (Cauchy(1, 3), [[1 / 18, 0], [0, 1 / 18]]),
    (Laplace(1, 2), [[1 / 4, 0], [0, 1 / 4]]),
    (Logistic(0, 2), [[1 / 12, 0], [0, (3 + math.pi**2) / 36]]),
    (engine.GumbelMax(0, 1), [[1, EULER - 1], [EULER - 1, (1 - EULER) ** 2 + math.pi**2 / 6]]),
    (engine.Weibull(2, 3), [[((1 - EULER) ** 2 + math.pi**2 / 6) / 4, (EULER - 1) / 3], [(EULER - 1) / 3, 4 / 9]]),
    (engine.InverseGaussian(2, 3), [[3 / 8, 0], [0, 1 / 18]]),
    (engine.Pareto(0.5, 2), [[4]]),
    (engine.Triangular(0, 1, 4), [[1 / 3]]),
    of_trapezoid(-9, 1, 2, 3),
]


@pytest.mark.parametrize(("d", "expected"), CLOSED, ids=[repr(d) for d, _ in CLOSED])
def test_the_information_is_that_of_the_closed_form(d, expected):
    found, sizes = information(d), np.sqrt(np.diag(expected))
    assert found.obstacle is None
    assert np.abs((found.matrix - expected) / np.outer(sizes, sizes)).max() < 1e-6


@pytest.mark.parametrize(
    ("d", "target", "expected"),
    [
        (Normal(1e9, 2), "mean", 4),
        (Normal(1, 2), "variance", 2 * 16),
        (Exponential(3), "mean", 9),
        (Exponential(3), "median", 9 * math.log(2) ** 2),
        (Exponential(3), "variance", 4 * 81),
        (Poisson(4), "variance", 4),
        (Binomial(20, 0.3), "mean", 4.2),
        (Gamma(3, 2), "mean", 12),
        (Cauchy(0, 3), "median", 18),
        (Laplace(0, 2), "mean", 4),
        (Logistic(0, 2), "mean", 12),
        # With the scale unknown too, it is above the 1 that the location alone would give.
        (engine.GumbelMax(0, 1), "mean", 1 + 6 / math.pi**2),
        (engine.Lognormal(0, 2), "mean", math.exp(4) * (4 + 8)),
        (engine.Pareto(3, 1), "mean", 9 / 16),
    ],
    ids=repr,
)
def test_the_bound_for_an_unbiased_estimator(d, target, expected):
    assert bounds(d, target, 10).unbiased == close(expected / 10, 1e-6)


def test_a_biased_estimator_has_a_bound_of_its_own():
    assert bounds(Normal(0, 1), "variance", 5).own == close((2 / 5, 2 / 5 * 0.8**2), 1e-6)
    # The median of five waiting times has the expectation (1/3 + 1/4 + 1/5) θ.
    assert bounds(Exponential(2), "mean", 5).own == close((4 / 5, 4 / 5 * (47 / 60) ** 2), 1e-6)
    # That of three tosses has 3p² - 2p³.
    assert bounds(Bernoulli(0.3), "median", 3).own[1] == close((6 * 0.21) ** 2 * 0.21 / 3, 1e-6)


@pytest.mark.parametrize(
    ("d", "target", "obstacle", "held"),
    [
        (engine.Uniform(0, 1), "mean", "no_parameter", {"low": "range", "high": "range"}),
        (
            engine.FAMILIES["gev"](1e-300, 1, 0.1),
            "mean",
            "no_parameter",
            dict.fromkeys(("loc", "scale", "shape"), "range"),
        ),
        (engine.GeneralizedPareto(0, 1, 0.2), "mean", None, {"loc": "range"}),
        (engine.DiscreteUniform(1, 6), "mean", "no_parameter", {"low": "whole", "high": "whole"}),
        (Binomial(20, 0.99), "mean", None, {"n": "whole"}),
        (engine.NoncentralChiSquare(3, 0), "mean", None, {"nc": "edge"}),
        (engine.SkewNormal(0, 1, 0), "mean", "singular", {}),
        (engine.FoldedNormal(0, 1), "mean", "singular", {}),
        (engine.BetaBinomial(1, 2, 3), "mean", "singular", {"n": "whole"}),
        (Bernoulli(1 - 1e-15), "mean", "out_of_reach", {}),
        (Poisson(0), "mean", "constant", {}),
        (Poisson(4), "median", "jumps", {}),
        (Cauchy(), "mean", "missing", {}),
        (engine.StudentT(2), "variance", "missing", {}),
        (engine.StudentT(4), "mean", "fixed", {}),
        (Normal() + Exponential(), "mean", "formula", {}),
    ],
    ids=repr,
)
def test_where_the_bound_does_not_apply(d, target, obstacle, held):
    found = bounds(d, target, 5)
    assert (found.obstacle, found.unbiased is None) == (obstacle, obstacle is not None)
    assert {each.name: reason for each, reason in found.information.held} == held


@pytest.mark.parametrize("family", engine.FAMILIES.values(), ids=engine.FAMILIES)
def test_no_family_s_sample_mean_beats_the_bound(family):
    d = family()
    found = information(d)
    assert found.obstacle == (None if found.unknown else "no_parameter")
    if found.unknown and d.has_moment(2):
        assert found.bound(lambda member, _: member.mean()) <= d.var() * (1 + 1e-6)

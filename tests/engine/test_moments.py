"""Moments to order 8 and generating functions, against sums and integrals of the density and known closed forms."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special

import engine
from tests.engine.cases import classroom, close, discrete_families, every_family
from tests.engine.reference.families import having
from tests.engine.reference.tails import evaluate

LIGHT_TAILS = {"df": 30, "df2": 50}


def nodes_and_masses(d):
    """A quadrature of the distribution that uses its density alone."""
    if d.discrete:
        k = np.arange(d.support[0], d.isf(1e-40) + 1)
        return k, d.pmf(k)
    levels = np.concatenate([np.logspace(-80, -2, 400), np.linspace(0.01, 0.5, 60)])
    edges = np.unique([*d.ppf(levels), *d.isf(levels), d.mode(), *d._corners])
    u, weights = special.roots_legendre(20)
    x = edges[:-1, None] + np.diff(edges)[:, None] * (1 + u) / 2
    return x.ravel(), (d.pdf(x) * np.diff(edges)[:, None] * weights / 2).ravel()


def with_eight_moments(family):
    if values := having("EIGHT_MOMENTS").get(family.id):
        return family(**values)
    return family(**{each.name: LIGHT_TAILS[each.name] for each in family.parameters if each.name in LIGHT_TAILS})


@pytest.mark.parametrize("family", [each for each in engine.FAMILIES.values() if each().has_moment(1)])
def test_moments_are_integrals_of_the_density(family):
    d = with_eight_moments(family)
    x, mass = nodes_and_masses(d)
    m = {k: mass @ (x - mass @ x) ** k for k in range(1, 9)}
    cumulants = {
        2: m[2],
        3: m[3],
        4: m[4] - 3 * m[2] ** 2,
        5: m[5] - 10 * m[3] * m[2],
        6: m[6] - 15 * m[4] * m[2] - 10 * m[3] ** 2 + 30 * m[2] ** 3,
        7: m[7] - 21 * m[5] * m[2] - 35 * m[4] * m[3] + 210 * m[3] * m[2] ** 2,
        8: m[8] - 28 * m[6] * m[2] - 56 * m[5] * m[3] - 35 * m[4] ** 2
        + 420 * m[4] * m[2] ** 2 + 560 * m[3] ** 2 * m[2] - 630 * m[2] ** 4,
    }  # fmt: skip
    for k in range(1, 9):
        # An integral whose parts cancel is known only relative to the size of those parts.
        falling = np.prod([x - i for i in range(k)], axis=0)
        spread = mass @ np.abs(x - mass @ x) ** k
        assert abs(d.moment(k) - mass @ x**k) <= 1e-10 * (mass @ np.abs(x) ** k)
        assert abs(d.factorial_moment(k) - mass @ falling) <= 1e-10 * (mass @ np.abs(falling))
        assert abs(d.central_moment(k) - m[k]) <= 1e-10 * spread
        assert abs(d.cumulant(k) - cumulants.get(k, mass @ x)) <= 1e-9 * spread


@pytest.mark.parametrize("k", range(2, 9))
def test_cumulants_keep_their_digits_where_raw_moments_cancel(k):
    assert engine.Poisson(2**26).cumulant(k) == close(2**26)
    assert engine.Poisson(1e-200).cumulant(k) == close(1e-200)
    assert engine.Poisson(1e-30).factorial_moment(k) == close(1e-30**k)
    assert engine.Gamma(6e7, 2).cumulant(k) == close(math.factorial(k - 1) * 6e7 * 2**k)
    assert engine.NoncentralChiSquare(3, 1e8).cumulant(k) == close(2 ** (k - 1) * math.factorial(k - 1) * (3 + k * 1e8))
    assert engine.Normal(1e200, 3).cumulant(k) == (9 if k == 2 else 0)
    assert engine.Uniform(1e15, 1e15 + 2).central_moment(k) == close(0 if k % 2 else 1 / (k + 1))


@pytest.mark.parametrize(
    ("d", "expected"),
    [
        (engine.Cauchy(), "nan nan nan nan"),
        (engine.StudentT(1), "nan nan nan nan"),
        (engine.StudentT(2), "0.0 inf nan nan"),
        (engine.StudentT(3), "0.0 3.0 nan inf"),
        (engine.StudentT(4), "0.0 2.0 0.0 inf"),
        (engine.Pareto(1, 1), "inf inf nan nan"),
        (engine.Pareto(3, 1), "1.5 0.75 inf inf"),
        (engine.F(2, 4), "2.0 inf nan nan"),
        (engine.GeneralizedGamma(3, -1, 1), "0.5 0.25 inf inf"),
    ],
    ids=str,
)
def test_infinite_and_undefined_are_told_apart(d, expected):
    assert f"{d.mean()} {d.var()} {d.skewness()} {d.kurtosis()}" == expected


def test_conditions_for_moments():
    assert engine.NoncentralF().moment_condition(3) == "ν₂ > 6"
    assert engine.Normal().moment_condition(3) == ""
    assert engine.Cauchy().moment(2) == math.inf


@every_family
def test_characteristic_function_is_the_transform_of_the_density(family):
    d = with_eight_moments(family) if family().has_moment(1) else engine.StudentT(30)
    x, mass = nodes_and_masses(d)
    t = np.array([-2, 1e-7, 0.01, 0.3, 1, 4]) / d.std()
    assert np.abs(d.cf(t) - np.exp(1j * t[:, None] * x) @ mass).max() < 1e-10


def student_cf(df, t):
    s = mpmath.sqrt(df) * abs(t)
    return mpmath.besselk(df / 2, s) * s ** (df / 2) / (mpmath.gamma(df / 2) * mpmath.mpf(2) ** (df / 2 - 1))


def f_cf(m, n, t):
    return mpmath.rf(n / 2, m / 2) * mpmath.hyperu(m / 2, 1 - n / 2, -1j * n * t / m)


@pytest.mark.parametrize(
    ("d", "exact"),
    [
        (engine.Cauchy(2, 3), lambda t: mpmath.expj(2 * t) * student_cf(1, 3 * t)),
        (engine.StudentT(0.02), lambda t: student_cf(0.02, t)),
        (engine.StudentT(1), lambda t: mpmath.exp(-t)),
        (engine.NoncentralT(2.5, 0), lambda t: student_cf(2.5, t)),
        (engine.F(0.7, 1.3), lambda t: f_cf(0.7, 1.3, t)),
        (engine.Beta(0.01, 0.3), lambda t: mpmath.hyp1f1(0.01, mpmath.mpf(0.01) + 0.3, 1j * t)),
        (engine.Pareto(0.5, 1), lambda t: 0.5 * mpmath.expint(1.5, -1j * t)),
        (engine.Chi(1), lambda t: mpmath.exp(-t * t / 2) * mpmath.erfc(-1j * t / mpmath.sqrt(2))),
        (engine.GeneralizedGamma(0.5, -1, 0.5), lambda t: mpmath.exp(-mpmath.sqrt(-2j * t))),
        (engine.Maxwell(1), lambda t: engine.Chi(3).cf(float(t))),
    ],
    ids=lambda each: str(each) if isinstance(each, engine.Distribution) else "",
)
def test_characteristic_function_with_poles_heavy_tails_and_large_arguments(d, exact):
    with mpmath.workdps(40):
        for t in (1e-30, 1e-6, 0.1, 1, 7, 60, 999, 1001, 3e4):
            assert abs(d.cf(t) - complex(exact(mpmath.mpf(t)))) < 1e-10, t


@discrete_families
def test_generating_function_is_the_sum_of_its_series(family):
    for d in classroom(family):
        k, mass = nodes_and_masses(d)
        assert d.pgf(0) == close(math.inf if k[0] < 0 else mass @ (k == 0)), d
        for z in (0.3, 1.0, 1.001):
            assert d.pgf(z) == close(mass @ z**k), (d, z)
        for z in (-0.8, 0.6 + 0.7j):
            assert abs(d.pgf(z) - mass @ z**k) <= 1e-10 * d.pgf(abs(z)), (d, z)


def test_generating_function_outside_its_radius():
    assert engine.Geometric(0.5).pgf([1.5, 2, 3, -3]) == close([3, math.inf, math.inf, math.nan])
    assert engine.Hypergeometric(4, 2, 2).pgf(10) == close((1 + 4 * 10 + 100) / 6)


@pytest.mark.parametrize(
    "d", [engine.NoncentralT(), engine.NoncentralChiSquare(), engine.NoncentralBeta(), engine.DoublyNoncentralF()]
)
def test_a_numerical_mode_has_nine_digits(d):
    below, at, above = (evaluate(d.id, d.values, d.mode() * (1 + shift))[0] for shift in (-2e-9, 0, 2e-9))
    assert below < at > above


def test_hazard():
    assert engine.Weibull(2, 1).hazard([0.5, 30, 900]) == close([1, 60, 1800])
    assert engine.Geometric(0.2).hazard([1, 5, 4000]) == close([0.2] * 3)
    assert engine.Binomial(3, 0.5).hazard(3) == close(1)
    assert integrate.quad(engine.Lognormal().hazard, 0, 3)[0] == close(-special.log_ndtr(-math.log(3) / 0.5))

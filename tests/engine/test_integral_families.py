"""The skew normal, Rice, von Mises, Landau and Voigt: the seams between their methods, and their own identities."""

import math

import gmpy2
import mpmath
import numpy as np
import pytest
from scipy import integrate, special

import engine
from tests.engine.cases import close
from tests.engine.members import assert_log_close, exact

LEVELS = np.array([1e-300, 1e-40, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 0.1, 0.49])


def assert_meets_oracle(d, points):
    for x in map(float, points):
        if d.support[0] < x < d.support[1]:
            density, lower, upper = exact(d, x)
            assert d.logpdf(x) == pytest.approx(float(gmpy2.log(density)), rel=1e-12, abs=1e-10), x
            assert_log_close(min(d.log_tails(x)), gmpy2.log(min(lower, upper)), x)


@pytest.mark.parametrize(
    "d",
    [
        *(engine.SkewNormal(0, 1, skew) for skew in (1e-4, -1.01, 1e3, -1e6)),
        *(engine.Rice(nu, 1) for nu in (0, 1, 12, 12.5, 100)),
        *(engine.VonMises(mu, kappa) for mu, kappa in ((-math.pi, 0.5), (1, 16.5), (1e3, 17), (0, 1e5))),
        *(engine.Voigt(0, 1, gamma) for gamma in (1e-30, 1e-8, 0.25, 9.9, 1e4)),
    ],
    ids=str,
)
def test_both_tails_at_every_depth(d):
    assert_meets_oracle(d, [*d.ppf(LEVELS), *d.isf(LEVELS)])


def test_landau_on_both_sides_of_its_seams():
    assert_meets_oracle(engine.Landau(), [-15, -6, -0.5, -1e-17, 0, math.expm1(0.5), 4e15, 5e15, 1e300])
    assert_meets_oracle(engine.Landau(0, 1e-300), [1e300])
    assert engine.Landau().logcdf(-100) == close(-math.exp(99))
    assert engine.Landau(0, 1e-300).isf(1e-320) == close(1e-300 / 1e-320)


@pytest.mark.parametrize("gamma", [1e-30, 1e-22, 1e-8, 0.99, 1.01])
def test_voigt_on_both_sides_of_its_seams(gamma):
    assert_meets_oracle(engine.Voigt(0, 1, gamma), [9.9, -10.01, 12, 0.99e9, -1.01e9])
    assert_meets_oracle(engine.Voigt(0, 1e-200, 1e-200 * gamma * 1.5), [1e300])


def test_conventions():
    """Kölbig and Schorr (1984) give the mode of Landau's density."""
    assert engine.Landau().mode() == close(-0.222782981, 2e-9)
    assert engine.Voigt(1, 2, 3).pdf(5) == close(special.voigt_profile(4, 2, 3))
    assert engine.SkewNormal(0, 1, 1).logcdf(-300) == close(2 * special.log_ndtr(-300))
    assert engine.SkewNormal(0, 1, 1e6).cdf(0) == close(math.atan(1e-6) / math.pi)
    assert engine.Rice(1e6, 1).sf(1e6) == close((1 + special.i0e(1e12)) / 2)
    assert engine.VonMises(0, 7).cf(1) == close(special.i1(7) / special.i0(7))


@pytest.mark.parametrize("d", [engine.Landau(1, 0.7), engine.Voigt(1, 0.7, 0.4)], ids=str)
def test_the_density_is_the_inverse_transform(d):
    for x in (-1, 1.5, 6):
        inverse = integrate.quad(lambda t, x=x: (d.cf(t) * np.exp(-1j * t * x)).real, 0, 40, limit=400, epsabs=1e-13)
        assert inverse[0] / math.pi == pytest.approx(d.pdf(x), abs=1e-10)


@pytest.mark.parametrize("d", [engine.Landau(1, 0.7), engine.Voigt(1, 0.7, 0.4)], ids=str)
def test_a_sum_has_the_power_of_the_transform(d):
    t = np.array([-0.3, 0.01, 1])
    assert d._sum_of(5).cf(t) == close(d.cf(t) ** 5)


@pytest.mark.parametrize("power", [-990, 990])
@pytest.mark.parametrize("d", [engine.Rice(2, 1), engine.Rice(20, 1), engine.Voigt(1, 2, 0.5)], ids=str)
def test_every_parameter_is_a_length(d, power):
    factor, p = 2.0**power, np.array([1e-6, 0.3, 0.9])
    big, x = d.replace(**{name: value * factor for name, value in d.values.items()}), d.ppf(p)
    assert big.ppf(p) / factor == close(x)
    assert big.cdf(x * factor) == close(p)
    assert big.hazard(x * factor) * factor == close(d.hazard(x))
    assert [big.mean() / factor, big.mode() / factor, big.kurtosis()] == close([d.mean(), d.mode(), d.kurtosis()])
    assert abs(big.cf(0.5 / factor) - d.cf(0.5)) < 1e-10


@pytest.mark.parametrize("x", [1e9, 1e25, 1e40, 1e300])
def test_hazard_beyond_the_range_of_the_oracle(x):
    assert engine.SkewNormal(0, 1, 3).hazard(x) == close(x)
    assert engine.SkewNormal(0, 1, -3).hazard(x) == close(10 * x)
    assert engine.Rice(1e3, 1).hazard(x) == close(x - 1e3)
    assert engine.Rice(0, 1e-300).log_hazard(x) == close(math.log(x) + 600 * math.log(10))


@pytest.mark.parametrize("skew", [1e-200, 1e-9, -0.99e-3, 1.01e-3])
def test_a_slight_skew_keeps_its_digits(skew):
    d = engine.SkewNormal(0, 1, skew)
    if abs(skew) < 1e-30:
        assert [d.median(), d.mode(), d.mean()] == close([skew * math.sqrt(2 / math.pi)] * 3)
        return
    below, above = sorted(d.median() * (1 + shift) for shift in (-1e-9, 1e-9))
    assert exact(d, below)[1] < 0.5 < exact(d, above)[1]
    with mpmath.workdps(40):
        eighth = mpmath.diff(lambda t: mpmath.log(mpmath.ncdf(t)), 0, 8)
    assert d.cumulant(8) == close(float(eighth) * (skew / math.hypot(1, skew)) ** 8)


@pytest.mark.parametrize("kappa", [0.01, 40, 1e5])
def test_the_eighth_cumulant_of_the_von_mises(kappa):
    with mpmath.workdps(45):
        cuts = mpmath.linspace(0, min(mpmath.pi, 17 / mpmath.sqrt(kappa)), 5)

        def integral(k):
            return mpmath.quad(lambda x: x**k * mpmath.exp(kappa * (mpmath.cos(x) - 1)), cuts, method="gauss-legendre")

        total = integral(0)
        m2, m4, m6, m8 = (integral(k) / total for k in (2, 4, 6, 8))
        expected = m8 - 28 * m6 * m2 - 35 * m4**2 + 420 * m4 * m2**2 - 630 * m2**4
    assert engine.VonMises(1, kappa).cumulant(8) == close(float(expected))


def test_the_rice_at_its_greatest_ratio():
    """The third and fourth cumulants tend to 1 / a³ and -3 / a⁴."""
    d = engine.Rice(1e6, 1)
    assert [d.var(), d.skewness(), d.kurtosis()] == close([1, 1e-18, -3e-24])
    assert d.mode() - 1e6 == close(5e-7, 1e-3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: engine.Rice(1, 1e-7), "nu = 1 .* at most 1e6 times sigma, which is 1e-7"),
        (lambda: engine.Voigt(0, 2, 1e-31), "gamma = 1e-31 .* from 1e-30 to 1e30 times sigma, which is 2"),
    ],
)
def test_a_ratio_past_its_limit_is_named(make, message):
    with pytest.raises(engine.ParameterError, match=message):
        make()

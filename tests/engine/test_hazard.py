"""The hazard from the bulk to the last float, against the oracle, integrals in mpmath and limits."""

import math

import gmpy2
import mpmath
import numpy as np
import pytest

import engine
from tests.engine.cases import close, every_family, whole_range
from tests.engine.members import covers, exact, for_the_oracle, inner_points, precision
from tests.engine.test_properties import probes


def exact_log_hazard(d, x):
    with precision():
        density, _, upper = exact(d, x)
        return float(gmpy2.log(density / (upper + density * d.discrete)))


def deep_points(d, depths):
    """For each depth, a point whose upper tail is about exp(-depth), if the floats hold one."""
    start, high = min(d.isf(0.01), 1e308), min(d.support[1], 1.7e308)
    with np.errstate(all="ignore"):
        steps = np.exp(np.linspace(-700, 709, 12000))
        x = np.unique([start + steps, high - steps])
        x = x[(x > start) & (x < high)]
    x = np.unique(np.floor(x)) if d.discrete else x
    found = set()
    for depth in depths:
        low, top = 0, x.size
        while low < top:
            middle = (low + top) // 2
            low, top = (low, middle) if d.logsf(x[middle]) < -depth else (middle + 1, top)
        if low < x.size and d.logsf(x[low]) > -30 * depth:
            found.add(float(x[low]))
    return sorted(found)


@every_family
@covers("hazard", "log_hazard")
def test_hazard_meets_the_oracle(family):
    sums = any(each.noncentrality for each in family.parameters) or family is engine.CompoundPoisson
    for d in for_the_oracle(family, 2 if sums else 8):
        depths = [2.1e4] if sums else [1e3, 1.5e4, 2.1e4, 1e6, 2e7]
        for x in inner_points(d, [1e-30, 0.3]) + deep_points(d, depths):
            expected = exact_log_hazard(d, x)
            assert abs(d.log_hazard(x) - expected) < 1e-9, (d, x)
            assert abs(expected) > 700 or d.hazard(x) == close(math.exp(expected)), (d, x)


@pytest.mark.parametrize(
    ("d", "x"),
    [
        (engine.Gamma(2**26, 1), 2**26 + 2e6),
        (engine.Poisson(2**26), 2**26 + 2e6),
        (engine.Binomial(2**26, 0.3), 2.1e7),
        (engine.Hypergeometric(2**26, 2**25, 2**25), 2**24 + 5e5),
        (engine.Hypergeometric(2**26, 2**25, 2**25), 2**25 - 1),
        (engine.Beta(2**26, 2**26), 0.52),
        (engine.GeneralizedGamma(2**26, -1, 1), 1.1 / 2**26),
        (engine.StudentT(2**27), 300),
        (engine.StudentT(2**27), 1e5),
        (engine.StudentT(30), 1e300),
        (engine.NoncentralT(1e6, 5), 1e4),
        (engine.NoncentralT(100, 300), 1e200),
        (engine.NoncentralT(1e5, -3), 1e3),
        (engine.NoncentralChiSquare(3, 50), 1e8),
        (engine.NoncentralBeta(3, 1e6, 400), 0.5),
        (engine.NoncentralF(3, 1e7, 2), 1e30),
        (engine.DoublyNoncentralF(3, 1e4, 20, 60), 1e6),
        (engine.DoublyNoncentralF(3, 1e4, 0, 1e3), 1e6),
        (engine.DoublyNoncentralT(1e4, 3, 100), 1e3),
        (engine.DoublyNoncentralT(100, -3, 10), 1e200),
        (engine.CompoundPoisson(1e-100, 1e3), 2e5),
        (engine.CompoundPoisson(3, 1e-200), 100),
    ],
    ids=str,
)
def test_far_hazard_at_large_parameters(d, x):
    assert d.logsf(x) < -2e4
    assert abs(d.log_hazard(x) - exact_log_hazard(d, x)) < 1e-9


@pytest.mark.parametrize(
    ("df", "delta", "t"),
    [(1, -11585, 3), (0.01, -300, 1e5), (1e6, -1000, 0), (5, -5000, -10), (1e-3, -1e4, -1), (1e8, -11585, -11000),
     (1e8, 11585, 12000)],
)  # fmt: skip
def test_far_hazard_of_the_noncentral_t_is_a_ratio_of_integrals(df, delta, t):
    with mpmath.workdps(25):
        df, t = mpmath.mpf(df), mpmath.mpf(t)
        length = mpmath.sqrt(df + t * t)
        pull = delta * t / length
        radius = (pull + mpmath.sqrt(pull * pull + 4 * (df + 1))) / 2
        peak, width = radius / length, 1 / mpmath.sqrt(df + 1 + radius**2)
        cuts = [*(-width * 2**k for k in range(22, 0, -1)), 0, *(width * 2**k for k in range(1, 6))]

        def integral(of):
            def integrand(v):
                s = peak * mpmath.exp(v)
                return mpmath.exp(df * (v - (s * s - peak * peak) / 2)) * of(s) / mpmath.npdf(t * peak - delta)

            return mpmath.quad(integrand, cuts, method="gauss-legendre", maxdegree=4)

        ratio = integral(lambda s: s * mpmath.npdf(t * s - delta)) / integral(lambda s: mpmath.ncdf(delta - t * s))
    assert engine.NoncentralT(float(df), delta).hazard(float(t)) == close(float(ratio))


@pytest.mark.parametrize(
    ("d", "x", "expected"),
    [
        (engine.Weibull(10, 1), 4, 2_621_440),
        (engine.Weibull(2, 1), 1e300, 2e300),
        (engine.GumbelMin(0, 1), 14, math.exp(14)),
        (engine.GumbelMin(0, 1e300), 1e303, math.exp(1000 - math.log(1e300))),
        (engine.GumbelMax(0, 1e-300), 1e300, 1e300),
        (engine.Normal(), 1e6, 1e6 + 1e-6),
        (engine.Normal(), 1.7e308, 1.7e308),
        (engine.Normal(0, 1e-300), 1e300, math.inf),
        (engine.Gamma(3, 1e-300), 1e300, 1e300),
        (engine.NoncentralGamma(0.5, 1e8), 1e17, 1 - math.sqrt(1e8 / 1e17)),
        (engine.NoncentralChiSquare(1, 9), 1e12, (1 - 3e-6) / 2),
        (engine.Hyperexponential(1, 3, 1e-9), 1e308, 3),
        (engine.Hyperexponential(0.5, 1, 1 + 2**-20), 2**20, 1 + 2**-20 / (1 + math.e)),
        (engine.StudentT(2**27), 1e200, 2**27 / 1e200),
        (engine.NoncentralT(1000, 11585), 1e100, 1000 / 1e100),
        (engine.Poisson(3), 1.7e308, 1),
        (engine.Geometric(1e-16), 1e300, 1e-16),
        (engine.NegativeBinomial(2**26, 1e-10), 1.7e308, 1e-10),
        (engine.Logarithmic(1 - 2**-53), 1e300, 2**-53),
        (engine.Beta(2, 2), 1, math.inf),
        (engine.Uniform(0, 2), 2, math.inf),
        (engine.Uniform(0, 2), 3, math.nan),
        (engine.Uniform(0, 2), -1, 0),
        (engine.Binomial(10**6, 1e-300), 10**6, 1),
        (engine.Binomial(10, 0.5), 10.5, math.nan),
        (engine.Poisson(3), 1e9 + 0.5, 0),
        (engine.Poisson(0), 0, 1),
    ],
    ids=str,
)
def test_hazard_in_closed_form(d, x, expected):
    assert d.hazard(x) == close(expected)


@pytest.mark.parametrize("x", [1e9, 1e16, 1e43, 1e44, 1e300])
def test_hazard_beyond_the_range_of_the_oracle(x):
    with mpmath.workdps(30):
        assert engine.Gamma(1e4).hazard(x) == close(float(1 / (x * mpmath.hyperu(1, 1 + 1e4, x))))
        assert engine.Poisson(1e4).hazard(x) == close(float(1 / mpmath.hyp1f1(1, mpmath.mpf(x) + 1, 1e4)))
        assert engine.Chi(2).hazard(x) == engine.Rayleigh().hazard(x) == close(x)
        assert engine.HalfNormal().hazard(x) == close(x + 1 / x)


def test_the_logarithm_outlasts_the_hazard():
    assert engine.Normal().log_hazard(-100) == close(-5000 - math.log(2 * math.pi) / 2)
    assert engine.Normal(0, 1e-300).log_hazard(1e300) == close(900 * math.log(10))
    assert engine.GumbelMin().log_hazard(1e5) == close(1e5)


def test_the_compound_poisson_hazard_is_one_less_the_ratio_of_masses_far_out():
    d = engine.CompoundPoisson(2, 800)
    for k in (10**12, 9 * 10**13, 2 * 10**14, 10**200):
        with mpmath.workdps(30):
            clusters = k / mpmath.lambertw(k * mpmath.exp(800) / 2)
        assert d.hazard(k) == close(float(1 - 800 * clusters / k))


@every_family
def test_hazard_is_a_number_all_over_the_support(family):
    for d in whole_range(family, 8):
        x = probes(d)
        x = x[np.isfinite(x) & (x <= d.support[1])]
        together = d.log_hazard(x)
        assert not np.isnan(together).any(), (d, x[np.isnan(together)])
        assert d.log_hazard(x[-1]) == pytest.approx(together[-1], abs=1e-9), d

"""Characteristic and generating functions at the extremes of their arguments and of the scale."""

import math

import mpmath
import numpy as np
import pytest

import engine
from tests.engine.cases import close, discrete_families, every_family, whole_range
from tests.engine.members import covers, exact
from tests.engine.reference.families import having
from tests.engine.test_moments import f_cf, student_cf

GENERATING = having("generating")
SIZES = [5e-324, 1e-310, 1e-100, 1e-9, 0.3, 1 - 1e-9, 1, 1 + 1e-12, 1.3, 100, 1e9, 1e100, 1.7e308]


def generating(d, z):
    return GENERATING[d.id](z, **{name: mpmath.mpf(value) for name, value in d.values.items()})


def summable(family, count):
    return [d for d in whole_range(family, count) if d.id != "hypergeometric" or min(d.successes, d.draws) < 60]


@discrete_families
@covers("pgf")
def test_generating_function_meets_its_closed_form(family):
    for d in summable(family, 14):
        for size in SIZES:
            with mpmath.workprec(1200):
                bound = generating(d, mpmath.mpf(size))
                if bound is None:
                    assert d.pgf(size) == math.inf, (d, size)
                    continue
                assert d.pgf(size) == pytest.approx(float(bound), rel=1e-9, abs=1e-320), (d, size)
                for z in (-size, size * (0.6 + 0.7j)) if bound < 1e300 else ():
                    if (at_size := generating(d, abs(mpmath.mpc(z)))) < 1e300:
                        assert abs(d.pgf(z) - generating(d, mpmath.mpc(z))) <= 1e-9 * at_size + 1e-320, (d, z)


def test_generating_function_where_a_part_of_it_overflows():
    assert engine.Binomial(10, 0.6).pgf(1e-310) == close(0.4**10)
    assert engine.CompoundPoisson(2, 8).pgf(100) == math.inf
    assert engine.CompoundPoisson(1e-310, 1).pgf(715) == close(float(mpmath.exp(1e-310 * mpmath.exp(714))))
    assert engine.Logarithmic(1e-300).pgf(1e-100) == close(1e-100)
    assert list(engine.Hypergeometric(10, 5, 3).pgf([-1e200, 1e200])) == [-math.inf, math.inf]
    assert list(engine.Binomial(3, 0.7).pgf([-1e200, 1e200])) == [-math.inf, math.inf]


@discrete_families
@covers("cf")
def test_discrete_characteristic_function_meets_its_closed_form(family):
    for d in summable(family, 8):
        for t in (1e-300, 1e-17, -1e-9, 1e-3, 2, 1e9, 1.7e308):
            with mpmath.workprec(1200):
                expected = generating(d, mpmath.expj(t))
            # The angle of exp(it), a rounded number, is multiplied by the 8.
            assert abs(d.cf(t) - expected) <= 1e-10 + 1e-15 * min(abs(t), 4) * abs(d.mean() * expected), (d, t)


def weibull_cf(shape, s):
    """Along the imaginary axis, E[exp(isX)] is the integral of the cdf against an exponential."""
    return mpmath.quad(lambda u: -mpmath.expm1(-((1j * mpmath.exp(u) / s) ** shape)) * mpmath.exp(u - mpmath.exp(u)),
                       [-40, -10, -3, 0, 2, 4.5])  # fmt: skip


@pytest.mark.parametrize(
    ("d", "formula"),
    [
        (engine.StudentT(1e-3), lambda t: student_cf(1e-3, t)),
        (engine.F(1e-3, 3e-3), lambda t: f_cf(mpmath.mpf(1e-3), mpmath.mpf(3e-3), t)),
        (engine.Beta(1e-3, 2), lambda t: mpmath.hyp1f1(1e-3, mpmath.mpf(1e-3) + 2, 1j * t)),
        (engine.Gamma(1e-3, 1e300), lambda t: (1 - 1j * t * 1e300) ** -1e-3),
        (engine.Pareto(1e-3, 1e-300), lambda t: 1e-3 * mpmath.expint(1 + mpmath.mpf(1e-3), -1j * t * 1e-300)),
        (engine.Weibull(1e-3, 1e300), lambda t: weibull_cf(1e-3, t * 1e300)),
        (engine.Weibull(1e-3, 1e-300), lambda t: weibull_cf(1e-3, t * 1e-300)),
    ],
    ids=lambda each: str(each) if isinstance(each, engine.Distribution) else "",
)
def test_characteristic_function_where_the_mass_lies_beyond_the_floats(d, formula):
    t = np.array([5e-324, 1e-300, 1e-255, 1, 1e255, 1e300, 1.7e308])
    with mpmath.workdps(25):
        expected = np.array([complex(formula(mpmath.mpf(each))) for each in t])
    assert np.abs(d.cf(t) - expected).max() < 1e-10
    assert np.abs(d.cf(-t) - expected.conj()).max() < 1e-10


def test_characteristic_function_of_a_lopsided_t_beyond_the_floats():
    """Each tail is c x^-df out there, which takes c Gamma(1 - df) (-it)^df from the transform."""
    d, t = engine.NoncentralT(1e-3, 1), 1e-300
    left, right = float(exact(d, -1 / t)[1]), float(exact(d, 1 / t)[2])
    assert abs(d.cf(t) - (1 - math.gamma(1 - d.df) * (right * (-1j) ** d.df + left * 1j**d.df))) < 1e-10


def test_characteristic_function_at_a_huge_scale():
    assert engine.Weibull(2, 1e300).cf(1e-300) == close(engine.Rayleigh(math.sqrt(0.5)).cf(1))
    assert engine.Lognormal(700, 3).cf(math.exp(-700)) == close(engine.Lognormal(0, 3).cf(1))


@every_family
def test_characteristic_function_is_bounded_at_any_argument(family):
    for d in whole_range(family, 3)[4:] if not family.id.startswith("doubly") else [family()]:
        assert (np.abs(d.cf([5e-324, -1e-300, 1e300, 1.7e308])) <= 1 + 1e-9).all(), d

"""What the tests over all families do not reach in the extreme value, inverse Gaussian and Crystal Ball families."""

import math

import mpmath
import numpy as np
import pytest

import engine
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from tests.engine.cases import close
from tests.engine.members import assert_log_close, exact, precision
from tests.engine.test_intervals import exact_log_between
from tests.engine.test_transforms import weibull_cf


@pytest.mark.parametrize("shape", [5e-324, -1e-300, 1e-100, -1e-20])
@pytest.mark.parametrize(
    ("family", "limit"), [(engine.Gev, engine.GumbelMax(0, 3)), (engine.GeneralizedPareto, engine.Exponential(3))]
)
def test_a_shape_passes_smoothly_through_zero(family, limit, shape):
    x, t = np.concatenate([limit.ppf([1e-200, 0.3]), limit.isf([0.3, 1e-200])]), np.array([-2, 0.01, 0.4])
    for d in (family(0, 3, shape), family(0, 3, 0)):
        for method in ("pdf", "cdf", "sf", "hazard"):
            assert getattr(d, method)(x) == close(getattr(limit, method)(x))
        assert [d.cumulant(k) for k in range(1, 9)] == close([limit.cumulant(k) for k in range(1, 9)])
        assert d.isf([1e-200, 0.5, 0.9]) == close(limit.isf([1e-200, 0.5, 0.9]))
        assert np.abs(d.cf(t) - limit.cf(t)).max() < 1e-10


@pytest.mark.parametrize(
    ("d", "x"),
    [
        (engine.Gev(2, 1, 0.5), 0.1),
        (engine.Gev(0.125, 8, 64), 1e-100),
        (engine.Gev(-2, 1, -0.5), -1e-60),
        (engine.Gev(0, 1, -0.3), 3.333333333333333),
        (engine.Gev(0, 1e-300, 3), 1e300),
        (engine.GeneralizedPareto(-1 / 3, 1, -3), -1e-17),
        (engine.GeneralizedPareto(0, 1e-300, 3), 1e300),
        (engine.GeneralizedPareto(0, 1e300, -3), 1e-300),
        (engine.CrystalBall(0, 1e-300, 2, 1.01), -1e300),
        (engine.CrystalBall(0, 1, 1e-6, 1.000001), -5),
        (engine.CrystalBall(0, 1, 30, 2**26), -29.9),
        (engine.InverseGaussian(1e300, 1e-300), 1e250),
        (engine.InverseGaussian(1, 1e-6), 1e9),
        (engine.InverseGaussian(1, 1e8), 1.003),
    ],
    ids=str,
)
def test_tails_at_an_edge_and_where_a_standardised_value_leaves_the_floats(d, x):
    with precision(1200):
        density, lower, upper = (mpmath.log(mpmath.mpf(str(each))) for each in exact(d, x))
    assert d.logpdf(x) == pytest.approx(float(density), rel=1e-12, abs=1e-9)
    assert_log_close(min(d.log_tails(x)), min(lower, upper), d)


@pytest.mark.parametrize(
    ("d", "a", "b"),
    [
        (engine.Gev(-17396187.899031103, 2, 100), -17396187.919031102, -17396187.9190311),
        (engine.Gev(0.125, 8, 64), 1e-20, 1.001e-20),
        (engine.Gev(1e20, 1, -0.25), 10**20 + 2, 10**20 + 3),
        (engine.GeneralizedPareto(-0.5, 1, -2), -1e-200, 1),
        (engine.GeneralizedPareto(5, 1, 30), 10**400, 10**401),
        (engine.CrystalBall(3, 2, 1, 1.5), -(10**401), -(10**400)),
        (engine.CrystalBall(3, 2, 1, 4), 0.99, 1.02),
        (engine.LogLogistic(1e-3, 7), 10**400, 10**402),
        (engine.InverseGaussian(1e300, 1e280), 10**310, 10**320),
    ],
    ids=lambda each: str(each)[:40],
)
def test_hard_intervals(d, a, b):
    assert_log_close(d.log_between(a, b), exact_log_between(d, a, b, 1200), d)


@pytest.mark.parametrize("ratio", [1e-300, 1e-6, 1, 1e8, 1e20])
def test_the_inverse_gaussian_far_out_at_any_ratio(ratio):
    d = engine.InverseGaussian(1, ratio)
    for a in (5, 19.9, 20.1, 199, 201, 1e3):
        x = math.exp(2 * math.asinh(a / 2 / math.sqrt(ratio)))
        with mpmath.workprec(1300):
            root = mpmath.sqrt(mpmath.mpf(ratio) / x)
            below, above = root * (mpmath.mpf(x) - 1), root * (mpmath.mpf(x) + 1)
            upper = mpmath.ncdf(-below) - mpmath.exp(2 * mpmath.mpf(ratio)) * mpmath.ncdf(-above)
            assert d.hazard(x) == close(float(root / x * mpmath.npdf(below) / upper))
            assert_log_close(d.logsf(x), mpmath.log(upper), (d, a))


def lomax_cf(power, s):
    """Of the variable whose upper tail is (1 + x)^-power."""
    return power * mpmath.expj(-s) * mpmath.expint(1 + mpmath.mpf(power), -1j * s)


def crystal_ball_cf(alpha, n, t):
    alpha, n = mpmath.mpf(alpha), mpmath.mpf(n)
    tail = mpmath.npdf(alpha) * n / (alpha * (n - 1))
    core = mpmath.exp(-t * t / 2) * mpmath.erfc(-(alpha + 1j * t) / mpmath.sqrt(2)) / 2
    return (core + tail * mpmath.expj(-alpha * t) * lomax_cf(n - 1, -t * n / alpha)) / (tail + mpmath.ncdf(alpha))


@pytest.mark.parametrize(
    ("d", "formula"),
    [
        (engine.GeneralizedPareto(1, 2, 80), lambda t: mpmath.expj(t) * lomax_cf(1 / 80, t / 40)),
        (engine.GeneralizedPareto(0, 1, -4), lambda t: mpmath.hyp1f1(1, 1.25, 1j * t / 4)),
        (engine.Gev(0, 1, -1), lambda t: mpmath.expj(t) / (1 + 1j * t)),
        (engine.Gev(-1, 50, -50), lambda t: mpmath.conj(weibull_cf(1 / 50, t))),
        (engine.LogLogistic(1, 3), lambda t: lomax_cf(1, 3 * t)),
        (engine.InverseGamma(0.5, 2), lambda t: mpmath.exp(-mpmath.sqrt(-8j * t))),
        (engine.InverseGaussian(1e300, 4), lambda t: mpmath.exp(-mpmath.sqrt(-8j * t))),
        (engine.CrystalBall(0, 1, 0.7, 2.5), lambda t: crystal_ball_cf(0.7, 2.5, t)),
        (engine.CrystalBall(0, 1, 3, 1.001), lambda t: crystal_ball_cf(3, 1.001, t)),
    ],
    ids=lambda each: str(each) if isinstance(each, engine.Distribution) else "",
)
def test_characteristic_function_with_poles_and_heavy_tails(d, formula):
    t = np.array([1e-300, 1e-30, 1e-3, 1, 7, 3e3])
    with mpmath.workdps(25):
        expected = np.array([complex(formula(mpmath.mpf(each))) for each in t])
    assert np.abs(d.cf(t) - expected).max() < 1e-10
    assert np.abs(d.cf(-t) - expected.conj()).max() < 1e-10


@pytest.mark.parametrize(
    ("d", "expected"),
    [
        (engine.CrystalBall(n=2), [-math.inf, math.inf, math.nan, math.nan]),
        (engine.GeneralizedPareto(0, 1, 0.5), [2, math.inf, math.nan, math.nan]),
        (engine.GeneralizedPareto(0, 1, 1 / 3), [1.5, 6.75, math.inf, math.inf]),
        (engine.InverseGamma(3, 1), [0.5, 0.25, math.inf, math.inf]),
    ],
    ids=str,
)
def test_moments_that_do_not_exist(d, expected):
    assert [d.mean(), d.var(), d.skewness(), d.kurtosis()] == close(expected)


def test_a_heavy_lower_tail_has_odd_moments_of_minus_infinity_and_leaves_maxima_light():
    d = engine.CrystalBall(n=3.5)
    assert (d.skewness(), d.kurtosis(), d.moment(5), d._attractor) == (-math.inf, math.inf, -math.inf, "gumbel")


def test_medians_and_modes_that_are_tiny_beside_the_width():
    assert engine.Gev(0, 1, 1e-200).mode() == close(-1e-200)
    assert engine.Trapezoid(-1e300, -1, 1 + 2**-52, 1e300).median() == 2**-54
    assert engine.Trapezoid(-1e300, 1e-300, 1e-300, 1e300).median() == close(5e-301)
    d = engine.CrystalBall(alpha=12)
    assert d.median() == close(float(0.5 - exact(d, 0)[1]) / float(exact(d, 0)[0]))


@pytest.mark.parametrize("d", [engine.InverseGamma(0.5, 3), engine.GeneralizedPareto(0, 2, 0)], ids=str)
def test_sums_that_are_closed_only_for_some_members(d):
    assert d._sum_of(4).cf(0.05) == close(d.cf(0.05) ** 4)
    assert d.replace(shape=0.4)._sum_of(4) is None


@pytest.mark.parametrize(
    "d",
    [
        engine.InverseGamma(0.05, 1e5),
        engine.InverseGaussian(1e3, 1e-2),
        engine.LogLogistic(1e4, 1e9),
        engine.Gev(1e6, 1e-2, 2),
        engine.Gev(0, 1e9, -0.4),
        engine.GeneralizedPareto(1e6, 1e-2, 2),
        engine.CrystalBall(1e6, 1e-2, 1, 1.3),
    ],
    ids=str,
)
def test_a_fit_finds_members_far_from_the_sliders(d):
    data = Data.of(d.sample(300, 3))
    assert 0 < estimate(type(d), data, {}).log_likelihood - data.log_likelihood(d) < 10


@pytest.mark.parametrize(
    ("corners", "message"),
    [((0, -1, 1, 2), "left = -1 .* from low to high"), ((0, 2, 1, 3), "right = 1 .* from left to high, which are 2")],
)
def test_corners_out_of_order_are_named(corners, message):
    with pytest.raises(engine.ParameterError, match=message):
        engine.Trapezoid(*corners)

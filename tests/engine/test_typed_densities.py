"""Typed densities, against closed forms in mpmath and against the families that have the same density."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import engine
from engine import FormulaError, ParameterError
from engine.operations.decay import tail_rate
from engine.operations.density import density
from tests.engine.cases import close

INF = math.inf
LEVELS = np.array([1e-250, 1e-60, 1e-21, 1e-12, 1e-7, 1e-3, 0.05, 0.3])
TWINS = [
    ("x^2*(1-x)^0.5", 0, 1, engine.Beta(3, 1.5)),
    ("1/sqrt(x - x^2)", 0, 1, engine.Beta(0.5, 0.5)),
    ("x^-0.97", 0, 1, engine.Beta(0.03, 1)),
    ("7", -2, 5, engine.Uniform(-2, 5)),
    ("exp(-(x-1000)^2/2)", -INF, INF, engine.Normal(1000, 1)),
    ("exp(-x^2/2 + 60x)", -INF, INF, engine.Normal(60, 1)),
    ("exp(-1e200*x^2/2)", -1, 1, engine.Normal(0, 1e-100)),
    ("exp(-(x/1e150)^2/2)", -INF, INF, engine.Normal(0, 1e150)),
    ("x^2000*e^-x", 0, INF, engine.Gamma(2001, 1)),
    ("e^-|x-3|", -INF, INF, engine.Laplace(3, 1)),
    ("1/(1+x^2)", -INF, INF, engine.Cauchy(0, 1)),
    ("(1+x^2/9)^-5", -INF, INF, engine.StudentT(9)),
    ("x^-4", 1, INF, engine.Pareto(3, 1)),
    ("x^-9.01", 2, INF, engine.Pareto(8.01, 2)),
    ("exp(-ln(x)^2/18)/x", 0, INF, engine.Lognormal(0, 3)),
    ("exp(x)/(1+exp(x))^2", -INF, INF, engine.Logistic(0, 1)),
    ("cosh(x)^-2", -INF, INF, engine.Logistic(0, 0.5)),
    ("exp(x - exp(x))", -INF, INF, engine.GumbelMin(0, 1)),
    ("exp(-sqrt(x))/sqrt(x)", 0, INF, engine.Weibull(0.5, 1)),
    ("max(0, min(3x, 4 - x))", -INF, INF, engine.Triangular(0, 1, 4)),
]


@pytest.mark.parametrize(("expression", "low", "high", "twin"), TWINS, ids=[each[0] for each in TWINS])
def test_it_agrees_with_the_family_of_the_same_density(expression, low, high, twin):
    d = density(expression, low, high)
    x = np.concatenate([twin.ppf(LEVELS), twin.isf(LEVELS)])
    x = x[(x > twin.support[0] + 1e-300) & (x < twin.support[1])]
    for member in ("pdf", "cdf", "sf", "hazard"):
        assert getattr(d, member)(x) == close(getattr(twin, member)(x), 1e-9), member
    assert (d.ppf(LEVELS), d.isf(LEVELS)) == (close(twin.ppf(LEVELS), 1e-9), close(twin.isf(LEVELS), 1e-9))
    assert (d.digits(1e-12), d.digits(1e-250), d.tail_index) == (9, 9, close(twin.tail_index, 1e-15))
    for member in ("moment", "central_moment", "standardized_moment"):
        mine, theirs = ([getattr(each, member)(k) for k in range(1, 9)] for each in (d, twin))
        np.testing.assert_allclose(mine, theirs, rtol=1e-9, err_msg=member)
    assert (d.mode(), d.median()) == close((twin.mode(), twin.median()), 1e-9)
    assert engine.parse(str(d)) == d == pickle.loads(pickle.dumps(d))


def rectified_wave(x):
    """The integral of exp(-t) |sin t| from 0."""
    turns, rest = mpmath.floor(x / mpmath.pi), mpmath.fmod(x, mpmath.pi)
    start, arch = mpmath.exp(-turns * mpmath.pi), mpmath.coth(mpmath.pi / 2) / 2
    return arch * (1 - start) + start * (1 - mpmath.exp(-rest) * (mpmath.sin(rest) + mpmath.cos(rest))) / 2


def signed_root(x):
    return mpmath.sign(x) * mpmath.sqrt(abs(x))


INTEGRALS = [
    ("1/sqrt(1-x^2)", -1, 1, mpmath.asin),
    ("-ln(x)", 0, 1, lambda x: x - x * mpmath.log(x) if x else 0),
    ("1/(x*ln(x)^2)", 0, 0.5, lambda x: -1 / mpmath.log(x) if x else 0),
    ("1/(x*ln(2x)^3)", 1, INF, lambda x: -(mpmath.log(2 * x) ** -2) / 2),
    ("1 - cos(x)", 0, 1, lambda x: x - mpmath.sin(x)),
    ("x - sin(x)", 0, 1, lambda x: x**2 / 2 + mpmath.cos(x)),
    ("exp(x) - 1", 0, 2, lambda x: mpmath.exp(x) - x),
    ("1 - tanh(x)^2", -INF, INF, mpmath.tanh),
    ("acos(x)", -1, 1, lambda x: x * mpmath.acos(x) - mpmath.sqrt(1 - x**2)),
    ("atan(x)/(1+x^2)", 0, INF, lambda x: mpmath.atan(x) ** 2 / 2),
    ("exp(x)", 1e6, 1e6 + 1, mpmath.exp),
    ("2^x", -INF, 3, lambda x: 2**x / mpmath.log(2)),
    ("1 + sin(200x)", 0, 10, lambda x: x - mpmath.cos(200 * x) / 200),
    ("exp(-x)*|sin(x)|", 0, INF, lambda x: rectified_wave(x) if x < INF else mpmath.coth(mpmath.pi / 2) / 2),
    ("|x - 1/3|^-0.5", 0, 1, lambda x: 2 * signed_root(x - mpmath.mpf(1) / 3)),
    ("exp(x)/sqrt(|exp(x) - 2|)", 0, 2, lambda x: 2 * signed_root(mpmath.exp(x) - 2)),
    ("3x^2/sqrt(|x^3 - 2|)", 0, 2, lambda x: 2 * signed_root(x**3 - 2)),
    (
        "exp(-x^2) + 1e9*exp(-1e18*(x - 50)^2)",
        -INF,
        INF,
        lambda x: mpmath.sqrt(mpmath.pi) / 2 * (mpmath.erf(x) + mpmath.erf(10**9 * (x - 50))),
    ),
    (
        "1 + 1e6*exp(-1e12*(ln(x) - 2)^2)/x",
        1,
        10,
        lambda x: x + mpmath.sqrt(mpmath.pi) / 2 * mpmath.erf(10**6 * (mpmath.log(x) - 2)),
    ),
    (
        "exp(-x) + exp(3000*ln(x/3000) + 3000 - x)",
        0,
        INF,
        lambda x: -mpmath.exp(-x) - mpmath.gammainc(3001, x) * (mpmath.e / 3000) ** 3000,
    ),
]


@pytest.mark.parametrize(("expression", "low", "high", "integral"), INTEGRALS, ids=[each[0] for each in INTEGRALS])
def test_it_agrees_with_its_integral(expression, low, high, integral):
    d = density(expression, low, high)
    levels = np.array([1e-12, 1e-8, 1e-4, 0.02, 0.2, 0.45])
    x = np.concatenate([d.ppf(levels), d.isf(levels)])
    x = x[(x > low) & (x < high)]
    with mpmath.workdps(60):
        first, last, *at_x = (integral(mpmath.mpf(each)) for each in (low, high, *x))
        assert d.log_constant == pytest.approx(float(-mpmath.log(last - first)), rel=1e-15, abs=1e-10)
        assert d.cdf(x) == close([float((each - first) / (last - first)) for each in at_x], 1e-9)
        assert d.sf(x) == close([float((last - each) / (last - first)) for each in at_x], 1e-9)
    assert (x.size >= 6, d.digits(1e-12)) == (True, 9)


@pytest.mark.parametrize(
    ("expression", "low", "high", "moments"),
    [
        ("x^-3", 1, INF, [2, INF, INF]),
        ("(-x)^-3", -INF, -1, [-2, INF, -INF]),
        ("1/(1 + x^2)", 0, INF, [INF, INF, INF]),
        ("min(1, |x|^-3)", -INF, INF, [0, INF, math.nan]),
        ("x^-3.000001", 1, INF, [2.000001 / 1.000001, 2000001, INF]),
        ("exp(-x) + 1e-300/(1 + x)^3", 0, INF, [1, INF, INF]),
        ("x^-3*exp(-x/1e300)", 1, INF, [2, 2 * (300 * math.log(10) - np.euler_gamma), 2e300]),
        ("1 - exp(-1/x^2)", 0, INF, [INF, INF, INF]),
        ("(sqrt(x^2 + 1) - x)^3", 0, INF, [8 / 15, INF, INF]),
    ],
)
def test_moments_exist_as_the_ends_say(expression, low, high, moments):
    d = density(expression, low, high)
    np.testing.assert_allclose([d.moment(k) for k in (1, 2, 3)], moments, rtol=1e-9)


def test_a_logarithm_decides_a_moment_on_the_border():
    d, total = density("x^-3/log(x)^2", 2), mpmath.expint(2, 2 * math.log(2)) / math.log(2)
    assert (d.moment(2), d.moment(3)) == (close(float(1 / math.log(2) / total), 1e-9), INF)
    assert not density("x^-3/log(x)", 2).has_moment(2)


def test_the_rate_of_an_exponential_tail_is_known():
    expressions = ("x^5*exp(-3x)", "exp(-x^2)", "exp(-sqrt(x))", "(2 + sin(x))*exp(-x/2)")
    assert [tail_rate(density(each, 0), True) for each in expressions] == [3, INF, 0, 0.5]


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("density(x, -1, 1)", "x", "negative at x = -0.5"),
        ("density((x-1)^2 - 1e-20, 0, 3)", "(x-1)^2 - 1e-20", "negative at x = 1"),
        ("density(sin(x), 0, 3.1416)", "sin(x)", "negative at x = 3.14159"),
        ("density(exp(-x)*(1e30 - x), 0, inf)", "exp(-x)*(1e30 - x)", "negative at x = 1e30"),
        ("density(exp(x) - x - 1.001, -1, 1)", "exp(x) - x - 1.001", "negative"),
        ("density(sqrt(1 - x), 0, 2)", "sqrt(1 - x)", "no real value at x = 1.5"),
        ("density(1/x, 0, 1)", "1/x", "no finite integral at x = 0"),
        ("density(1/(x-2)^2, 0, 5)", "1/(x-2)^2", "no finite integral at x = 2"),
        ("density(tan(x), 0, pi/2)", "tan(x)", "no finite integral at x = 1.570796"),
        ("density(exp(-x))", "exp(-x)", "no finite integral towards -inf"),
        ("density(1/(x*ln(x)), 2, inf)", "1/(x*ln(x))", "no finite integral towards inf"),
        ("density(exp(x^1.001/10 - x), 0, inf)", "exp(x^1.001/10 - x)", "no finite integral towards inf"),
        ("density(sin(x)^2, 0, inf)", "sin(x)^2", "no finite integral towards inf"),
        ("density(max(0, -x), 0, 1)", "max(0, -x)", "zero all over"),
        ("density(1 + sin(1/x), 0, 1)", "1 + sin(1/x)", "oscillates"),
        ("density(exp(1e6*sin(x)), 0, 1e4)", "exp(1e6*sin(x))", "more narrow peaks"),
        ("density((sin(x)/x)^2)", "(sin(x)/x)^2", "oscillates for too long"),
        ("density(2*t, 0, 1)", "t", "the variable is x"),
        ("density(x^1e10, 0, 1)", "1e10", "too large"),
        ("density(x, 2, 1)", "1", "above low"),
        ("density(x, 0, x)", "x", "must be a number"),
    ],
)
def test_what_is_no_density_is_named(text, place, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        engine.parse(text)
    assert text[caught.value.start : caught.value.end] == place


def test_digits_are_not_claimed_where_waves_outrun_the_panels():
    d = density("x^-12*(1 + sin(x))", 1)
    assert (d.digits(1e-12), d.digits(1e-200)) == (9, 0)


def test_tails_and_hazard_far_below_the_floats():
    d, twin, x = density("x^2*exp(-x^2/2)", 0), engine.Maxwell(1), np.array([40, 1e3, 1e6, 1e100])
    assert (d.logsf(x), d.hazard(x)) == (close(twin.logsf(x), 1e-11), close(twin.hazard(x), 1e-9))
    assert d.logcdf(1e-300) == close(twin.logcdf(1e-300), 1e-12)


def test_a_difference_from_one_keeps_its_digits_below_the_floats():
    for expression in ("1 - exp(-exp(-x))", "sinh(exp(-x))"):
        d = density(expression, 0)
        assert d.logsf(1e4) == close(d.log_constant - 1e4, 1e-13)


def test_the_other_members():
    d = density("sin(x)", 0, "pi")
    assert (d.support, d.pdf([0, -1]).tolist(), d.skewness()) == ((0, math.pi), [0, 0], 0)
    assert d.cf(2.5) == close((1 + np.exp(2.5j * math.pi)) / (2 * (1 - 2.5**2)), 1e-9)
    assert math.exp(d.log_between(1, 1 + 2**-40)) == close(math.sin(1 + 2**-41) * 2**-41, 1e-9)
    assert stats.kstest(d.sample(5000, rng=1), lambda x: (1 - np.cos(x)) / 2).pvalue > 0.001
    assert d.formula == r"f(x)=c\,\sin\left(x\right),\quad 0\le x\le \pi "
    assert "<svg" in d._repr_html_()


@pytest.mark.parametrize(
    ("expression", "high", "integral"),
    [
        ("1 + 1e3*exp(1e6*(sin(x) - 1))", 60, 60 + 1e4 * math.tau * special.i0e(1e6)),
        ("1 + 1e3*exp(1e4*(sin(x)*0.6 + cos(x)*0.8 - 1))", 60, 60 + 1e4 * math.tau * special.i0e(1e4)),
        ("1 + 1e4*max(0, sin(x) - cos(0.02))", 150, 150 + 48e4 * (math.sin(0.02) - 0.02 * math.cos(0.02))),
        (
            "1 + 1e3*exp(-1e6*sin(x - 1)^2) + 1e3*exp(-1e6*(sin(x) - cos(x))^2/2)",
            "20pi",
            20 * math.pi * (1 + 2e3 * special.i0e(5e5)),
        ),
        ("2x*(1 + 1e3*exp(-1e6*sin(x^2)^2))", "sqrt(30pi)", 30 * math.pi * (1 + 1e3 * special.i0e(5e5))),
        ("exp(2cos(x))", "200pi", 200 * math.pi * special.i0(2)),
    ],
)
def test_no_spike_of_a_wave_is_missed(expression, high, integral):
    assert density(expression, 0, high).constant == close(1 / integral, 1e-9)


def test_a_narrow_interval_may_hold_many_waves():
    d, a, b = density("1 + sin(2000x)", 0, 10), 5.0, 5.2
    expected = (b - a - (math.cos(2000 * b) - math.cos(2000 * a)) / 2000) / (10 + (1 - math.cos(20000)) / 2000)
    assert math.exp(d.log_between(a, b)) == close(expected, 1e-9)


def test_the_density_at_a_point_without_a_value_is_its_limit():
    assert density("x/(exp(x) - 1)", 0).pdf(0) == close(6 / math.pi**2, 1e-10)
    assert density("|x|^-0.5", -1, 1).pdf(0) == INF


def test_a_quantile_at_a_gap_is_its_lower_end():
    d = density("max(0, |x| - 1)", -2, 2)
    assert (d.median(), d.cdf(0.5), d.pdf(0.5)) == (-1, close(0.5, 1e-13), 0)


def test_a_constant_beyond_the_floats_has_a_logarithm():
    assert density("x^1000*exp(-x)", 0).log_constant == close(-math.lgamma(1001), 1e-13)


def test_python_gives_ends_as_numbers():
    assert str(density("X²", 1 / 3, np.float64(2))) == "density(x^2, 1/3, 2)"
    with pytest.raises(ParameterError, match="low = nan"):
        density("x", math.nan, 1)

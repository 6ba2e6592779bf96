"""Sums of distributions, against exact fractions, mpmath and closed forms that the code under test does not use."""

import cmath
import math
import pickle
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import engine
from engine import parse
from engine.operations.base import NotOffered
from engine.operations.continuous_sums import ContinuousSum
from engine.operations.sums import add, mean_of, subtract, sum_of
from engine.operations.totals import Term, Terms
from engine.operations.wording import Wording

mp = mpmath.MPContext()
mp.dps = 60
DIE = "discrete_uniform(1, 6)"


def close(want, rel=1e-10):
    return pytest.approx(np.array(want, complex if np.iscomplexobj(want) else float), rel=rel, abs=0)


def close_logs(chances):
    """Ten digits of a probability, or of its logarithm once it has underflowed."""
    return pytest.approx([float(mp.log(mp.convert(chance))) for chance in chances], rel=1e-12, abs=1e-10)


def convolved(*laws):
    total = {Fraction(0): 1}
    for law in laws:
        before, total = total, Counter()
        for a, p in before.items():
            for b, q in law.items():
                total[a + b] += p * q
    return dict(sorted(total.items()))


def evenly(*values):
    return {Fraction(value): Fraction(1, len(values)) for value in values}


def binomial(n, p, step=1):
    return {k * Fraction(step): math.comb(n, k) * Fraction(p) ** k * (1 - Fraction(p)) ** (n - k) for k in range(n + 1)}


# Discrete sums

FINITE = {
    f"sum({DIE}, 3)": convolved(*[evenly(*range(1, 7))] * 3),
    f"mean({DIE}, 3)": convolved(*[evenly(*(Fraction(k, 3) for k in range(1, 7)))] * 3),
    "0.1*binomial(10, 0.5) - 0.25*binomial(7, 0.01)": convolved(
        binomial(10, "0.5", "0.1"), binomial(7, "0.01", "-0.25")
    ),
    "2*binomial(5, 0.3) + 3*binomial(4, 0.6)": convolved(binomial(5, "0.3", 2), binomial(4, "0.6", 3)),
    "sum(table([-0.1, 0.2, 1000000], [1, 1, 1]), 7)": convolved(*[evenly("-0.1", "0.2", 10**6)] * 7),
    "table([0.5, 1.5], [1, 1]) + table([0.5, 4.5], [1, 1])": convolved(evenly("0.5", "1.5"), evenly("0.5", "4.5")),
}


@pytest.mark.parametrize("text", FINITE)
def test_a_finite_sum_against_fractions(text):
    d, exact = parse(text), FINITE[text]
    values, masses = np.array(list(exact), float), np.array(list(exact.values()))
    lower, upper = masses.cumsum(), 1 - masses.cumsum()
    assert d._values_within(-math.inf, math.inf, 1000).tolist() == values.tolist()
    assert d.support == (values[0], values[-1])
    assert d.pmf(values) == close(masses)
    assert not d.pmf(values[:-1] / 2 + values[1:] / 2).any()
    assert d.cdf(values) == close(lower)
    assert d.cdf(np.nextafter(values, -np.inf)) == close(lower - masses)
    assert d.sf(values) == close(upper)
    assert d.hazard(values) == close(masses / (upper + masses))
    assert d.ppf(lower[lower < 0.9].astype(float)).tolist() == values[lower < 0.9].tolist()
    assert d.isf(upper[upper < 0.9].astype(float)).tolist() == values[upper < 0.9].tolist()
    assert d.log_between(values[0], values[2]) == close(math.log(masses[1] + masses[2]))
    assert d.mode() == values[masses == masses.max()][-1]
    assert d.entropy() == close(-sum(mass * math.log(mass) for mass in masses))
    assert d.cf(1e-3) == close(sum(mass * cmath.exp(1e-3j * value) for value, mass in exact.items()))
    assert np.isin(d.sample(200, rng=1), values).all()
    mean = sum(value * mass for value, mass in exact.items())
    for k in range(1, 9):
        assert d.moment(k) == close(sum(value**k * mass for value, mass in exact.items()))
        assert d.central_moment(k) == close(sum((value - mean) ** k * mass for value, mass in exact.items()))
    if (values % 1 == 0).all():
        assert d.pgf([0.5, -2]) == close([sum(mass * z**value for value, mass in exact.items()) for z in (0.5, -2.0)])
        assert d.sample(2, rng=1).dtype == np.int64


def dice_cdf(n, total):
    terms = ((-1) ** k * math.comb(n, k) * math.comb(total - 6 * k, n) for k in range((total - n) // 6 + 1))
    return mp.mpf(sum(terms)) / 6**n


@pytest.mark.parametrize(("n", "totals"), [(150, [150, 151, 300, 524]), (1000, [1000, 1500, 2000, 3400])])
def test_many_dice_in_both_tails(n, totals):
    d, want = parse(f"sum({DIE}, {n})"), close_logs([dice_cdf(n, total) for total in totals])
    assert d.logcdf(totals) == want
    assert d.logsf(7 * n - np.array(totals) - 1) == want
    assert d.median() == 3.5 * n


@pytest.mark.parametrize(("a", "b"), [(1.2153, 16.811), (3000, 2500)])
def test_a_difference_of_poissons_against_the_bessel_function(a, b):
    def mass(k):
        return (
            mp.exp(-mp.mpf(a) - b) * (mp.mpf(a) / b) ** (mp.mpf(k) / 2) * mp.besseli(abs(k), 2 * mp.sqrt(mp.mpf(a) * b))
        )

    d, points = parse(f"poisson({a}) - poisson({b})"), [-100_000, -2000, -40, 0, 228, 500, 3000, 100_000]
    assert d.logpmf(points) == close_logs(map(mass, points))
    assert d.logsf([20_000]) == close_logs([sum(map(mass, range(20_001, 20_030)))])
    assert d.logcdf([-20_000]) == close_logs([sum(map(mass, range(-20_030, -19_999)))])
    assert d.support == (-math.inf, math.inf)
    assert d.pgf(1.1) == close(math.exp(a * 0.1 + b * (1 / 1.1 - 1)))


def test_long_geometric_tails():
    d, p, q = parse("geometric(0.002) + geometric(0.004)"), mp.mpf(0.002), mp.mpf(0.004)
    points = [2, 700, 30_000, 10**6, 10**9]
    assert d.logsf(points) == close_logs([(q * (1 - p) ** k - p * (1 - q) ** k) / (q - p) for k in points])
    assert d.pgf(1.003) == math.inf


def test_n_draws_with_an_infinite_support():
    """The zero-truncated Poisson's sums are Stirling numbers."""
    d, points = parse("sum(truncate(poisson(2), 1, inf), 5)"), [5, 12, 100, 600]
    onto = [sum((-1) ** j * math.comb(5, j) * (5 - j) ** k for j in range(6)) for k in points]
    masses = [
        count * mp.mpf(2) ** k / mp.factorial(k) / mp.expm1(2) ** 5 for count, k in zip(onto, points, strict=True)
    ]
    assert d.logpmf(points) == close_logs(masses)


def test_tails_past_the_list_of_values_off_any_lattice():
    d = parse("poisson(3) + pi*bernoulli(0.5)")
    halves = [mp.gammainc(k + 1, 0, 3, regularized=True) / 2 for k in (5000, 4997)]
    assert d.logsf([5000.5]) == close_logs([sum(halves)])


def test_values_off_any_lattice_that_coincide_are_one():
    d, products = (
        parse(f"sum(log({DIE}), 3)"),
        Counter(a * b * c for a in range(1, 7) for b in range(1, 7) for c in range(1, 7)),
    )
    values = d._values_within(*d.support, 100)
    assert np.exp(values) == close(sorted(products))
    assert d.pmf(values) == close([products[each] / 216 for each in sorted(products)])
    assert d.ppf([0, 1e-9, 1 - 1e-9, 1]).tolist() == values[[0, 0, -1, -1]].tolist()


# A discrete law plus a continuous one


def test_poisson_plus_normal():
    def mixed(term, x):
        shifts = range(max(0, int(x) - 60), int(abs(x)) + 80)
        return mp.fsum(mp.exp(-3) * mp.mpf(3) ** k / mp.factorial(k) * term(2 * (mp.mpf(x) - k)) for k in shifts)

    d, points = parse("poisson(3) + normal(0, 0.5)"), [-40, -3, 2.2, 9, 60, 150, 2000.3]
    assert d.logpdf(points) == close_logs([2 * mixed(mp.npdf, x) for x in points])
    assert d.logcdf(points[:4]) == close_logs([mixed(mp.ncdf, x) for x in points[:4]])
    assert d.logsf(points) == close_logs([mixed(lambda z: mp.ncdf(-z), x) for x in points])
    assert d.mode() == close(mp.findroot(lambda x: mixed(lambda z: z * mp.npdf(z), x), 2.9), 1e-9)
    assert d.pdf(d.mode()) >= d.pdf(np.linspace(0, 6, 601)).max()
    assert [d.cumulant(k) for k in range(1, 9)] == close([3, 3.25, 3, 3, 3, 3, 3, 3])


@pytest.mark.parametrize("step", [1, 0.1])
def test_copies_that_touch_do_not_count_twice(step):
    d = parse(f"{step}*{DIE} + uniform(0, {step})")
    points = np.arange(2, 15) / (2 / step)
    assert d.pdf(points) == close([1 / (6 * step)] * 13)
    assert d.ppf([0.25, 0.5]) == close([2.5 * step, 4 * step])


def test_copies_with_gaps_between_them():
    d = parse("10*bernoulli(0.5) + uniform(0, 1)")
    assert (d.pdf(5), d.cdf(5), d.median()) == (0, 0.5, 1)
    assert d.ppf(0.75) == close(10.5)


def test_the_shifts_that_matter_can_lie_far_from_the_bulk():
    """Far above, the sum's density is E[exp(K)] exp(-x), and the terms of that mean peak at e times the Poisson's."""
    d, points = parse("poisson(2000) + exponential(1)"), np.array([1e4, 1e7])
    assert d.logpdf(points) == close(2000 * (math.e - 1) - points, 1e-12)
    assert d.logsf(points) == close(2000 * (math.e - 1) - points, 1e-12)
    assert d.logcdf(0.5) == close(math.log(-math.expm1(-0.5)) - 2000, 1e-12)


def test_the_far_hazard_of_shifts():
    assert parse(f"{DIE} + exponential(2)").hazard([100, 1e5, 1e12]) == close([0.5] * 3)


# Continuous sums


def numerical(*terms):
    """Without the closed form, which can then be the reference."""
    chosen = Terms(tuple(Term(parse(text), Fraction(factor), draws) for text, factor, draws in terms))
    return ContinuousSum(chosen, Wording(chosen.text, ()))


def pair(first, second, factor=1):
    return (first, 1, 1), (second, factor, 1)


@pytest.mark.parametrize(
    ("terms", "law"),
    [
        (pair("normal(0, 3)", "normal(0, 4)"), "normal(0, 5)"),
        (pair("gamma(0.01, 1)", "gamma(0.02, 1)"), "gamma(0.03, 1)"),
        (pair("gamma(1e6, 1)", "gamma(0.5, 1)"), "gamma(1000000.5, 1)"),
        (pair("gamma(2, 1e200)", "gamma(0.5, 1e200)"), "gamma(2.5, 1e200)"),
        (pair("cauchy(0, 1)", "cauchy(0, 1e-8)"), "cauchy(0, 1.00000001)"),
        (pair("inverse_gamma(0.5, 1)", "inverse_gamma(0.5, 4)"), "inverse_gamma(0.5, 9)"),
        (pair("gumbel_max(0, 1)", "gumbel_max(0, 1)", -1), "logistic(0, 1)"),
        (pair("exponential(1)", "exponential(1)", -1), "laplace(0, 1)"),
        (pair("noncentral_chi_square(1, 4)", "noncentral_chi_square(0.5, 1)"), "noncentral_chi_square(1.5, 5)"),
        (
            pair("mixture(0.999, normal(0, 0.0004), 0.001, normal(100, 0.0004))", "normal(0, 0.0003)"),
            "mixture(0.999, normal(0, 0.0005), 0.001, normal(100, 0.0005))",
        ),
        ([("exponential(1)", 1, 30)], "gamma(30, 1)"),
        ([("cauchy(0, 1)", 1, 5)], "cauchy(0, 5)"),
        ([("exponential(1)", 1, 1024)], "gamma(1024, 1)"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_convolutions_have_the_digits_that_they_claim(terms, law):
    d, exact = numerical(*terms), parse(law)
    assert d.digits(1e-12) == 9
    for levels in ([0.5, 0.2, 0.01, 1e-5, 1e-12], [1e-40, 1e-300]):
        x = np.concatenate([exact.ppf(levels), exact.isf(levels)])
        x = x[(np.abs(x) > 1e-300) & np.isfinite(x)]
        assert d.digits(levels[-1]) >= 7
        for member in ("logpdf", "logcdf", "logsf"):
            assert getattr(d, member)(x) == pytest.approx(getattr(exact, member)(x), abs=1e-9, rel=0)
    assert d.isf([0.3, 1e-100]) == close(exact.isf([0.3, 1e-100]), 1e-9)
    assert d.mode() == close(exact.mode(), 1e-9)


def test_every_member_of_normal_plus_exponential():
    def density(x):
        return mp.exp(mp.mpf(1) / 8 - (x - 3) / mp.mpf(2)) * mp.ncdf(x - mp.mpf(3.5)) / 2

    def upper(x):
        return mp.ncdf(3 - mp.mpf(x)) + 2 * density(x)

    d, points = parse("normal(3, 1) + exponential(2)"), [-1e4, -30, 0, 4, 20, 1300, 1e5, 1e12]
    assert d.logpdf(points) == close_logs(map(density, points))
    assert d.logsf(points) == close_logs(map(upper, points))
    assert d.logcdf(points[:4]) == close_logs([mp.ncdf(x - 3) - 2 * density(x) for x in points[:4]])
    assert d.hazard(points[2:]) == close([density(x) / upper(x) for x in points[2:]])
    assert [upper(x) for x in d.isf([0.5, 1e-200])] == close([0.5, 1e-200])
    assert mp.log(upper(d.ilogsf(-5000))) == close(-5000)
    assert d.log_between(4, 4 + 2**-30) == close(mp.log(upper(4) - upper(4 + mp.mpf(2) ** -30)))
    assert d.mode() == close(mp.findroot(lambda x: mp.diff(density, x), 4))
    assert [d.cumulant(k) for k in range(1, 9)] == close([5, 5, *(math.factorial(k - 1) * 2**k for k in range(3, 9))])
    assert d.cf(0.7) == close(cmath.exp(2.1j - 0.245) / (1 - 1.4j))
    with mp.workdps(15):
        assert d.entropy() == close(-mp.quad(lambda x: density(x) * mp.log(density(x)), [-9, 0, 3, 6, 12, 30, 90]))
    assert np.sort(d.cdf(d.sample(4000, rng=1))) == pytest.approx(np.linspace(0, 1, 4000), abs=0.03)
    assert d.pdf([-np.inf, np.inf]).tolist() == [0, 0]


def test_very_unequal_scales():
    def integral(z):
        return z * mp.ncdf(z) + mp.npdf(z)

    d, points = parse("normal(0, 1e-6) + uniform(0, 1)"), [-3e-5, -1e-6, 0, 2e-6, 0.3]
    sigma = mp.mpf(1e-6)
    assert d.logcdf(points) == close_logs([sigma * (integral(x / sigma) - integral((x - 1) / sigma)) for x in points])
    assert (d.digits(1e-300), d.median(), d.mode()) == (9, 0.5, 0.5)


def test_poles_away_from_zero():
    """The sum of two arcsine laws has an elliptic integral as its density, and a pole in the middle."""
    d, points = parse("beta(0.5, 0.5) + beta(0.5, 0.5)"), [1e-200, 0.25, 0.5, 1 - 2**-40, 1.5, 2 - 2**-40]
    assert d.pdf(points) == close([2 * mp.ellipk(mp.mpf(x) * (2 - mp.mpf(x))) / mp.pi**2 for x in points])
    assert d.pdf([0, 1, 2]) == close([1 / math.pi, math.inf, 1 / math.pi])
    assert (d.mode(), d.median(), d.digits(1e-12)) == (1, 1, 9)


@pytest.mark.parametrize("n", [3, 12, 40])
def test_sums_of_uniforms(n):
    def lower(x):
        return sum((-1) ** k * math.comb(n, k) * (Fraction(x) - k) ** n for k in range(int(x) + 1)) / math.factorial(n)

    d, points = parse(f"sum(uniform(0, 1), {n})"), np.array([2**-20, 0.5, 1, 1.25, n / 2 - 1 / 8, n / 2])
    assert d.logcdf(points) == close_logs(map(lower, points))
    assert d.logsf(n - points) == close_logs(map(lower, points))
    assert (d.support, d.mode(), d.skewness(), d.digits(1e-12)) == ((0, n), n / 2, 0, 9)
    assert d.kurtosis() == close(-1.2 / n)


def test_the_mean_of_draws_is_their_sum_rescaled():
    d = parse("mean(2 - laplace(0, 1), 2)")
    assert d.cdf([0, -50]) == close([(1 + y / 2) * math.exp(-y) / 2 for y in (4, 104)])


def test_digits_fall_where_a_part_hides_a_peak():
    class Hiding(type(parse("mixture(1, normal(0, 1), 1, normal(1, 1))"))):
        _landmarks = ()

    mixed = parse("mixture(0.9999, normal(0, 1), 0.0001, normal(0.7, 1e-9))")
    positional, named = mixed._arguments
    assert add(mixed, engine.Logistic()).digits() == 9
    assert add(Hiding(*positional, **named), engine.Logistic()).digits() <= 4


@pytest.mark.parametrize(
    ("text", "moments"),
    [
        ("pareto(0.5, 1) + normal(0, 1)", [math.inf, math.inf]),
        ("normal(0, 1) - pareto(0.5, 1)", [-math.inf, math.inf]),
        ("pareto(0.5, 1) - pareto(0.7, 1)", [math.nan, math.inf]),
        ("sum(pareto(1.5, 1), 3)", [9, math.inf]),
        ("poisson(2) + student_t(3)", [2, 9]),
    ],
)
def test_moments_that_do_not_exist(text, moments):
    np.testing.assert_allclose([parse(text).moment(k) for k in (1, 2)], moments, rtol=1e-14)


def test_moments_of_parts_far_from_zero():
    d = parse("uniform(1e15, 1000000000000001) - poisson(3)")
    assert (d.var(), d.cumulant(3), d.cumulant(4)) == close((3 + 1 / 12, -3, 3 - 1 / 120))


# Closed forms, texts and limits


@pytest.mark.parametrize(
    ("text", "member"),
    [
        ("normal(1, 3) - normal(5, 4)", "normal(-4, 5)"),
        ("2*normal(0.1, 2) + normal(0.1, 3)", "normal(0.3, 5)"),
        ("mean(normal(170, 8), 64)", "normal(170, 1)"),
        ("gamma(0.1, 2) + gamma(0.2, 2)", "gamma(0.3, 2)"),
        ("exponential(2) + 2*exponential(1) + gamma(3, 2)", "gamma(5, 2)"),
        ("mean(exponential(3), 30)", "gamma(30, 0.1)"),
        ("chi_square(3) + chi_square(4)", "chi_square(7)"),
        ("chi_square(3) + exponential(2)", "gamma(2.5, 2)"),
        ("noncentral_chi_square(3, 1) + noncentral_chi_square(4, 0)", "noncentral_chi_square(7, 1)"),
        ("cauchy(1, 2) - cauchy(3, 4)", "cauchy(-2, 6)"),
        ("poisson(0.1) + poisson(0.2)", "poisson(0.3)"),
        ("binomial(5, 0.3) + bernoulli(0.3)", "binomial(6, 0.3)"),
        ("sum(geometric(0.2), 1000000)", "pascal(1000000, 0.2)"),
        ("exponential(2) - exponential(2)", "laplace(0, 2)"),
        ("gumbel_max(3, 2) - gumbel_max(1, 2)", "logistic(2, 2)"),
        ("uniform(0, 1) - uniform(0, 1)", "triangular(-1, 0, 1)"),
        ("sum(uniform(0, 1), 2)", "triangular(0, 1, 2)"),
        ("uniform(0, 0.1) + uniform(0, 0.2)", "trapezoid(0, 0.1, 0.2, 0.3)"),
        ("sum(weibull(2, 1), 1)", "weibull(2, 1)"),
    ],
)
def test_closed_forms(text, member):
    assert parse(text).closed_form == parse(member)


@pytest.mark.parametrize(
    "text",
    [
        "gamma(2, 1) + gamma(2, 3)",
        "gamma(2, 1) - gamma(2, 1)",
        "binomial(5, 0.3) + binomial(5, 0.4)",
        "poisson(3) - poisson(2)",
        "2*poisson(3) + poisson(2)",
        "mean(poisson(3), 5)",
        "inverse_gaussian(1, 1) + inverse_gaussian(2, 1)",
    ],
)
def test_no_false_closed_forms(text):
    assert parse(text).closed_form is None


@pytest.mark.parametrize(
    "text",
    [
        "normal(0, 1) - (exponential(1) + uniform(0, 1))",
        "-poisson(2) - (3 + 2*binomial(4, 0.5))",
        "mean(poisson(3), 5)",
        "sum(poisson(2) + logistic(1, 1), 3)",
        "table([2], [1]) + weibull(2, 1)",
        "sum(table([2], [1]), 3)",
    ],
)
def test_a_sum_is_a_value(text):
    d = parse(text)
    copies = [parse(str(d)), pickle.loads(pickle.dumps(d))]
    assert len({d, *copies}) == 1
    assert [copy.cdf(1.5) for copy in copies] == [d.cdf(1.5)] * 2
    assert d.parts
    assert "<" in d._repr_html_()


@pytest.mark.parametrize(
    "make",
    [
        lambda: sum_of(engine.Weibull(), 10_001),
        lambda: sum_of(engine.DiscreteUniform(1, 1000), 1000),
        lambda: add(engine.Geometric(1e-9), engine.Poisson(2)),
        lambda: add(parse("max(poisson(3) + normal(0, 0.1), 2)"), engine.Exponential()),
        lambda: add(engine.Geometric(1e-4), engine.Normal()),
        lambda: sum_of(parse("log(discrete_uniform(1, 3000))"), 2),
    ],
)
def test_what_is_too_large_is_refused(make):
    with pytest.raises(NotOffered):
        make()


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: sum_of(engine.Normal(), 0), "n"),
        (lambda: mean_of(engine.Normal(), 2.5), "n"),
        (lambda: mean_of(3, 2), "d"),
        (lambda: subtract(engine.Normal(), "x"), "second"),
    ],
)
def test_bad_arguments_are_named(make, name):
    with pytest.raises(engine.ParameterError) as caught:
        make()
    assert caught.value.name == name

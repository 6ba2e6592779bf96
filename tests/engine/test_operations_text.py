"""What a formula says of itself, its closed forms, and what the operations refuse."""

import math

import pytest

import engine
from engine import ParameterError, parse
from engine.operations.affine import affine
from engine.operations.base import NotOffered
from engine.operations.changes import absolute, exp, log, power, reciprocal, sqrt
from engine.operations.mixtures import MOST_PARTS, mixture
from engine.operations.orders import maximum, minimum, order
from engine.operations.truncation import truncate

Z, COUNT, WAIT = engine.Normal(), engine.Poisson(3), engine.Exponential()


@pytest.mark.parametrize(
    "text",
    [
        "3 + 2*student_t(5)",
        "2*poisson(3) - 3",
        "-3 - 2*gamma(2, 1)",
        "-weibull(2, 1)",
        "poisson(3)/3",
        "geometric(0.25) + 1",
        "truncate(normal(1, 1), 0, inf)",
        "mixture(1, 0, 3, poisson(3))",
        "order(cauchy(0, 1), 5, 11)",
        "(1 - beta(2, 3))^2",
        "(beta(2, 3)^2)^3",
        "beta(2, 3)^(-0.5)",
        "1/beta(2, 3)^2",
        "1/(2*beta(2, 3))",
        "2*(1/beta(2, 3))",
        "-normal(1, 1)^2",
        "exp(-abs(log(sqrt(beta(2, 3)))))",
    ],
)
def test_the_text_reads_back_as_it_is_written(text):
    assert str(parse(text)) == repr(parse(text)) == text


def test_what_a_formula_says_of_itself():
    d = truncate(engine.Normal(1, 1), 0, math.inf)
    assert (d.title, d.parts, d.closed_form, d.values) == ("Truncated normal", (engine.Normal(1, 1),), None, {})
    assert truncate(COUNT, 1, 5).title == "Truncated Poisson"
    assert "Truncated normal" in d._repr_html_()
    assert "1.2876" in d._repr_html_()
    assert power(Z, 4).parts == (Z,)
    assert affine(affine(Z, 2, 1), 3, 0) == affine(Z, 6, 3) != affine(Z, 6, 4)
    with pytest.raises(AttributeError):
        d.log_mass = 0


@pytest.mark.parametrize(
    ("text", "member"),
    [
        ("3 - 2*normal(1, 4)", engine.Normal(1, 8)),
        ("3*gamma(2, 0.1)", engine.Gamma(2, 0.3)),
        ("1 - 2*uniform(0, 1)", engine.Uniform(-1, 1)),
        ("exp(normal(1, 2))", engine.Lognormal(1, 2)),
        ("log(lognormal(1, 2))", engine.Normal(1, 2)),
        ("abs(normal(0, 2))", engine.HalfNormal(0, 2)),
        ("normal(0, 1)^2", engine.ChiSquare(1)),
        ("1/gamma(3, 2)", engine.GeneralizedGamma(3, -1, 0.5)),
        ("min(exponential(6), 3)", engine.Exponential(2)),
        ("min(weibull(2, 6), 9)", engine.Weibull(2, 2)),
        ("max(uniform(0, 1), 5)", engine.Beta(5, 1)),
        ("-gumbel_max(0, 1)", None),
        ("1 + gamma(2, 1)", None),
        ("2*voigt(0, 1, 1)", None),
        ("exp(normal(800, 1))", None),
        ("max(exponential(1), 3)", None),
    ],
)
def test_closed_forms(text, member):
    assert parse(text).closed_form == member


@pytest.mark.parametrize("family", [each for each in engine.FAMILIES.values() if not each.discrete])
def test_any_family_is_stretched_as_a_whole(family):
    d = family()
    x = d.ppf([0.1, 0.7])
    for factor, offset in ((2, 0), (2, 1), (-2, 1)):
        want = [0.1, 0.7] if factor > 0 else [0.9, 0.3]
        assert affine(d, factor, offset).cdf(offset + factor * x) == pytest.approx(want, rel=1e-9)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: affine(Z, 0, 1), "factor"),
        (lambda: affine(Z, 1, math.nan), "offset"),
        (lambda: affine(3, 1, 1), "d"),
        (lambda: exp(engine.Normal(0, 1e-290)), "sigma"),
        (lambda: truncate(Z, 2, 1), "high"),
        (lambda: truncate(Z, 1, 1), "high"),
        (lambda: truncate(Z, math.nan, 1), "low"),
        (lambda: truncate(Z, 2000, math.inf), "low"),
        (lambda: truncate(WAIT, -2, -1), "high"),
        (lambda: truncate(COUNT, 5.2, 5.8), "low"),
        (lambda: mixture(1, Z, 2), "the number of arguments"),
        (lambda: mixture(*[1, Z] * (MOST_PARTS + 1)), "the number of arguments"),
        (lambda: mixture(1, Z, -1, Z), "w2"),
        (lambda: mixture(0, Z), "w1"),
        (lambda: mixture(1, "normal"), "d1"),
        (lambda: order(Z, 4, 3), "k"),
        (lambda: order(Z, 1, 10**7), "n"),
        (lambda: minimum(Z, 0), "n"),
        (lambda: maximum(Z, 2.5), "n"),
        (lambda: power(WAIT, 0), "exponent"),
        (lambda: power(WAIT, 101), "exponent"),
    ],
)
def test_a_bad_argument_is_named(make, name):
    with pytest.raises(ParameterError) as caught:
        make()
    assert caught.value.name == name


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: log(Z), "negative values"),
        (lambda: sqrt(Z), "square root is not defined"),
        (lambda: power(Z, 1.5), "not whole"),
        (lambda: log(COUNT), "not defined at 0"),
        (lambda: reciprocal(absolute(affine(COUNT, 1, -2))), "not defined at 0"),
        (lambda: mixture(1, Z, 1, COUNT), "discrete"),
        (lambda: mixture(1, Z, 1, 0), "discrete"),
        (lambda: truncate(Z, 1, 1 + 1e-14), "too close together"),
        (lambda: affine(COUNT, 1, 1e20), "too close together"),
        (lambda: maximum(engine.Geometric(1e-9), 2), "too many"),
        (lambda: log(exp(engine.Geometric(0.1))), "beyond the range"),
        (lambda: exp(engine.InverseGaussian(1, 2)), "border"),
    ],
)
def test_what_is_not_offered_gets_a_sentence(make, words):
    with pytest.raises(NotOffered, match=words):
        make()


@pytest.mark.parametrize(
    ("text", "want"),
    [
        ("1 - 2*exponential(3)", 1 + math.log(6)),
        ("truncate(normal(0, 1), 0, inf)", math.log(math.pi * math.e / 2) / 2),
        ("mixture(1, uniform(0, 1), 1, uniform(5, 7))", 1.5 * math.log(2)),
        ("max(uniform(0, 2), 2)", 0.5),
        ("log(exponential(1))", 1.5772156649015329),
        ("1/cauchy(0, 1)", math.log(4 * math.pi)),
        ("abs(discrete_uniform(-1, 2))", 1.5 * math.log(2)),
    ],
)
def test_entropy(text, want):
    assert parse(text).entropy() == pytest.approx(want, rel=1e-9)


@pytest.mark.parametrize("d", [COUNT, engine.Cauchy()])
def test_nesting_that_multiplies_the_work_is_refused(d):
    def nested(levels):
        return absolute(affine(nested(levels - 1), 1, -2.5)) if levels else d

    assert nested(3).cdf(1e9) > 0.99
    with pytest.raises(NotOffered, match="nested too deeply"):
        nested(12)


def test_quantiles_by_logarithm_and_central_interval():
    d = parse("log(exponential(1))")
    assert d.ilogcdf(-5000) == pytest.approx(-5000, rel=1e-12)
    assert d.ilogsf(-5000) == pytest.approx(math.log(5000), rel=1e-12)
    assert parse("truncate(uniform(0, 9), 1, 3)").interval(0.5) == pytest.approx((1.5, 2.5), rel=1e-12)

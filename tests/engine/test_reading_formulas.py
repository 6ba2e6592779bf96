"""engine.parse and Python's operators: what a text means, and what is said of one that means nothing."""

import doctest
import inspect
import math
import random
import re

import numpy as np
import pytest

import engine
import ogive
from engine import FormulaError, NotOffered, ParameterError, parse
from engine.operations.reading import formula_text, restore_pluses
from engine.operations.tables import MOST_ROWS
from tests.engine.cases import close, every_family, whole_range

Z, DIE = engine.Normal(0, 1), engine.DiscreteUniform(1, 6)
WAIT = engine.Exponential(1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("N(0, 1)", Z),
        ("Z", Z),
        ("normal", Z),
        (" Gaussian ( 170 ; √64 ) ", engine.Normal(170, 8)),
        ("normal(170, variance=64)", engine.Normal(170, 8)),
        ("normal(μ=170, SD=8)", engine.Normal(170, 8)),
        ("normal(mean=170, sigma=8)", engine.Normal(170, 8)),
        ("gamma(shape=2, rate=4)", engine.Gamma(2, 0.25)),
        ("exponential(lambda=0.2)", engine.Exponential(5)),
        ("Bin(10, .5)", engine.Binomial(10, 0.5)),
        ("binomial(p=5%, n=1e3)", engine.Binomial(1000, 0.05)),
        ("NegBin(3, 1/4)", engine.NegativeBinomial(3, 0.25)),
        ("Po(3)", engine.Poisson(3)),
        ("U(−π, π)", engine.Uniform(-math.pi, math.pi)),
        ("χ²(3)", engine.ChiSquare(3)),
        ("chi-squared(3)", engine.ChiSquare(3)),
        ("Student’s t(5)", engine.StudentT(5)),
        ("arcsine()", engine.Beta(0.5, 0.5)),
        ("3 + 2Z", 3 + 2 * Z),
        ("-z/10", -Z / 10),
        ("1 - z - 2", -1 - Z),
        ("|z|", abs(Z)),
        ("z²", Z**2),
        ("-z^2", -(Z**2)),
        ("e^z", ogive.exp(Z)),
        ("2^z", 2**Z),
        ("3/exponential(1)", 3 / WAIT),
        ("ln(exponential(1))", ogive.log(WAIT)),
        ("√exponential(1)", ogive.sqrt(WAIT)),
        ("z - z", Z - Z),
        ("normal(0,1) exponential(1)", Z + WAIT),
        ("3 2*normal(0,1)", 3 + 2 * Z),
        ("truncate(z, high=2)", ogive.truncate(Z, -math.inf, 2)),
        ("TRUNCATE(z, 0, ∞)", ogive.truncate(Z, 0, math.inf)),
        ("mixture(0.25, 0, 0.75, poisson(3))", ogive.mixture(0.25, 0, 0.75, engine.Poisson(3))),
        ("sum(discrete uniform(1, 6), 2)", ogive.sum_of(DIE, 2)),
        ("mean(z, n=4)", ogive.mean_of(Z, 4)),
        ("min(z, 3)", ogive.minimum(Z, 3)),
        ("max(z, 3)", ogive.maximum(Z, 3)),
        ("order(z, 2, 5)", ogive.order(Z, 2, 5)),
        ("table([-1, 2], [1/3, 2/3])", ogive.table([-1, 2], [1 / 3, 2 / 3])),
        ("table({1, 2})", ogive.table([1, 2], [1, 1])),
        ("density(1 x^2,0,1)", ogive.density("1 + x^2", 0, 1)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_text_means_what_python_writes(text, expected):
    assert parse(text) == expected == parse(str(expected)) == parse(formula_text(expected))


@pytest.mark.parametrize(
    ("text", "x", "cdf"),
    [
        ("sum(discrete_uniform(1,6),2)", 9, 5 / 6),
        ("density(x^2,0,2)", 1, 1 / 8),
        ("10 - 2*U(0, 1)", 8.5, 1 / 4),
        ("U(0, 1)/4 - 1", -0.8, 4 / 5),
        ("3/U(0, 1)", 4, 1 / 4),
        ("10^U(0, 1)", 2, math.log10(2)),
        ("log2(U(0, 1))", -3, 1 / 8),
        ("U(0, 1) - U(0, 1)", -0.5, 1 / 8),
        ("order(U(0, 1), 2, 3)", 0.25, 5 / 32),
        ("discrete_uniform(1, 6)/3", 2 / 3, 1 / 3),
    ],
)
def test_the_operands_keep_their_places(text, x, cdf):
    assert parse(text).cdf(x) == close(cdf)


@every_family
def test_every_member_reads_back(family):
    for d in whole_range(family, 4):
        assert parse(str(d)) == d == parse(formula_text(d))


def test_a_member_that_keeps_other_parameters_reads_back():
    d = engine.NegativeBinomial(k=1e7, mean=1e-3)
    assert parse(str(d)) == d == parse(formula_text(d)) == parse(str(2 * d)).parts[0]


def test_the_largest_table_reads_back():
    values = -np.random.default_rng(1).random(MOST_ROWS) * 1e-100
    d = ogive.table(values, -values)
    assert parse(str(d)) == d


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("nromal(0, 1)", "nromal", "did you mean normal"),
        ("trunc(z, 0, 1)", "trunc", "did you mean truncate"),
        ("B(2, 3)", "B", "ambiguous: write .*beta.*binomial"),
        ("exp(2)", "exp(2)", r"only a number: .* write exponential\("),
        ("sum(Exp(2), 3)", "Exp(2)", r"write exponential\("),
        ("z + Exp(2)", "Exp(2)", "ambiguous"),
        ("mixture(1, exp(1), 1, exp(2))", "exp(1)", "ambiguous"),
        ("N(170, 8²)", "8²", "takes σ and not σ²"),
        ("normal(170 8)", "170 8", "comma"),
        ("2 normal(0, 1)", "2 normal(0, 1)", "ambiguous"),
        ("3 + normal(0, -1)", "-1", "sigma = -1 is not allowed"),
        ("normal(0, 1, 2)", "2", "too many: normal takes mu and sigma"),
        ("normal(0, mu=1)", "mu=1", "twice"),
        ("normal(mu=0, 1)", "1", "needs a name"),
        ("normal(0, 1, variance=2)", "2", "left out beside"),
        ("poisson(gamma(2, 1))", "gamma(2, 1)", "not offered"),
        ("binomial(n, 0.5)", "n", "a number is needed"),
        ("2*gamma", "gamma", "needs its values"),
        ("arcsine(1, 2)", "1", "must be named"),
        ("1 + z*z", "z*z", "product of two distributions is not offered"),
        ("sin(z)", "sin(z)", "not offered"),
        ("2^poisson(3)", "2^poisson(3)", "not offered"),
        ("z/0", "z/0", "divisor = 0"),
        ("max(z, U(0, 1))", "U(0, 1)", "not offered for two different"),
        ("mixture(1, z, 1, poisson(3))", "mixture(1, z, 1, poisson(3))", "not offered"),
        ("mixture(1, z, -1, z)", "-1", "w2 = -1"),
        ("mixture(z, z, 1)", "mixture(z, z, 1)", "a weight before each part"),
        ("order(z, 6, 5)", "6", "k = 6"),
        ("sum(z)", "sum(z)", "n is missing"),
        ("sum(z, 2.5)", "2.5", "whole number"),
        ("truncate(z, 2, 1)", "1", "above low"),
        ("truncate(z, from=1)", "1", "has no from"),
        ("table(1, 2)", "1", "square brackets"),
        ("table([1, 2], [1])", "[1]", "as many"),
        ("x^2", "x^2", "as a density"),
        ("z.sample(3)", ".", "no meaning"),
    ],
)
def test_a_refusal_points_at_its_place(text, place, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        parse(text)
    assert text[caught.value.start : caught.value.end] == place


@pytest.mark.parametrize(
    "text",
    [
        "normal(0,1)+exponential(1)",
        "3 + 2*normal(0,1e+5)",
        "density(2+x+exp(-x)+(1+x)^2+|x+1|,0,1+pi)",
        "density(ln x+1, 1, 2)",
        "negative binomial(3, 0.5)+chi square(1+2)",
        "mixture( 0.5 , z , 50 % , z - 1 )",
        "normal(0, 1",
    ],
)
def test_a_link_gets_its_plus_signs_back(text):
    assert restore_pluses(text.replace("+", " ")) == text == restore_pluses(text)


def test_numpy_scalars_go_on_either_side():
    assert np.float64(3) + np.int64(2) * Z == Z * np.float32(2) + np.int8(3) == parse("3 + 2z")
    assert sum([DIE, DIE]) == DIE + DIE != 2 * +DIE


def test_python_refuses_as_the_text_does():
    with pytest.raises(NotOffered, match="ratio"):
        Z / Z
    with pytest.raises(ParameterError, match="offset = nan"):
        Z + math.nan
    with pytest.raises(TypeError):
        Z + "1"
    with pytest.raises(TypeError):
        np.arange(3) * Z


def test_the_public_functions_have_docstrings_whose_examples_run():
    functions = [each for each in (getattr(ogive, name) for name in ogive.__all__) if inspect.isfunction(each)]
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for function in functions:
        assert runner.run(doctest.DocTestParser().get_doctest(function.__doc__, {}, "", None, None)).failed == 0
    assert runner.tries > 0


SEEDS = [
    "3 + 2*normal(170, 8)",
    "truncate(gamma(shape=2, rate=4), 0.5, inf)",
    "mixture(0.25, 0, 0.75, poisson(3))",
    "sum(discrete_uniform(1, 6), 2) - binomial(10, 1/2)",
    "order(exp(t(5)), 2, 5)^2",
    "table([1, 2, 5], [0.2, 0.5, 0.3])/3",
    "density(x^2*e^-x, 0, inf)",
    "density(max(0, 1 - |x|)/sqrt(2 + sin(x)), -pi, 2)",
]
BITS = [*"()[],=|+-*/^ .%xez019²√π∞−'_\0😀İ", "inf", "1e300", "1e-300", "-1", "exp(", "log(", "max(", "mu=", "z", "()"]
ODD = ["0", "1", "-1", "1e-300", "1e300", "1e-320", "1e308", "1e9", "1e-9", "2^26", "inf", "-inf", "pi", "1/3", "1000"]


def mangled(some):
    text = some.choice(SEEDS)
    if some.random() < 0.25:
        return re.sub("[0-9.]+", lambda number: some.choice(ODD) if some.random() < 0.3 else number[0], text)
    for _ in range(some.randint(1, 3)):
        start = some.randrange(len(text) + 1)
        text = text[:start] + some.choice([*BITS, "", some.choice(SEEDS)]) + text[start + some.randint(0, 3) :]
    return text


def test_any_text_gives_a_distribution_or_a_place():
    some, kinds = random.Random(1), []
    for text in (mangled(some) for _ in range(1500)):
        try:
            outcome = parse(restore_pluses(text) if some.random() < 0.3 else text)
        except FormulaError as error:
            outcome = error
        kinds.append(isinstance(outcome, FormulaError))
        if kinds[-1]:
            assert 0 <= outcome.start <= outcome.end <= len(text), text
        else:
            assert parse(str(outcome)) == outcome, text
    assert 100 < sum(kinds) < len(kinds) - 100

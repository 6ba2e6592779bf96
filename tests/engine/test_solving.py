"""Solving for parameters: every solution, no near miss, and a reason where there is none."""

import math
import random
from fractions import Fraction

import pytest
from scipy import special

import engine
from engine.forms import form_for
from engine.queries.regions import KINDS, Region
from engine.queries.solving import Unknown, solve_one, solve_two
from tests.engine.cases import classroom, close, every_family
from tests.engine.members import covers

Z95 = special.ndtri(0.95)
PEAK = math.erf(0.5 / math.sqrt(2))
"""The most that a unit normal has between 1 and 2."""


def unknown(family, name, held=()):
    each = next(each for each in form_for(family, [*held, name]).parameters if each.name == name)
    return Unknown(name, each.domain, each.default)


def solved(family, name, region, level, /, **held):
    return solve_one(lambda v: family(**held, **{name: v}), unknown(family, name, held), region, Fraction(level))


@pytest.mark.parametrize(
    ("family", "name", "held", "region", "p", "expected"),
    [
        (engine.Normal, "sigma", {"mu": 5}, Region("upper", 10), "0.05", [5 / Z95]),
        (engine.Normal, "variance", {"mu": 5}, Region("lower", 10), "0.95", [25 / Z95**2]),
        (engine.Normal, "mu", {}, Region("upper", 0), "1e-300", [special.ndtri(1e-300)]),
        (engine.Normal, "mu", {}, Region("upper", 0), 1 - Fraction("1e-200"), [-special.ndtri(1e-200)]),
        (engine.Normal, "mu", {}, Region("upper", 0), "0.5", [0]),
        (engine.Normal, "sigma", {}, Region("outside", -1e-200, 1e-200), "0.1", [1e-200 / Z95]),
        (engine.Normal, "mu", {"sigma": 0.01}, Region("between", 500, 501), "0.95", [500 + Z95 / 100, 501 - Z95 / 100]),
        (engine.Exponential, "rate", {}, Region("between", 1, 2), "0.24", [-math.log(0.6), -math.log(0.4)]),
        (engine.Uniform, "high", {}, Region("between", 5, 6), "0.1", [50 / 9, 10]),
        (engine.Uniform, "low", {"high": -50}, Region("lower", -51), "0.9", [-60]),
        (engine.Poisson, "mu", {}, Region("lower", 0), "0.05", [math.log(20)]),
        (engine.Poisson, "mu", {}, Region("upper", 0, strict=True), "1e-80", [1e-80]),
        (engine.Binomial, "p", {"n": 2}, Region("between", 1, 1), "0.42", [0.3, 0.7]),
        (engine.Binomial, "n", {"p": 0.5}, Region("upper", 1), "0.875", [3]),
        (engine.NoncentralChiSquare, "nc", {"df": 2}, Region("upper", 2 * math.log(4)), "0.25", [0]),
    ],
)
def test_known_solutions(family, name, held, region, p, expected):
    found = solved(family, name, region, p, **held)
    assert sorted(value for (value,) in found.values) == close(sorted(expected), 1e-10)
    assert (found.is_exact, found.is_any) == (True, False)


def test_a_confidence_limit_on_an_effect():
    ((nc,),) = solved(engine.NoncentralT, "nc", Region("upper", 2.5), "0.025", df=20).values
    assert special.nctdtr(20, nc, 2.5) == close(0.975, 1e-12)


@pytest.mark.parametrize("short", [1e-2, 1e-6, 1e-9])
def test_two_solutions_close_together(short):
    """The second derivative at the peak is -φ(1/2)."""
    (low,), (high,) = solved(engine.Normal, "mu", Region("between", 1, 2), PEAK - short).values
    half = math.sqrt(2 * short * math.sqrt(2 * math.pi) * math.exp(1 / 8))
    assert (1.5 - low, high - 1.5) == close((half, half), short + 1e-6)


def test_a_peak_or_a_limit_that_falls_short_is_no_solution():
    over = solved(engine.Normal, "mu", Region("between", 1, 2), PEAK + 1e-9)
    assert (over.values, over.reach) == ((), close((0, PEAK), 1e-11))
    limit = solved(engine.Normal, "sigma", Region("upper", 1), "0.5")
    assert (limit.values, limit.reach) == ((), close((0, 0.5)))


def test_a_jump_is_no_solution():
    def stepping(value):
        return engine.Bernoulli(0.3 if value < 2 else 0.6)

    knob, region = Unknown("c", engine.Domain(-math.inf, math.inf), 0), Region("upper", 1)
    assert solve_one(stepping, knob, region, Fraction("0.5999999")).values == ()
    assert solve_one(stepping, knob, region, Fraction("0.6")).values[0][0] >= 2


def test_a_whole_number_passes_and_an_idle_parameter_is_any():
    throws = solved(engine.Binomial, "n", Region("upper", 1), "0.95", p=1 / 6)
    assert (throws.values, throws.is_exact) == (((math.ceil(math.log(0.05) / math.log(5 / 6)),),), False)
    assert solved(engine.StudentT, "df", Region("upper", 0), "0.5").is_any
    assert solved(engine.StudentT, "df", Region("upper", 0), "0.4").reach == close((0.5, 0.5))
    with pytest.raises(engine.ParameterError, match="above 0 and below 1"):
        solved(engine.Normal, "mu", Region("upper", 0), 1)


@every_family
def test_the_value_that_gave_a_probability_is_among_the_solutions(family):
    rng, d = random.Random(family.id), classroom(family, 1)[1]
    d = d if d.support[0] < d.support[1] else family()
    each, kind = rng.choice(family.parameters), rng.choice(KINDS)
    region = Region(kind, d.ppf(0.2), d.ppf(0.7), strict2=kind == "outside")
    if not 1e-9 < (p := math.exp(region.chance(d).log)) < 1 - 1e-9:
        region = Region("lower", d.support[0])
        p = d.pdf(d.support[0])
    held = {name: value for name, value in d.values.items() if name != each.name}
    found = solved(family, each.name, region, p, **held)
    assert found.is_any or close(d.values[each.name], 1e-6) in [value for (value,) in found.values], (d, region)
    for (value,) in found.values if found.is_exact else ():
        assert math.exp(region.chance(d.replace(**{each.name: value})).log) == close(p)


@every_family
@covers("from_quantiles")
def test_a_members_quantiles_lead_to_a_member_with_them(family):
    rng, d = random.Random(family.id), classroom(family, 1)[1]
    free = rng.sample(list(d.values), min(2, len(d.values)))
    levels = [0.15, 0.9][: len(free)]
    held = {name: value for name, value in d.values.items() if name not in free}
    found = family.from_quantiles({p: d.ppf(p) for p in levels}, **held)
    assert found.ppf(levels) == close(d.ppf(levels)), d
    assert found.values.items() >= held.items()


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (lambda: engine.Normal.from_quantiles({0.05: 160, 0.95: 180}), engine.Normal(170, 10 / Z95)),
        (lambda: engine.Normal.from_quantiles({0.95: 0}, variance=4), engine.Normal(-2 * Z95, 2)),
        (lambda: engine.Uniform.from_quantiles({0.1: 2, 0.5: 6, 0.9: 10}), engine.Uniform(1, 11)),
        (lambda: engine.Pareto.from_quantiles({1e-200: 3, 0.75: 6}), engine.Pareto(2, 3)),
        (lambda: engine.Triangular.from_quantiles({0.125: 6, 0.5: 7, 0.875: 8}), engine.Triangular(5, 7, 9)),
        (lambda: engine.Gamma.from_quantiles({1 - math.exp(-3): 6}, mean=2), engine.Gamma(1, 2)),
        (lambda: engine.Poisson.from_quantiles({0.05: 0}), engine.Poisson(math.log(20))),
        (lambda: engine.Binomial.from_quantiles({1 / 64: 0, 63 / 64: 5}), engine.Binomial(6, 0.5)),
    ],
)
def test_members_with_known_quantiles(found, expected):
    assert found().values == close(expected.values)


@pytest.mark.parametrize(
    ("family", "quantiles", "held", "reason"),
    [
        (engine.Normal, {0.5: 1}, {}, "2 in number, one for each of mu and sigma"),
        (engine.Normal, {0.1: 2, 0.9: 1}, {}, "rise with their probabilities"),
        (engine.Normal, {0.1: 1, 0.5: 2.000001, 0.9: 3}, {}, "no allowed mu and sigma"),
        (engine.Normal, {0.9: -1}, {"mu": 0}, "normal with mu = 0, but no allowed sigma"),
        (engine.Normal, {0.5: 0}, {"mu": 0}, "any sigma gives these"),
        (engine.Normal, {0.9: 1}, {"mu": 0, "sigma": 1}, "that one has others"),
        (engine.Normal, {1: 1, 0.5: 0}, {}, "p = 1 .* below 1"),
        (engine.Normal, {0.1: math.nan, 0.5: 0}, {}, "x = nan"),
        (engine.Normal, [1, 2], {}, "a mapping"),
        (engine.Normal, {0.9: 1}, {"sigma": -1}, "sigma = -1"),
        (engine.Gamma, {0.1: -1, 0.9: 1}, {}, "above 0, as all values of gamma are"),
        (engine.StudentT, {0.95: 1.6448536}, {}, "no allowed df"),
        (engine.Poisson, {0.5: 2.5}, {}, "whole numbers"),
    ],
)
def test_a_reason_where_there_is_none(family, quantiles, held, reason):
    with pytest.raises(engine.ParameterError, match=reason):
        family.from_quantiles(quantiles, **held)


def test_two_unknowns_can_have_two_solutions_or_none():
    family = engine.FoldedNormal
    unknowns = [unknown(family, "mu"), unknown(family, "sigma")]
    found = solve_two(family, unknowns, {Fraction("0.05"): 100 - Z95, Fraction("0.95"): 100 + Z95})
    assert [*found.values] == [close((100, 1)), close((-100, 1))]
    assert solve_two(family, unknowns, {Fraction("0.05"): 1e-9, Fraction("0.95"): 1}).values == ()
    idle = solve_two(lambda a, b: engine.Normal(a + b), unknowns, {Fraction("0.05"): -Z95, Fraction("0.95"): Z95})
    assert idle.is_any

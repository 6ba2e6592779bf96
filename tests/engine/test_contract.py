"""The public surface: names, shapes, immutability, errors and limits."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import engine
from tests.engine.cases import close, every_family
from tests.engine.reference.tails import EVALUATE


def test_the_catalogue():
    assert set(engine.FAMILIES) == set(EVALUATE)
    for name, family in engine.FAMILIES.items():
        camel = name.title().replace("_", "")
        assert getattr(engine, camel) is family
        assert camel in engine.__all__


def test_the_engine_stands_alone():
    program = """
import importlib, pkgutil, sys, engine
for module in pkgutil.walk_packages(engine.__path__, "engine."):
    importlib.import_module(module.name)
for family in engine.FAMILIES.values():
    d = family()
    d.ppf(0.1), d.mode(), d.kurtosis(), d.cf(1), d.sample(2), d.log_between(0.5, 0.50001)
print([name for name in ("explorer", "panel", "bokeh", "param", "scipy.stats") if name in sys.modules])
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "[]\n"


@every_family
def test_shapes_follow_the_argument(family):
    d = family()
    for method in (d.pdf, d.logpdf, d.cdf, d.sf, d.logcdf, d.logsf, d.ppf, d.isf, d.hazard, d.cf):
        assert type(method(0.25)) is (complex if method == d.cf else float)
        assert method([[0.25], [0.5]]).shape == (2, 1)
        assert method(np.empty((0, 3))).shape == (0, 3)
    assert d.sample((2, 3), 1).shape == (2, 3)
    assert d.sample(0).shape == (0,)
    assert type(d.sample()) is (int if d.discrete else float)


@every_family
def test_instances_are_immutable_values(family):
    d = family()
    d.kurtosis()
    with pytest.raises(AttributeError, match="immutable"):
        setattr(d, family.parameters[0].name, 1)
    twins = [pickle.loads(pickle.dumps(d)), copy.deepcopy(d), family(*d.values.values()), eval(repr(d), vars(engine))]
    assert {d, *twins} == {d}
    assert twins[0].cdf(0.7) == d.cdf(0.7)


@every_family
def test_bad_parameters_are_named(family):
    for each in family.parameters:
        past = [each.domain.high * 2, -each.domain.high * 2, math.nan, math.inf, 10**400, "3", None, True, 1j, [1, 2]]
        for value in past + [each.default + 0.5] * each.domain.integer:
            with pytest.raises(engine.ParameterError, match=f"^{each.name} = .* it must be a") as caught:
                family(**{each.name: value})
            assert caught.value.name == each.name


@every_family
def test_declarations_are_consistent(family):
    for each in family.parameters:
        assert each.slider[0] <= each.default <= each.slider[1]
        assert all(end in each.domain for end in each.slider)
    assert len({each.symbol for each in family.parameters}) == len(family.parameters)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: engine.Normal(sigma=-1), "sigma = -1 is not allowed: it must be a number above 0"),
        (lambda: engine.Uniform(3, 2), "high = 2 is not allowed: it must be above low, which is 3"),
        (lambda: engine.Triangular(0, 5, 1), "peak = 5 is not allowed"),
        (lambda: engine.Hypergeometric(10, 11, 2), "successes = 11 .* at most the population, which is 10"),
        (lambda: engine.GeneralizedGamma(power=0), "power = 0 is not allowed"),
        (lambda: engine.Logarithmic(1), "above 0 and below 1"),
        (lambda: engine.Normal(mean=1), "mean = 1 .* normal takes only mu, sigma"),
        (lambda: engine.Normal().moment(9), "k = 9 .* from 1 to 8"),
        (lambda: engine.Normal().sample(-1), "size = -1"),
    ],
)
def test_messages(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_numbers_of_other_types_are_accepted():
    assert engine.Binomial(np.int64(6), Fraction(1, 4)) == engine.Binomial(6.0, np.float32(0.25))
    assert engine.Binomial(6.0).replace(p=0.25).values == {"n": 6, "p": 0.25}


@pytest.mark.parametrize(
    ("d", "value"),
    [
        (engine.Binomial(4, 1), 4),
        (engine.Binomial(0, 0.5), 0),
        (engine.Bernoulli(0), 0),
        (engine.Poisson(0), 0),
        (engine.Geometric(1), 1),
        (engine.Pascal(3, 1), 3),
        (engine.NegativeBinomial(2.5, 1), 0),
        (engine.CompoundPoisson(3, 0), 0),
        (engine.Hypergeometric(5, 2, 5), 2),
    ],
    ids=str,
)
def test_a_certain_outcome_is_an_ordinary_distribution(d, value):
    assert (d.pmf(value), d.cdf(value), d.cdf(value - 1), d.var()) == (1, 1, 0, 0)
    assert {d.mean(), d.median(), d.mode(), d.isf(1e-9), *d.sample(20, 1)} == {value}
    assert d.pgf(0.5) == close(0.5**value)
    assert math.isnan(d.skewness())


@pytest.mark.parametrize(
    ("d", "x", "density"),
    [
        (engine.Gamma(0.5), 0, math.inf),
        (engine.Gamma(1, 4), 0, 0.25),
        (engine.Gamma(1.5), 0, 0),
        (engine.Chi(1), 0, math.sqrt(2 / math.pi)),
        (engine.HalfNormal(3, 2), 3, math.sqrt(2 / math.pi) / 2),
        (engine.GeneralizedGamma(0.1, -2), 0, 0),
        (engine.Beta(1, 3), 0, 3),
        (engine.Beta(3, 1), 1, 3),
        (engine.Beta(3, 0.9), 1, math.inf),
        (engine.NoncentralBeta(1, 3, 4), 0, 3 * math.exp(-2)),
        (engine.NoncentralBeta(3, 1, 4), 1, 5),
        (engine.NoncentralChiSquare(2, 4), 0, math.exp(-2) / 2),
        (engine.F(2, 7), 0, 1),
        (engine.DoublyNoncentralF(2, 8, 4, 6), 0, math.exp(-2) * 14 / 8),
        (engine.Pareto(3, 2), 2, 1.5),
        (engine.Triangular(0, 0, 4), 0, 0.5),
        (engine.Triangular(0, 4, 4), 4, 0.5),
        (engine.Triangular(0, 0, 4), 4, 0),
        (engine.Uniform(1, 5), 5, 0.25),
        (engine.Hyperexponential(0.25, 4, 8), 0, 7),
    ],
    ids=str,
)
def test_density_at_the_ends_of_the_support(d, x, density):
    assert d.pdf(x) == close(density)

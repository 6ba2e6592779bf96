"""Other sets of parameters: their meaning, their digits, and their errors."""

import math
import pickle
import random

import mpmath
import pytest

import engine
from engine.forms import form_for, forms_of
from engine.plain_formula import plain_lines
from tests.engine.cases import close, slider_value, wild_value

OTHERS = [(family, form) for family in engine.FAMILIES.values() for form in forms_of(family)[1:]]
every_form = pytest.mark.parametrize(("family", "form"), OTHERS, ids=str)
mp = mpmath.MPContext()
mp.prec = 1500


@pytest.mark.parametrize(
    ("given", "own"),
    [
        (engine.Normal(170, variance=64), engine.Normal(170, 8)),
        (engine.Normal(variance=64), engine.Normal(0, 8)),
        (engine.Exponential(rate=0.2), engine.Exponential(5)),
        (engine.Laplace(1, rate=4), engine.Laplace(1, 0.25)),
        (engine.Gamma(shape=2, rate=4), engine.Gamma(2, 0.25)),
        (engine.Gamma(mean=6, sd=3), engine.Gamma(4, 1.5)),
        (engine.Beta(mean=0.25, sd=0.25), engine.Beta(0.5, 1.5)),
        (engine.NegativeBinomial(k=3, mean=9), engine.NegativeBinomial(3, 0.25)),
        (engine.NegativeBinomial(k=3, mean=0), engine.NegativeBinomial(3, 1)),
        (engine.Gamma(2, 3).replace(rate=2), engine.Gamma(2, 0.5)),
        (engine.Gamma(4, 1.5).replace(sd=6), engine.Gamma(1, 6)),
        (engine.Normal(3, 1e200).replace(variance=4), engine.Normal(3, 2)),
    ],
    ids=str,
)
def test_a_form_gives_an_ordinary_member(given, own):
    assert {given, own} == {own}


@every_form
def test_the_values_come_back(family, form):
    rng, count, blamed = random.Random(form.label), 0, set()
    for value in [slider_value, wild_value] * 150:
        given = {each.name: value(each, rng) for each in form.parameters}
        try:
            d = family(**given)
        except engine.ParameterError as error:
            blamed.add(error.name)
            continue
        count += 1
        assert form.values_of(d) == close(given, 1e-11), d
        assert {pickle.loads(pickle.dumps(d)), eval(repr(d), vars(engine)), d.replace()} == {d}
        moments = {"mean": d.mean, "sd": d.std, "variance": d.var}
        assert all(moments[name]() == close(given[name], 1e-11) for name in given.keys() & moments), d
    assert count > 100
    assert blamed <= set(form.names)


@every_form
def test_a_form_is_declared_whole(family, form):
    defaults = {each.name: each.default for each in form.parameters}
    assert form.values_of(family(**defaults)) == defaults
    assert form_for(family, form.names) is form
    assert not set("".join(plain_lines(form.formula))) & set("\\{}")
    assert f"Or by {form.label}:" in family.__doc__
    for each in form.parameters:
        assert each.slider[0] <= each.default <= each.slider[1]
        assert all(end in each.domain for end in each.slider)


@pytest.mark.parametrize("mean", [1e-250, 0.3, 1, 100, 1e200])
@pytest.mark.parametrize("ratio", [1e-14, 1e-9, 1e-5, 2e-3, 0.1, 30])
def test_a_narrow_lognormal_keeps_its_digits(mean, ratio):
    d = engine.Lognormal(mean=mean, sd=mean * ratio)
    sigma = mp.sqrt(mp.log1p((mp.mpf(mean * ratio) / mean) ** 2))
    for z in (-1, 0.3, 5, 30):
        x = mean * math.exp(z * float(sigma))
        score = (mp.log(mp.mpf(x) / mean) + sigma**2 / 2) / sigma
        assert d.sf(x) == close(float(mpmath.ncdf(-mpmath.mpf(score))), 1e-10)
        assert d.isf(d.sf(x)) == close(x, min(1e-10, 1e-6 * ratio + 5e-16))


@pytest.mark.parametrize("k", [1e-20, 0.5, 1, 7, 6e7])
@pytest.mark.parametrize("odds", [1e-100, 1e-17, 1e-9, 1e-6])
def test_a_negative_binomial_with_a_slight_mean_keeps_its_digits(k, odds):
    mean = k * odds
    d, q = engine.NegativeBinomial(k, mean=mean), mean / (mp.mpf(k) + mean)
    masses = [(1 - q) ** k]
    for x in range(400):
        masses.append(masses[-1] * (mp.mpf(k) + x) / (x + 1) * q)
    for x in (0, 1, 2, 150):
        assert d.logpmf(x) == pytest.approx(float(mp.log(masses[x])), abs=1e-10)
        assert d.logsf(x) == pytest.approx(float(mp.log(mp.fsum(masses[x + 1 :]))), abs=1e-10)
    assert d.pgf(0.5) == close(float(((1 - q) / (1 - q / 2)) ** k))
    assert d.replace(k=k / 2).mean() == close(mean / 2)
    assert d.replace(p=0.5) == engine.NegativeBinomial(k, 0.5)
    assert d != engine.NegativeBinomial(k, mean=1.001 * mean)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: engine.Gamma(2, 3, rate=4), "rate = 4 .* left out beside shape and scale"),
        (lambda: engine.Gamma().replace(rate=1, sd=2), "sd = 2 .* left out beside rate"),
        (lambda: engine.Normal(variance=-1), "variance = -1 .* above 0"),
        (lambda: engine.Exponential(rate="1"), "rate = '1' .* a single number"),
        (lambda: engine.Beta(mean=0.1, sd=0.3), r"sd = 0.3 .* below √\(mean \(1 − mean\)\), which is 0.3$"),
        (lambda: engine.Beta(mean=0.01), "mean = 0.01 .* another sd than the default, 0.15"),
        (lambda: engine.Gamma(mean=3, sd=1e-6), "sd = 1e-6 .* to 67108864, but with mean = 3 it gives shape = 9e"),
        (lambda: engine.Lognormal(mean=1e-300, sd=1e300), "sd = 1e300 .* such that mu is"),
        (lambda: forms_of(engine.Normal)[1].values_of(engine.Normal(0, 1e200)), "variance = inf"),
        (lambda: form_for(engine.Gamma, ["rate", "mean"]), "mean is not allowed"),
    ],
)
def test_an_error_names_the_keyword(make, message):
    with pytest.raises(engine.ParameterError, match=f"^{message}"):
        make()


def test_the_geometric_can_count_failures():
    trials, failures = engine.Geometric(0.3), engine.NegativeBinomial(1, 0.3)
    assert trials.pmf(4) == close(failures.pmf(4 + trials._other_count.shift))

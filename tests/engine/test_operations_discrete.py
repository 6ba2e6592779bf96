"""Discrete results of shifts, truncations, mixtures, ranks and changes of variable, against exact lists of masses."""

import math
import pickle
from itertools import accumulate

import numpy as np
import pytest

from engine import parse
from engine.operations.base import NotOffered
from tests.engine.operations_oracle import big, law, mp

FORMULAS = [
    "geometric(0.9) - 1",
    "0.1*binomial(10, 0.5)",
    "7 - poisson(2)/3",
    "-2*poisson(3)",
    "truncate(poisson(1e-30), 1, inf)",
    "truncate(poisson(3), 30, 34)",
    "truncate(binomial(600, 0.5), 299.5, 340)",
    "truncate(0.1*poisson(4), 0.3, 0.7)",
    "mixture(1, 0, 3, poisson(4))",
    "mixture(1, 0.3, 2, 0.1*binomial(10, 0.5), 1, -poisson(1))",
    "max(binomial(600, 0.5), 3)",
    "min(geometric(0.9), 5)",
    "order(0.5*poisson(6), 3, 8)",
    "abs(poisson(4) - 3)",
    "abs(binomial(9, 0.5) - 4.25)",
    "(poisson(4) - 3)^2",
    "(0.1*binomial(10, 0.5) - 0.4)^3",
    "1/geometric(0.9)",
    "1/(poisson(2) - 1.5)",
    "sqrt(poisson(5))",
    "log(1 + poisson(5))",
    "exp(-poisson(2))",
    "exp(binomial(8, 0.25))",
    "max(truncate(1/(1 + poisson(3)), 0, 0.4), 2)",
]


def listed(text):
    """The values and their masses, and the tails at and above each."""
    exact = law(text, discrete=True)
    masses = list(exact.values())
    above = list(accumulate(reversed(masses), initial=mp.zero))[-2::-1]
    return [big(value) for value in exact], masses, list(accumulate(masses)), above


@pytest.mark.parametrize("text", FORMULAS)
def test_masses_tails_and_quantiles(text):
    d, (values, masses, below, above) = parse(text), listed(text)
    rows = [i for i, mass in enumerate(masses) if mass > 1e-290]
    rows = sorted({*rows[:: 1 + len(rows) // 8], *rows[:3], *rows[-3:]})
    x = np.array([float(values[i]) for i in rows])
    if "exp" in text or "log" in text:
        x = d._at_or_below(x + 1e-15 * np.abs(x))
    assert x == pytest.approx([float(values[i]) for i in rows], rel=1e-15, abs=0)
    for member, want in (
        (d.pmf, masses),
        (d.cdf, below),
        (d.sf, above),
        (d.hazard, {i: masses[i] / (masses[i] + above[i]) for i in rows}),
    ):
        assert member(x) == pytest.approx([float(want[i]) for i in rows], rel=1e-9, abs=1e-305)
    assert not d.pmf(np.nextafter(x, np.inf)).any()
    assert (d._at_or_above(x) == x).all()
    assert (d._at_or_below(np.nextafter(x, -np.inf)) < x).all()
    assert list(d._values_within(x[-2], x[-1], 10**4)) == list(x[-2:])
    for i, value in zip(rows, x, strict=True):
        assert d.log_between(math.nextafter(value, -math.inf), value) == pytest.approx(
            float(mp.log(masses[i])), abs=1e-9
        )
        if masses[i] < 1e-5 * min(below[i], above[i]):
            continue  # Among values that crowd in the middle, a float p cannot single one out.
        if below[i] < above[i] + masses[i]:
            p = float(below[i] - masses[i] / 4)
            assert (d.ppf(p), *d.left_quantile(p)) == (value, value, pytest.approx(0.75, rel=1e-7))
        else:
            p = float(above[i] + masses[i] / 4)
            assert (d.isf(p), *d.right_quantile(p)) == (value, value, pytest.approx(0.25, rel=1e-7))


@pytest.mark.parametrize("text", FORMULAS)
def test_moments_mode_transforms_and_draws(text):
    d, (values, masses, below, _) = parse(text), listed(text)

    def mean_of(function):
        return mp.fsum(mass * function(x) for x, mass in zip(values, masses, strict=True) if mass > 1e-150)

    mean = mean_of(lambda x: x)
    for k in (1, 2, 3, 8):
        size = float(mean_of(lambda x, k=k: abs(x - mean) ** k))
        assert d.moment(k) == pytest.approx(float(mean_of(lambda x, k=k: x**k)), rel=1e-9, abs=1e-13 * size)
        assert d.central_moment(k) == pytest.approx(float(mean_of(lambda x, k=k: (x - mean) ** k)), abs=1e-9 * size)
    falling = mean_of(lambda x: x * (x - 1) * (x - 2))
    assert d.factorial_moment(3) == pytest.approx(float(falling), rel=1e-9, abs=1e-100)
    assert d.pmf(d.mode()) == pytest.approx(float(max(masses)), rel=1e-9)
    assert abs(d.cf(0.7) - mean_of(lambda x: mp.expj(0.7 * x))) < 1e-10
    draws = d.sample(4000, rng=2)
    if all(x == mp.floor(x) for x in values):
        assert draws.dtype == np.int64
        for z in (0.3, 1.5, -0.9):
            scale = float(mean_of(lambda x, z=z: abs(z) ** x))
            assert abs(d.pgf(z) - mean_of(lambda x, z=z: mp.mpf(z) ** int(x))) <= 1e-9 * scale
    else:
        with pytest.raises(NotOffered, match="whole"):
            d.pgf(0.5)
    assert (d.pmf(draws) > 0).all()
    middle = next(i for i, level in enumerate(below) if level > 0.45)
    assert (draws <= float(values[middle]) + 1e-12).mean() == pytest.approx(float(below[middle]), abs=0.03)
    assert parse(str(d)) == d == pickle.loads(pickle.dumps(d))


def test_values_are_the_numbers_as_written():
    assert parse("0.1*binomial(10, 0.5)").pmf(0.3) == pytest.approx(120 / 1024)
    assert parse("3*(binomial(4, 0.5)/3)") == parse("binomial(4, 0.5)")
    assert parse("sqrt(poisson(2))^2").pmf(2) == pytest.approx(2 * math.exp(-2))
    assert parse("exp(log(geometric(0.5)))").pmf(3) == pytest.approx(0.125)


def test_of_two_equal_masses_the_mode_is_the_greater_value():
    assert (parse("poisson(3) - 1").mode(), parse("-poisson(3)").mode()) == (2, -2)


def test_values_that_round_to_one_float_pool_their_masses():
    d = parse("1 + exp(-geometric(0.1))")
    assert d.pmf(1) == pytest.approx(0.9**36, rel=1e-9) == d.cdf(1)


def test_generating_function_beyond_its_circle_and_far_from_the_bulk():
    d = parse("truncate(geometric(0.5), 3, inf)")
    assert d.pgf(1.99) == pytest.approx(1.99**3 / 0.01, rel=1e-9)
    assert d.pgf(2) == math.inf
    assert math.isnan(d.pgf(-3))
    assert parse("truncate(poisson(1000), 1, inf)").pgf(0.5) == pytest.approx(math.exp(-500), rel=1e-9, abs=0)
    assert parse("poisson(2) - 1").pgf(0) == math.inf


def test_the_widest_parts():
    assert parse("geometric(1e-12) - 1").mean() == pytest.approx(1e12 - 1, rel=1e-14)
    assert parse("mixture(1, 0, 1, geometric(1e-12))").mode() == 0
    assert parse("min(geometric(0.001), 2)").var() == pytest.approx(0.999**2 / (1 - 0.999**2) ** 2, rel=1e-9)
    assert parse("truncate(poisson(6e7), 1, inf)").var() == pytest.approx(6e7, rel=1e-9)
    assert parse("truncate(geometric(1e-15), 1, 10)").cdf(3) == pytest.approx(0.3, rel=1e-9)

"""Tables of values and weights, against exact fractions."""

import cmath
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import engine
from engine.operations.base import NotOffered
from engine.operations.tables import MOST_ROWS, table

D = table([3, -1.5, 0.1, 3, 7, 40], [1, 2, 3, 2, 0, 2])
EXACT = {Fraction(-3, 2): Fraction(2, 10), Fraction(1, 10): Fraction(3, 10), 3: Fraction(3, 10), 40: Fraction(2, 10)}


def close(want):
    return pytest.approx(want, rel=1e-12, abs=0)


def test_rows_are_sorted_gathered_and_normalised():
    assert D.support == (-1.5, 40)
    assert D._values_within(-math.inf, math.inf, 4).tolist() == [-1.5, 0.1, 3, 40]
    assert D._values_within(-2, 50, 3) is None
    assert D.pmf([-1.5, 0.1, 3, 7, 40, 0.2]) == close([0.2, 0.3, 0.3, 0, 0.2, 0])
    assert D.cdf([-2, -1.5, 0, 0.1, 39, 40]) == close([0, 0.2, 0.2, 0.5, 0.8, 1])
    assert D.sf([-2, 0.1, 39, 40]) == close([1, 0.5, 0.2, 0])
    assert np.isnan([D.pmf(math.nan), D.cdf(math.nan)]).all()


def test_quantiles_respect_ties():
    assert D.ppf([0, 0.1, 0.2, 0.21, 0.5, 0.8, 0.81, 1]).tolist() == [-1.5, -1.5, -1.5, 0.1, 0.1, 3, 40, 40]
    assert D.isf([0.1, 0.2, 0.5, 0.79]).tolist() == [40, 3, 0.1, 0.1]
    assert (D.median(), D.mode()) == (0.1, 3)
    assert tuple(D.left_quantile(0.35)) == close((0.1, 0.5))
    assert tuple(D.right_quantile(0.3)) == close((3, 1 / 3))


@pytest.mark.parametrize("k", range(1, 9))
def test_moments(k):
    mean = sum(value * chance for value, chance in EXACT.items())
    assert D.moment(k) == close(float(sum(value**k * chance for value, chance in EXACT.items())))
    assert D.central_moment(k) == close(float(sum((value - mean) ** k * chance for value, chance in EXACT.items())))
    falling = sum(math.prod(value - i for i in range(k)) * chance for value, chance in EXACT.items())
    assert D.factorial_moment(k) == close(float(falling))


def test_a_fair_game_has_a_mean_of_exactly_zero():
    assert table([-0.1, 0.3], [0.75, 0.25]).mean() == 0


def test_weights_and_values_of_any_size():
    d = table([-1e300, 0, 1e15, 1e15 + 1], [1e-200, 1e200, 1e-100, 1e-250])
    assert d.logcdf(-1) == close(-400 * math.log(10))
    assert d.logsf(1e15) == close(-450 * math.log(10))
    assert d.sf(0) == close(1e-300)
    assert table([1e15, 1e15 + 1], [1, 1]).var() == 0.25


def test_other_members():
    assert D.hazard([0.1, 1, 40]) == close([3 / 8, 0, 1])
    assert D.log_between(0.1, 3) == close(math.log(0.3))
    assert D.entropy() == close(-sum(chance * math.log(chance) for chance in EXACT.values()))
    assert D.cf(0.7) == close(sum(chance * cmath.exp(0.7j * value) for value, chance in EXACT.items()))
    assert table([-1, 2], [1, 3]).pgf([2, -0.5]) == close([1 / 8 + 3, -0.5 + 3 / 16])
    with pytest.raises(NotOffered):
        D.pgf(0.5)


def test_draws():
    values, counts = np.unique(D.sample(20_000, rng=1), return_counts=True)
    assert values.tolist() == [-1.5, 0.1, 3, 40]
    assert counts / 20_000 == pytest.approx([0.2, 0.3, 0.3, 0.2], abs=0.012)
    assert table([1, 5], [1, 1]).sample(3, rng=1).dtype == np.int64


def test_a_single_value():
    d = table([2.5, 7], [4, 0])
    assert (d.support, d.pmf(2.5), d.ppf(0.3), d.mean(), d.var(), d.sample()) == ((2.5, 2.5), 1, 2.5, 2.5, 0, 2.5)


def test_it_is_a_value():
    assert str(D) == "table([3, -1.5, 0.1, 3, 7, 40], [1, 2, 3, 2, 0, 2])"
    assert len({D, engine.parse(str(D)), pickle.loads(pickle.dumps(D))}) == 1


@pytest.mark.parametrize(
    ("values", "weights", "name"),
    [
        ([], [], "values"),
        (3, [1], "values"),
        (["a"], [1], "values"),
        ([math.inf], [1], "values"),
        (range(MOST_ROWS + 1), [1], "values"),
        ([1, 2], [1], "weights"),
        ([1, 2], [1, -1], "weights"),
        ([1, 2], [0, 0], "weights"),
        ([1], [math.nan], "weights"),
    ],
)
def test_refusals_name_the_argument(values, weights, name):
    with pytest.raises(engine.ParameterError) as caught:
        table(values, weights)
    assert caught.value.name == name

"""Dice patterns and the exact multinomial test, against brute force in exact fractions."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments.dice import Dice
from engine.inference import significance
from engine.inference.significance import CountTest, Simulated
from tests.engine.cases import close


def weights(*values):
    return tuple(map(Fraction, values))


def pattern_of(faces):
    return tuple(sorted(Counter(faces).values(), reverse=True))


def test_walcks_five_dice():
    assert list(Dice(5, weights(*[1] * 6)).outcomes.values()) == [3600, 1800, 1200, 720, 300, 150, 6]


@pytest.mark.parametrize("load", [weights(1, 1, 1), weights(1, 0, 2, "1/3"), weights(1, 1, 1, 1, 1, 5)])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_probabilities_by_brute_force(count, load):
    expected = Counter()
    for faces in itertools.product(range(len(load)), repeat=count):
        expected[pattern_of(faces)] += math.prod(load[face] / sum(load) for face in faces)
    assert Dice(count, load).probabilities == expected


def test_the_largest_throw_adds_up_exactly():
    dice = Dice(20, weights(*range(1, 21)))
    assert (len(dice.outcomes), sum(dice.outcomes.values()), sum(dice.probabilities.values())) == (627, 20**20, 1)
    assert dice.probabilities[(20,)] == Fraction(sum(w**20 for w in range(1, 21)), 210**20)


@pytest.mark.parametrize("dice", [Dice(5, weights(1, 1, 0, 1, 1, 3)), Dice(20, weights(*[1] * 20))], ids=["5", "20"])
def test_rolls_follow_the_exact_probabilities(dice):
    rolls, p = dice.roll(100_000, 1), np.array([float(each) for each in dice.probabilities.values()])
    observed = np.bincount(rolls.patterns, minlength=p.size)
    assert (np.abs(observed - 1e5 * p) <= 5 * np.sqrt(1e5 * p) + 2).all()
    assert dice.patterns[rolls.patterns[-1]] == pattern_of(rolls.last)
    assert [count > 0 for count in rolls.faces] == [weight > 0 for weight in dice.weights]
    assert (dice.roll(30_000, 1).patterns == rolls.patterns[:30_000]).all()
    assert rolls.running_share(0, np.array([100_000]))[0] == observed[0] / 1e5


def brute_force(counts, load):
    def mass(x):
        shares = (Fraction(w / sum(load)) ** k / math.factorial(k) for w, k in zip(load, x, strict=True))
        return math.factorial(sum(x)) * math.prod(shares)

    n, observed = sum(counts), mass(counts)
    outcomes = ((*x, n - sum(x)) for x in itertools.product(range(n + 1), repeat=len(counts) - 1) if sum(x) <= n)
    return sum(each for each in map(mass, outcomes) if each <= observed)


@pytest.mark.parametrize(
    ("counts", "load"),
    [
        ((4, 1, 0, 0, 0, 0), weights(*[1] * 6)),
        ((2, 2, 2), weights(1, 1, 1)),
        ((30, 1), weights(1, 2)),
        ((9, 2, 1), weights(9, 3, 4)),
        ((1, 5, 0, 4, 2), weights(1, 2, 0, 2, 4)),
        ((1, 5, 1), weights(1, 2, 0)),
    ],
)
def test_significance_by_brute_force(counts, load):
    chance, exact = CountTest(counts, load).significance(1), brute_force(counts, load)
    assert np.exp([chance.log, chance.log_complement]) == close([float(exact), float(1 - exact)])


def test_walcks_example():
    assert math.exp(CountTest((4, 1, 0, 0, 0, 0), weights(*[1] * 6)).significance(1).log) == close(156 / 7776)


def test_two_categories_are_the_binomial_test():
    chance = CountTest((301_500, 698_500), weights(3, 7)).significance(1)
    assert math.exp(chance.log) == close(stats.binomtest(301_500, 10**6, 0.3).pvalue)


def test_the_three_methods_agree(monkeypatch):
    test = CountTest((9, 2, 5, 1, 4, 3), weights(*[1] * 6))
    by_halves = test.significance(1)
    monkeypatch.setattr(significance, "MOST_PARTIAL_OUTCOMES", 0)
    assert test.significance(1).log == close(by_halves.log)
    monkeypatch.setattr(significance, "MOST_PARTITIONS", 0)
    simulated = test.significance(1)
    assert isinstance(simulated, Simulated)
    assert stats.binomtest(simulated.hits, simulated.trials, math.exp(by_halves.log)).pvalue > 1e-4


def test_pearson():
    counts, peer = (18, 55, 27), stats.chisquare([18, 55, 27], [25, 50, 25])
    result = CountTest(counts, weights(1, 2, 1)).pearson()
    assert (result.chi_square, result.df, math.exp(result.level.log)) == close((peer.statistic, 2, peer.pvalue))


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: Dice(21, weights(1, 1)), "dice"),
        (lambda: Dice(2, weights(0, 0)), "weights"),
        (lambda: Dice(2, weights(1, 1)).roll(10**6 + 1, 1), "rolls"),
        (lambda: CountTest((0, 0), weights(1, 1)), "counts"),
        (lambda: CountTest((1, 2), weights(1, 1, 1)), "expected"),
    ],
)
def test_limits(make, name):
    with pytest.raises(engine.ParameterError, match=f"^{name} = "):
        make()

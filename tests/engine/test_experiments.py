"""The statistics behind the multivariate, dice, birthday and Monte Carlo pages, against values worked out apart."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments import birthday, dice
from engine.experiments.samples import ChiSquareTest, Histogram
from engine.generators import race, sources
from engine.generators.techniques import Envelope, composition_of
from engine.queries import joint
from tests.engine.cases import close


def test_the_chance_inside_an_ellipsoid():
    assert joint.chance_inside(2, 3).log_complement == close(-4.5)
    assert math.exp(joint.chance_inside(1, 2).log) == close(math.erf(math.sqrt(2)))
    assert math.exp(joint.chance_inside(4, 1).log) == close(1 - 1.5 * math.exp(-0.5))


def test_the_shares_inside_ellipses():
    draws = np.array([[1, 0], [3, 0], [1, 1.5], [6, 0], [9, 9]])
    assert joint.shares_inside(engine.Binormal(1, 0, 2, 1), draws, [1, 2, 3]) == close([0.4, 0.6, 0.8])


def test_the_outcomes_of_an_urn():
    assert joint.outcomes(2, 3).tolist() == [[0, 0, 2], [0, 1, 1], [0, 2, 0], [1, 0, 1], [1, 1, 0], [2, 0, 0]]
    d = joint.with_replacement([5, 3, 2], 10)
    assert joint.likeliest(d, 10) == [5, 3, 2]
    assert joint.likeliest(joint.with_replacement([1, 1, 1], 4), 4) == [1, 1, 2]
    chance, mass = joint.chance_of(d, [5, 3, 2]), 2520 * 0.5**5 * 0.3**3 * 0.2**2
    assert (chance.log, chance.log_complement) == close((math.log(mass), math.log1p(-mass)))


def test_a_nearly_certain_outcome_keeps_its_complement():
    chance = joint.chance_of(engine.MultivariateHypergeometric([2**26 - 1, 1, 0], 3), [3, 0, 0])
    assert math.exp(chance.log_complement) == close(3 / 2**26, 1e-12)
    certain = joint.chance_of(joint.with_replacement([4, 0, 0], 3), [3, 0, 0])
    assert (certain.log, certain.log_complement) == (0, -math.inf)


def test_the_standard_error_of_a_frequency():
    assert dice.frequency_error(Fraction(1, 5), np.array([1, 4, 100])) == close([0.4, 0.2, 0.04])
    assert dice.frequency_error(1 - Fraction(1, 10**40), np.array([4])) == close([5e-21])


def test_the_shares_of_patterns():
    assert dice.Rolls(np.array([0, 2, 2, 2]), (), ()).shares(4).tolist() == [0.25, 0, 0.75, 0]
    assert dice.Rolls(np.array([], int), (), ()).shares(2).tolist() == [0, 0]


def test_the_likeliest_pattern_follows_the_weights():
    fair, loaded = dice.Dice(5, (Fraction(1),) * 6), dice.Dice(5, (Fraction(1),) * 5 + (Fraction(1000),))
    assert (fair.likeliest, loaded.likeliest, fair.ordered_outcomes) == ((2, 1, 1, 1), (5,), 7776)


def test_the_weights_of_hits():
    hits = [min(sum(face > 4 for face in faces), 3) for faces in itertools.product(range(1, 7), repeat=4)]
    assert dice.hit_weights(4, hitting=2, missing=4, last=3) == np.bincount(hits).tolist()


def test_the_curve_of_a_shared_birthday():
    none = [Fraction(math.perm(365, n), 365**n) for n in (2, 23, 200)]
    logs = birthday.Year(365).log_match(np.array([1.0, 2, 23, 200, 366]))
    assert logs == close([-math.inf, *(math.log1p(-each) for each in none), 0])
    assert birthday.rule_of_thumb(np.array([100, 400])) == close([12, 24])


def test_a_room_counts_from_the_arrival_that_brings_its_match():
    firsts = np.array([23, math.inf, 5, 24, 23])
    assert birthday.rooms_with_match(firsts, 23) == 3
    assert birthday.share_with_match(firsts, np.array([4, 5, 22, 23, 24, 999])) == close([0, 0.2, 0.2, 0.6, 0.8, 0.8])


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (-9, 8)])
def test_what_an_envelope_leaves_out(low, high):
    expected = (math.erfc(-low / math.sqrt(2)) + math.erfc(high / math.sqrt(2))) / 2
    assert Envelope(engine.Normal(), low, high, 1).left_out == close(expected)


def test_weighted_parts():
    mixture, x = composition_of(engine.NoncentralChiSquare(3, 4)), np.array([0.5, 6])
    assert np.exp(mixture.log_weighted(1, x)) == close(2 * math.exp(-2) * stats.chi2(5).pdf(x))
    total = sum(np.exp(mixture.log_weighted(index, x)) for index in range(len(mixture.parts)))
    assert total == close(stats.ncx2(3, 4).pdf(x))


def test_one_draw_in_a_sparse_bin_is_no_stray():
    expected = np.array([0.01, 0.01, 100, 100, 100, 9699.98])
    histogram = Histogram(np.arange(5.0), np.array([1.0, 3, 50, 130, 150, 9666]), expected)
    assert histogram.all_pulls[0] > 9
    assert race.stray_bins(histogram).tolist() == [False, True, True, False, True, False]


@pytest.mark.parametrize(("count", "rejected"), [(5164, False), (5165, True)])
def test_a_generator_is_rejected_below_one_in_a_thousand(count, rejected):
    """The two-sided 0.1% point of the normal is 3.2905, and the standard deviation is 50."""
    histogram = Histogram(np.zeros(1), np.array([count, 10_000.0 - count]), np.full(2, 5000.0))
    assert race.Result(None, 1, 1, histogram).is_rejected is rejected


@pytest.mark.parametrize(("tail", "too_even"), [(0.0009, True), (0.0011, False), (0.9999, False)])
def test_pairs_can_be_too_even(tail, too_even):
    assert sources.is_too_even(ChiSquareTest(stats.chi2(399).ppf(tail), 399, 1 - tail), 0.001) is too_even


def test_the_sources_that_are_compared():
    plain, shuffled, good = sources.compared(5, 8, 3, 2)
    assert (256 * plain).tolist() == [[16, 81], [150, 239]]
    assert (256 * shuffled % 1 == 0).all()
    assert shuffled.tolist() != plain.tolist()
    assert good.tolist() == np.random.default_rng(3).random((2, 2)).tolist()

"""Regions, Monte Carlo summaries and ties between modes."""

import itertools
import math
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments.samples import Histogram, Sample, standard_errors
from engine.inference.significance import Simulated
from engine.queries.modes import is_flat, modes
from engine.queries.regions import KINDS, Chance, Region, exactly
from tests.engine.cases import close
from tests.engine.reference.tails import evaluate


@pytest.mark.parametrize(
    ("d", "a", "b"),
    [
        (engine.Normal(), -1, 2),
        (engine.Normal(), -1e-12, 1e-12),
        (engine.Normal(), 9, 9 + 1e-9),
        (engine.Normal(), -9, 9),
        (engine.Laplace(), -1e-4, 3e-4),
        (engine.Beta(1e-9, 1e-9), 1e-6, 1 - 1e-6),
        (engine.NoncentralT(), -3, -2.99999),
        (engine.Poisson(6e7), 6e7, 6e7 + 2),
        (engine.Geometric(1e-15), 1e14, 1e14 + 1e7),
    ],
    ids=str,
)
def test_an_interval_has_relative_accuracy(d, a, b):
    exact = evaluate(d.id, d.values, b)[1] - evaluate(d.id, d.values, a)[1]
    assert math.exp(d.log_between(a, b)) == close(float(exact))
    assert d.log_between(a, b) == close(float(gmpy2.log(exact)))


@pytest.mark.parametrize("kind", KINDS)
def test_discrete_regions_by_enumeration(kind):
    d, k = engine.Binomial(10, 0.3), np.arange(11.0)
    for strict, strict2, (x, x2) in itertools.product([False, True], [False, True], [(2, 5), (1.5, 6.5), (3, 3)]):
        below, above = (k < x, k > x) if strict else (k <= x, k >= x)
        below2, above2 = (k < x2, k > x2) if strict2 else (k <= x2, k >= x2)
        inside = {"lower": below, "upper": above, "between": above & below2, "outside": below | above2}[kind]
        region = Region(kind, x, x2, strict, strict2)
        chance, masses = region.chance(d), stats.binom(10, 0.3).pmf(k)
        assert (region.contains(d, k) == inside).all()
        assert np.exp([chance.log, chance.log_complement]) == close([masses[inside].sum(), masses[~inside].sum()])


@pytest.mark.parametrize("kind", KINDS)
def test_a_region_holds_the_probability_asked_for(kind):
    d = engine.NoncentralT()
    assert math.exp(Region.holding(d, kind, Fraction(1, 20)).chance(d).log) == close(0.05)
    d = engine.Poisson(30)
    chances = {
        Region.holding(d, kind, Fraction(1, 20), *strict).chance(d) for strict in itertools.product([0, 1], repeat=2)
    }
    assert len(chances) == 1
    assert (math.exp(chances.pop().log) >= 0.05) == (kind in ("lower", "between"))


def test_sigma_equivalents():
    far = Chance(stats.norm.logsf(50), 0)
    assert (far.sigmas(), far.complement().sigmas()) == close((50, -50))
    assert Chance(math.log(0.05), math.log(0.95)).sigmas(two_sided=True) == close(1.959963984540054)
    assert Chance(-1e-30, math.log(1e-30)).sigmas(two_sided=True) == close(1e-30 * math.sqrt(math.pi / 2))


def test_a_point_mass_near_one_keeps_its_complement():
    assert math.exp(exactly(engine.Poisson(1e-20), 0).log_complement) == close(1e-20)


def test_a_histogram_counts_the_draws_outside_it():
    d, edges = engine.Cauchy(), np.linspace(-4, 4, 17)
    histogram, draws = Sample.drawn(d, 5000, 3).histogram(edges), d.sample(5000, 3)
    assert list(histogram.counts) == [(draws < -4).sum(), *np.histogram(draws, edges)[0], (draws > 4).sum()]
    assert histogram.expected == close(5000 * np.diff(stats.cauchy.cdf([-np.inf, *edges, np.inf])))


def test_draws_that_underflow_stay_in_the_first_bin():
    histogram = Sample.drawn(engine.Gamma(1e-4), 1000, 1).histogram(np.array([0.0, 1, 2]))
    assert histogram.counts[0] == 0
    assert histogram.counts[1] >= 998


def test_sparse_bins_are_merged():
    counts, expected = np.array([0.0, 3, 4, 20, 9, 3, 1]), np.array([0.5, 2, 4, 22, 8, 3, 0.5])
    histogram = Histogram(np.arange(6.0), counts, expected)
    peer = stats.chisquare([7, 20, 13], [6.5, 22, 11.5])
    assert histogram.fit() == close((peer.statistic, 2, peer.pvalue))
    assert histogram.pulls[2] == close(-2 / math.sqrt(40 * 0.55 * 0.45))
    assert Histogram(np.arange(2.0), np.array([1.0, 8, 1]), np.array([1.0, 8, 1])).fit() is None


def test_p_values_of_an_exact_sampler_are_uniform():
    edges = np.linspace(0, 12, 31)
    p_values = [Sample.drawn(engine.Gamma(), 2000, seed).histogram(edges).fit().p_value for seed in range(300)]
    assert stats.kstest(p_values, "uniform").pvalue > 1e-3


def test_sample_moments_and_their_errors():
    d = engine.Normal(1, 2)
    draws, estimates = d.sample(500, 1), Sample.drawn(d, 500, 1).estimates
    values = [draws.mean(), draws.var(), draws.std(), np.median(draws), stats.skew(draws), stats.kurtosis(draws)]
    assert [each.value for each in estimates.values()] == close(values)
    textbook = np.sqrt(np.array([4, 32, 2, 2 * math.pi, 6, 24]) / 500)
    assert [each.error for each in estimates.values()] == close(textbook)


def test_standard_errors_of_a_skewed_family_match_simulation():
    draws = np.random.default_rng(1).beta(2, 6, (3000, 2000))
    errors = standard_errors(engine.Beta(2, 6), 2000)
    spreads = [draws.var(axis=1).std(), stats.skew(draws, axis=1).std(), stats.kurtosis(draws, axis=1).std()]
    assert [errors["var"], errors["skewness"], errors["kurtosis"]] == close(spreads, 0.06)


def test_an_error_needs_twice_the_moment():
    errors = standard_errors(engine.StudentT(5), 100)
    assert [name for name, error in errors.items() if math.isnan(error)] == ["skewness", "kurtosis"]


def test_ties_between_modes():
    assert modes(engine.Poisson(10)) == [9, 10]
    assert modes(engine.Poisson(10.5)) == [10]
    assert modes(engine.Beta(0.5, 0.7)) == [0, 1]
    assert [is_flat(d) for d in (engine.Uniform(), engine.Beta(1, 1), engine.Beta(0.5, 0.5))] == [True, True, False]


def test_a_level_may_be_a_float():
    assert Region.holding(engine.Normal(1, 2), "upper", 0.025).x == close(stats.norm(1, 2).isf(0.025))


def test_a_histograms_density_and_values_at_risk():
    histogram = Histogram(np.array([0.0, 1, 3]), np.array([1.0, 4, 3, 2]), np.full(4, 2.5))
    assert histogram.density(histogram.counts[1:-1]) == close([0.4, 0.15])
    assert list(histogram.at_risk) == [9, 5]


def test_an_exact_probability_keeps_both_tails():
    tiny = Fraction(1, 10**40)
    for chance in (Chance.of(tiny), Chance.of(1 - tiny).complement()):
        assert (chance.log, chance.log_complement) == close((-40 * math.log(10), -1e-40))


@pytest.mark.parametrize(("expected", "df"), [([5, 5, 5, 5], 3), ([4.9, 5.1, 5, 5], 2), ([5, 5, 5.1, 4.9], 2)])
def test_a_cell_must_expect_five(expected, df):
    assert Histogram(np.arange(3.0), np.array([4.0, 6, 3, 7]), np.array(expected, dtype=float)).fit().df == df


def test_the_hazard_of_draws_that_halve_in_each_unit():
    counts = np.array([0.0, 32, 24, 8])
    histogram, widths = Histogram(np.array([0.0, 1, 3]), counts, counts), np.array([1.0, 2])
    assert histogram.hazard(widths, discrete=False) == close([math.log(2)] * 2)
    assert histogram.hazard(widths, discrete=True) == close([0.5] * 2)


def test_the_margin_of_a_simulation_without_a_hit():
    assert Simulated(0, 1000).margin == close(
        stats.binomtest(0, 1000, alternative="less").proportion_ci(0.95).high, 1e-8
    )

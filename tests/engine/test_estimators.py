"""Bias, variance and mean squared error, and how the mean and the variance of a sample go together."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

import engine
from engine import Bernoulli, Cauchy, Exponential, Normal, Uniform
from engine.experiments import independence
from engine.experiments.estimators import ESTIMATORS, exact_errors, simulated_errors
from tests.engine.cases import close


@pytest.mark.parametrize("n", [1, 2, 3, 4, 10, 51, 200, 999, 1000])
def test_the_median_of_waiting_times(n):
    """The gaps between them are independent, with the means 1/n, 1/(n - 1) and so on."""
    gaps = 3 / np.arange(n, n - n // 2 - 1, -1)
    gaps[-1] /= 1 if n % 2 else 2
    for target, truth in (("mean", 3), ("median", 3 * math.log(2))):
        bias, variance = gaps.sum() - truth, gaps @ gaps
        assert exact_errors(Exponential(3), target, "median", n) == close((bias, variance, variance + bias**2), 1e-6)


@pytest.mark.parametrize(
    ("d", "n", "variance"),
    [
        (Normal(1e9, 2), 3, 4 * (1 - math.sqrt(3) / math.pi)),
        (Uniform(2, 3), 7, 1 / 36),
        (Uniform(2, 3), 1000, 1000 / (4 * 1001 * 1002)),
        (engine.Logistic(), 5, 2 * (math.pi**2 / 6 - 1.25)),
        (Cauchy(), 5, integrate.quad(lambda u: 30 * (u * (1 - u) / math.tan(math.pi * u)) ** 2, 0, 1)[0]),
        (Cauchy(), 4, math.inf),
        (Cauchy(), 3, math.inf),
    ],
    ids=repr,
)
def test_the_median_of_a_symmetric_density_is_unbiased(d, n, variance):
    assert exact_errors(d, "median", "median", n) == (0, close(variance, 1e-6), close(variance, 1e-6))


def all_samples(d, n):
    values = np.arange(d.n + 1.0)
    samples = np.array(list(itertools.product(values, repeat=n)))
    return samples, stats.binom.pmf(samples, d.n, d.p).prod(axis=1)


@pytest.mark.parametrize("n", [2, 3, 4, 6])
@pytest.mark.parametrize("target", ESTIMATORS)
def test_against_every_sample_of_a_small_count(target, n):
    d = engine.Binomial(3, 0.3)
    samples, chances = all_samples(d, n)
    truth = {"mean": 0.9, "median": 1, "variance": 0.63}[target]
    both = (
        [samples.var(1, ddof=1), samples.var(1)] if target == "variance" else [samples.mean(1), np.median(samples, 1)]
    )
    for name, values in zip(ESTIMATORS[target], both, strict=True):
        mean = chances @ values
        expected = (round(mean - truth, 13), chances @ (values - mean) ** 2)
        assert exact_errors(d, target, name, n) == close((*expected, chances @ (values - truth) ** 2), 1e-9)


def test_what_diverges_is_told_from_what_floats_cannot_hold():
    bias, variance, mse = exact_errors(Cauchy(), "median", "mean", 5)
    assert (math.isnan(bias), math.isnan(variance), mse) == (True, True, math.inf)
    assert exact_errors(engine.StudentT(4), "variance", "variance_over_n", 5) == (close(-0.4), math.inf, math.inf)
    for sigma in (1e-200, 1e200):
        assert exact_errors(Normal(0, sigma), "mean", "median", 5) == (0, None, None)
    assert exact_errors(Bernoulli(0.01), "median", "median", 999) == (None, None, None)


def test_the_simulated_errors_are_as_large_as_the_scatter():
    rows = np.random.default_rng(1).gamma(4, size=(600, 500))
    found = np.array([simulated_errors(row, 3, math.inf) for row in rows])
    assert found[:, :, 0].mean(axis=0) == close([1, 4, 5], 0.02)
    assert found[:, :, 1].mean(axis=0) == close(found[:, :, 0].std(axis=0), 0.1)
    assert [math.isnan(each.error) for each in simulated_errors(rows[0], 3, 4)] == [False, True, True]


@pytest.mark.parametrize("n", [2, 5])
def test_the_correlations_against_every_sample_of_a_small_count(n):
    d = engine.Binomial(3, 0.3)
    samples, chances = all_samples(d, n)
    means = samples.mean(axis=1)
    cov = np.cov([samples.var(axis=1, ddof=1), means, (means - 0.9) ** 2], aweights=chances)
    assert independence.exact_correlations(d, n) == close(cov[0, 1:] / np.sqrt(cov[0, 0] * np.diag(cov)[1:]), 1e-9)


def test_the_simulated_correlations_have_the_errors_of_their_scatter():
    runs = np.random.default_rng(1).uniform(size=(400, 500, 3))
    found = np.array([independence.simulated_correlations(Uniform(), x.mean(1), x.var(1, ddof=1), 0.5) for x in runs])
    assert found[:, :, 1].mean(axis=0) == close(found[:, :, 0].std(axis=0), 0.12)


@pytest.mark.parametrize(
    ("d", "verdict"),
    [
        (Normal(5, 1e-200), "independent"),
        (engine.SkewNormal(1, 2, 0), "independent"),
        (Normal() + 2 * Normal(), "independent"),
        (engine.SkewNormal(0, 1, 1e-6), "dependent"),
        (engine.SkewNormal(0, 1, 1e-120), "dependent"),
        (engine.StudentT(1e8), "dependent"),
        (engine.Logistic(), "dependent"),
        (Normal() + Uniform(), "dependent"),
        (Normal() + Uniform(0, 1e-3), "undecided"),
        (Bernoulli(1), "constant"),
    ],
    ids=repr,
)
def test_only_the_normal_is_called_independent(d, verdict):
    assert independence.verdict(d) == verdict


def test_a_correlation_below_the_floats_is_not_called_zero():
    slight = engine.SkewNormal(0, 1, 1e-120)
    assert independence.exact_correlations(slight, 5) == (None, None)
    assert exact_errors(slight, "mean", "median", 5).bias is None
    assert independence.exact_correlations(engine.SkewNormal(0, 1, 0), 5) == (0, 0)


def test_equal_means_stay_in_one_group():
    means, variances = np.array([0.1 + 0.2, 0.3, 0.3, 0.3, 1, 1]), np.array([1.0, 2, 3, 6, 5, 7])
    groups = independence.grouped(Bernoulli(), means, variances, 6)
    assert np.array(groups) == close(np.array([[0.3, 1], [3, 6], [math.sqrt(14 / 12), 1]]))

"""Each sampler against its own cdf, which the reference tests vouch for."""

import numpy as np
import pytest
from scipy import stats

import engine
from engine.numerics.draws import poisson_draws
from tests.engine.cases import classroom, every_family, whole_range
from tests.engine.members import covers


def assert_follows_cdf(d, size):
    """By the Dvoretzky-Kiefer-Wolfowitz inequality an exact sampler fails this less than once in 1e8 seeds."""
    draws = np.sort(d.sample(size, rng=2024))
    assert not np.isnan(draws).any(), d
    assert d.support[0] <= draws[0] <= draws[-1] <= d.support[1], d
    x = np.clip(d.ppf(np.linspace(0.01, 0.99, 50)), -1e307, 1e307)
    # A draw is rounded to a float, which matters where the whole distribution spans only a few.
    blur = np.where(d.discrete & (x < 1e14), 0, 1e-13 * np.abs(x) + 1e-320)
    share, band = np.searchsorted(draws, x, side="right") / size, np.sqrt(9.6 / size)
    assert (d.cdf(x - blur) - band <= share).all(), d
    assert (share <= d.cdf(x + blur) + band).all(), d


@every_family
def test_draws_follow_the_cdf(family):
    for d in classroom(family):
        assert_follows_cdf(d, 400_000)


@every_family
def test_draws_follow_the_cdf_over_the_whole_range(family):
    for d in whole_range(family, 12):
        assert_follows_cdf(d, 10_000)


@pytest.mark.parametrize(
    "d",
    [
        engine.Beta(4e-6, 1e-3),
        engine.F(1e-3, 1e-3),
        engine.StudentT(1e-3),
        engine.Geometric(1e-16),
        engine.Pascal(2**26, 1e-10),
        engine.Binomial(2**26, 0.5),
        engine.Poisson(2**26),
        engine.Hypergeometric(2**26, 2**25, 2**25),
        engine.Logarithmic(1 - 2**-53),
        engine.NoncentralChiSquare(2**27, 2**27),
    ],
    ids=str,
)
def test_samplers_at_the_limits(d):
    assert_follows_cdf(d, 100_000)


@pytest.mark.parametrize(
    "d",
    [
        engine.Geometric(1e-16),
        engine.Pascal(2**26, 1e-10),
        engine.NegativeBinomial(1e6, 1e-10),
        engine.Logarithmic(1 - 2**-53),
        engine.Poisson(2**26),
        engine.Binomial(2**26, 0.3),
        engine.Hypergeometric(2**26, 2**25, 2**25),
    ],
    ids=str,
)
@covers("sample")
def test_the_low_bits_of_large_draws_are_even_handed(d):
    draws = d.sample(200_000, rng=5)
    draws = draws[draws >= d.isf(0.03)]
    counts = np.bincount(draws % 16, minlength=16)
    assert stats.chisquare(counts).pvalue > 1e-6


@pytest.mark.parametrize("mean", [2e8, 1e13, 6e17])
def test_poisson_draws_at_a_huge_mean_have_the_right_spread(mean):
    draws = poisson_draws(np.random.default_rng(5), np.full(100_000, mean))
    assert stats.kstest((draws - int(mean)) / np.sqrt(mean), "norm").pvalue > 1e-6


@every_family
def test_a_seed_or_a_generator_fixes_the_draws(family):
    d = family()
    draws = d.sample(50, rng=7)
    assert (draws == d.sample(50, np.random.default_rng(7))).all()
    assert (draws != d.sample(50, rng=8)).any()
    assert draws.dtype == (np.int64 if d.discrete else np.float64)

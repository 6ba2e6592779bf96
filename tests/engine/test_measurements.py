"""Limits and intervals from normal measurements, against SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

from engine.experiments.samples import ChiSquareTest, Estimate
from engine.inference import measurements
from engine.inference.measurements import NearBound, NormalSample
from tests.engine.cases import close


@pytest.mark.parametrize("measured", [-20, 3, 5, 84, 86, 1000])
def test_a_measurement_near_a_bound(measured):
    near = NearBound(measured, 2, 5, 0.95)
    limit = stats.truncnorm((5 - measured) / 2, np.inf, measured, 2).ppf(0.95)
    assert (near.limit, near.limit_in_sigmas) == close((limit, (limit - 5) / 2))
    assert near.classical_limit == close(stats.norm(measured, 2).ppf(0.95))
    assert math.exp(near.as_low.log) == close(stats.norm(5, 2).cdf(measured))
    assert near.is_doubtful == (measured == -20)


def test_a_distant_bound_costs_no_digit():
    assert NearBound(1, 1, -1e30, 0.9).limit == close(stats.norm(1).ppf(0.9))


def test_the_intervals_of_a_sample():
    x = np.array([9.1, 10.4, 12.2, 8.8, 10.9, 11.5])
    sample = NormalSample(6, x.mean(), stats.tstd(x), 0.95)
    assert sample.error == close(stats.sem(x))
    assert sample.mean_interval(known=False) == close(tuple(stats.ttest_1samp(x, 0).confidence_interval(0.95)))
    assert sample.mean_interval(known=True) == close(stats.norm(x.mean(), stats.sem(x)).interval(0.95))
    assert (sample.critical(False), sample.critical(True)) == close((stats.t(5).isf(0.025), stats.norm.isf(0.025)))
    assert (sample.mean_pivot.sf(2), sample.variance_pivot.sf(2)) == close((stats.t(5).sf(2), stats.chi2(5).sf(2)))
    assert sample.variance_critical == close(stats.chi2(5).interval(0.95))
    # With Jeffreys's prior, the credible intervals are the classical ones.
    _, variance, sd = stats.bayes_mvs(x, 0.95)
    assert (*sample.variance_interval, *sample.sd_interval) == close((*variance.minmax, *sd.minmax))


def test_an_estimates_interval_and_scaled_error():
    assert measurements.normal_interval(Estimate(3, 2), 0.8) == close(stats.norm(3, 2).interval(0.8))
    assert measurements.scaled_error(Estimate(3, 2), ChiSquareTest(27, 3, stats.chi2(3).sf(27))) == close((3, 6))


@pytest.mark.parametrize("sides", [1, 2])
def test_tails_beyond_so_many_sigmas(sides):
    z = np.array([0.5, 5, 30])
    logs = (stats.norm if sides == 1 else stats.halfnorm).logsf(z)
    assert measurements.log_tails_beyond(z, sides) == close(logs)
    assert [measurements.tail_beyond(each, sides).log for each in z] == close(logs)

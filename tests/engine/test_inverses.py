"""Quantiles from the logarithm of a tail, and central intervals."""

import math

import mpmath
import numpy as np
import pytest

import engine
from tests.engine.cases import close, every_family, whole_range
from tests.engine.members import covers, is_quick

LOGS = np.array([-1e6, -3000, -720, -40, -0.9, -0.3, -1e-20, -1e-310])


@every_family
@covers("ilogcdf", "ilogsf")
def test_a_log_quantile_brackets_its_level(family):
    for d in filter(is_quick, [family(), *whole_range(family, 1)[-1:]]):
        for x, log_tail, sign in ((d.ilogcdf(LOGS), d.logcdf, 1), (d.ilogsf(LOGS), d.logsf, -1)):
            x = np.clip(x, -1.797e308, 1.797e308)
            step = 1e-10 * np.abs(x) + 1e-323
            before, after = (x - np.maximum(step, 1), x) if d.discrete else (x - step, x + step)
            assert ((sign * (log_tail(before) - LOGS) <= -1e-11 * LOGS) | (x < -1.79e308)).all(), d
            assert ((sign * (log_tail(after) - LOGS) >= 1e-11 * LOGS) | (x > 1.79e308)).all(), d


@every_family
@covers("interval")
def test_the_ends_and_what_is_no_probability(family):
    d = family()
    low, high = d.support
    np.testing.assert_array_equal(d.ilogcdf([-np.inf, 0, 1e-9, np.nan]), [low, high, np.nan, np.nan])
    np.testing.assert_array_equal(d.ilogsf([-np.inf, 0, np.inf]), [high, low, np.nan])
    assert d.interval(1) == (low, high)
    assert d.interval(0.75) == close((d.ppf(0.125), d.isf(0.125)))
    assert np.isnan(d.interval([-0.1, 1.1, np.nan])).all()


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (engine.Exponential(2).ilogsf(-1e200), 2e200),
        (engine.Exponential(2).ilogcdf(-1e-320), -2 * math.log(1e-320)),
        (engine.Exponential(1e300).ilogcdf(-1000), math.exp(300 * math.log(10) - 1000)),
        (engine.Exponential().ilogcdf(-1000), 0),
        (engine.Normal().ilogcdf(float(mpmath.log(mpmath.ncdf(-500)))), -500),
        (engine.Normal().ilogsf(-5e299), 1e150),
        (engine.GumbelMax().ilogcdf(-1e100), -100 * math.log(10)),
        (engine.Pareto(10, 1).ilogsf(-5000), math.exp(500)),
        (engine.Cauchy().ilogcdf(-1000), -math.inf),
        (engine.Geometric(0.5).ilogsf(-5000 * math.log(2)), 5000),
        (engine.Geometric(0.5).ilogsf(-5000.001 * math.log(2)), 5001),
        (engine.Binomial(2000, 0.5).ilogcdf(math.log(2001) - 2000 * math.log(2)), 1),
        (engine.Normal().interval(0.95)[1], 1.959963984540054),
        (engine.Normal().interval(1e-20)[0], -1e-20 * math.sqrt(math.pi / 2)),
        (engine.Cauchy().interval(1e-9)[1], math.tan(1e-9 * math.pi / 2)),
        (engine.Binomial(10, 0.5).interval(0.95), (2, 8)),
    ],
)
def test_known_values(found, expected):
    assert found == close(expected, 1e-11)

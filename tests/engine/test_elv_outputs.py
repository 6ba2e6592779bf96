"""Knüsel's randomised quantiles and two-sided t probabilities."""

import math

import gmpy2
import numpy as np
import pytest

import engine
from tests.engine.cases import classroom, close, discrete_families
from tests.engine.reference.tails import evaluate


def test_knuesels_example():
    d = engine.Poisson(10)
    assert d.left_quantile(0.05) == (5, close(0.548388, 1e-6))
    assert d.right_quantile(0.05) == (15, close(0.0362807, 2e-6))


@discrete_families
def test_tail_and_fraction_make_up_the_level(family):
    levels = np.array([1e-40, 1e-12, 0.013, 0.41, 0.93, 1 - 1e-7])
    for d in classroom(family):
        for upper, (ks, fractions) in enumerate((d.left_quantile(levels), d.right_quantile(levels))):
            for p, k, fraction in zip(levels, ks, fractions, strict=True):
                mass, at_most, above = evaluate(d.id, d.values, k)
                beyond = above if upper else (at_most - mass if k > d.support[0] else 0)
                assert 0 <= fraction < 1
                assert fraction == close(float((gmpy2.mpfr(p) - beyond) / mass)), (d, p)


def test_a_tie_has_no_fraction():
    d = engine.Binomial(4, 0.5)
    assert d.left_quantile(5 / 16) == (2, 0)
    assert d.right_quantile(5 / 16) == (2, 0)
    assert d.left_quantile(0) == (0, 0)
    assert d.right_quantile(0) == (4, 0)
    assert np.isnan(d.left_quantile(math.nan)).all()


@pytest.mark.parametrize("d", [engine.NoncentralT(10, 2), engine.NoncentralT(3, -30), engine.DoublyNoncentralT()])
@pytest.mark.parametrize("x", [1e-15, 0.5, 4, 1e20])
def test_two_sided_t(d, x):
    df, delta, *denominator = d.values.values()
    square = {"df1": 1, "df2": df, "nc1": delta**2, "nc2": sum(denominator)}
    _, inside, outside = evaluate("doubly_noncentral_f", square, x * x)
    assert (d.abs_cdf(x), d.abs_sf(x)) == close((float(inside), float(outside)))
    assert d.abs_sf(x) == close(d.cdf(-x) + d.sf(x))


def test_two_sided_t_at_the_ends_and_in_logs():
    d = engine.StudentT(1)
    assert d.abs_cdf([-1, 0, 1, math.inf, math.nan]) == close([0, 0, 0.5, 1, math.nan])
    assert d.abs_logcdf(1e-310) == close(math.log(2 / math.pi) + math.log(1e-310))
    assert engine.StudentT(2).abs_logsf(1e200) == close(-400 * math.log(10))

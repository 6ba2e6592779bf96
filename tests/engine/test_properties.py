"""What must hold for every valid input. Any warning fails a test."""

import math

import numpy as np
import pytest

import engine
from tests.engine.cases import classroom, close, discrete_families, every_family, whole_range

LEVELS = np.array([1e-300, 1e-200, 1e-100, 1e-30, 1e-10, 1e-3, 0.1, 0.3, 0.5])
SIZES = [
    0,
    5e-324,
    1e-310,
    1e-200,
    1e-30,
    1e-3,
    0.5,
    1 - 1e-16,
    1,
    2,
    10,
    1e3,
    1e6,
    1e17,
    1e100,
    1e300,
    1.7e308,
    np.inf,
]
LARGEST = np.finfo(float).max


def probes(d):
    return np.unique([*SIZES, *np.negative(SIZES), *d.support, *d.ppf(LEVELS), *d.isf(LEVELS)])


@every_family
def test_tails_sum_to_one_and_are_monotone(family):
    for d in whole_range(family):
        x = probes(d)
        lower, upper = d.logcdf(x), d.logsf(x)
        assert np.array_equal(d.log_tails(x), (lower, upper)), d
        assert not np.isnan([d.logpdf(x), lower, upper]).any(), d
        assert np.exp(lower) + np.exp(upper) == close(np.ones(x.size), 1e-14), d
        for rising in (lower, upper[::-1]):
            assert (rising[1:] / (1 + 1e-9) >= rising[:-1] - 1e-300).all(), d
        assert (lower[0], lower[-1], upper[0], upper[-1]) == (-np.inf, 0, 0, -np.inf), d


@every_family
def test_quantiles_bracket_their_level(family):
    for d in whole_range(family):
        for x, log_tail, sign in ((d.ppf(LEVELS), d.logcdf, 1), (d.isf(LEVELS), d.logsf, -1)):
            with np.errstate(over="ignore"):
                x = np.clip(x, -LARGEST, LARGEST)
                ulps = 8 * np.spacing(np.minimum(np.abs(x), 1e308))
                exact = d.discrete & (ulps < 1)
                before, after = np.where(exact, x - 1, x - ulps), np.where(exact, x, x + ulps)
            assert (sign * (log_tail(before) - np.log(LEVELS)) < 1e-9).all(), d
            assert (sign * (log_tail(after) - np.log(LEVELS)) > -1e-9).all(), d


@every_family
def test_ends_and_non_numbers(family):
    for d in whole_range(family, 5):
        low, high = d.support
        assert (d.ppf(0), d.ppf(1), d.isf(1), d.isf(0)) == (low, high, low, high), d
        assert (d.cdf(high), d.sf(high), d.pdf(math.inf), d.pdf(-math.inf)) == (1, 0, 0, 0), d
        assert d.cdf(low) == close(d.pdf(low) if d.discrete else 0), d
        assert (d.pdf(math.nextafter(low, -math.inf)), d.cdf(math.nextafter(low, -math.inf))) == (0, 0), d
        for method in (d.pdf, d.logpdf, d.cdf, d.logcdf, d.sf, d.logsf, d.ppf, d.isf, d.hazard):
            assert math.isnan(method(math.nan)), d
        assert np.isnan([d.ppf([-0.1, 1.1]), d.isf([-0.1, 1.1])]).all(), d


@every_family
def test_no_point_is_higher_than_the_mode(family):
    for d in whole_range(family, 12):
        mode = d.mode()
        assert d.support[0] <= mode <= d.support[1], d
        # A mode that underflows, or lies within a float of an end, is reported as that end.
        around = d.logpdf([mode, math.nextafter(mode, math.inf), math.nextafter(mode, -math.inf)]).max()
        assert around >= d.logpdf(np.append(probes(d), d.ppf(np.linspace(0.02, 0.98, 49)))).max() - 1e-9, d


@every_family
def test_moments_and_transform_are_numbers(family):
    for d in whole_range(family, 6):
        for k in range(1, 9):
            values = [d.moment(k), d.central_moment(k), d.cumulant(k), d.factorial_moment(k)]
            assert not np.isnan(values).any() if d.has_moment(k) else not np.isfinite(values).any(), (d, k)
        assert not d.var() < 0, d
        assert (np.abs(d.cf([0, 1e-200, 1e-9, 0.1, -1, 30, 1e9])) <= 1 + 1e-9).all(), d


@discrete_families
def test_discrete_quantiles_invert_the_tails_exactly(family):
    for d in classroom(family, 6):
        k = np.arange(d.ppf(1e-9), d.isf(1e-9))
        assert (d.ppf(d.cdf(k)) == k).all(), d
        assert (d.isf(d.sf(k)) == k).all(), d
        assert (d.pdf(k + 0.5) == 0).all(), d
        assert (d.cdf(k + 0.5) == d.cdf(k)).all(), d


def test_exact_ties_go_to_the_least_integer():
    for n in range(1, 40):
        counts = np.cumsum([math.comb(n, k) for k in range(n)])
        assert list(engine.Binomial(n, 0.5).ppf(counts / 2**n)) == list(range(n))
        assert list(engine.Binomial(n, 0.5).isf(1 - counts / 2**n)) == list(range(n))


CENTRAL = {
    engine.NoncentralChiSquare: engine.ChiSquare,
    engine.NoncentralGamma: engine.Gamma,
    engine.NoncentralBeta: engine.Beta,
    engine.NoncentralF: engine.F,
    engine.NoncentralT: engine.StudentT,
    engine.DoublyNoncentralF: engine.F,
    engine.DoublyNoncentralT: engine.StudentT,
}


@pytest.mark.parametrize("nc", [0, 5e-324, 1e-300, 1e-160, 1e-16])
@pytest.mark.parametrize("family", CENTRAL)
def test_vanishing_noncentrality_gives_the_central_family(family, nc):
    d = family(**{each.name: nc for each in family.parameters if each.noncentrality})
    central = CENTRAL[family](**{each.name: each.default for each in family.parameters if not each.noncentrality})
    x = np.concatenate([central.ppf(LEVELS[2:]), central.isf(LEVELS[3:])])
    for method in ("pdf", "cdf", "sf"):
        assert getattr(d, method)(x) == close(getattr(central, method)(x), 1e-11)
    assert d.kurtosis() == close(central.kurtosis())
    assert d.mode() == pytest.approx(central.mode(), abs=1e-9 * central.std())


@every_family
def test_a_value_does_not_depend_on_its_company(family):
    d = family()
    x = np.concatenate([d.ppf(LEVELS), d.isf(LEVELS)])
    for method in (d.logpdf, d.logcdf, d.logsf):
        assert [method(each) for each in x] == close(method(x), 1e-11)
    assert d.logsf(np.tile(x, 500))[-x.size :] == close(d.logsf(x), 1e-11)

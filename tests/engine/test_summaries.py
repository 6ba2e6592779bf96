"""Moments, mode, median and quantiles against the oracle, also where they are tiny beside the distribution's width."""

import math
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpfr

import engine
from tests.engine.cases import close, discrete_families, every_family
from tests.engine.members import assert_log_close, covers, exact, for_the_oracle, inner_points, precision
from tests.engine.reference.families import having
from tests.engine.reference.moments import RAW_MOMENT


def assert_sum(found, terms, context, unit=1):
    """The oracle cannot tell a sum from zero once all but 500 of its bits have cancelled."""
    noise = mpfr(2) ** (500 - gmpy2.get_context().precision) * max(map(abs, terms)) / unit
    expected = sum(terms) / unit
    assert found == float(expected) or abs(found - expected) <= 1e-9 * abs(expected) + noise + 1e-320, context


@every_family
@covers("pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "log_tails", "pmf", "logpmf")
def test_density_and_tails_meet_the_oracle(family):
    for d in for_the_oracle(family, 3):
        for x in inner_points(d, [1e-20, 0.4]):
            with precision():
                density, lower, upper = exact(d, x)
            assert [d.pdf(x), d.cdf(x), d.sf(x)] == pytest.approx([*map(float, (density, lower, upper))], 1e-9, 1e-300)
            assert abs(d.logpdf(x) - gmpy2.log(density)) < 1e-9, (d, x)
            assert_log_close(min(d.logcdf(x), d.logsf(x)), gmpy2.log(min(lower, upper)), (d, x))
            assert d.log_tails(x) == (d.logcdf(x), d.logsf(x))
            assert not d.discrete or (d.pmf(x), d.logpmf(x)) == (d.pdf(x), d.logpdf(x))


@pytest.mark.parametrize("family", [engine.StudentT, engine.NoncentralT, engine.DoublyNoncentralT])
@covers("abs_cdf", "abs_sf", "abs_logcdf", "abs_logsf")
def test_two_sided_probabilities_meet_the_oracle(family):
    for d in for_the_oracle(family, 3):
        for x in (1e-6, 2, 1e9):
            with precision():
                (_, below, _), (_, before, above) = exact(d, -x), exact(d, x)
                inside, outside = before - below, below + above
            assert [d.abs_cdf(x), d.abs_sf(x)] == pytest.approx([float(inside), float(outside)], 1e-9, 1e-300), d
            assert_log_close(min(d.abs_logcdf(x), d.abs_logsf(x)), gmpy2.log(min(inside, outside)), (d, x))


@every_family
@covers("moment", "central_moment", "standardized_moment", "cumulant", "factorial_moment", "has_moment", "tail_index")
@covers("mean", "var", "std", "skewness", "kurtosis", "moment_condition")
def test_moments_meet_the_oracle(family):
    for d in for_the_oracle(family, 12):
        if d.id in ("gumbel_max", "gumbel_min", "moyal", "half_normal"):
            # The oracle's special functions are too slow at the precision that a larger location would need.
            loc, scale = d.values.values()
            d = family(math.copysign(min(abs(loc), 1e9 * scale), loc), scale)
        with precision(having("MOMENT_BITS").get(d.id, 640)):
            values = {name: mpfr(value) for name, value in d.values.items()}
            raw = [mpfr(1), *(RAW_MOMENT[d.id](k, **values) for k in range(1, 5))]
            assert [d.has_moment(k) for k in range(5)] == [each is not None for each in raw], d
            assert [k < d.tail_index for k in range(5)] == [each is not None for each in raw], d
            assert None not in raw or d.moment_condition(4) or not family().has_moment(1), d
            raw = [each for each in raw if each is not None and gmpy2.is_finite(each) and abs(each) < mpfr("1e9999")]
            for k in range(1, len(raw)):
                central = [math.comb(k, i) * raw[i] * (-raw[1]) ** (k - i) for i in range(k + 1)]
                falling = np.poly(range(k))[::-1]
                assert_sum(d.moment(k), [raw[k]], (d, k))
                assert_sum(d.central_moment(k), central, (d, k))
                assert_sum(d.factorial_moment(k), [int(falling[i]) * raw[i] for i in range(k + 1)], (d, k))
                var = raw[2] - raw[1] ** 2 if k > 1 else 0
                kappa = [raw[1]] if k == 1 else [*central, -3 * var**2 * (k == 4)]
                assert_sum(d.cumulant(k), kappa, (d, k))
                assert_sum(
                    (d.mean, d.var, d.skewness, d.kurtosis)[k - 1](),
                    kappa,
                    (d, k),
                    1 if k < 3 or var <= 0 else var ** (k / 2),
                )
                if k > 1 and var > 1e-30 * raw[2]:
                    assert_sum(d.standardized_moment(k), central, (d, k), var ** (k / 2))
                    assert_sum(d.std(), [gmpy2.sqrt(var)], d)


@pytest.mark.parametrize("ends", [(-1e100, 1, 1e100), (-1e300, 1e-300, 1e300), (-1, 1e-200, 1), (-1e30, -3, 1e30)])
def test_a_slight_asymmetry_shows_in_the_odd_moments(ends):
    d, raw = engine.Triangular(*ends), [RAW_MOMENT["triangular"](k, *map(Fraction, ends)) for k in range(9)]
    for k in (1, 3, 5, 7):
        central = sum(math.comb(k, i) * raw[i] * (-raw[1]) ** (k - i) for i in range(k + 1))
        assert [d.moment(k), d.central_moment(k)] == close([float(mpfr(gmpy2.mpq(each))) for each in (raw[k], central)])
    assert d.median() == d.ppf(0.5) == d.isf(0.5) == close(ends[1] / 2)


def test_other_summaries_that_are_tiny_beside_the_width():
    assert engine.Normal(1, 1e-100).factorial_moment(2) == close(1e-200)
    assert engine.Laplace(3, 1e-120).factorial_moment(5) == close(-5 * 2e-240)
    assert engine.Uniform(-1, 1 + 2**-52).median() == 2**-53
    assert engine.Beta(1e-30, 1e-30).median() == 0.5
    assert engine.F(1e-20, 1e-20).median() == 1
    assert engine.TruncatedCauchy(1e-200, 1, -5, 5).median() == close(1e-200 * 25 / 26)
    assert engine.TruncatedCauchy(1e-200, 1, -5, 5).mean() == close(1e-200 * (1 - 5 / 26 / math.atan(5)))
    slight = engine.NoncentralBeta(2, 2, 1e-20).skewness() / 1e-20
    assert engine.NoncentralBeta(2, 2, 1e-200).skewness() == close(1e-200 * slight)


def assert_peak(d, mode, step):
    with precision():
        below, at, above = (exact(d, mpfr(mode) + shift)[0] for shift in (-step, 0, step))
    assert max(below, above) <= at * (1 + mpfr(1e-12 if d.discrete else 1e-80)), d


@every_family
@covers("mode")
def test_the_mode_is_a_peak_of_the_oracle(family):
    for d in for_the_oracle(family, 6):
        mode = d.mode()
        if d.discrete:
            assert_peak(d, mode, max(1, 1e-12 * mode))
        elif d.support[0] < mode < d.support[1] and abs(mode) > 1e-300 and d.logpdf(mode) > -1e4:
            assert_peak(d, mode, 2e-9 * abs(mode))


@pytest.mark.parametrize(
    "d",
    [
        *(engine.NoncentralT(df, nc) for df in (1e-6, 5, 1e6) for nc in (1e-30, 5e-8, -1e-3, 0.049, 0.051)),
        engine.DoublyNoncentralT(3, -1e-9, 20),
        engine.DoublyNoncentralT(0.01, 0.04, 3),
        engine.NoncentralChiSquare(2, 2.0001),
        engine.NoncentralChiSquare(2 + 1e-12, 1),
        engine.NoncentralGamma(1 + 1e-9, 0.5, 1e300),
        engine.NoncentralGamma(3, 1e3, 1e-300),
        engine.NoncentralBeta(1 + 1e-10, 5, 0.3),
        engine.NoncentralF(2 + 1e-8, 7, 1),
        engine.DoublyNoncentralF(2 + 1e-8, 7, 1, 3),
        engine.GeneralizedGamma(1 / 3 + 1e-13, 3),
    ],
    ids=str,
)
def test_a_mode_near_zero_has_nine_digits(d):
    assert_peak(d, d.mode(), 1e-9 * abs(d.mode()))


def test_a_mode_and_a_median_in_proportion_to_a_tiny_noncentrality():
    mean_s = math.sqrt(2 / 5) * math.gamma(3) / math.gamma(2.5)
    for delta in (5e-8, -1e-40, 1e-300):
        assert engine.NoncentralT(5, delta).mode() == close(delta / (1.2 * mean_s))
        assert engine.NoncentralT(5, delta).median() == close(delta / mean_s)
    assert engine.NoncentralChiSquare(2, 1.999).mode() == 0


def assert_quantile(d, x, p, upper):
    """The oracle's tail passes p within nine digits of x, or within one step."""
    if not 1e-300 < abs(x) < 1e300 and not d.discrete:
        return
    step = 1e-9 * abs(x)
    with precision():
        before, after = (
            (x - 1, x)
            if d.discrete and step < 1
            else (int(x - step), int(x + step))
            if d.discrete
            else (x - step, x + step)
        )
        tails = [exact(d, each)[1 + upper] for each in (before, after)]
    assert min(tails) <= p * (1 + 1e-12), (d, p, upper)
    assert max(tails) >= p * (1 - 1e-12), (d, p, upper)


@pytest.mark.parametrize(
    "d",
    [
        engine.Hyperexponential(0.5, 1e-10, 1e10),
        engine.Hyperexponential(0.5, 2e6, 1),
        engine.NoncentralT(1e-3, 0.04),
        engine.NoncentralT(7, -1e-12),
        engine.DoublyNoncentralT(1e-9, 1e-9, 3),
    ],
    ids=str,
)
def test_a_median_that_a_rounded_tail_cannot_place_has_nine_digits(d):
    below, above = sorted(d.median() * (1 + shift) for shift in (-1e-9, 1e-9))
    assert exact(d, below)[1] < 0.5 < exact(d, above)[1]


@every_family
@covers("ppf", "isf", "median", "support")
def test_quantiles_meet_the_oracle(family):
    for d in for_the_oracle(family, 5):
        assert (d.ppf(0), d.isf(0)) == d.support
        assert_quantile(d, d.median(), 0.5, False)
        for p in (1e-3,) if family.id.startswith("doubly") else (1e-25, 0.9):
            assert_quantile(d, d.ppf(p), p, False)
            assert_quantile(d, d.isf(p), p, True)


@discrete_families
@covers("left_quantile", "right_quantile")
def test_randomised_quantiles_make_up_their_level(family):
    for d in for_the_oracle(family, 5):
        for p in (1e-30, 0.05, 0.7):
            for upper, (k, fraction) in enumerate([d.left_quantile(p), d.right_quantile(p)]):
                with precision():
                    mass, beyond = exact(d, k)[0], exact(d, k)[2] if upper else exact(d, int(k) - 1)[1]
                assert 0 <= fraction < 1, (d, p)
                assert float(beyond + fraction * mass) == close(p), (d, p, upper)

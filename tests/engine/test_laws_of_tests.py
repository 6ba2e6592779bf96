"""The laws of test statistics, the die and the beta-binomial: at their limits, and against other methods."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import engine
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from engine.inference.fitting.public import rank
from tests.engine.cases import close
from tests.engine.members import assert_log_close, exact


def assert_meets_oracle(d, points):
    for x in points:
        density, lower, upper = exact(d, x)
        assert abs(d.logpdf(x) - gmpy2.log(density)) < 1e-9 * max(1, -d.logpdf(x) / 700), (d, x)
        assert_log_close(min(d.log_tails(x)), gmpy2.log(min(lower, upper)), (d, x))


def test_the_printed_five_percent_points():
    assert engine.StudentizedRange(3, 10).isf(0.05) == close(3.87678, 2e-6)
    assert engine.KolmogorovSmirnov(10).isf(0.05) == close(0.409246, 2e-6)
    assert engine.Correlation(10, 0).isf(0.025) == close(0.6319, 1e-4)
    assert engine.RankSum(8, 10).left_quantile(0.025).k - 1 == 17
    assert engine.SignedRank(10).left_quantile(0.025).k - 1 == 8


@pytest.mark.parametrize(("low", "high"), [(1, 6), (-3, 3), (-9, -2), (0, 1), (-40, 59), (4, 4)])
def test_a_die_breaks_no_tie(low, high):
    d, k = engine.DiscreteUniform(low, high), np.arange(low, high)
    below, above = (k - low + 1) / (high - low + 1), (high - k) / (high - low + 1)
    assert list(d.ppf(below)) == list(d.isf(above)) == list(d.right_quantile(above).k) == list(k)
    assert list(d.ppf(below + 1e-9)) == list(d.isf(above - 1e-9)) == list(d.left_quantile(below).k) == list(k + 1)
    assert [d.ppf(1e-300), d.isf(1 - 1e-16), d.isf(1e-300), d.ppf(1 - 1e-16)] == [low, low, high, high]


def test_a_die_with_negative_faces():
    d = engine.DiscreteUniform(-2, 0)
    assert d.pgf([0, 2, -2, math.inf]) == close([math.inf, 7 / 12, 1 / 4, 1 / 3])
    assert engine.DiscreteUniform(-(10**9), 2 - 10**9).pgf(-1) == close(1 / 3)
    assert engine.DiscreteUniform(-(10**9), 10**9).moment(7) == 0
    with pytest.raises(engine.ParameterError, match="at least low, which is 3"):
        engine.DiscreteUniform(3, 2)
    found = rank([-7, -3, -4, -7, -5], discrete=True)
    assert [each.distribution for each in found] == [engine.DiscreteUniform(-7, -3)]
    assert "end of the data" in found[0].remarks["low"]


@pytest.mark.parametrize(("m", "n"), [(1, 1), (2, 2), (3, 7), (6, 5)])
def test_the_rank_sum_counts_the_rankings(m, n):
    ways = Counter(sum(ranks) - m * (m - 1) // 2 for ranks in itertools.combinations(range(m + n), m))
    masses = [ways[u] / math.comb(m + n, m) for u in range(m * n + 1)]
    assert engine.RankSum(m, n).pmf(range(m * n + 1)) == close(masses, 1e-14)


@pytest.mark.parametrize("n", range(1, 13))
def test_the_signed_rank_counts_the_signs(n):
    ways = Counter(map(sum, itertools.product(*((0, i) for i in range(1, n + 1)))))
    d = engine.SignedRank(n)
    assert d.pmf(list(ways)) == close(np.array(list(ways.values())) / 2**n, 1e-14)
    assert ways[d.mode()] == max(ways.values())


@pytest.mark.parametrize("d", [engine.RankSum(200, 200), engine.RankSum(199, 31), engine.SignedRank(400)], ids=str)
def test_the_largest_rank_counts(d):
    assert_meets_oracle(d, [round(d.support[1] * share) for share in (0, 0.001, 0.2, 0.45, 0.5, 0.7, 0.999)])


@pytest.mark.parametrize("d", [engine.BetaBinomial(10**5, 1e-3, 1e-30), engine.BetaBinomial(10**5, 3e4, 6e7)], ids=str)
def test_the_beta_binomial_at_its_most_trials(d):
    assert_meets_oracle(d, [0, 50, 400, 50_000, 99_999])
    mass, _, above = exact(d, 50_000)
    assert d.hazard(50_000) == close(float(mass / (mass + above)))


@pytest.mark.parametrize("df", [1, 2.5, 30, 1e4])
def test_the_studentized_range_of_two_means_is_a_t(df):
    d, t = engine.StudentizedRange(2, df), engine.StudentT(df)
    x = np.array([1e-300, 1e-9, 0.5, 2, 30, 1e9, 1e300])
    assert d.logcdf(math.sqrt(2) * x) == close(t.abs_logcdf(x))
    assert d.logsf(math.sqrt(2) * x) == close(t.abs_logsf(x))
    assert d.hazard(math.sqrt(2) * x[2:]) * math.sqrt(2) == close(t.hazard(x[2:]))
    assert d.pdf(0) == close(math.sqrt(2) * stats.t(df).pdf(0))


@pytest.mark.parametrize(("k", "df"), [(100, 1), (100, 1e4), (5, 1.5)])
def test_the_studentized_range_at_its_corners(k, df):
    d = engine.StudentizedRange(k, df)
    assert_meets_oracle(d, [*d.ppf([1e-290, 0.3]), *d.isf([1e-290, 1e-9, 0.3])])
    assert d.cdf(d.median()) == close(stats.studentized_range(k, df).cdf(d.median()), 1e-8)


@pytest.mark.parametrize(("k", "expected"), [(3, 3 / math.sqrt(math.pi)), (4, 12 * math.atan(2**0.5) / math.pi**1.5)])
def test_the_mean_range_in_closed_form(k, expected):
    assert engine.StudentizedRange(k, 2).mean() == close(expected * math.sqrt(math.pi), 1e-12)


@pytest.mark.parametrize("n", [4, 23, 150, 1000])
def test_kolmogorov_smirnov_on_both_sides_of_each_change_of_method(n):
    switch = min(n, math.ceil(2 * math.sqrt(5.5 * n))) / 2
    a = np.array([0.99, 1.01, 1.3, 1.9, 13.9, 14.1, switch - 0.01, switch + 0.01, n - 0.5])
    assert_meets_oracle(engine.KolmogorovSmirnov(n), (a[a < n] / n).tolist())


def test_kolmogorov_smirnov_far_hazard():
    d, x = engine.KolmogorovSmirnov(1000), 1 - 2.0**-40
    assert d.logsf(x) == close(math.log(2) - 40_000 * math.log(2))
    assert d.hazard(x) == close(1000 * 2.0**40)


@pytest.mark.parametrize("n", range(2, 13))
def test_kolmogorov_smirnov_with_its_corners(n):
    d, (u, weights) = engine.KolmogorovSmirnov(n), special.roots_legendre(12)
    x = (np.arange(1, 2 * n)[:, None] + (1 + u) / 2).ravel() / (2 * n)
    mass = np.array([float(exact(d, each)[0]) for each in x]) * np.tile(weights, 2 * n - 1) / (4 * n)
    assert [d.central_moment(k) for k in range(2, 9)] == close([mass @ (x - mass @ x) ** k for k in range(2, 9)])
    assert abs(d.cf(20) - mass @ np.exp(20j * x)) < 1e-10
    rivals = [*x, d.mode() * (1 - 2e-9), d.mode() * (1 + 2e-9)]
    assert exact(d, d.mode())[0] >= max(exact(d, each)[0] for each in rivals)


@pytest.mark.parametrize(("n", "rho"), [(3, 0.99999), (4, -0.999), (2000, 0.99999), (10_000, -0.1)])
def test_the_correlation_at_its_corners(n, rho):
    d = engine.Correlation(n, rho)
    x = [*d.ppf([1e-6, 0.2]), *d.isf([0.4]), *([d.ppf(1e-250)] if n > 4 else [-1 + 1e-15, 0, 1 - 1e-15])]
    assert_meets_oracle(d, x)


def hotelling(r, n, rho):
    front = (n - 2) * mpmath.gamma(n - 1) / (mpmath.gamma(n - 0.5) * mpmath.sqrt(2 * mpmath.pi))
    powers = mpmath.sqrt(1 - rho * rho) ** (n - 1) * mpmath.sqrt(1 - r * r) ** (n - 4) * (1 - rho * r) ** (1.5 - n)
    return front * powers * mpmath.hyp2f1(0.5, 0.5, n - 0.5, (1 + rho * r) / 2)


def test_the_correlations_far_hazard_and_its_ends():
    d = engine.Correlation(10_000, -0.9)
    with mpmath.workdps(25):
        x, rho = mpmath.mpf(0.9), mpmath.mpf(-0.9)
        top = hotelling(x, d.n, rho)
        tail = integrate.quad(lambda s: float(hotelling(x + s, d.n, rho) / top), 0, 1e-3, epsabs=0, epsrel=1e-11)[0]
        ends = [float(hotelling(mpmath.mpf(end), 4, rho)) for end in (-1, 1)]
    assert d.logsf(0.9) < -2e4
    assert d.hazard(0.9) == close(1 / tail)
    assert engine.Correlation(4, -0.9).pdf([-1, 1]) == close(ends)


@pytest.mark.parametrize("n", [3, 4, 30, 2000])
@pytest.mark.parametrize("rho", [1e-40, -0.99e-5, 1.01e-5, 1e-3])
def test_a_slight_correlation_shows_in_the_median(n, rho):
    d = engine.Correlation(n, rho)
    below, above = sorted(d.median() * (1 + shift) for shift in (-1e-9, 1e-9))
    assert exact(d, below)[1] < 0.5 < exact(d, above)[1]


def test_the_high_cumulants_of_a_correlation_keep_their_digits():
    """With ρ = 0 the even moments are those of a beta."""
    n = 10_000
    m2, m4, m6, m8 = itertools.accumulate((Fraction(2 * i + 1, n - 1 + 2 * i) for i in range(4)), Fraction.__mul__)
    expected = m8 - 28 * m6 * m2 - 35 * m4**2 + 420 * m4 * m2**2 - 630 * m2**4
    assert engine.Correlation(n, 0).cumulant(8) == close(float(expected))


@pytest.mark.parametrize(
    "d", [engine.SignedRank(60), engine.KolmogorovSmirnov(2), engine.Correlation(400, -0.99)], ids=str
)
def test_a_fit_finds_a_sample_size(d):
    assert estimate(type(d), Data.of(d.sample(2000, 1).astype(float)), {}).d.n == close(d.n, 0.1)

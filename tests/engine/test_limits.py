"""Limits, intervals and power, against SciPy, the printed tables and R's values."""

import math
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments import coverage
from engine.inference import feldman_cousins, limits
from engine.inference.power import TESTS, Design
from tests.engine.cases import close


def test_poisson_upper_limits():
    assert limits.poisson_upper(2, 0, 0.9) == close(stats.chi2(6).ppf(0.9) / 2)
    signal = limits.poisson_upper(5, 8, 0.9)
    assert signal == close(4.09833, 2e-6)
    assert stats.poisson.cdf(5, 8 + signal) / stats.poisson.cdf(5, 8) == close(0.1)
    assert limits.poisson_upper(0, 1e6, 0.9) == close(math.log(10))
    assert limits.poisson_upper(3, 1e6, 0.9) == close(math.log(10) * (1 + 3e-6), 1e-8)
    assert [limits.background_is_doubtful(0, b) for b in (4.6, 4.61)] == [False, True]


# Feldman and Cousins's table IV, at 90%.
TABLE = [
    (0, 0, 0, 2.44), (0, 0.5, 0, 1.94), (0, 1, 0, 1.61), (0, 2, 0, 1.26), (0, 3, 0, 1.08), (0, 5, 0, 0.98),
    (1, 0, 0.11, 4.36), (2, 0, 0.53, 5.91), (5, 0, 1.84, 9.99), (10, 0, 5.50, 16.50),
    (1, 3, 0, 1.88), (2, 3, 0, 3.04), (6, 3, 0.15, 8.47), (10, 3, 2.63, 13.50),
]  # fmt: skip


@pytest.mark.parametrize(("n", "b", "low", "high"), TABLE)
def test_feldman_and_cousinss_table(n, b, low, high):
    """They print two decimals, from a grid in steps of 0.005."""
    assert np.abs(np.subtract(feldman_cousins.interval(n, b, 0.9), (low, high))).max() <= 0.01


@pytest.mark.parametrize(("n", "b", "level"), [(7, 1.5, 0.9), (40, 12, 0.95), (200, 150, 0.68), (3, 0, 0.999)])
def test_feldman_cousins_by_ranking_every_count(n, b, level):
    low, high = feldman_cousins.interval(n, b, level)
    k = np.arange(600)

    def accepted(signal):
        mass = stats.poisson.pmf(k, signal + b)
        ratio = stats.poisson.logpmf(k, signal + b) - stats.poisson.logpmf(k, np.maximum(k, b))
        return mass[ratio > ratio[n]].sum() < level

    assert [accepted(each) for each in (low - 1e-6, low + 1e-6, high - 1e-6, high + 1e-6)] == [False, True, True, False]


def test_a_measurement_near_a_bound():
    for z in (-30, -1, 0, 4):
        assert limits.bounded_upper(z, 0.9) == close(stats.truncnorm(-z, np.inf, loc=z).ppf(0.9), 1e-8)
    assert limits.bounded_upper(-1, 0.9) == close(1.14778, 5e-6)


def test_intervals():
    assert limits.binomial_interval(3, 10, 0.9) == close(tuple(stats.binomtest(3, 10).proportion_ci(0.9)))
    assert limits.binomial_interval(0, 10, 0.9) == close((0, 1 - 0.05**0.1))
    assert limits.mean_reach(9, 0.95, known=False) == close(stats.t(8).isf(0.025) / 3)
    assert limits.variance_factors(9, 0.95) == close(tuple(8 / stats.chi2(8).ppf([0.975, 0.025])))
    mean, fit = limits.weighted_mean([10, 13], [1, 2])
    assert (*mean, *fit) == close((10.6, 0.8**0.5, 1.8, 1, stats.chi2(1).sf(1.8)))


def test_exact_intervals_cover_and_walds_does_not():
    truths, counts = np.linspace(0.01, 0.99, 99), range(21)
    models = [engine.Binomial(20, p) for p in truths]
    exact, wald = (
        limits.coverage(counts, [method(k, 20, 0.9) for k in counts], truths, models)
        for method in (limits.binomial_interval, limits.wald_interval)
    )
    assert exact.min() >= 0.9
    assert wald[0] == close(stats.binom(20, 0.01).pmf([1, 2]).sum())
    truths = np.linspace(0, 12, 97)
    unified = [feldman_cousins.interval(k, 3, 0.9) for k in range(60)]
    assert limits.coverage(range(60), unified, truths, [engine.Poisson(3 + each) for each in truths]).min() >= 0.9


def power(design):
    return math.exp(design.power.log)


def test_power_against_r():
    """power.t.test with strict = TRUE, and the noncentral F."""
    assert power(Design("two_sample_t", 0.5, 64, 0.05)) == close(0.801460, 1e-6)
    assert power(Design("anova", 0.25, 20, 0.05, groups=4)) == close(0.420390, 2e-6)
    assert Design("two_sample_t", 0.5, 2, 0.05).with_size_for(0.8).n == 64
    assert Design("paired_t", 0.5, 2, 0.05).with_size_for(0.8).n == 34
    assert Design("chi_square", 0.3, 2, 0.05, groups=2).with_size_for(0.8).n == 88


def test_power_against_simulated_tests():
    rng = np.random.default_rng(1)
    a, b = rng.normal(size=(2, 40_000, 12))
    ratio, scatter = 3 * a.var(axis=1) / b.var(axis=1), 0.4 * 12 * a.var(axis=1)
    cases = [
        (
            Design("one_sample_t", -0.6, 12, 0.05, two_sided=False),
            stats.ttest_1samp(a - 0.6, 0, axis=1, alternative="less").pvalue,
        ),
        (Design("variance_ratio", 3, 12, 0.05), 2 * np.minimum(stats.f(11, 11).cdf(ratio), stats.f(11, 11).sf(ratio))),
        (Design("variance", 0.4, 12, 0.05, two_sided=False), stats.chi2(11).cdf(scatter)),
    ]
    for design, p_values in cases:
        assert abs((p_values < 0.05).mean() - power(design)) < 0.01


@pytest.mark.parametrize("test", TESTS)
def test_solving(test):
    design = Design(test, 0, 30, 0.01, groups=3)
    assert power(replace(design, effect=design.no_effect)) == close(0.01)
    solved = design.with_effect_for(0.9)
    assert power(solved) == close(0.9)
    assert solved.with_size_for(0.8999).n == 30
    assert replace(design, effect=design.no_effect).with_size_for(0.5) is None
    assert design.with_effect_for(0.005) is None


@pytest.mark.parametrize("level", [0.01, 0.5, 0.9, 0.999999])
def test_many_poisson_limits_at_once(level):
    n, b = (each.ravel() for each in np.meshgrid([0, 1, 7, 200, 20_000], [0, 1e-9, 3, 200, 1500, 30_000]))
    with mpmath.workdps(40):
        for count, background, signal in zip(n.tolist(), b, limits.poisson_uppers(n, b, level), strict=True):
            with_signal, alone = (mpmath.gammainc(count + 1, mpmath.mpf(background) + each) for each in (signal, 0))
            ratio = with_signal / alone
            assert (float(ratio), float(1 - ratio)) == close((1 - level, level))


@pytest.mark.parametrize(("trials", "level"), [(1, 0.5), (20, 0.9), (10**6, 0.999999)])
def test_many_binomial_intervals_at_once(trials, level):
    k, tail = np.unique(np.linspace(0, trials, 9).round()), (1 - level) / 2
    low, high = limits.binomial_intervals(k, trials, level).T
    assert (low[0], high[-1]) == (0, 1)
    assert stats.binom.sf(k[1:] - 1, trials, low[1:]) == close(tail)
    assert stats.binom.cdf(k[:-1], trials, high[:-1]) == close(tail)
    reach = stats.norm.isf(tail) * stats.binom.std(trials, k / trials) / trials
    assert limits.wald_intervals(k, trials, level) == close(np.column_stack([k / trials - reach, k / trials + reach]))


def test_an_interval_holds_a_truth_at_its_very_end():
    """At 50%, no success in two trials gives 0 to 1/2, and two give 1/2 to 1."""
    belt = coverage.belt(coverage.Counting("binomial", 2, 0.5, 1))
    assert belt.coverage([0, 0.5, 0.51, 1]) == close([1, 1, 1 - 0.49**2, 1])
    assert not belt.simulate(0.5, 100, 1).missed.any()


def test_a_count_beyond_the_belt_gets_its_own_interval():
    intervals = coverage.belt(coverage.Counting("poisson", 0, 0.9, 1)).simulate(100, 5, 1).intervals
    assert intervals[:, 1] == close(stats.gamma(engine.Poisson(100).sample(5, 1) + 1).ppf(0.9))


@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.5, 0.7])
def test_power_curves_against_scipy(alpha):
    n = np.array([2, 3, 10, 40, 300])
    for effect in (0.1, 1, 20):
        expected = {
            "chi_square": stats.ncx2.sf(stats.chi2.isf(alpha, 2), 2, effect**2 * n),
            "anova": stats.ncf.sf(
                1.5 * (n - 1) * np.expm1(-np.log(alpha) / (1.5 * (n - 1))), 2, 3 * (n - 1), 3 * effect**2 * n
            ),
            "variance": stats.chi2.sf(stats.chi2.isf(alpha, n - 1) / (1 + effect), n - 1),
        }
        for test, powers in expected.items():
            design = Design(test, effect + (test == "variance"), 2, alpha, 3, two_sided=False)
            assert design.powers(sizes=n) == close(powers)


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("test", TESTS)
def test_power_curves_against_the_families(test, two_sided):
    """The families sum other series, and are held to the oracle elsewhere."""
    for n, alpha in ((2, 1e-12), (2, 1e-3), (9, 0.5), (9, 0.7), (64, 0.05), (10**6, 1e-12)):
        design, effects = (
            Design(test, 0, n, alpha, 5, two_sided),
            np.array([0, -1, 3, 8, 14, 14.2, 17, 18, 20.1, 40]) / math.sqrt(n),
        )
        effects = np.exp(effects / 8) if design.no_effect else effects if test.endswith("_t") else np.abs(effects)
        assert design.powers(effects) == close([power(replace(design, effect=each)) for each in effects.tolist()])


def test_the_tails_of_a_count_both_include_it():
    as_few, as_many = limits.poisson_tails(5, 8)
    assert (as_few.log, as_many.log) == close((stats.poisson.logcdf(5, 8), stats.poisson.logsf(4, 8)))


def test_simulated_intervals_are_the_textbooks():
    samples = engine.Normal().sample((100, 5), 1)
    means, errors = samples.mean(axis=1), stats.sem(samples, axis=1)
    expected = {
        "t": stats.t.interval(0.9, 4, means, errors),
        "z": stats.norm.interval(0.9, means, 5**-0.5),
        "z_with_s": stats.norm.interval(0.9, means, errors),
        "variance": np.outer(1 / stats.chi2(4).ppf([0.95, 0.05]), 5 * samples.var(axis=1)),
    }
    for method, (low, high) in expected.items():
        experiments, truth = coverage.simulate_normal(method, 5, 0.9, 100, 1), float(method == "variance")
        assert experiments.intervals == close(np.column_stack([low, high]))
        assert experiments.misses == ((low > truth) | (high < truth)).sum()
    assert experiments.expected_misses(0.8) == close((20, 4))


def test_a_chi_square_test_is_sparse_below_five_in_a_category():
    assert [Design("chi_square", 0.3, n, 0.05, groups=4).is_sparse for n in (19, 20)] == [True, False]
    assert not Design("anova", 0.3, 2, 0.05, groups=4).is_sparse

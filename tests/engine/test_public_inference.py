"""Tests, intervals and power under `import ogive`, against SciPy's stats, exact fractions and published results."""

import doctest
import inspect
import itertools
import math
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine
import ogive
from engine.inference.results import region_of
from tests.engine.cases import close
from tests.engine.generate import ROOT

# Cushny and Peebles's hours of extra sleep, as in R's datasets.
SLEEP = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0], [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
NAMES = sorted(set(ogive.__all__) - set(engine.__all__) - {"__version__"})
each_side = pytest.mark.parametrize("alternative", ["two_sided", "less", "greater"])


def test_the_sleep_data_give_what_r_gives():
    paired, welch = ogive.t_test(*SLEEP, paired=True), ogive.t_test(*SLEEP)
    assert (paired.p_value, *paired.interval) == close((0.00283289, -2.4598858, -0.7001142), 1e-7)
    assert (welch.p_value, *welch.interval) == close((0.07939414, -3.3654832, 0.2054832), 3e-7)
    assert repr(paired).startswith("Paired t, two-sided: p = 0.00283289\n")
    assert pickle.loads(pickle.dumps(paired)) == paired


@each_side
@pytest.mark.parametrize("unit", [1e-200, 1, 1e90])
def test_t_tests(alternative, unit):
    rng, side = np.random.default_rng(5), {"alternative": alternative.replace("_", "-")}
    a, b, c = rng.normal(1, 1, 9), rng.normal(0, 3, 9), rng.normal(0, 2, 14)
    for samples, options, peer in [
        ((a,), {}, stats.ttest_1samp(a, 0.3, **side)),
        ((a, b), {"paired": True}, stats.ttest_rel(a - 0.3, b, **side)),
        ((a, c), {"equal_variances": True}, stats.ttest_ind(a - 0.3, c, **side)),
        ((a, c), {}, stats.ttest_ind(a - 0.3, c, equal_var=False, **side)),
    ]:
        scaled = (unit * each for each in samples)
        found = ogive.t_test(*scaled, mu=0.3 * unit, alternative=alternative, level=0.9, **options)
        assert (found.statistic, found.p_value, found.null.df) == close((peer.statistic, peer.pvalue, peer.df))
        ends = np.array(peer.confidence_interval(0.9)) + 0.3 * (len(samples) - 1)
        assert np.array(found.interval) / unit == close(ends)
        assert region_of(found).chance(found.null).log == close(found.log_p_value)


@each_side
def test_variance_tests(alternative):
    a, b = np.array(SLEEP[0]), np.array(SLEEP[1][:7])
    above, below = {"two_sided": (0.025, 0.025), "less": (0, 0.05), "greater": (0.05, 0)}[alternative]
    ratio = a.var(ddof=1) / b.var(ddof=1)
    for found, law, statistic, top in [
        (ogive.variance_test(a, b, alternative=alternative), stats.f(9, 6), ratio, ratio),
        (ogive.variance_test(a, sigma=3, alternative=alternative), stats.chi2(9), a.var(ddof=1), 9 * a.var(ddof=1)),
    ]:
        less, greater = law.cdf(statistic), law.sf(statistic)
        p = {"two_sided": 2 * min(less, greater), "less": less, "greater": greater}[alternative]
        assert (found.statistic, found.p_value) == close((statistic, p))
        with np.errstate(divide="ignore"):
            assert found.interval == close(top / np.array([law.isf(above), law.ppf(below)]))


def test_summaries_stand_in_for_values():
    a, b = ogive.Summary(12, 5.2, 1.1), ogive.Summary(20, 4.1, 2.3)
    peer = stats.ttest_ind_from_stats(5.2, 1.1, 12, 4.1, 2.3, 20)
    assert ogive.t_test(a, b, equal_variances=True).p_value == close(peer.pvalue)
    assert ogive.anova(a, b).p_value == close(peer.pvalue)
    groups = [[1.0], [2, 2], SLEEP[0], SLEEP[1][:4]]
    assert ogive.anova(*groups).p_value == close(stats.f_oneway(*groups).pvalue)


@pytest.mark.parametrize(("offset", "power"), [("1e12", 0), ("-9e12", 0), ("1e12", -31), ("123456789", 40)])
def test_a_large_offset_costs_no_digits(offset, power):
    def moved(values):
        return [float((Decimal(offset) + Decimal(str(each))).scaleb(power)) for each in values]

    (a, b), (far_a, far_b), c = SLEEP, map(moved, SLEEP), [0.3, 0.9, 0.4]
    assert ogive.anova(far_a, far_b, moved(c)).statistic == close(stats.f_oneway(a, b, c).statistic, 1e-13)
    assert ogive.t_test(far_a, far_b).statistic == close(stats.ttest_ind(a, b).statistic, 1e-13)
    assert ogive.t_test(far_a, far_b, paired=True).statistic == close(stats.ttest_rel(a, b).statistic, 1e-13)
    assert ogive.t_test(far_a, mu=moved([0.1])[0]).statistic == close(stats.ttest_1samp(a, 0.1).statistic, 1e-13)
    line, peer = ogive.least_squares(far_a, far_b), stats.linregress(a, b)
    assert (line.coefficients[1], line.errors[1], line.r) == close((peer.slope, peer.stderr, peer.rvalue), 1e-13)


def test_computed_values_are_taken_as_they_are():
    values = 2.0**40 + np.array([1, 5, 2, 9]) / 2**12
    assert ogive.t_test(values, mu=2.0**40).statistic == close(stats.ttest_1samp([1, 5, 2, 9], 0).statistic, 1e-13)


def test_fishers_test_against_fractions():
    for a, b, c, d in [*itertools.product((0, 2, 5), (1, 5), (1, 5, 11), (0, 2, 5)), (1, 9, 11, 3), (90, 3, 2, 140)]:
        ways = {k: math.comb(a + b, k) * math.comb(c + d, a + c - k) for k in range(a + c + 1)}
        for alternative, counted in [
            ("two_sided", [each for each in ways.values() if each <= ways[a]]),
            ("less", [ways[k] for k in ways if k <= a]),
            ("greater", [ways[k] for k in ways if k >= a]),
        ]:
            found = ogive.fisher_test([[a, b], [c, d]], alternative=alternative)
            assert found.p_value == close(float(Fraction(sum(counted), sum(ways.values()))), 1e-12), (a, b, c, d)


def test_fishers_test_of_a_large_table():
    table = [[10**7 + 4000, 10**7], [10**7, 10**7 + 4000]]
    assert ogive.fisher_test(table).p_value == close(2 * ogive.fisher_test(table, alternative="greater").p_value)
    assert ogive.fisher_test([[3000, 0], [0, 3000]]).log_p_value == close(math.log(2) - math.log(math.comb(6000, 3000)))


def test_chi_square_tests():
    table = [[12, 0, 31], [7, 19, 22]]
    found, peer = ogive.chi_square_test(pd.DataFrame(table)), stats.chi2_contingency(table, correction=False)
    assert (found.statistic, found.p_value, found.warning) == (close(peer.statistic), close(peer.pvalue), "")
    assert "expects only 4.17" in ogive.chi_square_test([[1, 9], [9, 5]]).warning
    peas = ogive.chi_square_test([315, 108, 101, 32], expected=[9, 3, 3, 1])
    assert peas.p_value == close(stats.chisquare([315, 108, 101, 32], 556 / 16 * np.array([9, 3, 3, 1])).pvalue)
    (a, b), (c, d) = huge = [[10**14 + 1, 3 * 10**14], [10**14, 3 * 10**14 + 7]]
    exact = Fraction((a + b + c + d) * (a * d - b * c) ** 2, (a + b) * (c + d) * (a + c) * (b + d))
    assert ogive.chi_square_test(huge).statistic == close(float(exact))


@each_side
def test_a_line_from_its_scatter(alternative):
    x, y = map(np.array, SLEEP)
    found, peer = ogive.least_squares(x, y), stats.linregress(x, y, alternative=alternative.replace("_", "-"))
    assert (found.slope_test(alternative=alternative).p_value, found.r) == close((peer.pvalue, peer.rvalue))
    assert found.covariance == close(np.polyfit(x, y, 1, cov=True)[1][::-1, ::-1])
    assert found.slope_test(1).statistic == close((peer.slope - 1) / peer.stderr)
    s, leverage = peer.stderr * math.sqrt(10 * x.var()), (1 + (5 - x.mean()) ** 2 / x.var()) / 10
    value, error, interval, new = found.predict(5, level=0.9)
    assert (value, error) == close((peer.intercept + 5 * peer.slope, s * math.sqrt(leverage)))
    assert interval == close(stats.t.interval(0.9, 8, value, s * math.sqrt(leverage)))
    assert new == close(stats.t.interval(0.9, 8, value, s * math.sqrt(1 + leverage)))


def test_a_curve_with_given_errors():
    (x, y), errors = map(np.array, SLEEP), np.linspace(0.5, 2, 10)
    found = ogive.least_squares(x, y, errors=errors, degree=2, origin=1)
    powers, covariance = np.polyfit(x - 1, y, 2, w=1 / errors, cov="unscaled")
    assert (found.coefficients, found.covariance) == (close(powers[::-1]), close(covariance[::-1, ::-1]))
    assert found.slope_test().p_value == close(2 * stats.norm.sf(abs(powers[0]) / covariance[0, 0] ** 0.5))
    assert found.goodness.p_value == close(stats.chi2(7).sf((((y - np.polyval(powers, x - 1)) / errors) ** 2).sum()))
    weighted = np.cov(x, y, aweights=errors**-2)
    assert found.r == close(weighted[0, 1] / math.sqrt(weighted[0, 0] * weighted[1, 1]))
    assert found.predict(2).new_interval is None


@pytest.mark.parametrize("tiny", [1e-12, 1e-40])
def test_a_point_with_next_to_no_error_pins_the_line(tiny):
    """Through (3, 3), the slope is Σ u v / Σ u² for u = -2, -1 and v = -2, 2."""
    found = ogive.least_squares([1, 2, 3], [1, 5, 3], errors=[1, 1, tiny])
    assert (*found.coefficients, found.errors[1], found.goodness.statistic) == close((1.8, 0.4, 5**-0.5, 7.2))
    assert found.r == close(2 / math.sqrt(5 * 8))


def test_intervals():
    a = np.array(SLEEP[0])
    assert ogive.mean_interval(a) == close(stats.t.interval(0.95, 9, a.mean(), stats.sem(a)))
    assert ogive.mean_interval([3], sigma=2, level=0.9) == close(stats.norm.interval(0.9, 3, 2))
    assert ogive.variance_interval(a) == close(10 * a.var() / stats.chi2(9).isf([0.025, 0.975]))
    assert ogive.binomial_interval(3, 10) == close(tuple(stats.binomtest(3, 10).proportion_ci()))
    assert ogive.poisson_interval(4) == close((stats.chi2(8).ppf(0.025) / 2, stats.chi2(10).isf(0.025) / 2))
    assert ogive.poisson_interval(0) == close((0, math.log(40)))
    assert ogive.poisson_interval(0, level=0.9, method="feldman_cousins") == close((0, 2.44), 2e-3)


def test_a_power_is_a_number():
    critical = stats.t(38).isf(0.025)
    expected = stats.nct(38, 2.5**0.5).sf(critical) + stats.nct(38, 2.5**0.5).cdf(-critical)
    power = ogive.Design("two_sample_t", 0.5, np.int64(20), 0.05).power
    assert (float(power), float(power.complement())) == close((expected, 1 - expected))
    assert repr(power) == f"Chance({expected:.6g})"


@pytest.mark.parametrize("kind", [tuple, np.array, pd.Series, lambda v: pd.Series(v, range(9, -1, -1), "Float64")])
def test_any_column_of_numbers_is_taken(kind):
    assert ogive.t_test(kind(SLEEP[0]), SLEEP[1], paired=True).p_value == close(stats.ttest_rel(*SLEEP).pvalue)


REFUSED = {
    "Design('two-sample-t', .5, 20, .05)": "test = 'two-sample-t' .* one of 'one_sample_t', 'paired_t', 'two_sample_t'",
    "Design('anova', -1, 20, .05)": "effect = -1",
    "Design('anova', 1, 20, .05, groups=1)": "groups = 1",
    "Design('paired_t', .5, 20.5, .05)": "n = 20.5 .* whole",
    "Design('paired_t', .5, 1, .05)": "n = 1",
    "Design('paired_t', .5, 10**10, .05).power": "n = 10000000000",
    "Design('paired_t', nan, 20, .05)": "effect = nan",
    "Design('paired_t', 1e6, 20, .05).power": "effect = 1000000",
    "Design('paired_t', .5, 20, 5)": "alpha = 5",
    "Design('paired_t', .5, 20, .05, two_sided='no')": "two_sided = 'no'",
    "Design('paired_t', .5, 20, .05).with_size_for(80)": "power = 80",
    "Design('paired_t', .5, 20, .05).with_effect_for(1)": "power = 1",
    "Design('paired_t', .5, 20, .05).powers(sizes=[1, 5])": "sizes = 1",
    "Design('paired_t', .5, 20, .05).powers([1, 2, 3], [4, 5])": "sizes .* 3 effects",
    "Design('variance', 0, 20, .05).power": "effect = 0 .* ratio",
    "Design('variance', 0, 20, .05).with_size_for(.8)": "effect = 0 .* ratio",
    "t_test([1, 2, nan])": "a .* nan at index 2",
    "t_test([1, 2], pd.Series([1, None, 3], dtype='Int64'))": "b .* (nan|NA)",
    "t_test(np.ma.masked_equal([1, 2, 9], 9))": "nan at index 2",
    "t_test([1, 2, 'x'])": "holds 'x'",
    "t_test([1, 2j])": "a .* numbers",
    "t_test({'a': 1})": "a .* numbers",
    "t_test([1, 2, np.inf])": "inf at index 2",
    "t_test([[1, 2], [3, 4]])": r"shape \(2, 2\)",
    "t_test([1, 2], 5)": "b .* single number",
    "t_test([1])": "2 or more values, but it has 1",
    "t_test([.1, .1, .1])": "not all the same",
    "t_test([1, 1], [2, 2])": "not all the same",
    "t_test([1.1, 2.1, 7.1], [1, 2, 7], paired=True)": "a − b .* not all the same",
    "t_test([1, 2, 3], [1, 2], paired=True)": "b .* 3 values, but it has 2",
    "t_test([1, 2], paired=True)": "b = None",
    "t_test([1, 2], equal_variances=True)": "two unpaired",
    "t_test([1, 2], level=95)": "level = 95 .* 0.95",
    "t_test([1, 2], alternative='up')": "alternative = 'up'",
    "t_test([1, 2], mu='0')": "mu = '0'",
    "t_test(Summary(1, 2, 3))": "a.size = 1",
    "t_test(Summary(5, 2, -3))": "a.sd = -3",
    "t_test(Summary(5, 2, 3), Summary(5, 2, 3), paired=True)": "summaries",
    "t_test([1e-300, 2e-300], mu=1e100)": "range of floats",
    "variance_test([0, 1e-200], [0, 1e100])": "factor of 1e150",
    "variance_interval([0, 1e-200])": "smaller units",
    "variance_test([1, 2])": "sigma = None",
    "variance_test([1, 2], [3, 3])": "b .* not all the same",
    "anova([[1, 2], [3, 4]])": r"anova\(\*groups\)",
    "anova([1], [2, 2])": "not all the same",
    "anova([1, 2], [])": r"groups\[1\]",
    "chi_square_test([[1, 2], [3]])": "equal length",
    "chi_square_test([[1, 2], [3, .5]])": "whole .* 0.5",
    "chi_square_test([[0, 2], [0, 5]])": "empty column",
    "chi_square_test([[1, 2]])": "two or more rows",
    "chi_square_test([1, 2], expected=[1, 0])": "expected .* above 0",
    "chi_square_test([[1, 2], [3, 4]], expected=[1, 1])": "expected .* left out",
    "fisher_test([[1, 2, 3], [4, 5, 6]])": "use chi_square_test",
    "fisher_test([[1e8, 2], [4, 5]])": "67,108,864",
    "least_squares([1, 2, 3], [1, 2])": "y .* as long as x",
    "least_squares([1, 2], [1, 2])": "too few",
    "least_squares([1, 2, 3], [1, 2, 4], errors=0)": "errors .* above 0",
    "least_squares([1, 2, 3], [1, 2, 4], degree=1.5)": "degree = 1.5",
    "least_squares([1, 2, 3], [1, 2, 4], degree=0).slope_test()": "degree = 0",
    "least_squares([.1, .2, .3, .7], [.4, .7, 1, 2.2]).slope_test()": "scattered",
    "least_squares(np.arange(9) * 1e-90, np.arange(9) % 2, degree=5).coefficients": "x .* units",
    "binomial_interval(11, 10)": "successes = 11",
    "binomial_interval(1, 10, method='wilson')": "method = 'wilson'",
    "poisson_interval(2.5)": "observed = 2.5",
    "poisson_interval(2, background=1)": "background = 1",
    "poisson_interval(300, method='feldman_cousins')": "at most 200",
    "mean_interval([1, 2], sigma=0)": "sigma = 0",
}


@pytest.mark.parametrize("call", REFUSED)
def test_a_refusal_names_its_cause(call):
    with pytest.raises(ogive.ParameterError, match=REFUSED[call]):
        eval(call, vars(ogive) | {"nan": math.nan, "np": np, "pd": pd})


@pytest.mark.parametrize("name", NAMES)
def test_each_name_is_documented_and_its_example_runs(name):
    assert re.search(rf"`{name}\b", (ROOT / "docs" / "inference.md").read_text("utf-8"))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(ogive, name)), {}, name, None, None)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0

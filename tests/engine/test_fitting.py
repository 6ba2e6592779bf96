"""Fits and comparisons, against closed forms, SciPy and the classics' known results."""

import math
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import engine
from engine.inference import comparisons
from engine.inference.fitting.data import Data, FitError
from engine.inference.fitting.diagnostics import Ellipse, parabola, quantile_pairs
from engine.inference.fitting.estimate import estimate
from engine.inference.fitting.goodness import Goodness, cells_for_test
from engine.inference.fitting.profile import profile
from engine.inference.fitting.public import rank
from engine.inference.fitting.ranking import aic_gaps
from engine.inference.least_squares import fit_polynomial
from engine.inference.results import region_of
from tests.engine.cases import classroom, close, every_family


def classic(name):
    return np.loadtxt(Path(__file__).parents[2] / "assets" / "data" / f"{name}.csv", delimiter=",", skiprows=1).T


KICKS, MAY, LIGHT = Data.of(*classic("horse-kicks")), Data.of(*classic("federalist-may")), classic("michelson-1879")


def test_the_classics():
    kicks = estimate(engine.Poisson, KICKS, {})
    assert (kicks.d.mu, kicks.errors["mu"]) == close((0.61, math.sqrt(0.61 / 200)), 1e-6)
    assert tuple(estimate(engine.NegativeBinomial, MAY, {}).d.values.values()) == close((1.1863, 0.6438), 1e-4)
    light = estimate(engine.Normal, Data.of(LIGHT), {})
    sd = 79.0105 * math.sqrt(0.99)
    assert (light.d.mu, light.d.sigma) == close((299852.4, sd), 1e-6)
    assert tuple(light.errors.values()) == close((sd / 10, sd / math.sqrt(200)), 1e-4)


def test_both_tests_of_fit_have_the_right_df():
    weldon = Data.of(*classic("weldon-dice"))
    assert cells_for_test(weldon, engine.Binomial(12, 1 / 3)).fit()[:2] == close((35.494, 10), 2e-5)
    histogram = cells_for_test(KICKS, engine.Poisson(0.61))
    expected = 200 * np.diff([0, *stats.poisson(0.61).cdf([0, 1]), 1])
    for likelihood, power in ((False, 1), (True, 0)):
        peer = stats.power_divergence([109, 65, 26], expected, ddof=1, lambda_=power)
        assert histogram.fit(1, likelihood) == close((peer.statistic, 1, peer.pvalue))


@every_family
def test_a_fit_is_at_least_as_likely_as_the_truth_and_near_it(family):
    for truth in classroom(family, 1):
        data = Data.of(truth.sample(400, 1).astype(float))
        if data.values.size == 1:
            continue
        held = {"population": truth.population} if family is engine.Hypergeometric else {}
        found = estimate(family, data, held)
        assert -1e-3 < found.log_likelihood - data.log_likelihood(truth) < 12, truth
        assert set(found.fitted) == set(found.errors) | set(found.remarks) or found.warning, truth


@pytest.mark.parametrize(
    ("d", "peer"),
    [
        (engine.Gamma(2.5, 3), lambda x: stats.gamma.fit(x, floc=0)[::2]),
        (engine.Beta(0.7, 3), lambda x: stats.beta.fit(x, floc=0, fscale=1)[:2]),
        (engine.GumbelMax(1e6, 1e-2), stats.gumbel_r.fit),
        (engine.Logistic(-3e-9, 1e-9), lambda x: np.multiply(stats.logistic.fit(1e9 * x), 1e-9)),
        (engine.Pareto(2, 5), lambda x: stats.pareto.fit(x, floc=0)[::2]),
    ],
    ids=lambda each: getattr(each, "id", ""),
)
@pytest.mark.parametrize("size", [60, 100_000])
def test_estimates_match_scipy(d, peer, size):
    x = d.sample(size, 1)
    assert tuple(estimate(type(d), Data.of(x), {}).d.values.values()) == close(tuple(peer(x)), 2e-6)


def test_a_narrow_ridge():
    found = estimate(engine.Gamma, Data.of(LIGHT), {})
    assert found.errors["shape"] == close(found.d.shape * math.sqrt(2 / 100), 0.01)


def test_a_held_parameter_stays():
    found = estimate(engine.Normal, Data.of(LIGHT), {"mu": 299792.458})
    assert (found.d.mu, found.fitted) == (299792.458, ("sigma",))
    assert found.d.sigma == close(math.sqrt(np.mean((LIGHT - 299792.458) ** 2)), 1e-7)
    assert estimate(engine.Normal, Data.of(LIGHT), {"mu": 3e5, "sigma": 80}).aic == close(
        -2 * stats.norm(3e5, 80).logpdf(LIGHT).sum()
    )


def test_the_likelihood_interval():
    ends = [
        optimize.brentq(lambda mu: 122 * math.log(mu / 0.61) - 200 * (mu - 0.61) + 0.5, *span)
        for span in ((0.4, 0.61), (0.61, 1))
    ]
    assert profile(estimate(engine.Poisson, KICKS, {}), "mu").interval == close(tuple(ends), 1e-5)
    half = LIGHT.std() * math.sqrt(math.expm1(1 / 100))
    low, high = profile(estimate(engine.Normal, Data.of(LIGHT), {}), "mu").interval
    assert (299852.4 - low, high - 299852.4) == close((half, half), 1e-4)


def test_a_fit_on_a_boundary_says_so():
    thin = Data.of(np.array([1.0, 2, 3]), np.array([30.0, 40, 30]))
    assert "boundary" in estimate(engine.Uniform, thin, {}).remarks["low"]
    assert "boundary" in estimate(engine.StudentT, Data.of(np.linspace(-1, 1, 50)), {}).remarks["df"]
    assert "boundary" in estimate(engine.Binomial, MAY, {}).remarks["n"]
    assert estimate(engine.Poisson, Data.of(np.zeros(5)), {}).d.mu == 0
    runaway = estimate(engine.NegativeBinomial, thin, {})
    assert runaway.warning or runaway.remarks


@pytest.mark.parametrize(
    ("family", "values", "held", "message"),
    [
        (engine.Poisson, [1, 2.5, 3], {}, "whole numbers from 0, but one lies outside: 2.5"),
        (engine.Gamma, [-1, 0, 3], {}, "above 0, but 2 lie outside, such as -1"),
        (engine.Binomial, [1, 7], {"n": 5}, "0 to 5, but one lies outside: 7"),
        (engine.Normal, [2, 2, 2], {}, "all the values are the same"),
        (engine.Normal, [2], {}, "at least two"),
    ],
)
def test_what_cannot_be_fitted_is_named(family, values, held, message):
    with pytest.raises(FitError, match=message):
        estimate(family, Data.of(np.array(values, dtype=float)), held)


def test_ranking():
    found = [each.distribution.id for each in rank(engine.Lognormal(1, 0.8).sample(3000, 1))]
    assert found[0] == "lognormal"
    assert {"gev", "generalized_pareto"} <= set(found)
    assert not {"beta", "f", "chi_square", "student_t", "noncentral_t"} & set(found)
    assert rank(KICKS)[0].distribution.id == "poisson"


def test_least_squares_in_years():
    x, rng = np.arange(1990.0, 2021), np.random.default_rng(1)
    errors = rng.uniform(0.5, 2, x.size)
    y = 0.01 * (x - 2000) ** 3 + rng.normal(0, errors)
    found = fit_polynomial(x, y, errors, 4)
    with mpmath.workdps(80):
        design = mpmath.matrix([[mpmath.mpf(a) ** k / s for k in range(5)] for a, s in zip(x, errors, strict=True)])
        cov = (design.T * design) ** -1
        exact = cov * design.T * mpmath.matrix([mpmath.mpf(b) / s for b, s in zip(y, errors, strict=True)])
        for k, each in enumerate(found.coefficients(0)):
            assert each == close((float(exact[k]), float(mpmath.sqrt(cov[k, k]))))
    assert found.fit.df == 26
    assert tuple(each[0] for each in found.at(np.array([2005.0]))) == close(tuple(found.coefficients(2005)[0]))


def test_a_line_without_errors_matches_scipy():
    peer = stats.linregress(np.arange(100.0), LIGHT)
    intercept, gradient = fit_polynomial(np.arange(100.0), LIGHT, None, 1).coefficients(0)
    assert (*intercept, *gradient) == close((peer.intercept, peer.intercept_stderr, peer.slope, peer.stderr))
    with pytest.raises(engine.ParameterError, match="too few"):
        fit_polynomial(np.ones(5), np.arange(5.0), None, 1)


def test_comparisons():
    groups = [LIGHT[:20], LIGHT[20:50], LIGHT[50:]]
    ratio = groups[0].var(ddof=1) / groups[1].var(ddof=1)
    peers = [stats.ttest_ind(*groups[:2]), stats.ttest_ind(*groups[:2], equal_var=False)]
    peers += [(ratio, 2 * stats.f(19, 29).sf(ratio)), stats.f_oneway(*(each - 299000 for each in groups))]
    tests = [comparisons.t_test(*groups[:2], equal_variances=equal) for equal in (True, False)]
    tests += [comparisons.variance_test(*groups[:2]), comparisons.anova(*groups)]
    for found, peer in zip(tests, peers, strict=True):
        assert (found.statistic, found.p_value) == close(tuple(peer), 1e-8)
        assert region_of(found).chance(found.null).log == close(found.log_p_value)


def test_aic_charges_two_for_each_fitted_parameter():
    helds = [{"mu": LIGHT.mean()}, {}, {"mu": LIGHT.mean(), "sigma": LIGHT.std()}]
    fits = [estimate(engine.Normal, Data.of(LIGHT), held) for held in helds]
    deviance = 100 * (math.log(2 * math.pi * LIGHT.var()) + 1)
    assert [each.aic for each in fits] == close([deviance + 2, deviance + 4, deviance])
    assert aic_gaps([each.aic for each in fits]) == close([2, 4, 0], 1e-6)
    assert aic_gaps([]) == []


@pytest.mark.parametrize(("held", "fitted"), [({}, 2), ({"k": 1.2}, 1), ({"k": 1.2, "p": 0.65}, 0)])
def test_only_a_fitted_parameter_costs_a_degree_of_freedom(held, fitted):
    found = estimate(engine.NegativeBinomial, MAY, held)
    expected = 262 * np.diff([0, *stats.nbinom(found.d.k, found.d.p).cdf([0, 1, 2, 3]), 1])
    for test, power in zip(Goodness.of(MAY, found), (1, 0), strict=True):
        peer = stats.power_divergence([156, 63, 29, 8, 6], expected, ddof=fitted, lambda_=power)
        assert test == close((peer.statistic, 4 - fitted, peer.pvalue))


def test_a_continuous_fit_is_tested_in_equally_likely_cells():
    """2 n^0.4 is 16.65."""
    x = np.random.default_rng(1).normal(size=200)
    observed = np.histogram(stats.norm(x.mean(), x.std()).cdf(x), 17, (0, 1))[0]
    peer, data = stats.chisquare(observed, ddof=2), Data.of(x)
    assert Goodness.of(data, estimate(engine.Normal, data, {})).pearson == close((peer.statistic, 14, peer.pvalue))


def test_quantile_pairs_are_hazens():
    x = np.array([4.0, 1, 9, 4, 2])
    levels, fitted, observed = quantile_pairs(Data.of(x), engine.Normal(4, 3), 400)
    assert levels == close([0.1, 0.3, 0.5, 0.7, 0.9])
    assert fitted == close(stats.norm(4, 3).ppf(levels))
    assert list(observed) == [1, 2, 4, 4, 9]
    x = np.random.default_rng(1).normal(size=5000)
    levels, _, observed = quantile_pairs(Data.of(x), engine.Normal(), 400)
    assert observed == close(np.quantile(x, levels, method="hazen"))
    assert (levels.size <= 400, observed[0], observed[-1]) == (True, x.min(), x.max())


def test_the_ellipse_and_the_parabola_follow_fishers_information():
    x = np.random.default_rng(1).gamma(3, 2, 300)
    found, (shape, _, scale) = estimate(engine.Gamma, Data.of(x), {}), stats.gamma.fit(x, floc=0)
    information = 300 * np.array([[float(mpmath.psi(1, shape)), 1 / scale], [1 / scale, shape / scale**2]])
    cov, ellipse = np.linalg.inv(information), Ellipse.of(found, "scale", "shape")
    assert ellipse.correlation == close(cov[0, 1] / math.sqrt(cov[0, 0] * cov[1, 1]), 1e-4)
    steps = np.column_stack(ellipse.outline(2)[::-1]) - (shape, scale)
    assert ((steps @ information) * steps).sum(axis=1) == close(4, 1e-3)
    assert [ellipse.content(z) for z in (1, 2)] == close(stats.chi2(2).cdf([1, 4]))
    assert parabola(found, "shape", shape + math.sqrt(cov[0, 0]) * np.array([-1, 2])) == close([-0.5, -2], 1e-3)


def test_a_groups_summary():
    summary = comparisons.Summary.of(LIGHT)
    assert (*summary, summary.error) == close((100, 299852.4, stats.tstd(LIGHT), stats.sem(LIGHT)))
    assert comparisons.Summary.of(np.array([7.0])) == close((1, 7, math.nan))
    assert comparisons.Summary.of(np.array([])) == close((0, math.nan, math.nan))
    assert comparisons.Summary.of(np.full(3, 0.1)).sd == 0


def test_residuals_and_the_chi_square_of_a_line():
    x, y, errors = np.arange(6.0), np.array([1.0, 3, 2, 6, 5, 9]), np.array([1.0, 2, 1, 0.5, 1, 2])
    pulls = (y - np.polyval(np.polyfit(x, y, 1, w=1 / errors), x)) / errors
    found = fit_polynomial(x, y, errors, 1)
    assert found.residuals == close(pulls)
    assert found.fit == close((pulls @ pulls, 4, stats.chi2(4).sf(pulls @ pulls)))
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    assert fit_polynomial(x, y, None, 1).residuals == close(residuals / residuals.std(ddof=2))


@pytest.mark.parametrize(
    ("values", "counted"), [([0, 9], True), ([43, 57], True), ([49, 51], False), ([20, 80], False), ([-1, 2], False)]
)
def test_what_looks_counted(values, counted):
    assert Data.of(np.array(values, dtype=float)).looks_counted == counted


def test_a_small_sample_has_six_in_a_cell():
    assert cells_for_test(Data.of(np.linspace(-1, 1, 24)), engine.Normal()).expected == close([6] * 4)


def test_the_profile_of_a_normal_mean():
    curve = profile(estimate(engine.Normal, Data.of(LIGHT), {}), "mu")
    away = curve.drops != 0
    assert away.sum() == curve.drops.size - 1
    assert curve.drops[away] == close(-50 * np.log1p((curve.values[away] - LIGHT.mean()) ** 2 / LIGHT.var()), 1e-4)

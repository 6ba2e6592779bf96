"""Fits of classes, censored values, ranges and formulas, against SciPy's densities under a separate optimiser."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import engine
from engine.inference.fitting.data import Data
from engine.inference.fitting.diagnostics import quantile_pairs
from engine.inference.fitting.public import FitError, fit, rank
from engine.inference.fitting.survival import steps
from tests.engine.cases import close

inf = math.inf

# Freireich and others (1963): weeks in remission under 6-mercaptopurine. A negative one is censored.
REMISSION = np.array([6, 6, 6, -6, 7, -9, 10, -10, -11, 13, 16, -17, -19, -20, 22, 23, -25, -32, -32, -34, -35.0])
WEEKS, CENSORED = np.abs(REMISSION), REMISSION < 0


def best(log_likelihood, *start):
    options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 9000}
    with np.errstate(all="ignore"):
        found = optimize.minimize(lambda p: -log_likelihood(*p), start, method="Nelder-Mead", options=options)
    return (*found.x, -found.fun)


def figures(result):
    return (*(result.estimates[name] for name in result.fitted), result.log_likelihood)


def draws(peer, size):
    return peer.rvs(size, random_state=1)


def has_unit(family):
    """Whether a multiple of a member is a member."""
    names = {each.name for each in family.parameters if each.domain.high >= 1e50}
    return not family.discrete and (bool(names) or family is engine.Lognormal)


@pytest.mark.parametrize("family", [*filter(has_unit, engine.FAMILIES.values())], ids=lambda each: each.id)
def test_no_result_depends_on_the_unit(family):
    x = family().sample(120, 1)
    plain = fit(family, x)
    assert plain.log_likelihood >= family().logpdf(x).sum()
    for unit in (1e-30, 1.6e-19, 1e30):
        found = fit(family, x * unit)
        assert found.log_likelihood + x.size * math.log(unit) == close(plain.log_likelihood, 1e-7)
        assert (found.remarks, found.warning) == (plain.remarks, plain.warning)
        assert found.distribution.cdf(x * unit) == close(plain.distribution.cdf(x), 1e-3)
        for name, error in plain.errors.items():
            assert any(found.errors[name] == pytest.approx(error * unit**power, 0.02, 0) for power in (-1, 0, 1))


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_nor_does_it_for_formulas_classes_or_censoring(unit):
    x = draws(stats.t(4, 50, 3), 150)
    plain, found = (fit(f"{45 * each} + {2 * each}*student_t(8)", x * each) for each in (1, unit))
    assert figures(found)[:3] == close(tuple(np.multiply(figures(plain)[:3], [unit, unit, 1])), 1e-6)
    plain, found = (fit("weibull", WEEKS * each, censored=CENSORED) for each in (1, unit))
    assert figures(found)[:2] == close((plain.estimates["shape"], plain.estimates["scale"] * unit), 1e-7)
    classes = np.array([(1, 2), (2, 3), (3, 5), (5, inf)])
    plain, found = (fit("gamma", classes=classes * each, counts=[9, 20, 14, 3]) for each in (1, unit))
    assert found.log_likelihood == close(plain.log_likelihood)


def test_closed_forms_keep_their_digits():
    x = draws(stats.gamma(3), 50)
    wald = 1 / np.mean(1 / x - 1 / x.mean())
    for name, expected in {
        "normal": (x.mean(), x.std()),
        "laplace": stats.laplace.fit(x),
        "rayleigh": (math.sqrt(np.mean(x * x) / 2),),
        "maxwell": (math.sqrt(np.mean(x * x) / 3),),
        "inverse_gaussian": (x.mean(), wald),
    }.items():
        assert figures(fit(name, x))[:-1] == close(tuple(expected), 1e-13)


@pytest.mark.parametrize(
    ("classes", "edges"),
    [
        ([(10, 20), (20, 30), (30, 40), (40, 60)], [10, 20, 30, 40, 60]),
        ([(10, 19), (20, 29), (30, 39), (40, inf)], [9.5, 19.5, 29.5, 39.5, inf]),
        ([(-inf, 1.9), (2, 2.4), (2.5, 2.9), (3, 3.4)], [-inf, 1.95, 2.45, 2.95, 3.45]),
    ],
)
def test_classes(classes, edges):
    counts, found = np.array([11, 25, 32, 12]), fit("normal", classes=classes, counts=[11, 25, 32, 12])
    expected = best(lambda m, s: counts @ np.log(np.diff(stats.norm.cdf(edges, m, s))), edges[2], edges[2] - edges[1])
    assert figures(found) == close(expected, 1e-6)
    cells = 80 * np.diff(stats.norm.cdf([-inf, *edges[1:-1], inf], *expected[:2]))
    assert found.pearson[:2] == close((stats.chisquare(counts, cells).statistic, 1), 1e-4)


@pytest.mark.parametrize(
    ("classes", "tops"),
    [
        ([(0, 2), (3, 5), (6, inf)], [-1, 2, 5, inf]),
        ([(0, 3), (3, 6), (6, 9)], [-1, 2, 5, 9]),
        ([(-inf, 3), (3, 6), (6, 9)], [-1, 3, 6, 9]),
        ([(0, 0), (1, 1), (2, inf)], [-1, 0, 1, inf]),
        (pd.interval_range(0, 9, 3), [0, 3, 6, 9]),
        (pd.interval_range(0, 9, 3, closed="left"), [-1, 2, 5, 8]),
    ],
)
def test_classes_of_counts(classes, tops):
    expected = best(lambda mu: [20, 30, 9] @ np.log(np.diff(stats.poisson.cdf(tops, mu))), 3)
    assert figures(fit("poisson", classes=classes, counts=[20, 30, 9])) == close(expected, 1e-6)


def test_censored_lifetimes():
    found = fit("exponential", WEEKS, censored=CENSORED)
    assert (found.estimates["scale"], found.errors["scale"]) == close((359 / 9, 359 / 27), 1e-5)
    assert (found.observations, found.pearson, found.likelihood_ratio) == (21, None, None)

    def weibull(k, scale):
        peer = stats.weibull_min(k, scale=scale)
        return peer.logpdf(WEEKS[~CENSORED]).sum() + peer.logsf(WEEKS[CENSORED]).sum()

    assert figures(fit("weibull", WEEKS, censored=CENSORED)) == close(best(weibull, 1, 30), 1e-6)


def test_values_below_a_limit_of_detection():
    x = draws(stats.lognorm(1), 100)
    seen, found = x[x > 0.5], fit("lognormal", classes=[(each, each) if each > 0.5 else (-inf, 0.5) for each in x])

    def lognormal(mu, sigma):
        peer = stats.lognorm(sigma, scale=math.exp(mu))
        return peer.logpdf(seen).sum() + (100 - seen.size) * peer.logcdf(0.5)

    assert figures(found) == close(best(lognormal, 0.1, 1), 1e-5)
    assert found.pearson.p_value > 0.01


def test_much_censored_data():
    rng = np.random.default_rng(1)
    life, end = rng.exponential(3, (2, 20_000))
    found = fit("exponential", np.minimum(life, end), censored=life > end)
    assert found.estimates["scale"] == close(np.minimum(life, end).sum() / (life <= end).sum(), 1e-7)


def test_kaplan_meier():
    """The published curve of these data."""
    data = fit("exponential", WEEKS, censored=CENSORED)._data
    low, high, shares = steps(data)
    assert list(high) == [6, 7, 10, 13, 16, 22, 23, inf]
    assert list((1 - shares.cumsum()[:-1]).round(3)) == [0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448]
    levels, _, observed = quantile_pairs(data, engine.Exponential(), 400)
    assert (list(observed), levels[0]) == (list(low[:-1]), close(1 / 14))


def test_turnbull_agrees_with_a_mirrored_kaplan_meier():
    x, is_left = np.array([1.0, 2, 3, 4, 5, 6, 7]), np.array([0, 1, 0, 1, 0, 0, 1]) > 0
    data = Data.of_intervals(np.where(is_left, -inf, x), x, low_included=~is_left, high_included=~is_left)
    peer = stats.ecdf(stats.CensoredData.right_censored(-x, is_left)).sf
    _, high, shares = steps(data.prepared(False))
    assert shares.cumsum() == close(peer.evaluate(-high - 0.1), 1e-5)


def test_a_range_includes_its_ends_and_leaves_out_the_rest():
    k, counts = np.arange(7), np.array([50, 30, 25, 12, 6, 2, 1])
    found = fit("poisson", k, counts=counts, range=(1, 5))
    expected = best(lambda mu: counts[1:6] @ np.log((p := stats.poisson.pmf(k[1:6], mu)) / p.sum()), 2)
    assert figures(found) == close(expected, 1e-6)
    assert (found.observations, found.left_out, found.distribution.support) == (75, 51, (1, 5))
    chances = stats.poisson.pmf(k[1:6], expected[0])
    cells = np.add.reduceat(75 * chances / chances.sum(), [0, 1, 2, 3])
    assert found.pearson[:2] == close((stats.chisquare([30, 25, 12, 8], cells).statistic, 2), 1e-4)


def test_a_range_with_censoring_and_with_classes():
    found = fit("exponential", WEEKS, censored=CENSORED, range=(5, inf))
    assert found.estimates["scale"] == close((359 - 21 * 5) / 9, 1e-7)
    classes, counts = [(0, 9), (10, 19), (20, 29), (30, 39)], [1, 40, 20, 10]
    found = fit("exponential", classes=classes, counts=counts, range=(10, 39))
    assert (found.estimates["scale"], found.left_out) == close((10 / math.log(2), 1), 1e-7)
    with pytest.raises(FitError, match=r"cuts through the interval from 9\.5 to 19\.5"):
        fit("exponential", classes=classes, counts=counts, range=(15, 39))


def test_a_mixture_has_one_weight_fewer():
    x = np.append(draws(stats.norm(0, 1), 60), draws(stats.norm(5, 2), 140))
    found = fit("mixture(1, normal(-1, 1), 1, normal(4, 1))", x)

    def mixture(w, a, s, b, t):
        return np.log(w * stats.norm.pdf(x, a, s) + (1 - w) * stats.norm.pdf(x, b, t)).sum()

    assert figures(found) == close(best(mixture, 0.3, 0.1, 1, 5, 2), 1e-5)
    assert found.fitted == ("w1", "mu1", "sigma1", "mu2", "sigma2")
    assert (found.estimates["w2"], found.aic) == close((1 - found.estimates["w1"], 10 - 2 * found.log_likelihood))
    held = fit("mixture(1, normal(-1, 1), 1, normal(4, 1))", x, hold={"w2": 0.7, "mu1": 0})
    assert (held.estimates["w1"], held.estimates["mu1"], len(held.fitted)) == close((0.3, 0, 3))


def test_an_interval_beside_a_weight_that_is_nearly_zero():
    k, counts = np.arange(5), np.array([109, 65, 22, 3, 1])

    def highest(mu):
        def minus(w):
            return -counts @ np.log(w * (k == 0) + (1 - w) * stats.poisson.pmf(k, mu))

        return -optimize.minimize_scalar(minus, bounds=(0, 0.9), options={"xatol": 1e-12}).fun

    found = fit("mixture(1, 0, 3, poisson(1))", k, counts=counts)
    spans = (0.4, 0.618), (0.618, 1)
    ends = [optimize.brentq(lambda mu: highest(mu) - found.log_likelihood + 0.5, *span) for span in spans]
    assert found.intervals["mu"] == close(tuple(ends), 1e-4)


def test_a_threshold_and_a_t():
    x = draws(stats.weibull_min(2.5, 10, 4), 150)
    expected = best(lambda at, k, scale: stats.weibull_min.logpdf(x, k, at, scale).sum(), 10, 2.5, 4)
    assert figures(fit("8 + weibull(3, 6)", x)) == close(expected, 1e-5)
    x = draws(stats.t(3, 10, 4), 150)
    expected = best(lambda at, scale, df: stats.t.logpdf(x, df, at, scale).sum(), 10, 4, 3)
    assert figures(fit("0 + 1*student_t(5)", x)) == close(expected, 1e-5)
    edge = fit("-30 + exponential(20)", x)
    assert figures(edge)[:2] == close((x.min(), x.mean() - x.min()), 1e-7)
    assert "end of the data" in edge.remarks["shift"]


def test_a_formula_holds_its_cuts_and_whole_numbers():
    found = fit("truncate(binomial(6, 0.5), 1, 6)", [1, 2, 3, 4], counts=[9, 12, 6, 2])
    assert (found.fitted, found.estimates["n"], found.estimates["low"]) == (("p",), 6, 1)
    assert fit(engine.Binomial(6, 0.1), [1, 2, 3, 6]).estimates == close({"n": 6, "p": 0.5})


def test_another_set_of_parameters_can_be_held():
    x = draws(stats.gamma(3), 80)
    found = fit("gamma", x, hold={"rate": 2})
    assert figures(found) == close(best(lambda k: stats.gamma.logpdf(x, k, scale=0.5).sum(), 3), 1e-6)
    assert list(found.estimates) == ["shape", "rate"]


@pytest.mark.parametrize(
    ("what", "values", "options", "message"),
    [
        ("1 + weibull(1, 3)", draws(stats.weibull_min(0.6, 5), 40), {}, "without bound as the end of the support"),
        ("mixture(9, normal(0, 1), 1, normal(5, 0.3))", [-1, -0.4, 0, 0.3, 1.2, 5.1], {}, "collapses onto .* 5.1"),
        ("cauchy", [1, 1, 1, 1, 1, 2, 3], {}, "collapses onto the single value 1"),
        ("weibull", [1, 2, 3], {"censored": [1, 1, 0]}, "collapses onto the single value 3"),
        ("weibull", [1, 2, 3], {"censored": [1, 1, 1]}, "censored on the same side"),
        ("von_mises", [0, 3, 7], {}, "^no member takes all the values"),
        ("5 + exponential(1)", [1, 6, 7], {}, "numbers that it starts from.* one lies outside: 1"),
        ("gamma", None, {"classes": [(-2, -1), (1, 2)]}, "one lies outside: the interval from -2 to -1"),
        ("normal", None, {"classes": [(2, 1), (3, 4)]}, "one runs from 2 to 1"),
        ("normal", None, {"classes": [1, 2, 3]}, "must be pairs"),
        ("normal", [1, 2, math.nan], {}, "1 missing"),
        ("normal", pd.Series([1, 2, None], dtype="Int64"), {}, "missing"),
        ("normal", ["1", "2"], {}, "real numbers"),
        ("normal", [1, 2, inf], {}, "finite"),
        ("normal", [[1, 2], [3, 4]], {}, "one column"),
        ("normal", [], {}, "at least two"),
        ("normal", [1, 2], {"counts": [1]}, "one entry for each"),
        ("normal", [1, 2], {"counts": [1, 0.5]}, "whole number"),
        ("normal", [1, 2], {"censored": [1, 2]}, "True or False"),
        ("normal", [1, 2], {"range": (3, 1)}, "lower end and a greater"),
        ("normal", [1, 2], {"range": (2, 5)}, "the range 2 to 5 has 1"),
    ],
)
def test_what_has_no_fit_is_named(what, values, options, message):
    with pytest.raises(FitError, match=message):
        fit(what, values, **options)


def test_wrong_arguments_are_named():
    with pytest.raises(engine.FormulaError, match="did you mean normal"):
        fit("nromal", [1, 2])
    for what, hold in (("normal", {"sd2": 1}), ("normal", {"sigma": -1}), ("1 + gamma(2, 1)", {"rate": 1})):
        with pytest.raises(engine.ParameterError, match=next(iter(hold))):
            fit(what, [2, 3], hold=hold)
    with pytest.raises(TypeError, match="distribution must be"):
        fit([1, 2], "normal")
    with pytest.raises(FitError, match="cannot be ranked together"):
        rank([1, 2, 3], among=["poisson", "normal"])


def test_the_extreme_value_families_keep_to_a_bounded_likelihood():
    x = draws(stats.genextreme(-0.2, 10, 2), 80)
    expected = best(lambda loc, scale, xi: stats.genextreme.logpdf(x, -xi, loc, scale).sum(), 10, 2, 0.2)
    assert figures(fit("gev", x)) == close(expected, 1e-5)
    x = draws(stats.beta(1, 0.4), 60)
    found = fit("generalized_pareto", x)
    assert (found.estimates["shape"], found.log_likelihood) == close((-1, -60 * math.log(np.ptp(x))), 1e-6)
    assert "no bound" in found.remarks["shape"]


def test_a_corner_is_not_taken_for_a_sharp_peak():
    found = fit("pareto", classes=[(1, 2), (2, 5), (5, inf)], counts=[40, 10, 7])
    assert found.errors.get("scale", inf) > 0.01
    for seed in range(6):
        found = fit("triangular", stats.gamma(5).rvs(5, random_state=seed))
        assert min(found.errors.values(), default=inf) > 1e-3


def test_the_result():
    found = fit(engine.Normal, pd.Series([1.0, 2, 3, 6]))
    assert np.diag(found.covariance) == close([3.5 / 4, 3.5 / 8], 1e-4)
    half = math.sqrt(3.5 * math.expm1(1 / 4))
    assert found.intervals["mu"] == close((3 - half, 3 + half), 1e-5)
    assert repr(pickle.loads(pickle.dumps(found))).splitlines()[:2] == [
        "Normal, fitted to 4 observations",
        "  mu = 3 ± 0.935",
    ]


def test_a_ranking_takes_formulas_and_censoring():
    found = rank(WEEKS, censored=CENSORED, among=["normal", "exponential", "lognormal", "beta", "2*chi_square(3)"])
    assert [each.distribution.id for each in found] == ["lognormal", "exponential", "formula", "normal"]

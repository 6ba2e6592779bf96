"""Sampling distributions, approximations, and the plane of shapes."""

import math

import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments.asymptotics import limit, resting_values
from engine.experiments.statistics import STATISTICS, Study, exact_law, lattice, running, simulate
from engine.queries import shapes
from engine.queries.approximations import approximations
from engine.queries.laws import Law, empirical
from tests.engine.cases import close, every_family


def simulated(d, name, n, repeats):
    *_, (done, [values]) = simulate(d, (name,), n, repeats, seed=1)
    assert (done, values.size) == (1, repeats)
    return values


def gap(values, law):
    return empirical(values).distance(law, np.quantile(values, np.linspace(0.01, 0.99, 60)) + 1e-9)


@every_family
def test_exact_laws_match_simulation(family):
    d, found = family(), 0
    for name in STATISTICS:
        values = simulated(d, name, 5, 20_000)
        if theory := exact_law(d, name, 5):
            assert gap(values, theory.law) < 0.019, name
            found += 1
        if grid := lattice(d, name, 5):
            assert np.abs(values / grid[1] - np.round(values / grid[1])).max() < 1e-6, name
    assert found >= 2


@pytest.mark.parametrize(
    "d", [engine.Normal(), engine.Gamma(), engine.Laplace(), engine.Pareto(12), engine.Cauchy()], ids=str
)
@pytest.mark.parametrize("name", STATISTICS)
def test_limits_match_simulation_at_large_n(d, name):
    law = limit(d, name, 1000)
    if isinstance(d, engine.Cauchy) and name in ("mean", "variance"):
        assert law is None
    else:
        assert gap(simulated(d, name, 1000, 4000), Law.of(law)) < 0.05


def test_walcks_variances():
    """Walck 7.10 and 7.11."""
    assert limit(engine.Normal(), "median", 100).var() == close(math.pi / 200)
    assert limit(engine.Laplace(), "median", 100).var() == close(1 / 100)
    assert limit(engine.Laplace(), "variance", 100).var() == close(20 / 100 * (1 + 0.4 / 99))
    assert [limit(engine.Cauchy(), name, 100).var() for name in ("median", "siqr")] == close([math.pi**2 / 400] * 2)


def test_running_statistics_are_of_one_growing_series():
    sizes = np.arange(1.0, 50)
    sums, maxima = (
        running(engine.Normal(), "mean", sizes, 3, 1) * sizes,
        running(engine.Normal(), "maximum", sizes, 3, 1),
    )
    assert np.maximum.accumulate(np.diff(sums, prepend=0), axis=1) == close(maxima)


KNUESEL = {
    100: {100: -0.0126, 95: -0.0146, 90: -0.0019, 85: 0.0393, 80: 0.130, 75: 0.305, 70: 0.636, 60: 2.61, 50: 14.45},
    10**4: {10000: -0.00132, 9950: -0.00143, 9900: -0.00002, 9850: 0.00403, 9800: 0.0120, 9750: 0.0252, 9700: 0.0452,
            9600: 0.113, 9500: 0.236},
    10**6: {1000000: -0.000134, 998500: 0.000404, 998000: 0.00119, 997500: 0.00247, 997000: 0.00440, 996000: 0.0106,
            995000: 0.0210},
}  # fmt: skip


@pytest.mark.parametrize("mu", KNUESEL)
def test_knuesels_tables(mu):
    """He takes each error from two probabilities that are rounded to six digits, and then rounds it too."""
    d = engine.Poisson(mu)
    errors, _ = approximations(d)[0].relative_errors(d, np.array(list(KNUESEL[mu]), dtype=float))
    for error, (k, printed) in zip(errors, KNUESEL[mu].items(), strict=True):
        sixth_digit = 10.0 ** (math.floor(math.log10(d.cdf(k))) - 5) / d.cdf(k)
        last_digit = 10.0 ** -len(f"{printed:.6f}".rstrip("0").split(".")[1])
        assert abs(error - printed) <= last_digit / 2 + sixth_digit


def test_knuesels_misprinted_row():
    d = engine.Poisson(10**6)
    exact = stats.norm.cdf(-0.4995) / 0.308757645105 - 1
    assert approximations(d)[0].relative_errors(d, np.array([999500.0]))[0] == close([exact], 1e-6)


@pytest.mark.parametrize(
    "d",
    [
        engine.Binomial(10**7, 1e-3),
        engine.Hypergeometric(10**7, 3 * 10**6, 10**4),
        engine.ChiSquare(1e5),
        engine.Gamma(1e5, 3),
        engine.F(1e5, 2e5),
        engine.StudentT(1e4),
        engine.NoncentralT(1e5, 3),
        engine.NoncentralChiSquare(3e4, 5e4),
        engine.NoncentralF(3e4, 2e5, 5e4),
    ],
    ids=str,
)
def test_every_approximation_is_good_at_large_parameters(d):
    x = d.ppf([0.05, 0.5, 0.95])
    assert len(approximations(d)) >= 2
    for each in approximations(d):
        assert np.abs(each.relative_errors(d, x)).max() < 0.01, each.title


def test_the_corrections_earn_their_keep():
    """Walck's ranking, at moderate parameters."""

    def errors(d):
        x = d.ppf(np.linspace(0.01, 0.99, 50))
        return {each.title: np.abs(np.exp(each.log_tails(x)[0]) - d.cdf(x)).max() for each in approximations(d)}

    f, t, nc = errors(engine.F(8, 20)), errors(engine.StudentT(10)), errors(engine.NoncentralChiSquare(10, 2))
    assert f["Cube roots"] < min(f["Square roots"], f["Fisher’s z"]) < f["Normal"]
    assert t["Corrected normal"] < t["Normal"] / 5
    assert max(nc["Central χ²"], nc["Wilson–Hilferty"]) < 0.003 < nc["Fisher"]


def test_the_borders_in_the_plane_of_shapes():
    for border, peer in [
        (shapes.least_kurtosis, stats.bernoulli(0.2)),
        (shapes.gamma_kurtosis, stats.gamma(3)),
        (shapes.inverse_gamma_kurtosis, stats.invgamma(7)),
    ]:
        skewness, kurtosis = peer.stats("sk")
        assert border(skewness) == close(kurtosis)
    assert shapes.path(engine.StudentT(), "df", [-1, 3, 10]).ravel() == close([math.nan] * 4 + [0, 1])


def test_a_bounded_maximum_falls_short_by_a_weibull():
    gaps = np.array([0.2, 1, 3])
    assert limit(engine.Uniform(), "maximum", 100).cdf(1 - gaps / 100) == close(np.exp(-gaps))
    assert limit(engine.Beta(1, 2), "maximum", 100).cdf(1 - gaps / 10) == close(np.exp(-(gaps**2)))


def test_statistics_of_counts_come_to_rest():
    assert resting_values(engine.Bernoulli(0.3), "median") == [0]
    assert resting_values(engine.Bernoulli(0.5), "median") == [0, 1]
    assert resting_values(engine.Poisson(4), "siqr") == [(5 - 3) / 2]
    assert resting_values(engine.Binomial(7, 0.3), "maximum") == [7]
    assert resting_values(engine.Poisson(4), "maximum") == []


@pytest.mark.parametrize(("d", "p"), [(engine.Bernoulli(0.3), 0.3), (engine.Hypergeometric(10, 6, 9), 0.4)], ids=str)
def test_the_exact_variance_of_two_values_by_listing_every_sample(d, p):
    samples = (np.arange(64)[:, None] >> np.arange(6)) & 1
    chances, variances = np.where(samples, p, 1 - p).prod(axis=1), samples.var(axis=1, ddof=1)
    x = np.append(np.unique(variances), [-1, 0.2, 1])
    assert exact_law(d, "variance", 6).law.cdf(x) == close([chances[variances <= each + 1e-9].sum() for each in x])


def test_the_mean_of_t_with_one_degree_of_freedom_is_cauchy():
    x = np.array([-30, 0.5, 4])
    assert exact_law(engine.StudentT(1), "mean", 40).law.cdf(x) == close(stats.cauchy.cdf(x))


@pytest.mark.parametrize("scale", [1e-250, 1, 1e250])
def test_a_summary_holds_at_any_scale(scale):
    study = Study.of(engine.Normal(0, scale), "mean", 4, scale * np.array([1.0, 2, 3, 4, 10]))
    assert study.summary() == close((3 * scale, scale, math.sqrt(10) * scale))


def test_the_distance_to_the_limit():
    """Half the central step of a fair coin's mean, and the classical 2 / (e² n) of an exponential's maximum."""
    assert Study.of(engine.Bernoulli(0.5), "mean", 1000, np.ones(1)).distance_to_limit() == close(
        stats.binom.pmf(500, 1000, 0.5) / 2, 1e-3
    )
    assert Study.of(engine.Exponential(), "maximum", 1000, np.ones(1)).distance_to_limit() == close(
        2 / math.e**2 / 1000, 2e-3
    )
    assert math.isnan(Study.of(engine.Cauchy(), "mean", 9, np.ones(1)).distance_to_limit())


def test_an_approximation_is_left_out_where_its_formula_cannot_hold():
    def titles(d):
        return [each.title for each in approximations(d)]

    assert titles(engine.ChiSquare(0.4)) == titles(engine.Gamma(0.2)) == ["Normal", "Wilson–Hilferty"]
    assert titles(engine.NoncentralChiSquare(2**27, 2**27)) == ["Normal"]
    assert titles(engine.NoncentralF(2**27, 50, 2**27)) == ["Normal"]

"""What becomes of each statistic as n grows, against closed forms and simulation."""

import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import engine as e
from engine.experiments.asymptotics import fate, is_blurred, limit, resting_values
from engine.experiments.statistics import STATISTICS
from tests.engine.cases import close, every_family
from tests.engine.test_statistics import simulated

FAIR = [
    e.Bernoulli(0.5),
    e.Binomial(1, 0.5),
    e.Hypergeometric(10, 5, 1),
    e.Hypergeometric(10, 5, 9),
    e.Hypergeometric(14, 1, 7),
    e.Hypergeometric(14, 13, 7),
]
CONSTANT = [e.Bernoulli(1), e.Binomial(7, 0), e.Binomial(7, 1), e.Poisson(0), e.Geometric(1), e.Pascal(3, 1),
            e.NegativeBinomial(2, 1), e.Hypergeometric(9, 4, 9), e.CompoundPoisson(3, 0)]  # fmt: skip


def with_tail_index(a):
    return [
        e.StudentT(a),
        e.Pareto(a),
        e.F(5, 2 * a),
        e.NoncentralF(5, 2 * a, 3),
        e.NoncentralT(a, -1),
        e.DoublyNoncentralT(a, 1, 2),
        e.DoublyNoncentralF(5, 2 * a, 2, 2),
        e.GeneralizedGamma(a / 2, -2),
    ]


def gap(d, name, n, repeats=3000):
    return stats.kstest(simulated(d, name, n, repeats), limit(d, name, n).cdf).statistic


@pytest.mark.parametrize("d", FAIR, ids=str)
def test_the_variance_of_two_equally_likely_values_is_a_mirrored_chi_square(d):
    q = np.array([0.1, 1, 6])
    assert fate(d, "variance") == "mirrored_chi_square"
    assert limit(d, "variance", 50).cdf((50 - q) / 49 / 4) == close(stats.chi2(1).sf(q))
    # The top step alone is 0.025.
    assert gap(d, "variance", 1000) < 0.05


@pytest.mark.parametrize("d", [e.Bernoulli(0.499), e.Binomial(2, 0.5), e.Beta(1e-20, 1e-20)], ids=str)
def test_its_neighbours_still_turn_normal(d):
    assert fate(d, "variance") == "normal"


@pytest.mark.parametrize(
    ("index", "of_mean", "of_variance"),
    [
        (0.5, "unsettled", "unsettled"),
        (1, "unsettled", "unsettled"),
        (1.99, "stable", "unsettled"),
        (2, "slow_normal", "unsettled"),
        (2.01, "normal", "stable"),
        (4, "normal", "slow_normal"),
        (4.01, "normal", "normal"),
    ],
)
def test_the_tail_index_decides(index, of_mean, of_variance):
    for d in with_tail_index(index):
        for name, expected in (("mean", of_mean), ("variance", of_variance), ("maximum", "frechet")):
            assert fate(d, name) == expected, d
            assert (limit(d, name, 100) is None) == (expected in ("stable", "unsettled")), d


@pytest.mark.parametrize("n", [2, 30, 1000, 10**12])
def test_the_norming_of_t_with_two_degrees_of_freedom(n):
    def excess(log_b):
        b = mpmath.exp(log_b)
        root = mpmath.sqrt(2 + b * b)
        capped = 2 * (mpmath.asinh(b / mpmath.sqrt(2)) - b / root) + 2 * b * b / (root * (root + b))
        return float(mpmath.log(n * capped / b**2))

    assert limit(e.StudentT(2), "mean", n).std() == close(math.exp(optimize.brentq(excess, -2, 30)) / n, 1e-3)


def test_the_rate_is_the_root_of_n_ln_n():
    """x² P(|X| > x) tends to 1 for the first two, and x⁴ P(|X| > x) to 6 for the third."""
    n = 10**100
    for d, name, c in [(e.StudentT(2), "mean", 1), (e.Pareto(2), "mean", 1)]:
        assert limit(d, name, n).var() == close(c * math.log(n) / n, 0.04)
    assert limit(e.StudentT(4), "variance", n).var() == close(6 * math.log(n) / n, 0.04)


@pytest.mark.parametrize(("name", "index"), [("mean", 2), ("variance", 4)])
def test_the_slow_normal_matches_simulation(name, index):
    """A lopsided tail fades only as 1 / √(ln n), so the gap is wide, but it closes."""
    for d in with_tail_index(index):
        assert gap(d, name, 1000) < min(0.2, gap(d, name, 5)), d
    assert gap(e.StudentT(2), "mean", 1000) < 0.035


@pytest.mark.parametrize("d", CONSTANT, ids=str)
def test_a_constant_has_constant_statistics(d):
    for name in STATISTICS:
        assert (fate(d, name), limit(d, name, 10)) == ("constant", None)
        assert set(resting_values(d, name)) == set(simulated(d, name, 10, 100))


@every_family
def test_every_fate_matches_simulation(family):
    """The maxima of light tails are the slowest."""
    d = family()
    for name in STATISTICS:
        kind = fate(d, name)
        if limit(d, name, 1000):
            assert gap(d, name, 1000, 400) < 0.2, name
        elif kind in ("resting", "hopping"):
            [value], resting = STATISTICS[name](d.sample((1, 10**6), 1)), resting_values(d, name)
            # A million draws are too few to reach a binomial's upper end.
            assert value <= resting[0] == d.support[1] if name == "maximum" else value in resting, name
        else:
            assert kind == ("stepping" if d.discrete else "unsettled" if d.tail_index <= 2 else "stable"), name


@pytest.mark.parametrize(
    ("d", "shape"),
    [
        (e.Beta(2, 5), 5),
        (e.Beta(30, 0.5), 0.5),
        (e.NoncentralBeta(2, 3, 6), 3),
        (e.Uniform(1e6, 1e6 + 1), 1),
        (e.TruncatedCauchy(), 1),
        (e.Triangular(-3, -1, 0), 2),
        (e.Triangular(0, 1, 1), 1),
        (e.Gev(0, 1, -0.3), 1 / 0.3),
        (e.GeneralizedPareto(5, 1, -0.7), 1 / 0.7),
    ],
    ids=str,
)
def test_the_weibull_has_the_limits_own_shape_at_every_n(d, shape):
    assert [limit(d, "maximum", n).distance.shape for n in (2, 1000)] == close([shape] * 2, 1e-8)


def test_frechets_law_moves_with_the_distribution():
    x = np.array([100, 300, 3000])
    for loc in (-1e4, 0, 1e4):
        assert limit(e.Cauchy(loc), "maximum", 1000).cdf(loc + x) == close(np.exp(-1000 / math.pi / x), 1e-3)
    assert limit(e.Pareto(3), "maximum", 8).cdf(x / 100) == close(np.exp(-8 / (x / 100) ** 3))


def test_only_a_true_tie_hops():
    assert fate(e.Geometric(0.5), "median") == fate(e.Binomial(10**6 + 1, 0.5), "median") == "hopping"
    assert resting_values(e.Binomial(2, 0.5), "siqr") == [0, 0.5, 1]
    assert fate(e.Geometric(1e-15), "median") == fate(e.Geometric(1e-15), "siqr") == "resting"


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_the_limit_of_the_quartiles_holds_at_any_scale(scale):
    assert limit(e.Cauchy(0, scale), "siqr", 100).std() == close(math.pi / 20 * scale)


@pytest.mark.parametrize("d", [e.Normal(1e20, 1), e.Gamma(1e-9), e.StudentT(1e-9)], ids=str)
def test_rounding_hides_a_limit_without_denying_it(d):
    assert (is_blurred(d), fate(d, "siqr"), limit(d, "siqr", 100)) == (True, "normal", None)

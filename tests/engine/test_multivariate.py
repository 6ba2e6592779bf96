"""The four multivariate families, against SciPy, exact fractions and mpmath."""

import itertools
import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import stats

import engine
from tests.engine.cases import close

COV = np.array([[4, 1.2, -0.8], [1.2, 1, 0.1], [-0.8, 0.1, 2]])
NORMAL = engine.Multinormal([1, -2, 3], COV)
COUNTS = [
    engine.Multinomial(6, [0.5, 0.3, 0.15, 0.05]),
    engine.Multinomial(6, [2 / 3, 0, 1 / 3, 0]),
    engine.MultivariateHypergeometric([5, 3, 0, 2], 6),
    engine.MultivariateHypergeometric([2, 1, 1, 2], 6),
]
OUTCOMES = np.array([x for x in itertools.product(range(7), repeat=4) if sum(x) == 6])


def test_a_zero_probability_is_ordinary():
    d = engine.Multinomial(6, [2 / 3, 1 / 3, 0])
    assert d.pmf([[3, 3, 0], [3, 2, 1]]) == close([160 / 729, 0])
    assert not d.sample(10_000, 1)[:, 2].any()


def test_masses_match_scipy():
    assert COUNTS[0].pmf(OUTCOMES) == close(stats.multinomial(6, [0.5, 0.3, 0.15, 0.05]).pmf(OUTCOMES))
    exact = [math.prod(map(math.comb, [5, 3, 0, 2], x)) / math.comb(10, 6) for x in OUTCOMES]
    assert COUNTS[2].pmf(OUTCOMES) == close(exact)


def test_masses_keep_their_digits_at_the_limit():
    n, x = 2**26, [2**25 + 9000, 2**24 - 4000, 2**24 - 5000]
    urn, drawn = [2**25, 2**24, 2**24], [2**23 + 900, 2**22 - 400, 2**22 - 500]
    with mpmath.workdps(40):
        log_multinomial = mpmath.loggamma(n + 1) + sum(
            k * mpmath.log(p) - mpmath.loggamma(k + 1) for k, p in zip(x, (0.5, 0.25, 0.25), strict=True)
        )
        urn_mass = mpmath.fprod(map(mpmath.binomial, urn, drawn)) / mpmath.binomial(n, 2**24)
        assert engine.Multinomial(n, [0.5, 0.25, 0.25]).pmf(x) == close(float(mpmath.exp(log_multinomial)), 1e-11)
        assert engine.MultivariateHypergeometric(urn, 2**24).pmf(drawn) == close(float(urn_mass), 1e-11)


@pytest.mark.parametrize("d", COUNTS, ids=str)
def test_counts_by_enumeration(d):
    mass = d.pmf(OUTCOMES)
    assert mass.sum() == close(1)
    assert d.mean() == close(mass @ OUTCOMES)
    np.testing.assert_allclose(d.cov(), np.cov(OUTCOMES.T, aweights=mass, bias=True), rtol=1e-9, atol=1e-25)
    first, fourth = OUTCOMES[:, 0], OUTCOMES[:, 3]
    assert d.marginal(0).pmf(range(7)) == close(np.bincount(first, mass))
    assert d.marginal([3, 0]).pmf([0, 2, 4]) == close(mass[(fourth == 0) & (first == 2)].sum())
    slice_ = first == 2
    assert d.conditional({0: 2}).pmf(OUTCOMES[slice_, 1:]) == close(mass[slice_] / mass[slice_].sum())
    draws = d.sample(200_000, 1)
    shares = np.array([(draws == x).all(axis=1).mean() for x in OUTCOMES])
    assert (np.abs(shares - mass) <= 5 * np.sqrt(mass / 200_000)).all()


@pytest.mark.parametrize("d", COUNTS, ids=str)
def test_impossible_counts(d):
    assert d.pmf([[6, 1, 0, 0], [7, -1, 0, 0], [5.5, 0.5, 0, 0], [math.inf, 0, 0, 0]]) == close([0] * 4)
    assert math.isnan(d.logpmf([math.nan, 0, 0, 0]))


def test_no_draws():
    for d in (engine.Multinomial(0, [0.5, 0.5]), engine.MultivariateHypergeometric([0, 0], 0)):
        assert (d.pmf([0, 0]), d.cov().any(), d.marginal(0).mean(), d.sample(rng=1).tolist()) == (1, False, 0, [0, 0])


def test_the_multinormal_matches_scipy():
    x = np.random.default_rng(1).normal(0, 9, (4, 5, 3))
    assert NORMAL.logpdf(x) == close(stats.multivariate_normal([1, -2, 3], COV).logpdf(x))
    assert NORMAL.marginal(0) == engine.Normal(1, 2)
    assert NORMAL.marginal([2, 0]) == engine.Multinormal([3, 1], [[2, -0.8], [-0.8, 4]])
    assert NORMAL.content([1, 2, 3]) == close(stats.chi2(3).cdf([1, 4, 9]))


def test_a_conditional_is_the_joint_over_the_marginal():
    joint = stats.multivariate_normal([1, -2, 3], COV).pdf([0.5, 1, 2])
    assert NORMAL.conditional({1: 1}).pdf([0.5, 2]) == close(joint / stats.norm(-2, 1).pdf(1))
    assert NORMAL.conditional({2: 2, 0: 0.5}).pdf(1) == close(joint / NORMAL.marginal([0, 2]).pdf([0.5, 2]))


def test_normal_draws():
    draws = NORMAL.sample(400_000, 1)
    assert np.abs(np.cov(draws.T) - COV).max() < 0.04
    assert stats.kstest(NORMAL.distance(draws), stats.chi(3).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("sigma1", "sigma2", "rho"), [(2, 1, 0.6), (1, 3, -0.4), (1, 1, 0.5), (1, 2, 0), (5, 1, 0.9999)]
)
def test_the_error_ellipse(sigma1, sigma2, rho):
    d = engine.Binormal(1, 2, sigma1, sigma2, rho)
    values, vectors = np.linalg.eigh(d.cov())
    assert d.semi_axes() == close(tuple(np.sqrt(values[::-1])))
    assert abs(vectors[:, 1] @ [math.cos(d.angle()), math.sin(d.angle())]) == close(1, 1e-14)
    assert d.pdf(d.ellipse(2)) == close([math.exp(-2) / (2 * math.pi * sigma1 * sigma2 * math.sqrt(1 - rho**2))] * 121)
    given = d.conditional({0: 2})
    assert (given.mu, given.sigma) == close((2 + rho * sigma2 / sigma1, sigma2 * math.sqrt(1 - rho**2)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: engine.Multinormal([0, 0], [[1, 2], [2, 1]]), "cov = .* must be positive definite$"),
        (lambda: engine.Multinormal([0, 0], [[1, 1], [1, 1]]), "cov = .* must be positive definite"),
        (lambda: engine.Multinormal([0, 0], [[0, 0], [0, 1]]), "cov = .* must be positive definite"),
        (lambda: engine.Multinormal([0, 0], [[1, 0.5], [0, 1]]), "cov = .* symmetric"),
        (lambda: engine.Multinormal([0, 0], [[1, 0], [0]]), "cov = .* 2 by 2"),
        (lambda: engine.Multinormal([0, 0], 1), "cov = .* 2 by 2"),
        (lambda: engine.Multinormal([0, math.nan], np.eye(2)), r"mean\[1\] = nan"),
        (lambda: engine.Binormal(rho=1), "rho = 1 "),
        (lambda: engine.Multinomial(3, [0.5, 0.6]), "p = .* sum to 1, not to 1.1"),
        (lambda: engine.Multinomial(3, [-0.5, 1.5]), r"p\[0\] = -0.5"),
        (lambda: engine.Multinomial(3, 0.5), "p = 0.5 .* a list"),
        (lambda: engine.MultivariateHypergeometric([1, 2], 4), "draws = 4 .* which is 3"),
        (lambda: COUNTS[1].conditional({1: 1}), r"given\[1\] = 1"),
        (lambda: COUNTS[2].conditional({0: 0}), "given = .* can occur"),
        (lambda: NORMAL.marginal(3), "components = 3"),
        (lambda: NORMAL.conditional({0: 1, 1: 1, 2: 1}), "not for all"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(engine.ParameterError, match=message):
        make()


@pytest.mark.parametrize("d", [*COUNTS, NORMAL, engine.Binormal(rho=0.3)], ids=str)
def test_instances_are_immutable_values(d):
    assert {d, pickle.loads(pickle.dumps(d)), eval(repr(d), vars(engine))} == {d}
    d.mean()[0] = 99
    assert d.mean()[0] != 99
    assert d.sample((2, 5), 1).shape == (2, 5, d.dimension)
    with pytest.raises(AttributeError, match="immutable"):
        d.dimension = 1
    with pytest.raises(ValueError, match="last axis"):
        d.pdf([1])

"""The four multivariate families, against SciPy, exact fractions and mpmath."""

import copy
import itertools
import math
import pickle
import sys

import mpmath
import numpy as np
import pandas as pd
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


def test_a_density_far_off_a_narrow_ridge():
    assert engine.Binormal(0, 0, 7, 3, 0.99999).pdf([0.56, -0.24]) == close(1.90817633499e-278, 1e-11)


def test_a_large_nearly_singular_covariance():
    """All correlations are equal, so the inverse and the determinant have closed forms."""
    size, rho = 300, 1 - 2e-6
    d = engine.Multinormal(np.zeros(size), np.where(np.eye(size), 1, rho))
    x = 3 + 0.005 * np.random.default_rng(1).standard_normal(size)
    with mpmath.workdps(50):
        rho = mpmath.mpf(rho)
        gap, along = 1 - rho, 1 + (size - 1) * rho
        square = (mpmath.fsum(x, squared=True) - rho * mpmath.fsum(x) ** 2 / along) / gap
        density = mpmath.exp(-square / 2) / mpmath.sqrt((2 * mpmath.pi) ** size * along * gap ** (size - 1))
        slope = rho / (along - rho)
        moments = slope * mpmath.fsum(x[1:]), mpmath.sqrt(1 - (size - 1) * rho * slope)
    assert 1e-300 < density < 1e300
    assert d.pdf(x) == close(float(density))
    first = d.conditional(dict(enumerate(x[1:], 1)))
    assert (first.mu, first.sigma) == close(tuple(map(float, moments)), 1e-14)


def test_conditional_independence_is_an_exact_zero():
    walk = engine.Multinormal([0, 0, 0], [[3, 3, 3], [3, 7, 7], [3, 7, 11]])
    assert walk.conditional({1: 7}).cov() == close(np.array([[12 / 7, 0], [0, 4]]))
    assert engine.Multinormal([-3, 0], [[3, 3], [3, 7]]).conditional({1: 7}).mu == 0


def test_scales_whose_squares_are_no_floats():
    d = engine.Binormal(0, 0, 1e-200, 1e200, 0.6)
    assert d.pdf([1e-200, 1e200]) == close(math.exp(-0.625) / (1.6 * math.pi))
    assert d.marginal([1, 0]) == engine.Binormal(0, 0, 1e200, 1e-200, 0.6)
    assert d.marginal([1]) != engine.Binormal(sigma2=2e200).marginal([1])
    assert engine.Multinormal([-1e300], [[1e308]]).distance([sys.float_info.max]) == close(
        sys.float_info.max / 1e154 + 1e146
    )
    with pytest.raises(engine.ParameterError, match=r"given = .* means within"):
        d.conditional({0: 1})


@pytest.mark.parametrize("d", [NORMAL, engine.Binormal(), COUNTS[0], COUNTS[2]], ids=str)
@pytest.mark.parametrize("x", [1.0, [1.0], [[1.0], [2.0]], [1.0] * 12, []], ids=str)
def test_a_point_of_the_wrong_dimension_is_refused(d, x):
    for member in {"pdf", "logpdf", "pmf", "logpmf", "distance"} & set(dir(d)):
        with pytest.raises(ValueError, match=f"{d.dimension} components on its last axis"):
            getattr(d, member)(x)


def test_points_that_are_not_finite_or_not_real():
    assert NORMAL.distance([[math.inf, -math.inf, 0], [math.nan, 0, 0], [1, -2, 3]]) == close([math.inf, math.nan, 0])
    with pytest.raises(TypeError, match="real"):
        NORMAL.pdf(np.array([1j, 0, 0]))


def test_series_and_frames_are_taken_by_position():
    names = list("xyz")
    mean, cov = pd.Series([1, -2, 3], names), pd.DataFrame(COV, names, names)
    assert engine.Multinormal(mean, cov) == NORMAL
    assert engine.Multinomial(6, pd.Series([0.5, 0.3, 0.15, 0.05], [3, 2, 1, 0])) == COUNTS[0]
    assert engine.MultivariateHypergeometric(pd.Series([5, 3, 0, 2], dtype="Int64"), 6) == COUNTS[2]
    assert NORMAL.pdf(cov) == close(stats.multivariate_normal(mean, COV).pdf(COV))
    assert NORMAL.marginal(pd.Series([2, 0])) == NORMAL.marginal([2, 0])
    assert NORMAL.conditional(pd.Series({2: 0.5, 0: 1})) == NORMAL.conditional({2: 0.5, 0: 1})
    with pytest.raises(engine.ParameterError, match="one order"):
        engine.Multinormal(mean[::-1], cov)


@pytest.mark.parametrize("wrap", [np.asarray, list, pd.Series, np.ndarray.tolist])
def test_probabilities_in_single_precision(wrap):
    p = np.array([0.1, 0.2, 0.7], np.float32)
    a, b, c = p.astype(float) / math.fsum(p)
    assert engine.Multinomial(4, wrap(p)).pmf([1, 1, 2]) == close(12 * a * b * c**2)
    with pytest.raises(engine.ParameterError, match="sum to 1"):
        engine.Multinomial(4, wrap(p + np.float32(1e-5)))


def test_a_covariance_in_single_precision_may_be_a_last_digit_from_symmetric():
    cov = COV.astype(np.float32)
    cov[0, 1] = np.nextafter(cov[0, 1], np.float32(2))
    assert engine.Multinormal([0, 0, 0], cov).cov() == close(COV, 2e-7)


@pytest.mark.parametrize("q", [1e-20, 1e-12, 1e-250])
def test_a_nearly_certain_category_keeps_its_complement(q):
    d = engine.Multinomial(10, [1, q]).marginal(0)
    assert (d.pmf(9), d.cdf(9), d.logpmf(10), d.logsf(9), d.var()) == close((10 * q, 10 * q, -10 * q, -10 * q, 10 * q))
    assert (d.skewness(), d.kurtosis()) == close((-((10 * q) ** -0.5), 1 / (10 * q)))
    assert (d.support, d.mode(), d.median(), d.ppf(5 * q), d.ppf(20 * q)) == ((0, 10), 10, 10, 9, 10)
    assert d.pgf([q, 0.5, 2]) == close([(2 * q) ** 10, 0.5**10, 2**10])
    assert d.cf(1) == close(complex(math.cos(10), math.sin(10)))
    assert (d.sample(50, 1) == 10).all()
    assert engine.Multinomial(12, [0.5, 0.5, q / 2]).conditional({0: 2}).marginal(0).pmf(9) == close(10 * q)


def test_a_nearly_certain_marginal_is_a_binomial_value():
    d = engine.Multinomial(10, [1, 1e-20]).marginal(0)
    assert isinstance(d, engine.Binomial)
    assert d.values == {"n": 10, "p": 1}
    for twin in (pickle.loads(pickle.dumps(d)), copy.deepcopy(d), eval(repr(d), vars(engine)), d.replace()):
        assert {twin, d} == {d}
        assert twin.pmf(9) == close(1e-19)
    assert len({d, engine.Binomial(10, 1), engine.Multinomial(10, [1, 1e-21]).marginal(0)}) == 3
    assert d.replace(n=20).pmf(19) == close(2e-19)
    assert d.replace(p=0.25) == engine.Binomial(10, 0.25)
    assert engine.Multinomial(10, [0.7, 0.3]).marginal(0).pmf(7) == close(120 * 0.7**7 * 0.3**3)
    assert type(engine.Multinomial(10, [0.7, 0.3]).marginal(0)) is engine.Binomial
    with pytest.raises(engine.ParameterError, match="q = "):
        d.replace(q=0.5)

"""Every public member of every multivariate family meets an oracle, on seeded hard cases."""

import math
import pickle
from functools import cache

import numpy as np
import pytest
from scipy import stats

import engine
from tests.engine.cases import close
from tests.engine.multivariate_oracle import CASES, Normals, big, mp

SEEDS = range(30)
CHECKS = {}


def checks(*members):
    def register(check):
        CHECKS.update(dict.fromkeys(members, check))
        return check

    return register


def agree(got, expected):
    """Nine digits of each entry. Below 1e-300, where floats run out of digits, only that it is that small."""
    expected = np.array(expected, dtype=float)
    assert np.shape(got) == expected.shape
    got, tiny = np.asarray(got, dtype=float), np.abs(expected) < 1e-300
    assert (np.abs(got[tiny]) < 1e-300).all()
    assert got[~tiny] == close(expected[~tiny])


@checks("logpdf", "logpmf")
def log_density(d, truth, rng, member):
    points = truth.points(rng)
    agree(getattr(d, member)(points), [truth.logpdf(x) for x in points])


@checks("pdf", "pmf")
def density(d, truth, rng, member):
    points = truth.points(rng)
    agree(getattr(d, member)(points), [mp.exp(truth.logpdf(x)) for x in points])
    agree(getattr(d, member)(points[0]), mp.exp(truth.logpdf(points[0])))


@checks("mean", "cov", "std")
def moment(d, truth, rng, member):
    agree(getattr(d, member)(), {"mean": truth.mean, "cov": truth.cov, "std": truth.sd}[member])


@checks("corr")
def correlation(d, truth, rng, member):
    sd = list(enumerate(truth.sd))
    agree(d.corr(), [[truth.cov[i][j] / (a * b) if a * b else math.nan for j, b in sd] for i, a in sd])


@checks("dimension")
def dimension(d, truth, rng, member):
    assert d.dimension == truth.size


def whole_family(d, truth, rng):
    for member in ("dimension", "mean", "cov", "std", "corr", "logpdf", "pdf"):
        CHECKS[member](d, truth, rng, member)


def one_component(d, truth, rng):
    """`truth` has the component first, and for counts all the others second."""
    agree([d.mean(), d.var(), d.std()], [truth.mean[0], truth.cov[0][0], truth.sd[0]])
    points = truth.points(rng)
    agree(d.pdf([x[0] for x in points]), [mp.exp(truth.logpdf(x)) for x in points])
    if isinstance(truth, Normals):
        assert isinstance(d, engine.Normal)
        agree(d.cdf([x for (x,) in points]), [mp.ncdf(x, truth.mean[0], truth.sd[0]) for (x,) in points])
        return
    assert isinstance(d, engine.Binomial if truth.replaced else engine.Hypergeometric)
    if truth.draws <= 10 and truth.size == 2:
        masses = [mp.exp(truth.logpdf([k, truth.draws - k])) for k in range(truth.draws + 1)]
        agree(d.cdf(range(len(masses))), [mp.fsum(masses[: k + 1]) for k in range(len(masses))])
        agree(d.sf(range(len(masses))), [mp.fsum(masses[k + 1 :]) for k in range(len(masses))])


@checks("marginal")
def marginal(d, truth, rng, member):
    for index in {int(np.argmax(truth.mean)), int(rng.integers(truth.size))}:
        one_component(d.marginal(index), truth.marginal([index]), rng)
    kept = rng.permutation(truth.size)[: rng.integers(1, truth.size + 1)].tolist()
    whole_family(d.marginal(kept), truth.marginal(kept), rng)


@checks("conditional")
def conditional(d, truth, rng, member):
    point = truth.points(rng)[3 if isinstance(truth, Normals) else 0]
    given = {int(i): point[i] for i in rng.permutation(truth.size)[: rng.integers(1, truth.size)]}
    got, expected = d.conditional(given), truth.conditional(given)
    if not isinstance(truth, Normals) and not expected.draws:
        assert np.all(got.mean() == 0)
    elif expected.size == 1:
        one_component(got, expected, rng)
    else:
        whole_family(got, expected, rng)
        one_component(got.marginal(0), expected.marginal([0]), rng)


@checks("sample")
def sample(d, truth, rng, member):
    size = 4000
    draws = d.sample(size, rng)
    if isinstance(truth, Normals):
        standard = (draws - np.array(truth.mean, dtype=float)) / np.array(truth.sd, dtype=float)
        white = np.linalg.solve(np.linalg.cholesky(np.array(truth.corr.tolist(), dtype=float)), standard.T)
        assert np.abs(white @ white.T / size - np.eye(truth.size)).max() < 5 * math.sqrt(2 / size)
        assert stats.kstest(white.ravel(), "norm").pvalue > 1e-5
        return
    assert (draws.sum(axis=1) == truth.draws).all()
    for column, mean, sd in zip(draws.T, truth.mean, truth.sd, strict=True):
        assert abs(column.mean() - mean) <= 5 * sd / math.sqrt(size) + (2 / size if sd > 1e-5 else 1e-8)
        assert sd < 1 or column.std() == close(float(sd), 0.08)


@checks("distance")
def distance(d, truth, rng, member):
    points = [*truth.points(rng), rng.standard_normal(truth.size).tolist()]
    agree(d.distance(points), [truth.distance(x) for x in points])


@checks("content")
def content(d, truth, rng, member):
    radii = [1e-30, *rng.uniform(0, 6, 3)]
    agree(d.content(radii), [mp.gammainc(truth.size / 2, 0, big(z) ** 2 / 2, regularized=True) for z in radii])


@checks("angle", "semi_axes")
def principal_axes(d, truth, rng, member):
    # Enough digits for the plain eigenvalue formula, with variances 1e1160 apart.
    with mp.workdps(2600):
        (xx, xy), (_, yy) = truth.cov
        root = mp.sqrt((xx + yy) ** 2 - 4 * (xx * yy - xy**2))
        larger, smaller = (xx + yy + root) / 2, (xx + yy - root) / 2
        angle = mp.atan((larger - xx) / xy) if xy else 0 if xx >= yy else mp.pi / 2
    agree(getattr(d, member)(), angle if member == "angle" else [mp.sqrt(larger), mp.sqrt(smaller)])


@checks("ellipse")
def ellipse(d, truth, rng, member):
    z = rng.uniform(0.5, 4)
    points = d.ellipse(z, 9)
    agree([truth.distance(x) for x in points], [z] * 9)
    assert points[0].tolist() == points[-1].tolist()
    # A regular octagon in standard units: it goes once round.
    sides = [
        truth.distance([m + big(a) - big(b) for m, a, b in zip(truth.mean, *points[i : i + 2], strict=True)])
        for i in range(8)
    ]
    agree(sides, [2 * z * math.sin(math.pi / 8)] * 8)


@checks("mu1", "mu2", "sigma1", "sigma2", "rho", "parameters")
def parameters(d, truth, rng, member):
    expected = [*truth.mean, *truth.sd, truth.corr[0, 1]]
    agree([d.mu1, d.mu2, d.sigma1, d.sigma2, d.rho], expected)
    agree([getattr(d, each.name) for each in d.parameters], expected)


@checks("values")
def values(d, truth, rng, member):
    for twin in (type(d)(**d.values), pickle.loads(pickle.dumps(d)), eval(repr(d), vars(engine))):
        assert {twin, d} == {d}
        agree(twin.mean(), truth.mean)
        agree(twin.cov(), truth.cov)


@cache
def case(family, seed):
    arguments, truth = CASES[family](np.random.default_rng(seed))
    return family(**arguments), truth


def public_members(family):
    return [name for name in dir(case(family, 0)[0]) if not name.startswith("_")]


def test_every_family_has_cases_and_every_member_a_check():
    exported = [getattr(engine, name) for name in engine.__all__]
    families = {each for each in exported if isinstance(each, type) and issubclass(each, engine.Multivariate)}
    assert families - {engine.Multivariate} == set(CASES)
    assert {member for family in CASES for member in public_members(family)} == set(CHECKS)


@pytest.mark.parametrize(("family", "member"), [(each, name) for each in CASES for name in public_members(each)])
def test_a_member_meets_its_oracle(family, member):
    for seed in SEEDS:
        CHECKS[member](*case(family, seed), np.random.default_rng([seed, 1]), member)

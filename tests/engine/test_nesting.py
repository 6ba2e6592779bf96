"""Operations nested at random over all families keep the contract of a distribution."""

import math
import pickle
import random

import numpy as np
import pytest
from scipy import stats

import engine
from engine import FormulaError
from engine.operations.reading import formula_text

LEVELS = np.array([1e-9, 1e-4, 0.02, 0.2, 0.45])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
DRAWS = 2000
LEAVES = ["table([-1, 0.5, 2, 7], [1, 2, 3, 0.5])", "density(x^2, 0, 2)", "density((1 + x^2)^-3, -1, inf)"]


def leaf(some):
    return some.choice([*LEAVES, *(formula_text(family()) for family in engine.FAMILIES.values())])


def wrapped(some, text):
    """One more operation, with numbers that suit the distribution so far."""
    d = engine.parse(text)
    low, high = (float(f"{x:.4g}") for x in d.ppf([some.uniform(0.01, 0.4), some.uniform(0.6, 0.99)]))
    n, factor = some.randint(2, 5), some.choice([-3, -1, 0.1, 2])
    return some.choice(
        [
            f"{some.choice([0, -1.5, 3])} + {factor}*({text})",
            f"truncate({text}, {some.choice([low, '-inf'])}, {high})",
            f"truncate({text}, {low}, inf)",
            f"mixture(0.3, {text}, 0.7, {leaf(some)})",
            f"({text}) {some.choice('+-')} {leaf(some)}",
            f"{some.choice(['sum', 'mean'])}({text}, 2)",
            f"{some.choice(['min', 'max'])}({text}, {n})",
            f"order({text}, {some.randint(1, n)}, {n})",
            f"{some.choice(['exp', 'log', 'abs', 'sqrt'])}({text})",
            f"({text})^{some.choice([2, 3, -1])}",
        ]
    )


def nested(seed):
    some = random.Random(seed)
    text, depth = leaf(some), some.randint(2, 3)
    while depth:
        candidate = wrapped(some, text)
        try:
            engine.parse(candidate)
        except FormulaError:
            continue
        text, depth = candidate, depth - 1
    return text


def check_identity(d):
    copy = pickle.loads(pickle.dumps(d))
    assert engine.parse(str(d)) == d == copy
    assert (hash(copy), copy.median()) == (hash(d), d.median())


def check_tails_and_quantiles(d):
    lower, upper = d.ppf(LEVELS), d.isf(LEVELS)
    x = np.concatenate([lower, upper[::-1]])
    assert (x[1:] >= x[:-1]).all()
    assert d.support[0] <= x[0] <= x[-1] <= d.support[1]
    np.testing.assert_allclose(d.cdf(x) + d.sf(x), 1, rtol=1e-12)
    assert (np.diff(d.cdf(x)) >= 0).all()
    # Each level lies between the tails at the floats around its quantile.
    slack = 10.0 ** (2 - d.digits(LEVELS[0]))
    for tail, q, side in ((d.cdf, lower, 1), (d.sf, upper, -1)):
        step = side * np.where(np.isfinite(q), 4 * np.abs(np.spacing(np.nan_to_num(q) / 2)), 0)
        outer, inner = tail(np.nan_to_num(q) - step), tail(q + step)
        assert ((outer <= LEVELS * (1 + slack)) | np.isinf(q)).all()
        assert ((inner >= LEVELS * (1 - slack)) | np.isinf(q)).all()


def check_density(d):
    if d.discrete:
        x = d.ppf([0.1, 0.5, 0.9])
        np.testing.assert_allclose(d.pmf(x), d.cdf(x) - d.cdf(np.nextafter(x, -math.inf)), rtol=1e-7, atol=1e-14)
        return
    # Of several short stretches a few may hold a corner, which this rule does not resolve.
    starts = np.array([0.07, 0.23, 0.41, 0.63, 0.88])
    a, b = d.ppf(starts), d.ppf(starts + 0.002)
    integrals = d.pdf((a + b)[:, None] / 2 + (b - a)[:, None] / 2 * NODES) @ WEIGHTS * (b - a) / 2
    errors = np.sort(np.abs(integrals - (d.cdf(b) - d.cdf(a))))
    assert errors[-2] < 10.0 ** (-d.digits(0.07))


def check_draws(d):
    draws, x = d.sample(DRAWS, rng=1), d.ppf([0.05, 0.25, 0.5, 0.75, 0.95])
    counts, chances = (draws[:, None] <= x).sum(axis=0), d.cdf(x)
    assert np.minimum(stats.binom.cdf(counts, DRAWS, chances), stats.binom.sf(counts - 1, DRAWS, chances)).min() > 1e-6
    if d.discrete:
        assert (d.pmf(draws[np.isfinite(draws)]) > 0).all()
    if d.has_moment(4) and d.kurtosis() < 100:
        assert abs(draws.mean() - d.mean()) <= 6 * d.std() / math.sqrt(DRAWS)
        assert abs(draws.var() / d.var() - 1) <= 6 * math.sqrt((d.kurtosis() + 2.1) / DRAWS)


CHECKS = (check_identity, check_tails_and_quantiles, check_density, check_draws)


@pytest.mark.parametrize("seed", range(10, 28))
def test_a_nested_formula_is_a_distribution(seed):
    d = engine.parse(nested(seed))
    for check in CHECKS:
        check(d)

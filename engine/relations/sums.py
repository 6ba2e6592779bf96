"""Relations that add draws up, or mix them."""

import math

import numpy as np

import engine as e
from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.operations.maps import nearest_float
from engine.operations.text import as_written
from engine.relations.drawn import (
    COUNT,
    DF,
    LAMBDA,
    SHAPE,
    UNIT,
    WAIT,
    WHOLE_DF,
    Z,
    mixture,
    total,
)
from engine.relations.kinds import Draws
from engine.relations.kinds import Knob as K


def sum_of_two(first: Distribution, second: Distribution) -> Distribution | None:
    """The law of X + Y for independent X and Y, where that is a member of another family than theirs."""
    for bell, resonance in ((first, second), (second, first)):
        if isinstance(bell, e.Normal) and isinstance(resonance, e.Cauchy):
            loc, width = resonance.values.values()
            return e.Voigt(nearest_float(as_written(bell.mu) + as_written(loc)), bell.sigma, width)
    if not (isinstance(first, e.Uniform) and isinstance(second, e.Uniform)):
        return None
    (a, b), (c, d) = (map(as_written, each.support) for each in (first, second))
    low, left, right, high = (nearest_float(corner) for corner in sorted([a + c, a + d, b + c, b + d]))
    return e.Triangular(low, left, high) if left == right else e.Trapezoid(low, left, right, high)


def difference_of_two(first: Distribution, second: Distribution) -> Distribution | None:
    """Likewise for X - Y."""
    if isinstance(first, e.Exponential) and first == second:
        return e.Laplace(0, first.scale)
    if isinstance(first, e.GumbelMax | e.GumbelMin) and type(second) is type(first):
        (loc, scale), (other_loc, other_scale) = first.values.values(), second.values.values()
        return e.Logistic(loc - other_loc, scale) if scale == other_scale else None
    return None


def _sum_of_some(x: Draws, counts: Array) -> Array:
    return np.asarray((x.many(counts.max()) * (np.arange(counts.max())[:, None] < counts)).sum(axis=0))


SUMS = [
    total(
        "The successes in n independent trials, all with one p, are binomial.",
        "Walck 3.2",
        K("n", 10, 30, True),
        e.Bernoulli(0.3),
        lambda n: e.Binomial(n, 0.3),
        lambda x, n: x.many(n).sum(axis=0),
    ),
    total(
        "A sum of k independent geometric waits with one p is Pascal.",
        "",
        K("k", 3, 12, True),
        e.Geometric(0.4),
        lambda k: e.Pascal(k, 0.4),
        lambda x, k: x.many(k).sum(axis=0),
    ),
    total(
        "Independent Poisson counts add up to a Poisson count.",
        "Walck 36.5",
        COUNT,
        e.Poisson(2),
        lambda n: e.Poisson(2 * n),
        lambda x, n: x.many(n).sum(axis=0),
    ),
    total(
        "A Poisson number of logarithmic counts with one p, all independent, add up to a negative binomial.",
        "Walck 29.4.4",
        K("k", 2, 5),
        e.Logarithmic(0.6),
        lambda k: e.NegativeBinomial(k, 0.4),
        lambda x, k: _sum_of_some(x, x(e.Poisson(-k * math.log(0.4)))),
    ),
    total(
        "A Poisson number of Poisson counts with one mean, all independent, add up to a compound Poisson.",
        "Walck 9.2",
        K("λ", 2, 6),
        e.Poisson(5),
        lambda n: e.CompoundPoisson(n, 5),
        lambda x, n: _sum_of_some(x, x(e.Poisson(n))),
    ),
    total(
        "A sum of k independent exponential waits with one mean is gamma, or Erlang.",
        "Walck 17.2",
        K("k", 3, 12, True),
        WAIT,
        e.Gamma,
        lambda x, k: x.many(k).sum(axis=0),
    ),
    total(
        "The difference of two independent exponentials with one mean is Laplace.",
        "",
        K("b", 1, 3),
        e.Exponential,
        lambda s: e.Laplace(0, s),
        lambda x, _: x() - x(),
    ),
    total(
        "The difference of two independent Gumbels of maxima with one scale is logistic.",
        "",
        K("s", 1, 3),
        lambda s: e.GumbelMax(0, s),
        lambda s: e.Logistic(0, s),
        lambda x, _: x() - x(),
    ),
    total(
        "The sum of two independent uniforms of equal width is triangular.",
        "Walck 39.3",
        K("b", 1, 3),
        lambda b: e.Uniform(0, b),
        lambda b: e.Triangular(0, b, 2 * b),
        lambda x, _: x() + x(),
    ),
    total(
        "Independent normals add up to a normal. Their means add, and so do their variances.",
        "Walck 34.5",
        COUNT,
        Z,
        lambda n: e.Normal(0, math.sqrt(n)),
        lambda x, n: x.many(n).sum(axis=0),
    ),
    total(
        "The sum of the squares of ν independent standard normals is χ².",
        "Walck 8.5",
        WHOLE_DF,
        Z,
        e.ChiSquare,
        lambda x, n: (x.many(n) ** 2).sum(axis=0),
    ),
    total(
        "The squares of independent normals of variance 1 add up to a noncentral χ², and their squared means to λ.",
        "Walck 31.1",
        LAMBDA,
        lambda nc: e.Normal(math.sqrt(nc / 4)),
        lambda nc: e.NoncentralChiSquare(4, nc),
        lambda x, _: (x.many(4) ** 2).sum(axis=0),
    ),
    total(
        "Independent χ² variables add up to a χ², and their degrees of freedom add.",
        "PDG 1.3.5",
        COUNT,
        e.ChiSquare(2),
        lambda n: e.ChiSquare(2 * n),
        lambda x, n: x.many(n).sum(axis=0),
    ),
    total(
        "The mean of n independent draws from a Cauchy has that very same distribution.",
        "Walck 7.9",
        K("n", 10, 50, True),
        e.Cauchy(),
        e.Cauchy(),
        lambda x, n: x.many(n).mean(axis=0),
    ),
]

MIXTURES = [
    mixture(
        "A Poisson count whose mean is gamma is negative binomial.",
        "Walck 29.4.5",
        SHAPE,
        lambda k: e.Gamma(k, 1.5),
        lambda k: e.NegativeBinomial(k, 0.4),
        lambda x, _: x.rng.poisson(x()),
    ),
    mixture(
        "An independent toss with chance w picks which of two rates an exponential has.",
        "Walck 20.1",
        K("w", 0.5, 0.95),
        WAIT,
        lambda w: e.Hyperexponential(w, 3, 0.5),
        lambda x, w: x() / np.where(x(UNIT) < w, 3, 0.5),
    ),
    mixture(
        "A χ² with ν + 2J degrees of freedom, for J Poisson(λ/2), is noncentral.",
        "Walck 31.1",
        LAMBDA,
        lambda nc: e.Poisson(nc / 2),
        lambda nc: e.NoncentralChiSquare(5, nc),
        lambda x, _: x.rng.chisquare(5 + 2 * x()),
    ),
    mixture(
        "A gamma with shape k + J, for J Poisson(λ), is noncentral.",
        "Knüsel 5.2.2",
        LAMBDA,
        e.Poisson,
        lambda nc: e.NoncentralGamma(3, nc),
        lambda x, _: x.rng.gamma(3 + x()),
    ),
    mixture(
        "A beta with shapes a + J and b, for J Poisson(λ/2), is noncentral.",
        "Walck 30.1",
        LAMBDA,
        lambda nc: e.Poisson(nc / 2),
        lambda nc: e.NoncentralBeta(1.5, 3, nc),
        lambda x, _: x.rng.beta(1.5 + x(), 3),
    ),
    mixture(
        "(1 + 2J/ν₁) times an F with ν₁ + 2J and ν₂, for J Poisson(λ/2), is noncentral.",
        "Knüsel 5.5.2",
        LAMBDA,
        lambda nc: e.Poisson(nc / 2),
        lambda nc: e.NoncentralF(5, 10, nc),
        lambda x, _: (df := 5 + 2 * x()) / 5 * x.rng.f(df, 10),
    ),
    mixture(
        "A centred normal whose variance is ν/χ² is Student’s t: Z √(ν/χ²), with Z and χ² independent.",
        "Walck 38.6",
        DF,
        e.ChiSquare,
        e.StudentT,
        lambda x, n: x(Z) * np.sqrt(n / x()),
    ),
    mixture(
        "A binomial count of a Poisson number of trials is Poisson.",
        "",
        K("p", 0.3, 0.9),
        e.Poisson(10),
        lambda p: e.Poisson(10 * p),
        lambda x, p: x.rng.binomial(x().astype(int), p),
    ),
]

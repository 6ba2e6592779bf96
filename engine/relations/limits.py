"""Relations between whole curves: special cases, limits, and identities between tails."""

import math
from collections.abc import Callable

import numpy as np

import engine as e
from engine import Distribution
from engine.numerics.arrays import Array
from engine.queries.laws import Law
from engine.relations.kinds import Knob, Relation

Maker = Callable[[float], Distribution]
ROOT2 = math.sqrt(2)


def special(statement: str, cited: str, knob: Knob, start: Maker, goal: Distribution) -> Relation:
    return Relation("special", statement, cited, knob, start, lambda _: goal)


def limit(
    statement: str,
    cited: str,
    knob: Knob,
    start: Maker,
    goal: Distribution,
    law: Callable[[Distribution, float], Law] | None = None,
) -> Relation:
    return Relation("limit", statement, cited, knob, start, lambda _: goal, law)


def to_normal(condition: str, cited: str, knob: Knob, start: Maker) -> Relation:
    statement = f"As {condition}, (X − mean) / sd tends to the standard normal."
    return limit(statement, cited, knob, start, e.Normal(), lambda d, _: Law.standardised(d))


def central(name: str, cited: str, start: Maker, goal: Distribution) -> Relation:
    return special(f"With {name} = 0 the noncentrality is gone.", cited, Knob(name, 6, 0), start, goal)


def identity(
    statement: str,
    cited: str,
    knob: Knob,
    goal: Maker,
    source: Callable[[float, float], Distribution],
    beyond: Callable[[float], float],
    lower: bool = False,
) -> Relation:
    """The goal's cdf at x is a tail of `source(x, knob)` at `beyond(knob)`, as a function of x."""

    def law(_: Distribution, k: float) -> Law:
        low, high = goal(k).support

        def cdf(x: Array) -> Array:
            inside = np.clip(x, low + 1e-10, high)
            return np.exp([source(each, k).log_tails(beyond(k))[not lower] for each in inside])

        return Law(cdf)

    return Relation("identity", statement, cited, knob, lambda k: source(goal(k).median(), k), goal, law)


def _without_zero(d: Distribution, _: float) -> Law:
    return Law(lambda x: np.maximum(1 - d.sf(x) / d.sf(0), 0), (0, 1))


def _least(d: Distribution, n: float, unit: float) -> Law:
    """That of the least of n draws, over a unit."""
    return Law(lambda x: -np.expm1(n * d.logsf(unit * x)))


K = Knob
SPECIAL = [
    special("With c = 1 it is the gamma.", "Walck 18.4", K("c", 3, 1), lambda c: e.GeneralizedGamma(3, c), e.Gamma(3)),
    special(
        "With c = 1, θ = 2 and k = ν/2 it is χ².",
        "Walck 18.4",
        K("c", 2, 1),
        lambda c: e.GeneralizedGamma(2.5, c, 2),
        e.ChiSquare(5),
    ),
    special(
        "With k = c = 1 it is the exponential.",
        "Walck 18.4",
        K("k = c", 3, 1),
        lambda k: e.GeneralizedGamma(k, k),
        e.Exponential(),
    ),
    special(
        "With k = 1 it is the Weibull.", "Walck 18.4", K("k", 4, 1), lambda k: e.GeneralizedGamma(k, 3), e.Weibull(3)
    ),
    special(
        "With k = 1, c = 2 and θ = σ√2 it is the Rayleigh.",
        "Walck 18.4",
        K("k", 4, 1),
        lambda k: e.GeneralizedGamma(k, 2, ROOT2),
        e.Rayleigh(),
    ),
    special(
        "With k = 3/2, c = 2 and θ = σ√2 it is the Maxwell.",
        "Walck 18.4",
        K("k", 4, 1.5),
        lambda k: e.GeneralizedGamma(k, 2, ROOT2),
        e.Maxwell(),
    ),
    special(
        "With k = 1/2, c = 2 and θ = σ√2 it is the half-normal.",
        "Walck 18.4",
        K("k", 3, 0.5),
        lambda k: e.GeneralizedGamma(k, 2, ROOT2),
        e.HalfNormal(),
    ),
    special("With k = 1 it is the exponential.", "Walck 17.1", K("k", 4, 1), e.Gamma, e.Exponential()),
    special(
        "With θ = 2 and k = ν/2 it is χ².", "Knüsel 5.3.1", K("θ", 0.5, 2), lambda s: e.Gamma(2.5, s), e.ChiSquare(5)
    ),
    special("With k = 1 it is the exponential.", "Walck 41.1", K("k", 4, 1), e.Weibull, e.Exponential()),
    special(
        "With k = 2 and θ = σ√2 it is the Rayleigh.", "", K("k", 6, 2), lambda k: e.Weibull(k, ROOT2), e.Rayleigh()
    ),
    special("With ν = 2 it is the exponential with mean 2.", "", K("ν", 8, 2), e.ChiSquare, e.Exponential(2)),
    special("With ν = 1 it is the half-normal.", "", K("ν", 5, 1), e.Chi, e.HalfNormal()),
    special("With ν = 2 it is the Rayleigh.", "", K("ν", 8, 2), e.Chi, e.Rayleigh()),
    special("With ν = 3 it is the Maxwell.", "", K("ν", 10, 3), e.Chi, e.Maxwell()),
    special("With ν = 1 it is the Cauchy.", "Walck 7.7", K("ν", 20, 1), e.StudentT, e.Cauchy()),
    special("With a = b = 1 it is the uniform.", "Walck 4.1", K("a = b", 5, 1), lambda a: e.Beta(a, a), e.Uniform()),
    special(
        "With a = 2 and b = 1 it is a triangle.",
        "Walck 4.1",
        K("b", 5, 1),
        lambda b: e.Beta(2, b),
        e.Triangular(0, 1, 1),
    ),
    special(
        "With w = 1 one exponential is left.",
        "Walck 20.1",
        K("w", 0, 1),
        lambda w: e.Hyperexponential(w, 1, 4),
        e.Exponential(),
    ),
    special(
        "One trial is a Bernoulli variable.",
        "Walck 3.2",
        K("n", 4, 1, True),
        lambda n: e.Binomial(n, 0.3),
        e.Bernoulli(0.3),
    ),
    special(
        "One draw is a Bernoulli variable.",
        "",
        K("n", 4, 1, True),
        lambda n: e.Hypergeometric(10, 3, n),
        e.Bernoulli(0.3),
    ),
    special(
        "The wait for one success is geometric.",
        "Walck 19.1",
        K("k", 4, 1, True),
        lambda k: e.Pascal(k, 0.25),
        e.Geometric(),
    ),
    central("λ", "Walck 31.1", lambda nc: e.NoncentralChiSquare(5, nc), e.ChiSquare(5)),
    central("λ", "Knüsel 5.2.2", lambda nc: e.NoncentralGamma(3, nc), e.Gamma(3)),
    central("λ", "Walck 30.1", lambda nc: e.NoncentralBeta(1.5, 3, nc), e.Beta(1.5, 3)),
    central("λ", "Walck 32.1", lambda nc: e.NoncentralF(10, 5, nc), e.F(10, 5)),
    central("δ", "Walck 33.1", lambda nc: e.NoncentralT(10, nc), e.StudentT(10)),
    special(
        "With λ₂ = 0 only the numerator is noncentral.",
        "Walck 11.1",
        K("λ₂", 10, 0),
        lambda nc: e.DoublyNoncentralF(10, 5, 10, nc),
        e.NoncentralF(10, 5, 10),
    ),
    special(
        "With λ = 0 only the numerator is noncentral.",
        "Walck 12.1",
        K("λ", 20, 0),
        lambda nc: e.DoublyNoncentralT(10, 2, nc),
        e.NoncentralT(10, 2),
    ),
]

LIMITS = [
    limit(
        "As n → ∞ with np fixed, the count tends to the Poisson.",
        "Walck 36.6",
        K("n", 5, 1000, True),
        lambda n: e.Binomial(n, 4 / n),
        e.Poisson(4),
    ),
    limit(
        "As the population grows with n and K/N fixed, replacement ceases to matter.",
        "Walck 21.1",
        K("N/10", 2, 200, True),
        lambda n: e.Hypergeometric(10 * n, 3 * n, 15),
        e.Binomial(15, 0.3),
    ),
    limit(
        "As k → ∞ with the mean fixed, it tends to the Poisson.",
        "Walck 29.4.1",
        K("k", 1, 1000),
        lambda k: e.NegativeBinomial(k, k / (k + 4)),
        e.Poisson(4),
    ),
    limit(
        "As the mean grows with k fixed, X / mean tends to the gamma.",
        "Walck 29.4.2",
        K("mean", 2, 1000),
        lambda m: e.NegativeBinomial(3, 3 / (3 + m)),
        e.Gamma(3, 1 / 3),
        lambda d, m: Law.of(d, unit=m),
    ),
    limit(
        "Without its zero class, it tends to the logarithmic as k → 0.",
        "Walck 29.4.3",
        K("k", 3, 0.002),
        lambda k: e.NegativeBinomial(k, 0.2),
        e.Logarithmic(0.8),
        _without_zero,
    ),
    limit(
        "As the clusters shrink with the mean fixed, it tends to the Poisson.",
        "",
        K("μ", 4, 0.005),
        lambda m: e.CompoundPoisson(4 / m, m),
        e.Poisson(4),
    ),
    limit(
        "As p → 0, pX tends to the exponential.",
        "",
        K("p", 0.5, 0.002),
        e.Geometric,
        e.Exponential(),
        lambda d, p: Law.of(d, unit=1 / p),
    ),
    limit("As ν → ∞ it tends to the standard normal.", "Walck 38.5", K("ν", 1, 500), e.StudentT, e.Normal()),
    limit(
        "As ν → ∞ it tends to the normal with mean δ and variance 1.",
        "Walck 33.5",
        K("ν", 2, 1000),
        lambda df: e.NoncentralT(df, 2),
        e.Normal(2),
    ),
    limit(
        "As ν₂ → ∞, ν₁F tends to χ².",
        "Walck 16.2",
        K("ν₂", 2, 1000),
        lambda n: e.F(5, n),
        e.ChiSquare(5),
        lambda d, _: Law.of(d, unit=1 / 5),
    ),
    limit(
        "As ν₂ → ∞, ν₁F tends to the noncentral χ².",
        "",
        K("ν₂", 2, 1000),
        lambda n: e.NoncentralF(5, n, 4),
        e.NoncentralChiSquare(5, 4),
        lambda d, _: Law.of(d, unit=1 / 5),
    ),
    limit(
        "As b → ∞, bX tends to the gamma.",
        "",
        K("b", 2, 1000),
        lambda b: e.Beta(3, b),
        e.Gamma(3),
        lambda d, b: Law.of(d, unit=1 / b),
    ),
    limit(
        "As the ends move out, the truncation is forgotten.",
        "Walck 7.8",
        K("b = −a", 1, 500),
        lambda b: e.TruncatedCauchy(0, 1, -b, b),
        e.Cauchy(),
    ),
    limit(
        "As α → ∞, α(X/m − 1) tends to the exponential.",
        "",
        K("α", 1, 500),
        e.Pareto,
        e.Exponential(),
        lambda d, a: Law.of(d, 1, 1 / a),
    ),
    limit(
        "As k → ∞, k(X/θ − 1) tends to the Gumbel of minima.",
        "",
        K("k", 2, 500),
        e.Weibull,
        e.GumbelMin(),
        lambda d, k: Law.of(d, 1, 1 / k),
    ),
    limit(
        "The largest of n independent draws of mean 1, less ln n, tends to the Gumbel.",
        "Walck 15.1",
        K("n", 1, 500, True),
        lambda _: e.Exponential(),
        e.GumbelMax(),
        lambda d, n: Law.largest(d, n, math.log(n)),
    ),
    limit(
        "The least of n independent draws from (0, 1), times n, tends to the exponential.",
        "",
        K("n", 1, 500, True),
        lambda _: e.Uniform(),
        e.Exponential(),
        lambda d, n: _least(d, n, 1 / n),
    ),
    limit(
        "The largest of n independent draws, centred and rescaled, tends to the Gumbel, but very slowly.",
        "Walck 15.1",
        K("n", 3, 1e30),
        lambda _: e.Normal(),
        e.GumbelMax(),
        lambda d, n: Law.largest(d, n, d.isf(1 / n), d.isf(1 / (n * math.e)) - d.isf(1 / n)),
    ),
    limit(
        "The largest of n independent draws, centred and rescaled, tends to the Gumbel.",
        "Walck 15.1",
        K("n", 3, 1e12),
        lambda _: e.Gamma(3),
        e.GumbelMax(),
        lambda d, n: Law.largest(d, n, d.isf(1 / n), d.isf(1 / (n * math.e)) - d.isf(1 / n)),
    ),
    to_normal("n → ∞ with p fixed", "", K("n", 2, 10_000, True), lambda n: e.Binomial(n, 0.3)),
    to_normal("μ → ∞", "Knüsel 6.3", K("μ", 0.5, 5000), e.Poisson),
    to_normal("ν → ∞", "Walck 8.6", K("ν", 1, 5000), e.ChiSquare),
    to_normal("k → ∞", "", K("k", 1, 2000), e.Gamma),
    to_normal("both ν grow", "Walck 16.2", K("ν₁ = ν₂", 6, 10_000), lambda n: e.F(n, n)),
    to_normal("λ → ∞", "Walck 31.5", K("λ", 1, 5000), lambda nc: e.NoncentralChiSquare(2, nc)),
    to_normal("a = b → ∞", "", K("a = b", 1, 200), lambda a: e.Beta(a, a)),
    to_normal("σ → 0", "", K("σ", 1, 0.01), lambda s: e.Lognormal(0, s)),
]

IDENTITIES = [
    identity(
        "P(at least k events at mean x) is the cdf of gamma(k, 1) at x: the k-th event has come by then.",
        "Walck 42.8.8",
        K("k", 3, 20, True),
        e.Gamma,
        lambda x, _: e.Poisson(x),
        lambda k: k - 1,
    ),
    identity(
        "P(at least k events at mean x/2) is the cdf at x of χ² with 2k degrees of freedom.",
        "Knüsel 5.7",
        K("k", 3, 20, True),
        lambda k: e.ChiSquare(2 * k),
        lambda x, _: e.Poisson(x / 2),
        lambda k: k - 1,
    ),
    identity(
        "P(at least k of 10 independent trials succeed, at chance x) is the cdf of beta(k, 11 − k).",
        "Walck 42.8.2",
        K("k", 3, 10, True),
        lambda k: e.Beta(k, 11 - k),
        lambda x, _: e.Binomial(10, x),
        lambda k: k - 1,
    ),
    identity(
        "P(at least k of 10 independent trials succeed, at odds of kx to 11 − k) is the cdf of F(2k, 22 − 2k).",
        "Knüsel 5.8",
        K("k", 3, 8, True),
        lambda k: e.F(2 * k, 22 - 2 * k),
        lambda x, k: e.Binomial(10, k * x / (11 - k + k * x)),
        lambda k: k - 1,
    ),
    identity(
        "P(at most j independent trials fail before the third success, at chance x) is the cdf of beta(3, j + 1).",
        "Walck 42.8.6",
        K("j", 2, 20, True),
        lambda j: e.Beta(3, j + 1),
        lambda x, _: e.NegativeBinomial(3, x),
        lambda j: j,
        lower=True,
    ),
    identity(
        "P(a success within k independent trials, at chance x) is the cdf of beta(1, k).",
        "Walck 42.8.10",
        K("k", 3, 20, True),
        lambda k: e.Beta(1, k),
        lambda x, _: e.Geometric(x),
        lambda k: k,
        lower=True,
    ),
]

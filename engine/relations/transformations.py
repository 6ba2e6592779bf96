"""Relations that turn draws of one family into draws of another."""

import math

import numpy as np
from scipy import special

import engine as e
from engine.numerics.arrays import Array
from engine.relations.drawn import (
    DELTA,
    DF,
    DF2,
    LAMBDA,
    SCALE,
    SHAPE,
    UNIT,
    WAIT,
    Z,
    change,
)
from engine.relations.kinds import Draws
from engine.relations.kinds import Knob as K


def _share(part: Array, rest: Array | float) -> Array:
    return np.asarray(part / (part + rest))


def _trials_until(x: Draws, successes: float) -> Array:
    trials, seen = np.zeros(x.size), np.zeros(x.size)
    while (seen < successes).any():
        trials += seen < successes
        seen += x()
    return trials


def _events_within(x: Draws, time: float) -> Array:
    count, clock = np.zeros(x.size), x()
    while (clock <= time).any():
        count += clock <= time
        clock += x()
    return count


def _inside(x: Draws, reach: float) -> Array:
    values = x()
    while (outside := np.abs(values) > reach).any():
        values[outside] = x()[outside]
    return values


def _given_total(x: Draws, successes: float) -> Array:
    """Of pairs of counts, the first of those whose total is this."""
    first, second = x.many(20).ravel(), np.concatenate([x(e.Binomial(12, successes / 20)) for _ in range(20)])
    return np.asarray(first[first + second == successes][: x.size])


TRANSFORMATIONS = [
    change(
        "For U uniform on (0, 1), −θ ln U is exponential.",
        "Walck 14.5",
        K("θ", 1, 3),
        UNIT,
        e.Exponential,
        lambda x, s: -s * np.log(x()),
    ),
    change(
        "For U uniform on (0, 1), γ tan(π(U − ½)) is Cauchy: the spot that a turning lamp lights on a wall.",
        "Walck 7.13",
        K("γ", 1, 3),
        UNIT,
        lambda s: e.Cauchy(0, s),
        lambda x, s: s * np.tan(np.pi * (x() - 0.5)),
    ),
    change(
        "For U uniform on (0, 1), s ln(U / (1 − U)) is logistic.",
        "Walck 23.5",
        K("s", 1, 3),
        UNIT,
        lambda s: e.Logistic(0, s),
        lambda x, s: s * special.logit(x()),
    ),
    change(
        "For U uniform on (0, 1), U to the power −1/α is Pareto.",
        "Walck 35.4",
        K("α", 3, 8),
        UNIT,
        e.Pareto,
        lambda x, a: x() ** (-1 / a),
    ),
    change(
        "For independent uniforms on (0, 1), σ √(−2 ln U₁) cos 2πU₂ is normal (Box and Muller).",
        "Walck 6.5",
        SCALE,
        UNIT,
        lambda s: e.Normal(0, s),
        lambda x, s: s * np.sqrt(-2 * np.log(x())) * np.cos(2 * np.pi * x()),
    ),
    change(
        "The k-th smallest of 9 independent uniforms on (0, 1) is beta(k, 10 − k).",
        "",
        K("k", 3, 9, True),
        UNIT,
        lambda k: e.Beta(k, 10 - k),
        lambda x, k: np.sort(x.many(9), axis=0)[int(k) - 1],
    ),
    change(
        "The exponential of a normal is log-normal.",
        "Walck 24.1",
        K("σ", 0.5, 1.5),
        lambda s: e.Normal(0, s),
        lambda s: e.Lognormal(0, s),
        lambda x, _: np.exp(x()),
    ),
    change(
        "The absolute value of a centred normal is half-normal.",
        "Walck 13.2",
        SCALE,
        lambda s: e.Normal(0, s),
        lambda s: e.HalfNormal(0, s),
        lambda x, _: np.abs(x()),
    ),
    change(
        "The ratio of two independent centred normals is Cauchy, and γ is the ratio of their σ.",
        "Walck 7.14",
        K("γ", 1, 3),
        Z,
        lambda s: e.Cauchy(0, s),
        lambda x, s: s * x() / x(),
    ),
    change(
        "The length of a vector of two independent centred normals with one σ is Rayleigh.",
        "Walck 37.4",
        SCALE,
        lambda s: e.Normal(0, s),
        e.Rayleigh,
        lambda x, _: np.hypot(x(), x()),
    ),
    change(
        "The length of a vector of three independent centred normals with one σ is Maxwell.",
        "Walck 25.4",
        SCALE,
        lambda s: e.Normal(0, s),
        e.Maxwell,
        lambda x, _: np.linalg.norm(x.many(3), axis=0),
    ),
    change(
        "For a standard normal Z, θZ²/2 is gamma with shape ½. So erf is an incomplete gamma function.",
        "Walck 42.8.7",
        K("θ", 1, 3),
        Z,
        lambda s: e.Gamma(0.5, s),
        lambda x, s: s * x() ** 2 / 2,
    ),
    change(
        "For a standard normal Z, −σ ln Z² is Moyal.",
        "",
        SCALE,
        Z,
        lambda s: e.Moyal(0, s),
        lambda x, s: -s * np.log(x() ** 2),
    ),
    change(
        "For a standard normal Z and an independent χ², Z / √(χ²/ν) is Student’s t.",
        "Walck 38.6",
        DF,
        Z,
        e.StudentT,
        lambda x, n: x() / np.sqrt(x(e.ChiSquare(n)) / n),
    ),
    change(
        "For a standard normal Z and an independent χ², (Z + δ) / √(χ²/ν) is noncentral t.",
        "Walck 33.1",
        DELTA,
        e.Normal,
        lambda d: e.NoncentralT(10, d),
        lambda x, _: x() / np.sqrt(x(e.ChiSquare(10)) / 10),
    ),
    change(
        "For a standard normal Z and an independent noncentral χ² X, (Z + δ) / √(X/ν) is doubly noncentral t.",
        "Walck 12.1",
        LAMBDA,
        lambda nc: e.NoncentralChiSquare(10, nc),
        lambda nc: e.DoublyNoncentralT(10, 2, nc),
        lambda x, _: x(e.Normal(2)) / np.sqrt(x() / 10),
    ),
    change("The root of χ² is χ.", "Walck 8.14", DF, e.ChiSquare, e.Chi, lambda x, _: np.sqrt(x())),
    change(
        "The ratio of two independent χ², each over its ν, is F.",
        "Walck 16.6",
        DF2,
        e.ChiSquare(5),
        lambda n: e.F(5, n),
        lambda x, n: x() / 5 / (x(e.ChiSquare(n)) / n),
    ),
    change(
        "X / (X + Y), for two independent χ², is beta(ν₁/2, ν₂/2).",
        "Walck 4.2",
        DF2,
        e.ChiSquare(5),
        lambda n: e.Beta(2.5, n / 2),
        lambda x, n: _share(x(), x(e.ChiSquare(n))),
    ),
    change(
        "X / (X + Y), for two independent gammas of one scale, is beta.",
        "Knüsel 5.4.1",
        SHAPE,
        e.Gamma,
        lambda k: e.Beta(k, 4),
        lambda x, _: _share(x(), x(e.Gamma(4))),
    ),
    change(
        "A gamma to the power 1/c is generalized gamma.",
        "",
        K("c", 2, 5),
        e.Gamma(2),
        lambda c: e.GeneralizedGamma(2, c),
        lambda x, c: x() ** (1 / c),
    ),
    change(
        "ν₁F / (ν₂ + ν₁F) is beta(ν₁/2, ν₂/2).",
        "Knüsel 5.5.1",
        DF2,
        lambda n: e.F(5, n),
        lambda n: e.Beta(2.5, n / 2),
        lambda x, n: _share(5 * x(), n),
    ),
    change(
        "1 / F is F with the degrees of freedom exchanged.",
        "Walck 16.3",
        DF2,
        lambda n: e.F(10, n),
        lambda n: e.F(n, 10),
        lambda x, _: 1 / x(),
    ),
    change("t² is F(1, ν).", "Walck 38.5", DF, e.StudentT, lambda n: e.F(1, n), lambda x, _: x() ** 2),
    change(
        "t² / (t² + ν) is beta(½, ν/2).",
        "Knüsel 5.6.1",
        DF,
        e.StudentT,
        lambda n: e.Beta(0.5, n / 2),
        lambda x, n: _share(x() ** 2, n),
    ),
    change(
        "Half a noncentral χ² is noncentral gamma, with ν/2 and λ/2.",
        "Knüsel 5.3.2",
        LAMBDA,
        lambda nc: e.NoncentralChiSquare(5, nc),
        lambda nc: e.NoncentralGamma(2.5, nc / 2),
        lambda x, _: x() / 2,
    ),
    change(
        "Its ratio to an independent central χ², each over its ν, is noncentral F.",
        "Walck 32.1",
        LAMBDA,
        lambda nc: e.NoncentralChiSquare(5, nc),
        lambda nc: e.NoncentralF(5, 10, nc),
        lambda x, _: x() / 5 / (x(e.ChiSquare(10)) / 10),
    ),
    change(
        "X / (X + Y), with an independent central χ² Y, is noncentral beta.",
        "Walck 30.2",
        LAMBDA,
        lambda nc: e.NoncentralChiSquare(3, nc),
        lambda nc: e.NoncentralBeta(1.5, 3, nc),
        lambda x, _: _share(x(), x(e.ChiSquare(6))),
    ),
    change(
        "The ratio of two independent noncentral χ², each over its ν, is doubly noncentral F.",
        "Walck 11.1",
        K("λ₂", 4, 20),
        e.NoncentralChiSquare(10, 10),
        lambda nc: e.DoublyNoncentralF(10, 5, 10, nc),
        lambda x, nc: x() / 10 / (x(e.NoncentralChiSquare(5, nc)) / 5),
    ),
    change(
        "X / (X + Y), with Y an independent central gamma of the same scale, is noncentral beta, with twice the λ.",
        "Knüsel 5.4.2",
        LAMBDA,
        lambda nc: e.NoncentralGamma(3, nc),
        lambda nc: e.NoncentralBeta(3, 4, 2 * nc),
        lambda x, _: _share(x(), x(e.Gamma(4))),
    ),
    change(
        "ν₁F / (ν₂ + ν₁F) is noncentral beta.",
        "Knüsel 5.5.2",
        LAMBDA,
        lambda nc: e.NoncentralF(5, 10, nc),
        lambda nc: e.NoncentralBeta(2.5, 5, nc),
        lambda x, _: _share(5 * x(), 10),
    ),
    change(
        "t² is noncentral F(1, ν), with λ = δ².",
        "Knüsel 5.6.2",
        DELTA,
        lambda d: e.NoncentralT(10, d),
        lambda d: e.NoncentralF(1, 10, d * d),
        lambda x, _: x() ** 2,
    ),
    change(
        "t² / (t² + ν) is noncentral beta(½, ν/2), with λ = δ².",
        "Knüsel 5.6.2",
        DELTA,
        lambda d: e.NoncentralT(10, d),
        lambda d: e.NoncentralBeta(0.5, 5, d * d),
        lambda x, _: _share(x() ** 2, 10),
    ),
    change(
        "t² is doubly noncentral F(1, ν), with λ₁ = δ² and λ₂ = λ.",
        "",
        DELTA,
        lambda d: e.DoublyNoncentralT(10, d, 5),
        lambda d: e.DoublyNoncentralF(1, 10, d * d, 5),
        lambda x, _: x() ** 2,
    ),
    change(
        "An exponential to the power 1/k is Weibull.", "Walck 41.4", SHAPE, WAIT, e.Weibull, lambda x, k: x() ** (1 / k)
    ),
    change(
        "β times the logarithm of an exponential is the Gumbel of minima.",
        "Walck 15.5",
        K("β", 1, 3),
        WAIT,
        lambda s: e.GumbelMin(0, s),
        lambda x, s: s * np.log(x()),
    ),
    change(
        "For an exponential X of mean 1, exp(X / α) is Pareto.",
        "",
        K("α", 3, 8),
        WAIT,
        e.Pareto,
        lambda x, a: np.exp(x() / a),
    ),
    change(
        "An exponential, rounded up, is geometric.",
        "",
        K("θ", 3, 10),
        e.Exponential,
        lambda s: e.Geometric(-math.expm1(-1 / s)),
        lambda x, _: np.ceil(x()),
    ),
    change(
        "With independent exponential waits of mean 1 between events, the number within a time μ is Poisson.",
        "",
        K("μ", 4, 15),
        WAIT,
        e.Poisson,
        _events_within,
    ),
    change(
        "The absolute value of a centred Laplace variable is exponential.",
        "",
        K("b", 1, 3),
        lambda s: e.Laplace(0, s),
        e.Exponential,
        lambda x, _: np.abs(x()),
    ),
    change(
        "Each Gumbel is the other’s mirror image.",
        "Walck 15.1",
        K("β", 1, 3),
        lambda s: e.GumbelMax(0, s),
        lambda s: e.GumbelMin(0, s),
        lambda x, _: -x(),
    ),
    change(
        "Of independent draws, those that fall within ±b follow the truncated Cauchy.",
        "Walck 7.8",
        K("b", 3, 10),
        e.Cauchy(),
        lambda b: e.TruncatedCauchy(0, 1, -b, b),
        _inside,
    ),
    change(
        "In independent trials with one p, the number up to and including the first success is geometric.",
        "Walck 3.2",
        K("p", 0.25, 0.8),
        e.Bernoulli,
        e.Geometric,
        lambda x, _: _trials_until(x, 1),
    ),
    change(
        "In independent trials with one p, the number up to and including the k-th success is Pascal.",
        "Walck 3.2",
        K("k", 3, 8, True),
        e.Bernoulli(0.4),
        lambda k: e.Pascal(k, 0.4),
        _trials_until,
    ),
    change(
        "In independent trials with one p, the failures before the k-th success are negative binomial.",
        "Walck 3.2",
        K("k", 3, 8, True),
        e.Bernoulli(0.4),
        lambda k: e.NegativeBinomial(k, 0.4),
        lambda x, k: _trials_until(x, k) - k,
    ),
    change(
        "The trials, less the k successes, are the failures.",
        "Walck 29.1",
        K("k", 3, 8, True),
        lambda k: e.Pascal(k, 0.4),
        lambda k: e.NegativeBinomial(k, 0.4),
        lambda x, k: x() - k,
    ),
    change(
        "Given K successes in 20 independent trials with one p, the number among the first 8 is hypergeometric.",
        "",
        K("K", 6, 14, True),
        lambda k: e.Binomial(8, k / 20),
        lambda k: e.Hypergeometric(20, k, 8),
        _given_total,
    ),
]

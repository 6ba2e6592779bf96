"""The classical statistical tables, one row at a time. Degrees of freedom may be infinite for t and F."""

import math
from collections.abc import Sequence
from fractions import Fraction

from engine.distribution import Distribution
from engine.families.continuous.beta import Beta
from engine.families.continuous.chi import Chi
from engine.families.continuous.chi_square import ChiSquare
from engine.families.continuous.f import F
from engine.families.continuous.gamma import Gamma
from engine.families.continuous.normal import Normal
from engine.families.continuous.student_t import StudentT
from engine.families.discrete.binomial import Binomial
from engine.numerics.logspace import LOG_2
from engine.queries.regions import Chance, at_most, quantile, quantiles

Levels = Sequence[Fraction]


def upper_quantiles(d: Distribution, tails: Levels) -> list[float]:
    return quantiles(d, [1 - tail for tail in tails])


def reduced_chi_square(df: float, tails: Levels) -> list[float]:
    return [x / df for x in upper_quantiles(ChiSquare(df), tails)] if df < math.inf else [1.0] * len(tails)


def t_quantiles(df: float, levels: Levels) -> list[float]:
    return quantiles(StudentT(df) if df < math.inf else Normal(), levels)


def f_critical(df1: float, df2: float, tail: Fraction) -> float:
    """A χ² over its infinite degrees of freedom is 1, which leaves the other one alone."""
    if df2 == math.inf:
        return reduced_chi_square(df1, [tail])[0]
    if df1 == math.inf:
        below = reduced_chi_square(df2, [1 - tail])[0]
        return 1 / below if below else math.inf
    return quantile(F(df1, df2), 1 - tail)


def ball_content(dimension: float, radii: Sequence[float]) -> list[Chance]:
    """That a standard normal vector lies within each radius. In one dimension, P(|Z| <= z)."""
    return [Chance(*pair) for pair in zip(*(part.tolist() for part in Chi(dimension).log_tails(radii)), strict=True)]


def ball_radii(dimension: float, contents: Levels) -> list[float]:
    return quantiles(Chi(dimension), contents)


def binomial_limits(successes: int, trials: int, levels: Levels) -> tuple[list[float], list[float]]:
    """Clopper and Pearson's lower and upper limits on p, each one-sided at its level (Walck 5.6)."""
    failures = trials - successes
    lower = upper_quantiles(Beta(successes, failures + 1), levels) if successes else [0.0] * len(levels)
    upper = quantiles(Beta(successes + 1, failures), levels) if failures else [1.0] * len(levels)
    return lower, upper


def sign_test(trials: int, fewer: int) -> Chance:
    """The two-sided probability that the rarer sign appears at most this often (Walck 5.7)."""
    if 2 * fewer + 1 >= trials:
        return Chance(0, -math.inf)
    coin = Binomial(trials, 0.5)
    return Chance(LOG_2 + at_most(coin, fewer).log, coin.log_between(fewer, trials - fewer - 1))


def poisson_upper_limits(observed: int, levels: Levels) -> list[float]:
    """The mean at which so few events, or fewer, have a probability of one less the level (PDG 2.4.3)."""
    return quantiles(Gamma(observed + 1), levels)

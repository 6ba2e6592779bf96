"""Tables of cumulative probabilities, one column at a time."""

import math
from collections.abc import Sequence
from fractions import Fraction

from engine.distribution import Distribution
from engine.families.continuous.beta import Beta
from engine.families.continuous.gamma import Gamma
from engine.families.discrete.binomial import Binomial
from engine.queries.regions import Chance
from engine.queries.tables import ball_content


def cdf(d: Distribution, points: Sequence[float]) -> list[Chance]:
    """P(X <= x) at each point, for a member of a family."""
    lower, upper = d.log_tails(points)
    return [Chance(*pair) for pair in zip(lower.tolist(), upper.tolist(), strict=True)]


def binomial_cdf(trials: int, p: Fraction, successes: Sequence[float]) -> list[Chance]:
    """Walck 5.4. Above 1/2 it counts the failures, since a p near 1 would lose its distance from 1 as a float."""
    if 2 * p <= 1:
        return cdf(Binomial(trials, float(p)), successes)
    return [each.complement() for each in cdf(Binomial(trials, float(1 - p)), [trials - k - 1 for k in successes])]


def incomplete_gamma(a: float, points: Sequence[float]) -> list[Chance]:
    """P(a, x), whose complement is Q(a, x) (Walck 42.5)."""
    return cdf(Gamma(a, 1), points)


def incomplete_beta(a: float, b: float, points: Sequence[Fraction]) -> list[Chance]:
    """I_x(a, b), which above x = 1/2 is taken as 1 - I_(1-x)(b, a) (Walck 42.7)."""
    nearer = [float(min(x, 1 - x)) for x in points]
    both = zip(points, cdf(Beta(a, b), nearer), cdf(Beta(b, a), nearer), strict=True)
    return [direct if 2 * x <= 1 else mirrored.complement() for x, direct, mirrored in both]


def error_function(points: Sequence[Fraction]) -> list[Chance]:
    """erf x = P(|Z| <= x √2), for x from 0 on (Walck 34.3)."""
    return ball_content(1, [math.sqrt(2) * float(x) for x in points])

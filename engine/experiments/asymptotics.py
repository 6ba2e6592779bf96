"""What becomes of a statistic of n independent draws as n grows, and its limiting law scaled for a given n."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from scipy import integrate

import engine
from engine import Distribution, Normal, ParameterError
from engine.experiments.far_tails import attractor, has_coarse_steps, has_power_tails, power_at_upper_end
from engine.numerics.arrays import Array
from engine.operations.decay import tail_power
from engine.queries.relief import is_composed, is_regular_at, lies_in_gap
from engine.queries.values import after

Fate = Literal[
    "constant",  # Every draw is the same.
    "normal",
    "slow_normal",  # The terms' tail index is exactly 2.
    "mirrored_chi_square",  # The variance of two equally likely values.
    "stable",  # The terms have a mean, on which the statistic settles, and a tail index below 2.
    "unsettled",  # The terms have no mean.
    "gumbel",
    "frechet",
    "weibull",
    "resting",  # A statistic of counts comes to rest at one value,
    "hopping",  # or keeps returning to several,
    "stepping",  # or climbs for ever, with no limiting law.
    "straddling",  # The median of a density, with half of the probability on either side of a gap.
    "irregular",  # The density jumps at a quantile, or is too near 0 or infinity. No limit is claimed,
    "undecided",  # nor where a discrete cdf is too near a quantile's level over many values,
    "unknown",  # nor where a tail is of no kind for which one is sure.
]

TIE = 1e-12
"""A cdf this near to a quantile's level is taken to lie on it."""
LEAST_TIED_MASS = 1e-6
"""Among smaller steps, one comes that near by chance."""


@dataclass(frozen=True)
class Placed:
    """The law of origin + distance, or of origin - distance if it is mirrored."""

    origin: float
    distance: Distribution
    mirrored: bool = False
    discrete: ClassVar[bool] = False

    def cdf(self, x: Array) -> Array:
        return np.asarray(self.distance.sf(self.origin - x) if self.mirrored else self.distance.cdf(x - self.origin))

    def ppf(self, p: Array) -> Array:
        return np.asarray(self.origin + (-self.distance.isf(p) if self.mirrored else self.distance.ppf(p)))

    def std(self) -> float:
        return self.distance.std()


def has_two_values(d: Distribution) -> bool:
    low, high = d.support
    return d.discrete and -math.inf < low < high < math.inf and after(d, low) == high


def _is_fair_coin(d: Distribution) -> bool:
    """Whether it has two values, and they are equally likely."""
    if not has_two_values(d):
        return False
    return abs(d.pdf(d.support[0]) - 0.5) < 1e-15 if is_composed(d) else d.skewness() == 0


def drift(d: Distribution) -> int:
    """For a tail index of 1: the sign with which the mean moves as ln n, if only one side is that heavy, or else 0."""
    return (tail_power(d, True) == 1) - (tail_power(d, False) == 1)


def term_index(d: Distribution, name: str) -> float:
    """The tail index of what the statistic averages: the draws for the mean, and their squares for the variance."""
    return d.tail_index / 2 if name == "variance" else d.tail_index


def fate(d: Distribution, name: str) -> Fate:
    """Sums follow Feller II, XVII.5, and maxima Gnedenko's theorem.

    A quantile turns normal where the density is finite, positive and continuous, as a family's is inside its support.
    An endless count whose hazard stays away from zero has a maximum with no limiting law (Anderson 1970).
    """
    low, high = d.support
    if low == high:
        return "constant"
    if name in ("mean", "variance"):
        return _fate_of_average(d, name)
    if name == "maximum":
        return _fate_of_maximum(d)
    if d.discrete:
        values = resting_values(d, name)
        return "undecided" if not values else "resting" if len(values) == 1 else "hopping"
    if all(is_regular_at(d, level) for level in ((0.5,) if name == "median" else (0.25, 0.75))):
        return "normal"
    return "straddling" if name == "median" and lies_in_gap(d, 0.5) else "irregular"


def _fate_of_maximum(d: Distribution) -> Fate:
    if kind := attractor(d):
        return kind
    if resting_values(d, "maximum"):
        return "resting"
    return "stepping" if d.discrete and d.support[1] == math.inf and has_coarse_steps(d) else "unknown"


def _fate_of_average(d: Distribution, name: str) -> Fate:
    if name == "variance" and _is_fair_coin(d):
        return "mirrored_chi_square"
    index = term_index(d, name)
    if 1 <= index <= 2 and not has_power_tails(d):
        return "unknown"
    if index >= 2:
        return "normal" if index > 2 else "slow_normal"
    return "stable" if index > 1 else "unsettled"


def _quantiles_of_count(d: Distribution, level: float) -> set[float]:
    """Two, where the cdf lies on the level. None, where a formula's stays too near it to tell."""
    below, above = d.ppf([level - TIE, level + TIE]).tolist()
    if is_composed(d) and after(d, below) < above:
        return set()
    return {float(below), float(above)} if d.pdf(below) > LEAST_TIED_MASS else {float(d.ppf(level))}


def resting_values(d: Distribution, name: str) -> list[float]:
    """The values that hold all of the chance in the end, for a statistic that lands on them exactly."""
    low, high = d.support
    if low == high:
        return [0.0 if name in ("variance", "siqr") else low]
    if not d.discrete or name in ("mean", "variance"):
        return []
    if name == "maximum":
        return [high] if high < math.inf and (not is_composed(d) or d.logpdf(high) > -math.inf) else []
    if name == "median":
        return sorted(_quantiles_of_count(d, 0.5))
    firsts, thirds = _quantiles_of_count(d, 0.25), _quantiles_of_count(d, 0.75)
    return sorted({(third - first) / 2 for first in firsts for third in thirds})


def is_blurred(d: Distribution) -> bool:
    """Whether rounding leaves fewer than a thousand floats between a continuous family's quartiles."""
    if d.discrete:
        return False
    first, third = (float(each) for each in d.ppf([0.25, 0.75]))
    return not third - first > 1000 * math.ulp(max(abs(first), abs(third)))


def limit(d: Distribution, name: str, n: int) -> Distribution | Placed | None:
    """The limiting law, scaled for this n.

    None where there is none, where it is a stable law, and where this n or the range of floats gives it no scale.
    """
    kind = fate(d, name)
    if n == 1 and (kind != "normal" or name in ("variance", "siqr")):
        return None
    try:
        with np.errstate(all="ignore"):
            match kind:
                case "normal":
                    return _normal(d, name, n)
                case "slow_normal":
                    return _slow_normal(d, name, n)
                case "mirrored_chi_square":
                    # Exactly, (n - 1) s² = n σ² - n (sample mean - μ)², and the last term tends to σ² χ²₁.
                    unit = d.var() / (n - 1)
                    return Placed(n * unit, engine.Gamma(0.5, 2 * unit), mirrored=True)
                case "gumbel" | "frechet" | "weibull":
                    return _extreme(d, kind, n)
    except ParameterError:
        # Its centre or its scale has overflowed or vanished.
        pass
    return None


def _normal(d: Distribution, name: str, n: int) -> Normal | None:
    """Walck 7.9 to 7.11. The mean and the variance get their exact standard deviations."""
    if name == "mean":
        return Normal(d.mean(), d.std() / math.sqrt(n))
    if name == "variance":
        return Normal(d.var(), d.var() * math.sqrt(d.kurtosis() / n + 2 / (n - 1)))
    if is_blurred(d):
        return None
    quartiles = d.ppf([0.25, 0.5, 0.75])
    first, middle, third = 1 / d.pdf(quartiles)
    if name == "median":
        return Normal(quartiles[1], middle / (2 * math.sqrt(n)))
    # The root of 3 first² + 3 third² - 2 first third, without squares that could overflow.
    spread = math.hypot(first, first, third, third, first - third)
    return Normal((quartiles[2] - quartiles[0]) / 2, spread / (8 * math.sqrt(n)))


def _slow_normal(d: Distribution, name: str, n: int) -> Normal | None:
    """The terms are X - μ for the mean, and (X - μ)² - σ² for the variance."""
    mean, variance = d.mean(), d.var()

    def farther(distance: Array) -> Array:
        return np.asarray(d.sf(mean + distance) + d.cdf(mean - distance))

    def square_farther(distance: Array) -> Array:
        near = np.sqrt(np.maximum(variance - distance, 0))
        nearer = d.cdf(mean + near) - d.cdf(mean - near)
        return np.asarray(farther(np.sqrt(variance + distance)) + nearer)

    if is_blurred(d):
        return None
    if name == "mean":
        return Normal(mean, _norming(farther, abs(d.isf(0.1) - d.ppf(0.1)) + abs(mean - d.median()), n) / n)
    return Normal(variance, _norming(square_farther, variance, n) / n)


def _norming(farther: Callable[[Array], Array], unit: float, n: int) -> float:
    """The b for which a sum of n centred terms Y, over b, tends to the standard normal (Feller II, XVII.5).

    It solves n E[min(Y², b²)] = b², in which the expectation is the integral of 2 y P(|Y| > y) from 0 to b. Where
    y² P(|Y| > y) tends to c, b² grows as c n ln n, but that bare rate leaves out terms that matter at any usable n.
    `farther` is P(|Y| > y), and `unit` a typical |Y|.
    """
    logs = np.linspace(-9, 7 + math.log(n) / 2, 400)
    y = np.exp(logs)
    capped = y[0] ** 2 + integrate.cumulative_simpson(2 * y * y * farther(unit * y), x=logs, initial=0)
    sizes = 2 * logs - np.log(capped)
    return unit * math.exp(np.interp(math.log(n), sizes, logs, left=math.nan, right=math.nan))


def _extreme(d: Distribution, kind: Fate, n: int) -> Distribution | Placed:
    """The shape is the limit's own. Place and scale come from the values that one draw in n, and in e n, exceeds."""
    typical, rarer = d.isf([1 / n, 1 / (n * math.e)])
    if kind == "weibull":
        end = d.support[1]
        return Placed(end, engine.Weibull(power_at_upper_end(d), end - typical), mirrored=True)
    if kind == "frechet":
        index = tail_power(d, True)
        scale = (rarer - typical) / np.expm1(1 / index)
        return Placed(typical - scale, engine.GeneralizedGamma(1, -index, scale))
    return engine.GumbelMax(typical, rarer - typical)

"""Propagation of errors through a function of one or two correlated normal inputs (PDG 2.5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine import Binormal, Normal, moments
from engine.experiments.samples import Estimate
from engine.numerics.arrays import Array

Formula = Callable[..., object]


@dataclass(frozen=True)
class Function:
    title: str
    formula: Formula
    """Takes a library with sqrt, log, exp and sin (NumPy or mpmath), and then x and y."""
    inputs: str = "xy"


FUNCTIONS = {
    "sum": Function("x + y", lambda _, x, y: x + y),
    "difference": Function("x − y", lambda _, x, y: x - y),
    "product": Function("x y", lambda _, x, y: x * y),
    "ratio": Function("x / y", lambda _, x, y: x / y),
    "length": Function("√(x² + y²)", lambda lib, x, y: lib.sqrt(x * x + y * y)),
    "reciprocal": Function("1 / y", lambda _, x, y: 1 / y, "y"),
    "square": Function("y²", lambda _, x, y: y * y, "y"),
    "root": Function("√y", lambda lib, x, y: lib.sqrt(y), "y"),
    "log": Function("ln y", lambda lib, x, y: lib.log(y), "y"),
    "exp": Function("exp y", lambda lib, x, y: lib.exp(y), "y"),
    "sine": Function("sin y", lambda lib, x, y: lib.sin(y), "y"),
}
WITHOUT_MOMENTS = ("ratio", "reciprocal")
"""A normal y can come arbitrarily near zero, so these have no mean or variance, however well they seem to behave."""
LARGEST = 1e100
"""A result beyond this counts as undefined."""


@dataclass(frozen=True)
class Expansion:
    value: float
    gradient: Array
    hessian: Array
    cov: Array

    @property
    def first_order(self) -> Estimate:
        return Estimate(self.value, float(np.sqrt(max(float(self.gradient @ self.cov @ self.gradient), 0))))

    @property
    def second_order(self) -> Estimate:
        """The mean and standard deviation of the quadratic in normal inputs."""
        bend = self.hessian @ self.cov
        spread = np.sqrt(self.first_order.error**2 + max(np.trace(bend @ bend), 0) / 2)
        return Estimate(self.value + float(np.trace(bend)) / 2, float(spread))

    def along_y(self, steps: Array) -> tuple[Array, Array]:
        """The tangent and the parabola, at these distances from the mean of y."""
        tangent = self.value + self.gradient[1] * steps
        return tangent, tangent + self.hessian[1, 1] * steps**2 / 2


@dataclass(frozen=True)
class Simulation:
    y: Array
    results: Array
    """For each draw, in their order."""
    kept: Array
    """The results that are defined, sorted."""

    @property
    def lost(self) -> int:
        return self.results.size - self.kept.size

    @property
    def lost_share(self) -> float:
        return self.lost / self.results.size

    @property
    def mean(self) -> Estimate:
        """With the standard error that the number of draws leaves it."""
        mean, sd = self.spread
        return Estimate(mean, sd / math.sqrt(self.kept.size))

    @property
    def median(self) -> Estimate:
        """With the standard error of a normal result that has the same middle 68%: √(π/2n) times half its width."""
        low, middle, high = self.middle
        return Estimate(float(middle), float(high - low) / 2 * math.sqrt(math.pi / 2 / self.kept.size))

    @property
    def reaches(self) -> tuple[float, float]:
        """How far the middle 68% goes below the median, and above it."""
        below, above = np.diff(self.middle)
        return float(below), float(above)

    def departs_from(self, expected: Estimate, share: float) -> bool:
        """Whether the mean or the standard deviation is off by more than this share of the expected error."""
        mean, sd = self.spread
        gap = max(abs(mean - expected.value), abs(sd - expected.error))
        return gap > share * expected.error + 1e-12 * abs(expected.value)

    @property
    def spread(self) -> Estimate:
        """The mean and the standard deviation."""
        return Estimate(float(self.kept.mean()), float(self.kept.std(ddof=1)))

    def quantiles(self, levels: ArrayLike) -> Array:
        place = np.asarray(levels) * (self.kept.size - 1)
        below, above = self.kept[np.floor(place).astype(int)], self.kept[np.ceil(place).astype(int)]
        return np.asarray(below + place % 1 * (above - below))

    @property
    def middle(self) -> Array:
        """The quantiles that would lie at the mean and one standard deviation to either side, for a normal result."""
        return self.quantiles(Normal().cdf([-1, 0, 1]))

    def density(self, edges: Array) -> Array:
        """The share of all draws in each bin, over its width."""
        return np.asarray(np.diff(np.searchsorted(self.kept, edges)) / self.results.size / np.diff(edges))


def simulate(function: Function, inputs: Binormal, draws: int, seed: int) -> Simulation:
    x, y = inputs.sample(draws, seed).T
    results = evaluate(function, x, y)
    return Simulation(y, results, np.sort(results[np.abs(results) < LARGEST]))


def evaluate(function: Function, x: Array | float, y: Array) -> Array:
    """NaN where the function is not defined."""
    with np.errstate(all="ignore"):
        return np.asarray(function.formula(np, x, y), dtype=float)


def expand(function: Function, inputs: Binormal) -> Expansion | None:
    """Round the inputs' means. None where the function is not smooth there, or overflows."""
    x, y = inputs.mu1, inputs.mu2
    at_corner = y == 0 and (function is FUNCTIONS["root"] or (function is FUNCTIONS["length"] and x == 0))
    if at_corner or not abs(evaluate(function, x, np.array(y))) < LARGEST:
        return None
    mp = moments.context()
    # The step of a difference shrinks with the precision, and must not reach across zero from a tiny input.
    mp.prec -= min(math.frexp(x)[1], math.frexp(y)[1], 0)
    noise = 1e-60 * min(abs(float(evaluate(function, x, np.array(y)))), 1)

    def derivative(in_x: int, in_y: int) -> float:
        return float(mp.chop(mp.diff(lambda a, b: function.formula(mp, a, b), (x, y), (in_x, in_y)), noise))

    gradient, cross = np.array([derivative(1, 0), derivative(0, 1)]), derivative(1, 1)
    hessian = np.array([[derivative(2, 0), cross], [cross, derivative(0, 2)]])
    if not np.isfinite([*gradient, *hessian.flat]).all():
        return None
    return Expansion(derivative(0, 0), gradient, hessian, inputs.cov())

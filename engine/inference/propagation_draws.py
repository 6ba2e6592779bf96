"""Propagation of errors by simulation: the formula at random draws of its inputs."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine import FormulaError, Normal
from engine.experiments.samples import Estimate
from engine.expressions.constants import fraction
from engine.expressions.derivatives import local
from engine.expressions.inputs import Expression, divisors, values_at
from engine.inference.measured import Measured, as_written
from engine.inference.propagation import LARGEST
from engine.numerics.arrays import Array

CHECKED_DRAWS = 4
ROUNDING = 0.003
"""The share of the results' spread by which floats may miss a draw. That is what 100,000 draws know of their mean."""
NEAR_ZERO = 5
"""An input comes near zero if that lies within so many errors of it."""


@dataclass(frozen=True)
class Simulation:
    inputs: dict[str, Array]
    results: Array
    """For each draw, in their order."""
    kept: Array
    """The results that are defined, sorted."""
    rounding: float
    """The most by which floats missed the result, in a few draws that were also worked out precisely."""

    @property
    def is_resolved(self) -> bool:
        """Whether the scatter of the results comes from the inputs, and not from rounding."""
        return self.rounding <= ROUNDING * (sum(self.reaches) / 2 or self.spread.error)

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

    @cached_property
    def spread(self) -> Estimate:
        """The mean and the standard deviation."""
        # From this centre the sum adds no rounding of its own, and in this unit no square underflows.
        centre, unit = self.kept[self.kept.size // 2], self.kept[-1] - self.kept[0] or 1
        scaled = (self.kept - centre) / unit
        return Estimate(float(centre + scaled.mean() * unit), float(scaled.std(ddof=1) * unit))

    def quantiles(self, levels: ArrayLike) -> Array:
        place = np.asarray(levels) * (self.kept.size - 1)
        below, above = self.kept[np.floor(place).astype(int)], self.kept[np.ceil(place).astype(int)]
        return np.asarray(below + place % 1 * (above - below))

    @cached_property
    def middle(self) -> Array:
        """The quantiles that would lie at the mean and one standard deviation to either side, for a normal result."""
        return self.quantiles(Normal().cdf([-1, 0, 1]))

    def density(self, edges: Array) -> Array:
        """The share of all draws in each bin, over its width."""
        return np.asarray(np.diff(np.searchsorted(self.kept, edges)) / self.results.size / np.diff(edges))


def simulate(formula: Expression, measured: Measured, draws: int, seed: int) -> Simulation:
    deviations = measured.deviations(draws, seed)
    inputs = {name: each.value + deviations[name] for name, each in measured.inputs.items()}
    results = values_at(formula.tree, inputs)
    defined, rounding = np.abs(results) < LARGEST, 0.0
    for row in np.flatnonzero(defined)[:CHECKED_DRAWS]:
        point = {
            name: as_written(each.value) + Fraction(deviations[name][row]) for name, each in measured.inputs.items()
        }
        rounding = max(rounding, _missed_by(float(results[row]), formula, point))
    return Simulation(inputs, results, np.sort(results[defined]), rounding)


def _missed_by(result: float, formula: Expression, point: dict[str, Fraction]) -> float:
    try:
        precise = fraction(local(formula.tree, point).value)
    except FormulaError:
        return math.inf
    return abs(float(precise - Fraction(result))) if abs(precise) < 2 * LARGEST else math.inf


def near_pole(formula: Expression, measured: Measured, draws: Simulation) -> str:
    """The text of the first part that the draws bring near a division by zero, if there is one."""
    for node in divisors(formula.tree):
        if node.kind == "name":
            value, error = measured.inputs[node.name]
            is_near = abs(value) < NEAR_ZERO * error
        else:
            values = values_at(node, draws.inputs)
            is_near = bool((values < 0).any() and (values > 0).any())
        if is_near:
            return node.source
    return ""

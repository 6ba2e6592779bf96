"""Propagation of errors through a formula in correlated normal inputs, to first and second order (PDG 2.5)."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from engine.experiments.samples import Estimate
from engine.expressions import constants
from engine.expressions.derivatives import local, total
from engine.expressions.inputs import Expression
from engine.inference.measured import Measured, as_written, correlation_matrix
from engine.numerics.arrays import Array


class Function(NamedTuple):
    title: str
    text: str


FUNCTIONS = {
    "sum": Function("x + y", "x + y"),
    "difference": Function("x − y", "x - y"),
    "product": Function("x y", "x*y"),
    "ratio": Function("x / y", "x/y"),
    "length": Function("√(x² + y²)", "√(x² + y²)"),
    "reciprocal": Function("1 / y", "1/y"),
    "square": Function("y²", "y²"),
    "root": Function("√y", "√y"),
    "log": Function("ln y", "ln y"),
    "exp": Function("exp y", "exp y"),
    "sine": Function("sin y", "sin y"),
}
WITHOUT_MOMENTS = ("ratio", "reciprocal")
"""A normal y can come arbitrarily near zero, so these have no mean or variance, however well they seem to behave."""
SMALLEST, LARGEST = 1e-290, 1e100
"""The sizes that a result and its error may have, besides zero."""
OUT_OF_RANGE = "this or its error is outside 1e-290 to 1e100 in size"
TOLERANCE = 0.1
"""First order misleads once it is off by this share of its own error."""


class Part(NamedTuple):
    """What one input does to the result."""

    slope: float
    error: float
    """The slope's size times the input's error."""
    share: float
    """Of the first-order variance. NaN if that is zero."""
    bend: float
    """The second derivative in this input."""
    is_flat: bool
    """Whether the slope is exactly zero, and not just too small for a float."""


@dataclass(frozen=True)
class Expansion:
    first_order: Estimate
    second_order: Estimate
    """The mean and standard deviation of the quadratic in normal inputs."""
    parts: dict[str, Part]
    """For each input of the formula that has an error."""
    correlated_share: float
    """What the correlations add to the parts' shares, to make up 1. It can be negative."""

    def along(self, name: str, steps: Array) -> tuple[Array, Array]:
        """The tangent and the parabola, at these distances from the value of this input."""
        tangent = self.first_order.value + self.parts[name].slope * steps
        return tangent, tangent + self.parts[name].bend * steps**2 / 2

    def is_off_from(self, better: Estimate) -> bool:
        """Whether first order misleads, by this better mean and standard deviation."""
        value, error = self.first_order
        shift = abs(better.value - value) - 1e-15 * abs(value)
        return max(shift, abs(better.error - error)) > TOLERANCE * error


def expand(formula: Expression, measured: Measured) -> Expansion:
    """About the measured values. Raises FormulaError, at the part that has no value there or is not smooth.

    With the gradient g, the Hessian H and the covariance V, first order has the variance gᵀVg (PDG 2.32). Second order
    adds tr(HV)/2 to the mean (PDG 2.31) and, for normal inputs, tr(HVHV)/2 to the variance.
    """
    names = [name for name in formula.names if name in measured.uncertain]
    near = local(formula.tree, {name: as_written(each.value) for name, each in measured.inputs.items()}, names)
    mp, pairs = constants.context(), list(product(names, names))
    sigma = {name: as_written(measured.inputs[name].error) for name in names}
    rho = [each for row in correlation_matrix(names, measured.correlations) for each in row]
    cov = {(a, b): constants.big(mp, each * sigma[a] * sigma[b]) for (a, b), each in zip(pairs, rho, strict=True)}
    slope = {name: near.slopes.get(name, mp.zero) for name in names}

    terms = {(a, b): slope[a] * slope[b] * cov[a, b] for a, b in pairs}
    variance = total(terms.values())
    bent = {(a, b): total(near.bends.get((a, k), 0) * cov[k, b] for k in names) for a, b in pairs}
    value = constants.big(mp, near.value)
    mean = total([value, *(bent[a, a] / 2 for a in names)])
    wider = variance + total(bent[a, b] * bent[b, a] for a, b in pairs) / 2
    results = value, mp.sqrt(variance), mean, mp.sqrt(wider)
    if any(each and not SMALLEST < abs(each) < LARGEST for each in results):
        raise formula.tree.error(OUT_OF_RANGE)

    whole = variance or mp.nan
    parts = {
        a: Part(
            float(slope[a]),
            float(mp.sqrt(terms[a, a])),
            float(terms[a, a] / whole),
            float(near.bends.get((a, a), 0)),
            not slope[a],
        )
        for a in names
    }
    first, second = Estimate(*map(float, results[:2])), Estimate(*map(float, results[2:]))
    return Expansion(first, second, parts, float(total(terms[a, b] for a, b in pairs if a != b) / whole))

"""The classical approximations to tail probabilities, from which a family picks its own, and their errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

import engine
from engine.distribution import Distribution
from engine.numerics.arrays import Array

OF_CHI_SQUARE = {
    "normal": ("Normal", "z = (χ² − ν) / √(2ν)"),
    "fisher": ("Fisher", "z = √(2χ²) − √(2ν − 1)"),
    "wilson_hilferty": ("Wilson–Hilferty", "z = (∛(χ²/ν) − 1 + 2/(9ν)) / √(2/(9ν))"),
}
"""The title and the formula of each way to take a power of χ² as normal (Walck 8.6)."""


@dataclass(frozen=True)
class Approximation:
    """P(X <= x) is taken to be P(stand_in <= argument(x))."""

    title: str
    source: str
    formula: str
    """In plain text. A z is taken to be standard normal."""
    argument: Callable[[Array], Array]
    stand_in: Distribution = field(default_factory=lambda: engine.Normal())

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            return self.stand_in.log_tails(self.argument(x))

    def relative_errors(self, d: Distribution, x: Array) -> tuple[Array, Array]:
        """(approximate - exact) / exact, for the lower and for the upper tail."""
        with np.errstate(all="ignore"):
            lower, upper = (
                special.expm1(mine - exact) for mine, exact in zip(self.log_tails(x), d.log_tails(x), strict=True)
            )
        return lower, upper


def approximations(d: Distribution) -> list[Approximation]:
    return d._approximations()


def same_moments(d: Distribution, source: str) -> list[Approximation]:
    """With half a unit's correction for a count."""
    if not 0 < d.std() < math.inf:
        return []
    mean, sd = d.mean(), d.std()
    formula = (
        "z = (⌊x⌋ + ½ − mean) / sd for P(X ≤ x), with continuity correction" if d.discrete else "z = (x − mean) / sd"
    )
    return [Approximation("Normal", source, formula, lambda x: ((np.floor(x) + 0.5 if d.discrete else x) - mean) / sd)]


def normal_power(name: str, df: float) -> "tuple[float, engine.Normal]":
    """The power of χ² / df, and its supposed distribution."""
    power, mean, variance = {
        "normal": (1, 1, 2 / df),
        "fisher": (1 / 2, math.sqrt(max(1 - 1 / (2 * df), 0)), 1 / (2 * df)),
        "wilson_hilferty": (1 / 3, 1 - 2 / (9 * df), 2 / (9 * df)),
    }[name]
    return power, engine.Normal(mean, math.sqrt(variance))


def of_chi_square(
    df: float, unit: float, source: str, where: str = "", names: tuple[str, ...] = tuple(OF_CHI_SQUARE)
) -> list[Approximation]:
    """For a variable that is `unit` times a χ²."""

    def one(name: str) -> Approximation:
        (power, normal), (title, formula) = normal_power(name, df), OF_CHI_SQUARE[name]
        return Approximation(title, source, formula + where, lambda x: (x / (unit * df)) ** power, normal)

    # Fisher's formula takes the root of 2ν − 1.
    return [one(name) for name in names if name != "fisher" or df >= 0.5]


def cube_roots(m: float, n: float, unit: float, source: str, where: str = "") -> Approximation:
    """Paulson's, for `unit` times an F: the cube roots of numerator and denominator are both nearly normal."""
    a, b = 2 / (9 * m), 2 / (9 * n)
    return Approximation(
        "Cube roots",
        source,
        "z = ((1 − b) ∛F − (1 − a)) / √(a + b (∛F)²), with a = 2/(9ν₁) and b = 2/(9ν₂)" + where,
        lambda x: (np.cbrt(x / unit) * (1 - b) - (1 - a)) / np.sqrt(a + b * np.cbrt(x / unit) ** 2),
    )


def corrected_normal(df: float, delta: float, source: str) -> Approximation:
    """For t, central or not."""
    return Approximation(
        "Corrected normal",
        source,
        f"z = (t (1 − 1/(4ν)){' − δ' * bool(delta)}) / √(1 + t²/(2ν))",
        lambda x: (x * (1 - 1 / (4 * df)) - delta) / np.hypot(1, x / math.sqrt(2 * df)),
    )


def matching_df(df: float, nc: float) -> float:
    """That of the central χ² which, rescaled, has the same mean and variance (Patnaik)."""
    return df + nc * nc / (df + 2 * nc)

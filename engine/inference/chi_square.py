"""Reading charts of χ² p-values (PDG 1.3.5), and the normal approximations to χ² (Walck 8.6).

A *level* here is the upper tail P(χ² > x), which the PDG calls the confidence level.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from engine.distribution import Distribution
from engine.families.continuous.chi_square import ChiSquare
from engine.families.continuous.normal import Normal
from engine.families.noncentral.chi_square import NoncentralChiSquare
from engine.numerics.arrays import Array
from engine.queries.approximations import OF_CHI_SQUARE, normal_power
from engine.queries.regions import Chance, at_most

APPROXIMATIONS = {name: title for name, (title, _) in OF_CHI_SQUARE.items()}


def chi_square(df: float, nc: float = 0) -> Distribution:
    return NoncentralChiSquare(df, nc) if nc else ChiSquare(df)


@dataclass(frozen=True)
class Reduced:
    """χ² over its degrees of freedom: exactly, or by one of the approximations."""

    df: float
    law: "Distribution | Approximation"

    @classmethod
    def exact(cls, df: float, nc: float = 0) -> "Reduced":
        return cls(df, chi_square(df, nc))

    @classmethod
    def approximate(cls, name: str, df: float) -> "Reduced":
        return cls(df, Approximation(name, df))

    def isf(self, p: ArrayLike) -> Array:
        return np.asarray(self.law.isf(np.asarray(p)) / self.df)

    def logsf(self, ratio: ArrayLike) -> Array:
        return np.asarray(self.law.logsf(np.asarray(ratio) * self.df))


@dataclass(frozen=True)
class Approximation:
    """Each takes a power of χ² to be normal."""

    name: str
    df: float

    @property
    def form(self) -> tuple[float, Normal]:
        """The power of χ² / df, and its supposed distribution."""
        return normal_power(self.name, self.df)

    def level(self, x: float) -> Chance:
        power, normal = self.form
        return at_most(normal, (x / self.df) ** power).complement()

    def logsf(self, x: ArrayLike) -> Array:
        power, normal = self.form
        return np.asarray(normal.logsf((np.asarray(x) / self.df) ** power))

    def isf(self, p: ArrayLike) -> Array:
        """NaN where the approximation would need a negative χ²."""
        power, normal = self.form
        root = np.asarray(normal.isf(p))
        return np.asarray(self.df * np.where(root >= 0, root, np.nan) ** (1 / power))

    def pdf(self, x: Array) -> Array:
        """For x > 0."""
        power, normal = self.form
        root = (x / self.df) ** power
        return np.asarray(normal.pdf(root) * power * root / x)

    def relative_error(self, x: float) -> float:
        """Of the upper tail at x."""
        return float(special.expm1(self.logsf(x) - ChiSquare(self.df).logsf(x)))

    def largest_error(self) -> float:
        """The largest difference from the exact cdf, over all χ² >= 0."""
        exact = ChiSquare(self.df)
        x = np.append(0, exact.ppf(np.linspace(0.0005, 0.9995, 400)))
        return float(np.abs(np.exp(self.logsf(x)) - exact.sf(x)).max())


def df_through(x: float, log_level: float, most: float, nc: float = 0) -> float:
    """The degrees of freedom, from 1 to `most`, whose curve passes nearest to this χ² and upper tail."""

    def miss(log_df: float) -> float:
        return float(NoncentralChiSquare(math.exp(log_df), nc).logsf(x) - log_level)

    if miss(0) >= 0 or miss(math.log(most)) <= 0:
        return 1 if miss(0) >= 0 else most
    return math.exp(optimize.brentq(miss, 0, math.log(most)))

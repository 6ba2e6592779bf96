"""The F distribution (Walck 16)."""

import math

import numpy as np

from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.numerics.arrays import Array
from engine.parameters import DEGREES, Parameter
from engine.queries.approximations import Approximation, cube_roots, same_moments


class F(FBased):
    """The ratio of two independent χ² variables, each over its degrees of freedom."""

    id = "f"
    title = "F"
    group = groups.SAMPLING
    aliases = ("Fisher–Snedecor", "variance ratio", "ANOVA")
    formula = (
        r"f(x)=\frac{u^{\nu_1/2}\,(1-u)^{\nu_2/2}}{x\,B(\frac{\nu_1}2,\frac{\nu_2}2)},"
        r"\quad u=\frac{\nu_1x}{\nu_1x+\nu_2}"
    )

    df1: Parameter = Parameter("ν₁", "numerator degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    df2: Parameter = Parameter("ν₂", "denominator degrees of freedom", DEGREES, 20, (0.5, 100), logarithmic=True)

    _rank = 30
    _method = methods.BETA
    _on_map = OnMap((3, 6))

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2), GammaVariable(self.df2 / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 6, 12

    def _approximations(self) -> list[Approximation]:
        m, n, source = self.df1, self.df2, "Walck 16.2"

        def roots(x: Array) -> Array:
            return np.asarray((np.sqrt((2 * n - 1) * m * x / n) - np.sqrt(2 * m - 1)) / np.sqrt(1 + m * x / n))

        def fisher(x: Array) -> Array:
            return np.asarray((np.log(x) - (1 / n - 1 / m)) / math.sqrt(2 / m + 2 / n))

        found = same_moments(self, source)
        if min(m, n) >= 0.5:
            formula = "z = (√((2ν₂ − 1) r) − √(2ν₁ − 1)) / √(1 + r), with r = ν₁F/ν₂"
            found.append(Approximation("Square roots", source, formula, roots))
        logarithm = Approximation("Fisher’s z", source, "z = (ln F + 1/ν₁ − 1/ν₂) / √(2/ν₁ + 2/ν₂)", fisher)
        return [*found, cube_roots(m, n, 1, source), logarithm]

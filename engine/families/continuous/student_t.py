"""Student's t distribution (Walck 38)."""

import numpy as np

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_variable import GammaVariable
from engine.families.t_based import TBased
from engine.parameters import DEGREES, Parameter
from engine.queries.approximations import Approximation, corrected_normal, same_moments


class StudentT(TBased):
    """A standard normal variable over the root of an independent χ²/df. df need not be whole."""

    id = "student_t"
    title = "Student’s t"
    group = groups.SAMPLING
    aliases = ("t", "Student", "Gosset")
    formula = r"f(x)=\frac{\left(1+x^2/\nu\right)^{-(\nu+1)/2}}{\sqrt{\nu}\,B(\frac12,\frac\nu2)}"

    df: Parameter = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)

    _rank = 10
    _method = methods.BETA
    _on_map = OnMap((3, 5), shape=ShapeCurve("Student’s t", "df", 4 + np.geomspace(0.4, 1e3, 20), label_at=4.8))

    def _describe(self) -> tuple[float, GammaVariable]:
        return 0.0, GammaVariable(self.df / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (5,)

    def _sum_of(self, n: int) -> Distribution | None:
        return engine.Cauchy(0, n) if self.df == 1 else None

    def _approximations(self) -> list[Approximation]:
        return [*same_moments(self, "Walck 38.5"), corrected_normal(self.df, 0, "Walck 38.5")]

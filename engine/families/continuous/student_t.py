"""Student's t distribution (Walck 38)."""

from engine.families import groups
from engine.families.gamma_variable import GammaVariable
from engine.families.t_based import TBased
from engine.parameters import DEGREES, Parameter


class StudentT(TBased):
    id = "student_t"
    title = "Student’s t"
    group = groups.SAMPLING
    aliases = ("t", "Student", "Gosset")
    formula = r"f(x)=\frac{\left(1+x^2/\nu\right)^{-(\nu+1)/2}}{\sqrt{\nu}\,B(\frac12,\frac\nu2)}"

    df = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)

    def _describe(self) -> tuple[float, GammaVariable]:
        return 0.0, GammaVariable(self.df / 2)

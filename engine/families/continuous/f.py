"""The F distribution (Walck 16)."""

from engine.families import groups
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, Parameter


class F(FBased):
    id = "f"
    title = "F"
    group = groups.SAMPLING
    aliases = ("Fisher–Snedecor", "variance ratio", "ANOVA")
    formula = (
        r"f(x)=\frac{u^{\nu_1/2}\,(1-u)^{\nu_2/2}}{x\,B(\frac{\nu_1}2,\frac{\nu_2}2)},"
        r"\quad u=\frac{\nu_1x}{\nu_1x+\nu_2}"
    )

    df1 = Parameter("ν₁", "numerator degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    df2 = Parameter("ν₂", "denominator degrees of freedom", DEGREES, 20, (0.5, 100), logarithmic=True)

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2), GammaVariable(self.df2 / 2)

"""The noncentral F distribution (Walck 32)."""

from engine.families import groups
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, NONCENTRALITY, Parameter


class NoncentralF(FBased):
    id = "noncentral_f"
    title = "Noncentral F"
    group = groups.NONCENTRAL
    aliases = ("ncf",)
    formula = (
        r"\begin{gathered}f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,"
        r"\frac{u^{\nu_1/2+j}\,(1-u)^{\nu_2/2}}{x\,B(\frac{\nu_1}2+j,\frac{\nu_2}2)}\\"
        r"u=\nu_1x/(\nu_1x+\nu_2)\end{gathered}"
    )

    df1 = Parameter("ν₁", "numerator degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    df2 = Parameter("ν₂", "denominator degrees of freedom", DEGREES, 20, (0.5, 100), logarithmic=True)
    nc = Parameter("λ", "noncentrality", NONCENTRALITY, 6, (0, 100), noncentrality=True)

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2, self.nc / 2), GammaVariable(self.df2 / 2)

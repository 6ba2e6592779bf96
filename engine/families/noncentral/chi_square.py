"""The noncentral chi-square distribution (Walck 31)."""

from engine.families import groups
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, NONCENTRALITY, Parameter


class NoncentralChiSquare(GammaBased):
    id = "noncentral_chi_square"
    title = "Noncentral chi-square"
    group = groups.NONCENTRAL
    aliases = ("noncentral χ²", "Marcum Q", "ncx2")
    formula = (
        r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,"
        r"\frac{x^{\nu/2+j-1}\,e^{-x/2}}{2^{\nu/2+j}\,\Gamma(\frac\nu2+j)}"
    )

    df = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    nc = Parameter("λ", "noncentrality", NONCENTRALITY, 4, (0, 100), noncentrality=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2, self.nc / 2), 2)

"""The chi-square distribution (Walck 8)."""

from engine.families import groups
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, Parameter


class ChiSquare(GammaBased):
    id = "chi_square"
    title = "Chi-square"
    group = groups.SAMPLING
    aliases = ("χ²", "chi-squared", "chi2")
    formula = r"f(x)=\frac{x^{\nu/2-1}\,e^{-x/2}}{2^{\nu/2}\,\Gamma(\nu/2)}"

    df = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2), 2)

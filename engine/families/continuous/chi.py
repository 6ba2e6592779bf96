"""The chi distribution: the length of a standard normal vector (Walck 8.14)."""

from engine.families import groups
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, Parameter


class Chi(GammaBased):
    id = "chi"
    title = "Chi"
    group = groups.SAMPLING
    aliases = ("χ",)
    formula = r"f(x)=\frac{x^{\nu-1}\,e^{-x^2/2}}{2^{\nu/2-1}\,\Gamma(\nu/2)}"

    df = Parameter("ν", "degrees of freedom", DEGREES, 3, (0.5, 100), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2), power=2, rate=0.5)

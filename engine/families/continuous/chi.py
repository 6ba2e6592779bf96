"""The chi distribution: the length of a standard normal vector (Walck 8.14)."""

from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, Parameter


class Chi(GammaBased):
    """The length of a vector of df independent standard normal variables: the root of a χ²."""

    id = "chi"
    title = "Chi"
    group = groups.SAMPLING
    aliases = ("χ",)
    formula = r"f(x)=\frac{x^{\nu-1}\,e^{-x^2/2}}{2^{\nu/2-1}\,\Gamma(\nu/2)}"

    df: Parameter = Parameter("ν", "degrees of freedom", DEGREES, 3, (0.5, 100), logarithmic=True)

    _rank = 40
    _method = methods.GAMMA
    _on_map = OnMap((5, 4))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2), power=2, rate=0.5)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean * data.mean + data.var,)

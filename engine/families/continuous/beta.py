"""The beta distribution (Walck 4)."""

from engine.cases import SpecialCase
from engine.families import groups
from engine.families.beta_based import BetaBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SHAPE, Parameter


class Beta(BetaBased):
    id = "beta"
    title = "Beta"
    group = groups.BOUNDED
    aliases = ("Pearson type I",)
    special_cases = {"arcsine": SpecialCase({"a": 0.5, "b": 0.5})}
    formula = r"f(x)=\frac{x^{a-1}(1-x)^{b-1}}{B(a,b)}"

    a = Parameter("a", "first shape", SHAPE, 2, (0.1, 50), logarithmic=True)
    b = Parameter("b", "second shape", SHAPE, 5, (0.1, 50), logarithmic=True)

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.a), GammaVariable(self.b)

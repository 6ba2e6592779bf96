"""The beta distribution (Walck 4)."""

from engine.cases import SpecialCase
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import BetaBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SHAPE, Parameter


class Beta(BetaBased):
    """A share between 0 and 1: that of one gamma variable in its sum with another of the same scale."""

    id = "beta"
    title = "Beta"
    group = groups.BOUNDED
    aliases = ("Pearson type I",)
    special_cases = {"arcsine": SpecialCase({"a": 0.5, "b": 0.5})}
    formula = r"f(x)=\frac{x^{a-1}(1-x)^{b-1}}{B(a,b)}"

    a: Parameter = Parameter("a", "first shape", SHAPE, 2, (0.1, 50), logarithmic=True)
    b: Parameter = Parameter("b", "second shape", SHAPE, 5, (0.1, 50), logarithmic=True)

    _rank = 20
    _method = methods.BETA
    _on_map = OnMap((2, 4))

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.a), GammaVariable(self.b)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean * data.concentration, (1 - data.mean) * data.concentration

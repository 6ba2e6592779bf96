"""The noncentral beta distribution, with Poisson(nc / 2) weights (Walck 30)."""

import engine
from engine.facts import Fitting, OnMap, Parts, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import BetaBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import NONCENTRALITY, SHAPE, Parameter


class NoncentralBeta(BetaBased):
    """A beta variable whose first shape gains a Poisson(nc/2) count. Knüsel's λ is nc/2."""

    id = "noncentral_beta"
    title = "Noncentral beta"
    group = groups.NONCENTRAL
    formula = r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,\frac{x^{a+j-1}(1-x)^{b-1}}{B(a+j,b)}"

    a: Parameter = Parameter("a", "first shape", SHAPE, 2, (0.1, 50), logarithmic=True)
    b: Parameter = Parameter("b", "second shape", SHAPE, 5, (0.1, 50), logarithmic=True)
    nc: Parameter = Parameter("λ", "noncentrality", NONCENTRALITY, 6, (0, 100), noncentrality=True)

    _rank = 40
    _method = methods.MIXTURE
    _fitting = Fitting(slow=True)
    _on_map = OnMap((4, 8))

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.a, self.nc / 2), GammaVariable(self.b)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        a = data.mean * data.concentration
        return a / 2, (1 - data.mean) * data.concentration, a

    def _composition(self) -> Parts:
        return Parts(engine.Poisson(self.nc / 2), lambda j: engine.Beta(self.a + j, self.b))

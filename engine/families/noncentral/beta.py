"""The noncentral beta distribution, with Poisson(nc / 2) weights (Walck 30)."""

from engine.families import groups
from engine.families.beta_based import BetaBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import NONCENTRALITY, SHAPE, Parameter


class NoncentralBeta(BetaBased):
    id = "noncentral_beta"
    title = "Noncentral beta"
    group = groups.NONCENTRAL
    formula = r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,\frac{x^{a+j-1}(1-x)^{b-1}}{B(a+j,b)}"

    a = Parameter("a", "first shape", SHAPE, 2, (0.1, 50), logarithmic=True)
    b = Parameter("b", "second shape", SHAPE, 5, (0.1, 50), logarithmic=True)
    nc = Parameter("λ", "noncentrality", NONCENTRALITY, 6, (0, 100), noncentrality=True)

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.a, self.nc / 2), GammaVariable(self.b)

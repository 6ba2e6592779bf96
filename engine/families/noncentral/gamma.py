"""The noncentral gamma distribution, with Poisson(nc) weights (Knüsel 5.2.2)."""

from engine.families import groups
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import NONCENTRALITY, SCALE, SHAPE, Parameter


class NoncentralGamma(GammaBased):
    id = "noncentral_gamma"
    title = "Noncentral gamma"
    group = groups.NONCENTRAL
    formula = (
        r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda}\lambda^j}{j!}\,"
        r"\frac{x^{k+j-1}\,e^{-x/\theta}}{\Gamma(k+j)\,\theta^{k+j}}"
    )

    shape = Parameter("k", "shape", SHAPE, 3, (0.1, 50), logarithmic=True)
    nc = Parameter("λ", "noncentrality", NONCENTRALITY, 2, (0, 100), noncentrality=True)
    scale = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape, self.nc), self.scale)

"""The noncentral gamma distribution, with Poisson(nc) weights (Knüsel 5.2.2)."""

import engine
from engine.distribution import Distribution
from engine.facts import Fitting, OnMap, Parts, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import NONCENTRALITY, SCALE, SHAPE, Parameter


class NoncentralGamma(GammaBased):
    """A gamma variable whose shape gains a Poisson(nc) count, as in Knüsel 5.2.2."""

    id = "noncentral_gamma"
    title = "Noncentral gamma"
    group = groups.NONCENTRAL
    formula = (
        r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda}\lambda^j}{j!}\,"
        r"\frac{x^{k+j-1}\,e^{-x/\theta}}{\Gamma(k+j)\,\theta^{k+j}}"
    )

    shape: Parameter = Parameter("k", "shape", SHAPE, 3, (0.1, 50), logarithmic=True)
    nc: Parameter = Parameter("λ", "noncentrality", NONCENTRALITY, 2, (0, 100), noncentrality=True)
    scale: Parameter = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 50
    _method = methods.MIXTURE
    _fitting = Fitting(slow=True)
    _on_map = OnMap((4, 7))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape, self.nc), self.scale)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        shape = 0.75 * data.mean * data.mean / data.var
        return shape, shape, data.var / data.positive_mean / 1.5

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(shape=n * self.shape, nc=n * self.nc)

    def _composition(self) -> Parts:
        return Parts(engine.Poisson(self.nc), lambda j: engine.Gamma(self.shape + j, self.scale))

"""The gamma distribution (Walck 17)."""

import numpy as np

from engine.distribution import Distribution
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, SHAPE, Parameter
from engine.queries.approximations import Approximation, of_chi_square


class Gamma(GammaBased):
    """The wait for several events that come at the steady rate 1/scale. Walck gives it that rate."""

    id = "gamma"
    title = "Gamma"
    aliases = ("Erlang", "Pearson type III")
    formula = r"f(x)=\frac{x^{k-1}\,e^{-x/\theta}}{\Gamma(k)\,\theta^k}"

    shape: Parameter = Parameter("k", "shape", SHAPE, 3, (0.1, 50), logarithmic=True)
    scale: Parameter = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 20
    _method = methods.GAMMA
    _on_map = OnMap((3, 3), shape=ShapeCurve("gamma, χ²", "shape", np.geomspace(0.3, 1e4, 60), label_at=0.52))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape), self.scale)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean * data.mean / data.var, data.var / data.positive_mean

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(shape=n * self.shape)

    def _approximations(self) -> list[Approximation]:
        return of_chi_square(2 * self.shape, self.scale / 2, "Walck 8.6", ", with χ² = 2x/θ and ν = 2k")

"""The exponential distribution (Walck 14)."""

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import SCALE, Parameter


class Exponential(GammaBased):
    """The wait for an event that comes at the steady rate 1/scale."""

    id = "exponential"
    title = "Exponential"
    aliases = ("lifetime", "decay", "waiting time")
    formula = r"f(x)=\frac{1}{\theta}\,e^{-x/\theta}"

    scale: Parameter = Parameter("θ", "scale (the mean)", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 10
    _method = methods.CLOSED
    _on_map = OnMap((3, 2), shape=ShapePoint("exponential", "right", -0.9))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean,)

    def _sum_of(self, n: int) -> Distribution:
        return engine.Gamma(n, self.scale)

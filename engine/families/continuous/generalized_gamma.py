"""Stacy's generalized gamma distribution (Walck 18)."""

import math

from engine.cases import SpecialCase
from engine.facts import OnMap, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.moments import HeavyTail
from engine.parameters import SCALE, SHAPE, SMALLEST_SHAPE, Domain, Parameter

POWER = Domain(SMALLEST_SHAPE, 2**26, either_sign=True)


class GeneralizedGamma(GammaBased):
    """Stacy's family, in which (X/scale)^power is a gamma variable. The power may be negative."""

    id = "generalized_gamma"
    title = "Generalized gamma"
    aliases = ("Stacy",)
    special_cases = {
        # It has a family of its own. The name leads here only where a power is given.
        "inverse gamma": SpecialCase({"power": -1}),
        "Fréchet": SpecialCase({"shape": 1}, typical={"power": -2}),
        "Nakagami": SpecialCase({"power": 2}),
    }
    formula = r"f(x)=\frac{|c|}{\theta\,\Gamma(k)}\left(\frac{x}{\theta}\right)^{kc-1}e^{-(x/\theta)^c}"

    shape: Parameter = Parameter("k", "shape", SHAPE, 2, (0.1, 20), logarithmic=True)
    power: Parameter = Parameter("c", "power", POWER, 1.5, (-8, 8))
    scale: Parameter = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 90
    _method = methods.GAMMA
    _on_map = OnMap((5, 3))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape), self.scale, self.power)

    @property
    def _heavy_tail(self) -> HeavyTail | None:
        return HeavyTail(-self.shape * self.power, "k·|c| > {k}") if self.power < 0 else None

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 2, 0.8 / data.log_sd, math.exp(min(data.log_mean - 0.5 * data.log_sd, 690))

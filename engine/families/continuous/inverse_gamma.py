"""The inverse gamma distribution: the reciprocal of a gamma variable."""

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.moments import Big, Context, HeavyTail, running_products
from engine.parameters import SCALE, SHAPE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class InverseGamma(GammaBased):
    """The reciprocal of a gamma variable: scale/X is gamma with this shape. A usual prior for a variance."""

    id = "inverse_gamma"
    title = "Inverse gamma"
    aliases = ("inverted gamma", "Pearson type V")
    formula = r"f(x)=\frac{\theta^k\,e^{-\theta/x}}{\Gamma(k)\,x^{k+1}}"

    shape: Parameter = Parameter("k", "shape", SHAPE, 2, (0.3, 50), logarithmic=True)
    scale: Parameter = Parameter("θ", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 52
    _on_map = OnMap((4, 3))
    _method = methods.GAMMA

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape), self.scale, power=-1)

    def _mode(self) -> float:
        return self.scale / (self.shape + 1)

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(self.shape, "k > {k}")

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        shape = mp.mpf(self.shape)
        return running_products(lambda i: 1 / (shape - (i + 1)), order) if order else []

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """ln X has the variance ψ′(k), about 1/k + 1/2k², and the mean ln θ - ψ(k). These exist for every k."""
        variance = data.log_sd**2
        shape = known.get("shape", (1 + math.sqrt(1 + 2 * variance)) / (2 * variance))
        log_scale = min(data.log_mean + special.digamma(shape), data.log_least + math.log(10 + 2 * shape), 690)
        return shape, math.exp(log_scale)

    def _sum_of(self, n: int) -> Distribution | None:
        """Lévy's distribution is stable."""
        return self.replace(scale=n * n * self.scale) if self.shape == 0.5 else None

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import DF, change, mixture
        from engine.relations.kinds import Knob
        from engine.relations.limits import special as special_case

        return [
            change(
                "The reciprocal of a gamma is an inverse gamma, with the same shape and the reciprocal of its scale.",
                "",
                Knob("k", 3, 5),
                lambda k: engine.Gamma(k, 0.5),
                lambda k: cls(k, 2),
                lambda x, _: 1 / x(),
            ),
            special_case(
                "With c = −1 it is the inverse gamma.",
                "",
                Knob("c", -3, -1),
                lambda c: engine.GeneralizedGamma(3, c),
                cls(3),
            ),
            mixture(
                "A normal with mean 0, whose variance is an inverse gamma with k = θ = ν/2, is Student’s t.",
                "",
                DF,
                lambda df: cls(df / 2, df / 2),
                engine.StudentT,
                lambda x, _: x.rng.normal(0, np.sqrt(x())),
            ),
        ]

"""The gamma distribution (Walck 17)."""

from typing import TYPE_CHECKING, overload

import numpy as np

from engine.distribution import Distribution
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.forms import Form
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

    _other_forms = (
        Form(
            "shape and rate",
            r"f(x)=\frac{\lambda^k\,x^{k-1}\,e^{-\lambda x}}{\Gamma(k)}",
            lambda shape, rate: (shape, 1 / rate),
            lambda d: (d.shape, 1 / d.scale),
            shape=shape,
            rate=Parameter("λ", "rate", SCALE, 1, (0.1, 10), logarithmic=True),
        ),
        Form(
            "mean and standard deviation",
            rf"\begin{{gathered}}{formula}\\k=\mu^2/\sigma^2,\quad\theta=\sigma^2/\mu\end{{gathered}}",
            lambda mean, sd: ((mean / sd) * (mean / sd), sd * (sd / mean)),
            lambda d: (d.shape * d.scale, d.shape**0.5 * d.scale),
            mean=Parameter("μ", "mean", SCALE, 3, (0.1, 50), logarithmic=True),
            sd=Parameter("σ", "standard deviation", SCALE, 1.5, (0.1, 20), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, shape: float = ..., scale: float = ...) -> None: ...
        @overload
        def __init__(self, shape: float = ..., *, rate: float = ...) -> None: ...
        @overload
        def __init__(self, *, mean: float = ..., sd: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 20
    _method = methods.GAMMA
    _on_map = OnMap((4, 4), shape=ShapeCurve("gamma, χ²", "shape", np.geomspace(0.3, 1e4, 60), label_at=0.52))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.shape), self.scale)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean * data.mean / data.var, data.var / data.positive_mean

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(shape=n * self.shape)

    def _approximations(self) -> list[Approximation]:
        return of_chi_square(2 * self.shape, self.scale / 2, "Walck 8.6", ", with χ² = 2x/θ and ν = 2k")

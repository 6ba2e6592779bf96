"""The exponential distribution (Walck 14)."""

from typing import TYPE_CHECKING, overload

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.forms import Form
from engine.parameters import SCALE, Parameter


class Exponential(GammaBased):
    """The wait for an event that comes at the steady rate 1/scale."""

    id = "exponential"
    title = "Exponential"
    aliases = ("lifetime", "decay", "waiting time")
    formula = r"f(x)=\frac{1}{\theta}\,e^{-x/\theta}"

    scale: Parameter = Parameter("θ", "scale (the mean)", SCALE, 1, (0.1, 10), logarithmic=True)

    _given_by = "mean"
    _other_forms = (
        Form(
            "rate",
            r"f(x)=\lambda\,e^{-\lambda x}",
            lambda rate: (1 / rate,),
            lambda d: (1 / d.scale,),
            rate=Parameter("λ", "rate", SCALE, 1, (0.1, 10), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, scale: float = ...) -> None: ...
        @overload
        def __init__(self, *, rate: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 10
    _method = methods.CLOSED
    _on_map = OnMap((4, 2), shape=ShapePoint("exponential", "right", -0.9))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(1), self.scale)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean,)

    def _sum_of(self, n: int) -> Distribution:
        return engine.Gamma(n, self.scale)

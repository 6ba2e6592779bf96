"""The beta distribution (Walck 4)."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, overload

from engine.cases import SpecialCase
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import BetaBased
from engine.families.gamma_variable import GammaVariable
from engine.forms import Form
from engine.parameters import SHAPE, Domain, Parameter, ParameterError

AT_THE_LIMIT = 1e-15
"""A smaller a + b is only the rounding of an sd that is the limit itself, as 0.3 is for a mean of 0.1."""


def _shapes(mean: float, sd: float) -> tuple[float, float]:
    """In exact arithmetic, since a + b cancels as sd nears its limit."""
    share = Fraction(mean)
    total = share * (1 - share) / Fraction(sd) ** 2 - 1
    if total < AT_THE_LIMIT / (1 - mean):
        raise ParameterError("sd", sd, f"below √(mean (1 − mean)), which is {math.sqrt(mean * (1 - mean)):.9g}")
    a, b = (float(part) if part < 1e300 else math.inf for part in (share * total, (1 - share) * total))
    return a, b


class Beta(BetaBased):
    """A share between 0 and 1: that of one gamma variable in its sum with another of the same scale."""

    id = "beta"
    title = "Beta"
    group = groups.BOUNDED
    aliases = ("Pearson type I",)
    special_cases = {"arcsine": SpecialCase({"a": 0.5, "b": 0.5})}
    formula = r"f(x)=\frac{x^{a-1}(1-x)^{b-1}}{B(a,b)}"

    a: Parameter = Parameter("a", "first shape", SHAPE, 2, (0.1, 50), logarithmic=True)
    b: Parameter = Parameter("b", "second shape", SHAPE, 5, (0.1, 50), logarithmic=True)

    _given_by = "two shapes"
    _other_forms = (
        Form(
            "mean and standard deviation",
            rf"\begin{{gathered}}{formula}\\"
            r"a=\mu\nu,\quad b=(1-\mu)\nu,\quad\nu=\frac{\mu(1-\mu)}{\sigma^2}-1\end{gathered}",
            _shapes,
            lambda d: (d.mean(), d.std()),
            mean=Parameter("μ", "mean", Domain(0, 1, open=True), 0.3, (0.01, 0.99)),
            sd=Parameter("σ", "standard deviation", Domain(0, 0.5, open=True), 0.15, (0.01, 0.49)),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, a: float = ..., b: float = ...) -> None: ...
        @overload
        def __init__(self, *, mean: float = ..., sd: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 20
    _method = methods.BETA
    _on_map = OnMap((2, 6))

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.a), GammaVariable(self.b)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean * data.concentration, (1 - data.mean) * data.concentration

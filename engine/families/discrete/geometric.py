"""The geometric distribution: the trials up to and including the first success (Walck 19)."""

import numpy as np

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, OtherCount, ShapeCurve, Start, Summary, Values
from engine.families import methods
from engine.families.trials import WaitingTime
from engine.parameters import Domain, Parameter


class Geometric(WaitingTime):
    """The trials up to and including the first success, so counted from 1."""

    id = "geometric"
    title = "Geometric"
    aliases = ("first success",)
    formula = r"P(X=x)=p\,(1-p)^{x-1},\quad x=1,2,\dots"

    # With a smaller chance, the wait would not fit a 64-bit integer.
    p: Parameter = Parameter("p", "chance of success", Domain(1e-16, 1), 0.25, (0.01, 1))

    _other_count = OtherCount("Count the failures before the success, from 0", -1)
    _rank = 40
    _method = methods.CLOSED
    _on_map = OnMap((0, 6), shape=ShapeCurve("geometric", "p", np.linspace(0.01, 0.9, 30), label_at=0.8))

    def _wait(self) -> tuple[float, float, int]:
        return 1, self.p, 1

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (1 / data.positive_mean,)

    def _sum_of(self, n: int) -> Distribution:
        return engine.Pascal(n, self.p)

"""The Bernoulli distribution (Walck 3)."""

import numpy as np

import engine
from engine.cases import SpecialCase
from engine.distribution import Distribution
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import methods
from engine.families.trials import BinomialBased
from engine.parameters import PROBABILITY, Parameter


class Bernoulli(BinomialBased):
    """A single trial: 1 for a success and 0 for a failure."""

    id = "bernoulli"
    title = "Bernoulli"
    aliases = ("indicator",)
    special_cases = {"coin toss": SpecialCase(typical={"p": 0.5})}
    formula = r"P(X=x)=p^x(1-p)^{1-x},\quad x=0,1"

    p: Parameter = Parameter("p", "chance of success", PROBABILITY, 0.3, (0, 1))

    _rank = 30
    _method = methods.BETA
    _on_map = OnMap((1, 7), shape=ShapeCurve("Bernoulli", "p", np.linspace(0.05, 0.9, 70), label_at=0.12))

    def _trials(self) -> tuple[int, float]:
        return 1, self.p

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean,)

    def _sum_of(self, n: int) -> Distribution:
        return engine.Binomial(n, self.p)

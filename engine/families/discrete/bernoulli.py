"""The Bernoulli distribution (Walck 3)."""

from engine.cases import SpecialCase
from engine.families.trials import BinomialBased
from engine.parameters import PROBABILITY, Parameter


class Bernoulli(BinomialBased):
    id = "bernoulli"
    title = "Bernoulli"
    aliases = ("indicator",)
    special_cases = {"coin toss": SpecialCase(typical={"p": 0.5})}
    formula = r"P(X=x)=p^x(1-p)^{1-x},\quad x=0,1"

    p = Parameter("p", "chance of success", PROBABILITY, 0.3, (0, 1))

    def _trials(self) -> tuple[int, float]:
        return 1, self.p

"""The binomial distribution (Walck 5)."""

from engine.families.trials import BinomialBased
from engine.parameters import COUNT, PROBABILITY, Parameter


class Binomial(BinomialBased):
    id = "binomial"
    title = "Binomial"
    formula = r"P(X=x)=\binom{n}{x}\,p^x(1-p)^{n-x}"

    n = Parameter("n", "trials", COUNT, 20, (1, 200))
    p = Parameter("p", "chance of success", PROBABILITY, 0.3, (0, 1))

    def _trials(self) -> tuple[int, float]:
        return int(self.n), self.p

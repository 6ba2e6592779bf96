"""The binomial distribution (Walck 5)."""

import engine
from engine.distribution import Distribution
from engine.facts import OnMap, Recurrence, Start, Summary, Values
from engine.families import methods
from engine.families.trials import BinomialBased
from engine.parameters import COUNT, PROBABILITY, Parameter
from engine.queries.approximations import Approximation, same_moments


class Binomial(BinomialBased):
    """The successes in n independent trials with one chance of success."""

    id = "binomial"
    title = "Binomial"
    formula = r"P(X=x)=\binom{n}{x}\,p^x(1-p)^{n-x}"

    n: Parameter = Parameter("n", "trials", COUNT, 20, (1, 200))
    p: Parameter = Parameter("p", "chance of success", PROBABILITY, 0.3, (0, 1))

    _rank = 10
    _method = methods.BETA
    _on_map = OnMap((2, 7), opens_on="binomial-poisson-limit")

    def _trials(self) -> tuple[int, float]:
        return int(self.n), self.p

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        mean, var = data.mean, data.var
        from_moments = round(mean * mean / (mean - var)) if mean > 1.1 * var else 2 * data.greatest
        n = known.get("n", max(data.greatest, from_moments))
        return n, mean / max(n, 1)

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(n=n * self.n)

    def _approximations(self) -> list[Approximation]:
        poisson = Approximation("Poisson", "Walck 36.6", "μ = n p", lambda x: x, engine.Poisson(self.mean()))
        return [*same_moments(self, "de Moivre and Laplace"), poisson]

    def _recurrence(self) -> Recurrence:
        n, p, q = self.n, self.p, 1 - self.p
        formula = "P(0) = (1 − p)ⁿ and P(x) = P(x − 1) (n − x + 1) p / (x (1 − p))"
        return Recurrence(formula, q**n, lambda x: (n - x + 1) * p / (x * q))

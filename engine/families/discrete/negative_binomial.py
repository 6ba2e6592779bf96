"""The negative binomial distribution: the failures before the k-th success, for any real k (Walck 29)."""

from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import methods
from engine.families.trials import SUCCESS, WaitingTime
from engine.parameters import SHAPE, Parameter


class NegativeBinomial(WaitingTime):
    """The failures before the k-th success, so counted from 0. k need not be whole."""

    id = "negative_binomial"
    title = "Negative binomial"
    aliases = ("Pólya", "gamma–Poisson")
    formula = r"P(X=x)=\frac{\Gamma(k+x)}{\Gamma(k)\,x!}\,p^k(1-p)^x,\quad x=0,1,\dots"

    k: Parameter = Parameter("k", "successes to wait for", SHAPE, 5, (0.2, 50), logarithmic=True)
    p: Parameter = Parameter("p", "chance of success", SUCCESS, 0.4, (0.01, 1))

    _rank = 50
    _method = methods.BETA
    _on_map = OnMap((4, 5))

    def _wait(self) -> tuple[float, float, int]:
        return self.k, self.p, 0

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        excess = max(data.var - data.mean, 0.05 * data.var)
        return data.mean * data.mean / excess, data.mean / (data.mean + excess)

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(k=n * self.k)

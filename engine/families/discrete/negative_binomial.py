"""The negative binomial distribution: the failures before the k-th success, for any real k (Walck 29)."""

from engine.families.trials import SUCCESS, WaitingTime
from engine.parameters import SHAPE, Parameter


class NegativeBinomial(WaitingTime):
    id = "negative_binomial"
    title = "Negative binomial"
    aliases = ("Pólya", "gamma–Poisson")
    formula = r"P(X=x)=\frac{\Gamma(k+x)}{\Gamma(k)\,x!}\,p^k(1-p)^x,\quad x=0,1,\dots"

    k = Parameter("k", "successes to wait for", SHAPE, 5, (0.2, 50), logarithmic=True)
    p = Parameter("p", "chance of success", SUCCESS, 0.4, (0.01, 1))

    def _wait(self) -> tuple[float, float, int]:
        return self.k, self.p, 0

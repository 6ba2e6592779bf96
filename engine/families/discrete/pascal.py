"""The Pascal distribution: the trials up to and including the k-th success (Walck 29)."""

from engine.families.trials import SUCCESS, WaitingTime
from engine.parameters import POSITIVE_COUNT, Parameter


class Pascal(WaitingTime):
    id = "pascal"
    title = "Pascal"
    aliases = ("negative binomial (trials)",)
    formula = r"P(X=x)=\binom{x-1}{k-1}\,p^k(1-p)^{x-k},\quad x\ge k"

    k = Parameter("k", "successes to wait for", POSITIVE_COUNT, 5, (1, 50))
    p = Parameter("p", "chance of success", SUCCESS, 0.4, (0.01, 1))

    def _wait(self) -> tuple[float, float, int]:
        return self.k, self.p, int(self.k)

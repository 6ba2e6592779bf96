"""The Pascal distribution: the trials up to and including the k-th success (Walck 29)."""

from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import methods
from engine.families.trials import SUCCESS, WaitingTime
from engine.parameters import POSITIVE_COUNT, Parameter


class Pascal(WaitingTime):
    """The trials up to and including the k-th success, so counted from k."""

    id = "pascal"
    title = "Pascal"
    aliases = ("negative binomial (trials)",)
    formula = r"P(X=x)=\binom{x-1}{k-1}\,p^k(1-p)^{x-k},\quad x\ge k"

    k: Parameter = Parameter("k", "successes to wait for", POSITIVE_COUNT, 5, (1, 50))
    p: Parameter = Parameter("p", "chance of success", SUCCESS, 0.4, (0.01, 1))

    _rank = 60
    _method = methods.BETA
    _on_map = OnMap((0, 7))

    def _wait(self) -> tuple[float, float, int]:
        return self.k, self.p, int(self.k)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        k = known.get("k", 1)
        return k, k / data.positive_mean

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(k=n * self.k)

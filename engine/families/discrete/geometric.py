"""The geometric distribution: the trials up to and including the first success (Walck 19)."""

from engine.families.trials import WaitingTime
from engine.parameters import Domain, Parameter


class Geometric(WaitingTime):
    id = "geometric"
    title = "Geometric"
    aliases = ("first success",)
    formula = r"P(X=x)=p\,(1-p)^{x-1},\quad x=1,2,\dots"

    # With a smaller chance, the wait would not fit a 64-bit integer.
    p = Parameter("p", "chance of success", Domain(1e-16, 1), 0.25, (0.01, 1))

    def _wait(self) -> tuple[float, float, int]:
        return 1, self.p, 1

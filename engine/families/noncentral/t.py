"""The noncentral t distribution (Walck 33, Knüsel 5.6.2)."""

from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.gamma_variable import GammaVariable
from engine.families.t_based import TBased
from engine.parameters import DEGREES, Domain, Parameter
from engine.queries.approximations import Approximation, corrected_normal, same_moments

# ELV's limit: delta squared is a noncentrality like any other.
DELTA = Domain(-11_585, 11_585)


class NoncentralT(TBased):
    """Student's t with a numerator whose mean is nc, of either sign. It gives the power of a t test."""

    id = "noncentral_t"
    title = "Noncentral t"
    group = groups.NONCENTRAL
    aliases = ("nct",)
    formula = (
        r"\begin{gathered}f(x)=\int_0^\infty s\,\varphi(sx-\delta)\,g(s)\,ds\\"
        r"g\text{: density of }\sqrt{\chi^2_\nu/\nu}\end{gathered}"
    )

    df: Parameter = Parameter("ν", "degrees of freedom", DEGREES, 10, (0.5, 100), logarithmic=True)
    nc: Parameter = Parameter("δ", "noncentrality", DELTA, 2, (-10, 10), noncentrality=True)

    _rank = 10
    _method = "Two Poisson mixtures on δ's side of zero; on the other, a trapezoid rule for Knüsel's integral (5.6.2)"
    _fitting = Fitting(slow=True)
    _on_map = OnMap((5, 8))

    def _describe(self) -> tuple[float, GammaVariable]:
        return self.nc, GammaVariable(self.df / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 8, data.median

    def _approximations(self) -> list[Approximation]:
        return [*same_moments(self, "same moments"), corrected_normal(self.df, self.nc, "Walck 33.5")]

"""The noncentral t distribution (Walck 33, Knüsel 5.6.2)."""

from engine.families import groups
from engine.families.gamma_variable import GammaVariable
from engine.families.t_based import TBased
from engine.parameters import DEGREES, Domain, Parameter

# ELV's limit: delta squared is a noncentrality like any other.
DELTA = Domain(-11_585, 11_585)


class NoncentralT(TBased):
    id = "noncentral_t"
    title = "Noncentral t"
    group = groups.NONCENTRAL
    aliases = ("nct",)
    formula = (
        r"\begin{gathered}f(x)=\int_0^\infty s\,\varphi(sx-\delta)\,g(s)\,ds\\"
        r"g\text{: density of }\sqrt{\chi^2_\nu/\nu}\end{gathered}"
    )

    df = Parameter("ν", "degrees of freedom", DEGREES, 10, (0.5, 100), logarithmic=True)
    nc = Parameter("δ", "noncentrality", DELTA, 2, (-10, 10), noncentrality=True)

    def _describe(self) -> tuple[float, GammaVariable]:
        return self.nc, GammaVariable(self.df / 2)

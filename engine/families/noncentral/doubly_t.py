"""The doubly noncentral t distribution (Walck 12)."""

from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_variable import GammaVariable
from engine.families.t_based import TBased
from engine.parameters import DOUBLY_DEGREES, DOUBLY_NONCENTRALITY, Domain, Parameter

DELTA = Domain(-30, 30)


class DoublyNoncentralT(TBased):
    """Student's t with the mean nc1 in its numerator, and a χ² of noncentrality nc2 in its denominator."""

    id = "doubly_noncentral_t"
    title = "Doubly noncentral t"
    group = groups.NONCENTRAL
    formula = (
        r"\begin{gathered}f(x)=\int_0^\infty s\,\varphi(sx-\delta)\,g(s)\,ds\\"
        r"g\text{: density of }\sqrt{\chi'^{\,2}_\nu(\lambda)/\nu}\end{gathered}"
    )

    df: Parameter = Parameter("ν", "degrees of freedom", DOUBLY_DEGREES, 10, (0.5, 60), logarithmic=True)
    nc1: Parameter = Parameter("δ", "numerator noncentrality", DELTA, 2, (-6, 6), noncentrality=True)
    nc2: Parameter = Parameter("λ", "denominator noncentrality", DOUBLY_NONCENTRALITY, 5, (0, 30), noncentrality=True)

    _rank = 60
    _method = methods.DOUBLE_MIXTURE
    _fitting = Fitting(ranked=False)
    _on_map = OnMap((6, 8), label="Doubly non\u00adcentral t")

    def _describe(self) -> tuple[float, GammaVariable]:
        return self.nc1, GammaVariable(self.df / 2, self.nc2 / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 8, data.median, 2

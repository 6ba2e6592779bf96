"""The doubly noncentral F distribution (Walck 11)."""

from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DOUBLY_DEGREES, DOUBLY_NONCENTRALITY, Parameter


class DoublyNoncentralF(FBased):
    """F with a noncentral χ² in both its numerator and its denominator."""

    id = "doubly_noncentral_f"
    title = "Doubly noncentral F"
    group = groups.NONCENTRAL
    formula = (
        r"\begin{gathered}f(x)=\sum_{j,k=0}^\infty w_j(\lambda_1)\,w_k(\lambda_2)\,"
        r"\frac{u^{\nu_1/2+j}\,(1-u)^{\nu_2/2+k}}{x\,B(\frac{\nu_1}2+j,\frac{\nu_2}2+k)}\\"
        r"w_j(\lambda)=\frac{e^{-\lambda/2}(\lambda/2)^j}{j!},\quad u=\frac{\nu_1x}{\nu_1x+\nu_2}\end{gathered}"
    )

    df1: Parameter = Parameter("ν₁", "numerator degrees of freedom", DOUBLY_DEGREES, 5, (0.5, 60), logarithmic=True)
    df2: Parameter = Parameter("ν₂", "denominator degrees of freedom", DOUBLY_DEGREES, 20, (0.5, 60), logarithmic=True)
    nc1: Parameter = Parameter("λ₁", "numerator noncentrality", DOUBLY_NONCENTRALITY, 10, (0, 30), noncentrality=True)
    nc2: Parameter = Parameter("λ₂", "denominator noncentrality", DOUBLY_NONCENTRALITY, 5, (0, 30), noncentrality=True)

    _rank = 70
    _method = methods.DOUBLE_MIXTURE
    _fitting = Fitting(ranked=False)
    _on_map = OnMap((6, 7), label="Doubly non\u00adcentral F")

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2, self.nc1 / 2), GammaVariable(self.df2 / 2, self.nc2 / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 6, 12, max(6 * data.median - 6, 1), 2

"""The doubly noncentral F distribution (Walck 11)."""

from engine.families import groups
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DOUBLY_DEGREES, DOUBLY_NONCENTRALITY, Parameter


class DoublyNoncentralF(FBased):
    id = "doubly_noncentral_f"
    title = "Doubly noncentral F"
    group = groups.NONCENTRAL
    formula = (
        r"\begin{gathered}f(x)=\sum_{j,k=0}^\infty w_j(\lambda_1)\,w_k(\lambda_2)\,"
        r"\frac{u^{\nu_1/2+j}\,(1-u)^{\nu_2/2+k}}{x\,B(\frac{\nu_1}2+j,\frac{\nu_2}2+k)}\\"
        r"w_j(\lambda)=\frac{e^{-\lambda/2}(\lambda/2)^j}{j!},\quad u=\frac{\nu_1x}{\nu_1x+\nu_2}\end{gathered}"
    )

    df1 = Parameter("ν₁", "numerator degrees of freedom", DOUBLY_DEGREES, 5, (0.5, 60), logarithmic=True)
    df2 = Parameter("ν₂", "denominator degrees of freedom", DOUBLY_DEGREES, 20, (0.5, 60), logarithmic=True)
    nc1 = Parameter("λ₁", "numerator noncentrality", DOUBLY_NONCENTRALITY, 10, (0, 30), noncentrality=True)
    nc2 = Parameter("λ₂", "denominator noncentrality", DOUBLY_NONCENTRALITY, 5, (0, 30), noncentrality=True)

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2, self.nc1 / 2), GammaVariable(self.df2 / 2, self.nc2 / 2)

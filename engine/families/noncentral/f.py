"""The noncentral F distribution (Walck 32)."""

import engine
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.beta_based import FBased
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, NONCENTRALITY, Parameter
from engine.queries.approximations import Approximation, cube_roots, matching_df, same_moments


class NoncentralF(FBased):
    """F with a noncentral χ² in its numerator. It gives the power of an analysis of variance."""

    id = "noncentral_f"
    title = "Noncentral F"
    group = groups.NONCENTRAL
    aliases = ("ncf",)
    formula = (
        r"\begin{gathered}f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,"
        r"\frac{u^{\nu_1/2+j}\,(1-u)^{\nu_2/2}}{x\,B(\frac{\nu_1}2+j,\frac{\nu_2}2)}\\"
        r"u=\nu_1x/(\nu_1x+\nu_2)\end{gathered}"
    )

    df1: Parameter = Parameter("ν₁", "numerator degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    df2: Parameter = Parameter("ν₂", "denominator degrees of freedom", DEGREES, 20, (0.5, 100), logarithmic=True)
    nc: Parameter = Parameter("λ", "noncentrality", NONCENTRALITY, 6, (0, 100), noncentrality=True)

    _rank = 30
    _method = methods.MIXTURE
    _fitting = Fitting(slow=True)
    _on_map = OnMap((5, 7))

    def _gammas(self) -> tuple[GammaVariable, GammaVariable]:
        return GammaVariable(self.df1 / 2, self.nc / 2), GammaVariable(self.df2 / 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 6, 12, max(6 * data.median - 6, 1)

    def _approximations(self) -> list[Approximation]:
        df, unit, source = matching_df(self.df1, self.nc), 1 + self.nc / self.df1, "Walck 32.4"
        if df not in DEGREES:
            return same_moments(self, source)
        formula = "x ν₁ / (ν₁ + λ) is taken as F, with (ν₁ + λ)² / (ν₁ + 2λ) and ν₂ df"
        central = Approximation("Central F", source, formula, lambda x: x / unit, engine.F(df, self.df2))
        return [central, *same_moments(self, source), cube_roots(df, self.df2, unit, source, ", for that F and its df")]

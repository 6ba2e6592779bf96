"""The noncentral chi-square distribution (Walck 31)."""

import engine
from engine.distribution import Distribution
from engine.facts import Fitting, OnMap, Parts, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, NONCENTRALITY, Parameter
from engine.queries.approximations import Approximation, matching_df, of_chi_square, same_moments


class NoncentralChiSquare(GammaBased):
    """The sum of the squares of df independent unit normal variables, whose squared means add up to nc."""

    id = "noncentral_chi_square"
    title = "Noncentral chi-square"
    group = groups.NONCENTRAL
    aliases = ("noncentral χ²", "Marcum Q", "ncx2")
    formula = (
        r"f(x)=\sum_{j=0}^\infty\frac{e^{-\lambda/2}(\lambda/2)^j}{j!}\,"
        r"\frac{x^{\nu/2+j-1}\,e^{-x/2}}{2^{\nu/2+j}\,\Gamma(\frac\nu2+j)}"
    )

    df: Parameter = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)
    nc: Parameter = Parameter("λ", "noncentrality", NONCENTRALITY, 4, (0, 100), noncentrality=True)

    _rank = 20
    _method = methods.MIXTURE
    _fitting = Fitting(slow=True)
    _on_map = OnMap((5, 6))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2, self.nc / 2), 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean / 2, data.mean / 2

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(df=n * self.df, nc=n * self.nc)

    def _composition(self) -> Parts:
        return Parts(engine.Poisson(self.nc / 2), lambda j: engine.ChiSquare(self.df + 2 * j))

    def _approximations(self) -> list[Approximation]:
        df, source = matching_df(self.df, self.nc), "Walck 31.5"
        if df not in DEGREES:
            return same_moments(self, "same moments")
        unit = (self.df + self.nc) / df
        formula = "x (ν + λ) / (ν + 2λ) is taken as χ², with (ν + λ)² / (ν + 2λ) df"
        central = Approximation("Central χ²", source, formula, lambda x: x / unit, engine.ChiSquare(df))
        return [central, *of_chi_square(df, unit, source, ", for that χ² and its df", ("fisher", "wilson_hilferty"))]

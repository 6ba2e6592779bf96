"""The chi-square distribution (Walck 8)."""

from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.gamma_variable import GammaVariable
from engine.parameters import DEGREES, Parameter
from engine.queries.approximations import Approximation, of_chi_square


class ChiSquare(GammaBased):
    """The sum of the squares of df independent standard normal variables. df need not be whole."""

    id = "chi_square"
    title = "Chi-square"
    group = groups.SAMPLING
    aliases = ("χ²", "chi-squared", "chi2")
    formula = r"f(x)=\frac{x^{\nu/2-1}\,e^{-x/2}}{2^{\nu/2}\,\Gamma(\nu/2)}"

    df: Parameter = Parameter("ν", "degrees of freedom", DEGREES, 5, (0.5, 100), logarithmic=True)

    _rank = 20
    _method = methods.GAMMA
    _on_map = OnMap((4, 5))

    def _describe(self) -> PowerOfGamma:
        return PowerOfGamma(GammaVariable(self.df / 2), 2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean,)

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(df=n * self.df)

    def _approximations(self) -> list[Approximation]:
        return of_chi_square(self.df, 1, "Walck 8.6")

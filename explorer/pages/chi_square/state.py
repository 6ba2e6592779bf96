"""Everything that a χ² link holds. The keys are listed in docs/chi-square.md."""

from collections.abc import Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from engine import ChiSquare, Domain, ParameterError
from engine.inference.chi_square import chi_square
from engine.queries.regions import Chance, at_most, quantile
from explorer.page.sliders import Slider
from explorer.page.state import Field, LinkedState, numbers, switch, within
from explorer.text.parsing import Level, read_level

DF = Domain(1, 10**6)
WHOLE_DF = Domain(1, 10**6, integer=True)
STATISTIC = Domain(0, 1e9)
NONCENTRALITY = Domain(0, 1e4)
FLOOR = Domain(1e-300, 0.01)
MOST_CURVES = 12


class ChiSquareState(LinkedState):
    labels = MappingProxyType({"chi2": "χ²", "level": "p-value", "nc": "λ", "floor": "Lowest p"})

    df = within(10, DF)
    chi2 = within(18.307, STATISTIC)
    level: Field[Level | None] = Field(None, read_level, lambda level: level.text)
    """If it is set, it stays fixed and χ² follows from it."""
    nc = within(0, NONCENTRALITY)
    curves = numbers((1, 2, 5, 10, 20, 50, 100), DF, MOST_CURVES)
    floor = within(1e-12, FLOOR)
    normal = switch(False)
    fisher = switch(False)
    wilson_hilferty = switch(False)

    @property
    def statistic(self) -> float:
        return quantile(ChiSquare(self.df), 1 - self.level.value) if self.level else float(self.chi2)

    def beyond(self, nc: float = 0) -> Chance:
        """The p-value; with a noncentrality, the power of a test whose critical value this χ² is."""
        return at_most(chi_square(self.df, nc), self.statistic).complement()

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "chi2" in loaded:
            self.level = None

    def validate(self) -> None:
        if self.level and self.level.value == Fraction(0):
            raise ParameterError("level", 0.0, "above 0")

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("chi2", "level"):
            self.rejected = {name: each for name, each in self.rejected.items() if name not in ("chi2", "level")}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "chi2":
            self.level = None

    def value(self, key: str) -> Any:
        return self.statistic if key == "chi2" else super().value(key)

    def slider_ranges(self) -> dict[str, Slider]:
        return {
            "df": Slider(1, 100, WHOLE_DF),
            "chi2": Slider(0.1, 300, STATISTIC, logarithmic=True),
            "nc": Slider(0, 50, NONCENTRALITY),
        }

    def link(self) -> dict[str, str]:
        rest = {key: text for key, text in super().link().items() if key != "chi2"}
        return {key: self.text(key) for key in ("df", "level" if self.level else "chi2")} | rest

"""Everything that a χ² link holds. The keys are listed in docs/tables.md."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import param

from engine import ChiSquare, Domain, ParameterError
from engine.inference.chi_square import chi_square
from engine.queries.regions import Chance, at_most, quantile
from explorer.page.fields import Field, numbers, probability, switch, within
from explorer.page.sliders import Slider
from explorer.page.state import State
from explorer.text.parsing import InputError, Level

DF = Domain(1, 10**6)
WHOLE_DF = Domain(1, 10**6, integer=True)
STATISTIC = Domain(0, 1e9)
NONCENTRALITY = Domain(0, 1e4)
FLOOR = Domain(1e-300, 0.01)
MOST_CURVES = 12


class ChiSquareParameters(param.Parameterized):
    df = within(10, DF, "The degrees of freedom.")
    chi2 = within(18.307, STATISTIC, "The observed χ². Setting it releases `level`.")
    level: Field[Level | None] = probability(None, "A p-value to hold fixed. `chi2` then follows from it.")
    nc = within(0, NONCENTRALITY, "The noncentrality. Above 0, the charts give the power.")
    curves = numbers((1, 2, 5, 10, 20, 50, 100), DF, MOST_CURVES, "The degrees of freedom of the first chart's curves.")
    floor = within(1e-12, FLOOR, "The lowest p-value shown, unless the point lies below it.")
    normal = switch(False, "Whether the normal approximation is drawn.")
    fisher = switch(False, "Whether Fisher's approximation is drawn.")
    wilson_hilferty = switch(False, "Whether Wilson and Hilferty's approximation is drawn.")


class ChiSquareState(ChiSquareParameters, State):
    labels = MappingProxyType({"chi2": "χ²", "level": "p-value", "nc": "λ", "floor": "Lowest p"})

    @property
    def statistic(self) -> float:
        return float(self.chi2)

    def beyond(self, nc: float = 0) -> Chance:
        """The p-value; with a noncentrality, the power of a test whose critical value this χ² is."""
        return at_most(chi_square(self.df, nc), self.statistic).complement()

    def _follow_level(self) -> None:
        """A level of 0 is left for `validate` to refuse."""
        if self.level is not None and self.level.value > 0:
            self.chi2 = float(quantile(ChiSquare(self.df), 1 - self.level.value))

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "chi2" in loaded:
            self.level = None
        self._follow_level()

    def validate(self) -> None:
        if self.level is not None and self.level.value == 0:
            raise ParameterError("level", 0.0, "above 0")

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("chi2", "level"):
            self.forget_rejections("chi2", "level")
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "chi2":
            self.level = None
        elif key in ("df", "level"):
            self._follow_level()

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values if values.get("level") is None else {**values, "chi2": None})
        self._check_agreement(values)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        self._follow_level()
        self._check_agreement(changes)

    def _check_agreement(self, given: Mapping[str, Any]) -> None:
        """Python may give both, as a page's own parameters do, but neither is dropped in silence."""
        if self.level is not None and "chi2" in given and not math.isclose(given["chi2"], self.chi2):
            raise InputError(f"level = {self.text('level')} means chi2 = {self.chi2:.6g}: give only one of the two")

    def slider_ranges(self) -> dict[str, Slider]:
        return {
            "df": Slider(1, 100, WHOLE_DF),
            "chi2": Slider(0.1, 300, STATISTIC, logarithmic=True),
            "nc": Slider(0, 50, NONCENTRALITY),
        }

    def link(self) -> dict[str, str]:
        rest = {key: text for key, text in super().link().items() if key != "chi2"}
        return {key: self.text(key) for key in ("df", "chi2" if self.level is None else "level")} | rest

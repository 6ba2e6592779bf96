"""The power page: ties its state to the plots, and gives the templates what they show."""

import re
from collections.abc import Callable
from types import MappingProxyType
from typing import Any, TypeVar

from engine.inference.power import Design
from engine.parameters import number_text
from explorer.page.links import query_string
from explorer.page.view import View, plot
from explorer.pages.power import curves
from explorer.pages.power.catalogue import CATALOGUE
from explorer.pages.power.densities import ALTERNATIVE, FILLS, NULL, densities_drawing, view_of
from explorer.pages.power.state import PowerState
from explorer.plotting.drawing import Drawing
from explorer.text import formatting

T = TypeVar("T")


class PowerView(View[PowerState]):
    heading, route, menu = "Power", "/power", ("Infer", 90)
    state_type = PowerState

    # For the templates.
    titles = MappingProxyType({name: entry.title for name, entry in CATALOGUE.items()})
    fills, null_pen, alternative_pen, target_pen = FILLS, NULL, ALTERNATIVE, curves.TARGET

    @property
    def design(self) -> Design:
        return self.state.solution.design

    @property
    def obstacle(self) -> str:
        return self.state.solution.obstacle

    @property
    def _target(self) -> float | None:
        return None if self.state.solve == "power" else self.state.power

    def published(self) -> dict[str, Any]:
        return super().published() | {"solved": self.state.solution.value_of(self.state.solve)}

    def _steady(self, name: str, fit: Callable[[], T]) -> T:
        return self.held(name, fit, (self.state.test, self.state.sides, self.state.solve))

    @plot()
    def densities(self) -> Drawing:
        x = self._steady("densities x", lambda: view_of(self.design))
        statistic = self.state.entry.statistic
        return densities_drawing(self.design, statistic, x, lambda fitted: self._steady("densities y", lambda: fitted))

    @plot()
    def effect(self) -> Drawing:
        measure, extent = self.state.entry.measure, self._steady("effect", lambda: curves.effect_extent(self.design))
        label = f"{measure.name.capitalize()}, {measure.symbol}"
        return curves.effect_drawing(self.design, label, self._target, extent)

    @plot()
    def size(self) -> Drawing:
        end = self._steady("size", lambda: curves.size_extent(self.design))
        return curves.size_drawing(self.design, f"n {self.state.entry.counted}", self._target, end)

    @property
    def rule(self) -> str:
        """When the test rejects."""
        region, statistic = self.design.rejection, self.state.entry.statistic
        signs = {"lower": "≤", "upper": "≥", "outside": "≤≥"}[region.kind]
        bounds = (re.sub("^-", "−", formatting.position(self.design.null, x)) for x in region.bounds)
        return " or ".join(f"{statistic}\xa0{sign}\xa0{x}" for sign, x in zip(signs, bounds, strict=True))

    @property
    def explore_link(self) -> str:
        """The alternative's own variable, with the rejection region in the calculator."""
        d, region = self.design.alternative[0], self.design.scaled_rejection
        numbers = {**d.values, **dict(zip(("x", "x2"), region.bounds, strict=False))}
        texts = {key: number_text(value) for key, value in numbers.items()}
        return f"./?{query_string({'dist': d.id, 'region': region.kind, **texts})}"

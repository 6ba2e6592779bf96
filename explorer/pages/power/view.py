"""The power page: ties its state to the plots, and gives the templates what they show."""

import re
from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from engine.parameters import number_text
from explorer.components.background import Runner
from explorer.components.page import Page, query_string
from explorer.components.plot import Plot
from explorer.pages.power import curves, densities
from explorer.pages.power.catalogue import CATALOGUE
from explorer.pages.power.state import PowerState
from explorer.text import formatting


class PowerPage(Page[PowerState]):
    name, heading = "power", "Power"
    titles = MappingProxyType({name: entry.title for name, entry in CATALOGUE.items()})
    curves, densities = curves, densities

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = PowerState(link)
        self.plots = {name: Plot() for name in ("densities", "effect", "size")}
        self._subject: tuple[object, ...] = ()

    def refresh(self, live: bool) -> None:
        state, entry = self.state, self.state.entry
        self.design, self.obstacle = state.solution
        target = None if state.solve == "power" else state.power
        effect = f"{entry.measure.name.capitalize()}, {entry.measure.symbol}"
        subject = state.test, state.sides, state.solve
        held = {name: plot.drawing for name, plot in self.plots.items() if live and subject == self._subject}
        axes = {name: drawing.x for name, drawing in held.items() if drawing}
        with np.errstate(all="ignore"):
            drawings = {
                "densities": densities.densities_drawing(self.design, entry.statistic, held.get("densities")),
                "effect": curves.effect_drawing(self.design, effect, target, axes.get("effect")),
                "size": curves.size_drawing(self.design, f"n {entry.counted}", target, axes.get("size")),
            }
        for name, drawing in drawings.items():
            self.plots[name].show(drawing)
        self._subject = subject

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

"""Everything that a power link holds. The keys are listed in docs/limits.md."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import param

from engine import Domain, ParameterError
from engine.inference.power import SIZE, TESTS, Design
from explorer.page.fields import choice, within
from explorer.page.sliders import Slider
from explorer.page.state import State
from explorer.page.store import derived
from explorer.pages.power.catalogue import CATALOGUE, D, Entry
from explorer.pages.power.solving import Solution, solved

ALPHA = Domain(1e-12, 0.5)
TARGET = Domain(0.001, 0.999999)
GROUPS = Domain(2, 100, integer=True)


class PowerParameters(param.Parameterized):
    test = choice("two_sample_t", TESTS, "The test.")
    effect = within(D.typical, D.slider.domain, "Cohen's d, f or w, or a ratio of variances, as suits the test.")
    n = within(64, SIZE, "The observations or pairs. Where there are groups, those in each.")
    alpha = within(0.05, ALPHA, "The significance level.")
    groups = within(4, GROUPS, "The groups of `anova`, or the categories of `chi_square`.")
    sides = choice(2, (1, 2), "Whether a test of a mean or of a variance is one-sided or two-sided.")
    solve = choice("power", ("power", "n", "effect"), "The unknown. Its own parameter is not used meanwhile.")
    power = within(0.8, TARGET, "The target, when `n` or `effect` is solved for.")


class PowerState(PowerParameters, State):
    labels = MappingProxyType({"effect": "Effect", "alpha": "α", "power": "Power", "groups": "k"})

    @property
    def entry(self) -> Entry:
        return CATALOGUE[self.test]

    @property
    def design(self) -> Design:
        """As it is set, before anything is solved for."""
        return Design(self.test, self.effect, self.n, self.alpha, self.groups, self.sides == 2)

    @derived
    def solution(self) -> Solution:
        return Solution(self.design) if self.solve == "power" else solved(self.design, self.solve, self.power)

    def validate(self) -> None:
        if self.effect not in (domain := self.entry.measure.slider.domain):
            raise ParameterError("effect", float(self.effect), str(domain))
        if self.solve == "power":
            _ = self.design.alternative

    def assign(self, key: str, text: str) -> None:
        measure = self.entry.measure
        # What was solved for becomes a setting again with the value that was found, so the picture stays.
        if key == "solve" and (found := self.solution).reached:
            self.n = found.design.n
            self.effect = float(f"{found.design.effect:.6g}") if self.solve == "effect" else self.effect
        super().assign(key, text)
        if self.entry.measure != measure:
            self.effect = self.entry.measure.typical

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("test", "solve"):
            self.rejected = {}
        super().enter(key, text, typed)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """An n or an effect that is given is no longer the unknown."""
        if self.solve in changes and "solve" not in changes:
            changes = {**changes, "solve": "power"}
        super().adopt(changes)

    def adopt_one(self, key: str, value: Any) -> None:
        """Unlike a control, Python leaves the other settings as they are wherever it can."""
        setattr(self, key, value)
        if key == "test" and self.effect not in self.entry.measure.slider.domain:
            self.effect = self.entry.measure.typical

    def slider_ranges(self) -> dict[str, Slider]:
        return {
            "effect": self.entry.measure.slider,
            "n": Slider(2, 1000, SIZE, logarithmic=True),
            "alpha": Slider(0.001, 0.2, ALPHA, logarithmic=True),
            "groups": Slider(2, 12, GROUPS),
            "power": Slider(0.5, 0.99, TARGET),
        }

    def link(self) -> dict[str, str]:
        return {key: self.text(key) for key in ("test", "effect", "n", "alpha")} | super().link()

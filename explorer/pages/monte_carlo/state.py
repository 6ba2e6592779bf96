"""Everything that a Monte Carlo link holds. The keys are listed in docs/chance.md."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import param

from engine import Domain, Normal, ParameterError
from engine.generators.race import CONTESTS, DRAWS, Contest
from engine.generators.techniques import composition_of
from explorer.page.distribution import DistributionState, distribution
from explorer.page.fields import Field, choice, seed_field, whole_number, within
from explorer.page.sliders import Slider

TECHNIQUES = ("inverse", "reject", "composition")
FIRST_MIXTURE = "noncentral_chi_square"
TRIES = Domain(0, 100_000, integer=True)
SETTING = Domain(0.2, 50)
MULTIPLIER, BITS = Domain(2, 2**31, integer=True), Domain(8, 32, integer=True)


class MonteCarloParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution that the three techniques draw from.")
    tab = choice("inverse", (*TECHNIQUES, "race", "source"), "A technique, the race, or the uniform source.")
    tries: Field[int] = within(1, TRIES, "The technique's steps so far.")
    seed = seed_field()
    envelope = choice("flat", ("flat", "fitted"), "The envelope of accept–reject.")

    target = choice("normal", tuple(CONTESTS), "The distribution that the race's generators aim at.")
    setting: Field[float] = within(3, SETTING, "The target's parameter, if its generators take one.")
    size: Field[int] = within(10**6, DRAWS, "The draws for each generator in the race.")
    runner = whole_number(0, 0, 10, "The generator to look at, from 1. With 0 the last, where an approximate one is.")

    multiplier: Field[int] = within(13, MULTIPLIER, "The multiplier of the congruential source.")
    bits: Field[int] = within(16, BITS, "The bits of that source's modulus.")


class MonteCarloState(MonteCarloParameters, DistributionState):
    labels = MappingProxyType({"tries": "Steps", "size": "Draws", "seed": "Seed", "setting": "Parameter"})

    @property
    def contest(self) -> Contest:
        return CONTESTS[self.target]

    def load(self, link: Mapping[str, str]) -> None:
        """Composition needs a mixture, which the normal is not."""
        super().load({"dist": FIRST_MIXTURE, **link} if link.get("tab") == "composition" else link)

    def validate(self) -> None:
        if self.contest.parameter:
            self.contest.parameter.check("setting", self.setting)
        if self.runner > len(self.contest.runners(self.setting)):
            raise ParameterError("runner", self.runner, f"at most {len(self.contest.runners(self.setting))}")

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key in ("target", "setting"):
            self.runner = 0
        if key == "target":
            self.setting = self.fields()["setting"].default

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        super().enter(key, text, typed)
        if (key, text) == ("tab", "composition") and not composition_of(self.dist):
            self.enter("dist", FIRST_MIXTURE)

    def adopt_one(self, key: str, value: Any) -> None:
        """A program may give the setting before the target, so one that suits the new target stays."""
        setting = self.setting
        super().adopt_one(key, value)
        if key == "target" and setting in (self.contest.parameter or SETTING):
            self.setting = setting

    def slider_ranges(self) -> dict[str, Slider]:
        setting = self.contest.parameter or SETTING
        return super().slider_ranges() | {
            "setting": Slider(setting.low, setting.high, setting, logarithmic=True),
            "multiplier": Slider(2, 200, MULTIPLIER),
            "bits": Slider(BITS.low, BITS.high, BITS),
        }

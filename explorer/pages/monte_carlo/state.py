"""Everything that a Monte Carlo link holds. The keys are listed in docs/monte-carlo.md."""

from collections.abc import Mapping
from types import MappingProxyType

from engine import Domain, ParameterError
from engine.generators.race import CONTESTS, DRAWS, Contest
from explorer.page.distribution import DistributionState
from explorer.page.sliders import Slider
from explorer.page.state import choice, seed_field, whole_number, within

TECHNIQUES = ("inverse", "reject", "composition")
FIRST_MIXTURE = "noncentral_chi_square"
TRIES = Domain(0, 100_000, integer=True)
MULTIPLIER, BITS = Domain(2, 2**31, integer=True), Domain(8, 32, integer=True)


class MonteCarloState(DistributionState):
    labels = MappingProxyType({"tries": "Steps", "size": "Draws", "seed": "Seed", "setting": "Parameter"})

    tab = choice("inverse", (*TECHNIQUES, "race", "source"))
    tries = within(1, TRIES)
    seed = seed_field()
    envelope = choice("flat", ("flat", "fitted"))

    target = choice("normal", tuple(CONTESTS))
    setting = within(3, Domain(0.2, 50))
    size = within(10**6, DRAWS)
    runner = whole_number(0, 0, 10)
    """The one to look at, from 1. With 0 it is the last, which is where an approximate one stands."""

    multiplier = within(13, MULTIPLIER)
    bits = within(16, BITS)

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

    def slider_ranges(self) -> dict[str, Slider]:
        setting = self.contest.parameter or Domain(0.2, 50)
        return super().slider_ranges() | {
            "setting": Slider(setting.low, setting.high, setting, logarithmic=True),
            "multiplier": Slider(2, 200, MULTIPLIER),
            "bits": Slider(BITS.low, BITS.high, BITS),
        }

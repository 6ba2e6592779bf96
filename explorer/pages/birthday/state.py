"""Everything that a birthday link holds. The keys are listed in docs/birthday.md."""

import math
from types import MappingProxyType

from engine.experiments.birthday import DAYS, PEOPLE, ROOMS, Year
from explorer.page.sliders import Slider
from explorer.page.state import LinkedState, choice, seed_field, within


class BirthdayState(LinkedState):
    labels = MappingProxyType({"people": "People", "days": "Days", "rooms": "Rooms", "seed": "Seed"})

    people = within(23, PEOPLE)
    days = within(365, DAYS)
    rooms = within(1, ROOMS)
    seed = seed_field()
    axes = choice("linear", ("linear", "log"))

    @property
    def year(self) -> Year:
        return Year(self.days)

    @property
    def crowd(self) -> int:
        """A round number of people among whom a match is all but certain."""
        return int(float(f"{max(5.25 * math.sqrt(self.days), 10):.2g}"))

    def slider_ranges(self) -> dict[str, Slider]:
        return {"people": Slider(1, self.crowd, PEOPLE), "days": Slider(2, 1000, DAYS, logarithmic=True)}

    def link(self) -> dict[str, str]:
        return {key: self.text(key) for key in ("people", "days")} | super().link()

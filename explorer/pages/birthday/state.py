"""Everything that a birthday link holds. The keys are listed in docs/chance.md."""

import math
from types import MappingProxyType

import param

from engine.experiments.birthday import DAYS, PEOPLE, ROOMS, Year
from explorer.page.fields import Field, choice, seed_field, within
from explorer.page.sliders import Slider
from explorer.page.state import State


class BirthdayParameters(param.Parameterized):
    people: Field[int] = within(23, PEOPLE, "The people in the room.")
    days: Field[int] = within(365, DAYS, "The equally likely days of the year.")
    rooms: Field[int] = within(1, ROOMS, "The simulated rooms. The calendar shows the last.")
    seed = seed_field()
    axes = choice("linear", ("linear", "log"), "The axes of the plot of the people needed.")


class BirthdayState(BirthdayParameters, State):
    labels = MappingProxyType({"people": "People", "days": "Days", "rooms": "Rooms", "seed": "Seed"})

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

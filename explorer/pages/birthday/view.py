"""What the birthday page shows, and what its buttons and gestures do."""

import math
from collections.abc import Callable
from fractions import Fraction

from engine.experiments.birthday import PEOPLE, ROOMS, SIMULATED_DAYS, SIMULATED_PEOPLE, rooms_with_match
from explorer.page.jobs import Job
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.birthday import painting, room
from explorer.pages.birthday.state import BirthdayState
from explorer.plotting.drawing import Drawing
from explorer.text import formatting
from explorer.text.answers import Row
from explorer.text.parsing import read_pair

FEW_BIRTHDAYS, FEW_PEOPLE = 110_000, 400
"""So many in all, and in a room, are part of the picture. The rest of the page does not wait for more."""

PEOPLE_AT_A_TIME = 250


class BirthdayView(View[BirthdayState]):
    heading, route, menu = "Birthdays", "/birthday", ("Chance", 50)
    state_type = BirthdayState

    room, pens = room, (painting.SHARED, painting.TRIPLE, painting.MINE, painting.ROOMS)

    @property
    def can_simulate(self) -> bool:
        return self.state.days in SIMULATED_DAYS and self.state.people in SIMULATED_PEOPLE

    @property
    def _filled(self) -> int:
        """Each room is filled beyond the people asked for. That gives the whole curve, and spares a drag new draws."""
        people, crowd = self.state.people, self.state.crowd
        return crowd if people <= crowd else math.ceil(people / PEOPLE_AT_A_TIME) * PEOPLE_AT_A_TIME

    @property
    def filling(self) -> Job[room.Rooms] | None:
        """None unless there are many birthdays to draw."""
        state, filled = self.state, self._filled
        if self.can_simulate and (state.rooms * filled > FEW_BIRTHDAYS or filled > FEW_PEOPLE):
            return self.later(room.fill, state.year, state.rooms, filled, state.seed)
        return None

    @derived
    def rooms(self) -> room.Rooms | None:
        state = self.state
        if job := self.filling:
            return job.value
        return room.fill(state.year, state.rooms, self._filled, state.seed) if self.can_simulate else None

    @plot(hover=True)
    def curves(self) -> Drawing:
        state, firsts = self.state, self.rooms.first_matches if self.rooms else None
        return painting.curves(state.year, state.people, state.crowd, firsts, self._filled)

    @plot()
    def needed(self) -> Drawing:
        return painting.sizes_needed(self.state.year, self.state.people, self.state.axes == "log")

    def actions(self) -> dict[str, Callable[[str], None]]:
        state = self.state
        return super().actions() | {
            "fill": lambda more: state.enter("rooms", str(min(state.rooms + int(more), int(ROOMS.high)))),
            "redraw": self._start_over,
            "year": self._set_year,
            "point": self._point,
        }

    def _start_over(self, _: str) -> None:
        self.state.enter("rooms", "1")
        self.state.next_seed()

    def _set_year(self, days: str) -> None:
        self.state.enter("days", days)
        self.state.enter("people", str(self.thresholds["50%"]))

    def _point(self, place: str) -> None:
        # Stopping short of the end keeps the axis from growing under the pointer.
        crowd = self.state.crowd
        most = min(max(painting.reach_for(self.state.people, crowd) / 1.06, crowd), PEOPLE.high)
        self.state.enter("people", str(round(min(max(read_pair(place)[0], 1), most))))

    @derived
    def thresholds(self) -> dict[str, int]:
        year = self.state.year
        return {f"{100 * level:g}%": year.people_needed(Fraction(str(level))) for level in painting.LEVELS}

    @property
    def questions(self) -> list[Row]:
        year, people = self.state.year, self.state.people
        shared = year.shared(people)
        chances = {
            "At least two share a birthday": shared,
            "All birthdays differ": shared.complement(),
            "At least one has my birthday": year.mine(people),
            "At least three share one": year.triple(people),
        }
        rows = [Row(label, formatting.probability(chance)) for label, chance in chances.items()]
        return [*rows, Row("Matching pairs, on average", formatting.number(year.expected_pairs(people)))]

    @property
    def tally(self) -> tuple[int, str]:
        """The rooms with a match, and their share with its standard error."""
        assert self.rooms is not None
        firsts = self.rooms.first_matches
        hits = int(rooms_with_match(firsts, self.state.people))
        return hits, formatting.share(hits, firsts.size)

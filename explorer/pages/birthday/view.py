"""The birthday page: ties its state to the plots, and gives the templates what they show."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache

from engine.experiments.birthday import PEOPLE, ROOMS, SIMULATED_DAYS, SIMULATED_PEOPLE, Year, rooms_with_match
from explorer.components.background import Background, Runner
from explorer.components.page import Page, read_pair
from explorer.components.plot import Plot
from explorer.pages.birthday import painting, room
from explorer.pages.birthday.state import BirthdayState
from explorer.text import formatting
from explorer.text.answers import Row

QUICK_BIRTHDAYS = 150_000
"""Up to this many, and this many people a room, are drawn within a frame. More are drawn in the background."""
QUICK_PEOPLE = 400


@lru_cache(maxsize=32)
def thresholds(year: Year) -> dict[str, int]:
    return {f"{100 * level:g}%": year.people_needed(Fraction(str(level))) for level in painting.LEVELS}


class BirthdayPage(Page[BirthdayState]):
    name, heading = "birthday", "Birthdays"
    room, pens = room, (painting.SHARED, painting.TRIPLE, painting.MINE, painting.ROOMS)

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = BirthdayState(link)
        self._rooms = Background(room.fill, run)
        self.curves, self.needed = Plot(hover=True), Plot()
        self.plots = {"curves": self.curves, "needed": self.needed}

    @property
    def can_simulate(self) -> bool:
        return self.state.days in SIMULATED_DAYS and self.state.people in SIMULATED_PEOPLE

    def refresh(self, live: bool) -> None:
        state, year = self.state, self.state.year
        # Each room is filled beyond the people asked for. That gives the whole curve, and spares a drag new draws.
        filled = max(state.crowd, min(math.ceil(state.people / 250) * 250 * (state.people > state.crowd), 2000))
        quick = state.rooms * filled <= QUICK_BIRTHDAYS and filled <= QUICK_PEOPLE
        self.rooms = self._rooms.result((year, state.rooms, filled, state.seed), quick) if self.can_simulate else None
        firsts = self.rooms.first_matches if self.rooms else None
        drawing = painting.curves(year, state.people, state.crowd, firsts, filled)
        self._reach = drawing.x.end
        self.curves.show(drawing)
        self.needed.show(painting.sizes_needed(year, state.people, state.axes == "log"))

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        state = self.state
        return {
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
        self.state.enter("people", str(thresholds(self.state.year)["50%"]))

    def _point(self, place: str) -> None:
        # Stopping short of the end keeps the axis from growing under the pointer.
        most = min(max(self._reach / 1.06, self.state.crowd), PEOPLE.high)
        self.state.enter("people", str(round(min(max(read_pair(place)[0], 1), most))))

    @property
    def thresholds(self) -> dict[str, int]:
        return thresholds(self.state.year)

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

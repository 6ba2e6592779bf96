"""What the dice page shows, and what its buttons do."""

from collections.abc import Callable

from engine.experiments.dice import ROLLS, Dice, Rolls
from engine.experiments.pooling import FEW_CATEGORIES, FEW_COUNTS
from engine.inference.significance import TOTAL, CountTest
from explorer.page.jobs import Job
from explorer.page.links import query_string
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.dice import painting, tables
from explorer.pages.dice.state import WELDON, DiceState
from explorer.pages.dice.weights import write_weights
from explorer.plotting.drawing import Drawing
from explorer.text.answers import Row

FEW_DICE = 100_000
"""Up to this many single dice are part of the picture. The rest of the page does not wait for more."""


class DiceView(View[DiceState]):
    heading, route, menu = "Dice", "/dice", ("Chance", 40)
    state_type = DiceState

    tables = tables

    @derived
    def _exact(self) -> tuple[list[tables.PatternRow], int]:
        """The table's rows, and the place of the likeliest."""
        throw = self.state.throw
        if self.state.by == "sum":
            rows = tables.sum_rows(throw)
            return rows, rows.index(max(rows, key=lambda row: row.value))
        return tables.pattern_rows(throw), throw.patterns.index(throw.likeliest)

    @property
    def rows(self) -> list[tables.PatternRow]:
        return self._exact[0]

    @derived
    def followed(self) -> tables.PatternRow:
        """Of the pattern whose frequency is plotted."""
        state, (rows, likeliest) = self.state, self._exact
        chosen = (state.total,) if state.by == "sum" else state.pattern
        return next((row for row in rows if row.pattern == chosen), rows[likeliest])

    @property
    def sum_url(self) -> str:
        formula = tables.sum_formula(self.state.throw)
        return "./?" + query_string({"formula": formula, "x": self.followed.name})

    @property
    def _long_series(self) -> Job[Rolls] | None:
        state = self.state
        is_long = state.rolls * state.dice > FEW_DICE
        return self.later(Dice.roll, state.throw, state.rolls, state.seed) if is_long else None

    @derived
    def _short_series(self) -> Rolls:
        """The start of a long one."""
        state = self.state
        return state.throw.roll(min(state.rolls, FEW_DICE // state.dice), state.seed)

    @derived
    def rolls(self) -> Rolls | None:
        """Sorted as the table is."""
        series = self._series
        return series.by_total() if series and self.state.by == "sum" else series

    @property
    def _series(self) -> Rolls | None:
        """Until a long series is there, a shorter one of the same dice and seed stays up."""
        state, job = self.state, self._long_series
        if job and job.failed:
            return None
        if job and job.last:
            throw, times, seed = job.last_arguments
            if (throw, seed) == (state.throw, state.seed) and times <= state.rolls:
                return job.last
        return self._short_series

    @property
    def is_rolling(self) -> bool:
        job = self._long_series
        return job is not None and job.pending

    @derived
    def test_rows(self) -> list[Row]:
        test = self.state.test
        if sum(test.counts) <= FEW_COUNTS and len(test.counts) <= FEW_CATEGORIES:
            return tables.test_rows(test, test.significance(seed=0), has_failed=False)
        job = self.later(CountTest.significance, test, self.state.seed)
        return tables.test_rows(test, job.value, job.failed)

    @plot()
    def settling(self) -> Drawing:
        return painting.settling(self.rolls, self.rows.index(self.followed), self.followed.value)

    @plot()
    def observed(self) -> Drawing:
        return painting.observed(self.state.test, first=0 if self.shows_weldon else 1)

    def actions(self) -> dict[str, Callable[[str], None]]:
        state = self.state
        return super().actions() | {
            "roll": lambda more: state.enter("rolls", str(min(state.rolls + int(more), int(ROLLS.high)))),
            "redraw": self._start_over,
            "follow": lambda pattern: state.enter("total" if state.by == "sum" else "pattern", pattern),
            "load": lambda how: state.enter("weights", "1 " * (state.sides - 1) + "3" if how == "loaded" else ""),
            "example": self._example,
        }

    def _start_over(self, _: str) -> None:
        self.state.enter("rolls", "1")
        self.state.next_seed()

    def _example(self, which: str) -> None:
        if which == "weldon":
            self.state.set_test(**WELDON)
        elif which == "walck":
            self.state.set_test("4 1 0 0 0 0", "")
        elif self.state.rolls:
            # The test takes only so many dice, so a long series is cut short.
            times, rolls = min(self.state.rolls, int(TOTAL.high) // self.state.dice), self.rolls
            if rolls is None or rolls.patterns.size != times:
                rolls = self.state.throw.roll(times, self.state.seed)
            self.state.set_test(" ".join(map(str, rolls.faces)), "")

    @property
    def shows_weldon(self) -> bool:
        return self.state.text("counts") == WELDON["counts"]

    @property
    def expects_as_weldon(self) -> bool:
        return self.state.text("expected") == WELDON["expected"]

    @property
    def weights_text(self) -> str:
        return write_weights(self.state.throw.weights)

    @property
    def last_roll(self) -> list[tuple[int, int | None]]:
        return tables.grouped(self.rolls.last if self.rolls else ())

"""The dice page: ties its state to the plots, and gives the templates what they show."""

from collections import Counter
from collections.abc import Callable, Mapping

from engine.experiments.dice import ROLLS, Dice, Rolls
from engine.inference.significance import TOTAL, CountTest, Simulated
from engine.queries.regions import Chance
from explorer.components.background import Background, Runner
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.dice import painting, tables
from explorer.pages.dice.state import WELDON, DiceState, write_weights

QUICK_DICE = 200_000
"""Up to this many single dice are rolled within a frame, and more in the background."""

QUICK_TEST = (30, 8)
"""So is a test with at most this total and this many categories."""


def _roll(recipe: tuple[Dice, int, int]) -> Rolls:
    dice, times, seed = recipe
    return dice.roll(times, seed)


def _test(recipe: tuple[CountTest, int]) -> Chance | Simulated:
    test, seed = recipe
    return test.significance(seed)


class DicePage(Page[DiceState]):
    name, heading = "dice", "Dice"
    tables = tables

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = DiceState(link)
        self._rolls, self._significance = Background(_roll, run), Background(_test, run)
        self.settling, self.observed = Plot(), Plot()
        self.plots = {"settling": self.settling, "observed": self.observed}

    def refresh(self, live: bool) -> None:
        state, throw = self.state, self.state.throw
        recipe = throw, state.rolls, state.seed
        self.rolls = self._rolls.result(recipe, quick=state.rolls * state.dice <= QUICK_DICE)
        self.rolling = self.rolls is None
        if self.rolling and self._rolls.key and self._rolls.key[::2] == recipe[::2]:
            # The same series, only shorter: it stays up until the longer one is ready.
            self.rolls = self._rolls.value
        quick = sum(state.counts) <= QUICK_TEST[0] and len(state.counts) <= QUICK_TEST[1]
        self.significance = self._significance.result((state.test, state.seed), quick)
        followed = state.followed
        self.settling.show(painting.settling(self.rolls, throw.patterns.index(followed), throw.probabilities[followed]))
        self.observed.show(painting.observed(state.test, first=0 if self.shows_weldon else 1))

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        state = self.state
        return {
            "roll": lambda more: state.enter("rolls", str(min(state.rolls + int(more), int(ROLLS.high)))),
            "redraw": self._start_over,
            "follow": lambda pattern: state.enter("pattern", pattern),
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
        elif self.rolls and self.rolls.last:
            # The test takes only so many dice, so a long series is cut short.
            times = min(self.rolls.patterns.size, int(TOTAL.high) // self.state.dice)
            rolls = self.rolls if times == self.rolls.patterns.size else self.state.throw.roll(times, self.state.seed)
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
        """Each die's face, and the number of its group if another die shows the same."""
        faces = self.rolls.last if self.rolls else ()
        groups = [face for face, count in Counter(faces).most_common() if count > 1]
        return [(face, groups.index(face) if face in groups else None) for face in faces]

"""What the Monte Carlo page shows, and what its buttons do. Its five tabs share three plots."""

import inspect
import re
from collections.abc import Callable

import engine
from engine.experiments.samples import ChiSquareTest
from engine.generators import sources
from engine.generators.race import CONTESTS, FAILS_BELOW, Result, Standings, race_step
from engine.generators.techniques import MOST_PARTS, composition_of
from engine.numerics.arrays import Array
from explorer.page.jobs import Job
from explorer.page.store import Remembered, derived
from explorer.page.view import View, plot
from explorer.pages.monte_carlo import judging
from explorer.pages.monte_carlo.state import TECHNIQUES, TRIES, MonteCarloState
from explorer.pages.monte_carlo.techniques import NO_STEPS, Composing, Inverse, Rejection, Technique, frame_of
from explorer.plotting.drawing import Drawing

MIXTURES = [family for family in engine.FAMILIES.values() if composition_of(family())]

FEW_STEPS = 1000
"""So many are played, and shown during a drag. More are taken in the background, with their progress shown."""


def _more_steps(so_far: Array | None, technique: Technique, count: int, seed: int) -> tuple[float, Array]:
    steps = technique.advance(NO_STEPS if so_far is None else so_far, count, seed)
    return len(steps) / count, steps


class MonteCarloView(View[MonteCarloState]):
    heading, route, menu = "Monte Carlo", "/monte-carlo", ("Chance", 70)
    state_type = MonteCarloState

    # For the templates.
    contests, mixtures, fails_below, judging, most_parts = CONTESTS, MIXTURES, FAILS_BELOW, judging, MOST_PARTS

    playing = Remembered(False)

    def settle(self) -> None:
        state = self.state
        if self.playing and not (state.tab in TECHNIQUES and state.tries < FEW_STEPS and self.technique):
            self.playing = False

    @plot()
    def main(self) -> Drawing:
        if self.state.tab == "race":
            return judging.pulls_drawing(self.watched)
        if self.state.tab == "source":
            return judging.pairs_drawing(self.pairs(0))
        return self.technique.working(self.steps) if self.technique else Drawing.blank()

    @plot()
    def other(self) -> Drawing | None:
        if self.state.tab == "race":
            return None
        if self.state.tab == "source":
            return judging.pairs_drawing(self.pairs(1))
        return self.technique.result(self.steps) if self.technique else Drawing.blank()

    @plot()
    def third(self) -> Drawing | None:
        return judging.pairs_drawing(self.pairs(2)) if self.state.tab == "source" else None

    # The techniques

    @derived
    def technique(self) -> Technique | None:
        """None if this one cannot make that distribution."""
        state, d = self.state, self.state.dist
        axis, top = self.held("frame", lambda: frame_of(d), type(d))
        if state.tab == "reject":
            rejection = Rejection(d, axis, top, state.envelope == "fitted")
            return rejection if rejection.is_possible else None
        if state.tab == "composition":
            composing = Composing(d, axis, top)
            return composing if composing.composition else None
        return Inverse(d, axis, top)

    @property
    def stepping(self) -> Job[Array] | None:
        state = self.state
        if state.tries <= FEW_STEPS or self.live or not self.technique:
            return None
        return self.stepwise(_more_steps, self.technique, state.tries, state.seed)

    @derived
    def steps(self) -> Array:
        if job := self.stepping:
            return NO_STEPS if job.value is None else job.value
        count = min(self.state.tries, FEW_STEPS)
        return self.technique.advance(NO_STEPS, count, self.state.seed) if self.technique else NO_STEPS

    @property
    def story(self) -> list[str]:
        if self.technique and len(self.steps):
            return self.technique.story(self.steps)
        if job := self.stepping:
            return ["The steps could not be drawn." if job.failed else "Drawing…"]
        return ["Take a step."]

    # The race

    @property
    def racing(self) -> Job[Standings]:
        state = self.state
        return self.stepwise(race_step, state.contest, state.setting, state.size, state.seed, start=not self.live)

    @property
    def results(self) -> tuple[Result, ...]:
        standings = self.racing.value
        return standings.results if standings else ()

    @property
    def watched_place(self) -> int:
        return int(self.state.runner or len(self.state.contest.runners(self.state.setting)))

    @property
    def watched(self) -> Result | None:
        return self.results[self.watched_place - 1] if self.watched_place <= len(self.results) else None

    @property
    def listing(self) -> tuple[str, str]:
        """The watched generator's docstring, and its code without it."""
        draw = self.state.contest.runners(self.state.setting)[self.watched_place - 1].draw
        code = re.sub(r' *""".*?"""\n+', "", inspect.getsource(draw), count=1, flags=re.DOTALL)
        return inspect.getdoc(draw) or "", code

    # The sources

    @derived
    def _congruential_pairs(self) -> list[Array]:
        return sources.congruential_pairs(self.state.multiplier, self.state.bits, self.state.seed, judging.PAIRS)

    def pairs(self, index: int) -> Array:
        """Of one of `judging.SOURCES`."""
        return self._congruential_pairs[index] if index < 2 else sources.numpy_pairs(self.state.seed, judging.PAIRS)

    def serial_test(self, index: int) -> ChiSquareTest | None:
        return sources.serial_test(self.pairs(index))

    # Buttons

    def actions(self) -> dict[str, Callable[[str], None]]:
        state = self.state
        return super().actions() | {
            "step": lambda more: state.enter("tries", str(min(state.tries + int(more), int(TRIES.high)))),
            "tick": lambda _: state.enter("tries", str(state.tries + self.playing)),
            "play": self._play,
            "redraw": self._start_over,
            "watch": lambda place: state.enter("runner", place),
        }

    def _play(self, _: str) -> None:
        self.playing = not self.playing
        if self.playing and self.state.tries >= FEW_STEPS:
            self.state.enter("tries", "1")

    def _start_over(self, _: str) -> None:
        self.state.enter("tries", "1")
        self.state.next_seed()

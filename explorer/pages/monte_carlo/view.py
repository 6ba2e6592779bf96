"""The Monte Carlo page. Its five tabs share three plots."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache

import numpy as np

import engine
from engine.generators.race import CONTESTS, FAILS_BELOW, Result, race
from engine.generators.techniques import MOST_PARTS, composition_of
from engine.numerics.arrays import Array
from explorer.components.background import Runner, Stepwise
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.monte_carlo import judging
from explorer.pages.monte_carlo.state import FIRST_MIXTURE, TECHNIQUES, TRIES, MonteCarloState
from explorer.pages.monte_carlo.techniques import STEPS_AT_A_TIME, Composing, Inverse, Rejection, Technique, frame_of
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.text import families

MIXTURES = [family for family in engine.FAMILIES.values() if composition_of(family())]


@lru_cache(maxsize=32)
def technique_for(tab: str, d: engine.Distribution, frame: tuple[Axis, float], fitted: bool) -> Technique | None:
    """None if this one cannot make that distribution."""
    if tab == "reject":
        return rejection if (rejection := Rejection(d, *frame, fitted)).is_possible else None
    if tab == "composition":
        return composing if (composing := Composing(d, *frame)).composition else None
    return Inverse(d, *frame)


def _run(recipe: tuple[Technique, int, int]) -> Iterator[tuple[float, Array]]:
    return recipe[0].run(*recipe[1:])


def _race(recipe: tuple[str, float, int, int]) -> Iterator[tuple[float, list[Result]]]:
    return race(CONTESTS[recipe[0]], *recipe[1:])


class MonteCarloPage(Page[MonteCarloState]):
    name, heading = "monte_carlo", "Monte Carlo"
    groups, contests, mixtures, fails_below, judging = families.by_group(), CONTESTS, MIXTURES, FAILS_BELOW, judging
    most_parts = MOST_PARTS

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = MonteCarloState(link)
        self.stepping, self.racing = Stepwise(_run, run), Stepwise(_race, run)
        self.plots = {name: Plot() for name in ("main", "other", "third")}
        self.playing = False
        self._frame: tuple[Axis, float] | None = None
        self.results: list[Result] = []

    def refresh(self, live: bool) -> None:
        state = self.state
        self.playing &= state.tab in TECHNIQUES and state.tries < STEPS_AT_A_TIME
        with np.errstate(all="ignore"):
            if state.tab == "race":
                if not live:
                    self.results = self.racing.follow((state.target, state.setting, state.size, state.seed)) or []
                drawings = [judging.pulls_drawing(self.watched)]
            elif state.tab == "source":
                self.pairs = judging.source_pairs(state.multiplier, state.bits, state.seed)
                drawings = [judging.pairs_drawing(points) for points, _ in self.pairs]
            else:
                drawings = self._technique(live)
        for plot, drawing in zip(self.plots.values(), drawings, strict=False):
            plot.show(drawing)

    def _technique(self, live: bool) -> list[Drawing]:
        state = self.state
        self._frame = self._frame if live and self._frame else frame_of(state.dist)
        self.technique = technique_for(state.tab, state.dist, self._frame, state.envelope == "fitted")
        if self.technique is None:
            self.playing = False
            return [Drawing.blank()] * 2
        count = min(state.tries, STEPS_AT_A_TIME) if live else state.tries
        steps = self.stepping.follow((self.technique, count, state.seed), quick=count <= STEPS_AT_A_TIME)
        steps = np.empty((0, 5)) if steps is None else steps
        self.story = self.technique.story(steps) if len(steps) else []
        return [self.technique.working(steps), self.technique.result(steps)]

    def receive(self, kind: str, key: str, value: object) -> None:
        super().receive(kind, key, value)
        if (key, value) == ("tab", "composition") and not composition_of(self.state.dist):
            self.state.enter("dist", FIRST_MIXTURE)

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        state = self.state
        return {
            "step": lambda more: state.enter("tries", str(min(state.tries + int(more), int(TRIES.high)))),
            "tick": lambda _: state.enter("tries", str(state.tries + self.playing)),
            "play": self._play,
            "redraw": self._start_over,
            "stop": lambda _: (self.racing if state.tab == "race" else self.stepping).toggle(),
            "family": lambda name: state.enter("dist", name),
            "watch": lambda place: state.enter("runner", place),
        }

    def _play(self, _: str) -> None:
        self.playing = not self.playing
        if self.playing and self.state.tries >= STEPS_AT_A_TIME:
            self.state.enter("tries", "1")

    def _start_over(self, _: str) -> None:
        self.state.enter("tries", "1")
        self.state.next_seed()

    @property
    def watched_place(self) -> int:
        return int(self.state.runner or len(self.state.contest.runners(self.state.setting)))

    @property
    def watched(self) -> Result | None:
        return self.results[self.watched_place - 1] if self.watched_place <= len(self.results) else None

    @property
    def source_code(self) -> str:
        return inspect.getsource(self.state.contest.runners(self.state.setting)[self.watched_place - 1].draw)

"""The sums page: ties its state to the plots, and gives the templates what they show."""

import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from engine import Distribution
from engine.experiments import asymptotics, statistics
from engine.experiments.statistics import Study
from engine.numerics.arrays import Array
from explorer.components.background import Runner, Stepwise
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.sums import painting
from explorer.pages.sums.state import PRESETS, TITLES, SumsState
from explorer.plotting.axes import Axis
from explorer.text import families, formatting

Recipe = tuple[Distribution, tuple[str, ...], int, int, int]


def _simulate(recipe: Recipe) -> Iterator[tuple[float, list[Array]]]:
    return statistics.simulate(*recipe)


class SumsPage(Page[SumsState]):
    name, heading = "sums", "Sums"
    groups, titles, presets, painting = families.by_group(), TITLES, PRESETS, painting
    asymptotics = asymptotics

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        # With no family named, the page opens on its first example, not on the normal.
        self.state = SumsState({"dist": "exponential", **link})
        self.work = Stepwise(_simulate, run)
        self.distribution, self.running = Plot(), Plot()
        self.plots = {"distribution": self.distribution, "running": self.running}
        self._view: Axis | None = None

    def refresh(self, live: bool) -> None:
        state = self.state
        quick = statistics.DRAWS_AT_A_TIME // state.size
        repeats = min(state.repeats, quick) if live else state.repeats
        recipe = state.dist, state.names, state.size, repeats, state.seed
        # The first stretch of a long run is the same as a short run, which is there at once.
        values = self.work.follow(recipe, repeats <= quick) or next(_simulate(recipe))[1]
        label = " and ".join(TITLES[name].lower() for name in state.names).capitalize()
        with np.errstate(all="ignore"):
            self.studies = [
                Study.of(state.dist, name, state.size, each) for name, each in zip(state.names, values, strict=True)
            ]
            self._view = self._view if live and self._view else painting.view_of(self.studies)
            self.distribution.show(painting.distribution_drawing(self.studies, self._view, label))
            self.running.show(painting.running_drawing(state.dist, state.names, state.size, state.seed, label))

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {
            "preset": self._preset,
            "redraw": lambda _: self.state.next_seed(),
            "stop": lambda _: self.work.toggle(),
        }

    def _preset(self, label: str) -> None:
        self.state = SumsState({key: self.state.text(key) for key in ("repeats", "seed")} | PRESETS[label])

    def findings(self, study: Study) -> list[str]:
        """The centre, two measures of spread, the limit's spread, and how far the limit still is."""
        numbers = [*study.summary(), study.limit.std() if study.limit else math.nan, study.distance_to_limit()]
        return [
            "–" if math.isnan(each) else formatting.number(each, digits)
            for each, digits in zip(numbers, (4, 4, 4, 4, 2), strict=True)
        ]

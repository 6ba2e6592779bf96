"""The sums page: ties its state to the plots, and gives the templates what they show."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from engine import Distribution
from engine.inference import statistics
from engine.inference.laws import Law
from engine.numerics.arrays import Array
from explorer.components import families, formatting
from explorer.components.axes import Axis
from explorer.components.background import Runner, Stepwise
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.sums import painting
from explorer.pages.sums.painting import Study
from explorer.pages.sums.state import PRESETS, TITLES, SumsState

Recipe = tuple[Distribution, tuple[str, ...], int, int, int]


def _simulate(recipe: Recipe) -> Iterator[tuple[float, list[Array]]]:
    return statistics.simulate(*recipe)


class SumsPage(Page[SumsState]):
    name, heading = "sums", "Sums"
    groups, titles, presets, painting = families.by_group(), TITLES, PRESETS, painting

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
        with np.errstate(all="ignore"):
            low, middle, high = np.quantile(study.values, [0.25, 0.5, 0.75])
            simulated = [formatting.number(each, 4) for each in (middle, (high - low) / 2, study.values.std())]
            if not study.limit:
                return [*simulated, "–", "–"]
            law = study.exact.law if study.exact else study.observed
            gap = law.distance(Law(study.limit.cdf), study.limit.ppf(np.linspace(0.002, 0.998, 250)))
        return [*simulated, formatting.number(study.limit.std(), 4), formatting.number(gap, 2)]

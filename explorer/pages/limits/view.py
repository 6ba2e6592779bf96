"""The limits page. Each tab is a module that turns the state into a report, and all share two plots."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from engine.experiments.coverage import belt
from engine.inference.propagation import FUNCTIONS
from explorer.components.background import Background, Runner
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.limits import binomial, bound, coverage, mean, poisson, propagation, sigma, weighted
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import Report
from explorer.pages.limits.state import METHODS, TABS, LimitsState

Topic = Callable[[LimitsState, Frames], Report]

TOPICS: dict[str, Topic] = {
    "poisson": poisson.report,
    "bound": bound.report,
    "binomial": binomial.report,
    "mean": mean.report,
    "weighted": weighted.report,
    "sigma": sigma.report,
    "propagation": propagation.report,
}


class LimitsPage(Page[LimitsState]):
    name, heading = "limits", "Limits"
    tabs, methods, functions, coverage = TABS, METHODS, FUNCTIONS, coverage

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = LimitsState(link)
        self.plots = {name: Plot() for name in ("main", "other")}
        self._topics: dict[str, Topic] = {**TOPICS, "coverage": partial(coverage.report, slow=Background(belt, run))}
        self._subject: tuple[str, ...] = ()

    def refresh(self, live: bool) -> None:
        state = self.state
        subject = state.tab, state.method, state.function
        held = (plot.drawing if live and subject == self._subject else None for plot in self.plots.values())
        main, other = (Frame(each if each and not each.bare else None) for each in held)
        with np.errstate(all="ignore"):
            self.report, self._subject = self._topics[state.tab](state, (main, other)), subject
        for plot, chart in zip(self.plots.values(), self.report.charts, strict=True):
            plot.show(chart.drawing)

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {"redraw": lambda _: self.state.next_seed()}

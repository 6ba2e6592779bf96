"""The limits page. Each tab is a module that turns the state into a report, and all share two plots."""

from collections.abc import Callable, Mapping

import numpy as np

from engine.inference.propagation import FUNCTIONS
from explorer.components.background import Runner
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.limits import binomial, bound, coverage, mean, poisson, propagation, sigma, weighted
from explorer.pages.limits.report import Report
from explorer.pages.limits.state import METHODS, TABS, LimitsState

TOPICS: dict[str, Callable[[LimitsState], Report]] = {
    "poisson": poisson.report,
    "bound": bound.report,
    "binomial": binomial.report,
    "mean": mean.report,
    "weighted": weighted.report,
    "sigma": sigma.report,
    "coverage": coverage.report,
    "propagation": propagation.report,
}


class LimitsPage(Page[LimitsState]):
    name, heading = "limits", "Limits"
    tabs, methods, functions, coverage, sigma = TABS, METHODS, FUNCTIONS, coverage, sigma

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = LimitsState(link)
        self.plots = {name: Plot() for name in ("main", "other")}

    def refresh(self, live: bool) -> None:
        with np.errstate(all="ignore"):
            self.report = TOPICS[self.state.tab](self.state)
        for plot, chart in zip(self.plots.values(), self.report.charts, strict=True):
            plot.show(chart.drawing)

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {"redraw": lambda _: self.state.next_seed()}

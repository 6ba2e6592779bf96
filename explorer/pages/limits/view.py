"""The limits page. Each tab is a module that turns the state into a report, and all share two plots."""

from collections.abc import Callable
from functools import partial

from engine.experiments.coverage import belt
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.limits import binomial, bound, coverage, mean, poisson, propagation, sigma, weighted
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import Report
from explorer.pages.limits.state import METHODS, TABS, LimitsState
from explorer.plotting.drawing import Drawing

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


class LimitsView(View[LimitsState]):
    heading, route, menu = "Limits", "/limits", ("Infer", 80)
    state_type = LimitsState

    # For the templates.
    tabs, methods, functions, coverage = TABS, METHODS, propagation.TITLES, coverage

    @derived
    def report(self) -> Report:
        state = self.state
        subject = state.tab, state.method, state.function, state.formula
        frames = Frame(self, "main", subject), Frame(self, "other", subject)
        if state.tab == "coverage":
            report = coverage.report(state, frames, partial(self.later, belt))
        else:
            report = TOPICS[state.tab](state, frames)
        for frame, chart in zip(frames, report.charts, strict=True):
            if chart.drawing.bare:
                frame.clear()
        return report

    @plot()
    def main(self) -> Drawing:
        return self.report.charts[0].drawing

    @plot()
    def other(self) -> Drawing:
        return self.report.charts[1].drawing

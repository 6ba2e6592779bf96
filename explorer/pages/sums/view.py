"""What the sums page shows, and what its buttons do."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from engine import Distribution, NotOffered
from engine.experiments import asymptotics, estimators, statistics
from engine.experiments.estimators import Bounds, Errors
from engine.experiments.statistics import Simulation, Study, simulation_step
from engine.numerics.arrays import Array
from engine.queries.laws import empirical
from explorer.page.jobs import Job
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.sums import estimating, painting, pairing
from explorer.pages.sums.estimating import Trial
from explorer.pages.sums.pairing import Pairs
from explorer.pages.sums.state import PRESETS, TABS, TARGETS, TITLES, SumsState
from explorer.plotting.drawing import Drawing
from explorer.text import formatting

FEW_DRAWS = 100_000
"""A longer run is made in the background once a drag has ended, and one of this length stands in until then."""


class Unplaced(Study):
    """The moments that would place its limit are not known."""


def _study(d: Distribution, name: str, n: int, values: Array) -> Study:
    try:
        return Study.of(d, name, n, values)
    except NotOffered:
        values = np.where(np.isnan(values), np.inf, values)
        observed, exact = empirical(values, statistics.lattice(d, name, n)), statistics.exact_law(d, name, n)
        reach = (0, math.inf) if name in statistics.SPREADS else d.support
        return Unplaced(name, values, observed, exact, asymptotics.fate(d, name), None, [], reach, None)


@lru_cache(maxsize=4)
def _studies(d: Distribution, names: tuple[str, ...], n: int, simulation: Simulation) -> list[Study]:
    """Kept here and not derived, since their laws cannot travel to another process."""
    return [_study(d, name, n, values) for name, values in zip(names, simulation.values, strict=True)]


class SumsView(View[SumsState]):
    heading, route, menu = "Sums", "/sums", ("Chance", 60)
    state_type = SumsState

    # For the templates.
    titles, tabs, targets, asymptotics = TITLES, TABS, TARGETS, asymptotics
    painting, estimating, pairing = painting, estimating, pairing

    @property
    def presets(self) -> dict[str, str]:
        return {label: label for label, link in PRESETS.items() if link.get("tab", "law") == self.state.tab}

    @derived
    def _short_run(self) -> Simulation:
        state = self.state
        repeats = min(state.repeats, FEW_DRAWS // state.size)
        return simulation_step(None, state.dist, state.names, state.size, repeats, state.seed)[1]

    @property
    def _long_run(self) -> Job[Simulation] | None:
        state = self.state
        if state.size * state.repeats <= FEW_DRAWS:
            return None
        arguments = state.dist, state.names, state.size, state.repeats, state.seed
        return self.stepwise(simulation_step, *arguments, start=not self.live)

    @property
    def work(self) -> Job[Simulation] | None:
        """The run, if it is long enough to show its progress."""
        is_long = self.state.size * self.state.repeats > statistics.DRAWS_AT_A_TIME
        return self._long_run if is_long and not self.live else None

    @property
    def _simulation(self) -> Simulation:
        job = self._long_run
        return job.value if job and job.value else self._short_run

    @property
    def studies(self) -> list[Study]:
        return _studies(self.state.dist, self.state.names, self.state.size, self._simulation)

    @derived
    def _exact_errors(self) -> tuple[Errors, ...]:
        d, target, n = self.state.dist, self.state.target, self.state.size
        return tuple(estimators.exact_errors(d, target, name, n) for name in estimators.ESTIMATORS[target])

    @derived
    def _error_curves(self) -> list[tuple[Array, Array]]:
        return estimating.curves(self.state.dist, self.state.target)

    @derived
    def bounds(self) -> Bounds:
        return estimators.bounds(self.state.dist, self.state.target, self.state.size)

    @derived
    def trial(self) -> Trial:
        d, target, n = self.state.dist, self.state.target, self.state.size
        values = estimators.estimates(target, n, dict(zip(self.state.names, self._simulation.values, strict=True)))
        return Trial(d, target, n, estimators.true_value(d, target), values, self._exact_errors)

    @derived
    def pairs(self) -> Pairs:
        return Pairs.of(self.state.dist, self.state.size, *self._simulation.values)

    @derived
    def _runs(self) -> dict[str, Array]:
        d, seed = self.state.dist, self.state.seed
        return {name: statistics.running(d, name, painting.SIZES, painting.PATHS, seed) for name in self.state.names}

    @property
    def _label(self) -> str:
        return " and ".join(TITLES[name].lower() for name in self.state.names).capitalize()

    @plot()
    def distribution(self) -> Drawing:
        subject = self.state.given.kind, self.state.tab, self.state.names
        if self.state.tab == "estimators":
            return estimating.histograms(self.trial, self.held("x", lambda: estimating.view_of(self.trial), subject))
        if self.state.tab == "independence":
            return pairing.scatter(self.pairs, *self.held("x", lambda: pairing.view_of(self.pairs), subject))
        studies = self.studies
        x = self.held("x", lambda: painting.view_of(studies), subject)
        return painting.distribution_drawing(studies, x, self._label)

    @plot()
    def running(self) -> Drawing:
        if self.state.tab == "estimators":
            return estimating.error_drawing(self.trial, self._error_curves, self.bounds.unbiased)
        if self.state.tab == "independence":
            return pairing.averages(self.pairs)
        return painting.running_drawing(self._runs, self.state.size, self._label)

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | self.state.actions() | {"preset": self._preset}

    def _preset(self, label: str) -> None:
        self.open({key: self.state.text(key) for key in ("repeats", "seed")} | PRESETS[label])

    def is_unplaced(self, study: Study) -> bool:
        return isinstance(study, Unplaced)

    def findings(self, study: Study) -> list[str]:
        """The centre, two measures of spread, the limit's spread, and how far the limit still is."""
        numbers = [*study.summary(), study.limit.std() if study.limit else math.nan, study.distance_to_limit()]
        missing = formatting.NOT_KNOWN if self.is_unplaced(study) else "–"
        *texts, gap = (
            missing if math.isnan(each) else formatting.number(each, digits)
            for each, digits in zip(numbers, (4, 4, 4, 4, 2), strict=True)
        )
        # Beyond the promised digits, a difference of two cdfs is only rounding.
        return [*texts, "< 1e-9" if numbers[-1] < 1e-9 else gap]

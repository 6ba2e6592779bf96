"""The fit page: reads the data and analyses it in the background, and gives the templates what they show."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from engine import Normal, ParameterError, Poisson
from engine.inference.fitting.data import FitError
from explorer.components.background import Background, Runner, Stepwise
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.fit import likelihood
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.groups import Groups
from explorer.pages.fit.line import Line
from explorer.pages.fit.result import View
from explorer.pages.fit.sources import CLASSICS, OWN, Reading, Upload, classic
from explorer.pages.fit.state import TABS, FitState
from explorer.plotting.drawing import Drawing
from explorer.reading import LARGEST_FILE, ReadError, Table
from explorer.text import families

PLOTS = ("main", "second", "third", "fourth")


def _analyse(analysis: Callable[[], View]) -> View:
    try:
        with np.errstate(all="ignore"):
            return analysis()
    except (FitError, ParameterError) as error:
        return View(problem=str(error))


def _rank(key: tuple[Choice, bool]) -> Iterator[tuple[float, View]]:
    try:
        yield from likelihood.ranking(*key)
    except FitError as error:
        yield 1, View(problem=str(error))


class FitPage(Page[FitState]):
    name, heading = "fit", "Fit"
    groups, tabs, classics, largest_file, pens = families.by_group(), TABS, CLASSICS, LARGEST_FILE, likelihood.BEST

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = FitState(link)
        self._reader = Background(Reading.table, run)
        self._analyst: Background[Callable[[], View], View] = Background(_analyse, run)
        self.ranking = Stepwise(_rank, run)
        self.plots = {name: Plot() for name in PLOTS}
        self._upload: Upload | None = None
        self._own: tuple[Upload, Table] | None = None
        """The last that could be read. It stays while a later one is refused."""
        self.refusal = ""
        self.view: View | None = None
        self._shown_tab = ""
        self.busy = False

    @property
    def own_name(self) -> str:
        return self._own[0].name if self._own else ""

    def _table(self) -> Table | None:
        state = self.state
        if state.data != OWN:
            return classic(state.data)
        if self._upload:
            reading = Reading(self._upload, state.separator, state.decimal, state.sheet)
            result = self._reader.result(reading, quick=False)
            self.busy = self._reader.key != reading
            if isinstance(result, ReadError):
                self.refusal = f"Could not read {self._upload.name}: {result}."
            elif result:
                self._accept(self._upload, result)
        return self._own[1] if self._own else None

    def _accept(self, upload: Upload, table: Table) -> None:
        if self._own and self._own[0] is not upload:
            self.state.forget_columns()
        if not self.state.family_is_chosen and not (self._own and self._own[1] is table):
            self.state.dist = Poisson if Choice.of(table, self.state).looks_counted else Normal
        self._own, self.refusal = (upload, table), ""

    def _view(self, choice: Choice) -> View | None:
        state = self.state
        if state.tab == "rank":
            return self.ranking.follow((choice, state.dist.discrete))
        analyses: dict[str, Callable[[], View]] = {
            "likelihood": likelihood.Likelihood(choice, state.named, state.hold, state.curve),
            "line": Line(choice, state.degree),
            "groups": Groups(choice, state.omit),
        }
        view = self._analyst.result(analyses[state.tab], quick=False)
        failed = view is None and self._analyst.key == analyses[state.tab]
        return View(problem="the computation failed on these data") if failed else view

    def refresh(self, live: bool) -> None:
        self.busy = False
        table = self._table()
        self.choice = Choice.of(table, self.state) if table else None
        view = self._view(self.choice) if self.choice else View()
        self.busy |= view is None
        # The last result stays, dimmed, until the next is there.
        if view is None and self._shown_tab != self.state.tab:
            view = View()
        if view and view is not self.view:
            self.view, self._shown_tab = view, self.state.tab
            for index, plot in enumerate(self.plots.values()):
                plot.show(view.plots[index][1] if index < len(view.plots) else Drawing.blank())

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {
            "upload": self._take,
            "restore": self._restore,
            "too_large": self._refuse,
            "family": lambda name: self.state.enter("dist", name),
            "open": self._open_fit,
            "omit": self._toggle_group,
            "stop": lambda _: self.ranking.toggle(),
        }

    def _take(self, message: str) -> None:
        self._upload, self.refusal = Upload.of(message), ""
        if self.state.data != OWN:
            self.state.enter("data", OWN)
        # How the last file was to be read says nothing about this one.
        self.state.param.update(sheet=None, separator="auto", decimal="auto")

    def _restore(self, message: str) -> None:
        """The same file again, after a reload. The link has kept how it was read."""
        self._upload = Upload.of(message)

    def _refuse(self, name: str) -> None:
        self._upload = None
        self.refusal = f"Could not read {name[:80]}: it is larger than 10 MB."

    def _open_fit(self, name: str) -> None:
        self.state.enter("dist", name)
        self.state.enter("tab", "likelihood")

    def _toggle_group(self, place: str) -> None:
        self.state.enter("omit", " ".join(sorted({*map(str, self.state.omit)} ^ {place})))

"""What the fit page shows. The data are read and analysed in helper processes, and only there are they opened."""

import secrets
from collections.abc import Callable, Mapping
from typing import NamedTuple

from engine import Normal, ParameterError, Poisson
from engine.inference.fitting.data import FitError
from explorer.page.bulk import Bulk
from explorer.page.jobs import Job
from explorer.page.store import Remembered, derived
from explorer.page.view import View, plot
from explorer.pages.fit import likelihood
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.counted_files import read_counted
from explorer.pages.fit.reading_state import TABS
from explorer.pages.fit.result import Result
from explorer.pages.fit.sources import CLASSICS, OWN, Options, Source, Upload, classic, read_upload
from explorer.pages.fit.state import FitState
from explorer.plotting.drawing import Drawing
from explorer.reading import ENCODINGS, LARGEST_FILE, ReadError


def _analyse(analysis: Callable[[], Result]) -> Result:
    try:
        return analysis()
    except (FitError, ParameterError) as error:
        return Result(problem=str(error))


class _Own(NamedTuple):
    """A visitor's file that could be read."""

    token: str
    name: str
    source: Source
    is_counted: bool = False
    """Whether it could be read only for a test of counts."""


class FitView(View[FitState]):
    heading, route, menu = "Fit", "/fit", ("Infer", 100)
    state_type, largest_upload = FitState, LARGEST_FILE

    # For the templates.
    tabs, classics, encodings, pens = TABS, CLASSICS, ENCODINGS, likelihood.BEST

    _upload = Remembered[Upload | None](None)
    own = Remembered[_Own | None](None)
    """It stays while a later file is read, or is refused."""
    refusal = Remembered("")
    is_reading = Remembered(False)
    _needs_family = Remembered(False)
    """Whether new data still wait for the family that they look like."""

    # From a file to its columns

    @classmethod
    def own_data(cls, link: Mapping[str, str]) -> str | None:
        return link.get("cells", "" if link.get("data") == OWN else None)

    def upload(self, name: str, content: bytes, is_restored: bool) -> None:
        self._upload, self.refusal = Upload(secrets.token_hex(), name, Bulk(content)), ""
        if is_restored:
            # The link has kept how it was read.
            return
        if self.state.data != OWN:
            self.state.enter("data", OWN)
        # How the last file was to be read says nothing about this one.
        self.state.set_all(Options()._asdict())

    def settle(self) -> None:
        state = self.state
        self.is_reading = self._read(self._upload) if state.data == OWN and self._upload else False
        if state.data != OWN or state.family_is_chosen:
            self._needs_family = False
        elif self._needs_family and not (counted := self.later(Choice.looks_counted, self._sample)).pending:
            state.dist, self._needs_family = Poisson if counted.value else Normal, False

    def _read(self, upload: Upload) -> bool:
        """True while it is under way."""
        state = self.state
        reading = self.later(read_upload, upload, Options(*map(state.value, Options._fields)))
        counted = self._read_as_counts(upload, reading)
        if counted and counted.pending:
            return True
        if isinstance(source := (counted and counted.value) or reading.value, Source):
            own = _Own(upload.token, upload.name, source, is_counted=source is not reading.value)
            if own.is_counted and own != self.own:
                state.test = "counts"
            if self.own and self.own.token != own.token:
                state.forget_columns()
            self._needs_family |= own != self.own
            self.own, self.refusal = own, ""
        elif not reading.pending:
            if self.own and self.own.is_counted and state.tab != "groups":
                self.own = None
            self.refusal = f"Could not read {upload.name}: {reading.value or 'the reading failed'}."
        return reading.pending

    def _read_as_counts(self, upload: Upload, reading: Job[Source | ReadError]) -> Job[Source | None] | None:
        """A second try, for comparing groups, at what did not give a table of numbers."""
        state, found = self.state, reading.value
        is_table = isinstance(found, Source) and (found.rows > 10**4 or min(len(found.numeric), found.rows) > 1)
        if state.tab != "groups" or reading.pending or is_table:
            return None
        return self.later(read_counted, upload, state.encoding, state.is_counting)

    @derived
    def _sample(self) -> Choice | None:
        """What would be fitted, whichever tab is open."""
        return Choice.to_fit(self.own.source, self.state) if self.own else None

    @derived
    def choice(self) -> Choice | None:
        if self.state.data != OWN:
            return Choice.of(classic(self.state.data), self.state)
        if self.own and self.state.is_counting:
            # That analysis chooses its own columns.
            return Choice(self.own.source, doubts=self.own.source.doubts)
        return Choice.of(self.own.source, self.state) if self.own else None

    # The analysis

    @derived
    def _analysis(self) -> Callable[[], Result]:
        state, choice = self.state, self.choice
        assert choice
        return state.testing_analysis(choice) if state.tab in ("line", "groups") else state.model_analysis(choice)

    @derived
    def job(self) -> Job[Result] | None:
        if not self.choice:
            return None
        start = not self._needs_family
        if self.state.tab == "rank":
            return self.stepwise(*self.state.ranking(self.choice), start=start)
        return self.later(_analyse, self._analysis, start=start)

    @derived
    def result(self) -> Result:
        """The tab's last one stays, dimmed, until the next is there."""
        job = self.job
        if job and job.failed:
            return Result(problem="the computation failed on these data")
        if job and job.stopped:
            return job.value or Result()
        if job and job.last and (self.state.tab == "rank" or type(job.last_arguments[0]) is type(self._analysis)):
            return job.last
        return Result()

    @property
    def busy(self) -> bool:
        """Whether what is shown is out of date. A ranking that has begun is not, and shows its own progress."""
        job = self.job
        return self.is_reading or bool(job and job.pending and job.value is None and not job.stopped)

    def _drawing(self, index: int) -> Drawing:
        plots = self.result.plots
        return plots[index][1] if index < len(plots) else Drawing.blank()

    @plot()
    def main(self) -> Drawing:
        return self._drawing(0)

    @plot()
    def second(self) -> Drawing:
        return self._drawing(1)

    @plot()
    def third(self) -> Drawing:
        return self._drawing(2)

    @plot()
    def fourth(self) -> Drawing:
        return self._drawing(3)

    # Buttons

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | self.state.actions() | {"too_large": self._refuse}

    def _refuse(self, name: str) -> None:
        self._upload = None
        self.refusal = f"Could not read {name[:80]}: it is larger than 10 MB."

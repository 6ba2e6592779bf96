"""The keys of a fit link for least squares and for the tests between groups, and those tabs' analyses."""

from collections.abc import Callable
from types import MappingProxyType

from engine import Domain
from explorer.page.fields import numbers, whole_number
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.groups import Groups
from explorer.pages.fit.line import Line
from explorer.pages.fit.reading_state import MOST_GROUPS, ReadingParameters, ReadingState
from explorer.pages.fit.result import Result


class TestingParameters(ReadingParameters):
    degree = whole_number(1, 0, 10, "The degree of the polynomial.")
    omit = numbers((), Domain(1, MOST_GROUPS, integer=True), MOST_GROUPS, "The groups that are left out, from 1.")


class TestingState(TestingParameters, ReadingState):
    labels = MappingProxyType({"degree": "Degree"})

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "group":
            self.omit = ()

    def forget_columns(self) -> None:
        super().forget_columns()
        self.omit = ()

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {"omit": self._toggle_group}

    def _toggle_group(self, place: str) -> None:
        self.enter("omit", " ".join(sorted({*map(str, self.omit)} ^ {place})))

    def testing_analysis(self, choice: Choice) -> Callable[[], Result]:
        return Line(choice, self.degree) if self.tab == "line" else Groups(choice, self.omit)

"""What the lecturer can ask of the room. Each activity is a folder in `activities`, with its board."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from markupsafe import Markup

from explorer.page.state import State
from explorer.page.store import Remembered
from explorer.page.templates import TEMPLATES
from explorer.page.view import File, View

Setup = Mapping[str, Any]
"""What is fixed when a round starts. It is stored as JSON, so a later release must still read it."""

Answer = tuple[float, ...]
"""Finite numbers, and never text."""


@dataclass(frozen=True)
class Tally:
    setup: Setup
    answers: tuple[Answer, ...] = ()
    """In the order in which they were first given. There are none while they are hidden."""
    count: int = 0
    """Of the answers, hidden or not."""
    is_shown: bool = False
    """Whether the answers are."""
    is_revealed: bool = False
    """Whether a hidden result is."""


class Board(View[State]):
    """A round on the projector. It has plots and slots as a page does, but no link and no controls."""

    state_type = State
    tally = Remembered(Tally({}))

    def adopt(self, changes: Mapping[str, Any]) -> None:
        self.tally = changes["tally"]


class Activity:
    """It has no state. `prepare` and `read` may be slow, and raise InputError with a whole sentence."""

    name: ClassVar[str]
    """Of its folder. It is stored."""
    title: ClassVar[str]
    board: ClassVar[type[Board]]
    hides_result: ClassVar[bool] = False
    """Whether the page's result is hidden on every screen until the lecturer reveals it."""

    def prepare(self, view: View[Any], options: Mapping[str, str]) -> Setup:
        """From the lecturer's page, and the named controls of the macro `options`."""
        raise NotImplementedError

    def read(self, setup: Setup, given: Mapping[str, str], seed: int) -> Answer:
        """From the named controls of the macro `form`. The seed is new with each press, and no student knows it."""
        raise NotImplementedError

    def label(self, setup: Setup, answer: Answer) -> str:
        """A few characters, by which the lecturer picks a stray answer."""
        raise NotImplementedError

    def table(self, setup: Setup, answers: tuple[Answer, ...]) -> File:
        """CSV, which Fit reads without a doubt as the data that the round was about."""
        raise NotImplementedError

    def fit_link(self, setup: Setup) -> dict[str, str]:
        """How Fit opens on that file."""
        raise NotImplementedError

    def part(self, macro: str, *arguments: Any) -> Markup:
        """From the folder's parts.html, where each macro first gets the activity.

        `options()` is the lecturer's, before a round: a sentence on what the class will do, and any controls.
        `form(setup)` is the question and its controls, alike for all.
        `receipt(setup, answer, is_revealed)` is what one student sees of their answer, which is None if they gave none.
        """
        return Markup(vars(TEMPLATES.get_template(f"{self.name}/parts.html").module)[macro](self, *arguments))

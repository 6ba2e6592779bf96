"""A class as one worker has it: its ledger, the browsers that are connected here, and the two stages."""

import asyncio
import base64
import time
from collections import defaultdict
from collections.abc import Collection
from typing import Any, Protocol

from explorer import pages
from explorer.classroom import activities, rules
from explorer.classroom.activity import Tally
from explorer.classroom.ledger import Ledger
from explorer.classroom.record import Place, Record, Round
from explorer.classroom.stage import Stage, Watcher
from explorer.classroom.stores.base import Changes, ClassStore
from explorer.page.frames import Input

LECTURER_SECONDS = 0.2
"""What happens within this time reaches the projector together."""


class Attendee(Watcher, Protocol):
    def refresh(self) -> None:
        """The record has changed in a way that may concern it."""


def _outline(place: Place) -> tuple[bool, bool, str]:
    """What browsers are told of a place, besides its picture."""
    return bool(place.route), place.is_private, place.data


class Room:
    def __init__(self, store: ClassStore, code: str, stored: Changes) -> None:
        self.code = code
        self.ledger = Ledger(store, code, stored, self._changed)
        self.page: Stage | None = None
        self.board: Stage | None = None
        self._students: defaultdict[str, set[Attendee]] = defaultdict(set)
        """By member, who may have several tabs."""
        self._followers: set[Attendee] = set()
        self._lecturers: set[Attendee] = set()
        self._page_subject: tuple[Any, ...] = ()
        self._board_subject = 0
        self._outline = _outline(self.record.place)
        self._staged: Place | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._used = time.monotonic()

    @property
    def record(self) -> Record:
        return self.ledger.record

    @property
    def round(self) -> Round | None:
        return self.record.round(self.record.settings.current)

    @property
    def empty_seconds(self) -> float:
        return 0 if self._students or self._lecturers else time.monotonic() - self._used

    def data_inputs(self) -> list[Input]:
        """They give a page the file that the lecturer has shown, if the class is looking at it."""
        content, _, name = self.record.data.upload.partition(" ")
        return [Input("upload", name, (base64.b64decode(content), True))] if name and self.record.place.data else []

    # Coming and going

    def touch(self) -> None:
        """Someone is at the door, or has just left."""
        self._used = time.monotonic()

    def add_student(self, member: str, student: Attendee) -> None:
        self._students[member].add(student)
        student.refresh()

    def add_lecturer(self, lecturer: Attendee) -> None:
        self._lecturers.add(lecturer)
        # First, since news of another round empties the browser's board.
        lecturer.refresh()
        if self.board:
            self.board.add(lecturer)
        self._refresh_lecturers()

    def follow(self, student: Attendee) -> None:
        self._followers.add(student)
        if self.page:
            self.page.add(student)
        self._arrange_page()

    def unfollow(self, student: Attendee) -> None:
        self._followers.discard(student)
        if self.page:
            self.page.remove(student)
        self._arrange_page()

    def remove(self, attendee: Attendee, member: str = "") -> None:
        self.unfollow(attendee)
        self._lecturers.discard(attendee)
        if self.board:
            self.board.remove(attendee)
        self._students[member].discard(attendee)
        if not self._students[member]:
            del self._students[member]
        self.touch()

    def close(self) -> None:
        self.ledger.close()
        if self._timer:
            self._timer.cancel()
        for stage in filter(None, (self.page, self.board)):
            stage.close()

    # After a change

    def _changed(self, names: Collection[str]) -> None:
        before, self._outline = self._outline, _outline(self.record.place)
        general = not names or before != self._outline
        general |= any(name.startswith(("class/settings", "class/ended", "rounds/")) for name in names)
        answered = {name.partition("/")[2] for name in names if name.startswith("answers")}
        for member in list(self._students) if general else answered & self._students.keys():
            for student in list(self._students[member]):
                student.refresh()
        self._arrange_page()
        if general:
            self._refresh_lecturers()
        elif not self._timer and list(names) != ["class/place"]:
            self._timer = asyncio.get_running_loop().call_later(LECTURER_SECONDS, self._refresh_lecturers)

    def _arrange_page(self) -> None:
        """A new stage has nothing of the old one, so no latecomer gets a result that has just been hidden."""
        asked, is_veiled = self.round, self.record.settings.is_veiled
        place = Place(asked.route, asked.query) if asked and rules.is_guessing(asked) else self.record.place
        subject = (place.route, place.data, is_veiled) if self._followers and place.route in pages.views() else ()
        if subject != self._page_subject:
            if self.page:
                self.page.close()
            self.page, self._page_subject, self._staged = None, subject, None
            if subject:
                self.page = Stage(
                    pages.views()[place.route], "page", self.data_inputs() if place.data else [], is_veiled
                )
                for each in self._followers:
                    self.page.add(each)
        if self.page and place != self._staged:
            self._staged = place
            self.page.show(Input("follow", value=place.query), place.is_live)

    def _refresh_lecturers(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None
        for lecturer in list(self._lecturers):
            lecturer.refresh()
        self._arrange_board()

    def _arrange_board(self) -> None:
        asked, number = self.round, self.record.settings.current if self._lecturers else 0
        if number != self._board_subject:
            if self.board:
                self.board.close()
            self.board, self._board_subject = None, number
            if asked and number:
                self.board = Stage(activities.named(asked.activity).board, "board")
                for each in self._lecturers:
                    self.board.add(each)
        if asked and self.board:
            answers = tuple(self.record.answers(number).values())
            tally = Tally(
                asked.setup, answers if asked.is_shown else (), len(answers), asked.is_shown, asked.is_revealed
            )
            self.board.show(Input("set", value={"tally": tally}))

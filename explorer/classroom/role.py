"""What the lecturer's and the students' ends of a class have in common. assets/static/class/socket.js is the browser's.

A request is a JSON object whose `do` names one of its role's commands. Nothing in it is trusted.
"""

import base64
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, Protocol

from explorer import pages
from explorer.classroom.limits import LONGEST_QUERY
from explorer.classroom.room import Room
from explorer.classroom.stage import Stage
from explorer.page.templates import TEMPLATES
from explorer.page.view import View
from explorer.text.parsing import InputError

Request = Mapping[str, Any]
Reply = dict[str, Any] | None
Command = Callable[[Request], Awaitable[Reply]]

MOST_CONTROLS = 50
LONGEST_VALUE = 200


class Line(Protocol):
    """The socket to one browser."""

    def send(self, message: bytes | dict[str, Any]) -> None: ...

    def take_seat(self) -> bool:
        """For a page of the browser's own."""

    def leave_seat(self) -> None: ...


class Role:
    def __init__(self, line: Line) -> None:
        self.line = line
        self._told: dict[str, Any] = {}

    def commands(self) -> Mapping[str, Command]:
        """They may wait for the store, and their replies come in any order."""
        raise NotImplementedError

    def notices(self) -> Mapping[str, Callable[[Request], None]]:
        """They are taken at once, and get no reply."""
        raise NotImplementedError

    def leave(self) -> None:
        raise NotImplementedError

    def send(self, message: bytes) -> None:
        self.line.send(message)

    def tell(self, state: Mapping[str, Any]) -> None:
        """The keys that have changed."""
        if news := {key: each for key, each in state.items() if key not in self._told or self._told[key] != each}:
            self._told |= news
            self.line.send({"state": news})


def about(room: Room) -> dict[str, Any]:
    """What every browser of the class may know."""
    settings = room.record.settings
    return {
        "code": room.code,
        "has_ended": room.record.has_ended,
        "is_away": room.ledger.is_away,
        "is_veiled": settings.is_veiled,
        "round": settings.current,
    }


def part(macro: str, *arguments: Any) -> str:
    return str(vars(TEMPLATES.get_template("class/parts.html").module)[macro](*arguments))


def page_of(request: Request) -> tuple[type[View[Any]], str]:
    """The page that a request names, and its link."""
    view, query = pages.views().get(str(request["route"])), str(request["query"])
    if view is None or len(query) > LONGEST_QUERY:
        raise InputError("This view cannot be shown to a class: there is no such page, or its link is too long.")
    return view, query


def controls_of(request: Request) -> dict[str, str]:
    """A form's, by their names."""
    pairs = list(dict(request["form"]).items())
    if len(pairs) > MOST_CONTROLS or any(len(str(text)) > LONGEST_VALUE for _, text in pairs):
        raise InputError(f"That is too long: a box takes at most {LONGEST_VALUE} characters.")
    return {str(name): str(text) for name, text in pairs}


async def plot_answer(stage: Stage | None, request: Request) -> Reply:
    answer = await stage.ask(str(request["question"]), str(request["plot"])) if stage else None
    return {"bytes": base64.b64encode(answer).decode()} if isinstance(answer, bytes) else {"text": answer}

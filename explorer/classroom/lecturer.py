"""The browser that started a class: it leads, asks and reveals."""

import base64
import binascii
import secrets
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from explorer.classroom import activities, rules
from explorer.classroom.activity import Activity, Setup
from explorer.classroom.codes import digest
from explorer.classroom.limits import LARGEST_DATA
from explorer.classroom.record import Data, Place, Record, Round
from explorer.classroom.role import Command, Line, Reply, Request, Role, about, controls_of, page_of, part, plot_answer
from explorer.classroom.room import Room
from explorer.page import workers
from explorer.page.frames import Draft, Input
from explorer.page.links import query_string
from explorer.page.view import View
from explorer.text.parsing import InputError

BUTTONS: dict[str, Callable[[Record, int, str], None]] = {
    "call": lambda record, number, value: rules.call_back(record),
    "door": lambda record, number, value: record.adjust(is_door_open=value == "1"),
    "veil": lambda record, number, value: rules.veil(record, value == "1"),
    "withdraw": lambda record, number, value: rules.withdraw_data(record),
    "end": lambda record, number, value: record.end(),
    "bring": lambda record, number, value: rules.bring_up(record, int(value)),
    "close": lambda record, number, value: rules.alter(record, number, is_open=False),
    "reopen": lambda record, number, value: rules.reopen(record, number),
    "display": lambda record, number, value: rules.alter(record, number, is_shown=value == "1"),
    "reveal": lambda record, number, value: rules.reveal(record, number),
    "reset": lambda record, number, value: rules.reset(record, number),
    "remove": lambda record, number, value: rules.remove(record, number, value),
}
"""By the name in their `data-do`. Each gets the round that the lecturer was looking at, and the button's value."""


def _prepared(activity: Activity, view_type: type[View[Any]], query: str, options: Mapping[str, str]) -> Setup:
    view = view_type()
    Draft(view, [Input("open", value=query)])
    return activity.prepare(view, options)


def _place(request: Request) -> Place:
    """`file` stands for the file that the lecturer's tab has open, and changes with it."""
    view, query = page_of(request)
    typed = view.own_data(dict(parse_qsl(query)))
    key = "" if typed is None else digest(typed, str(request.get("file")))
    return Place(view.route, query, bool(request.get("is_live")), key)


class Lecturer(Role):
    def __init__(self, line: Line, room: Room) -> None:
        super().__init__(line)
        self._room = room
        self._upload = ""
        room.add_lecturer(self)

    def commands(self) -> Mapping[str, Command]:
        own = {"move": self._move, "ask": self._ask, "table": self._table, "piece": self._piece, "data": self._data}
        return dict.fromkeys(BUTTONS, self._press) | own | {"plot": self._plot, "answers": self._answers}

    def notices(self) -> Mapping[str, Callable[[Request], None]]:
        return {"seen": self._seen}

    def leave(self) -> None:
        self._room.remove(self)

    def refresh(self) -> None:
        room, record, asked = self._room, self._room.record, self._room.round
        activity = asked and activities.named(asked.activity)
        state = {
            "members": len(record.members),
            "is_docked": bool(activity and activity.hides_result),
            "is_guessing": rules.is_guessing(asked),
            "controls": part("controls", record, activities),
            "notice": "" if asked else part("notice", record),
            "bar": part("bar", room.code, record, asked, activity) if asked else "",
        }
        self.tell(about(room) | state)

    def _seen(self, request: Request) -> None:
        if self._room.board:
            self._room.board.acknowledge(self, int(request["picture"]))

    async def _plot(self, request: Request) -> Reply:
        return await plot_answer(self._room.board, request)

    async def _press(self, request: Request) -> Reply:
        rule, number, value = BUTTONS[request["do"]], int(request.get("round", 0)), str(request.get("value"))
        await self._room.ledger.change(lambda record: rule(record, number, value))
        return None

    async def _move(self, request: Request) -> Reply:
        await self._room.ledger.change(partial(rules.move, place=_place(request)))
        return None

    # Rounds

    async def _ask(self, request: Request) -> Reply:
        if request["value"] not in activities.FOLDERS:
            raise InputError("There is no such activity.")
        activity, options, (view, query) = activities.named(request["value"]), controls_of(request), page_of(request)
        if _place(request).data:
            if activity.hides_result:
                raise InputError("The class can guess the result of a classic data set, but not of your own data.")
            query = ""
        setup = await workers.in_time(partial(_prepared, activity, view, query, options))
        new = Round(activity.name, setup, view.route, query, secrets.token_hex(16), is_shown="hidden" not in options)
        await self._room.ledger.change(partial(rules.ask, new=new))
        return None

    def _round(self, request: Request) -> tuple[Activity, Setup, dict[str, tuple[float, ...]]]:
        number = int(request["round"])
        if (asked := self._room.record.round(number)) is None:
            raise InputError(rules.OVER)
        return activities.named(asked.activity), asked.setup, self._room.record.answers(number)

    async def _answers(self, request: Request) -> Reply:
        """The list from which a stray one is removed."""
        activity, setup, answers = self._round(request)
        in_order = sorted(answers.items(), key=lambda each: each[1])
        return {"html": part("answers", [(member, activity.label(setup, each)) for member, each in in_order])}

    async def _table(self, request: Request) -> Reply:
        activity, setup, answers = self._round(request)
        if not answers:
            raise InputError("Nobody has answered yet.")
        file = activity.table(setup, tuple(answers.values()))
        return {"file": file._asdict(), "query": query_string({"data": "own"} | activity.fit_link(setup))}

    # The lecturer's own data

    async def _piece(self, request: Request) -> Reply:
        self._upload = self._upload[: int(request["start"])] + str(request["text"])
        if len(self._upload) > LARGEST_DATA * 4 / 3 + 200:
            self._upload = ""
            raise InputError(f"A class can be shown a file of at most {LARGEST_DATA // 10**6} MB.")
        return None

    async def _data(self, request: Request) -> Reply:
        place, (content, _, name), self._upload = _place(request), self._upload.partition(" "), ""
        try:
            base64.b64decode(content, validate=True)
        except binascii.Error:
            raise InputError("The file did not arrive whole. Please try again.") from None
        if place.data:
            data = Data(place.data, f"{content} {name[:80]}" if name else "")
            await self._room.ledger.change(partial(rules.show_data, data=data, place=place))
        return None

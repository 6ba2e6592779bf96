"""The messages between a page and its browsers. assets/static/page/wire.js is the other half.

A browser keeps one request in flight and folds what happens meanwhile into the next, so a drag cannot build a backlog.
It gets only what it does not have yet. Nothing that it sends is trusted.
"""

import base64
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from explorer.page.frames import Frame, Input
from explorer.plotting.packing import Parcel

MOST_ITEMS = 50
MOST_BROWSERS = 100
PLAIN_KINDS = ("enter", "slide", "act", "open")


class Request(NamedTuple):
    inputs: list[Input]
    hello: str
    """From a browser that has nothing yet: "adopt" if it has the layout, and "build" if it needs that too."""
    stops: bool


class Shown(NamedTuple):
    """What a browser has. A plot or a description that a frame leaves out stays as it was."""

    drawings: Mapping[str, bytes] = {}
    slots: Mapping[str, str] = {}
    descriptions: Mapping[str, str] = {}

    def after(self, frame: Frame) -> "Shown":
        return Shown({**self.drawings, **frame.drawings}, frame.slots, {**self.descriptions, **frame.descriptions})

    def since(self, old: "Shown", parcel: Parcel) -> dict[str, Any]:
        """The parts of the message that brings a browser from there to here."""
        return {
            "drawings": {name: parcel.add(new) for name, new in _fresh(old.drawings, self.drawings).items()},
            "slots": {name: _patch(old.slots.get(name), new) for name, new in _fresh(old.slots, self.slots).items()},
            "descriptions": _fresh(old.descriptions, self.descriptions),
        }


def packed_answers(answers: Mapping[str, Any], parcel: Parcel) -> dict[str, Any]:
    return {key: {"piece": parcel.add(each)} if isinstance(each, bytes) else each for key, each in answers.items()}


class Wire:
    def __init__(self, largest_upload: int) -> None:
        self._largest_upload = largest_upload
        self._received: dict[str, int] = {}
        """The number of each browser's last request."""
        self._sent = 0
        self._pieces = bytearray()
        self._shown = Shown()

    def forget(self) -> None:
        """The next message holds everything."""
        self._shown = Shown()

    def read(self, text: str) -> Request:
        """Raises ValueError, TypeError or KeyError at what Ogive's own script would not send."""
        request = json.loads(text)
        browser = str(request["browser"])[:20]
        self._received = dict(list(self._received.items())[-MOST_BROWSERS:]) | {browser: int(request["id"])}
        inputs, hello, stops = [Input("live", value=bool(request.get("live")))], "", False
        for kind, key, value in request["items"][:MOST_ITEMS]:
            if kind in PLAIN_KINDS:
                inputs.append(Input(kind, str(key), str(value)))
            elif kind == "ask":
                question, subject = value
                inputs.append(Input("ask", str(key), (str(question), str(subject))))
            elif kind == "hello":
                hello = "adopt" if key == "adopt" else "build"
            elif kind == "stop":
                stops = True
            elif kind == "piece":
                self._take_piece(int(key), value)
            elif kind in ("upload", "restore") and self._largest_upload:
                inputs.append(Input("upload", str(key)[:80], (bytes(self._pieces), kind == "restore")))
                self._pieces.clear()
            else:
                raise ValueError(f"{kind!r:.40} is no kind of item")
        return Request(inputs, hello, stops)

    def _take_piece(self, offset: int, text: str) -> None:
        """A file comes in pieces, so that no message is large enough to hold others up."""
        del self._pieces[offset:]
        self._pieces += base64.b64decode(text)
        if len(self._pieces) > self._largest_upload:
            self._pieces.clear()
            raise ValueError("the upload is too large")

    def drawings(self, drawings: Mapping[str, bytes]) -> bytes | None:
        parcel, old = Parcel(), self._shown
        fresh = {name: parcel.add(new) for name, new in _fresh(old.drawings, drawings).items()}
        self._shown = old._replace(drawings={**old.drawings, **drawings})
        return self._closed(parcel, {"drawings": fresh}) if fresh else None

    def reply(self, frame: Frame | None, answers: Mapping[str, Any], **more: Any) -> bytes:
        parcel = Parcel()
        message: dict[str, Any] = {"received": self._received, **{key: each for key, each in more.items() if each}}
        if frame:
            old, self._shown = self._shown, self._shown.after(frame)
            message |= self._shown.since(old, parcel) | {"title": frame.title, "query": frame.query}
        message["answers"] = packed_answers(answers, parcel)
        return self._closed(parcel, message)

    def _closed(self, parcel: Parcel, message: dict[str, Any]) -> bytes:
        """Numbered, since Panel sends at once or on the next tick, by who asks, and each message builds on the last."""
        self._sent += 1
        return parcel.closed({"number": self._sent, **message})


def _fresh(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {name: each for name, each in new.items() if old.get(name) != each}


def _patch(old: str | None, new: str) -> str | dict[int, str]:
    """The lines that differ, by number, if there are as many as before."""
    before, after = str.split(old or "", "\n"), str.split(new, "\n")
    if old is None or len(before) != len(after):
        return new
    return {number: line for number, (was, line) in enumerate(zip(before, after, strict=True)) if was != line}

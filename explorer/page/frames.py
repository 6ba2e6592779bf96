"""A frame: what has happened goes into a view, and all that the page shows comes out. Any process can make one."""

import pickle
import time
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple
from urllib.parse import parse_qsl

import numpy as np

from explorer import caching
from explorer.page.jobs import Want
from explorer.page.links import query_string
from explorer.page.state import INSTEAD
from explorer.page.veil import veiled
from explorer.page.view import File, View
from explorer.plotting.packing import pack, pack_readout
from explorer.plotting.plot_csv import as_csv
from explorer.plotting.plot_words import describe
from explorer.text.parsing import InputError

Kind = Literal["open", "follow", "note", "set", "enter", "slide", "act", "upload", "live", "outcome", "ask"]
CHANGES: tuple[Kind, ...] = ("open", "follow", "set", "enter", "slide", "act", "upload")
"""What a visitor or a program does. Each makes a frame that is under way out of date."""


class Input(NamedTuple):
    kind: Kind
    key: str = ""
    value: Any = None


class Frame(NamedTuple):
    drawings: dict[str, bytes]
    slots: dict[str, str]
    descriptions: dict[str, str]
    """Of the plots. There are none during a drag."""
    title: str
    query: str
    values: dict[str, Any]
    wants: dict[str, Want]
    answers: dict[str, Any]


def take(view: View[Any], inputs: Sequence[Input]) -> None:
    with np.errstate(all="ignore"):
        for kind, key, value in inputs:
            if kind in CHANGES:
                view.forget_failures()
            match kind:
                case "open":
                    view.open(dict(parse_qsl(value)) if isinstance(value, str) else value)
                case "follow":
                    view.follow(dict(parse_qsl(value)))
                case "note":
                    view.state.notes += (value,)
                case "set":
                    view.adopt(value)
                case "enter":
                    view.enter(key, str(value))
                case "slide":
                    view.state.slide(key, int(value))
                case "act":
                    view.actions()[key](str(value))
                case "upload":
                    view.upload(key, *value)
                case "live":
                    view.live = value
                case "outcome":
                    view.take_outcome(key, value)


def _of_each_plot(view: View[Any], label: str, make: Any) -> dict[str, Any]:
    def one(name: str) -> Any:
        drawing = view.drawing(name)
        return drawing and make(drawing)

    made = {name: view.store.derive(f"{label} {name}", partial(one, name)) for name in view.plots}
    return {name: each for name, each in made.items() if each is not None}


def _answer(view: View[Any], question: str, subject: str) -> Any:
    if view.is_veiled:
        return None
    if question == "file":
        return view.download(subject)._asdict() if subject in view.downloads else None
    drawing = view.drawing(subject)
    return drawing and {"data": as_csv, "readout": pack_readout}[question](drawing)


class Draft:
    """A frame in two steps, so that the browser can paint the plots while the tables are computed."""

    def __init__(self, view: View[Any], inputs: Sequence[Input]) -> None:
        take(view, inputs)
        self._view, self._inputs = view, inputs
        with np.errstate(all="ignore"), view.store.watching() as self._reads:
            view.settle()
            self._veiled = veiled(view) if view.is_veiled else None
            self.drawings = self._veiled.drawings if self._veiled else _of_each_plot(view, "packed", pack)

    def finished(self) -> Frame:
        view = self._view
        with np.errstate(all="ignore"), view.store.watching() as reads:
            if self._veiled:
                _, slots, descriptions, title = self._veiled
            else:
                slots, title = view.slots(), view.title
                descriptions = {} if view.live else _of_each_plot(view, "described", describe)
            answers = {key: _answer(view, *value) for kind, key, value in self._inputs if kind == "ask"}
            query, values = query_string(view.link()), view.published()
        wants = {each.name: each for each in (*self._reads, *reads) if isinstance(each, Want)}
        return Frame(self.drawings, slots, descriptions, title, query, values, wants, answers)


def make_elsewhere(pickled: bytes) -> bytes:
    """For a helper process: from a view and its inputs to the new view, its frame, the time, and cached values."""
    view, inputs = pickle.loads(pickled)
    start = time.process_time()
    with caching.recording() as kept:
        frame = Draft(view, inputs).finished()
    result: bytes = view.pickled_with(frame, time.process_time() - start, kept)
    return result


def file_for(view_type: type[View[Any]], link: Mapping[str, str], name: str) -> File | str:
    """Or why there is none. A file has no place for a note, so none is made from defaults that nobody asked for."""
    view = view_type()
    take(view, [Input("open", value=link)])
    try:
        with np.errstate(all="ignore"):
            return "\n".join(note.removesuffix(INSTEAD) for note in view.state.notes) or view.download(name)
    except InputError as error:
        return str(error)

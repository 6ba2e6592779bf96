"""A page: its state, its plots, and the pieces of HTML that follow the state.

A page named `explore` has two templates. `explore/layout.html` is rendered once. Each macro of `explore/slots.html` is
a *slot*, rendered after every change and sent to the browser if it differs.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Generic, TypeVar
from urllib.parse import urlencode

from jinja2.runtime import Macro

from explorer.assets import TEMPLATES
from explorer.components import formatting
from explorer.components.background import Runner
from explorer.components.families import FILLERS
from explorer.components.parsing import read_number
from explorer.components.plot import Plot
from explorer.components.state import LinkedState

TEMPLATES.globals.update(fmt=formatting, fillers=FILLERS)

S = TypeVar("S", bound=LinkedState)


def query_string(link: Mapping[str, str]) -> str:
    return urlencode(link, safe=":,/")


def link_of(arguments: Mapping[str, list[bytes]]) -> dict[str, str]:
    """From a request's arguments. Of a repeated key, the last counts."""
    return {key: values[-1].decode(errors="replace") for key, values in arguments.items()}


def read_pair(text: str) -> tuple[float, float]:
    """The two numbers that a gesture on a plot sends."""
    first, second = text.split(":")
    return read_number("x", first), read_number("y", second)


class Page(ABC, Generic[S]):
    name: ClassVar[str]
    heading: ClassVar[str]
    state: S
    plots: dict[str, Plot]
    """What the layout embeds, by name."""

    @abstractmethod
    def __init__(self, link: Mapping[str, str], run: Runner) -> None: ...

    @property
    def title(self) -> str:
        return f"{self.heading} · Ogive"

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        """What buttons and gestures do, by name. Each gets the text that came with it."""
        return {}

    @abstractmethod
    def refresh(self, live: bool) -> None:
        """Bring the plots up to date. `live` says that a drag is under way."""

    def receive(self, kind: str, key: str, value: Any) -> None:
        """One thing that the visitor did."""
        if kind == "enter":
            self.state.enter(key, str(value))
        elif kind == "slide":
            self.state.slide(key, int(value))
        elif key == "dismiss":
            self.state.notes.clear()
        else:
            self.actions()[key](str(value))

    def link(self) -> dict[str, str]:
        return self.state.link()

    def slots(self) -> dict[str, str]:
        """In the order of their names. Jinja's own differs from one process to the next."""
        macros = vars(TEMPLATES.get_template(f"{self.name}/slots.html").module)
        return {name: macro(self) for name, macro in sorted(macros.items()) if isinstance(macro, Macro)}

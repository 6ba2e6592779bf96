"""The Panel component that every page is, alike under `ogive serve`, under `panel serve` and in a notebook."""

import asyncio
import contextlib
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import param

from explorer.assets import component_script
from explorer.hooks import Component
from explorer.page.conversation import Conversation
from explorer.page.frames import Input
from explorer.page.store import same
from explorer.page.templates import layout_of
from explorer.page.view import View

LONGEST_WAIT = 1.5
"""Seconds for which a served page's HTML waits for its numbers."""


class Page(Component):
    """A page of Ogive. Its parameters are the keys of its link.

    Set one, and the browser follows; a bad value raises a ValueError and changes nothing. What the visitor does arrives
    in the parameters too, so `pn.bind` and `param.watch` follow the sliders.
    """

    theme = param.Selector[str](default="auto", objects=["auto", "light", "dark"], doc="`auto` follows the host.")
    present = param.Boolean(default=False, doc="Presentation mode: larger type, and without the details.")

    _view_type: ClassVar[type[View[Any]]]
    _esm = component_script()
    __abstract = True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # The browser gets frames, never the parameters, and so cannot set them past the state's checks.
        cls._rename = dict.fromkeys(cls._view_type.state_type.fields())

    def __init__(self, **params: Any) -> None:
        inputs = params.pop("_inputs", None)
        known = {*self.param, "refs"}
        if unknown := [name for name in params if name not in known]:
            keys = ", ".join(self._view_type.state_type.fields())
            raise TypeError(f"{type(self).__name__} has no parameter {unknown[0]!r}. It has {keys}")
        sizing = {} if params.keys() & {"width", "sizing_mode"} else {"sizing_mode": "stretch_width"}
        super().__init__(**sizing, **params)
        view = self._view_type()
        self._keys = list(view.state.fields())
        self._conversation = Conversation(view, self._send_msg, self._call_in_document, self._on_frame)
        self._driver = self._conversation.driver
        self._values = {key: getattr(self, key) for key in self._keys}
        """As the state has accepted them."""
        self._news: asyncio.Event | None = None
        if inputs is None:
            view.state.start_with({key: self._values[key] for key in self._keys if key in params})
            self._publish(view.state.values_by_key())
        else:
            self._is_hosted = True
            self._driver.push(inputs)
        self.param.watch(self._on_parameters, self._keys, onlychanged=False)

    def __repr__(self, depth: int = 0) -> str:
        fields = self._view_type.state_type.fields()
        given = (f"{key}={value!r}" for key, value in self._values.items() if not same(value, fields[key].default))
        return f"{type(self).__name__}({', '.join(given)})"

    # From Python to the browser

    def _on_parameters(self, *events: param.parameterized.Event) -> None:
        """The first watcher, so that no other sees a value that is then refused."""
        now = {key: getattr(self, key) for key in self._keys}
        if changes := {key: value for key, value in now.items() if not same(value, self._values[key])}:
            # One that is given anew with the value that it had is still meant, and does not follow the others.
            changes |= {event.name: now[event.name] for event in events}
            state = self._view_type.state_type()
            state.set_all(self._values)
            try:
                state.adopt(changes)
            except ValueError:
                with param.parameterized.discard_events(self):
                    self._publish(self._values)
                raise
            self._values = state.values_by_key()
            self._driver.push([Input("set", value=changes)])
            self._publish(self._values)

    # From the browser to Python

    def _handle_msg(self, data: Any) -> None:
        self._conversation.hear(data)

    def _on_frame(self) -> None:
        driver = self._driver
        if self._news and not driver.is_busy:
            self._news.set()
        if self._is_hosted:
            # Nobody watches its parameters.
            return
        if driver.frame and not driver.is_busy and all(each.kind != "set" for each in driver.pending):
            self._publish(driver.frame.values)

    def _publish(self, values: dict[str, Any]) -> None:
        self._values = values
        self._set_keeping_references(
            {key: value for key, value in values.items() if not _identical(value, getattr(self, key))}
        )

    def _on_gone(self) -> None:
        self._conversation.close()


def view_of(page_type: type[Page]) -> type[View[Any]]:
    return page_type._view_type


class Hosted:
    """A page whose HTML comes with its document, as under `ogive serve`, and opens on a link."""

    def __init__(self, page_type: type[Page], link: Mapping[str, str], notes: Sequence[str]) -> None:
        self.page = page_type(_inputs=[Input("open", value=link), *(Input("note", value=note) for note in notes)])
        self.view, self.title, self.layout = page_type._view_type, "", ""

    async def prepare(self) -> bool:
        """The layout gets the numbers, unless they are slow to come. False if not even the defaults can be shown."""
        driver, self.page._news = self.page._driver, asyncio.Event()
        driver.start()
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self.page._news.wait(), LONGEST_WAIT)
        frame = driver.frame
        if not driver.failure:
            slots, descriptions = (frame.slots, frame.descriptions) if frame else ({}, {})
            self.title = frame.title if frame else f"{self.view.heading} · Ogive"
            self.layout = layout_of(driver.view, slots, descriptions)
        return not driver.failure


def _identical(first: Any, second: Any) -> bool:
    return type(first) is type(second) and same(first, second)

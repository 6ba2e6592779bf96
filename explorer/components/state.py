"""A page's state: Param parameters that each have a text form, so that a link and a control set them the same way."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeVar

import param

from engine import Domain, ParameterError
from engine.parameters import number_text
from explorer.components.parsing import InputError, read_in, refusal
from explorer.components.sliders import Slider

T = TypeVar("T")
BAD_INPUT = (InputError, ParameterError)
FOREIGN_KEYS = ("bokeh-", "utm_", "fbclid", "gclid")
"""Keys that others add to a link. They are ignored without a note."""
MOST_NOTES = 8


class Field(param.Parameter[T]):
    """`read(name, text)` gives the value or raises one of BAD_INPUT, and `write` is its inverse."""

    __slots__ = ("read", "write")

    def __init__(self, default: T, read: Callable[[str, str], T], write: Callable[[Any], str] = str) -> None:
        super().__init__(default=default)
        self.read, self.write = read, write


def within(default: float, domain: Domain) -> Field[Any]:
    return Field(default, partial(read_in, domain=domain), str if domain.integer else number_text)


def whole_number(default: int, low: int, high: int) -> Field[int]:
    return within(default, Domain(low, high, integer=True))


def choice(default: T, options: Sequence[T]) -> Field[T]:
    def read(name: str, text: str) -> T:
        for option in options:
            if str(option) == text.strip().lower():
                return option
        raise refusal(name, text, f"is not allowed: it must be one of {', '.join(map(str, options))}")

    return Field(default, read)


def switch(default: bool) -> Field[bool]:
    def read(name: str, text: str) -> bool:
        if text.strip().lower() not in ("0", "1", "false", "true"):
            raise refusal(name, text, "is not allowed: it must be 0 or 1")
        return text.strip().lower() in ("1", "true")

    return Field(default, read, lambda on: str(int(on)))


class Rejection(NamedTuple):
    message: str
    typed: str | None
    """What stays in the box for the user to mend. None if the value came from a slider."""


class LinkedState(param.Parameterized):
    """Bad input never changes the state. From a link it leaves a note; from a control, a rejection."""

    labels: ClassVar[Mapping[str, str]] = {}
    """What the page calls a key, where a message from its control would be obscure with the key alone."""

    def __init__(self, link: Mapping[str, str]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.notes: list[str] = []
        self.rejected: dict[str, Rejection] = {}
        self.sliders: dict[str, Slider] = {}
        self.load(link)
        for key in link:
            if key not in self.link_keys() and not key.startswith(FOREIGN_KEYS):
                self.notes.append(f"“{key[:40]}” is not a setting here, and was ignored.")
        del self.notes[MOST_NOTES:]

    @classmethod
    def fields(cls) -> dict[str, Field[Any]]:
        return {name: each for name, each in cls.param.objects().items() if isinstance(each, Field)}

    def link_keys(self) -> list[str]:
        return list(self.fields())

    def load(self, link: Mapping[str, str]) -> None:
        for key, field in self.fields().items():
            try:
                if key in link:
                    setattr(self, key, field.read(key, link[key]))
            except BAD_INPUT as error:
                self.note(error)

    def note(self, error: ValueError) -> None:
        self.notes.append(f"{error}. The default is shown instead.")

    def assign(self, key: str, text: str) -> None:
        setattr(self, key, self.fields()[key].read(key, text))

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        """Take a value from a control."""
        if key not in self.link_keys():
            # The control belonged to a picture that has been replaced since.
            return
        self.rejected = {name: each for name, each in self.rejected.items() if name != key and each.typed is not None}
        try:
            self.assign(key, text)
        except BAD_INPUT as error:
            self.rejected[key] = Rejection(self._worded(key, str(error)), text if typed else None)

    def label(self, key: str) -> str:
        return self.labels.get(key, key)

    def _worded(self, key: str, message: str) -> str:
        return f"{self.label(key)}{message.removeprefix(key)}." if message.startswith(f"{key} =") else f"{message}."

    def slide(self, key: str, position: int) -> None:
        if key in self.sliders:
            self.enter(key, number_text(self.sliders[key].value_at(position)), typed=False)

    def text(self, key: str) -> str:
        value = getattr(self, key)
        return "" if value is None else self.fields()[key].write(value)

    def link(self) -> dict[str, str]:
        """The keys that differ from their defaults."""
        changed = (key for key, field in self.fields().items() if getattr(self, key) != field.default)
        return {key: self.text(key) for key in changed}

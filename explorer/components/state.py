"""A page's state: Param parameters that each have a text form, so that a link and a control set them the same way."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any, ClassVar, NamedTuple, TypeVar

import param

from engine import Domain, ParameterError
from engine.parameters import number_text
from explorer.components.parsing import InputError, read_in, read_numbers, refusal
from explorer.components.sliders import Slider

T = TypeVar("T")
BAD_INPUT = (InputError, ParameterError)
FOREIGN_KEYS = ("bokeh-", "utm_", "fbclid", "gclid")
"""Keys that others add to a link. They are ignored without a note."""
DISPLAY_KEYS = ("present", "embed", "theme")
LONGEST_TEXT = 4000
MOST_NOTES = 8
SEEDS = 2**53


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


def numbers(default: tuple[Any, ...], domain: Domain, most: int) -> Field[tuple[Any, ...]]:
    return Field(
        default, partial(read_numbers, domain=domain, most=most), lambda each: " ".join(map(number_text, each))
    )


def seed_field() -> Field[int]:
    return whole_number(1, 0, SEEDS - 1)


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


def blamed(key: str, text: str, error: ValueError) -> ValueError:
    """The error, worded for the key that was changed even if it names a partner."""
    if not isinstance(error, ParameterError) or error.name == key:
        return error
    return refusal(
        key, text, f"does not fit with {error.name}, which must then be {error.allowed.partition(', which')[0]}"
    )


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
        self.sliders = self._fitted_sliders()
        for key in link:
            if key not in (*self.link_keys(), *DISPLAY_KEYS) and not key.startswith(FOREIGN_KEYS):
                self.notes.append(f"“{key[:40]}” is not a setting here, and was ignored.")
        del self.notes[MOST_NOTES:]

    @classmethod
    @cache
    def fields(cls) -> dict[str, Field[Any]]:
        return {name: each for name, each in cls.param.objects().items() if isinstance(each, Field)}

    def link_keys(self) -> list[str]:
        return list(self.fields())

    def control_keys(self) -> list[str]:
        return self.link_keys()

    def load(self, link: Mapping[str, str]) -> None:
        loaded = []
        for key, field in self.fields().items():
            try:
                if key in link:
                    setattr(self, key, field.read(key, link[key]))
                    loaded.append(key)
            except BAD_INPUT as error:
                self.note(error)
        self.complete(loaded, link)
        while conflict := self._conflict():
            culprit = conflict.name if conflict.name in loaded else loaded[-1]
            loaded.remove(culprit)
            self.note(blamed(culprit, link[culprit], conflict))
            setattr(self, culprit, self.fields()[culprit].default)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        """Derive what the link implies, once these of its keys have been read."""

    def validate(self) -> None:
        """Raise ParameterError, under a key's name, if values that are each valid do not go together."""

    def _conflict(self) -> ParameterError | None:
        try:
            self.validate()
        except ParameterError as error:
            return error
        return None

    def slider_ranges(self) -> dict[str, Slider]:
        return {}

    def value(self, key: str) -> Any:
        return getattr(self, key)

    def _fitted_sliders(self) -> dict[str, Slider]:
        return {key: slider.reaching(self.value(key)) for key, slider in self.slider_ranges().items()}

    def note(self, error: ValueError) -> None:
        self.notes.append(f"{error}. The default is shown instead.")

    def assign(self, key: str, text: str) -> None:
        setattr(self, key, self.fields()[key].read(key, text))

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        """Take a value from a control."""
        if key not in self.control_keys():
            # The control belonged to a picture that has been replaced since.
            return
        waiting = {name: each.typed for name, each in self.rejected.items() if name != key and each.typed is not None}
        self.rejected = {name: self.rejected[name] for name in waiting}
        # A value that was refused because of another may suit this one: low = 5, and then high = 10.
        if rescued := next((name for name, other in waiting.items() if not self._try({name: other, key: text})), None):
            del self.rejected[rescued]
        elif error := self._try({key: text}):
            self.rejected[key] = Rejection(self._worded(key, str(blamed(key, text, error))), text if typed else None)
        # Typing widens a slider, and narrows it again. A drag must not change it under the pointer.
        self.sliders = self._fitted_sliders() | ({} if typed else {key: self.sliders[key]})

    def _try(self, changes: Mapping[str, str]) -> ValueError | None:
        """Make all these changes, or none."""
        before = {key: getattr(self, key) for key in self.fields()}
        try:
            for key, text in changes.items():
                if len(text) > LONGEST_TEXT:
                    raise refusal(key, text, f"is longer than {LONGEST_TEXT:,} characters")
            self.assign_all(changes)
            self.validate()
        except BAD_INPUT as error:
            self.param.update(before)
            return error
        return None

    def assign_all(self, changes: Mapping[str, str]) -> None:
        for key, text in changes.items():
            self.assign(key, text)

    def next_seed(self) -> None:
        self.enter("seed", str((self.value("seed") + 1) % SEEDS))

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

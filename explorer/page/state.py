"""A working copy of a page's parameters, with the rules between them. All input goes through it."""

from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar, NamedTuple

import param

from engine import ParameterError
from engine.parameters import number_text
from explorer.page.fields import SEEDS, Field
from explorer.page.sliders import Slider
from explorer.page.store import Remembered, Stored
from explorer.text.parsing import InputError, refusal

BAD_INPUT = (InputError, ParameterError)

FOREIGN_KEYS = ("bokeh-", "utm_", "fbclid", "gclid")
"""Keys that others add to a link. They are ignored without a note."""

DISPLAY_KEYS = ("present", "embed", "theme")
LONGEST_TEXT = 4000
MOST_NOTES = 8
INSTEAD = " The default is shown instead."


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


class State(Stored, param.Parameterized):
    """Bad input never changes it. From a link it leaves a note and from a control a rejection; Python's raises."""

    labels: ClassVar[Mapping[str, str]] = {}
    """What the page calls a key, where a message from its control would be obscure with the key alone."""

    notes = Remembered[tuple[str, ...]](())
    rejected = Remembered[Mapping[str, Rejection]]({})
    sliders = Remembered[Mapping[str, Slider]]({})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.values_by_key()})"

    @classmethod
    @cache
    def fields(cls) -> dict[str, Field[Any]]:
        return {name: each for name, each in cls.param.objects().items() if isinstance(each, Field)}

    def values_by_key(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.fields()}

    def set_all(self, values: Mapping[str, Any]) -> None:
        """As they are, without rules or checks."""
        for key, value in values.items():
            setattr(self, key, value)

    # For a page to override

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        """Derive what the link implies, once these of its keys have been read."""

    def validate(self) -> None:
        """Raise ParameterError, under a key's name, if values that are each valid do not go together."""

    def assign(self, key: str, text: str) -> None:
        """Set one key. An override adds what follows from that for the others."""
        setattr(self, key, self.fields()[key].read(key, text))

    def slider_ranges(self) -> dict[str, Slider]:
        return {}

    def link_keys(self) -> list[str]:
        return list(self.fields())

    def control_keys(self) -> list[str]:
        return self.link_keys()

    def value(self, key: str) -> Any:
        return getattr(self, key)

    def text(self, key: str) -> str:
        value = getattr(self, key)
        return "" if value is None else self.fields()[key].write(value)

    def label(self, key: str) -> str:
        return self.labels.get(key, key)

    def link(self) -> dict[str, str]:
        """The keys that differ from their defaults."""
        changed = (key for key, field in self.fields().items() if getattr(self, key) != field.default)
        return {key: self.text(key) for key in changed}

    # From a link

    def open(self, link: Mapping[str, str]) -> None:
        """Start afresh."""
        self.set_all({key: field.default for key, field in self.fields().items()})
        self.notes, self.rejected = (), {}
        self.load(link)
        self.sliders = self._fitted_sliders()
        known = (*self.link_keys(), *DISPLAY_KEYS)
        unknown = [key for key in link if key not in known and not key.startswith(FOREIGN_KEYS)]
        self.notes += tuple(f"“{key[:40]}” is not a setting here, and was ignored." for key in unknown)
        self.notes = self.notes[:MOST_NOTES]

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

    def note(self, error: ValueError) -> None:
        self.notes += (f"{error}.{INSTEAD}",)

    def _conflict(self) -> ParameterError | None:
        try:
            self.validate()
        except ParameterError as error:
            return error
        return None

    # From a control

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key not in self.control_keys():
            # The control belonged to a picture that has been replaced since.
            return
        waiting = {name: each.typed for name, each in self.rejected.items() if name != key and each.typed is not None}
        rejected = {name: self.rejected[name] for name in waiting}
        # A value that was refused because of another may suit this one: low = 5, and then high = 10.
        if rescued := next((name for name, other in waiting.items() if not self._try({name: other, key: text})), None):
            del rejected[rescued]
        elif error := self._try({key: text}):
            rejected[key] = Rejection(self._worded(key, str(blamed(key, text, error))), text if typed else None)
        self.rejected = rejected
        # Typing widens a slider, and narrows it again. A drag must not change it under the pointer.
        self.sliders = self._fitted_sliders() | ({} if typed else {key: self.sliders[key]})

    def slide(self, key: str, position: int) -> None:
        if key in self.sliders:
            self.enter(key, number_text(self.sliders[key].value_at(position)), typed=False)

    def forget_rejections(self, *keys: str) -> None:
        self.rejected = {key: each for key, each in self.rejected.items() if key not in keys}

    def next_seed(self) -> None:
        if "seed" in self.fields():
            self.enter("seed", str((self.value("seed") + 1) % SEEDS))

    def assign_all(self, changes: Mapping[str, str]) -> None:
        for key, text in changes.items():
            self.assign(key, text)

    def _try(self, changes: Mapping[str, str]) -> ValueError | None:
        """Make all these changes, or none."""
        before = self.values_by_key()
        try:
            for key, text in changes.items():
                if len(text) > LONGEST_TEXT:
                    raise refusal(key, text, f"is longer than {LONGEST_TEXT:,} characters")
            self.assign_all(changes)
            self.validate()
        except BAD_INPUT as error:
            self.set_all(before)
            return error
        return None

    def _fitted_sliders(self) -> dict[str, Slider]:
        return {key: slider.reaching(self.value(key)) for key, slider in self.slider_ranges().items()}

    def _worded(self, key: str, message: str) -> str:
        return f"{self.label(key)}{message.removeprefix(key)}." if message.startswith(f"{key} =") else f"{message}."

    # From Python

    def link_for(self, values: Mapping[str, Any]) -> dict[str, str]:
        try:
            return {key: self.fields()[key].write(value) for key, value in values.items() if value is not None}
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f"{' or '.join(values)} holds something of the wrong kind: {error}") from None

    def start_with(self, values: Mapping[str, Any]) -> None:
        """As the link with these values would open."""
        self.open(self.link_for(values))
        if self.notes:
            raise InputError(self.notes[0].removesuffix(INSTEAD))

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """As if each had been entered. What follows from one of them gives way to the others."""
        texts = self.link_for(changes)
        values = {key: self.checked(key, changes[key], texts.get(key)) for key in self.fields() if key in changes}
        for key, value in values.items():
            self.adopt_one(key, value)
        if len(values) > 1:
            self.set_all(values)
        self.validate()
        self.forget_rejections(*changes)
        self.sliders = self._fitted_sliders()

    def checked(self, key: str, value: Any, text: str | None) -> Any:
        return None if text is None else self.fields()[key].read(key, text)

    def adopt_one(self, key: str, value: Any) -> None:
        if value is None:
            setattr(self, key, None)
        else:
            self.assign(key, self.fields()[key].write(value))

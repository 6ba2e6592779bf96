"""A page's parameters: Param's own types, each with the text that it has in a link and in a control."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

import param

from engine import Domain
from engine.parameters import number_text
from explorer.page.store import Stored
from explorer.text.parsing import Level, read_in, read_level, read_numbers, refusal

T = TypeVar("T")

SEEDS = 2**53

_slot = object.__getattribute__
"""Param looks at each attribute of a parameter in Python, and a frame reads hundreds."""


class Field(Generic[T]):
    """Mixed into a Param type. `read(name, text)` gives the value or refuses the text, and `write` is its inverse.

    On a component the value is Param's to keep. On a `State`, which is a working copy, it is in that copy's store.
    """

    __slots__ = ()

    name: Any
    default: Any
    read: Callable[[str, str], T]
    write: Callable[[Any], str]

    def __init__(self, default: T, read: Callable[[str, str], T], write: Callable[[Any], str], **options: Any) -> None:
        super().__init__(default=default, **options)  # type: ignore[call-arg]
        self.read, self.write = read, write

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if isinstance(instance, Stored):
            return instance.store.read(_slot(self, "name"), _slot(self, "default"))  # type: ignore[no-any-return]
        return super().__get__(instance, owner)  # type: ignore[misc, no-any-return]

    def __set__(self, instance: Any, value: T) -> None:
        if isinstance(instance, Stored):
            instance.store.write(self.name, value, self.default)
        else:
            super().__set__(instance, value)  # type: ignore[misc]


class Integer(Field[T], param.Integer):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


class Number(Field[T], param.Number):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


class Boolean(Field[T], param.Boolean):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


class String(Field[T], param.String):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


class Selector(Field[T], param.Selector):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


class ClassSelector(Field[T], param.ClassSelector):  # type: ignore[type-arg]
    __slots__ = ("read", "write")


def within(default: float | None, domain: Domain, doc: str) -> Field[Any]:
    """A number, or also None if that is the default."""
    read, ends = partial(read_in, domain=domain), (domain.low, domain.high)
    if domain.integer:
        return Integer(default, read, str, bounds=tuple(map(int, ends)), doc=doc)
    return Number(default, read, number_text, bounds=ends, inclusive_bounds=(not domain.open,) * 2, doc=doc)


def whole_number(default: int, low: int, high: int, doc: str) -> Field[int]:
    return within(default, Domain(low, high, integer=True), doc)


def seed_field() -> Field[int]:
    return whole_number(1, 0, SEEDS - 1, "The seed of the random numbers.")


def probability(default: str | None, doc: str, read: Callable[[str, str], Level] = read_level) -> Field[Any]:
    """A float that also knows how it was written, so that 1 - 1e-20 is not 1."""
    return Number(None if default is None else read("", default), read, Level.text_of, bounds=(0, 1), doc=doc)


def several(default: T, read: Callable[[str, str], T], write: Callable[[Any], str], doc: str) -> Field[T]:
    """A tuple. From Python a list does as well."""
    return ClassSelector(default, read, write, class_=(tuple, list), instantiate=False, doc=doc)


def numbers(default: tuple[Any, ...], domain: Domain, most: int, doc: str) -> Field[tuple[Any, ...]]:
    """A tuple of numbers, which may be empty if the default is."""

    def read(name: str, text: str) -> tuple[Any, ...]:
        return read_numbers(name, text, domain, most) if default or text.strip() else ()

    return several(default, read, lambda each: " ".join(map(number_text, each)), doc)


def words(read: Callable[[str, str], str], doc: str) -> Field[str]:
    return String("", read, str, doc=doc)


def choice(default: T, options: Sequence[T], doc: str) -> Field[T]:
    def read(name: str, text: str) -> T:
        for option in options:
            if str(option) == text.strip().lower():
                return option
        raise refusal(name, text, f"is not allowed: it must be one of {', '.join(map(str, options))}")

    return Selector(default, read, str, objects=list(options), doc=doc)


def switch(default: bool, doc: str) -> Field[bool]:
    def read(name: str, text: str) -> bool:
        if text.strip().lower() not in ("0", "1", "false", "true"):
            raise refusal(name, text, "is not allowed: it must be 0 or 1")
        return text.strip().lower() in ("1", "true")

    return Boolean(default, read, lambda on: str(int(on)), doc=doc)

"""A distribution as the visitor has given it: a family by one set of its parameters, or a formula.

Either way it has named numbers, each of which a page can put under a slider or solve for.
"""

import copy
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Self

import engine
from engine import Distribution, FormulaError, Parameter, ParameterError
from engine.forms import Form, form_for, forms_of
from engine.operations.knobs import Knob, knobs, with_value
from engine.operations.ranges import OWNERS
from engine.parameters import PROBABILITY, number_text
from explorer.text import formatting

MOST_KNOBS = 24
"""Further numbers of a formula get no slider."""


@dataclass(frozen=True)
class Member:
    d: Distribution
    form_index: int
    numbers: tuple[float, ...]
    """As they were given. Converting there and back would not always restore them."""

    @classmethod
    def of(cls, d: Distribution, form: Form | None = None) -> Self:
        """Raises ParameterError if that form cannot give it."""
        # A member whose own values are rounded is given only by those that it was made from.
        form = form or (form_for(type(d), d._given) if d._given else None)
        index = forms_of(type(d)).index(form) if form else 0
        d = d if index or not d._given else type(d)(**d.values)
        return cls(d, index, tuple((form.values_of(d) if form and index else d.values).values()))

    @classmethod
    def made(cls, family: type[Distribution], form: Form, values: Mapping[str, float]) -> Self:
        """Those that are left out take the form's defaults."""
        every = {
            each.name: each.domain.check(each.name, values.get(each.name, each.default)) for each in form.parameters
        }
        return cls(family(**every), forms_of(family).index(form), tuple(every.values()))

    @property
    def forms(self) -> tuple[Form, ...]:
        return forms_of(type(self.d))

    @property
    def form(self) -> Form:
        return self.forms[self.form_index]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.form.parameters

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.form.names, self.numbers, strict=True))

    @property
    def kind(self) -> object:
        """What stays the same while the numbers change."""
        return self.d.id, self.form_index

    @property
    def latex(self) -> str:
        return self.form.formula

    @property
    def name(self) -> str:
        return formatting.titled(self.d.title, self.parameters, self.numbers)

    @property
    def text(self) -> str:
        """As a formula."""
        named = (f"{name}=" * bool(self.form_index) + number_text(value) for name, value in self.values.items())
        return f"{self.d.id}({', '.join(named)})"

    def without(self, names: Collection[str]) -> object:
        """What stays the same while these numbers change."""
        return self.kind, tuple(value for name, value in self.values.items() if name not in names)

    def changed(self, values: Mapping[str, float]) -> "Member":
        return self.made(type(self.d), self.form, self.values | dict(values))

    def link(self) -> dict[str, str]:
        """The parameters are always written, so that a link does not depend on their defaults."""
        return {"dist": self.d.id} | {name: number_text(value) for name, value in self.values.items()}


class Misfit(ParameterError):
    """A number with which a formula no longer gives a distribution. `allowed` is the reason."""

    def __str__(self) -> str:
        return f"{self.name} = {number_text(float(self.value))} does not fit: {self.allowed}"  # type: ignore[arg-type]


@lru_cache(maxsize=64)
def _partners(text: str) -> dict[str, str]:
    """The two weights of a mixture of two, each by the other's name, if they add up to 1. They then keep doing so."""
    weights: dict[int, dict[str, float]] = {}
    for index, knob in enumerate(knobs(text), 1):
        if knob.owner == OWNERS["mixture"] and not knob.held:
            weights.setdefault(knob.owner_start, {})[f"number{index}"] = knob.value if index <= MOST_KNOBS else math.nan
    partners: dict[str, str] = {}
    for own in weights.values():
        if len(own) == 2 and abs(sum(own.values()) - 1) < 1e-15:
            first, second = own
            partners |= {first: second, second: first}
    return partners


@lru_cache(maxsize=64)
def _named_knobs(text: str) -> dict[str, Knob]:
    named = {}
    for index, knob in enumerate(knobs(text)[:MOST_KNOBS], 1):
        name, parameter = f"number{index}", copy.copy(knob.parameter)
        if name in _partners(text):
            parameter = replace(parameter, domain=PROBABILITY, slider=(0, 1))
        parameter.__set_name__(Written, name)
        named[name] = replace(knob, parameter=parameter)
    return named


parsed = lru_cache(maxsize=64)(engine.parse)


@dataclass(frozen=True)
class Written:
    """A formula. Its numbers are called number1, number2 and so on."""

    text: str

    @property
    def d(self) -> Distribution:
        return parsed(self.text)

    @property
    def knobs(self) -> dict[str, Knob]:
        return _named_knobs(self.text)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(knob.parameter for knob in self.knobs.values())

    @property
    def values(self) -> dict[str, float]:
        return {name: float(knob.value) for name, knob in self.knobs.items()}

    @property
    def kind(self) -> object:
        return tuple((knob.owner, knob.parameter.meaning) for knob in self.knobs.values())

    @property
    def latex(self) -> str:
        return self.d.formula

    @property
    def name(self) -> str:
        return formatting.shortened_formula(self.text)

    def _text_with(self, values: Mapping[str, float]) -> str:
        text, partners = self.text, _partners(self.text)
        rests = {partners[name]: float(1 - Fraction(repr(float(w)))) for name, w in values.items() if name in partners}
        values = rests | dict(values)
        # From the right, so that the places of the others stay as they are.
        for name in [name for name in reversed(self.knobs) if name in values]:
            text = with_value(text, self.knobs[name], values[name])
        return text

    def without(self, names: Collection[str]) -> object:
        return self._text_with(dict.fromkeys(names, 1))

    def changed(self, values: Mapping[str, float]) -> "Written":
        text = self._text_with(values)
        try:
            parsed(text)
        except FormulaError as error:
            raise Misfit(*list(values.items())[-1], error.reason) from None
        return Written(text)

    def link(self) -> dict[str, str]:
        return {"formula": self.text}


Given = Member | Written

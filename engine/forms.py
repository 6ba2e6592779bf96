"""The ways in which textbooks give a family: its own parameters, and others that it declares in `_other_forms`."""

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from engine.parameters import Parameter, ParameterError, number_text

if TYPE_CHECKING:
    from engine.distribution import Distribution

HARMLESS = 1e-11
"""The relative error in a probability that rounding a converted parameter may cause."""


class Form:
    """One set of parameters that determines a member. The further keywords declare them, in order.

    `to_own` takes their values and returns those of the family's own, and `from_member` is its inverse. Where
    `is_delicate`, rounding the own ones would cost digits. The member then keeps these values in `_given`, and the
    family computes from them.
    """

    def __init__(
        self,
        label: str,
        formula: str,
        to_own: Callable[..., tuple[float, ...]],
        from_member: Callable[[Any], tuple[float, ...]],
        is_delicate: Callable[..., bool] | None = None,
        /,
        **parameters: Parameter,
    ) -> None:
        self.label, self.formula = label, formula
        self._to_own, self._from_member, self._is_delicate = to_own, from_member, is_delicate
        self.names = tuple(parameters)
        self.parameters = tuple(copy.copy(each) for each in parameters.values())
        for name, each in zip(self.names, self.parameters, strict=True):
            each.__set_name__(Form, name)

    def __repr__(self) -> str:
        return f"<the form by {self.label}>"

    def values_of(self, d: "Distribution") -> dict[str, float]:
        """Raises ParameterError if one of them lies outside its domain."""
        values = self.unchecked_values_of(d)
        for each in self.parameters:
            # Rounding can carry a value at an end of its domain just past it.
            if values[each.name] not in each.domain:
                values[each.name] = float(f"{values[each.name]:.12g}")
        return {each.name: each.domain.check(each.name, values[each.name]) for each in self.parameters}

    def unchecked_values_of(self, d: "Distribution") -> dict[str, float]:
        """Shortened where that gives the same member, so that a variance of 2 comes back as 2."""
        if d._given and tuple(d._given) == self.names:
            return dict(d._given)
        values = dict(zip(self.names, self._from_member(d), strict=True))
        short = {name: float(f"{value:.12g}") for name, value in values.items()}
        if short != values and values != d.values:
            with suppress(ParameterError):
                if type(d)(**short) == d:
                    return short
        return values

    def state(self, family: "type[Distribution]", given: Mapping[str, float]) -> dict[str, Any]:
        """The attributes of the member with these values. An error names one of those that were given."""
        values = {
            each.name: each.domain.check(each.name, given.get(each.name, each.default)) for each in self.parameters
        }
        own_names = forms_of(family)[0].names
        blamed = [name for name in self.names if name in given and name not in own_names][-1]
        try:
            converted = zip(family.parameters, self._to_own(*values.values()), strict=True)
            own: dict[str, Any] = {each.name: each.domain.check(each.name, value) for each, value in converted}
        except ParameterError as error:
            if error.name in given:
                raise
            raise ParameterError(blamed, values[blamed], self._demand(error, values, blamed)) from None
        return own | {"_given": values} if self._is_delicate and self._is_delicate(*values.values()) else own

    def _demand(self, error: ParameterError, values: Mapping[str, float], blamed: str) -> str:
        """What the blamed value must be, where the error is about a default or about one of the family's own."""
        if error.name in values:
            default = number_text(values[error.name])
            return f"given with another {error.name} than the default, {default}, since that has to be {error.allowed}"
        others = listed(f"{name} = {number_text(value)}" for name, value in values.items() if name != blamed)
        beside = f"with {others} " if others else ""
        return f"such that {error.name} is {error.allowed}, but {beside}it gives {error.name} = {error.value:.6g}"


def listed(words: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *most, last = [*words] or [""]
    return f"{', '.join(most)} and {last}" if most else last


@cache
def forms_of(family: "type[Distribution]") -> tuple[Form, ...]:
    """The family's own comes first."""
    own = Form(
        family._given_by or listed(each.meaning for each in family.parameters),
        family.formula,
        lambda *values: values,
        lambda d: tuple(d.values.values()),
        **{each.name: each for each in family.parameters},
    )
    return own, *family._other_forms


def form_for(family: "type[Distribution]", names: Collection[str]) -> Form:
    """The first that holds all these names. If they are a mapping's, an error shows the value too."""
    forms = forms_of(family)
    left = forms
    before: list[str] = []
    for name in names:
        left = tuple(form for form in left if name in form.names)
        if not left:
            choices = "; or ".join(", ".join(form.names) for form in forms)
            if any(name in form.names for form in forms):
                reason = f"left out beside {listed(before)}, since {family.id} takes one of these sets: {choices}"
            else:
                reason = f"left out, since {family.id} takes only {choices}"
            raise ParameterError(name, names[name] if isinstance(names, Mapping) else ..., reason)
        before.append(name)
    return left[0]

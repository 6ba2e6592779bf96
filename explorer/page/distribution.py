"""For a page on which the visitor picks a family. In a link its parameters are keys under their own names."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

from engine import FAMILIES, Distribution, Parameter, ParameterError
from engine.forms import Form, form_for, forms_of
from engine.parameters import number_text
from explorer.page.fields import ClassSelector, Field
from explorer.page.given import Given, Member
from explorer.page.sliders import Slider
from explorer.page.state import BAD_INPUT, State, blamed
from explorer.page.store import Remembered, derived
from explorer.text.families import Named, read_name
from explorer.text.parsing import InputError, read_in, refusal


def distribution(default: Distribution, doc: str) -> Field[Distribution]:
    """The parameter `dist` of a DistributionState."""

    def read(name: str, text: str) -> Distribution:
        return read_name(name, text).member()

    return ClassSelector(default, read, lambda d: d.id, class_=Distribution, instantiate=False, doc=doc)


def names_in_any_form(family: type[Distribution]) -> list[str]:
    return list(dict.fromkeys(name for form in forms_of(family) for name in form.names))


class DistributionState(State):
    dist: Field[Distribution]

    keeps_form: ClassVar[bool] = True
    """Whether a family that a link gives by other parameters keeps them, or is shown by its own."""

    _member = Remembered[Member | None](None)
    """Where `dist` is given by other parameters than its own."""

    @derived
    def given(self) -> Given:
        return self._as_given()

    def _as_given(self) -> Given:
        member, d = self._member, self.dist
        return member if member and member.d == d else Member.of(d)

    def take(self, given: Given) -> None:
        self.dist = given.d
        self._member = given if isinstance(given, Member) and given.form_index and self.keeps_form else None

    def declared(self, key: str) -> Parameter:
        return next(each for each in self.given.parameters if each.name == key)

    def link_keys(self) -> list[str]:
        return [*super().link_keys(), *(names_in_any_form(type(self.dist)) if self.dist.parameters else ())]

    def control_keys(self) -> list[str]:
        return [*self.fields(), *self.given.values, "form"]

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        """Read the parameters all at once, since one can depend on another. Those at fault take their defaults."""
        named = read_name("dist", link["dist"]).taking(link) if "dist" in loaded else Named(type(self.dist))
        if "dist" in loaded:
            self.dist = named.member()
        texts = {key: link[key] for key in names_in_any_form(named.family) if key in link}
        form, values = self._form_of(named.family, texts), {}
        for each in (each for each in form.parameters if each.name in texts):
            try:
                values[each.name] = float(read_in(each.name, texts[each.name], each.domain))
            except BAD_INPUT as error:
                self.note(error)
        self._member = None
        while values:
            try:
                self.take(self._member_with(named, form, values))
                return
            except ParameterError as error:
                culprit = error.name if error.name in values else next(reversed(values))
                del values[culprit]
                self.note(blamed(culprit, link[culprit], error))

    def _form_of(self, family: type[Distribution], texts: dict[str, str]) -> Form:
        """Keys that belong to another form than the first ones are taken out."""
        while True:
            try:
                return form_for(family, texts)
            except ParameterError as error:
                reason = f"is not allowed: it must be {error.allowed}"
                self.notes += (f"{refusal(error.name, texts.pop(error.name), reason)}.",)

    def _member_with(self, named: Named, form: Form, values: dict[str, float]) -> Member:
        if form is forms_of(named.family)[0]:
            return Member.of(self.dist.replace(**named.values(values)))
        brought = form.values_of(named.member()) if named.alias else {}
        return Member.made(named.family, form, brought | values)

    def assign_all(self, changes: Mapping[str, str]) -> None:
        own = {
            key: float(read_in(key, text, self.declared(key).domain))
            for key, text in changes.items()
            if self._is_parameter(key)
        }
        if own:
            self.take(self.given.changed(own))
        super().assign_all({key: text for key, text in changes.items() if key not in own})

    def assign(self, key: str, text: str) -> None:
        if key == "form":
            self._give_by(text)
        else:
            super().assign(key, text)
        if key == "dist":
            self._member = None

    def _give_by(self, index: str) -> None:
        offered = self.given.forms if isinstance(self.given, Member) else ()
        forms = {str(each): form for each, form in enumerate(offered)}
        if index in forms:
            try:
                self.take(Member.of(self.dist, forms[index]))
            except ParameterError as error:
                raise InputError(f"These values cannot be given by {forms[index].label}: {error}") from None

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("dist", "form"):
            self.rejected = {}
        super().enter(key, text, typed)

    def _try(self, changes: Mapping[str, str]) -> ValueError | None:
        before = self._member
        if error := super()._try(changes):
            self._member = before
        return error

    def slider_ranges(self) -> dict[str, Slider]:
        return {each.name: Slider.of(each) for each in self.given.parameters}

    def _is_parameter(self, key: str) -> bool:
        """Without reading `dist` for one of the page's own keys, whose control then does not depend on it."""
        return key not in self.fields() and key in self.given.values

    def value(self, key: str) -> Any:
        return self.given.values[key] if self._is_parameter(key) else super().value(key)

    def text(self, key: str) -> str:
        if key == "form":
            return str(self.given.form_index) if isinstance(self.given, Member) else ""
        return number_text(self.value(key)) if self._is_parameter(key) else super().text(key)

    def label(self, key: str) -> str:
        symbol = self.declared(key).symbol if self._is_parameter(key) else key
        return f"{key} ({symbol})" if symbol != key else super().label(key)

    def link(self) -> dict[str, str]:
        return self.given.link() | {key: text for key, text in super().link().items() if key != "dist"}

    def link_for(self, values: Mapping[str, Any]) -> dict[str, str]:
        d: Any = values.get("dist")
        if d is not None and not any(type(d) is each or each in type(d).__bases__ for each in FAMILIES.values()):
            raise InputError(f"dist = {d!r} is not allowed: it must be of one of the families in ogive.FAMILIES")
        own = (d._given or d.values) if d else {}
        return super().link_for(values) | {key: number_text(value) for key, value in own.items()}

    def checked(self, key: str, value: Any, text: str | None) -> Any:
        return value if key == "dist" else super().checked(key, value, text)

    def adopt_one(self, key: str, value: Any) -> None:
        if key != "dist" or value.id != self.dist.id:
            super().adopt_one(key, value)
        if key == "dist":
            before, self.dist, self.rejected = self._member, value, {}
            # The sliders stay as the visitor chose them, if they can.
            with suppress(ParameterError):
                self.take(Member.of(value, before.form if before else None))

"""For a page on which the visitor picks a family. In a link its parameters are keys under their own names."""

from collections.abc import Mapping
from typing import Any

from engine import FAMILIES, Distribution, Parameter, ParameterError
from engine.parameters import number_text
from explorer.page.fields import ClassSelector, Field
from explorer.page.sliders import Slider
from explorer.page.state import BAD_INPUT, State, blamed
from explorer.text.families import Named, read_name
from explorer.text.parsing import InputError, read_in


def distribution(default: Distribution, doc: str) -> Field[Distribution]:
    """The parameter `dist` of a DistributionState."""

    def read(name: str, text: str) -> Distribution:
        return read_name(name, text).member()

    return ClassSelector(default, read, lambda d: d.id, class_=Distribution, instantiate=False, doc=doc)


class DistributionState(State):
    dist: Field[Distribution]

    def _declared(self, key: str) -> Parameter:
        return next(each for each in self.dist.parameters if each.name == key)

    def _read_parameter(self, key: str, text: str) -> float:
        return float(read_in(key, text, self._declared(key).domain))

    def link_keys(self) -> list[str]:
        return [*super().link_keys(), *self.dist.values]

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        """Read the parameters all at once, since one can depend on another. Those at fault take their defaults."""
        named = read_name("dist", link["dist"]) if "dist" in loaded else Named(type(self.dist))
        values = {}
        for key in (key for key in self.dist.values if key in link):
            try:
                values[key] = self._read_parameter(key, link[key])
            except BAD_INPUT as error:
                self.note(error)
        while values:
            try:
                self.dist = self.dist.replace(**named.values(values))
                return
            except ParameterError as error:
                culprit = error.name if error.name in values else next(reversed(values))
                del values[culprit]
                self.note(blamed(culprit, link[culprit], error))

    def assign_all(self, changes: Mapping[str, str]) -> None:
        own = {key: self._read_parameter(key, text) for key, text in changes.items() if key in self.dist.values}
        self.dist = self.dist.replace(**own) if own else self.dist
        super().assign_all({key: text for key, text in changes.items() if key not in own})

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key == "dist":
            self.rejected = {}
        super().enter(key, text, typed)

    def slider_ranges(self) -> dict[str, Slider]:
        return {each.name: Slider.of(each) for each in self.dist.parameters}

    def _is_parameter(self, key: str) -> bool:
        """Without reading `dist` for one of the page's own keys, whose control then does not depend on it."""
        return key not in self.fields() and key in self.dist.values

    def value(self, key: str) -> Any:
        return self.dist.values[key] if self._is_parameter(key) else super().value(key)

    def text(self, key: str) -> str:
        return number_text(self.value(key)) if self._is_parameter(key) else super().text(key)

    def label(self, key: str) -> str:
        symbol = self._declared(key).symbol if self._is_parameter(key) else key
        return f"{key} ({symbol})" if symbol != key else super().label(key)

    def link(self) -> dict[str, str]:
        """The parameters are always written, so that a link does not depend on their defaults."""
        return {key: self.text(key) for key in ("dist", *self.dist.values)} | super().link()

    def link_for(self, values: Mapping[str, Any]) -> dict[str, str]:
        d: Any = values.get("dist")
        if d is not None and not any(type(d) is each or each in type(d).__bases__ for each in FAMILIES.values()):
            raise InputError(f"dist = {d!r} is not allowed: it must be of one of the families in ogive.FAMILIES")
        return super().link_for(values) | {key: number_text(value) for key, value in (d.values if d else {}).items()}

    def checked(self, key: str, value: Any, text: str | None) -> Any:
        return value if key == "dist" else super().checked(key, value, text)

    def adopt_one(self, key: str, value: Any) -> None:
        if key != "dist" or value.id != self.dist.id:
            super().adopt_one(key, value)
        if key == "dist":
            self.dist, self.rejected = value, {}

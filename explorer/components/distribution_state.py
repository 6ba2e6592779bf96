"""The state of a page on which the visitor picks a family. Its parameters are link keys under their own names."""

from collections.abc import Mapping
from typing import Any

from engine import Distribution, Normal, Parameter, ParameterError
from engine.parameters import number_text
from explorer.components.families import Named, read_name
from explorer.components.parsing import read_in
from explorer.components.sliders import Slider
from explorer.components.state import BAD_INPUT, Field, LinkedState, blamed


class DistributionState(LinkedState):
    dist: Field[Distribution] = Field(Normal(), lambda name, text: read_name(name, text).member(), lambda d: d.id)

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
        while True:
            try:
                self.dist = self.dist.replace(**named.values(values)) if values else self.dist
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
            self.rejected.clear()
        super().enter(key, text, typed)

    def slider_ranges(self) -> dict[str, Slider]:
        return {each.name: Slider.of(each) for each in self.dist.parameters}

    def value(self, key: str) -> Any:
        return self.dist.values[key] if key in self.dist.values else super().value(key)

    def text(self, key: str) -> str:
        return number_text(self.value(key)) if key in self.dist.values else super().text(key)

    def label(self, key: str) -> str:
        symbol = self._declared(key).symbol if key in self.dist.values else key
        return f"{key} ({symbol})" if symbol != key else super().label(key)

    def link(self) -> dict[str, str]:
        """The parameters are always written, so that a link does not depend on their defaults."""
        return {key: self.text(key) for key in ("dist", *self.dist.values)} | super().link()

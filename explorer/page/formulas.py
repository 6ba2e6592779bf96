"""For a page that also takes a formula in place of a family. The link's key `formula` then stands for `dist`."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from engine import Distribution, FormulaError, names
from engine.operations.base import Formula
from engine.operations.knobs import spelled_out
from engine.operations.reading import restore_pluses
from explorer.page import editing
from explorer.page.distribution import DistributionState
from explorer.page.editing import MENTION
from explorer.page.fields import Field, words
from explorer.page.given import Given, Written, parsed
from explorer.page.state import Rejection
from explorer.text import formatting, tables
from explorer.text.parsing import InputError, refusal

STARTERS = {"table": "table([0, 1, 2, 3], [0.1, 0.3, 0.4, 0.2])", "density": "density(x^2, 0, 2)"}
"""What the picker offers beside the families."""

EDITORS = ("table", *editing.DENSITY_PARTS)


def read_formula(name: str, text: str) -> str:
    text = " ".join(text.split())
    try:
        if text:
            parsed(text)
    except FormulaError as error:
        raise refusal(name, text, f"cannot be used: {error}") from None
    return text and spelled_out(re.sub(" ?, ?", ", ", text))


def formula_field() -> Field[str]:
    return words(read_formula, 'A formula for `dist`, such as "truncate(normal(1, 1), 0, inf)". Empty for a family.')


def formula_for(name: str) -> str:
    """The formula that stands where a family's name is expected, if one does. A name may have brackets too."""
    return STARTERS.get(name.strip().lower(), name if "(" in name and not names.find(name) else "")


def with_formula(link: Mapping[str, str]) -> Mapping[str, str]:
    """With its formula under `formula` alone, whichever key it came in, and with the pluses that a URL loses."""
    if text := link.get("formula") or formula_for(link.get("dist", "")):
        return {key: each for key, each in link.items() if key != "dist"} | {"formula": restore_pluses(text)}
    return link


def _usable(edited: str) -> str:
    try:
        parsed(edited)
    except FormulaError as error:
        raise InputError(f"That cannot be used: {error.reason}") from None
    return edited


class FormulaState(DistributionState):
    formula: Field[str]

    def _as_given(self) -> Given:
        return Written(self.formula) if self.formula else super()._as_given()

    def take(self, given: Given) -> None:
        super().take(given)
        self.formula = given.text if isinstance(given, Written) else ""

    def replaced(self) -> None:
        """For a page to override: the distribution is now another kind of thing."""

    def load(self, link: Mapping[str, str]) -> None:
        super().load(with_formula(link))

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if self.formula:
            self.take(editing.given_by(self.formula))
        else:
            super().complete(loaded, link)

    def control_keys(self) -> list[str]:
        mentions = editing.mentions(self.formula) if self.formula else ()
        return [*super().control_keys(), *EDITORS, *(f"{MENTION}{index}" for index in range(len(mentions)))]

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in editing.DENSITY_PARTS:
            # x(1 - x) is refused until its range has been typed too, so it must wait in its box.
            self.rejected = {name: each for name, each in self.rejected.items() if name in editing.DENSITY_PARTS}
            waiting = {name: each.typed for name, each in self.rejected.items() if each.typed is not None}
            if waiting and not self._try(waiting | {key: text}):
                self.rejected, self.sliders = {}, self._fitted_sliders()
                return
        elif key in ("formula", "table") or key.startswith(MENTION):
            self.rejected = {}
        super().enter(key, text, typed)

    def assign_all(self, changes: Mapping[str, str]) -> None:
        """The parts of a density are taken together."""
        parts = {key: text for key, text in changes.items() if key in editing.DENSITY_PARTS}
        if parts:
            self._write(_usable(editing.with_density_parts(self.formula, parts)))
        super().assign_all({key: text for key, text in changes.items() if key not in parts})

    def actions(self) -> dict[str, Callable[[str], None]]:
        """For the view: the buttons of assets/templates/given.html."""
        return {
            "modify": lambda step: self._rewrite(editing.modified(self.given, step)),
            "unmodify": lambda _: self._rewrite(editing.undone(self.given.text) or self.given.text),
            "recount": self._recount,
        }

    def _recount(self, _: str) -> None:
        if other := editing.other_count(self.given):
            self._rewrite(other.switched)

    def _rewrite(self, text: str) -> None:
        """Take a formula that a button has made. If it is refused, the reason alone is shown."""
        try:
            parsed(text)
        except FormulaError as error:
            self.rejected = {"formula": Rejection(f"That cannot be done here: {error.reason}.", None)}
        else:
            self.enter("formula", text)

    def assign(self, key: str, text: str) -> None:
        if key == "dist" and not formula_for(text):
            super().assign(key, text)
            self.formula = ""
        elif key in ("dist", "formula"):
            self._write(read_formula("formula", formula_for(text) if key == "dist" else text))
        elif key == "table":
            self._write(_usable(tables.as_formula(text)))
        elif key.startswith(MENTION):
            self._write(_usable(editing.with_family(self.formula, int(key.removeprefix(MENTION)), text)))
        else:
            super().assign(key, text)

    def _write(self, text: str) -> None:
        """An empty text leaves the first family that was in the formula."""
        before = self.given.kind
        self.take(editing.given_by(text or editing.first_family(self.given.text)))
        if self.given.kind != before:
            self.replaced()

    def text(self, key: str) -> str:
        if key == "table":
            return tables.as_rows(self.formula)
        if key in editing.DENSITY_PARTS:
            return editing.density_parts(self.formula)[key]
        if key.startswith(MENTION):
            return editing.mentions(self.formula)[int(key.removeprefix(MENTION))].family
        if self._is_parameter(key) and self.formula:
            return formatting.fraction(self.value(key)) or super().text(key)
        return super().text(key)

    def label(self, key: str) -> str:
        if self._is_parameter(key) and self.formula:
            return self.declared(key).symbol or self.declared(key).meaning
        return "The formula" if key == "formula" else super().label(key)

    # From Python

    def link_for(self, values: Mapping[str, Any]) -> dict[str, str]:
        if isinstance(d := values.get("dist"), Formula):
            values = {"formula": str(d)} | {key: each for key, each in values.items() if key != "dist"}
        return super().link_for(values)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """`dist` and `formula` say the same, so only one of them is entered."""
        d: Distribution | None = changes.get("dist")
        text = changes.get("formula") or (str(d) if isinstance(d, Formula) else "")
        rest = {key: each for key, each in changes.items() if key not in ("dist", "formula")}
        if text or (d is None and "formula" in changes):
            self.assign("formula", self.link_for({"formula": text})["formula"])
            self.rejected = {}
        elif d is not None:
            self.formula, rest = "", {"dist": d} | rest
        super().adopt(rest)

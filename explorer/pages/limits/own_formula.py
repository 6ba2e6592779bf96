"""A formula of the visitor's own, with its inputs and their correlations: three keys, and two boxes for each input."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from engine import Domain, FormulaError, ParameterError
from engine.expressions import inputs as expressions
from engine.expressions.inputs import LONGEST_NAME, MOST_INPUTS, Expression
from engine.inference.measured import correlation_root
from engine.inference.propagation import FUNCTIONS
from engine.operations.reading import restore_pluses
from engine.parameters import number_text
from explorer.page.fields import Field, String, several
from explorer.page.state import State
from explorer.text.parsing import InputError, read_in, refusal

Inputs: TypeAlias = tuple[tuple[str, float, float], ...]
Pairs: TypeAlias = tuple[tuple[str, str, float], ...]

OWN = "own"
PENDULUM, ITS_INPUTS = "g = 4*pi^2*L/T^2", (("L", 1, 0.002), ("T", 2.007, 0.005))
VALUE, ERROR, CORRELATION = Domain(-1e35, 1e35), Domain(0, 1e35), Domain(-1, 1)
MOST_KEPT = 2 * MOST_INPUTS
"""Inputs outlast their formula, so that a slip in typing it loses none."""
BOXES = {"value": "The value of", "error": "The error of"}

_NAME = re.compile(rf"[^\W\d_]\w{{0,{LONGEST_NAME - 1}}}")


def _read_formula(key: str, text: str) -> str:
    text = " ".join(text.split())
    try:
        expressions.read(text)
    except FormulaError as error:
        raise refusal(key, text, f"cannot be used: {error}") from None
    return text


def _triples(key: str, text: str, names: int, wanted: str) -> list[list[str]]:
    """Each starts with so many names. A comma before a digit is a decimal mark."""
    items = [re.sub("[=:±]", " ", item).split() for item in re.split(r";|,(?!\d)", text) if item.strip()]
    if not all(len(item) == 3 and all(map(_NAME.fullmatch, item[:names])) for item in items):
        raise refusal(key, text, f"is not allowed: it must be {wanted}, with commas between several")
    return items


def _read_inputs(key: str, text: str) -> Inputs:
    items = _triples(key, text, 1, "a name, its value and its error, as in L 1.5 0.02")
    if not len({name for name, _, _ in items}) == len(items) <= MOST_KEPT:
        raise refusal(key, text, f"is not allowed: it must have up to {MOST_KEPT} names, each only once")
    return tuple((name, read_in(key, value, VALUE), read_in(key, error, ERROR)) for name, value, error in items)


def _read_pairs(key: str, text: str) -> Pairs:
    items = _triples(key, text, 2, "two names and a number from −1 to 1")
    if len({frozenset((a, b)) for a, b, _ in items if a != b}) < len(items):
        raise refusal(key, text, "is not allowed: it must have pairs of two different inputs, each only once")
    return tuple((a, b, read_in(key, rho, CORRELATION)) for a, b, rho in items)


def _written(triples: Iterable[tuple[Any, ...]]) -> str:
    return ", ".join(" ".join(x if isinstance(x, str) else number_text(x) for x in each) for each in triples)


def formula_field() -> Field[str]:
    return String(PENDULUM, _read_formula, str, doc="Propagation: your own formula. Setting it sets `function` to own.")


def inputs_field() -> Field[Inputs]:
    return several(ITS_INPUTS, _read_inputs, _written, "Propagation: (name, value, error) for each input of `formula`.")


def correlations_field() -> Field[Pairs]:
    return several((), _read_pairs, _written, "Propagation: (name, name, correlation) for pairs of those inputs.")


def _box(key: str) -> tuple[str, str] | None:
    """The kind of an input's box, and the input's name."""
    kind, _, name = key.partition("_")
    return (kind, name) if name and kind in BOXES else None


class OwnFormulaState(State):
    function: Field[str]
    formula: Field[str]
    inputs: Field[Inputs]
    correlations: Field[Pairs]

    @property
    def is_own(self) -> bool:
        return self.function == OWN

    @property
    def expression(self) -> Expression:
        """Of the function that is chosen."""
        return expressions.read(self.formula if self.is_own else FUNCTIONS[self.function].text)

    @property
    def names(self) -> tuple[str, ...]:
        """Those in the formula."""
        return expressions.read(self.formula).names

    @property
    def known(self) -> dict[str, tuple[float, float]]:
        return {name: (value, error) for name, value, error in self.inputs}

    @property
    def missing(self) -> list[str]:
        """The inputs that the chosen function needs, and that have no value yet."""
        return [name for name in self.names if name not in self.known] if self.is_own else []

    def load(self, link: Mapping[str, str]) -> None:
        if "formula" in link:
            result, sign, text = link["formula"].rpartition("=")
            link = {**link, "formula": result + sign + restore_pluses(text)}
        super().load(link)

    def start_with(self, values: Mapping[str, Any]) -> None:
        """Only in a link can a space be a lost plus sign."""
        if "formula" in values:
            _read_formula("formula", values["formula"])
        super().start_with(values)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "formula" in loaded and "function" not in loaded:
            self.function = OWN

    def validate(self) -> None:
        if not self.correlations:
            return
        if not {name for a, b, _ in self.correlations for name in (a, b)} <= set(self.names):
            allowed = f"between inputs of the formula: {', '.join(self.names)}"
            raise ParameterError("correlations", self.text("correlations"), allowed)
        correlation_root(self.names, self.correlations)

    def link(self) -> dict[str, str]:
        """Without the inputs of earlier formulas."""
        link = super().link()
        if "formula" in link:
            link["function"] = self.function
        if "inputs" in link:
            used = tuple(each for each in self.inputs if each[0] in self.names)
            link["inputs"] = _written(used)
            if used == ITS_INPUTS:
                del link["inputs"]
        return link

    def control_keys(self) -> list[str]:
        return [*super().control_keys(), *(f"{kind}_{name}" for name in self.names for kind in BOXES)]

    def label(self, key: str) -> str:
        if box := _box(key):
            return f"{BOXES[box[0]]} {box[1]}"
        return f"The {key}" if key in ("formula", "correlations") else super().label(key)

    def text(self, key: str) -> str:
        """The box of an error that is zero stays empty."""
        if not (box := _box(key)):
            return super().text(key)
        if box[1] not in self.known:
            return ""
        value, error = self.known[box[1]]
        return number_text(value) if box[0] == "value" else number_text(error) if error else ""

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        super().enter(key, text, typed)
        self.forget_rejections(*(each for each in self.rejected if each not in self.control_keys()))

    def assign_all(self, changes: Mapping[str, str]) -> None:
        """An error or a correlation may have waited in its box for the value or the formula that it belongs to."""
        last = {key: text for key, text in changes.items() if key.startswith(("error_", "correlations"))}
        super().assign_all({key: text for key, text in changes.items() if key not in last} | last)

    def assign(self, key: str, text: str) -> None:
        if box := _box(key):
            self._assign_box(key, text, *box)
            return
        super().assign(key, text)
        if key == "formula":
            self.function = OWN
            self.correlations = tuple(each for each in self.correlations if {*each[:2]} <= {*self.names})

    def _assign_box(self, key: str, text: str, kind: str, name: str) -> None:
        known = self.known
        if kind == "value":
            known[name] = read_in(key, text, VALUE), known.get(name, (0, 0))[1]
        elif name in known:
            known[name] = known[name][0], read_in(key, text.strip() or "0", ERROR)
        else:
            raise InputError(f"Give the value of {name} too")
        unused = [each for each in known if each not in self.names]
        forgotten = unused[: max(len(known) - MOST_KEPT, 0)]
        self.inputs = tuple((each, *numbers) for each, numbers in known.items() if each not in forgotten)

"""The numbers in a formula, each with what a slider needs, and the writing of a new value into the text."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from engine import forms
from engine.distribution import Distribution
from engine.expressions import constants, syntax
from engine.expressions.errors import FormulaError
from engine.expressions.tokens import SUPERSCRIPTS
from engine.expressions.tree import Node
from engine.operations import calls, ranges
from engine.operations.reading import distribution_of, read
from engine.parameters import Parameter, number_text


@dataclass(frozen=True)
class Knob:
    """One number. `text[start:end]` is all of a constant such as `-3` or `pi/2`, and the sign before it in `X - 1`."""

    start: int
    end: int
    value: float
    """An int if the domain is one of whole numbers."""
    parameter: Parameter
    """Its slider's range stays as the value moves, and so need not hold it."""
    owner: str
    """A heading, such as "Normal" or "Cut off"."""
    held: bool
    """Whether a fit should leave it alone: an end of a range, a table's value, or a whole number."""
    owner_start: int
    """Where the owner begins in the text. It tells apart two with one heading."""
    writing: Literal["plain", "term", "bracketed"] = "plain"
    """A term is written with its plus or minus sign."""


def knobs(text: str) -> tuple[Knob, ...]:
    """In the order of the text, for a formula that parses. An infinity has none, nor has the e of e^x."""
    tree = read(text)
    return tuple(sorted(_Finder(text).within(tree, None), key=lambda knob: knob.start))


def with_value(text: str, knob: Knob, value: float) -> str:
    """The text has the same knobs afterwards, in the same order. Those after this one may have moved."""
    if not math.isfinite(value):
        raise ValueError(f"a knob takes a finite number, not {value}")
    old, before, after = text[knob.start : knob.end], text[: knob.start], text[knob.end :]
    new = number_text(value + 0.0)
    if knob.writing == "term":
        gap = " " if old[:1].isspace() or old[1:2].isspace() else ""
        new = f"{gap if old[0].isspace() else ''}{'-' if value < 0 else '+'}{gap}{new.removeprefix('-')}"
    elif knob.writing == "bracketed":
        new = f"({new})"
    if old[0] in SUPERSCRIPTS:
        new = "^" + new
    if after[:1].isspace() and knob.end in dict(syntax.spaces_between_operands(text, calls.is_phrase)):
        # Such a space is a plus sign only after some numbers, as in 1 x^2.
        new += " +"
    elif re.match(r"[eE][-+ ]?[0-9]", after):
        new += "*"
    return before + new + after


def spelled_out(text: str) -> str:
    """With every value that a family had left to its default filled in. A special case becomes its family."""
    tree = read(text)
    for node in sorted(filter(calls.is_family, tree.walk()), key=lambda each: -each.start):
        named = calls.family_of(node)
        given = calls.family_arguments(node, named)
        form = forms.form_for(named.family, given)
        if len(given) == len(form.names) and not named.alias:
            continue
        d = named.member() if node.kind == "name" else distribution_of(node)
        texts = {name: number_text(value) for name, value in form.unchecked_values_of(d).items()}
        texts |= {name: argument.source for name, argument in given.items()}
        is_own = form is forms.forms_of(named.family)[0]
        arguments = ", ".join(value if is_own else f"{name}={value}" for name, value in texts.items())
        text = f"{text[: node.start]}{named.family.id}({arguments}){text[node.end :]}"
    return text


class _Finder:
    def __init__(self, text: str) -> None:
        self.text = text

    def within(self, node: Node, density: Node | None) -> Iterator[Knob]:
        """`density` is the call in whose expression the node lies."""
        if density is None and calls.is_family(node):
            yield from self.of_family(node)
        elif density is None and node.kind == "call" and node.name in calls.OPERATIONS:
            yield from self.of_operation(node)
        else:
            for child in node.children:
                if not child.constant:
                    yield from self.signed(node, child, density)
                elif not (node.kind == "^" and child is node.children[0] and child.bare.is_name("e")):
                    yield self.of_operand(node, child, density)

    def signed(self, parent: Node, node: Node, density: Node | None) -> Iterator[Knob]:
        """A factor that opens a later term of a sum takes the term's sign, so that X - 2*Y slides to X + 2*Y."""
        for knob in self.within(node, density):
            opens_term = parent.kind in ("+", "-") and node is parent.children[1] and knob.start == node.start
            is_factor = knob.parameter.name == "factor" and knob.writing == "plain"
            yield self.as_term(parent, knob) if opens_term and is_factor else knob

    def as_term(self, parent: Node, knob: Knob) -> Knob:
        start = parent.children[0].end
        between = self.text[start : knob.start]
        start += len(between) - len(between.lstrip()) if between.strip() else 0
        value = 0 - knob.value if parent.kind == "-" else knob.value
        return replace(knob, start=start, value=value, writing="term")

    def knob(self, node: Node, parameter: Parameter, owner: str, of: Node, held: bool = False) -> Knob:
        value = _value(node)
        value = int(value) if parameter.domain.integer else value
        is_held = held or parameter.domain.integer
        return Knob(node.start, node.end, value, parameter, owner, is_held, of.start)

    def of_operand(self, parent: Node, node: Node, density: Node | None) -> Knob:
        is_first, factor = node is parent.children[0], ranges.COEFFICIENT if density else ranges.FACTOR
        other = parent.children[-1 if is_first else 0]
        match parent.kind:
            case "+" | "-":
                parameter = ranges.TERM if density else ranges.SHIFT
            case "*":
                parameter = factor
            case "/":
                parameter = factor if is_first else ranges.DIVISOR
            case "^":
                parameter = ranges.BASE if is_first else ranges.EXPONENT
            case _:
                parameter = ranges.LEVEL
        owner = "Density" if density else "Power" if parent.kind == "^" else "Shift and scale"
        knob = self.knob(node, parameter, owner, density or _shifted_part(parent, other))
        if parent.kind in ("+", "-") and not is_first:
            return self.as_term(parent, knob)
        return replace(knob, writing="bracketed") if self.needs_brackets(parent, node, is_first) else knob

    def needs_brackets(self, parent: Node, node: Node, is_first: bool) -> bool:
        """Where digits would run into a neighbour, or leave open how far a division reaches: x(2), x/(2)x."""
        if parent.kind == "*" and not is_first and parent.children[0].end == node.start:
            return True
        runs_on = bool(re.match(r"[\w(|√\[]", self.text[node.end : node.end + 1]))
        return runs_on and parent.kind == "^" and node.kind == "group"

    def of_family(self, node: Node) -> Iterator[Knob]:
        named = calls.family_of(node)
        given = calls.family_arguments(node, named)
        for parameter in forms.form_for(named.family, given).parameters:
            if parameter.name in given:
                yield self.knob(given[parameter.name], parameter, named.family.title, node)

    def of_operation(self, node: Node) -> Iterator[Knob]:
        given, owner = calls.operation_arguments(node), ranges.OWNERS[node.name]
        if node.name == "table":
            yield from self.of_table(node, given)
            return
        for name, child in given.items():
            if constants.infinite_sign(child):
                continue
            if name == "expression" and child.constant:
                yield self.knob(child, ranges.HEIGHT, owner, node, held=True)
            elif not child.constant:
                yield from self.within(child, node if name == "expression" else None)
            elif name in ("low", "high"):
                part = _part(given["d"]) if node.name == "truncate" else None
                yield self.knob(child, ranges.end(name, part), owner, node, held=True)
            elif node.name == "mixture":
                is_weight, number = name.startswith("w"), int(name[1:])
                reach = ranges.reach((_value(each) for key, each in given.items() if key.startswith("w")), 1)
                parameter = ranges.weight(number, reach) if is_weight else ranges.value(number)
                yield self.knob(child, parameter, owner, node, held=not is_weight)
            else:
                parameter = ranges.rank(int(_value(given["n"]))) if name == "k" else ranges.COUNT
                yield self.knob(child, parameter, owner, node)

    def of_table(self, node: Node, given: dict[str, Node]) -> Iterator[Knob]:
        values, weights = given["values"].children, given["weights"].children if "weights" in given else ()
        reach, owner = ranges.reach((abs(_value(each)) for each in values), 10), ranges.OWNERS["table"]
        for number, child in enumerate(values, 1):
            yield self.knob(child, ranges.value(number, -reach, reach), owner, node, held=True)
        reach = ranges.reach(map(_value, weights), 1)
        for number, child in enumerate(weights, 1):
            yield self.knob(child, ranges.weight(number, reach), owner, node)


def _value(node: Node) -> float:
    return float(node.value if node.kind == "number" else constants.value_of(node))


def _part(node: Node) -> Distribution | None:
    try:
        return distribution_of(node)
    except FormulaError:
        return None


def _shifted_part(parent: Node, operand: Node) -> Node:
    """A shift and a factor of one distribution belong together, so both are placed at that distribution."""
    operand = operand.bare
    if parent.kind != "^" and operand.kind in ("+", "-", "*", "/", "negative"):
        varying = [child for child in operand.children if not child.constant]
        if len(varying) == 1:
            return _shifted_part(operand, varying[0])
    return operand

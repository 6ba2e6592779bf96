"""A formula in several named inputs, such as g = 4*pi^2*L/T^2, and its values in floats."""

from collections.abc import Iterator, Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from engine.expressions import constants, syntax
from engine.expressions.errors import FormulaError
from engine.expressions.tokens import FUNCTIONS
from engine.expressions.tree import Node
from engine.numerics.arrays import Array

MOST_INPUTS = 8
LONGEST_NAME = 12
LONGEST_TEXT = 300

_IN_NUMPY = {
    "+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "power", "group": "positive",
    "asin": "arcsin", "acos": "arccos", "atan": "arctan", "min": "minimum", "max": "maximum",
}  # fmt: skip


class Expression(NamedTuple):
    tree: Node
    names: tuple[str, ...]
    """Of the inputs, in the order in which they first appear."""
    result: str
    """The name before the equals sign, if there is one."""


@lru_cache(maxsize=64)
def read(text: str) -> Expression:
    """Raises FormulaError."""
    if len(text) > LONGEST_TEXT:
        raise FormulaError(
            text, LONGEST_TEXT, len(text), f"the text is too long: the limit is {LONGEST_TEXT} characters"
        )
    whole = syntax.read_with_inputs(text)
    tree, result = (whole.children[0], whole.name) if whole.kind == "keyword" else (whole, "")
    if len(result) > LONGEST_NAME:
        raise whole.error(f"a name may have at most {LONGEST_NAME} characters")
    names: dict[str, None] = {}
    for node in _inputs_of(tree):
        names[node.name] = None
        if len(names) > MOST_INPUTS:
            raise node.error(f"this is one input too many: the limit is {MOST_INPUTS}")
    if not names:
        raise tree.error("this has no input: write a name for each measured quantity, as in L/T^2")
    return Expression(tree, tuple(names), result)


def _inputs_of(node: Node) -> Iterator[Node]:
    """All else is checked on the way."""
    if node.constant:
        constants.precise(node)
        constants.value_of(node)
    elif node.kind in ("list", "keyword"):
        raise node.error("a single value is needed here, in round brackets")
    elif node.kind == "name":
        if len(node.name) > LONGEST_NAME:
            raise node.error(f"a name may have at most {LONGEST_NAME} characters")
        if node.name.lower() == "nan":
            raise node.error("this is neither a number nor a name that an input can have")
        yield node
    else:
        if node.kind == "call" and node.name not in FUNCTIONS:
            raise node.error(f"for a product write {node.name}*(…), since the functions are {', '.join(FUNCTIONS)}")
        if node.kind == "call":
            constants.check_call(node)
        for child in node.children:
            yield from _inputs_of(child)


@np.errstate(all="ignore")
def values_at(node: Node, inputs: Mapping[str, Array | float]) -> Array:
    """NaN or infinite where it has no value."""
    if node.constant:
        return np.asarray(float(constants.value_of(node)))
    if node.kind == "name":
        return np.asarray(inputs[node.name], dtype=float)
    operation = node.name or node.kind
    function = getattr(np, _IN_NUMPY.get(operation, operation))
    operands = [values_at(child, inputs) for child in node.children]
    return np.asarray(function(operands[0]) if len(operands) == 1 else reduce(function, operands))


def divisors(tree: Node) -> Iterator[Node]:
    """The parts at whose zeros it may have a pole. That of a tangent is the cosine, under the tangent's own text."""
    for node in tree.walk():
        if node.kind == "/":
            yield from _factors(node.children[1])
        elif node.kind == "^" and _sign_of(node.children[1]) < 0:
            yield from _factors(node.children[0])
        elif node.kind == "call" and node.name == "tan" and not node.constant:
            yield Node("call", node.text, node.start, node.end, node.children, "cos")


def _sign_of(node: Node) -> int:
    """Zero unless it is a constant."""
    value = constants.precise(node) if node.constant else 0
    return (value > 0) - (value < 0)


def _factors(node: Node) -> Iterator[Node]:
    """T² never changes its sign, but T does."""
    if node.constant:
        return
    if node.kind in ("*", "group", "negative") or (node.kind == "call" and node.name in ("abs", "sqrt")):
        for child in node.children:
            yield from _factors(child)
    elif node.kind == "/" or (node.kind == "^" and _sign_of(node.children[1]) > 0):
        yield from _factors(node.children[0])
    else:
        yield node

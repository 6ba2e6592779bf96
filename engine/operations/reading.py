"""From the text of a formula to its distribution, and back."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from engine.distribution import Distribution
from engine.expressions import constants, syntax
from engine.expressions.errors import FormulaError
from engine.expressions.tree import Node
from engine.operations import arithmetic, calls, changes, orders, sums
from engine.operations.base import NotOffered
from engine.operations.density import density_of
from engine.operations.mixtures import mixture
from engine.operations.tables import table
from engine.operations.text import text_of
from engine.operations.truncation import truncate
from engine.parameters import ParameterError

MOST_CALLS = 100
"""Of families, operations, functions and powers in one formula."""

CHANGES: Mapping[str, Callable[[Distribution], Distribution]] = {
    "exp": changes.exp,
    "log": changes.log,
    "abs": changes.absolute,
    "sqrt": changes.sqrt,
    "log10": lambda d: arithmetic.logarithm(d, 10),
    "log2": lambda d: arithmetic.logarithm(d, 2),
}
OF_DRAWS: Mapping[str, Callable[..., Distribution]] = {
    "sum": sums.sum_of,
    "mean": sums.mean_of,
    "min": orders.minimum,
    "max": orders.maximum,
    "order": orders.order,
}


def parse(text: str) -> Distribution:
    """The distribution that a formula describes. The text is read as data, and is never run.

    >>> import ogive
    >>> ogive.parse("truncate(normal(1, 1), 0, inf)").mean()
    1.28759997...

    `parse(str(d)) == d` for every d. A text that cannot be used raises `FormulaError`, which names the place.
    """
    if not isinstance(text, str):
        raise TypeError(f"a formula must be a text, not {type(text).__name__}")
    tree = read(text)
    return _family(tree) if tree.kind == "name" and calls.is_family(tree) else distribution_of(tree)


def formula_text(d: Distribution) -> str:
    """As `str`, except that a family too is written as in a formula: `normal(170, 8)`."""
    return text_of(d)


def restore_pluses(text: str) -> str:
    """The text of a link, in which each plus sign may have become a space. One that cannot be read stays as it is."""
    try:
        spaces = syntax.spaces_between_operands(text, calls.is_phrase)
    except FormulaError:
        return text
    letters = list(text)
    for start, end in spaces:
        letters[(start + end) // 2] = "+"
    return re.sub("(?<=[0-9.][eE]) (?=[0-9])", "+", "".join(letters))


def read(text: str) -> Node:
    tree = syntax.read(text, calls.is_phrase)
    found = [node for node in tree.walk() if node.kind in ("call", "^")]
    if len(found) > MOST_CALLS:
        raise found[MOST_CALLS].error(f"this is too much: the limit is {MOST_CALLS} names with brackets and powers")
    return tree


def distribution_of(node: Node) -> Distribution:
    node = node.bare
    if node.constant:
        constants.value_of(node)
        advice = _exponential_advice(node) or "a distribution is needed, such as normal(0, 1)"
        raise node.error(f"this is only a number: {advice}")
    if node.kind in ("list", "keyword"):
        raise node.error("a distribution is needed here, such as normal(0, 1)")
    if not node.random and node.name not in calls.OPERATIONS:
        density = f"an expression in x must be given as a density, as in {calls.example('density')}"
        raise node.error(f"{density}, and a variable by its distribution, as in 2*normal(0, 1)")
    if node.kind == "name":
        return _bare_name(node)
    if calls.is_family(node):
        return _family(node)
    if node.name in calls.OPERATIONS:
        return _operation(node)
    if node.kind == "call":
        return _change(node)
    if node.kind == "negative":
        with _placed(node):
            return -distribution_of(node.children[0])
    left, right = (_operand(child, node.kind in "+-") for child in node.children)
    with _placed(node):
        return arithmetic.apply(node.kind, left, right)


@contextmanager
def _placed(node: Node, arguments: Mapping[str, Node] | None = None) -> Iterator[None]:
    """Gives a refusal its place: the argument that it names, or else the whole node."""
    try:
        yield
    except ParameterError as error:
        raise (arguments or {}).get(error.name, node).error(str(error)) from None
    except NotOffered as error:
        sentence = str(error).removesuffix(".")
        raise node.error(sentence[0].lower() + sentence[1:]) from None


def _exponential_advice(node: Node) -> str:
    is_meant = any(each.name == "exp" or each.source[:2] == "E(" for each in node.walk())
    return "for the exponential distribution write exponential(scale=…) or exponential(rate=…)" if is_meant else ""


def _operand(node: Node, could_be_random: bool) -> Distribution | float:
    if not node.constant:
        return distribution_of(node)
    if could_be_random and node.bare.kind == "call" and node.bare.name == "exp":
        raise node.error(f"this is ambiguous: {_exponential_advice(node)}, and for the number e^(…)")
    return float(constants.value_of(node))


def _number(node: Node) -> float:
    if node.random:
        for each in filter(calls.is_family, node.walk()):
            if each.kind == "name" and len(each.name) == 1:
                raise each.error("a number is needed in place of this letter")
            calls.family_of(each)
        raise node.error("a number is needed here: a distribution in its place is not offered")
    return float(constants.value_of(node))


def _numbers(node: Node) -> list[float]:
    if node.kind != "list":
        raise node.error(f"a list in square brackets is needed here, as in {calls.example('table')}")
    return [_number(child) for child in node.children]


def _bare_name(node: Node) -> Distribution:
    """Without brackets a name stands only for a single member, as Z does. A default would hide what was left out."""
    if node.name in calls.OPERATIONS:
        raise node.error(f"this needs values in brackets, as in {calls.example(node.name)}")
    named = calls.family_of(node)
    if len(named.case.fixed) < len(named.family.parameters):
        raise node.error(f"this needs its values in brackets, as in {text_of(named.member())}")
    return named.member()


def _family(node: Node) -> Distribution:
    named = calls.family_of(node)
    arguments = calls.family_arguments(node, named)
    for argument in node.children:
        is_square = argument.kind == "^" and argument.children[1].value == 2
        if is_square and argument is arguments.get("sigma"):
            sigma = argument.children[0].source
            raise argument.error(f"this is ambiguous: {named.family.id} takes σ and not σ², so write {sigma} alone")
    values = {name: _number(argument) for name, argument in arguments.items()}
    with _placed(node, arguments):
        return named.member(**values) if named.alias else named.family(**values)


def _change(node: Node) -> Distribution:
    if node.name not in CHANGES:
        raise node.error(f"{node.name} of a distribution is not offered, only {', '.join(CHANGES)} and powers")
    constants.check_call(node)
    with _placed(node):
        return CHANGES[node.name](distribution_of(node.children[0]))


def _operation(node: Node) -> Distribution:
    given = calls.operation_arguments(node)
    with _placed(node, given):
        if node.name == "density":
            return density_of(given["expression"], given.get("low"), given.get("high"))
        if node.name == "table":
            values = _numbers(given["values"])
            return table(values, _numbers(given["weights"]) if "weights" in given else [1.0] * len(values))
        if node.name == "mixture":
            return mixture(*(_mixed(name, child) for name, child in sorted(given.items(), key=_mixture_order)))
        d = distribution_of(given["d"])
        if node.name == "truncate":
            low, high = (_number(given[end]) if end in given else None for end in ("low", "high"))
            return truncate(d, float("-inf") if low is None else low, float("inf") if high is None else high)
        if given["n"].random and node.name != "order":
            reason = f"{node.name} is of n draws from one distribution, and is not offered for two different ones"
            raise given["n"].error(f"{reason}{': add them with +' if node.name == 'sum' else ''}")
        return OF_DRAWS[node.name](d, *(_number(given[name]) for name in calls.OPERATIONS[node.name][1:]))


def _mixture_order(argument: tuple[str, Node]) -> tuple[int, bool]:
    return int(argument[0][1:]), argument[0].startswith("d")


def _mixed(name: str, node: Node) -> Distribution | float:
    return _number(node) if name.startswith("w") else _operand(node, True)

"""What a call in a formula names, and which of its values goes to which parameter."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from engine import forms, names
from engine.distribution import Distribution
from engine.expressions.tokens import CONSTANTS, FUNCTIONS
from engine.expressions.tree import Node
from engine.names import Named
from engine.parameters import Parameter

OPERATIONS: Mapping[str, tuple[str, ...]] = {
    "truncate": ("d", "low", "high"),
    "sum": ("d", "n"),
    "mean": ("d", "n"),
    "min": ("d", "n"),
    "max": ("d", "n"),
    "order": ("d", "k", "n"),
    "table": ("values", "weights"),
    "density": ("expression", "low", "high"),
    "mixture": (),
}
OPTIONAL = ("low", "high", "weights")
EXAMPLES = {
    "truncate": "truncate(normal(0, 1), 0, inf)",
    "order": "order(uniform(0, 1), 2, 5)",
    "table": "table([1, 2, 5], [0.2, 0.5, 0.3])",
    "density": "density(x^2, 0, 2)",
    "mixture": "mixture(0.3, normal(0, 1), 0.7, normal(3, 1))",
}


def example(operation: str) -> str:
    return EXAMPLES.get(operation, f"{operation}(uniform(0, 1), 5)")


def is_phrase(phrase: str) -> bool:
    """Whether these words before a bracket are one family's name, which the plain rules for a name would cut up."""
    if (phrase.isascii() and phrase.isidentifier()) or re.search(" -|- |-$|^a-", phrase):
        return False
    return names.find(phrase) is not None


def is_family(node: Node) -> bool:
    is_own = node.name in OPERATIONS or node.name in FUNCTIONS
    return node.kind in ("call", "name") and node.random and not is_own


def family_of(node: Node) -> Named:
    if named := names.find(node.name):
        return named
    starts_operation = len(node.name) > 3 and any(each.startswith(node.name) for each in OPERATIONS)
    candidates = names.abbreviated(node.name) if node.kind == "call" and not starts_operation else ()
    if len(candidates) == 1:
        return Named(candidates[0])
    if candidates:
        reason = f"this name is ambiguous: write {' or '.join(family.id for family in candidates[:6])}"
    elif guess := names.nearest(node.name, (*OPERATIONS, *FUNCTIONS, *CONSTANTS)):
        reason = f"this name is not known: did you mean {guess}?"
    else:
        reason = "this name is not known: it must be a family such as normal, or an operation such as truncate"
    raise Node("name", node.text, node.start, min(node.start + len(node.name), node.end)).error(reason)


def declarations(family: type[Distribution]) -> dict[str, Parameter]:
    """Of every way in which it can be given. Its own parameters come first."""
    found: dict[str, Parameter] = {}
    for form in forms.forms_of(family):
        found |= {each.name: each for each in form.parameters if each.name not in found}
    return found


def family_arguments(node: Node, named: Named) -> dict[str, Node]:
    """A keyword may be a parameter's name, symbol or meaning."""
    family, own = named.family, [each.name for each in named.family.parameters]
    usage = f"{family.id} takes {forms.listed(own)}"
    if not any(child.kind == "keyword" for child in node.children) and not named.alias:
        return _bound(node, own, {}, usage)
    if named.alias and node.children and node.children[0].kind != "keyword":
        raise node.children[0].error(f"{named.alias} is a case of {family.id}, so its values must be named: {usage}")
    declared = declarations(family)
    keys = {key: name for name, each in reversed(declared.items()) for key in _spelled(each)}
    return _bound(node, own, keys | {name: name for name in declared}, usage)


def _spelled(parameter: Parameter) -> list[str]:
    """Its symbol, the name of that if it is a Greek letter, and its meaning."""
    words = [parameter.symbol, parameter.meaning.replace("standard deviation", "sd")]
    if len(parameter.symbol) == 1 and not parameter.symbol.isascii():
        words.append(unicodedata.name(parameter.symbol).split()[-1].lower().replace("lamda", "lambda"))
    return words


def operation_arguments(node: Node) -> dict[str, Node]:
    usage, wanted = f"write it as in {example(node.name)}", OPERATIONS[node.name]
    if node.name == "mixture":
        if not node.children or len(node.children) % 2:
            raise node.error(f"a mixture takes a weight before each part: {usage}")
        wanted = tuple(f"{letter}{i + 1}" for i in range(len(node.children) // 2) for letter in "wd")
    given = _bound(node, wanted, {name: name for name in wanted}, usage)
    for name in wanted:
        if name not in given and name not in OPTIONAL:
            raise node.error(f"{'the distribution' if name == 'd' else name} is missing: {usage}")
    for name in given.keys() - set(wanted):
        raise given[name].error(f"{node.name} has no {name}: {usage}")
    return given


def _bound(node: Node, order: Sequence[str], keys: Mapping[str, str], usage: str) -> dict[str, Node]:
    given: dict[str, Node] = {}
    has_keyword = False
    for index, child in enumerate(node.children):
        if child.kind == "keyword":
            name = keys.get(child.name, keys.get(child.name.lower(), child.name))
            if name in given:
                raise child.error(f"{name} is given twice: {usage}")
            given[name], has_keyword = child.children[0], True
        elif has_keyword:
            raise child.error("this value needs a name, since one before it has one")
        elif index >= len(order):
            raise child.error(f"this is one value too many: {usage}")
        else:
            given[order[index]] = child
    return given

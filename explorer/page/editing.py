"""Changes to the text of a formula, for those who would rather press a button than write one."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from engine import FAMILIES, Distribution, Parameter, ParameterError
from engine.expressions.tree import Node
from engine.forms import form_for
from engine.operations import calls
from engine.operations.base import Formula
from engine.operations.reading import read
from engine.parameters import number_text
from engine.queries.regions import median
from explorer.page.given import Given, Member, Written, parsed
from explorer.page.sliders import round_step
from explorer.text.families import read_name

MENTION = "family"
"""With a number after it, the key of the menu that exchanges that family of a formula."""
MOST_MENUS = 12

DENSITY_PARTS = {"density": "expression", "from": "low", "to": "high"}
"""The keys of a typed density's boxes, each with its argument."""


def given_by(text: str) -> Given:
    """A formula that is only a family is shown as that family, by the parameters that it names."""
    d, root = parsed(text), read(text).bare
    if isinstance(d, Formula):
        return Written(text)
    with suppress(ParameterError):
        if calls.is_family(root):
            return Member.of(d, form_for(type(d), calls.family_arguments(root, calls.family_of(root))))
    return Member.of(d)


class Mention(NamedTuple):
    """A family in a formula."""

    start: int
    end: int
    family: str


@lru_cache(maxsize=64)
def mentions(text: str) -> tuple[Mention, ...]:
    found = filter(calls.is_family, read(text).walk())
    return tuple(Mention(node.start, node.end, calls.family_of(node).family.id) for node in found)


class Group(NamedTuple):
    """The sliders of one family or operation in a formula."""

    title: str
    parameters: list[Parameter]
    key: str = ""
    """Of a family's menu."""
    family: str = ""


def groups(given: Written) -> list[Group]:
    """The families as they stand in the text, each with its own shift, factor and power. Then the other operations."""
    spans, operations = mentions(given.text), dict[tuple[str, int], Group]()
    families = [Group(FAMILIES[each.family].title, [], f"{MENTION}{i}", each.family) for i, each in enumerate(spans)]
    for knob in given.knobs.values():
        around = (group for group, each in zip(families, spans, strict=True) if each.start <= knob.start < each.end)
        group = next(around, None) or operations.setdefault((knob.owner, knob.owner_start), Group(knob.owner, []))
        group.parameters.append(knob.parameter)
    ordered = []
    for family, span in zip(families[:MOST_MENUS], spans, strict=False):
        own = [key for key in reversed(operations) if key[1] == span.start]
        ordered += [family, *map(operations.pop, own)]
    return [*ordered, *operations.values()]


def first_family(text: str) -> str:
    return next((text[each.start : each.end] for each in mentions(text)), "normal(0, 1)")


def with_family(text: str, index: int, name: str) -> str:
    start, end, _ = mentions(text)[index]
    return text[:start] + Member.of(read_name("dist", name).member()).text + text[end:]


@lru_cache(maxsize=64)
def outermost(text: str) -> str:
    """The name of the operation that is applied last, if it has one."""
    return read(text).bare.name if text else ""


def density_parts(text: str) -> dict[str, str]:
    arguments = calls.operation_arguments(read(text).bare) if outermost(text) == "density" else {}
    defaults = {"density": "1", "from": "-inf", "to": "inf"}
    return {key: arguments[name].source if name in arguments else defaults[key] for key, name in DENSITY_PARTS.items()}


def _is_one_term(expression: str) -> bool:
    count = 1
    while count:
        expression, count = re.subn(r"\([^()]*\)", "", expression)
    return not re.search(r"(?<!\^)[-−+]", expression)


def _as_expression(typed: str) -> str:
    """Without a textbook's "f(x) =" and its unknown factor c or k, which the page finds. A space multiplies."""
    typed = re.sub(r"^[a-z] ?\( ?x ?\) ?= ?", "", typed)
    if _is_one_term(typed):
        typed = re.sub(r"^[ckCK](?= ?/|$)", "1", typed)
        typed = re.sub(r"^[ckCK](?: ?[*·×] ?| |(?=[x(√|]|e\^|exp))", "", typed)
    # In sin x cos x, e^-2 x and 1/2 x it is open how far the operation before the space reaches.
    if re.search(r"[a-z]{2}\d* |e\^[^( ]+ |/\S+ ", typed):
        return typed
    return re.sub(r"(?<=[\dx)²³]) (?=[a-z(√])", "*", typed)


def with_density_parts(text: str, typed: Mapping[str, str]) -> str:
    parts = {key: " ".join(part.split()) for key, part in typed.items()}
    if "density" in parts:
        parts["density"] = _as_expression(parts["density"])
    return f"density({', '.join((density_parts(text) | parts).values())})"


def _operands(node: Node) -> Iterator[Node]:
    for child in node.children:
        inner = child.children[0].bare if child.kind == "keyword" else child.bare
        if inner.random:
            yield inner


def undone(text: str) -> str:
    """Without the operation that is applied last. Empty if there is nothing under it."""
    root = read(text).bare
    operand = next(_operands(root), None)
    # Shifting and scaling is one step.
    is_shift = root.kind in "+-" and any(child.constant for child in root.children)
    # So is aX + bY.
    is_combination = root.kind in "+-" and all(child.kind == "*" for child in root.children)
    if operand and (is_shift or is_combination) and operand.kind == "*":
        operand = next(_operands(operand))
    return operand.source if operand else ""


def _tight(given: Given) -> str:
    """In brackets, if it would come apart beside an operator."""
    return given.text if read(given.text).kind in ("call", "name", "group") else f"({given.text})"


def _round_cut(d: Distribution, level: float) -> str:
    """A round value near this quantile that cuts something off. Zero, if that would do."""
    x, is_lower = float(d.ppf(level)), level < 0.5
    if d.discrete:
        is_end = x == d.support[not is_lower] and d.support[0] < d.support[1]
        inward = d.ppf(min(d.cdf(x) * (1 + 1e-9), 1)) if is_lower else d.ppf(d.cdf(math.nextafter(x, -math.inf)))
        return number_text(inward if is_end else x)
    if is_lower and 0.02 < d.cdf(0) <= 0.5:
        return "0"
    spread = abs(x - median(d))
    return number_text(round(x, -round_step(spread / 5)[1]) + 0.0 if 1e-300 < spread < math.inf else x)


def _cut(given: Given, below: bool, above: bool) -> str:
    ends = _round_cut(given.d, 0.2) if below else "-inf", _round_cut(given.d, 0.85) if above else "inf"
    root = read(given.text).bare
    if root.name != "truncate":
        return f"truncate({given.text}, {ends[0]}, {ends[1]})"
    old = {name: node.source for name, node in calls.operation_arguments(root).items()}
    low, high = ends[0] if below else old.get("low", "-inf"), ends[1] if above else old.get("high", "inf")
    return f"truncate({old['d']}, {low}, {high})"


def _another(given: Given) -> Given:
    return given_by(first_family(given.text)) if mentions(given.text) else given


def _apart(given: Given) -> str:
    """The same with one number changed, so that the two can be told apart in a mixture."""
    d = given.d
    spread = float(d.ppf(0.9) - d.ppf(0.1))
    for name, value in given.values.items():
        for other in (3 * value, value / 3, value + 1.2 * spread):
            with suppress(ParameterError):
                changed = given.changed({name: float(f"{other:.2g}")})
                if 0.3 * spread < abs(median(changed.d) - median(d)) < 4 * spread:
                    return changed.text
    return given.text


def _mixed(given: Given) -> str:
    root, other = read(given.text).bare, _apart(_another(given))
    if root.name == "mixture":
        return f"{root.source[:-1]}, 0.5, {other})"
    return f"mixture(0.5, {given.text}, 0.5, {other})"


class Step(NamedTuple):
    label: str
    write: Callable[[Given], str]


STEPS: dict[str, dict[str, Step]] = {
    "Cut off, as in “given that X > 5”": {
        "below": Step("below", lambda given: _cut(given, True, False)),
        "above": Step("above", lambda given: _cut(given, False, True)),
        "both": Step("both ends", lambda given: _cut(given, True, True)),
    },
    "Change the variable": {
        "affine": Step("shift and scale", lambda given: f"1 + 2*{_tight(given)}"),
        "square": Step("X²", lambda given: f"{_tight(given)}^2"),
        "sqrt": Step("√X", lambda given: f"sqrt({given.text})"),
        "abs": Step("|X|", lambda given: f"abs({given.text})"),
        "exp": Step("exp X", lambda given: f"exp({given.text})"),
        "log": Step("ln X", lambda given: f"log({given.text})"),
        "reciprocal": Step("1/X", lambda given: f"1/{_tight(given)}"),
    },
    "With another, independent one": {
        "add": Step("add", lambda given: f"{given.text} + {_tight(_another(given))}"),
        "subtract": Step("subtract", lambda given: f"{given.text} - {_tight(_another(given))}"),
        "combine": Step("aX + bY", lambda given: f"2*{_tight(given)} + 3*{_tight(_another(given))}"),
        "mix": Step("mix", _mixed),
    },
    "Of n independent draws": {
        "sum": Step("sum", lambda given: f"sum({given.text}, 2)"),
        "mean": Step("mean", lambda given: f"mean({given.text}, 2)"),
        "max": Step("maximum", lambda given: f"max({given.text}, 5)"),
        "min": Step("minimum", lambda given: f"min({given.text}, 5)"),
        "order": Step("k-th smallest", lambda given: f"order({given.text}, 3, 5)"),
    },
}


def modified(given: Given, step: str) -> str:
    every = {name: each for steps in STEPS.values() for name, each in steps.items()}
    return every[step].write(given)


class OtherCount(NamedTuple):
    label: str
    is_shown: bool
    switched: str
    """The formula that counts in the way that is not shown."""


def other_count(given: Given) -> OtherCount | None:
    """Where textbooks count a family's outcome in two ways."""
    member = given if isinstance(given, Member) else given_by(first_family(given.text))
    if not (count := member.d._other_count):
        return None
    shifted = f"{member.text} {'-' if count.shift < 0 else '+'} {abs(count.shift)}"
    if given is member:
        return OtherCount(count.label, False, shifted)
    return OtherCount(count.label, True, member.text) if given.d == parsed(shifted) else None

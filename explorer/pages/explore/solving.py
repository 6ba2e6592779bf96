"""The calculator's "Solve for": the question that a state asks, and its answer in words."""

import itertools
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from engine import Parameter
from engine.forms import listed
from engine.queries.regions import Chance, Region
from engine.queries.solving import Solutions, Unknown, solve_one, solve_two
from explorer.page.editing import groups
from explorer.page.given import Given, Written
from explorer.text import formatting

MOST_PAIRED = 4
"""With more numbers than this, the menu would drown in their pairs. Only those within a family are then offered."""
MOST_SHOWN = 6


@dataclass(frozen=True)
class Question:
    given: Given = field(compare=False)
    known: object
    """All of `given` but the unknowns, whose present values are only where the search starts."""
    names: tuple[str, ...]
    region: Region | None
    """For one unknown."""
    targets: tuple[tuple[Fraction, float], ...]
    """Each probability with its x."""

    def solutions(self) -> Solutions:
        given, names = self.given, self.names
        domains = {each.name: each.domain for each in given.parameters}
        unknowns = [Unknown(name, domains[name], given.values[name]) for name in names]
        if self.region:
            return solve_one(lambda a: given.changed({names[0]: a}).d, unknowns[0], self.region, self.targets[0][0])
        if not self.is_ordered:
            return Solutions(())
        return solve_two(
            lambda *both: given.changed(dict(zip(names, both, strict=True))).d, unknowns, dict(self.targets)
        )

    @property
    def is_ordered(self) -> bool:
        (p, x), (p2, x2) = self.targets[0], self.targets[-1]
        return self.region is not None or (p != p2 and x != x2 and (p < p2) == (x < x2))


def called(given: Given, parameter: Parameter) -> str:
    """In a formula two numbers may have one symbol, so each also says whose it is."""
    short = parameter.symbol or parameter.meaning
    if not isinstance(given, Written):
        return short
    alike = [each.name for each in given.parameters if (each.symbol or each.meaning) == short]
    return f"{short} ({alike.index(parameter.name) + 1})" if alike[1:] else short


def choices(given: Given, chosen: str) -> dict[str, str]:
    """For the menu, by the text of the key `solve`."""
    names = {each.name: called(given, each) for each in given.parameters}
    smooth = [each.name for each in given.parameters if not each.domain.integer]
    sets = [smooth]
    if isinstance(given, Written) and len(smooth) > MOST_PAIRED:
        families = (group for group in groups(given) if group.family)
        sets = [[each.name for each in group.parameters if each.name in smooth] for group in families]
    pairs = [pair for own in sets if len(own) <= MOST_PAIRED for pair in itertools.combinations(own, 2)]
    pairs = [] if given.d.discrete else pairs
    keys = dict.fromkeys([*names, *map(",".join, pairs), *filter(None, [chosen])])
    return {"": "Solve for…"} | {key: f"Solve for {listed(names[name] for name in key.split(','))}" for key in keys}


class Root(NamedTuple):
    text: str
    is_shown: bool


class Answer(NamedTuple):
    roots: list[Root]
    remark: str
    sign: str
    """The one that makes the calculator's sentence true of what is drawn."""


def answer(question: Question, found: Solutions, given: Given, digits: int) -> Answer:
    parameters = [each for name in question.names for each in given.parameters if each.name == name]
    words, shown = listed(called(given, each) for each in parameters), tuple(map(given.values.get, question.names))
    if found.is_any:
        return Answer([], f"This holds for more than one {words}, so it does not settle the value.", "=")
    if not found.values:
        return Answer([], _why_none(question, found, words, digits), "≠")

    def text(values: tuple[float, ...]) -> str:
        numbers = zip(parameters, values, strict=True)
        return ", ".join(f"{called(given, each)} = {value_text(each, value, digits)}" for each, value in numbers)

    roots = [Root(text(values), values == shown) for values in in_order(found)]
    count = len(found.values)
    remarks = [f"There are {count} solutions{', and these are the nearest' * (count > MOST_SHOWN)}."] * (count > 1)
    if not found.is_exact:
        chance = formatting.probability(question.region.chance(given.d), digits) if question.region else ""
        remarks.append(
            f"No whole number gives it exactly. This is the first that passes it{chance and f', with {chance}'}."
        )
    return Answer(roots, " ".join(remarks), "=" if found.is_exact else _side(question, given))


def _side(question: Question, given: Given) -> str:
    """On which the probability has passed the one that was asked for."""
    if not question.region:
        return "≠"
    got, wanted = question.region.chance(given.d), Chance.of(question.targets[0][0])
    return "≥" if got.log - got.log_complement >= wanted.log - wanted.log_complement else "≤"


def in_order(found: Solutions) -> list[tuple[float, ...]]:
    return sorted(found.values[:MOST_SHOWN])


def value_text(parameter: Parameter, value: float, digits: int) -> str:
    return str(int(value)) if parameter.domain.integer else formatting.parameter(value, digits)


def _why_none(question: Question, found: Solutions, words: str, digits: int) -> str:
    if not question.is_ordered:
        return "There is no solution: more of the probability must lie below the greater x."
    if not found.reach:
        return f"There is no solution: no {words} within the limits give{'s' * (len(question.names) == 1)} this."
    least, greatest = (formatting.number(each if each > 1e-15 else 0, min(digits, 4)) for each in found.reach)
    span = f"is always {least}" if least == greatest else f"stays between {least} and {greatest}"
    return f"There is no solution: whatever {words} is, the probability {span}."

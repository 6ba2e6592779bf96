"""Shorthand for the relations that are shown by drawing: their constructors, and knobs and sources that recur."""

from collections.abc import Callable
from functools import partial
from typing import Any

import engine as e
from engine import Distribution, supports
from engine.relations.kinds import Draws, Kind, Knob, Relation

Maker = Distribution | Callable[[float], Distribution]


def _made(
    kind: Kind,
    statement: str,
    cited: str,
    knob: Knob,
    start: Maker,
    goal: Maker,
    how: Callable[[Draws, float], Any],
) -> Relation:
    def maker(each: Maker) -> Callable[[float], Distribution]:
        return (lambda _: each) if isinstance(each, Distribution) else each

    return Relation(kind, statement, cited, knob, maker(start), maker(goal), how)


change, total, mixture = partial(_made, "transformation"), partial(_made, "sum"), partial(_made, "mixture")


def by_inversion(family: type[Distribution]) -> Relation:
    """From the uniform, which reaches every family. The knob is the first parameter that can move by itself."""
    default = family()
    parameter, end = next(
        (each, d.values[each.name])
        for d in supports.members(family)
        for each in family.parameters
        if d.values[each.name] != each.default
    )

    def member(value: float) -> Distribution:
        return default.replace(**{parameter.name: value})

    return change(
        "For U uniform on (0, 1), the quantile at U has this distribution, as it has for any other.",
        "Walck 2.6.1",
        Knob(parameter.symbol, parameter.default, end, parameter.domain.integer),
        e.Uniform(),
        member,
        lambda x, value: member(value).ppf(x()),
    )


DF, WHOLE_DF, DF2, SCALE = Knob("ν", 5, 30), Knob("ν", 3, 12, True), Knob("ν₂", 8, 40), Knob("σ", 1, 3)
LAMBDA, DELTA, SHAPE, COUNT = Knob("λ", 4, 20), Knob("δ", 2, 5), Knob("k", 3, 8), Knob("n", 3, 12, True)
UNIT, Z, WAIT = e.Uniform(), e.Normal(), e.Exponential()

"""Shorthand for the relations that are shown by drawing: their constructors, and knobs and sources that recur."""

from collections.abc import Callable
from functools import partial
from typing import Any

import engine as e
from engine import Distribution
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


DF, WHOLE_DF, DF2, SCALE = Knob("ν", 5, 30), Knob("ν", 3, 12, True), Knob("ν₂", 8, 40), Knob("σ", 1, 3)
LAMBDA, DELTA, SHAPE, COUNT = Knob("λ", 4, 20), Knob("δ", 2, 5), Knob("k", 3, 8), Knob("n", 3, 12, True)
UNIT, Z, WAIT = e.Uniform(), e.Normal(), e.Exponential()

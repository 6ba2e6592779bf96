"""Sines of a straight line, whose zeros and extremes are known, and the spikes that other steps can make of them."""

import math
from fractions import Fraction

from engine.expressions.constants import quarter_turn
from engine.expressions.program import Program

GENTLE_POWER = 8
ASIDE = Fraction(1, 10**9)
"""Of a quarter turn. At the zero itself, floats cannot tell a sine's sign."""


def angles(program: Program) -> set[tuple[Fraction, Fraction]]:
    """The start and speed of each."""
    found = [program.steps[step.operands[0]] for step in program.steps if step.kind in ("sin", "cos")]
    return {
        (each.numbers[0], each.numbers[1]) for each in found if each.kind == "polynomial" and len(each.numbers) == 2
    }


def curved_angles(program: Program) -> set[int]:
    """The places of those that are no straight lines."""
    found = {step.operands[0] for step in program.steps if step.kind in ("sin", "cos")}
    return {
        place for place in found if program.steps[place].kind != "polynomial" or len(program.steps[place].numbers) > 2
    }


def can_spike(program: Program) -> bool:
    """As max(0, sin(x) - 0.9999) and exp(1e6*cos(x)) do. Points that are merely many can all fall between spikes."""
    for step, is_wave in zip(program.steps, program.waves, strict=True):
        is_steep = step.kind == "power" and not 0 < step.numbers[0] <= GENTLE_POWER
        if is_wave and (is_steep or step.kind in ("exp", "expm1", "min", "max")):
            return True
    return False


def first_turn(angle: tuple[Fraction, Fraction], origin: Fraction, side: int) -> tuple[float, float]:
    """The distance from a point to the next quarter turn on one side, and that between two, both at most 1e300."""
    start, speed = angle
    turns = (start + speed * origin) / quarter_turn() * side * (1 if speed > 0 else -1)
    spacing = float(min(max(quarter_turn() / abs(speed), Fraction(1e-300)), Fraction(1e300)))
    return float(math.floor(turns + Fraction(1, 1000)) + 1 - turns + ASIDE) * spacing, spacing

"""What + - * / and ^ mean beside a distribution, in a formula's text and in Python alike."""

import math
from typing import Any

from engine.distribution import Distribution
from engine.operations import changes, sums
from engine.operations.affine import affine
from engine.operations.base import NotOffered
from engine.operations.text import as_written
from engine.parameters import LOCATION, SCALE, Domain, ParameterError

DIVISOR = Domain(SCALE.low, SCALE.high, either_sign=True)
BETWEEN_TWO = {"*": "product", "/": "ratio", "^": "power"}


def apply(sign: str, left: Any, right: Any) -> Distribution:
    """At least one operand is a distribution, and any other is a real number."""
    if not isinstance(left, Distribution):
        return _after_number(sign, left, right)
    if not isinstance(right, Distribution):
        return _before_number(sign, left, right)
    if sign in BETWEEN_TWO:
        raise NotOffered(f"A {BETWEEN_TWO[sign]} of two distributions is not offered.")
    return sums.add(left, right) if sign == "+" else sums.subtract(left, right)


def _before_number(sign: str, d: Distribution, number: Any) -> Distribution:
    match sign:
        case "+":
            return affine(d, 1, LOCATION.check("offset", number))
        case "-":
            return affine(d, 1, 0 - LOCATION.check("offset", number))
        case "*":
            return affine(d, LOCATION.check("factor", number), 0)
        case "/":
            return affine(d, float(1 / as_written(DIVISOR.check("divisor", number))), 0)
    return changes.power(d, LOCATION.check("exponent", number))


def _after_number(sign: str, number: Any, d: Distribution) -> Distribution:
    match sign:
        case "+" | "*":
            return _before_number(sign, d, number)
        case "-":
            return affine(d, -1, LOCATION.check("offset", number))
        case "/":
            return changes.reciprocal(d) if number == 1 else _before_number("*", changes.reciprocal(d), number)
    base = SCALE.check("base", number)
    if base == math.e:
        return changes.exp(d)
    if base == 1:
        raise ParameterError("base", base, "another number than 1")
    _check_base(d, "A power")
    return changes.exp(affine(d, math.log(base), 0))


def logarithm(d: Distribution, base: float) -> Distribution:
    _check_base(d, "A logarithm")
    return affine(changes.log(d), 1 / math.log(base), 0)


def _check_base(d: Distribution, what: str) -> None:
    """By way of e, 2^3 would come out as 7.999999999999998, and the value 8 would have no probability."""
    if d.discrete:
        raise NotOffered(f"{what} with another base than e is not offered for a discrete distribution.")

"""The value of a constant expression: exact where it is rational, and otherwise to about 400 digits."""

import math
import threading
from fractions import Fraction
from functools import cache

import mpmath

from engine.expressions import syntax
from engine.expressions.tokens import CONSTANTS, FUNCTIONS, VARIABLE
from engine.expressions.tree import Node
from engine.moments import Big, Context

BITS = 1400
"""Those that an irrational value keeps: enough for 1 - exp(-1e-300), and for the least float's distance from π."""
GUARD_BITS = 64
LARGEST_BITS = 10_000
"""No step of a calculation may be beyond two to this power, or within its reciprocal of zero."""
OUT_OF_RANGE = "this is too large or too small for a floating-point number"

_thread = threading.local()


def context(bits: int = BITS + GUARD_BITS) -> Context:
    """This thread's own for expressions, so that a table of moments keeps its precision meanwhile."""
    if not hasattr(_thread, "mp"):
        _thread.mp = mpmath.MPContext()
    _thread.mp.prec = bits
    return _thread.mp


def big(mp: Context, value: Fraction | Big) -> Big:
    if not isinstance(value, Fraction):
        return value
    return mp.mpf(value.numerator) if value.denominator == 1 else mp.mpf(value.numerator) / value.denominator


def fraction(value: Fraction | Big) -> Fraction:
    """Rounded to BITS, so that sqrt(2)^2 is 2."""
    if isinstance(value, Fraction):
        return value
    negative, mantissa, exponent, _ = value.context.mpf(value, prec=BITS)._mpf_
    return (-1 if negative else 1) * int(mantissa) * Fraction(2) ** int(exponent)


@cache
def quarter_turn() -> Fraction:
    return fraction(context().pi / 2)


def number(text: str) -> Fraction | float:
    """The value of a text such as `1/6`, `sqrt(64)` or `pi/2`, or a FormulaError. A rational one is a Fraction."""
    return value_of(syntax.read(text))


def value_of(node: Node) -> Fraction | float:
    """Within the range of floats, or else an infinity that was written as one."""
    if sign := infinite_sign(node):
        return sign * math.inf
    value = evaluate(node)
    rounded = float(value) if abs(value) < 2**1024 - 2**970 else math.inf
    if math.isinf(rounded) or (value and not rounded):
        raise node.error(OUT_OF_RANGE)
    return value if isinstance(value, Fraction) else rounded


def precise(node: Node) -> Fraction:
    """A finite value, to BITS if it is irrational."""
    return fraction(evaluate(node))


def infinite_sign(node: Node) -> int:
    """1 for inf, -1 for -inf, and 0 for anything else."""
    node = node.bare
    return -infinite_sign(node.children[0]) if node.kind == "negative" else int(node.is_name("inf"))


def check_call(node: Node) -> None:
    """Of a function of numbers."""
    if node.name not in FUNCTIONS:
        raise node.error(f"this function is not known: it must be one of {', '.join(FUNCTIONS)}")
    if node.name in ("min", "max"):
        if len(node.children) < 2:
            raise node.error(f"{node.name} takes two values or more")
    elif len(node.children) != 1:
        raise node.error(f"{node.name} takes one value, and decimals take a point")


def evaluate(node: Node) -> Fraction | Big:
    match node.kind:
        case "number":
            return node.value
        case "name":
            return _named(node)
        case "list" | "keyword":
            raise node.error("a single number is needed here")
        case "call":
            check_call(node)
    return applied(node, [evaluate(child) for child in node.children])


def applied(node: Node, operands: list[Fraction | Big]) -> Fraction | Big:
    """The node's own operation on these values, or a FormulaError that says why it has no result."""
    try:
        value = _apply(node.name or node.kind, operands)
    except ZeroDivisionError:
        raise node.error("this divides by zero") from None
    except OverflowError:
        raise node.error(OUT_OF_RANGE) from None
    if isinstance(value, Fraction):
        if max(value.numerator.bit_length(), value.denominator.bit_length()) < LARGEST_BITS:
            return value
        value = big(context(), value)
    if value.imag or not mpmath.isfinite(value):
        raise node.error("this has no real value")
    if value and abs(value.context.mag(value)) > LARGEST_BITS:
        raise node.error(OUT_OF_RANGE)
    return value.real or Fraction(0)


def _named(node: Node) -> Big:
    if node.name == "inf":
        raise node.error("inf can only stand alone, as an end of a range")
    if node.name == VARIABLE:
        raise node.error("x has a meaning only in the expression of a density, as in density(x^2, 0, 1)")
    if node.name not in CONSTANTS:
        raise node.error("this name is not known: the constants are pi and e")
    return +getattr(context(), node.name)


def _apply(operation: str, operands: list[Fraction | Big]) -> Fraction | Big:
    if operation == "sqrt":
        operation, operands = "^", [operands[0], Fraction(1, 2)]
    if operation == "^":
        return _power(*operands)
    if not all(isinstance(each, Fraction) for each in operands):
        operands = [big(context(), each) for each in operands]
    first, last = operands[0], operands[-1]
    match operation:
        case "group":
            return first
        case "negative":
            return -first
        case "abs":
            return abs(first)
        case "min" | "max":
            return min(operands) if operation == "min" else max(operands)
        case "+" | "-":
            return without_noise(first + last if operation == "+" else first - last, first)
        case "*":
            return first * last
        case "/":
            return first / last
    return _function(operation, big(context(), first))


def without_noise(value: Fraction | Big, size: Fraction | Big) -> Fraction | Big:
    """What is left of sin(pi) or sqrt(2)^2 - 2 is rounding error."""
    if isinstance(value, Fraction) or not value or value.context.mag(value) > value.context.mag(size) - BITS:
        return value
    return Fraction(0)


def _function(name: str, value: Big) -> Fraction | Big:
    mp = value.context
    if name in ("exp", "sinh", "cosh") and abs(value) > LARGEST_BITS:
        raise OverflowError
    if name == "tan":
        return big(mp, _function("sin", value)) / big(mp, _function("cos", value))
    if name in ("sin", "cos") and abs(value) > 2**1024:
        raise OverflowError
    result = mp.log(value, 2) if name == "log2" else getattr(mp, name)(value)
    return without_noise(result, value) if name in ("sin", "cos") else result


def _power(base: Fraction | Big, exponent: Fraction | Big) -> Fraction | Big:
    if not base and exponent < 0:
        raise ZeroDivisionError
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        if bits * abs(exponent) < LARGEST_BITS:
            if exponent.denominator == 1:
                return base ** int(exponent)
            if base >= 0 and (root := _rational_root(base, exponent.denominator)) is not None:
                return root**exponent.numerator
    mp = context()
    base, exponent = big(mp, base), big(mp, exponent)
    if base and (abs(exponent) > 2**1024 or abs(exponent * mp.ln(abs(base), prec=53)) > LARGEST_BITS):
        raise OverflowError
    return mp.power(base, exponent)


def _rational_root(value: Fraction, degree: int) -> Fraction | None:
    if degree > 64:
        return None
    mp = context()
    root = Fraction(*(int(mp.nint(mp.root(each, degree))) for each in value.as_integer_ratio()))
    return root if root**degree == value else None

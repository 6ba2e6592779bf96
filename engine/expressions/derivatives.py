"""The value, the slopes and the second derivatives of a formula in several inputs, to about 400 digits.

They are carried through the tree by the product and chain rules (forward automatic differentiation), so there is no
step size. For g(u): ∂ᵢg = g′ ∂ᵢu, and ∂ᵢ∂ⱼg = g′ ∂ᵢ∂ⱼu + g″ ∂ᵢu ∂ⱼu.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from engine.expressions import constants
from engine.expressions.tree import Node
from engine.moments import Big

NOT_SMOOTH = "this is not smooth"


class Local(NamedTuple):
    """A function near one point. Its derivatives are keyed by the varying inputs that enter it.

    A second derivative that is left out is zero.
    """

    value: Fraction | Big
    slopes: dict[str, Big]
    bends: dict[tuple[str, str], Big]


def total(terms: Iterable[Big]) -> Big:
    """The sum, which is zero if it is only the terms' rounding error."""
    mp, kept = constants.context(), [term for term in terms if term]
    return _big(constants.without_noise(mp.fsum(kept), max(map(abs, kept)))) if kept else mp.zero


def local(node: Node, point: Mapping[str, Fraction], varying: Collection[str] = ()) -> Local:
    """Raises FormulaError, at the part that has no value there or is not smooth."""
    if node.constant:
        return Local(constants.evaluate(node), {}, {})
    if node.kind == "name":
        return Local(point[node.name], {node.name: _big(Fraction(1))} if node.name in varying else {}, {})
    operands = [local(child, point, varying) for child in node.children]
    value = constants.applied(node, [each.value for each in operands])
    if not any(each.slopes for each in operands):
        return Local(value, {}, {})
    try:
        return _derived(node.name or node.kind, _big(value), operands)._replace(value=value)
    except ZeroDivisionError:
        raise node.error(NOT_SMOOTH) from None


def _big(value: Fraction | Big) -> Big:
    return constants.big(constants.context(), value)


def _derived(operation: str, value: Big, operands: list[Local]) -> Local:
    """Raises ZeroDivisionError where a derivative is missing."""
    u, v = operands[0], operands[-1]
    match operation:
        case "+":
            return _combined(value, [(1, u), (1, v)])
        case "-":
            return _combined(value, [(1, u), (-1, v)])
        case "*":
            return _product(u, v)
        case "/":
            return _product(u, _power(v, -1, 1 / _big(v.value)))
        case "^" if not v.slopes:
            return _power(u, _big(v.value), value)
        case "^":
            if u.value <= 0:
                raise ZeroDivisionError
            log = _derived("log", constants.context().ln(_big(u.value)), [u])
            return _derived("exp", value, [_product(v, log)])
        case "min" | "max":
            chosen = [each for each in operands if not total([_big(each.value), -value])]
            if len(chosen) > 1 and any(each.slopes for each in chosen):
                raise ZeroDivisionError
            return chosen[0]
    return _chained(u, value, *_of_function(operation, _big(u.value), value))


def _combined(value: Big, linear: list[tuple[Big, Local]], crossed: Iterable[tuple[Big, Local, Local]] = ()) -> Local:
    """With the slopes Σ c ∂u over `linear`. Each of `crossed` adds c ∂ᵢu ∂ⱼv to the second derivatives."""
    names = dict.fromkeys(name for _, u in linear for name in u.slopes)
    slopes = {name: total(c * u.slopes[name] for c, u in linear if name in u.slopes) for name in names}
    terms: dict[tuple[str, str], list[Big]] = {}
    for c, u in linear:
        for pair, bend in u.bends.items():
            terms.setdefault(pair, []).append(c * bend)
    for c, u, v in crossed:
        for i, j in product(u.slopes, v.slopes):
            terms.setdefault((i, j), []).append(c * u.slopes[i] * v.slopes[j])
    return Local(value, slopes, {pair: total(each) for pair, each in terms.items()})


def _chained(u: Local, value: Big, first: Big, second: Big) -> Local:
    return _combined(value, [(first, u)], [(second, u, u)] if second else [])


def _product(u: Local, v: Local) -> Local:
    a, b = _big(u.value), _big(v.value)
    return _combined(a * b, [(b, u), (a, v)], [(1, u, v), (1, v, u)])


def _power(u: Local, exponent: Big, value: Big) -> Local:
    base = _big(u.value)
    if not base and exponent == int(exponent):
        return _chained(u, value, int(exponent == 1), 2 * int(exponent == 2))
    first = exponent * value / base
    return _chained(u, value, first, (exponent - 1) * first / base)


def _of_function(name: str, x: Big, value: Big) -> tuple[Big, Big]:
    """The first and the second derivative at x, where it has this value."""
    mp = constants.context()
    match name:
        case "group":
            return 1, 0
        case "negative":
            return -1, 0
        case "abs":
            return x / value, 0
        case "exp":
            return value, value
        case "log" | "log10" | "log2":
            first = 1 / x if name == "log" else 1 / (x * mp.ln(int(name[3:])))
            return first, -first / x
        case "sqrt":
            return 1 / (2 * value), -1 / (4 * value * x)
        case "sin" | "cos":
            first = mp.cos(x) if name == "sin" else -mp.sin(x)
            return _big(constants.without_noise(first, x)), -value
        case "tan":
            return 1 + value**2, 2 * value * (1 + value**2)
        case "asin" | "acos":
            first = (1 if name == "asin" else -1) / mp.sqrt(total([mp.one, -x * x]))
            return first, x * first**3
        case "atan":
            return 1 / (1 + x * x), -2 * x / (1 + x * x) ** 2
        case "sinh" | "cosh":
            return mp.cosh(x) if name == "sinh" else mp.sinh(x), value
        case "tanh":
            first = mp.sech(x) ** 2
            return first, -2 * value * first
    raise NotImplementedError(f"{name} has no rule for its derivatives")

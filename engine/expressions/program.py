"""An expression in x as a list of steps of few kinds, which every way of evaluating it can walk through."""

import math
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, TypeAlias

from engine.expressions import constants
from engine.expressions.tokens import VARIABLE
from engine.expressions.tree import Node
from engine.moments import Big, Context

MOST_NODES = 300
LARGEST_POWER = 10**9
HIGHEST_DEGREE = 4
"""A sum that is a polynomial up to this degree is expanded, so that it can be shifted exactly to any point."""
LONGEST_COEFFICIENT = 4 * constants.LARGEST_BITS
NOISE = Fraction(1, 2 ** (constants.BITS - 100))
"""The share of its terms below which a sum of rounded constants is zero."""

Coefficients: TypeAlias = tuple[Fraction, ...]
"""From the constant term upwards."""


class Step(NamedTuple):
    kind: str
    """"polynomial", "+", "*", "power", "exp", "expm1", "log", "abs", "sign", "min", "max", "sin", "cos" or "atan"."""
    operands: tuple[int, ...] = ()
    """The places of earlier steps."""
    numbers: Coefficients = ()
    """A polynomial's coefficients, or a power's exponent."""


class Program:
    """Some steps lead nowhere: they are there for their zeros, at which the expression may have a corner or a pole."""

    def __init__(self, tree: Node) -> None:
        if sum(1 for _ in tree.walk()) > MOST_NODES:
            raise tree.error(f"this is too long: the limit is {MOST_NODES} numbers, names and operations")
        self.steps: list[Step] = []
        self._places: dict[Step, int] = {}
        self._expansions: list[Coefficients | None] = []
        self.waves: list[bool] = []
        """For each step, whether a sine or cosine enters it."""
        self.result = self._compiled(tree)
        self.oscillates = self.waves[self.result]
        self.needed = self.leading_to(self.result)

    def leading_to(self, place: int) -> list[int]:
        needed = {place}
        for each in range(place, -1, -1):
            if each in needed:
                needed.update(self.steps[each].operands)
        return sorted(needed)

    def _compiled(self, node: Node) -> int:
        node = node.bare
        if node.constant:
            return self._constant(constants.precise(node))
        if node.is_name(VARIABLE):
            return self._polynomial((Fraction(0), Fraction(1)))
        if node.kind == "name":
            raise node.error("this name is not known: the variable is x, and the constants are pi and e")
        if node.kind in ("list", "keyword"):
            raise node.error("an expression in x is needed here")
        if node.kind == "call":
            constants.check_call(node)
            return self._function(node.name, *map(self._compiled, node.children))
        if node.kind == "negative":
            return self._scaled(-1, self._compiled(node.children[0]))
        left, right = node.children
        if node.kind == "^":
            return self._raised(left, right)
        if node.kind == "/" and right.constant and not constants.precise(right):
            raise node.error("this divides by zero")
        combine = {"+": self._sum, "-": self._difference, "*": self._product, "/": self._ratio}[node.kind]
        return combine(self._compiled(left), self._compiled(right))

    def _raised(self, base: Node, exponent: Node) -> int:
        if exponent.constant:
            if abs(power := constants.precise(exponent)) > LARGEST_POWER:
                raise exponent.error(f"this exponent is too large: the limit is {LARGEST_POWER:.0e}".replace("+0", ""))
            return self._power(self._compiled(base), power)
        if base.constant and constants.precise(base) <= 0:
            raise base.error("this must be above zero, since its exponent varies")
        log = self._compiled(Node("call", base.text, base.start, base.end, (base,), "log"))
        return self._step("exp", self._product(log, self._compiled(exponent)))

    def _function(self, name: str, a: int, *others: int) -> int:
        one, half = self._constant(1), Fraction(1, 2)
        match name:
            case "min" | "max":
                for b in others:
                    self._difference(a, b)
                    a = self._step(name, a, b)
                return a
            case "log":
                self._difference(a, one)
            case "log10" | "log2":
                log_base = constants.fraction(constants.context().ln(int(name[3:])))
                return self._scaled(1 / log_base, self._function("log", a))
            case "sqrt":
                return self._power(a, half)
            case "tan":
                return self._ratio(self._step("sin", a), self._step("cos", a))
            case "asin":
                root = self._power(self._product(self._difference(one, a), self._sum(one, a)), half)
                return self._step("atan", self._ratio(a, root))
            case "acos":
                root = self._power(self._ratio(self._difference(one, a), self._sum(one, a)), half)
                return self._scaled(2, self._step("atan", root))
            case "sinh" | "cosh":
                combine, kind = (self._sum, "exp") if name == "cosh" else (self._difference, "expm1")
                return self._scaled(half, combine(self._step(kind, a), self._step(kind, self._scaled(-1, a))))
            case "tanh":
                small = self._step("exp", self._scaled(-2, self._step("abs", a)))
                size = self._ratio(self._difference(one, small), self._sum(one, small))
                return self._product(self._step("sign", a), size)
        return self._step(name, a)

    def _step(
        self, kind: str, *operands: int, numbers: Coefficients = (), expansion: Coefficients | None = None
    ) -> int:
        step = Step(kind, operands, numbers)
        if step not in self._places:
            self._places[step] = len(self.steps)
            self.steps.append(step)
            self._expansions.append(expansion)
            self.waves.append(kind in ("sin", "cos") or any(self.waves[each] for each in operands))
        return self._places[step]

    def _polynomial(self, coefficients: Coefficients) -> int:
        while len(coefficients) > 1 and not coefficients[-1]:
            coefficients = coefficients[:-1]
        return self._step("polynomial", numbers=coefficients, expansion=coefficients)

    def _constant(self, value: Fraction | int) -> int:
        return self._polynomial((Fraction(value),))

    def _sum(self, a: int, b: int) -> int:
        first, second = self._expansions[a], self._expansions[b]
        if first is None or second is None:
            return self._less_one(a, b) or self._less_one(b, a) or self._step("+", a, b)
        degrees = range(max(len(first), len(second)))
        return self._polynomial(tuple(_total([*first[k : k + 1], *second[k : k + 1]]) for k in degrees))

    def _less_one(self, a: int, b: int) -> int | None:
        """a + b, if it is c exp(y) - c. That keeps its digits also where y is below the floats."""
        step, factor = self.steps[a], Fraction(1)
        if step.kind == "*" and len(scale := self._expansions[step.operands[0]] or ()) == 1:
            step, factor = self.steps[step.operands[1]], scale[0]
        if step.kind != "exp" or self._expansions[b] != (-factor,):
            return None
        return self._scaled(factor, self._step("expm1", *step.operands))

    def _difference(self, a: int, b: int) -> int:
        return self._sum(a, self._scaled(-1, b))

    def _scaled(self, factor: Fraction | int, a: int) -> int:
        return self._product(self._constant(factor), a)

    def _product(self, a: int, b: int) -> int:
        """Factors stay apart, since each shows its zeros exactly, unless one is a constant."""
        expansion = _times(self._expansions[a], self._expansions[b])
        lengths = [len(self.steps[each].numbers) if self.steps[each].kind == "polynomial" else 0 for each in (a, b)]
        if expansion and min(lengths) == 1:
            return self._polynomial(expansion)
        return self._step("*", a, b, expansion=expansion)

    def _ratio(self, a: int, b: int) -> int:
        return self._product(a, self._power(b, Fraction(-1)))

    def _power(self, a: int, exponent: Fraction) -> int:
        base = self._expansions[a]
        if exponent in (0, 1):
            return a if exponent else self._constant(1)
        if exponent == -1 and base and len(base) == 1 and base[0]:
            return self._constant(1 / base[0])
        is_small = exponent.denominator == 1 and 0 < exponent <= HIGHEST_DEGREE
        expansion = reduce(_times, [base] * int(exponent)) if is_small else None
        return self._step("power", a, numbers=(exponent,), expansion=expansion)


def _total(terms: list[Fraction]) -> Fraction:
    if len(terms) == 1:
        return terms[0]
    total = sum(terms[1:], terms[0])
    is_rounded = total.denominator.bit_length() > 100
    return Fraction(0) if is_rounded and any(is_noise(total, each) for each in terms) else total


def is_noise(value: Fraction, term: Fraction) -> bool:
    """Whether it is below NOISE times the term in size. Their lengths nearly always tell, without a product."""
    own, other = (each.numerator.bit_length() - each.denominator.bit_length() for each in (value, term))
    return (not value or own - other < 4 - NOISE.denominator.bit_length()) and abs(value) < NOISE * abs(term)


def _times(first: Coefficients | None, second: Coefficients | None) -> Coefficients | None:
    if first is None or second is None or len(first) + len(second) - 2 > HIGHEST_DEGREE:
        return None
    if sum(part.bit_length() for each in first + second for part in each.as_integer_ratio()) > LONGEST_COEFFICIENT:
        return None
    return tuple(
        _total([a * second[k - i] for i, a in enumerate(first) if 0 <= k - i < len(second)])
        for k in range(len(first) + len(second) - 1)
    )


def shifted(coefficients: Coefficients, origin: Fraction, side: int) -> Coefficients:
    """Those of p(origin + side * d), as a polynomial in d."""
    if origin and len(coefficients) > 1:
        coefficients = tuple(
            _total([own, *(math.comb(j, k) * c * origin ** (j - k) for j, c in enumerate(coefficients) if c and j > k)])
            for k, own in enumerate(coefficients)
        )
    return tuple(-c if side < 0 and k % 2 else c for k, c in enumerate(coefficients))


LARGEST_ARGUMENT_BITS = 3000


def value_at(program: Program, places: list[int], mp: Context, x: Big) -> Big:
    """Of the last of these steps. Raises ValueError where it has no real value, and OverflowError far beyond floats."""
    values: dict[int, Big] = {}
    for place in places:
        kind, operands, numbers = program.steps[place]
        given = [values[each] for each in operands]
        match kind:
            case "polynomial":
                value = constants.big(mp, numbers[-1])
                for coefficient in numbers[-2::-1]:
                    value = value * x + constants.big(mp, coefficient)
            case "+":
                value = given[0] + given[1]
            case "*":
                value = given[0] * given[1]
            case "min" | "max":
                value = min(given) if kind == "min" else max(given)
            case "abs":
                value = abs(given[0])
            case "power":
                if (given[0] < 0 and numbers[0].denominator > 1) or (not given[0] and numbers[0] < 0):
                    raise ValueError
                value = given[0] ** constants.big(mp, numbers[0])
            case _:
                if kind == "log" and given[0] <= 0:
                    raise ValueError
                if kind != "log" and given[0] and mp.mag(given[0]) > LARGEST_ARGUMENT_BITS:
                    raise OverflowError
                value = getattr(mp, kind)(given[0])
        values[place] = value
    return value

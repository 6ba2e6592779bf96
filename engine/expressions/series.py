"""The first terms of a program's expansion in scales, towards infinity or towards a point. Nothing here is sampled."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cmp_to_key
from typing import NamedTuple

from engine.expressions import constants, scales
from engine.expressions.program import Program, shifted
from engine.expressions.scales import ONE, Scale, compare, raised, times
from engine.moments import Big

MOST_WORK = 6000
"""Terms sorted for one expansion."""

BY_GROWTH = cmp_to_key(compare)


class Undecided(ArithmeticError):
    """The terms that were kept cancel, or the expression has no real value out there."""


class Series(NamedTuple):
    terms: list[tuple[Big, Scale]]
    """Each a coefficient and its scale, the greatest first."""
    rest: Scale | None = None
    """What is left out is at most of this order."""

    @property
    def order(self) -> Scale | None:
        """None for an exact zero."""
        return self.terms[0][1] if self.terms else self.rest


class Expander:
    """Keeps `length` terms. A sine of an unbounded angle has no expansion, and is held at a fixed phase.

    That is `phase` itself, or, if `by_speed`, its multiple by the angle's leading coefficient.
    """

    def __init__(self, length: int, phase: float = 1.0, by_speed: bool = True) -> None:
        self.mp = constants.context(scales.BITS)
        self.length, self.phase, self.by_speed = length, phase * self.mp.pi, by_speed
        self.has_held_a_phase = False
        self.work = 0

    def of(self, program: Program, origin: Fraction, side: int, outwards: bool) -> Series:
        """At x = origin + side * t if `outwards`, and otherwise at origin + side / t."""
        values: dict[int, Series] = {}
        for place in program.needed:
            kind, operands, numbers = program.steps[place]
            given = [values[each] for each in operands]
            match kind:
                case "polynomial":
                    powers = enumerate(shifted(numbers, origin, side))
                    terms = [
                        (constants.big(self.mp, c), raised(scales.T, k if outwards else -k)) for k, c in powers if c
                    ]
                    value = Series(terms[::-1] if outwards else terms)
                case "+":
                    value = self.sum(*given)
                case "*":
                    value = self.product(*given)
                case "power":
                    value = self.power(given[0], constants.big(self.mp, numbers[0]))
                case "min" | "max":
                    value = self.extreme(given[0], given[1], kind == "max")
                case "sin" | "cos":
                    value = self.sine(given[0], kind == "cos")
                case "expm1":
                    value = self.sum(self.exp(given[0]), self.constant(-1))
                case "sign":
                    value = (
                        given[0] if given[0].order is None else self.constant(self.mp.sign(self.factored(given[0])[0]))
                    )
                case "abs":
                    value = _scaled(given[0], -1) if given[0].terms and given[0].terms[0][0] < 0 else given[0]
                case _:
                    value = {"exp": self.exp, "log": self.log, "atan": self.arc_tangent}[kind](given[0])
            values[place] = value
        return value

    def constant(self, value: Big) -> Series:
        return Series([(self.mp.mpf(value), ONE)] if value else [])

    def tidied(self, terms: list[tuple[Big, Scale]], rests: Iterable[Scale | None]) -> Series:
        self.work += len(terms)
        if self.work > MOST_WORK:
            raise Undecided
        rest = max((each for each in rests if each is not None), key=BY_GROWTH, default=None)
        kept: list[tuple[Big, Scale]] = []
        for c, scale in sorted(terms, key=lambda term: BY_GROWTH(term[1]), reverse=True):
            if rest is not None and compare(scale, rest) <= 0:
                break
            if kept and not compare(kept[-1][1], scale):
                c = scales.total(kept.pop()[0], c)
            elif len(kept) == self.length:
                return Series(kept, scale)
            if c:
                kept.append((c, scale))
        return Series(kept, rest)

    def sum(self, a: Series, b: Series) -> Series:
        return self.tidied(a.terms + b.terms, (a.rest, b.rest))

    def product(self, a: Series, b: Series) -> Series:
        if a.order is None or b.order is None:
            return Series([])
        rests = [times(rest, order) for rest, order in ((a.rest, b.order), (b.rest, a.order)) if rest is not None]
        return self.tidied([(c * d, times(s, r)) for c, s in a.terms for d, r in b.terms], rests)

    def taylor(self, coefficient: Callable[[int], Big], small: Series) -> Series:
        """The sum of coefficient(n) * small^n, for a series that tends to zero."""
        result, power = self.constant(coefficient(0)), small
        if small.order is None:
            return result
        for n in range(1, self.length + 1):
            result = self.sum(result, _scaled(power, coefficient(n)))
            power = self.product(power, small) if n < self.length else power
        return self.tidied(result.terms, (result.rest, raised(small.order, self.length + 1)))

    def factored(self, a: Series) -> tuple[Big, Scale, Series]:
        """a = c * scale * (1 + small)."""
        if not a.terms:
            raise Undecided
        c, scale = a.terms[0]
        return c, scale, self.product(Series(a.terms[1:], a.rest), Series([(1 / c, raised(scale, -1))]))

    def parted(self, a: Series) -> tuple[list[tuple[Big, Scale]], Big, Series]:
        """The terms that grow, the constant, and what tends to zero."""
        if a.rest is not None and compare(a.rest, ONE) >= 0:
            raise Undecided
        constant = next((c for c, scale in a.terms if scale == ONE), self.mp.zero)
        growing, small = ([term for term in a.terms if compare(term[1], ONE) == order] for order in (1, -1))
        return growing, constant, Series(small, a.rest)

    def power(self, a: Series, exponent: Big) -> Series:
        if not a.terms and exponent > 0:
            return Series([], None if a.rest is None else raised(a.rest, exponent))
        c, scale, small = self.factored(a)
        if c < 0 and not self.mp.isint(exponent):
            raise Undecided
        binomial = self.taylor(lambda n: self.mp.fprod((exponent - i) / (i + 1) for i in range(n)), small)
        return self.product(Series([(c**exponent, raised(scale, exponent))]), binomial)

    def exp(self, a: Series) -> Series:
        if a.rest is not None and compare(a.rest, ONE) >= 0 and a.terms and a.terms[0][0] < 0:
            return Series([], ((a.terms[0][1], a.terms[0][0] / 2),))
        growing, constant, small = self.parted(a)
        if constant and self.mp.mag(constant) > constants.LARGEST_BITS:
            raise Undecided
        leading = Series([(self.mp.exp(constant), tuple((_as_key(scale), c) for c, scale in growing))])
        return self.product(leading, self.taylor(lambda n: 1 / self.mp.factorial(n), small))

    def log(self, a: Series) -> Series:
        c, scale, small = self.factored(a)
        if c < 0:
            raise Undecided
        growing = Series([(self.mp.mpf(power), scales.as_scale(key)) for key, power in scale])
        log_c = self.mp.ln(c) if scales.total(c, -1) else 0
        return self.sum(growing, self.taylor(lambda n: self.mp.mpf((-1) ** (n + 1)) / n if n else log_c, small))

    def extreme(self, a: Series, b: Series, greatest: bool) -> Series:
        difference = self.sum(a, _scaled(b, -1))
        if not difference.terms:
            return self.tidied(a.terms, (a.rest, difference.rest))
        return a if (difference.terms[0][0] > 0) == greatest else b

    def sine(self, a: Series, is_cosine: bool) -> Series:
        if a.terms and compare(a.terms[0][1], ONE) > 0:
            self.has_held_a_phase = True
            angle, small = self.phase * (a.terms[0][0] if self.by_speed else 1), Series([])
        else:
            _, angle, small = self.parted(a)
        if angle and self.mp.mag(angle) > constants.LARGEST_BITS:
            raise Undecided
        noise = self.mp.ldexp(min(1, abs(angle)), -scales.NOISE_BITS)
        sine, cosine = (value if abs(value) > noise else 0 for value in (self.mp.sin(angle), self.mp.cos(angle)))
        slopes = (sine, cosine, -sine, -cosine)
        return self.taylor(lambda n: slopes[(n + is_cosine) % 4] / self.mp.factorial(n), small)

    def arc_tangent(self, a: Series) -> Series:
        """By atan(a) = ±π/2 - atan(1/a) and atan(a) = atan(c) + atan((a - c)/(1 + c a))."""
        if a.terms and compare(a.terms[0][1], ONE) > 0:
            start, small = self.mp.sign(a.terms[0][0]) * self.mp.pi / 2, _scaled(self.power(a, -self.mp.one), -1)
        else:
            _, c, small = self.parted(a)
            below = self.sum(self.constant(1), _scaled(a, c))
            start, small = self.mp.atan(c), self.product(small, self.power(below, -self.mp.one))
        return self.taylor(lambda n: self.mp.mpf(n % 2 * (-1) ** (n // 2)) / n if n else start, small)


def _scaled(a: Series, factor: Big) -> Series:
    return Series([(c * factor, scale) for c, scale in a.terms], a.rest) if factor else Series([])


def _as_key(scale: Scale) -> scales.Key:
    """exp(c log t) is a power of t."""
    (key, c), *others = scale
    is_level = not others and isinstance(key, int) and key > 1 and not scales.total(c, -1)
    return key - 1 if is_level else scale

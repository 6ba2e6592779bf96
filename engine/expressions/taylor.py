"""A step's Taylor series about a point, with a bound on its remainder. It serves where a sum cancels.

The coefficients come from the usual recurrences in mpmath. If the step is analytic for |t| <= r and there stays within
M of its value at 0, then by Cauchy's estimate the terms from t^n on add up to at most M (t/r)^n / (1 - t/r). Such an M
is carried through the steps for many r at once. A power of t is kept apart, so that sin(x)/x and |x| have series too.
"""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.expressions import constants
from engine.expressions.program import NOISE, Program, Step, shifted
from engine.moments import Big, Context
from engine.numerics.arrays import Array

LENGTH = 14
DOUBLINGS = np.arange(-60, 61)
RADII = 2.0**DOUBLINGS
FLOOR = 1e-300
"""Added to every bound, so that none underflows."""
LARGEST_ARGUMENT = 700

Terms: TypeAlias = list[Big]
"""The coefficients of t^0 to t^(LENGTH - 1)."""


class Taylor(NamedTuple):
    """sign * exp(log_first) * s^degree * (1 + ...), with s = t / radius."""

    sign: float
    log_first: float
    degree: int
    ratios: Array
    """The coefficients of the bracket, from the constant 1 upwards."""
    log_radius: float
    log_bound: float
    """Of M over the first coefficient."""


class _Series(NamedTuple):
    """t^start times an analytic function."""

    start: int
    terms: Terms
    reach: Array
    """How far that function can move from its first term within each radius. NaN stands for no bound."""

    def lowered(self, mp: Context, start: int) -> "_Series":
        """The same with a lower power of t kept apart."""
        steps = self.start - start
        if not 0 <= steps < LENGTH:
            raise _NotAnalytic
        if not steps:
            return self
        reach = (_size(self.terms[0]) + self.reach) * RADII**steps + FLOOR
        return _Series(start, [mp.zero] * steps + self.terms[:-steps], reach)


class _NotAnalytic(Exception):
    pass


def taylor_of(program: Program, place: int, origin: Fraction, side: int) -> Taylor | None:
    """Of this step at x = origin + side * t. None if it has no such series, or one that starts too late."""
    mp = constants.context()
    found: dict[int, _Series] = {}
    try:
        for each in program.leading_to(place):
            step = program.steps[each]
            if step.kind == "polynomial":
                start, terms, reach = _polynomial(mp, shifted(step.numbers, origin, side))
            else:
                start, terms, reach = _step(mp, step, *(found[operand] for operand in step.operands))
            found[each] = _Series(start, terms, np.where(reach >= 0, reach + FLOOR, np.inf))
    except _NotAnalytic:
        return None
    start, terms, reach = found[place]
    best = (np.log(reach) - LENGTH * np.log(RADII)).argmin()
    degree = next((k for k, term in enumerate(terms) if term), None)
    if degree is None or reach[best] == np.inf:
        return None
    scaled = [mp.ldexp(term, k * int(DOUBLINGS[best])) for k, term in enumerate(terms)][degree:]
    ratios, log_first = np.array([float(term / scaled[0]) for term in scaled]), float(mp.ln(abs(scaled[0]), prec=60))
    sign = 1.0 if scaled[0] > 0 else -1.0
    log_radius, log_bound = np.log(RADII[best]), np.log(reach[best]) - log_first
    return Taylor(sign, log_first + start * log_radius, start + degree, ratios, log_radius, log_bound)


def _size(value: Big) -> float:
    return abs(float(value)) + FLOOR


def _polynomial(mp: Context, coefficients: tuple[Fraction, ...]) -> _Series:
    start = next((k for k, each in enumerate(coefficients) if each), 0)
    terms = [constants.big(mp, each) for each in coefficients[start:]]
    reach = sum((_size(term) * RADII**k for k, term in enumerate(terms) if k), 0 * RADII)
    return _Series(start, terms + [mp.zero] * (LENGTH - len(terms)), reach)


def _total(mp: Context, terms: list[Big]) -> Big:
    """What is left of a sum of rounded constants is zero, as it is in a polynomial."""
    if len(terms) < 2:
        return terms[0] if terms else mp.zero
    total = mp.fsum(terms)
    return mp.zero if mp.mag(total) < max(map(mp.mag, terms)) - NOISE.denominator.bit_length() else total


def _convolved(mp: Context, a: Terms, b: Terms, k: int) -> Big:
    """The coefficient of t^k in the product. Only b's first terms may be known yet."""
    return _total(mp, [a[k - i] * b[i] for i in range(min(k + 1, len(b))) if a[k - i] and b[i]])


def _quotient(mp: Context, a: Terms, b: Terms) -> Terms:
    result: Terms = []
    for k in range(LENGTH):
        result.append(_total(mp, [a[k], -_convolved(mp, b, result, k)]) / b[0])
    return result


def _growing(mp: Context, start: Big, rates: Terms) -> Terms:
    """The solution of t y' = rates * y."""
    result = [start]
    for k in range(1, LENGTH):
        result.append(_convolved(mp, rates, result, k) / k)
    return result


def _integral(start: Big, rates: Terms) -> Terms:
    """The solution of t y' = rates."""
    return [start, *(rate / k for k, rate in enumerate(rates) if k)]


def _step(mp: Context, step: Step, *given: _Series) -> _Series:
    """Settles the power of t, and leaves the rest to `_applied`."""
    first, starts = given[0], [each.start for each in given]
    if step.kind in ("abs", "sign") and first.terms[0]:
        # Only where the sign cannot change.
        reach = np.where(first.reach < abs(float(first.terms[0])), first.reach, np.nan)
        sign = mp.sign(first.terms[0])
        if step.kind == "sign":
            return _Series(0, [sign] + [mp.zero] * (LENGTH - 1), 0 * reach)
        return _Series(first.start, [sign * term for term in first.terms], reach)
    if step.kind == "*":
        start = sum(starts)
    elif step.kind == "power" and step.numbers[0].denominator == 1:
        start = first.start * int(step.numbers[0])
    else:
        start = min(starts) if step.kind == "+" else 0
        given = tuple(each.lowered(mp, start) for each in given)
    return _Series(start, *_applied(mp, step, *((each.terms, each.reach) for each in given)))


def _applied(mp: Context, step: Step, *given: tuple[Terms, Array]) -> tuple[Terms, Array]:
    """The terms and the reach of a step, from those of its operands."""
    (a, reach), (b, other_reach) = given[0], given[-1]
    rates, share = [k * term for k, term in enumerate(a)], reach / abs(float(a[0]))
    match step.kind:
        case "+":
            return [_total(mp, [x, y]) for x, y in zip(a, b, strict=True)], reach + other_reach
        case "*":
            moved = reach * (_size(b[0]) + other_reach) + _size(a[0]) * other_reach
            return [_convolved(mp, a, b, k) for k in range(LENGTH)], moved
        case "power" if step.numbers[0].denominator == 1 and 0 < step.numbers[0] < LENGTH:
            result = given[0]
            for _ in range(1, int(step.numbers[0])):
                result = _applied(mp, Step("*"), result, given[0])
            return result
        case "power" if a[0] > 0 or (a[0] and step.numbers[0].denominator == 1):
            exponent = constants.big(mp, step.numbers[0])
            terms = _growing(mp, a[0] ** exponent, [exponent * each for each in _quotient(mp, rates, a)])
            return terms, _size(terms[0]) * np.expm1(-_size(exponent) * np.log1p(-share))
        case "log" if a[0] > 0:
            start = mp.ln(a[0]) if _total(mp, [a[0], -mp.one]) else mp.zero
            return _integral(start, _quotient(mp, rates, a)), -np.log1p(-share)
        case "atan":
            square = [_convolved(mp, a, a, k) + (k == 0) for k in range(LENGTH)]
            return _integral(mp.atan(a[0]), _quotient(mp, rates, square)), -np.log1p(-reach)
        case "exp" | "expm1" if abs(a[0]) < LARGEST_ARGUMENT:
            terms = _growing(mp, mp.exp(a[0]), rates)
            return [getattr(mp, step.kind)(a[0]), *terms[1:]], _size(terms[0]) * np.expm1(reach)
        case "sin" | "cos" if abs(a[0]) < LARGEST_ARGUMENT:
            return _waves(mp, a[0], rates)[step.kind == "cos"], np.expm1(reach)
    raise _NotAnalytic


def _waves(mp: Context, angle: Big, rates: Terms) -> tuple[Terms, Terms]:
    """The sine and the cosine."""
    noise = abs(angle) * constants.big(mp, NOISE)
    cosine, sine = ([each if abs(each) > noise else mp.zero] for each in mp.cos_sin(angle))
    for k in range(1, LENGTH):
        rise, fall = _convolved(mp, rates, cosine, k), _convolved(mp, rates, sine, k)
        sine.append(rise / k)
        cosine.append(-fall / k)
    return sine, cosine

"""The special functions of Walck 42 and 43 that are no probabilities, at exact arguments.

They come from mpmath, as decimals, which do not overflow. None stands where a function has no value.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from engine.moments import Big, Context, context

DIGITS = 20
AGREED_BITS = 70
FIRST_BITS = 90
"""Beyond those of the longest denominator, which keep an argument apart from a pole beside it."""
ZERO_BITS = 4000
"""More than the terms of a series can cancel, within the tables' limits, unless the sum is zero."""


def _settled(function: Callable[..., Big], *arguments: Fraction) -> Decimal:
    """function(mp, *arguments), at a precision that is doubled until the value stays.

    Each precision rounds the arguments anew, so this also covers a function that is sensitive to them. At a zero the
    value is only that rounding, and shrinks without end.
    """
    mp = context()

    def at(bits: int) -> Big:
        mp.prec = bits
        return mp.re(function(mp, *(mp.mpf(each.numerator) / each.denominator for each in arguments)))

    bits = FIRST_BITS + max(each.denominator.bit_length() for each in arguments)
    value = at(bits)
    while True:
        before, value = value, at(2 * bits)
        if abs(value - before) <= mp.ldexp(abs(value), -AGREED_BITS):
            return Decimal(mp.nstr(value, DIGITS))
        if 2 * bits > ZERO_BITS:
            return Decimal(0 if abs(value) < mp.ldexp(abs(before), -bits // 2) else "NaN")
        bits *= 2


def _series_limits(mp: Context) -> dict[str, int]:
    return {"zeroprec": mp.prec + ZERO_BITS, "maxprec": 10 * (mp.prec + ZERO_BITS), "maxterms": 10**6}


def _is_pole(x: Fraction) -> bool:
    """Of Γ: 0, -1, -2 and so on."""
    return x <= 0 and x.denominator == 1


def _polynomial(above: tuple[Fraction, ...], below: tuple[Fraction, ...], x: Fraction) -> Fraction:
    """The exact sum of a hypergeometric series that ends, since one of the parameters above is a pole."""
    total = Fraction(1)
    for k in reversed(range(min(int(-each) for each in above if _is_pole(each)))):
        ratio = Fraction(math.prod(each + k for each in above), math.prod(each + k for each in below))
        total = 1 + total * ratio * x / (k + 1)
    return total


def _decimal(exact: Fraction) -> Decimal:
    return _settled(lambda _, value: value, exact)


def gamma(x: Fraction) -> Decimal | None:
    return None if _is_pole(x) else _settled(lambda mp, x: mp.gamma(x), x)


def log_gamma(x: Fraction) -> Decimal | None:
    """ln |Γ(x)|."""
    return None if _is_pole(x) else _settled(lambda mp, x: mp.loggamma(x), x)


def polygamma(order: int, x: Fraction) -> Decimal | None:
    """The derivative of ln Γ of order + 1. Order 0 is the digamma function."""
    return None if _is_pole(x) else _settled(lambda mp, x: mp.psi(order, x), x)


def beta(a: Fraction, b: Fraction) -> Decimal:
    """For positive a and b."""
    return _settled(lambda mp, a, b: mp.beta(a, b), a, b)


def hypergeometric(a: Fraction, b: Fraction, c: Fraction, x: Fraction) -> Decimal | None:
    """Gauss's F(a, b; c; x) for x <= 1, continued below -1. At 1 it needs c > a + b, or a series that ends."""
    if _is_pole(c):
        return None
    if x == 1 and (_is_pole(a) or _is_pole(b)):
        return _decimal(_polynomial((a, b), (c,), x))
    if x == 1 and c <= a + b:
        return None
    return _settled(lambda mp, *each: mp.hyp2f1(*each, **_series_limits(mp)), a, b, c, x)


def kummer_m(a: Fraction, c: Fraction, x: Fraction) -> Decimal | None:
    return None if _is_pole(c) else _settled(lambda mp, *each: mp.hyp1f1(*each, **_series_limits(mp)), a, c, x)


def kummer_u(a: Fraction, c: Fraction, x: Fraction) -> Decimal:
    """For positive x. Where its series in -1/x ends, that is summed: mpmath would take minutes to find a zero."""
    if _is_pole(a) or _is_pole(a - c + 1):
        series = _polynomial((a, a - c + 1), (), -1 / x)
        return _settled(lambda _, a, x, series: series / x**a, a, x, series)
    return _settled(lambda mp, *each: mp.hyperu(*each, **_series_limits(mp)), a, c, x)

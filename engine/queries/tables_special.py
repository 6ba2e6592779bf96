"""The special functions of Walck 42 and 43 that are no probabilities, at exact arguments.

They come from mpmath, as decimals, which do not overflow. None stands where a function has no value.
"""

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
    if _is_pole(c) or (x == 1 and c <= a + b and not (_is_pole(a) or _is_pole(b))):
        return None
    return _settled(lambda mp, *each: mp.hyp2f1(*each, **_series_limits(mp)), a, b, c, x)


def kummer_m(a: Fraction, c: Fraction, x: Fraction) -> Decimal | None:
    return None if _is_pole(c) else _settled(lambda mp, *each: mp.hyp1f1(*each, **_series_limits(mp)), a, c, x)


def kummer_u(a: Fraction, c: Fraction, x: Fraction) -> Decimal:
    """For positive x."""
    return _settled(lambda mp, *each: mp.hyperu(*each, **_series_limits(mp)), a, c, x)

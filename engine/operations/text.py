"""The text of a formula, with no more brackets than it needs, and the exact meaning of the numbers in it."""

import math
import sys
from fractions import Fraction
from functools import lru_cache

from engine.distribution import Distribution
from engine.parameters import number_text

SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly a text holds together. One with a leading minus counts as a sum."""

SHORT_DECIMAL = 12
"""A float that needs more significant digits than this may be a rounded fraction."""

LARGEST_DENOMINATOR = 10**6


def text_of(d: Distribution, precedence: int = SUM) -> str:
    """As the reader takes it, and in brackets if it holds together less tightly than this."""
    if d._given:
        return call(d.id, *(f"{name}={number_text(value)}" for name, value in d._given.items()))
    if d.id != "formula":
        return call(d.id, *d.values.values())
    return f"({d})" if getattr(d, "_precedence", ATOM) < precedence else str(d)


def call(name: str, *arguments: Distribution | float | str) -> str:
    """Such as `truncate(normal(1, 1), 0, inf)`."""
    return f"{name}({', '.join(map(_argument_text, arguments))})"


def _argument_text(argument: Distribution | float | str) -> str:
    if isinstance(argument, Distribution):
        return text_of(argument)
    return argument if isinstance(argument, str) else number_text(argument + 0.0)


def in_title(d: Distribution) -> str:
    """Its title after another word: "normal" but "Poisson", as the heading of its file spells it."""
    if d.id == "formula":
        return "distribution"
    lowered = d.title[0].lower() + d.title[1:]
    heading = sys.modules[type(d).__module__].__doc__ or ""
    return lowered if len(lowered) > 1 and f" {lowered.split()[0][:6]}" in heading else d.title


@lru_cache(maxsize=4096)
def as_written(value: float) -> Fraction:
    """The decimal or simple fraction that a finite float stands for: 1/10 for 0.1, and 1/3 for 0.3333333333333333."""
    if value == math.floor(value) and abs(value) <= 2**53:
        return Fraction(int(value))
    text = repr(float(value))
    if len(text.partition("e")[0].replace(".", "").strip("-0")) > SHORT_DECIMAL:
        simple = Fraction(value).limit_denominator(LARGEST_DENOMINATOR)
        if float(simple) == value:
            return simple
    return Fraction(text)

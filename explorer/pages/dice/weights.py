"""Weights of faces and of categories: floats to Python, and exact fractions to the engine."""

import math
from collections.abc import Sequence
from fractions import Fraction

from engine.inference.significance import CATEGORIES
from explorer.page.fields import Field, several
from explorer.text.parsing import Level, read_exact, refusal, split_list

LARGEST_TERM = 10**12
"""For the numerator and denominator of a weight. Exact probabilities grow by their length with each die."""


class Weight(Level):
    """Equal both to its float and to its fraction, since either may have been given."""

    def __eq__(self, other: object) -> bool:
        return self.value == other if isinstance(other, Fraction) else super().__eq__(other)

    __hash__ = float.__hash__


Weights = tuple[Weight, ...]


def _exact(weight: float | Fraction) -> Fraction:
    """A float stands for the short decimal or the fraction that rounds to it: 0.1 for 1/10, and 1 / 3 for a third."""
    if isinstance(weight, Level):
        return weight.value
    if not isinstance(weight, float):
        return Fraction(weight)
    decimal = Fraction(f"{weight:.12g}")
    if float(decimal) == weight and decimal.denominator <= LARGEST_TERM:
        return decimal
    near = Fraction(weight).limit_denominator(max(LARGEST_TERM // max(math.ceil(weight), 1), 1))
    return near if float(near) == weight else Fraction(str(weight))


def write_weights(weights: Sequence[float | Fraction]) -> str:
    """Decimals where they are exact, and otherwise fractions."""
    exact = map(_exact, weights)
    return " ".join(short if Fraction(short := f"{float(each):.12g}") == each else str(each) for each in exact)


def read_weights(name: str, text: str) -> Weights:
    """Empty for equal weights."""
    if text.strip().lower() in ("", "equal"):
        return ()
    words = split_list(name, text, int(CATEGORIES.high))
    weights = [read_exact(name, word, "a weight such as 1, 0.5 or 1/3") for word in words]
    if any(not 0 <= each.numerator <= LARGEST_TERM >= each.denominator for each in weights):
        raise refusal(name, text, "is not allowed: each must be 0 or more, with at most 12 digits")
    return tuple(Weight(write_weights([each]), each) for each in weights)


def weights_field(doc: str) -> Field[Weights]:
    return several((), read_weights, write_weights, doc)


def as_fractions(weights: Weights, count: int) -> tuple[Fraction, ...]:
    """With no weights, so many equal ones."""
    return tuple(map(_exact, weights)) or (Fraction(1),) * count

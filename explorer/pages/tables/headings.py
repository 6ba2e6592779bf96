"""The values along a table's edge, as lists with ranges: 1..30 40 50..100:10 inf."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from engine import Domain, ParameterError
from engine.parameters import number_text
from explorer.text.parsing import read_exact, read_level, read_number, refusal, split_list

INFINITY = ("inf", "∞", "infinity")
LEVEL = Domain(0, 1)
NEAR_ONE = Fraction(1, 10**7)
"""A heading within this of 1 is written as its distance from 1."""


class Heading(NamedTuple):
    exact: Fraction | None
    """None stands for infinity."""
    is_minus_zero: bool = False
    """The row of -0.01 to -0.09, in a table whose columns give the last digit."""

    @property
    def sign(self) -> int:
        return -1 if self.is_minus_zero or self.value < 0 else 1

    @property
    def value(self) -> float:
        return math.inf if self.exact is None else float(self.exact)

    @property
    def level(self) -> Fraction:
        assert self.exact is not None
        return self.exact

    @property
    def text(self) -> str:
        if self.exact is None:
            return "∞"
        if 0 < 1 - self.exact < NEAR_ONE:
            return f"1 − {number_text(float(f'{float(1 - self.exact):.9g}'))}"
        if Fraction(short := number_text(self.value)) == self.exact:
            return "-0" if self.is_minus_zero else short
        return number_text(float(f"{self.value:.12g}"))


def with_minus_zero(rows: Sequence[Heading]) -> tuple[Heading, ...]:
    """Where the rows rise through zero, they pass it twice, as in a book."""
    found = list(rows[:1])
    for before, row in pairwise(rows):
        if before.value < 0 and row == Heading(Fraction(0)):
            found.append(Heading(row.exact, is_minus_zero=True))
        found.append(row)
    return tuple(found)


def aligned(headings: Sequence[Heading]) -> list[str]:
    """With equally many decimals, if all are short: 0.9, 1.0, 1.1."""
    texts = [each.text for each in headings]
    if not all(re.fullmatch(r"-?\d{1,7}(\.\d{1,4})?", text) for text in texts):
        return texts
    places = max(len(text.partition(".")[2]) for text in texts)
    return [f"{float(text):.{places}f}" for text in texts]


def _run(name: str, word: str, most: int) -> list[Fraction]:
    first, _, rest = word.partition("..")
    last, _, step_text = rest.partition(":")
    start, end, step = (read_exact(name, part) for part in (first, last, step_text or "1"))
    if step <= 0 or not 0 <= (end - start) / step < most:
        raise refusal(name, word, f"is not allowed: a range must rise, by a step above 0, to at most {most} values")
    return [start + i * step for i in range(math.floor((end - start) / step) + 1)]


def read_headings(
    name: str, text: str, domain: Domain, infinite: bool, most: int, signed_zero: bool = False
) -> tuple[Heading, ...]:
    headings: list[Heading] = []
    for word in split_list(name, text, most, domain.integer):
        if infinite and word.lower() in INFINITY:
            headings.append(Heading(None))
        elif signed_zero and re.fullmatch(r"[-−–]0([.,]0*)?", word):
            headings.append(Heading(Fraction(0), is_minus_zero=True))
        elif ".." in word:
            headings += map(Heading, _run(name, word, most))
        elif re.fullmatch(r"[0-9]+[-–][0-9]{1,9}", word):
            raise refusal(name, word, f"is not understood: write a range as {re.sub('[-–]', '..', word)}")
        else:
            read_number(name, word, str(domain))
            headings.append(Heading(read_level(name, word).value if domain == LEVEL else read_exact(name, word)))
    if len(headings) > most:
        raise refusal(name, text, f"is not allowed: it must be at most {most} values")
    for value, _ in headings:
        if value is not None and (size := float(value) if abs(value) < 10**308 else math.inf) not in domain:
            raise ParameterError(name, size, f"{domain}{', or inf' * infinite}")
    return tuple(headings)

"""The values along a table's edge, as lists with ranges: 1..30 40 50..100:10 inf."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from engine import Domain, ParameterError
from engine.parameters import number_text
from explorer.text.parsing import read_exact, read_level, read_number, refusal, split_list

INFINITY = ("inf", "∞", "infinity")
LEVEL = Domain(0, 1)


class Heading(NamedTuple):
    exact: Fraction | None
    """None stands for infinity."""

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
        if 0 < 1 - self.exact < Fraction(1, 10**7):
            return f"1 − {number_text(float(f'{float(1 - self.exact):.9g}'))}"
        return number_text(float(f"{self.value:.12g}"))


def _run(name: str, word: str, most: int) -> list[Fraction]:
    first, _, rest = word.partition("..")
    last, _, step_text = rest.partition(":")
    start, end, step = (read_exact(name, part) for part in (first, last, step_text or "1"))
    if step <= 0 or not 0 <= (end - start) / step < most:
        raise refusal(name, word, f"is not allowed: a range must rise, by a step above 0, to at most {most} values")
    return [start + i * step for i in range(math.floor((end - start) / step) + 1)]


def read_headings(name: str, text: str, domain: Domain, infinite: bool, most: int) -> tuple[Heading, ...]:
    values: list[Fraction | None] = []
    for word in split_list(name, text, most, domain.integer):
        if infinite and word.lower() in INFINITY:
            values.append(None)
        elif ".." in word:
            values += _run(name, word, most)
        elif re.fullmatch(r"[0-9]+[-–][0-9]{1,9}", word):
            raise refusal(name, word, f"is not understood: write a range as {re.sub('[-–]', '..', word)}")
        else:
            read_number(name, word, str(domain))
            values.append(read_level(name, word).value if domain == LEVEL else read_exact(name, word))
    if len(values) > most:
        raise refusal(name, text, f"is not allowed: it must be at most {most} values")
    for value in values:
        if value is not None and (size := float(value) if abs(value) < 10**308 else math.inf) not in domain:
            raise ParameterError(name, size, f"{domain}{', or inf' * infinite}")
    return tuple(map(Heading, values))

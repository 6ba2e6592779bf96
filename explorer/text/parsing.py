"""Numbers as people type them: 1e-12, 1/6, 5%, 0,25, −3, 2^26, 1 000 000, 1 − 1e-20, sqrt(64) and pi/2."""

import math
import re
import unicodedata
from fractions import Fraction
from typing import Any, Self

from engine import Domain
from engine.expressions import constants, syntax, writing
from engine.expressions.errors import FormulaError
from engine.parameters import number_text

LONGEST_TEXT = 200
LARGEST_EXPONENT = 400
SMALLEST_TAIL = Fraction(1, 10**300)
MOST_LEVELS = 15

_DASHES = str.maketrans("−–—‐⁄", "----/")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DECIMAL = re.compile(r"([-+]?)([0-9.,' _]*[0-9][.,]?)(?:(?:e| ?[×x*] ?10\^)([-+]?[0-9]+))?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.' _])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]*))?")
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,30})?")
"""As a slider writes it. Python reads it as we would."""
_POWER = re.compile(r"([-+]?)([0-9]{1,3})\^([-+]?[0-9]+)")


class InputError(ValueError):
    """Text that cannot be used. The message names the field, and says what would be accepted."""


def refusal(name: str, text: str, reason: str) -> InputError:
    shown = text if len(text) <= 40 else text[:40] + "…"
    return InputError(f"{name} = “{shown}” {reason}")


def _tidied(text: str) -> str:
    text = _SUPERSCRIPT.sub(lambda match: "^" + match[0], text)
    # Without the space, 1½ would be read as 11/2.
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_DASHES).lower().split())
    return re.sub(r" ?([-/]) ?| (?=%)", lambda match: match[1] or "", text)


def _exponent(text: str | None) -> int:
    if text and abs(int(text)) > LARGEST_EXPONENT:
        raise InputError("is too large or too small for a floating-point number")
    return int(text or 0)


def _ambiguity(text: str) -> str:
    decimal = text.replace(",", ".")
    return f"is ambiguous: write {decimal.replace('.', '')} or {float(decimal):g}"


def _digits(text: str) -> Fraction:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(_ambiguity(text))
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", text):
        return Fraction(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return Fraction(text.replace(grouped[1], "").replace(",", "."))
    raise InputError


def _exact(text: str) -> Fraction:
    return 1 - _term(text[2:]) if re.match(r"1-[0-9.,]", text) else _term(text)


def _term(text: str) -> Fraction:
    if text.endswith("%"):
        return _term(text[:-1]) / 100
    if text.count("/") == 1:
        above, below = map(_term, text.split("/"))
        return above / below
    if power := _POWER.fullmatch(text):
        return int(power[1] + "1") * Fraction(int(power[2])) ** _exponent(power[3])
    if decimal := _DECIMAL.fullmatch(text):
        return int(decimal[1] + "1") * _digits(decimal[2]) * Fraction(10) ** _exponent(decimal[3])
    raise InputError


def _calculated(text: str) -> tuple[Fraction, str]:
    try:
        tree = syntax.read(text)
        if not tree.constant and not tree.children:
            raise InputError
        return constants.precise(tree), writing.text_of(tree)
    except FormulaError as error:
        if error.reason.startswith("the space") and re.search(r"[^\W\d]", text):
            raise InputError(error.reason.removeprefix("the space ")) from None
        if error.reason.startswith(("this is", "this divides")):
            raise InputError(error.reason.removeprefix("this ")) from None
        # Only what was plainly meant as a calculation is helped by the reason.
        raise InputError(f"is not a number ({error.reason})" if re.search("[(√]", text) else "") from None


def _value_and_spelling(text: str) -> tuple[Fraction, str]:
    """A single number comes first, since its commas and spaces would mean something else in a calculation."""
    tidied = _tidied(text)
    try:
        return _exact(tidied), tidied
    except InputError as error:
        if str(error):
            raise
    return _calculated(text)


def read_exact(name: str, text: str, wanted: str = "a number") -> Fraction:
    """The exact value of the text, or 400 digits of an irrational one. `wanted` says what the field takes."""
    try:
        if len(text) > LONGEST_TEXT:
            raise InputError("is too long")
        return _value_and_spelling(text)[0]
    except ZeroDivisionError:
        raise refusal(name, text, f"divides by zero: it must be {wanted}") from None
    except InputError as error:
        reason = str(error) or "is not a number"
        raise refusal(name, text, reason if "ambiguous" in reason else f"{reason}: it must be {wanted}") from None


def read_number(name: str, text: str, wanted: str = "a number, such as 2.5, 1e-12, 1/6 or 5%") -> float:
    if _PLAIN.fullmatch(text):
        return float(text) + 0.0  # Never -0.
    exact = read_exact(name, text, wanted)
    value = float(exact) if abs(exact) < 2**1024 - 2**970 else math.inf
    if math.isinf(value) or (exact and not value):
        raise refusal(name, text, f"is too large or too small for a floating-point number: it must be {wanted}")
    return value


def _read_count(name: str, text: str, wanted: str) -> Fraction:
    """For a field of whole numbers, where 10.000 is as likely to mean ten thousand as ten."""
    if re.fullmatch(r"[1-9][0-9]{0,2}\.000", text.strip()):
        raise refusal(name, text, _ambiguity(text.strip()))
    return read_exact(name, text, wanted)


def read_in(name: str, text: str, domain: Domain) -> Any:
    """A number of this domain: an int if it is one of whole numbers, however large."""
    value: float | int = read_number(name, text, str(domain))
    if domain.integer and (exact := _read_count(name, text, str(domain))).denominator == 1:
        value = int(exact) if abs(exact) < 10**30 else value
    return domain.check(name, value)


def read_pair(text: str) -> tuple[float, float]:
    """The two numbers that a gesture on a plot sends."""
    first, second = text.split(":")
    return read_number("x", first), read_number("y", second)


class Level(float):
    """A probability that keeps how it was written, and its exact value."""

    text: str
    value: Fraction

    def __new__(cls, text: str, value: Fraction) -> Self:
        level = super().__new__(cls, value)
        level.text, level.value = text, value
        return level

    def __getnewargs__(self) -> tuple[str, Fraction]:  # type: ignore[override]
        return self.text, self.value

    def __eq__(self, other: object) -> bool:
        return self.text == other.text if isinstance(other, Level) else float(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__

    @staticmethod
    def text_of(probability: float) -> str:
        return probability.text if isinstance(probability, Level) else number_text(probability)


def read_level(name: str, text: str) -> Level:
    wanted = "a probability from 0 to 1, such as 0.05, 5% or 1e-12"
    value = read_exact(name, text, wanted)
    if not 0 <= value <= 1:
        raise refusal(name, text, f"is not allowed: it must be {wanted}")
    if 0 < min(value, 1 - value) < SMALLEST_TAIL:
        raise refusal(name, text, "is not allowed: it must be at least 1e-300 away from 0 and 1")
    return Level(_value_and_spelling(text)[1].replace(" ", ""), value)


def split_list(name: str, text: str, most: int, whole: bool = False) -> list[str]:
    """Items with spaces, semicolons or commas between them.

    A lone comma between digits is a decimal mark, except in a list of `whole` numbers.
    """
    words: list[str] = []
    for word in re.split(r"[;\s]+", re.sub(r"\s+([-−–/])\s+|\s+(?=%)", r"\1", text[: 100 * most])):
        word = word.strip(",")
        if whole and re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", word):
            spaced = word.replace(",", " ")
            raise refusal(name, word, f"is ambiguous: write {word.replace(',', '')} for one number, or {spaced}")
        words += word.split(",") if whole or re.search(r"[.%/e,].*,|,.*[./]", word) else [word]
    words = [word for word in words if word]
    if not 0 < len(words) <= most or len(text) > 100 * most:
        raise refusal(
            name, text, f"is not allowed: it must be a list of up to {most} numbers, with spaces between them"
        )
    return words


def read_levels(name: str, text: str) -> tuple[Level, ...]:
    return tuple(read_level(name, word) for word in split_list(name, text, MOST_LEVELS))


def read_numbers(name: str, text: str, domain: Domain, most: int) -> tuple[Any, ...]:
    return tuple(read_in(name, word, domain) for word in split_list(name, text, most, domain.integer))

"""Text as people type it, cut into numbers, names and symbols that remember their places."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from engine.expressions.errors import FormulaError

LONGEST_TEXT = 600_000
MOST_TOKENS = 80_000
"""Both leave room for the largest table."""
LONGEST_NUMBER = 400
LARGEST_EXPONENT = 400

CONSTANTS = ("pi", "e", "inf")
VARIABLE = "x"
FUNCTIONS = (
    "exp", "log", "log10", "log2", "sqrt", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
    "min", "max",
)  # fmt: skip
SPELLINGS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "infinity": "inf", "oo": "inf"}
SIGNS = {"π": "pi", "∞": "inf", "√": "sqrt"}
SUPERSCRIPTS = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

_PLAINER = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict(zip("−–—‐×·⋅∙∗÷⁄∕;{}’", "----*****///,[]'", strict=True))
)
"""One character for one, so that places stay."""
_LETTER = rf"[^\W\d_π{SUPERSCRIPTS}¼-¾⅐-⅞]"
_TOKEN = re.compile(
    # A space can stand for the plus sign of an exponent, as it does in a link.
    r"(?P<number>(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[-+ ]?[0-9]+))?(?P<percent> ?%)?)"
    rf"|(?P<raised>[⁺⁻]?[{SUPERSCRIPTS[2:]}]+)|(?P<share>[¼-¾⅐-⅞])|(?P<sign>[π∞√])"
    rf"|(?P<word>{_LETTER}(?:{_LETTER}|[0-9_₀-₉])*)|(?P<symbol>\*\*|[-+*/^()\[\],=|])|(?P<space>\s+)|(?P<other>.)",
    re.DOTALL,
)
_PHRASE = re.compile(r"[\w' -]{1,60}(?=\()")
_RUN_TOGETHER = re.compile(rf"((?:x|pi|e){{0,4}}?)({'|'.join((*FUNCTIONS, 'ln'))})?(x)?")


class Token(NamedTuple):
    kind: str
    """"number", "name", "end", or the symbol itself."""
    start: int
    end: int
    name: str = ""
    """In lower case and in one spelling, unless it is an input's."""
    value: Fraction = Fraction(0)


def tokens(text: str, is_name: Callable[[str], bool] | None = None, has_inputs: bool = False) -> list[Token]:
    """`is_name` tells which phrases before a bracket are one name, as "chi-squared" and "negative binomial" are.

    In a text that `has_inputs`, any other word than a function or a constant is one name, and keeps its case.
    """
    if len(text) > LONGEST_TEXT:
        raise FormulaError(
            text, LONGEST_TEXT, len(text), f"the text is too long: the limit is {LONGEST_TEXT:,} characters"
        )
    plain, found, place = text.translate(_PLAINER), list[Token](), 0
    while match := _TOKEN.match(plain, place):
        start, place = match.span()
        if len(found) > MOST_TOKENS:
            raise FormulaError(
                text, start, place, f"the text is too long: the limit is {MOST_TOKENS:,} numbers and signs"
            )
        match match.lastgroup:
            case "number":
                found.append(Token("number", start, place, value=_value(text, match)))
            case "symbol":
                found.append(Token("^" if match[0] == "**" else match[0], start, place))
            case "word":
                phrase = _PHRASE.match(plain, start)
                if is_name and phrase and is_name(phrase[0].rstrip()):
                    place = start + len(phrase[0].rstrip())
                    found.append(Token("name", start, place, plain[start:place].lower()))
                elif has_inputs:
                    found.append(Token("name", start, place, _known_or_own(match[0])))
                else:
                    found += _names(match[0].lower(), start, place)
            case "sign":
                found.append(Token("name", start, place, SIGNS[match[0]]))
            case "raised":
                found += [Token("^", start, start), Token("number", start, place, value=_raised(text, match))]
            case "share":
                above, below = unicodedata.normalize("NFKC", match[0]).split("⁄")
                found.append(Token("number", start, place, value=Fraction(int(above), int(below))))
            case "other":
                raise FormulaError(text, start, place, "this character has no meaning in a formula")
    return [*found, Token("end", len(text), len(text))]


def _value(text: str, match: re.Match[str]) -> Fraction:
    if len(match[0]) > LONGEST_NUMBER:
        raise FormulaError(text, *match.span(), f"a number may have at most {LONGEST_NUMBER} digits")
    exponent = int(match["exponent"] or 0)
    if abs(exponent) > LARGEST_EXPONENT:
        raise FormulaError(text, *match.span(), "this is too large or too small for a floating-point number")
    whole, _, decimals = match["digits"].partition(".")
    exponent -= len(decimals) + (2 if match["percent"] else 0)
    return Fraction(int(whole + decimals) * 10 ** max(exponent, 0), 10 ** max(-exponent, 0))


def _raised(text: str, match: re.Match[str]) -> Fraction:
    if len(match[0]) > 10:
        raise FormulaError(text, *match.span(), "this exponent is too large")
    return Fraction(int(unicodedata.normalize("NFKC", match[0]).replace("−", "-")))


def _known_or_own(word: str) -> str:
    """E is an energy more often than it is Euler's number."""
    known = SPELLINGS.get(word.lower(), word.lower())
    return known if known in (*FUNCTIONS, *CONSTANTS) and word != "E" else word


def _names(word: str, start: int, end: int) -> Iterator[Token]:
    """One name, or several that were run together, as in `xe^-x` and `2xsinx`."""
    joined = None if word in FUNCTIONS else _RUN_TOGETHER.fullmatch(word)
    if not joined:
        yield Token("name", start, end, SPELLINGS.get(word, word))
        return
    for part in filter(None, [*re.findall("x|pi|e", joined[1]), joined[2], joined[3]]):
        yield Token("name", start, start + len(part), SPELLINGS.get(part, part))
        start += len(part)

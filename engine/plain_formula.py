"""The families' LaTeX as plain text, for a terminal."""

import re
import unicodedata
from collections import deque
from contextlib import suppress

TOKEN = re.compile(r"\\(?:begin|end|text|operatorname|mathrm)\{[^}]*\}|\\[a-zA-Z]+|\\.|\S")
WORDS = {
    "=": " = ", "+": " + ", "-": " − ", "<": " < ", ">": " > ", ",": ", ", "&": " ", "'": "′",
    r"\le": " ≤ ", r"\ge": " ≥ ", r"\ne": " ≠ ", r"\pm": " ± ", r"\,": " ", r"\;": " ", r"\ ": " ", r"\quad": " ",
    r"\\": "\n", r"\sum": "Σ", r"\prod": "Π", r"\int": "∫", r"\infty": "∞", r"\dots": "…", r"\cdot": "·",
    r"\top": "T", r"\varphi": "φ", r"\lambda": "λ", r"\Lambda": "Λ", r"\begin{cases}": " times one of\n",
    r"\left": "", r"\right": "", r"\bigl": "", r"\bigr": "", r"\!": "",
}  # fmt: skip
FRACTIONS = (r"\frac", r"\tfrac")
AFTER_A_TERM = ("}", ")", ",", "+", "-", r"\right", r"\\", r"\end{gathered}")
SMALL = {"^": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"), "_": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")}
ONE_FACTOR = re.compile(r"√?(\d+|[^\W\d]|∞|′|\|.\|)[₀-₉⁰¹²³⁴-⁹!]*|√?[^\W\d]?\([^()]*\)[⁰¹²³⁴-⁹]*")


def plain_lines(latex: str) -> list[str]:
    text = _run(deque(TOKEN.findall(latex)))
    return [_tidy(line) for line in text.splitlines() if line.strip()]


def _tidy(text: str) -> str:
    """Single spaces, and none inside a bracket or after a sign."""
    text = re.sub(r" +", " ", text).strip()
    text = re.sub(r"(?<=\() | (?=[),])", "", text)
    return re.sub(r"(^|\(|= )− ", r"\1−", text)


def _bracketed(text: str) -> str:
    text = _tidy(text)
    return text if ONE_FACTOR.fullmatch(text) else f"({text})"


def _run(tokens: deque[str]) -> str:
    """Up to the closing brace, or the end."""
    text = ""
    while tokens and tokens[0] != "}":
        if tokens[0] in SMALL:
            text = text.rstrip(" ")
        if tokens[0] in FRACTIONS:
            tokens.popleft()
            fraction = f"{_bracketed(_item(tokens))} / {_bracketed(_item(tokens))}"
            starts_term = not text.strip() or text.rstrip()[-1] in "=(,+−"
            ends_term = not tokens or tokens[0] in AFTER_A_TERM
            fraction = fraction.replace(" / ", "/") if len(fraction) < 10 else fraction
            text += fraction if starts_term and ends_term else f" ({fraction}) "
        else:
            text += _item(tokens)
    if tokens:
        tokens.popleft()
    return text


def _item(tokens: deque[str]) -> str:
    token = tokens.popleft()
    if token == "{":
        return _run(tokens)
    if token == r"\binom":
        return f" C({_item(tokens)}, {_item(tokens)}) "
    if token == r"\sqrt":
        return f"√{_bracketed(_item(tokens))} "
    if token in SMALL:
        script = _tidy(_item(tokens))
        return script.translate(SMALL[token]) if script.isdecimal() else f"{token}{_bracketed(script)} "
    return WORDS[token] if token in WORDS else _word(token)


def _word(token: str) -> str:
    if token.startswith((r"\begin", r"\end")):
        return ""
    if "{" in token[:-1]:
        return token[token.index("{") + 1 : -1]
    name = token.removeprefix("\\")
    if name == token:
        return token
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name}")
    return f" {name} "

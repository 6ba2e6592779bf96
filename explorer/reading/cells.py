"""What one cell holds: a number with either decimal mark, a mark for a missing value, or text."""

import math
import re

Cell = str | float
"""A float comes from a workbook, and has no decimal mark to be doubted."""
Cells = tuple[Cell, ...]
Row = tuple[int, Cells]
"""The number of a line, and its cells."""

_NEITHER = math.nan, math.nan
_TIDY = str.maketrans(
    "−–‐‑－＋，．’\xa0\u2009\u202f０１２３４５６７８９٠١٢٣٤٥٦٧٨٩",
    "-----+,.'   " + "0123456789" * 2,
    "\u200b\u200e\u200f\ufeff",
)
_PLAIN = re.compile(r"[-+]?[0-9]++(?:([.,])(?:[0-9]{1,2}|[0-9]{4,}+))?(?:[eE][-+]?[0-9]++)?")
_DRESSED = re.compile(r"'?([-+]?)(?:[$€£¥] ?)?([-+]?[0-9.,' ]*[0-9.])(?:[eEdD]([-+]?[0-9]{1,4}))? ?([%$€£¥]?)")
# Digits without groups, in threes, or as in India: 12,34,567.
_POINT, _COMMA = (
    re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group}' ])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        r"|[1-9][0-9]?(,)(?:[0-9]{2},)+[0-9]{3})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, group in (".,", ",.")
)
_LONGEST = 400
_MISSING = re.compile(
    r"|[-−–—.?*]{1,3}|n[./]?a\.?|<na>|n\.d\.|null|none|nil|missing|[-+−]?(?:nan|inf|infinity|∞)|#n/a|#nv|#[\w/]+[!?]|##+",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|median|std\.? ?dev\.?|stdev|sd) ?:?", re.IGNORECASE
)


def is_in_ledger_style(cell: Cell) -> bool:
    """A negative number as accounts have it: (12.50) or 12.50-."""
    return isinstance(cell, str) and cell.endswith(")" if cell.startswith("(") else "-")


def readings(cell: Cell) -> tuple[float, float]:
    """The value with a decimal point and with a decimal comma; nan where it is then no number."""
    if not isinstance(cell, str):
        return cell, cell
    if plain := _PLAIN.fullmatch(cell):
        if plain[1] == ",":
            return math.nan, float(cell.replace(",", "."))
        value = float(cell)
        return value, math.nan if plain[1] else value
    if len(cell) > _LONGEST:
        return _NEITHER
    text = cell if cell.isascii() else cell.translate(_TIDY)
    if is_in_ledger_style(text):
        text = "-" + text[:-1].removeprefix("(")
    if not (parts := _DRESSED.fullmatch(text)):
        return _NEITHER
    sign, digits = parts[1], parts[2]
    if not sign and digits[0] in "-+":
        sign, digits = digits[0], digits[1:]
    power = f"e{int(parts[3] or 0) - 2 * (parts[4] == '%')}"

    def value_with(form: re.Pattern[str]) -> float:
        match = form.fullmatch(digits)
        # A mantissa is never grouped, so 1.234e5 leaves no doubt.
        if not match or digits == "." or (parts[3] and match.lastindex) or (match[2] and form is _COMMA):
            return math.nan
        bare = digits.replace(match[match.lastindex], "") if match.lastindex else digits
        return float(sign + bare.replace(",", ".") + power)

    return value_with(_POINT), value_with(_COMMA)


def is_number(cell: Cell) -> bool:
    return not all(map(math.isnan, readings(cell)))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_text(cell: Cell) -> bool:
    return not is_number(cell) and not is_missing(cell)


def is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and _SUMMARY.fullmatch(cell) is not None


def is_comment(cell: Cell) -> bool:
    """For the first cell of a line. #N/A is a missing value, and #1 a label."""
    return (
        isinstance(cell, str)
        and cell.startswith(("#", "//", "```", "% "))
        and not cell[1:2].isdigit()
        and (cell.strip("#") == "" or not is_missing(cell))
    )


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"

"""Finding the separator, or saying why the text does not settle it."""

import math
import re
from collections.abc import Iterable, Sequence

from explorer.reading.cells import is_comment, is_number, is_text, readings
from explorer.reading.intervals import BRACKETED
from explorer.reading.notes import shown
from explorer.reading.packed import Packed
from explorer.reading.splitting import cells_of
from explorer.reading.table import ReadError

SAMPLE = 200
LONGEST_LINE = 2000


def _shortened(line: str) -> str:
    """Cut where a number ends, and without the comma of a class such as [0,5)."""
    short = line if len(line) <= LONGEST_LINE else line[:LONGEST_LINE].rstrip("0123456789.+-eE")
    return BRACKETED.sub("class", short)


def _splits(line: str, separator: str) -> bool:
    cells = cells_of(line, separator)
    return len(cells) > 1 and any(map(is_number, cells))


def _is_single(line: str) -> bool:
    return is_number(cells_of(line, "none")[0])


def _is_spaced(line: str) -> bool:
    words = cells_of(line, "space")
    return len(words) > 1 and not any(map(is_text, words))


def _doubt(lines: Iterable[tuple[int, str]], line: str, choice: str) -> ReadError:
    number = next(number for number, each in lines if _shortened(each) == line)
    return ReadError(f"“{shown(line)}” on line {number} may be one number or several: choose the {choice}")


def _one_or_several(lines: Iterable[tuple[int, str]], numbers: list[str], header: str, decimal: str) -> str:
    """For lines that can each be one number, although they may hold a comma or a space: 1,5 or 1 200."""
    with_comma = [line for line in numbers if len(cells_of(line, "comma")) > 1]
    with_space = [line for line in numbers if re.search("[0-9] [0-9]", line) and '"' not in line]
    if with_space:
        if len(numbers) == 1:
            return "space"
        if len(cells_of(header, "space")) != 1 and not header.endswith((")", "]")):
            raise _doubt(lines, with_space[0], "separator")
        return "none"
    names = [] if not header else cells_of(header, "comma")
    if not with_comma:
        return "none"
    if len(names) > 1 and ", " not in header:
        return "comma"
    if decimal == "comma":
        return "none"
    if len(numbers) == 1 and not names:
        return "comma"
    if decimal == "point":
        grouped = not any(math.isnan(readings(line.strip())[0]) for line in with_comma)
        named_alone = len(names) == 1 and len(with_comma) < len(numbers)
        return "none" if named_alone or (grouped and len(names) < 2) else "comma"
    padded = any(re.search(",0[0-9]", line) for line in with_comma)
    if len(names) == 1 or padded or len(with_comma) < len(numbers):
        return "none"
    raise _doubt(lines, with_comma[0], "decimal mark or the separator")


def find_separator(lines: Sequence[str], decimal: str, first_line: int) -> str:
    filled = Packed(filter(str.strip, lines))
    rest = filled[SAMPLE:]
    start = [_shortened(line) for line in filled[:SAMPLE]]
    sample = start + [_shortened(line) for line in rest[:: len(rest) // SAMPLE + 1]]
    data = [
        line
        for line in sample
        if not is_comment(line.strip())
        and (_is_single(line) or any(_splits(line, each) for each in ("tab", "semicolon", "comma", "space")))
    ]
    if not data:
        return "none"
    # A title may hold a number too, as “Michelson 1879” does.
    data = [line for line in data if _is_single(line) or _is_spaced(line) or re.search("[\t;,]", line)] or data

    def most(found: Sequence[object]) -> bool:
        return 2 * len(found) >= len(data)

    for separator in ("tab", "semicolon"):
        if most([line for line in data if _splits(line, separator)]):
            return separator
    numbers = [line for line in data if _is_single(line)]
    spaced = [line for line in data if _is_spaced(line)]
    commas = [line for line in data if _splits(line, "comma")]
    first = (numbers or data)[0]
    above = [line.strip() for line in sample[: sample.index(first)] if re.search(r"[^\W\d]", line)]
    header = above[-1] if above and is_text(above[-1]) and not above[-1].startswith("```") else ""
    if is_comment(header):
        header = header.lstrip("#/% ") if "," in header else ""
    lists = [line for line in spaced + commas if not _is_single(line)]
    listed = any(line in spaced or not any(map(is_text, cells_of(line, "comma"))) for line in lists)
    if most(numbers) and not listed and not (lists and len(cells_of(header, "comma")) > 1):
        return _one_or_several(enumerate(lines, first_line), numbers, header, decimal)
    if not commas or len(set(spaced) - set(commas)) > 3 * len(commas):
        return "space"
    # “1,5 2,5” and “1,5, 2,5” have decimal commas, while “1, 2” has none.
    inner = [line for line in spaced if re.search("[0-9],[0-9]", line)]
    if inner and all(line in spaced or line in numbers for line in commas):
        return "space"
    if header and "," not in header and len(cells_of(header, "space")) == len(cells_of(data[-1], "space")) > 1:
        return "comma" if any(", " in line for line in commas) else "space"
    return (
        "comma" if most(commas) or not any(_splits(line, "space") for line in data if line not in commas) else "space"
    )

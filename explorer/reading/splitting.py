"""From lines of text to cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from explorer.reading.intervals import BRACKETED, WORDY
from explorer.reading.packed import Packed
from explorer.reading.table import ReadError

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t"}
PIECE = 2**16
SHORT = 1000
SAMPLE = 200
_WORD = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')


def lines_of(text: str) -> Packed[str]:
    for end in ("\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(end, "\n")
    lines: Packed[str] = Packed()
    start = 0
    while (stop := text.find("\n", start + PIECE)) >= 0:
        lines.add(text[start:stop].split("\n"))
        start = stop + 1
    lines.add(text[start:].split("\n"))
    return lines


def with_classes_quoted(lines: Sequence[str], separator: str) -> Sequence[str]:
    """So that [0,5) and 10 - 20 each stay one cell."""
    start = [line[:PIECE] for line in lines[:SAMPLE] if re.search("[0-9]", line)]
    if separator in ("comma", "space") and any(BRACKETED.search(line) and '"' not in line for line in start):
        return Packed(line if '"' in line else BRACKETED.sub(r'"\g<0>"', line) for line in lines)
    # In a few lines only, the dash of 1 - 2 is a missing value.
    wordy = [match[1] for line in start if (match := WORDY.match(line))] if separator == "space" else []
    if 2 * len(wordy) > len(start) or (wordy and not any(" - " in each for each in wordy)):
        return Packed(WORDY.sub(r'"\1"', line) for line in lines)
    return lines


def _words(line: str) -> list[str]:
    """A comma may follow a word, as in “1,5, 2,5”."""
    if '"' not in line and line.isascii():
        return [word.removesuffix(",") for word in line.split()]
    return [word[1] or (word[2] or "").removesuffix(",") for word in _WORD.finditer(line)]


def _whole(line: str) -> list[str]:
    line = line.strip()
    return [line[1:-1].replace('""', '"') if len(line) > 1 and line[0] == line[-1] == '"' else line]


def cells_of(line: str, separator: str) -> list[str]:
    """Of a short line, taken by itself."""
    if separator in DELIMITERS:
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=DELIMITERS[separator], skipinitialspace=True))
        ]
    return _words(line) if separator == "space" else _whole(line)


def _pieces(line: str, separator: str) -> Iterator[str]:
    """A list of a million values on one line is never split all at once."""
    gap, start = re.compile(DELIMITERS.get(separator, "[ \t]")), 0
    while found := gap.search(line, start + SHORT):
        yield line[start : found.start()]
        start = found.end()
    yield line[start:]


def split(lines: Sequence[str], separator: str, first: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each row with the number of its first line."""
    if (
        separator != "none"
        and lines
        and len(lines[0]) > PIECE
        and '"' not in lines[0]
        and not any(map(str.strip, lines[1:]))
    ):
        yield from ((first, tuple(cells_of(piece, separator))) for piece in _pieces(lines[0], separator))
        return
    if separator not in DELIMITERS:
        cut = _words if separator == "space" else _whole
        for number, line in enumerate(lines, first):
            yield number, tuple(map(str.strip, cut(line))) if line else ()
        return
    delimiter, done = DELIMITERS[separator], 0
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A stray quote would swallow the lines after it.
                next(csv.reader(lines[done : reader.line_num], delimiter=delimiter, skipinitialspace=True, strict=True))
            yield done + first, tuple(map(str.strip, cells))
            done = reader.line_num
    except csv.Error:
        raise ReadError(f"line {done + first} has a quote that is not closed, or a cell that is far too long") from None

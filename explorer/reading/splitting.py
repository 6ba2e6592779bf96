"""From lines of text to cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from explorer.reading.table import ReadError

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t"}
_WORD = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')


def _words(line: str) -> list[str]:
    """A comma may follow a word, as in “1,5, 2,5”."""
    return [quoted or bare.removesuffix(",") for quoted, bare in _WORD.findall(line)]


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


def split(lines: Sequence[str], separator: str, first: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each row with the number of its first line."""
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

"""The steps from content to a table, in order."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from explorer.reading import workbook
from explorer.reading.columns import columns_of
from explorer.reading.decoding import decode
from explorer.reading.layout import Row, arrange
from explorer.reading.notes import Notes, shown
from explorer.reading.separators import find_separator
from explorer.reading.splitting import DELIMITERS, split
from explorer.reading.table import LARGEST_FILE, NoNumbersError, ReadError, Table

SEPARATORS = ("auto", "comma", "semicolon", "tab", "space", "none")
DECIMALS = ("auto", "point", "comma")


def _table(rows: Iterable[Row], source: list[str], separator: str | None, decimal: str, notes: Notes) -> Table:
    layout = arrange(rows, separator, notes)
    columns, mark = columns_of(layout, separator, decimal, notes)
    lines = np.array([line for line, _ in layout.rows], np.int64)
    return Table(columns, lines, ", ".join(filter(None, [*source, mark, layout.description])), notes.entries(), ())


def _from_text(text: str, encoding: str, separator: str, decimal: str) -> Table:
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text.strip():
        raise ReadError("there is nothing to read: the data are empty")
    lines, notes = re.sub("\r\n?|[\x85\u2028\u2029]", "\n", text).split("\n"), Notes()
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        del lines[0]
        notes.line(1, "names the separator")
        if separator == "auto":
            names = {" ": "space"} | {mark: name for name, mark in DELIMITERS.items()}
            if declared[1] not in names:
                raise ReadError(f"line 1 names “{shown(declared[1])}” as the separator: use commas, semicolons or tabs")
            separator = names[declared[1]]
    if separator == "auto":
        separator = find_separator(lines, decimal)
    rows = split(lines, separator, first=2 if declared else 1)
    return _table(
        rows, [encoding, "one value a line" if separator == "none" else f"{separator}s"], separator, decimal, notes
    )


def _from_workbook(content: bytes, decimal: str, sheet: int | None) -> Table:
    with workbook.opened(content) as sheets:
        names = tuple(shown(each.title) for each in sheets)
        if sheet is not None and not 0 <= sheet < len(sheets):
            raise ReadError(f"there is no such sheet: the workbook has {len(sheets)}")
        single = None
        for index in range(len(sheets)) if sheet is None else [sheet]:
            try:
                table = _table(
                    workbook.rows_of(sheets[index]), ["xlsx", f"sheet “{names[index]}”"], None, decimal, Notes()
                )
            except NoNumbersError:
                continue
            if table.lines.size > 1:
                return replace(table, sheets=names)
            # A sheet of notes may hold a stray number, so a single row serves only if nothing better follows.
            single = single or table
        if single:
            return replace(single, sheets=names)
    raise ReadError(f"no column of numbers was found in {'any sheet' if sheet is None else f'sheet “{names[sheet]}”'}")


def read(content: bytes | str, *, separator: str = "auto", decimal: str = "auto", sheet: int | None = None) -> Table:
    """Text, or an xlsx workbook. `sheet` counts from 0; without it, the first with rows of numbers is read."""
    for name, choice, choices in (("separator", separator, SEPARATORS), ("decimal mark", decimal, DECIMALS)):
        if choice not in choices:
            raise ReadError(f"the {name} must be one of {', '.join(choices)}")
    if len(content) > LARGEST_FILE:
        raise ReadError("the data are larger than 10 MB, which is the limit")
    if isinstance(content, str):
        return _from_text(content, "", separator, decimal)
    if workbook.is_workbook(content):
        return _from_workbook(content, decimal, sheet)
    return _from_text(*decode(content), separator, decimal)

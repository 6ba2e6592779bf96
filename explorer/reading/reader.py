"""The steps from content to a table, in order."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from explorer.reading import workbook
from explorer.reading.cells import Row
from explorer.reading.columns import columns_of
from explorer.reading.decoding import ENCODINGS, Decoded, decode
from explorer.reading.layout import arrange
from explorer.reading.notes import Notes, shown
from explorer.reading.separators import find_separator
from explorer.reading.splitting import DELIMITERS, lines_of, split, with_classes_quoted
from explorer.reading.table import LARGEST_FILE, Doubt, NoNumbersError, ReadError, Switch, Table

SEPARATORS = ("auto", "comma", "semicolon", "tab", "space", "none")
DECIMALS = ("auto", "point", "comma")
MOST_SKIPPED = 10**6


def _table(
    rows: Iterable[Row], source: list[str], separator: str | None, decimal: str, skip: int | None, notes: Notes
) -> Table:
    if skip:
        notes.add(1, f"{'Line 1' if skip == 1 else f'Lines 1 to {skip}'}: as asked")
    layout = arrange(rows, separator, notes, start_is_given=skip is not None)
    lines = np.fromiter((line for line, _ in layout.rows), np.int64, len(layout.rows))
    columns, mark = columns_of(layout, lines, separator, decimal, notes)
    description = ", ".join(filter(None, [*source, mark, layout.description]))
    return Table(columns, lines, description, notes.entries(), (), tuple(notes.doubts))


def _from_text(decoded: Decoded, separator: str, decimal: str, skip: int | None) -> Table:
    lines: Sequence[str] = lines_of(decoded.text.replace("\ufeff", "").rstrip("\x1a"))[skip:]
    decoded, notes, first = decoded._replace(text=""), Notes(), (skip or 0) + 1
    if not any(map(str.strip, lines)):
        raise ReadError(f"there is nothing to read: the data are empty{f' after line {skip}' if skip else ''}")
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        notes.line(first, "names the separator")
        if separator == "auto":
            names = {" ": "space"} | {mark: name for name, mark in DELIMITERS.items()}
            if declared[1] not in names:
                raise ReadError(
                    f"line {first} names “{shown(declared[1])}” as the separator: use commas, semicolons or tabs"
                )
            separator = names[declared[1]]
        lines, first = lines[1:], first + 1
    if separator == "auto":
        separator = find_separator(lines, decimal, first)
    rows = split(with_classes_quoted(lines, separator), separator, first)
    del lines  # They are then freed as soon as they have been split.
    source = [decoded.name, "one value a line" if separator == "none" else f"{separator}s"]
    table = _table(rows, source, separator, decimal, skip, notes)
    return replace(table, doubts=table.doubts + decoded.doubts, asks_encoding=decoded.is_open)


def _other_sheets(sheets: list[Any], taken: int) -> tuple[Doubt, ...]:
    later = [index for index in range(taken + 1, len(sheets)) if not workbook.is_hidden(sheets[index])]
    others = list(islice((index for index in later if workbook.starts_with_numbers(sheets[index])), 3))
    switches = tuple(Switch(f"Read “{shown(sheets[index].title)}”", {"sheet": index + 1}) for index in others)
    text = f"Sheet “{shown(sheets[taken].title)}” was read, but it is not the only one with numbers."
    return (Doubt(text, switches),) if others else ()


def _from_workbook(content: bytes, decimal: str, sheet: int | None, skip: int | None) -> Table:
    with workbook.opened(content) as sheets:
        names = tuple(shown(each.title) for each in sheets)
        if sheet is not None and not 0 <= sheet < len(sheets):
            raise ReadError(f"there is no such sheet: the workbook has {len(sheets)}")
        hidden = [index for index, each in enumerate(sheets) if workbook.is_hidden(each)]
        single = None
        for index in [index for index in range(len(sheets)) if index not in hidden] if sheet is None else [sheet]:
            rows = islice(workbook.rows_of(sheets[index]), skip, None)
            try:
                table = _table(rows, ["xlsx", f"sheet “{names[index]}”"], None, decimal, skip, Notes())
            except NoNumbersError:
                continue
            if table.lines.size > 1:
                others = _other_sheets(sheets, index) if sheet is None else ()
                return replace(table, sheets=names, doubts=table.doubts + others)
            # A sheet of notes may hold a stray number, so a single row serves only if nothing better follows.
            single = single or table
        if single:
            return replace(single, sheets=names)
    if sheet is None and hidden:
        raise ReadError(f"no column of numbers was found in any visible sheet, and “{names[hidden[0]]}” is hidden")
    raise ReadError(f"no column of numbers was found in {'any sheet' if sheet is None else f'sheet “{names[sheet]}”'}")


def read(
    content: bytes | str,
    *,
    separator: str = "auto",
    decimal: str = "auto",
    sheet: int | None = None,
    encoding: str = "auto",
    skip: int | None = None,
) -> Table:
    """Text, or an xlsx workbook. `sheet` counts from 0; without it, the first visible one with rows of numbers is read.

    `skip` is the number of lines to pass over. Without it, a preamble is looked for.
    """
    for name, choice, choices in (
        ("separator", separator, SEPARATORS),
        ("decimal mark", decimal, DECIMALS),
        ("encoding", encoding, tuple(ENCODINGS)),
    ):
        if choice not in choices:
            raise ReadError(f"the {name} must be one of {', '.join(choices)}")
    if skip is not None and not 0 <= skip <= MOST_SKIPPED:
        raise ReadError(f"the lines to skip must be from 0 to {MOST_SKIPPED:,}")
    if len(content) > LARGEST_FILE:
        raise ReadError("the data are larger than 10 MB, which is the limit")
    if isinstance(content, str):
        return _from_text(Decoded(content, ""), separator, decimal, skip)
    if workbook.is_workbook(content):
        return _from_workbook(content, decimal, sheet, skip)
    return _from_text(decode(content, encoding), separator, decimal, skip)

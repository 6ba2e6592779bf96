"""From rows of cells to columns of numbers or of text, with the decimal mark that the numbers themselves show."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from explorer.reading.cells import Cell, as_text, is_in_ledger_style, is_missing, readings
from explorer.reading.layout import Layout
from explorer.reading.notes import MOST_NOTES, Notes, shown
from explorer.reading.table import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_VALUES,
    Column,
    NoNumbersError,
    ReadError,
    TooManyError,
)

MARKS = ("point", "comma")
LONGEST_NAME = 100


class _Draft:
    """A column, read with both marks."""

    def __init__(self, name: str, cells: Sequence[Cell], lines: Sequence[int]) -> None:
        self.name, self.cells, self.lines = name, cells, lines
        both = np.fromiter(chain.from_iterable(map(readings, cells)), float, 2 * len(cells)).reshape(-1, 2).T
        point, comma = ~np.isnan(both)
        self.values = dict(zip(MARKS, both, strict=True))
        self.only = {"point": point & ~comma, "comma": comma & ~point}
        self.marks = {mark for mark in MARKS if self.only[mark].any()}
        self.doubtful = point & comma & (both[0] != both[1])
        self.numbers = int((point | comma).sum())
        texts = sum(not is_missing(cells[index]) for index in np.flatnonzero(~(point | comma)).tolist())
        self.numeric = self.numbers >= max(texts, 1)

    def example(self, where: np.ndarray) -> str:
        index = int(where.argmax())
        return f"“{shown(as_text(self.cells[index]))}” on line {self.lines[index]}"

    def ledger_example(self) -> str | None:
        found = (self.values["point"] < 0) | (self.values["comma"] < 0)
        found[found] = [is_in_ledger_style(self.cells[index]) for index in np.flatnonzero(found).tolist()]
        return self.example(found) if found.any() else None

    def mark(self, others: set[str], separator: str | None) -> str | None:
        """None if it makes no difference."""
        if len(self.marks) > 1:
            point, comma = (self.example(self.only[mark]) for mark in MARKS)
            raise ReadError(f"{point} needs a decimal point, but {comma} a decimal comma: choose the decimal mark")
        if not self.marks and not self.doubtful.any():
            return None
        if len(known := self.marks or others) == 1:
            return next(iter(known))
        point_values, comma_values = (self.values[mark][self.doubtful] for mark in MARKS)
        # Three decimals throughout are common. Beside semicolons or whole numbers, 1.234 may well be thousands.
        usual = separator == "comma" or (separator != "semicolon" and self.doubtful.sum() == self.numbers)
        if usual and not known and (np.abs(point_values) < np.abs(comma_values)).all():
            return "point"
        raise ReadError(
            f"{self.example(self.doubtful)} may be {point_values[0]:g} or {comma_values[0]:g}: choose the decimal mark"
        )

    def as_numbers(self, mark: str, notes: Notes) -> Column:
        values = self.values[mark].copy()
        bad = np.flatnonzero(~np.isfinite(values))
        for index in bad[:MOST_NOTES].tolist():
            cell, line = self.cells[index], self.lines[index]
            reason = shown(as_text(cell)) or "empty"
            if not is_missing(cell):
                other = any(only[index] for only in self.only.values())
                fault = "too large" if np.isinf(values[index]) else "not a number" + f" with a decimal {mark}" * other
                reason = f"“{reason}” is {fault}"
            notes.add(line, f"Line {line}, column {self.name.removeprefix('Column ')}: {reason}")
        notes.more(bad[MOST_NOTES:].size)
        values[bad] = np.nan
        return Column(self.name, values, None)

    def as_labels(self, notes: Notes) -> Column:
        if self.numbers:
            notes.add(
                0, f"Column {self.name.removeprefix('Column ')}: taken as text, since most of its cells are not numbers"
            )
        elif all(map(is_missing, self.cells)):
            notes.add(0, f"Column {self.name.removeprefix('Column ')}: no values")
        return Column(self.name, np.full(len(self.cells), np.nan), tuple(map(as_text, self.cells)))


def _drafts(layout: Layout, lines: Sequence[int]) -> list[_Draft]:
    rows = [cells for _, cells in layout.rows]
    width = max(len(layout.names), max(map(len, rows)))
    if width > MOST_COLUMNS or width * len(rows) > MOST_CELLS:
        raise ReadError(
            f"the table has {len(rows)} rows of {width} columns: the limits are {MOST_COLUMNS} columns, "
            "and five million cells with the empty ones"
        )
    if sum(len(cells) - cells.count("") for cells in rows) > MOST_VALUES:
        raise TooManyError
    drafts: dict[str, _Draft] = {}
    for index, heading in enumerate(layout.names + ("",) * (width - len(layout.names))):
        cells = [row[index] if index < len(row) else "" for row in rows]
        if heading != "" or cells.count("") < len(cells):
            name = shown(as_text(heading), LONGEST_NAME) or f"Column {len(drafts) + 1}"
            while name in drafts:
                name += f" ({len(drafts) + 1})"
            drafts[name] = _Draft(name, cells, lines)
    return list(drafts.values())


def columns_of(layout: Layout, separator: str | None, decimal: str, notes: Notes) -> tuple[tuple[Column, ...], str]:
    """The columns, and in words how their numbers were understood."""
    drafts = _drafts(layout, [line for line, _ in layout.rows])
    numeric = [draft for draft in drafts if draft.numeric]
    if not numeric:
        raise NoNumbersError
    seen = {mark for draft in numeric for mark in draft.marks}
    marks = {draft: draft.mark(seen, separator) if decimal == "auto" else decimal for draft in numeric}
    columns = tuple(
        draft.as_numbers(marks[draft] or "point", notes) if draft.numeric else draft.as_labels(notes)
        for draft in drafts
    )
    if all(np.isnan(column.values).all() for column in columns):
        raise NoNumbersError if decimal == "auto" else ReadError(f"no numbers with a decimal {decimal} were found")
    words = " and ".join(f"decimal {mark}" for mark in MARKS if mark in marks.values())
    if decimal == "auto" and words and not seen:
        doubted = next(draft for draft in numeric if marks[draft])
        words += f" (assumed for {doubted.example(doubted.doubtful)})"
    ledger = next(filter(None, (draft.ledger_example() for draft in numeric)), None)
    return columns, ", ".join(filter(None, [words, ledger and f"{ledger} taken as negative"]))

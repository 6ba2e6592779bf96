"""From rows of cells to columns of numbers or of text, with the decimal mark that the numbers themselves show."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from explorer.reading.cells import Cell, as_text, is_in_ledger_style, is_missing, readings
from explorer.reading.intervals import interval
from explorer.reading.layout import Layout
from explorer.reading.notes import MOST_NOTES, Notes, shown
from explorer.reading.packed import BLOCK, LONG, Packed
from explorer.reading.table import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_VALUES,
    Bounds,
    Column,
    NoNumbersError,
    ReadError,
    TooManyError,
)

MARKS = ("point", "comma")
LONGEST_NAME = 100
SAMPLE = 200
FIRST_ROWS = 4
MOST_SHARED = 1000
"""So many different labels of a column are each held only once."""

Lines = NDArray[np.int64]


def _either(low: float, high: float) -> float:
    """A finite end, or nan if one of them is no number."""
    return np.nan if not low < high else high if high < np.inf else low


def _read_both_ways(cells: Sequence[Cell]) -> tuple[np.ndarray, np.ndarray]:
    """By the order of MARKS. They are separate arrays, so that one can be kept without a copy."""
    first, second, pairs = np.empty(len(cells)), np.empty(len(cells)), map(readings, cells)
    for start in range(0, len(cells), BLOCK):
        block = np.fromiter(chain.from_iterable(islice(pairs, BLOCK)), float)
        first[start : start + BLOCK], second[start : start + BLOCK] = block[::2], block[1::2]
    return first, second


class _Draft:
    """A column, read with both marks."""

    def __init__(self, name: str, cells: Sequence[Cell], lines: Lines) -> None:
        self.name, self.cells, self.lines = name, cells, lines
        first, second = both = _read_both_ways(cells)
        is_unread = np.isnan(first) & np.isnan(second)
        self.numbers = int((~is_unread).sum())
        self.is_text, self.is_range = np.zeros((2, len(cells)), bool)
        for index, cell in self._where(is_unread):
            if found := interval(cell):
                # Its ends tell of the decimal mark as a number does.
                self.is_range[index] = True
                first[index], second[index] = map(_either, found.low, found.high)
            else:
                self.is_text[index] = not is_missing(cell)
        point, comma = ~np.isnan(first), ~np.isnan(second)
        self.values = dict(zip(MARKS, both, strict=True))
        self.only = {"point": point & ~comma, "comma": comma & ~point}
        self.marks = {mark for mark in MARKS if self.only[mark].any()}
        self.doubtful = point & comma & (first != second)
        ranges, texts = int(self.is_range.sum()), int(self.is_text.sum())
        self.numeric = self.numbers > 0 and self.numbers + ranges >= texts
        self.has_classes = not self.numbers and ranges > 3 * texts

    def _where(self, mask: np.ndarray) -> Iterator[tuple[int, Cell]]:
        return compress(enumerate(self.cells), mask) if mask.any() else iter(())

    def example(self, where: np.ndarray) -> str:
        index = int(where.argmax())
        return f"“{shown(as_text(self.cells[index]))}” on line {self.lines[index]}"

    def ledger_example(self) -> str | None:
        found = ((self.values["point"] < 0) | (self.values["comma"] < 0)) & ~self.is_range
        found[found] = [is_in_ledger_style(cell) for _, cell in self._where(found.copy())]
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
        usual = separator == "comma" or (separator != "semicolon" and self.doubtful.sum() >= self.numbers > 0)
        if usual and not known and (np.abs(point_values) < np.abs(comma_values)).all():
            return "point"
        raise ReadError(
            f"{self.example(self.doubtful)} may be {point_values[0]:g} or {comma_values[0]:g}: choose the decimal mark"
        )

    def bounds(self, mark: str) -> Bounds | None:
        if not self.is_range.any():
            return None
        values, which = self.values[mark], MARKS.index(mark)
        low = np.where(np.isfinite(values), values, np.nan)
        high = low.copy()
        low_included, high_included = np.ones((2, values.size), bool)
        for index, cell in self._where(self.is_range & np.isfinite(values)):
            if found := interval(cell):
                low[index], high[index] = found.low[which], found.high[which]
                low_included[index], high_included[index] = found.low_included, found.high_included
        return Bounds(low, high, low_included, high_included)

    def _first(self, values: np.ndarray) -> tuple[str, ...]:
        pairs = zip(self.cells[:FIRST_ROWS], values[:FIRST_ROWS].tolist(), strict=True)
        return tuple(shown(as_text(cell if np.isnan(value) else value), 24) for cell, value in pairs)

    def _unread(self) -> str:
        return self.example(self.is_text) if self.is_text.any() else ""

    def as_numbers(self, mark: str, notes: Notes) -> Column:
        """This uses the draft up."""
        values, bounds = self.values[mark], self.bounds(mark)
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
        values[bad] = values[self.is_range] = np.nan
        padded = any(isinstance(cell, str) and re.fullmatch("0[0-9]{3,}", cell) for cell in self.cells[:SAMPLE])
        return Column(self.name, values, None, bounds, self._first(values), self._unread(), padded)

    def as_labels(self, mark: str, notes: Notes) -> Column:
        if self.numbers:
            notes.add(
                0, f"Column {self.name.removeprefix('Column ')}: taken as text, since most of its cells are not numbers"
            )
        elif all(map(is_missing, self.cells)):
            notes.add(0, f"Column {self.name.removeprefix('Column ')}: no values")
        shared = {cell: as_text(cell) for cell in self.cells[:MOST_SHARED]}
        texts = (shared.get(cell) or as_text(cell) for cell in self.cells)
        # A logger's timestamps all differ, and as strings would take three times the file's size.
        is_bulky = len(self.cells) > 10 * LONG and len(shared) > MOST_SHARED / 2
        labels = Packed(texts) if is_bulky else tuple(texts)
        nothing = np.full(len(labels), np.nan)
        if self.has_classes:
            return Column(self.name, nothing, labels, self.bounds(mark), self._first(nothing), self._unread())
        return Column(self.name, nothing, labels, None, self._first(nothing))


def _drafts(layout: Layout, lines: Lines) -> list[_Draft]:
    rows = layout.rows
    width, filled = len(layout.names), 0
    for _, row in rows:
        width, filled = max(width, len(row)), filled + len(row) - row.count("")
    if width > MOST_COLUMNS or width * len(rows) > MOST_CELLS:
        raise ReadError(
            f"the table has {len(rows)} rows of {width} columns: the limits are {MOST_COLUMNS} columns, "
            "and five million cells with the empty ones"
        )
    if filled > MOST_VALUES:
        raise TooManyError
    columns: list[Packed[Cell]] = [Packed() for _ in range(width)]
    source = (row for _, row in rows)
    while block := list(islice(source, max(BLOCK // width, 50))):
        # The row of empty cells gives every block the full width.
        for column, cells in zip(columns, zip_longest(("",) * width, *block, fillvalue=""), strict=True):
            column.add(cells[1:])
    drafts: dict[str, _Draft] = {}
    for heading, column in zip(layout.names + ("",) * (width - len(layout.names)), columns, strict=True):
        if heading != "" or any(cell != "" for cell in column):
            name = shown(as_text(heading), LONGEST_NAME) or f"Column {len(drafts) + 1}"
            while name in drafts:
                name += f" ({len(drafts) + 1})"
            drafts[name] = _Draft(name, column, lines)
    return list(drafts.values())


def columns_of(
    layout: Layout, lines: Lines, separator: str | None, decimal: str, notes: Notes
) -> tuple[tuple[Column, ...], str]:
    """The columns, and in words how their numbers were understood."""
    drafts = _drafts(layout, lines)
    numeric = [draft for draft in drafts if draft.numeric]
    if not numeric:
        raise NoNumbersError
    seen = {mark for draft in numeric for mark in draft.marks}
    marks = {draft: draft.mark(seen, separator) if decimal == "auto" else decimal for draft in numeric}
    usual = decimal if decimal != "auto" else next(iter(seen)) if len(seen) == 1 else "point"
    columns = tuple(
        draft.as_numbers(marks[draft] or "point", notes)
        if draft.numeric
        else draft.as_labels(min(draft.marks, default=usual), notes)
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

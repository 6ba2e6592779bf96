"""A small table of counts, as people type it."""

import re

import numpy as np

from explorer.pages.fit.reading_state import MOST_GROUPS
from explorer.reading import Column, ReadError, Table

_COUNT = re.compile(r"[0-9]{1,15}|[0-9]{1,3}(,[0-9]{3}){1,4}")
_NUMBER = re.compile(r"[-+−.,]*[0-9][0-9.,]*([eE][-+]?[0-9]+)?%?")


def _cells(row: str) -> list[str]:
    """Commas part the cells where nothing else does. So 1,200 is two counts only in a row without spaces."""
    for mark in (r"[\t;|]", r",\s+", r"(?<=[0-9])\s+(?=[0-9])", ","):
        if re.search(mark, row):
            cells = re.split(r"\s+" if mark.startswith("(") else mark, row)
            return [cell.strip() for cell in cells if cell.strip()]
    return row.split()


def _labelled(row: str) -> tuple[list[str], list[str]]:
    """The words at the start of a row, and the rest."""
    label, colon, rest = row.rpartition(":")
    if colon:
        return [label.strip()], _cells(rest.strip(" ,"))
    cells = _cells(row)
    if cells and (both := re.fullmatch(r"(.*\S)\s+([0-9]+)", cells[0])) and not re.search(r"[\t;|]", row):
        # “treated 1, 9” has no comma after its label. A label that ends in a number needs a colon: “arm 1: 4, 5”.
        cells[:1] = both.groups()
    start = next((index for index, cell in enumerate(cells) if _NUMBER.fullmatch(cell)), len(cells))
    return cells[:start], cells[start:]


def read_counts(text: str) -> Table:
    """Rows end at line breaks or, on one line, at semicolons. Words may label the rows and the columns."""
    text = text.replace("\ufeff", "").strip()
    if "\n" not in text:
        text = re.sub(r"\]\s*,\s*\[", ";", text).strip("[]")
    lines = text.splitlines() if "\n" in text else text.split(";")
    rows = [_labelled(line.strip(" ;,")) for line in lines if line.strip()]
    header = rows.pop(0)[0] if rows and not rows[0][1] else []
    if len(rows) < 2 or not 2 <= (width := len(rows[0][1])) <= MOST_GROUPS or len(rows) > MOST_GROUPS:
        raise ReadError(f"a table needs 2 to {MOST_GROUPS} rows and columns of counts, as in 1 9; 11 3")
    for number, (_, cells) in enumerate(rows, 1):
        if bad := [cell for cell in cells if not _COUNT.fullmatch(cell)]:
            raise ReadError(f"a count is a whole number of 0 or more, but row {number} has “{bad[0][:40]}”")
        if len(cells) != width:
            raise ReadError(f"row {number} has {len(cells)} count{'s' * (len(cells) != 1)}, and row 1 has {width}")
    if header and len(header) not in (width, width + 1):
        raise ReadError(f"the first row must name the {width} columns, but it has {len(header)} cells")
    names = header[-width:] or [f"Column {place + 1}" for place in range(width)]
    counts = np.array([[float(cell.replace(",", "")) for cell in cells] for _, cells in rows])
    columns = [Column(name, values, None) for name, values in zip(names, counts.T, strict=True)]
    if any(words for words, _ in rows):
        labels = tuple(" ".join(words) for words, _ in rows)
        columns.insert(0, Column("Labels", np.full(len(rows), np.nan), labels))
    return Table(tuple(columns), np.arange(len(rows)) + 1 + bool(header), "a table of counts", (), ())

"""What is undone before the header is looked for: a preamble with numbers, and a table that runs across."""

from collections.abc import Sequence
from itertools import groupby, takewhile

import numpy as np

from explorer.reading.cells import Cells, Row, as_text, is_missing, is_number, is_summary, is_text, readings
from explorer.reading.intervals import is_value

SEARCHED_ROWS = 1000
SEARCHED_CELLS = 30
FEWEST_ROWS = 3
MOST_ACROSS = 8


def _shape(cells: Cells) -> tuple[int, tuple[bool, ...]]:
    return len(cells), tuple(map(is_value, cells[:SEARCHED_CELLS]))


def preamble_length(rows: Sequence[Row]) -> int:
    """How many rows come before the table and its header, if they hold numbers of their own, and otherwise 0.

    The table is the longest run of rows of one length that hold numbers. Rows above it are a preamble only if none has
    the table's shape, and a line of words follows their first number.
    """
    shapes = [_shape(cells) for _, cells in rows[:SEARCHED_ROWS]]
    start = length = at = 0
    for (_, has_numbers), run in groupby(shapes, lambda shape: (shape[0], any(shape[1]))):
        size = len(list(run))
        if has_numbers and size >= length:
            start, length = at, size
        at += size
    numbered = [index for index in range(start) if any(shapes[index][1])]
    worded = [index for index in range(start) if not any(shapes[index][1])]
    if length < FEWEST_ROWS or not numbered or not worded or worded[-1] < numbered[0]:
        return 0
    if {shapes[index] for index in numbered} & set(shapes[start : start + length]):
        return 0
    # Below a header that fits the table, a row of another length is a fault in the table.
    width = shapes[start][0]
    if any(shapes[index][0] == width > 1 for index in worded):
        return max((index + 1 for index in numbered if index < worded[-1]), default=0) * (numbered[-1] < worded[-1])
    return numbered[-1] + 1


def _labelled(cells: Cells, spaced: bool) -> Cells | None:
    """The row as one name and then its values, if that is what it is."""
    words = list(takewhile(lambda cell: not is_value(cell), cells)) if spaced else [cells[0]]
    values = cells[len(words) :]
    while values and values[-1] == "":
        values = values[:-1]
    inner = values[:-1] if values and is_summary(values[-1]) else values
    if not words or is_value(words[0]) or not all(is_value(cell) or is_missing(cell) for cell in inner):
        return None
    return (" ".join(map(as_text, words)).rstrip(":"), *values)


def _rises_evenly(cells: Cells) -> bool:
    steps = np.diff([readings(cell)[0] for cell in cells])
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], atol=0))


def turned(rows: Sequence[Row], spaced: bool) -> tuple[int, list[Row]] | None:
    """The number of titles, and the table below them with its rows as columns, if each row is a variable."""
    if not 2 <= len(rows) <= MOST_ACROSS or any(len(cells) > SEARCHED_ROWS for _, cells in rows):
        return None
    titles = len(list(takewhile(lambda row: sum(map(is_value, row[1])) < 2, rows)))
    body = [cells for _, cells in rows[titles:]]
    if len(body) < 2:
        return None
    labelled = [each for cells in body if (each := _labelled(cells, spaced))]
    if len(labelled) == len(body):
        body = labelled
    elif not (
        len(body) == 2 and len(body[0]) > 4 and all(map(is_number, body[0] + body[1])) and _rises_evenly(body[0])
    ):
        return None
    width = len(body[0])
    headed = any(sum(map(is_text, cells)) >= width - 1 for _, cells in rows[:titles])
    if headed or width <= len(body) + 1 or any(len(cells) != width for cells in body):
        return None
    return titles, [(rows[titles][0], cells) for cells in zip(*body, strict=True)]

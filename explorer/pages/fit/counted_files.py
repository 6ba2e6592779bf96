"""Files that only a test of counts can use: a small table as it was typed, and columns of nothing but labels."""

import csv
import re
from dataclasses import replace

import numpy as np

from explorer.pages.fit.sources import Source, Upload
from explorer.pages.fit.typed_counts import read_counts
from explorer.reading import MOST_VALUES, Column, ReadError, Table
from explorer.reading.columns import FIRST_ROWS
from explorer.reading.decoding import decode

LONGEST_TYPED = 4000
MOST_LABEL_COLUMNS = 50
ONCE = "count"
"""The name of the column of ones that labels are given, since a table has a column of numbers."""

_NUMBER_CELL = re.compile(r"""(?:^|[\t;,])[ "]?[-+]?[0-9][0-9.]{0,30}[ "]?(?:[\t;,\r]|$)|[0-9] [0-9]""", re.MULTILINE)


def _rows(lines: list[str]) -> list[list[str]]:
    """By the first separator that gives them all one length."""
    for mark in (each for each in "\t;, " if each in lines[0]):
        try:
            rows = list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        except csv.Error:
            continue
        if len(rows) == len(lines) and len(set(map(len, rows))) == 1 and 2 <= len(rows[0]) <= MOST_LABEL_COLUMNS:
            return rows
    raise ReadError("the rows are not of one length")


def _labels(text: str) -> Table:
    """The first row is a header if none of its cells comes again below it."""
    lines = {number: line.strip(" ") for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    if (
        not 3 <= len(lines) <= MOST_VALUES // 2
        or len(lines) * len(_rows([next(iter(lines.values()))])[0]) > MOST_VALUES
    ):
        raise ReadError("there are too few rows or too many")
    cells = [tuple(map(str.strip, column)) for column in zip(*_rows([*lines.values()]), strict=True)]
    start = 0 if any(each[0] in each[1:] for each in cells) else 1
    size = len(lines) - start
    if sum(2 <= len(set(each[start:])) < size for each in cells) < 2:
        raise ReadError("there are not two columns whose labels repeat")
    names = [(start and each[0][:100]) or f"Column {place}" for place, each in enumerate(cells, 1)]
    columns = [Column(name, np.full(size, np.nan), each[start:]) for name, each in zip(names, cells, strict=True)]
    description = f"labels alone, {f'header on line {min(lines)}' if start else 'no header'}"
    return Table((*columns, Column(ONCE, np.ones(size), None)), np.array([*lines][start:]), description, (), ())


def _first_cells(column: Column) -> tuple[str, ...]:
    cells = column.labels or [f"{each:.0f}" for each in column.values[:FIRST_ROWS]]
    return tuple(each[:40] for each in cells[:FIRST_ROWS])


def read_counted(upload: Upload, encoding: str, is_asked: bool) -> Source | None:
    """Unless counts are asked for, 1,5;2,5 is two decimals, and only 1, 5; 2, 5 is a table."""
    try:
        text = decode(upload.content, encoding).text.replace("\ufeff", "").strip("\r\n")
        is_one_line_table = "\n" not in text and re.match(r"[^;]*[0-9],? +[0-9]+ *;", text[:LONGEST_TYPED])
        if not _NUMBER_CELL.search(text):
            table = _labels(text)
        elif len(text) <= LONGEST_TYPED and (is_asked or is_one_line_table):
            table = read_counts(text)
        else:
            return None
    except ReadError:
        return None
    columns = tuple(replace(each, first_cells=_first_cells(each)) for each in table.columns)
    return Source.of(f"{upload.token} {encoding} counted", replace(table, columns=columns))

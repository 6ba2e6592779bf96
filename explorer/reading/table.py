"""What reading gives, and its limits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.numerics.arrays import Array

LARGEST_FILE = 10 * 2**20
MOST_VALUES = 1_000_000
"""Filled cells below the header, text included."""

MOST_COLUMNS = 1000
MOST_CELLS = 5 * MOST_VALUES
"""Rows times columns, so that a sparse table cannot grow out of proportion to its file."""


class ReadError(ValueError):
    """The content cannot be read. The message is a clause that says why."""


class NoNumbersError(ReadError):
    def __init__(self) -> None:
        super().__init__("no column of numbers was found")


class TooManyError(ReadError):
    def __init__(self) -> None:
        super().__init__("there are more than a million values, which is the limit")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Array
    """nan where a value is missing, and throughout a column of text."""
    labels: tuple[str, ...] | None
    """The cells of a column of text."""


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    lines: NDArray[np.int64]
    """The line of the source that each row starts on, from 1."""
    description: str
    skipped: tuple[str, ...]
    sheets: tuple[str, ...]

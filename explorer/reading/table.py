"""What reading gives, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.numerics.arrays import Array, Mask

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


class Switch(NamedTuple):
    """Another reading."""

    label: str
    settings: dict[str, int | str]
    """By the keys of a link. Columns and sheets count from 1, and 0 is none."""


class Doubt(NamedTuple):
    text: str
    switches: tuple[Switch, ...] = ()


class Bounds(NamedTuple):
    """What each cell says of its value. The ends are equal for a plain number, and nan where it is missing."""

    low: Array
    high: Array
    low_included: Mask
    high_included: Mask


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Array
    """nan where a value is missing, and throughout a column of text."""
    labels: Sequence[str] | None
    """The cells of a column of text."""
    bounds: Bounds | None = None
    """If some cells are classes or censored values. `values` has nan for those."""
    first_cells: tuple[str, ...] = ()
    """As they were understood, for a preview."""
    unread: str = ""
    """In a column of numbers, the first cell that is neither a number nor a mark for a missing one, with its line."""
    padded: bool = False
    """Whether its numbers have leading zeros, as codes do."""


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    lines: NDArray[np.int64]
    """The line of the source that each row starts on, from 1."""
    description: str
    skipped: tuple[str, ...]
    sheets: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()
    """About the reading itself, whichever columns are used."""
    asks_encoding: bool = False
    """Whether the file leaves its encoding open."""

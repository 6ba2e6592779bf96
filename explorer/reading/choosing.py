"""The columns to fit when none is chosen."""

import re

import numpy as np

from explorer.reading.table import Column, Table

_COUNTS = ("count", "counts", "frequency", "freq")
_NUMBERING = ("#", "id", "index", "no", "nr", "row", "trial", "date", "timestamp")
_CLOCKS = ("t", "time", "channel")
"""Beside one of these, counts are a counter's readings, and not how often something occurred."""


def is_named_as_index(column: Column) -> bool:
    return column.name.casefold().rstrip(".") in _NUMBERING


def is_row_number(column: Column, has_counts: bool = False) -> bool:
    if is_named_as_index(column):
        return True
    # Beside counts, 0, 1, 2 … under a name are the values that were counted.
    values = column.values
    return (not has_counts or column.name == "Column 1") and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _are_counts(column: Column) -> bool:
    """A frequency may also be one in hertz."""
    values = column.values[~np.isnan(column.values)]
    name = column.name.casefold().rstrip(".")
    return name in _COUNTS and (name.startswith("count") or bool((values == np.floor(values)).all()))


def default_columns(table: Table) -> tuple[int, int | None]:
    """The index of the column of values, and that of a column of counts if its header says so."""
    numeric = {index: column for index, column in enumerate(table.columns) if column.labels is None}
    counts = next((index for index, column in numeric.items() if _are_counts(column)), None)
    others = [index for index in numeric if index != counts]
    values = [index for index in others if not is_row_number(numeric[index], counts is not None)]
    if not values or (counts is not None and re.split(r"[\W_]", numeric[values[0]].name.casefold())[0] in _CLOCKS):
        return (others[0] if counts is None else counts), None
    return values[0], counts

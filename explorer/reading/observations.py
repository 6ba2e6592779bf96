"""From the chosen columns to what is fitted."""

import numpy as np

from engine.inference.fitting.data import Data, FitError
from engine.numerics.arrays import Array, Mask
from explorer.reading.cells import is_missing, readings
from explorer.reading.notes import shown
from explorer.reading.table import Bounds, Column, Table

LARGEST_VALUE = 1e100
"""Squares and sums of larger ones overflow."""


def checked(table: Table, values: Array) -> Array:
    if (large := np.isfinite(values) & (np.abs(values) > LARGEST_VALUE)).any():
        raise FitError(f"line {table.lines[large][0]} has {values[large][0]:g}, and values must be below 1e100")
    return values


def _marked(column: Column, mark: str) -> tuple[Mask, Mask]:
    """The rows that have this mark, and those that have any."""
    if column.labels is None:
        point, comma = readings(mark.strip())
        exact, known = column.values == (comma if np.isnan(point) else point), ~np.isnan(column.values)
    else:
        labels = set(column.labels)
        same = {mark} & labels or {each for each in labels if each.casefold() == mark.strip().casefold()}
        # Beside “failed”, an empty cell or “none” says that the unit did not fail.
        unknown = {each for each in labels - same if is_missing(each) and each.casefold() not in ("", "none", "-")}
        exact = np.array([each in same for each in column.labels])
        known = np.array([each not in unknown for each in column.labels])
    if not exact.any():
        raise FitError(f"no row has “{shown(mark)}” in column “{shown(column.name)}”, so none would be exact")
    return exact, known


def _bounds(values: Column, upper: Column | None) -> Bounds:
    both = np.ones(values.values.size, bool)
    if upper is None:
        return values.bounds or Bounds(values.values, values.values, both, both)
    low, high = values.values, upper.values
    lacks_low, lacks_high = np.isnan(low), np.isnan(high)
    low, high = np.where(lacks_low & ~lacks_high, -np.inf, low), np.where(lacks_high & ~lacks_low, np.inf, high)
    return Bounds(low, high, ~lacks_low, ~lacks_high)


def observations(table: Table, column: int, counts: int, upper: int, event: tuple[int, str] | None) -> Data:
    """Columns count from 1. A row with a gap is left out, but one empty end of an interval is an open end.

    With an event, the rows that lack its mark in its column are censored on the right.
    """
    low, high, low_included, high_included = _bounds(
        table.columns[column - 1], table.columns[upper - 1] if upper else None
    )
    whole = ~np.isnan(checked(table, low)) & ~np.isnan(checked(table, high))
    if event:
        exact, known = _marked(table.columns[event[0] - 1], event[1])
        censored = ~exact & np.isfinite(low)
        low_included = low_included & ~(censored & (low == high))
        high, high_included, whole = np.where(censored, np.inf, high), high_included & ~censored, whole & known
    times = None
    if counts:
        if table.columns[counts - 1].bounds:
            raise FitError(f"the counts in “{shown(table.columns[counts - 1].name)}” must be plain numbers")
        whole &= ~np.isnan(table.columns[counts - 1].values)
        times = table.columns[counts - 1].values[whole]
    if (low == high)[whole].all():
        values = low[whole]
        del table, low, high  # A million values are then sorted without the table beside them.
        return Data.of(values, times)
    ends = {"low_included": low_included[whole], "high_included": high_included[whole]}
    return Data.of_intervals(low[whole], high[whole], times, **ends)

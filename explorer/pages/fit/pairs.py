"""Whether the values of two groups may belong together in pairs, and which with which."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.inference.fitting.data import FitError
from engine.parameters import number_text
from explorer.pages.fit.choice import Choice
from explorer.reading import Column

Rows = NDArray[np.intp]

LEAST_MATCHED = 0.75
"""A column is taken to name the pairs if it finds partners for this share of the smaller group."""


class Pairs(NamedTuple):
    first: Rows
    second: Rows
    by: int
    """The place of the column that names them, or 0."""
    how: str


def labels_of(column: Column) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Its cells, as text or as numbers, and which of them are filled."""
    if column.labels is None:
        return column.values, ~np.isnan(column.values)
    labels = np.array(column.labels, dtype=object)
    return labels, ~np.isin(labels, ["", "NA"])


def label_text(label: str | float) -> str:
    return label[:40] if isinstance(label, str) else number_text(label)


def _by_column(choice: Choice, place: int, first: Rows, second: Rows) -> Pairs:
    labels, filled = labels_of(choice.table.columns[place - 1])
    rows: list[dict[Any, int]] = [{}, {}]
    for found, group in zip(rows, (first, second), strict=True):
        for row in group[filled[group]].tolist():
            if found.setdefault(labels[row], row) != row:
                twice = f"“{label_text(labels[row])}” twice in one group"
                raise FitError(f"“{choice.name(place)}” cannot name the pairs, since it has {twice}")
    shared = [label for label in rows[0] if label in rows[1]]
    one, other = (np.array([found[label] for label in shared], dtype=np.intp) for found in rows)
    return Pairs(one, other, place, f"by “{choice.name(place)}”")


def _named(choice: Choice, first: Rows, second: Rows) -> Pairs | None:
    """By the column that finds the most partners. Measurements do not name anything, so it has no fractions."""
    found = []
    for place, column in enumerate(choice.table.columns, 1):
        if place in (choice.group, choice.column) or (column.values % 1 > 0).any():
            continue
        try:
            found.append(_by_column(choice, place, first, second))
        except FitError:
            continue
    best = max(found, key=lambda each: each.first.size, default=None)
    return best if best and best.first.size >= max(2, LEAST_MATCHED * min(first.size, second.size)) else None


def pair_up(choice: Choice, first: Rows, second: Rows, by: int | None) -> Pairs:
    """The groups are given by their rows. Without a column `by`, one is sought; with 0, they are paired in order."""
    if not choice.group:
        both = np.intersect1d(first, second)
        return Pairs(both, both, 0, "row by row")
    if by and by <= len(choice.source.names):
        return _by_column(choice, by, first, second)
    if by != 0 and (named := _named(choice, first, second)):
        return named
    # A missing value keeps its place in the order, or all later pairs would be wrong.
    labels = labels_of(choice.table.columns[choice.group - 1])[0]
    one, other = (np.flatnonzero(labels == labels[rows[0]]) for rows in (first, second))
    if one.size != other.size:
        raise FitError(
            f"groups of {one.size:,} and {other.size:,} rows can be paired only by a column that names the pairs"
        )
    whole = np.isin(one, first) & np.isin(other, second)
    return Pairs(one[whole], other[whole], 0, "in the order of their rows")


def sign_of_pairs(choice: Choice, first: Rows, second: Rows, groups: int) -> str:
    """Why these two of so many groups may be paired, if they may."""
    if choice.group and (named := _named(choice, first, second)):
        return f"“{choice.name(named.by)}” matches the rows of one group with those of the other"
    if choice.group:
        return "the two groups are of one size" if groups == 2 and first.size == second.size else ""
    if first.size == second.size:
        return "the columns are of one length"
    has_gaps = any(rows[-1] >= rows.size for rows in (first, second))
    shared = np.intersect1d(first, second).size >= LEAST_MATCHED * max(first.size, second.size)
    return "the columns have gaps, as if each row were one case" if has_gaps and shared else ""

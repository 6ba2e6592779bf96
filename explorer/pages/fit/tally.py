"""From a table as it was read to a table of counts: its own numbers, or a tally of two columns of labels."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.inference.fitting.data import FitError
from engine.numerics.arrays import Array
from explorer.pages.fit.pairs import label_text, labels_of
from explorer.pages.fit.reading_state import MOST_GROUPS
from explorer.reading import Column, Table

FEW_ROWS = 5
"""More rows of whole numbers are likelier to be measurements than a table of counts."""
FEW_CODES = 5
"""A column of numbers may be one of labels if it has at most so many, each three times on average."""

_IDENTIFIER = re.compile(r"#|id|index|row ?(names?)?|subject|patient|participant|trial|date|timestamp")
_NUMBER = re.compile(r"no|nr|n|obs|case|run|pair|year")
"""These also head counts and measurements, so the values must rise as well."""
_FREQUENCY = re.compile(r"n|counts?|freq(uency)?|number|cases")
_TOTAL = re.compile(r"(row |column |grand )?(totals?|sum|all)")


class Parts(NamedTuple):
    """The places of the columns that label the rows, that label the columns, and that count. 0 is none."""

    down: int
    across: int
    times: int


class Tally(NamedTuple):
    rows: list[str]
    columns: list[str]
    counts: Array
    notes: tuple[str, ...] = ()


def _is_named(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.fullmatch(name.casefold().rstrip(".:")))


def _are_counts(values: Array) -> bool:
    return bool(((values >= 0) & (values == np.floor(values))).all())


def _numbers_the_rows(column: Column, is_first: bool, beside: int) -> bool:
    """Beside one other column, 1, 2, 3 is more likely a small example than an index."""
    steps = np.diff(column.values)
    if _is_named(_IDENTIFIER, column.name):
        return True
    if not (is_first and _are_counts(column.values)):
        return False
    if _is_named(_NUMBER, column.name):
        return bool((steps == 1).all() or (beside > 1 and (steps > 0).all()))
    if column.name == "Column 1" and column.values[0] == 1 and steps.size < FEW_ROWS:
        return False
    return beside > 1 and steps.size > 1 and column.values[0] in (0, 1) and bool((steps == 1).all())


def measured_places(table: Table) -> list[int]:
    """Of the columns of numbers, other than those that only number the rows."""
    numeric = {place: each for place, each in enumerate(table.columns, 1) if each.labels is None}
    return [place for place, each in numeric.items() if not _numbers_the_rows(each, place == 1, len(numeric) - 1)]


def _holds_labels(column: Column, codes: bool) -> bool:
    labels, filled = labels_of(column)
    kinds, size = len(set(labels[filled].tolist())), int(filled.sum())
    if column.labels is not None:
        return 2 <= kinds < size and kinds <= MOST_GROUPS
    return codes and 2 <= kinds <= min(FEW_CODES, size / 3) and _are_counts(labels[filled])


def _frequencies(table: Table, down: int, across: int) -> int:
    """A column named as counts; or the only one left, if each pair of labels has one row."""
    others = [
        place
        for place in measured_places(table)
        if place not in (down, across) and _are_counts(table.columns[place - 1].values)
    ]
    if named := [place for place in others if _is_named(_FREQUENCY, table.columns[place - 1].name)]:
        return named[0]
    cells = zip(*(labels_of(table.columns[place - 1])[0].tolist() for place in (down, across)), strict=True)
    return others[0] if len(others) == 1 and len(set(cells)) == table.lines.size else 0


def choose_parts(table: Table, down: int | None, across: int | None, times: int | None) -> Parts:
    """Those that are asked for where the table has them, and otherwise what its shape suggests."""
    columns, measured = dict(enumerate(table.columns, 1)), measured_places(table)
    down, across, times = (each if each in (0, *columns) else None for each in (down, across, times))
    labelled = [place for place, each in columns.items() if _holds_labels(each, codes=False)]
    counted = [place for place in measured if _is_named(_FREQUENCY, columns[place].name)]
    coded = [place for place in measured if place not in counted and _holds_labels(columns[place], codes=True)]
    if counted and len(columns) == 3:
        coded = [
            place for place in measured if place not in counted and len(set(columns[place].values)) < table.lines.size
        ]
    free = [place for place in labelled + coded if place not in (down, across)]
    if across is None:
        across = free.pop(down is None) if down != 0 and len(free) > (down is None) else 0
    if down is None:
        down = next(iter(free if across else [place for place in columns if place not in measured]), 0)
    if not (down and across):
        return Parts(down, across, 0)
    return Parts(down, across, _frequencies(table, down, across) if times is None else times)


def looks_like_counts(table: Table) -> bool:
    parts = choose_parts(table, None, None, None)
    if parts.across:
        return all(place in parts for place in measured_places(table))
    numbers = [table.columns[place - 1].values for place in measured_places(table)]
    return len(numbers) > 1 and 1 < table.lines.size <= FEW_ROWS and _are_counts(np.array(numbers))


def _counts_in(table: Table, place: int) -> Array:
    column = table.columns[place - 1]
    values = column.values
    if (bad := ~((values >= 0) & (values <= 1e15) & (values == np.floor(values)))).any():
        found = "no number" if np.isnan(values[bad][0]) else f"{values[bad][0]:g}"
        where = f"“{column.name[:40]}” has {found} on line {table.lines[bad][0]}"
        raise FitError(f"a count is a whole number from 0 to 1e15, but {where}")
    return values


def _crossed(table: Table, parts: Parts) -> Tally:
    if parts.down in (0, parts.across):
        raise FitError("a tally needs one column of labels for its rows and another for its columns")
    (down, known), (across, also_known) = (labels_of(table.columns[place - 1]) for place in parts[:2])
    whole, names, places = known & also_known, [], []
    for place, labels in zip(parts[:2], (down[whole].tolist(), across[whole].tolist()), strict=True):
        if len(order := {label: index for index, label in enumerate(dict.fromkeys(labels))}) > MOST_GROUPS:
            name = table.columns[place - 1].name[:40]
            raise FitError(f"“{name}” has {len(order):,} labels, and a table of counts takes at most {MOST_GROUPS}")
        names.append([label_text(label) for label in order])
        places.append(np.array([order[label] for label in labels], dtype=np.intp))
    counts = np.zeros((len(names[0]), len(names[1])))
    np.add.at(counts, (places[0], places[1]), _counts_in(table, parts.times)[whole] if parts.times else 1)
    notes = () if whole.all() else (f"Rows left out for want of a label: {(~whole).sum():,}.",)
    return Tally(names[0], names[1], counts, notes)


def _under_codes(table: Table) -> Table:
    """A header of numbers, as in “,0,1”, is read as a first row whose corner is empty."""
    names = [label_text(each.values[0]) for each in table.columns]
    columns = (Column(name, each.values[1:], None) for name, each in zip(names, table.columns, strict=True))
    return replace(table, columns=tuple(columns), lines=table.lines[1:])


def _has_empty_corner(table: Table) -> bool:
    gaps = np.isnan([each.values[: MOST_GROUPS + 1] for each in table.columns])
    return bool(min(gaps.shape) > 2 and gaps[0, 0] and gaps.sum() == 1)


def _as_it_stands(table: Table, down: int) -> Tally:
    notes: tuple[str, ...] = ()
    first = table.columns[0]
    if down in (0, 1) and _has_empty_corner(table):
        table, down, notes = _under_codes(table), 1, ("The first row and the first column are taken as labels.",)
    elif not down and len(table.columns) > 2 and (np.diff(first.values) > 0).all():
        notes = (f"“{first.name[:40]}” rises, and may label the rows. If it does, choose it under “Rows by”.",)
    numeric = [place for place, each in enumerate(table.columns, 1) if each.labels is None]
    places = [place for place in (measured_places(table) if down else numeric) if place != down]
    if max(len(places), table.lines.size) > MOST_GROUPS:
        raise FitError(f"a table of counts has at most {MOST_GROUPS} rows and columns: choose two columns of labels")
    rows = labels_of(table.columns[down - 1])[0].tolist() if down else [f"Row {1 + k}" for k in range(table.lines.size)]
    counts = np.array([_counts_in(table, place) for place in places]).reshape(len(places), len(rows)).T
    names = [table.columns[place - 1].name[:40] for place in places]
    return Tally([label_text(each) for each in rows], names, counts, notes)


def _without_totals(tally: Tally) -> Tally:
    """A last row or column is a total if it adds up, and is named as one or has a total across it."""
    rows, columns, counts, notes = tally
    row_adds = len(rows) > 2 and bool((counts[:-1].sum(axis=0) == counts[-1]).all())
    column_adds = len(columns) > 2 and bool((counts[:, :-1].sum(axis=1) == counts[:, -1]).all())
    keep = []
    for kind, names, adds in (("row", rows, row_adds), ("column", columns, column_adds)):
        is_named = bool(names) and _is_named(_TOTAL, names[-1])
        is_total = adds and (is_named or (row_adds and column_adds))
        if is_total:
            notes += (f"The last {kind} holds totals, and is left out.",)
        elif adds or is_named:
            notes += (f"The last {kind} may hold totals, but is taken as counts. If they are totals, remove them.",)
        keep.append(len(names) - is_total)
    return Tally(rows[: keep[0]], columns[: keep[1]], counts[: keep[0], : keep[1]], notes)


def tally_of(table: Table, parts: Parts) -> Tally:
    """Without totals, and without the rows and columns that hold nothing."""
    rows, columns, counts, notes = _without_totals(
        _crossed(table, parts) if parts.across else _as_it_stands(table, parts.down)
    )
    full_rows, full_columns = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
    empty = [name for name, full in zip(rows + columns, [*full_rows, *full_columns], strict=True) if not full]
    if empty:
        notes += (f"Left out, since all their counts are 0: {', '.join(empty)}.",)
    rows, columns = (
        [name for name, keep in zip(names, full, strict=True) if keep]
        for names, full in ((rows, full_rows), (columns, full_columns))
    )
    if min(len(rows), len(columns)) < 2:
        raise FitError(
            f"a table of counts needs two rows and two columns or more, and this is {len(rows)} × {len(columns)}"
        )
    return Tally(rows, columns, counts[full_rows][:, full_columns], notes)

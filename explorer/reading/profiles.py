"""What each column looks like, in a few facts. Columns are chosen from these alone, so that choosing takes no time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

import numpy as np

from engine.numerics.arrays import Array
from explorer.reading.cells import as_text, is_missing
from explorer.reading.headers import Hint, hints
from explorer.reading.notes import shown
from explorer.reading.table import Column, Table

MOST_LEVELS = 6
"""The values of a column with no more than these are listed."""
MOST_GROUPS = 50
MOST_ROWS = 50_000
"""The shape of a longer column is told from this many of its values."""
MOST_COMPARED = 12
"""Of a wide table, only so many columns are searched for a sign of censoring."""

_FATE = re.compile(r"cens\w*|susp\w*|fail\w*|dead|died|alive|surviv\w*|run.?out|running", re.IGNORECASE)
_STAND_INS = (-99999, -9999, -999.9, -999, -99.99, -99.9, -99, 999, 999.9, 9999, 99999)


class Kind(IntEnum):
    """From the likeliest to be the data to the least likely."""

    MEASURED = 0
    UNSURE = 1
    """Times in order at uneven steps, which may be sorted lifetimes, or whole numbers under a name like “Sample”."""
    CODED = 2
    """A few values that label the rows, as the levels of a factor do."""
    ERROR = 3
    AXIS = 4
    """Years, times, or even steps."""
    INDEX = 5
    """Row numbers and identifiers."""
    CONSTANT = 6
    TEXT = 7


@dataclass(frozen=True)
class Profile:
    place: int
    """From 1."""
    name: str
    hints: frozenset[Hint]
    kind: Kind
    size: int
    """The cells that are not missing."""
    different: int
    """For text, counted no further than is needed to tell that it makes too many groups."""
    levels: tuple[str, ...] = ()
    """The different values in order, if they are few."""
    has_numbers: bool = False
    ranges: int = 0
    """The cells that are classes or censored values."""
    least: float = np.nan
    whole: bool = False
    tabulated: bool = False
    """Each value stands once, in order or on a grid, as in a frequency table."""
    consecutive: bool = False
    peaked: bool = False
    """As counts: rising to one peak and falling away, by more than chance would have it."""
    shares: bool = False
    """Adding up to 1 or to 100."""
    below_next: bool = False
    """Never above the next column."""
    edges: bool = False
    """With the next column, it makes classes that follow one another."""
    censors: frozenset[int] = frozenset()
    """The columns whose greatest value recurs, and only with one of this column's two values."""
    stand_in: str = ""
    """A value such as -999, far from all the others."""
    unread: str = ""

    @property
    def can_count(self) -> bool:
        return self.whole and self.least >= 0 and not self.ranges

    @property
    def names_a_fate(self) -> bool:
        return any(map(_FATE.fullmatch, self.levels)) or {each.upper() for each in self.levels} in (
            {"F", "S"},
            {"F", "C"},
        )


def _is_even(steps: Array, tolerance: float) -> bool:
    """Most steps are the same, and the others may be gaps."""
    usual = np.median(steps)
    alike = np.abs(steps - usual) <= tolerance * abs(usual)
    return bool(usual != 0 and (steps / usual > 0).all() and alike.mean() >= (1 if steps.size < 10 else 0.9))


def _is_peaked(counts: Array) -> bool:
    top = counts.max()
    if counts.size < 3 or top <= 0 or counts.min() < 0:
        return False
    direct = 2 * top - counts[0] - counts[-1]
    noise = np.sqrt(counts[1:] + counts[:-1]).sum() if counts.size > 10 else 0
    smooth = np.abs(np.diff(counts)).sum() <= 1.3 * direct + noise
    return bool(smooth and counts[-1] <= 0.4 * top and counts.var(ddof=1) > 2 * counts.mean())


def _is_coded(values: Array, tally: np.ndarray, whole: bool, named: frozenset[Hint]) -> bool:
    if tally.size > MOST_GROUPS or values.size < 2 * tally.size:
        return False
    if named & {Hint.GROUP, Hint.STATUS} and tally.size <= MOST_LEVELS:
        return True
    if tally.size == 2 and whole and values.min() in (0, 1) and np.ptp(values) == 1:
        return True
    # In a designed experiment each level comes equally often, or all its rows stand together.
    balanced = tally.min() == tally.max() and values.size >= 6
    together = np.count_nonzero(np.diff(values)) == tally.size - 1 and tally.min() >= 3
    return bool(balanced or (together and whole and np.ptp(values) == tally.size - 1 and values.min() == 1))


def _is_index(column: Column, values: Array, different: int, named: frozenset[Hint], is_corner: bool) -> bool:
    """For whole numbers."""
    rising, unique = bool((np.diff(values) > 0).all()), different == values.size
    if column.padded or (is_corner and unique):
        return True
    if Hint.INDEX in named:
        # “No” may be an answer, and an index a measurement.
        return rising or bool(re.search(r"(?i:\b|_)(?i:id|rownames)\b|[a-z]I[dD]\b", column.name))
    return Hint.UNIT in named and rising and Hint.CLOCK not in named and bool(np.median(np.diff(values)) == 1)


def _kind(
    column: Column, values: Array, tally: np.ndarray, whole: bool, named: frozenset[Hint], is_corner: bool
) -> Kind:
    if tally.size == 1:
        return Kind.CONSTANT if values.size > 1 else Kind.MEASURED
    if whole and _is_index(column, values, tally.size, named, is_corner):
        return Kind.INDEX
    steps, low, high = np.diff(values), values.min(), values.max()
    in_order = bool((steps >= 0).all() or (steps <= 0).all())
    are_years = whole and low >= 1500 and high <= 2100
    are_stamps = in_order and (1e9 < low < high < 1.2 * low or (whole and 19000101 <= low < high <= 21001231))
    if (Hint.YEAR in named and low >= 1000) or (are_stamps and (Hint.CLOCK in named or values.size > 9)):
        return Kind.AXIS
    if are_years and in_order and np.median(np.abs(steps[steps != 0])) == 1:
        return Kind.AXIS
    is_timed = bool(named & {Hint.CLOCK, Hint.YEAR})
    if (values.size > 2 or is_timed or low in (0, 1)) and _is_even(steps, 0.1 if is_timed else 1e-6):
        return Kind.AXIS
    if is_corner and in_order:
        return Kind.AXIS
    if _is_coded(values, tally, whole, named):
        return Kind.CODED
    if (is_timed and (steps >= 0).all()) or (Hint.UNIT in named and whole and tally.size == values.size):
        return Kind.UNSURE
    if whole and (named & {Hint.CLOCK, Hint.UNIT, Hint.GROUP}) and low in (0, 1) and high - low == tally.size - 1:
        # Months or subjects that come round again.
        return Kind.CODED
    return Kind.ERROR if Hint.ERROR in named and low >= 0 and not whole else Kind.MEASURED


def _stand_in(different: Array) -> str:
    for value, others in ((different[0], different[1:]), (different[-1], different[:-1])):
        if value in _STAND_INS and others.size > 2 and np.abs(others - value).min() > 2 * np.ptp(others):
            return as_text(float(value))
    return ""


def _of_text(place: int, column: Column, labels: Sequence[str]) -> Profile:
    seen: set[str] = set()
    for start in range(0, len(labels), 1000):
        seen.update(labels[start : start + 1000])
        if len(seen) > 10 * MOST_GROUPS:
            break
    levels = sorted(each for each in seen if each and not (is_missing(each) and not each.isalpha()) and each != "NA")
    listed = tuple(levels) if len(levels) <= MOST_LEVELS and all(len(each) < 100 for each in levels) else ()
    return Profile(
        place, column.name, hints(column.name), Kind.TEXT, len(labels) - labels.count(""), len(levels), listed
    )


def _of_ranges(place: int, column: Column) -> Profile:
    assert column.bounds
    known = ~np.isnan(column.bounds.low)
    low, high = column.bounds.low[known], column.bounds.high[known]
    different = (
        np.unique(low + 1j * np.where(np.isinf(high), 1e308, high)).size if low.size < 10**4 else MOST_GROUPS + 1
    )
    order = np.lexsort((high, low))
    apart = different == low.size and bool((high[order][:-1] <= low[order][1:]).all())
    in_order = bool((np.diff(order) == 1).all() or (np.diff(order) == -1).all())
    return Profile(
        place,
        column.name,
        hints(column.name),
        Kind.MEASURED if column.labels is None else Kind.CODED,
        low.size,
        different,
        has_numbers=column.labels is None,
        ranges=int((low < high).sum()),
        least=float(low.min(initial=np.inf)),
        tabulated=apart and (in_order or column.labels is not None),
        unread=column.unread,
    )


def _of_numbers(place: int, column: Column, is_corner: bool) -> Profile:
    is_missing_at, named = np.isnan(column.values), hints(column.name)
    every = column.values[~is_missing_at] if is_missing_at.any() else column.values
    values = every[:MOST_ROWS]
    if not values.size:
        return Profile(place, column.name, named, Kind.CONSTANT, 0, 0, has_numbers=True)
    different, tally = np.unique(values, return_counts=True)
    if different.size <= MOST_GROUPS and every.size > values.size:
        # Other groups may follow.
        values = every[:: every.size // MOST_ROWS + 1]
        different, tally = np.unique(every), np.unique(values, return_counts=True)[1]
    whole, steps = bool((every == np.floor(every)).all()), np.diff(values)
    on_grid = different.size > 2 and _is_even(np.diff(different), 1e-6)
    return Profile(
        place,
        column.name,
        named,
        _kind(column, values, tally, whole, named, is_corner),
        every.size,
        different.size,
        tuple(as_text(each) for each in different.tolist()) if different.size <= MOST_LEVELS else (),
        has_numbers=True,
        least=float(every.min()),
        whole=whole,
        tabulated=different.size == values.size and bool(on_grid or (steps > 0).all() or (steps < 0).all()),
        consecutive=whole and values.size > 1 and bool((steps == 1).all()),
        peaked=_is_peaked(values),
        shares=different[0] >= 0 and any(abs(values.sum() / total - 1) < 0.005 for total in (1, 100)),
        stand_in=_stand_in(np.union1d(different, [every.min(), every.max()])),
        unread=column.unread,
    )


def _may_be_an_end(profile: Profile) -> bool:
    is_plain = profile.has_numbers and not profile.ranges
    return is_plain and profile.kind != Kind.INDEX and not profile.hints & {Hint.FREQUENCY, Hint.COUNT}


def _beside(profile: Profile, low: Array, high: Array) -> Profile:
    """An empty cell may stand for an open end."""
    widths = high - low
    if (widths < 0).any() or not (widths > 0).any():
        return profile
    gaps = low[1:] - high[:-1]
    follows = gaps.size > (Hint.LOWER not in profile.hints) and bool(
        np.allclose(gaps, gaps[0], atol=0) and 0 <= gaps[0] <= min(1, np.nanmin(widths))
    )
    return replace(profile, below_next=True, edges=follows)


def _censors(flags: Column, values: Array) -> bool:
    """A test that is stopped at a fixed time leaves several units at that time, all with the same mark."""
    top = np.flatnonzero(values == np.nanmax(values))
    marks = np.array(flags.labels, dtype=object) if flags.labels else flags.values
    own = marks == marks[top[0]]
    return bool(top.size > 1 and own[top].all() and (top.size > 2 or own.sum() == 2) and 2 * top.size >= own.sum())


def profiles_of(table: Table) -> tuple[Profile, ...]:
    columns = table.columns
    has_corner = columns[0].name == "Column 1" and any(not each.name.startswith("Column ") for each in columns)
    found = []
    with np.errstate(all="ignore"):
        for place, column in enumerate(columns, 1):
            if column.bounds:
                found.append(_of_ranges(place, column))
            elif column.labels is not None:
                found.append(_of_text(place, column, column.labels))
            else:
                found.append(_of_numbers(place, column, has_corner and place == 1))
        for index, pair in enumerate(pairwise(found)):
            if all(map(_may_be_an_end, pair)):
                low, high = (columns[each.place - 1].values[:MOST_ROWS] for each in pair)
                found[index] = _beside(pair[0], low, high)
    measured = [each for each in found if each.kind <= Kind.UNSURE and each.different > 2 and not each.ranges]
    for flags in [each for each in found if len(each.levels) == 2][:MOST_COMPARED]:
        marks = columns[flags.place - 1]
        places = [each.place for each in measured[:MOST_COMPARED] if _censors(marks, columns[each.place - 1].values)]
        found[flags.place - 1] = replace(flags, censors=frozenset(places))
    return tuple(found)


def quoted(*profiles: Profile) -> str:
    """Their names, for a sentence."""
    names = [f"“{shown(each.name)}”" for each in profiles[:3]]
    if len(profiles) > 3:
        names.append(f"{len(profiles) - 3} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

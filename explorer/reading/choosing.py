"""The columns to fit: the values, their counts and their upper ends, with the doubts about that choice.

Columns count from 1 and 0 is none. What is asked for is taken and not doubted, and None leaves the choice open.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from explorer.reading.headers import Hint
from explorer.reading.notes import shown
from explorer.reading.profiles import Kind, Profile, quoted
from explorer.reading.table import Doubt, Switch

Profiles = Sequence[Profile]

MOST_SWITCHES = 3
SHORT_TABLE = 12
"""Beside more rows than these, 1, 2, 3 and so on are taken to number them unless the counts have a peak."""
FACES = 6
"""Rows numbered 1 to 6 are likelier to be a die's faces than six samples."""


class Sample(NamedTuple):
    column: int
    counts: int
    upper: int
    doubts: tuple[Doubt, ...]


class _Tally(NamedTuple):
    """Two columns that may be a frequency table."""

    values: Profile
    counts: Profile
    is_likely: bool
    is_sure: bool


def likeliest(profiles: Profiles) -> list[Profile]:
    """Those of the best kind that there is, in their order. A column that is mostly empty comes after the others."""
    best = min(each.kind for each in profiles)
    found = [each for each in profiles if each.kind == best]
    fullest = max(each.size for each in found)
    return sorted(found, key=lambda each: 2 * each.size < fullest)


def switches(key: str, label: str, profiles: Profiles) -> tuple[Switch, ...]:
    return tuple(Switch(label.format(quoted(each)), {key: each.place}) for each in profiles[:MOST_SWITCHES])


def cell_doubts(profiles: Profiles, takes_ranges: bool = False) -> Iterator[Doubt]:
    """About the cells of the columns in use."""
    for each in profiles:
        if each.unread:
            yield Doubt(f"Cells of {quoted(each)} that are not numbers were left out, such as {each.unread}.")
        if each.stand_in:
            yield Doubt(f"{each.stand_in} in {quoted(each)} was taken as a value, but may stand for a missing one.")
        if each.ranges and not takes_ranges:
            yield Doubt(f"The classes and censored values of {quoted(each)} were left out, which may bias the result.")


def _is_timed(column: Profile) -> bool:
    are_years = column.kind == Kind.AXIS and column.whole and 1500 <= column.least <= 2100
    return not column.ranges and (are_years or bool(column.hints & {Hint.CLOCK, Hint.YEAR}))


def _tally(values: Profile, counts: Profile) -> _Tally | None:
    """None unless it is at least plausible."""
    is_frequency, is_count = Hint.FREQUENCY in counts.hints, Hint.COUNT in counts.hints
    if values.kind == Kind.CONSTANT or (values.kind == Kind.INDEX and (values.hints or values.least > 0)):
        return None
    if values.tabulated and (values.edges or not values.has_numbers):
        are_years = 1800 <= values.least <= 2100 and not (is_frequency or (is_count and counts.peaked))
        is_log = are_years or bool(values.edges and _is_timed(values) and not is_frequency)
        is_sure = is_frequency or counts.peaked or (not values.edges and (is_count))
        return _Tally(values, counts, not is_log, is_sure and not is_log)
    if not values.tabulated:
        if is_frequency and values.kind != Kind.INDEX:
            return _Tally(values, counts, values.whole or values.different < values.size or bool(values.ranges), False)
        return _Tally(values, counts, values.whole and values.different == values.size, False) if is_count else None
    if _is_timed(values):
        # A counter's log, unless the counts are called frequencies. A decay or a spectrum can be read either way.
        plausible = is_frequency or (is_count and counts.peaked and Hint.YEAR not in values.hints)
        return _Tally(values, counts, is_frequency and counts.peaked, False) if plausible else None
    if values.kind == Kind.INDEX:
        return _Tally(values, counts, is_frequency or is_count, False) if counts.peaked else None
    if is_frequency:
        return _Tally(values, counts, True, True)
    numbers_rows = values.consecutive and values.least == 1
    if is_count:
        is_likely = counts.peaked or not numbers_rows or values.size == FACES
        # “Counts” against a distance or a voltage are likelier to be readings than “count” is.
        are_readings = counts.name.casefold().startswith("counts") and not values.consecutive and not values.ranges
        return _Tally(values, counts, is_likely, counts.peaked and not are_readings)
    if counts.peaked or values.ranges:
        is_likely = values.kind == Kind.AXIS or values.whole or bool(values.ranges)
        return _Tally(values, counts, is_likely and Hint.Y not in counts.hints, bool(values.ranges and counts.peaked))
    is_short = values.size <= SHORT_TABLE
    if values.kind != Kind.AXIS or (numbers_rows and not is_short):
        return None
    from_zero = values.consecutive and values.least == 0
    return _Tally(values, counts, from_zero and is_short and not values.hints and Hint.Y not in counts.hints, False)


def _tallies(usable: Profiles, column: int | None) -> list[_Tally]:
    """The likeliest first."""
    ends = {each.place + 1 for each in usable if each.edges}
    named = {Hint.FREQUENCY, Hint.COUNT}
    # With other measurements beside them, two columns need a header to be taken for a frequency table.
    counting = [each for each in usable if each.can_count and each.place not in ends and each.kind != Kind.INDEX]
    counting = [each for each in counting if each.hints & named or not each.hints & {Hint.DERIVED, Hint.STATUS}]
    counted = [each for each in usable if each.place == column or (column is None and each.place not in ends)]
    found = [
        tally
        for counts in counting[:20]
        for values in counted[:20]
        if values is not counts
        and not counts.edges
        and (counts.hints & named or (values.place < counts.place and (counts.peaked or _are_alone(usable, values))))
        and (tally := _tally(values, counts))
    ]

    def rank(tally: _Tally) -> tuple[bool, ...]:
        values, counts = tally.values, tally.counts
        numbers_rows = values.place == 1 and values.consecutive and values.least == 1
        said = (Hint.FREQUENCY in counts.hints, Hint.COUNT in counts.hints)
        return (
            tally.is_likely,
            said[0],
            tally.is_sure,
            said[1],
            values.kind != Kind.INDEX,
            values.edges,
            not numbers_rows,
        )

    return sorted(found, key=rank, reverse=True)


def _are_alone(usable: Profiles, values: Profile) -> bool:
    return bool(values.edges or values.ranges) or sum(each.kind != Kind.INDEX for each in usable) == 2


def _best_values(usable: Profiles, profiles: Profiles) -> list[Profile]:
    """The likeliest, and then its rivals."""
    best = likeliest(usable)
    unsure = [each for each in usable if each.kind == Kind.UNSURE and each not in best]
    found = best + unsure
    if best[0].kind > Kind.UNSURE:
        found += [each for each in usable if best[0].kind < each.kind <= Kind.ERROR]
        # Of two columns at even steps, the one that is not a clock or a row number.
        found.sort(key=lambda each: _is_timed(each) or (each.consecutive and each.least in (0, 1)))
        if best[0].kind >= Kind.AXIS:
            found = found[:1] + [each for each in found[1:] if not _is_timed(each) and not each.consecutive]
    lifetimes = [each for each in found if Hint.DURATION in each.hints and _status(each, profiles)]
    marked = [each for each in found if each.ranges or Hint.Y in each.hints]
    lifetimes.sort(key=lambda each: Hint.CLOCK not in each.hints and "time" not in each.name.lower())
    first = (lifetimes + marked + found)[0]
    return [first, *(each for each in found if each is not first)]


def _status(values: Profile, profiles: Profiles) -> Profile | None:
    """A column that may say which of the values are censored."""
    if not values.least >= 0 or values.kind >= Kind.AXIS:
        return None
    few = [
        each
        for each in profiles
        if each is not values and 2 <= len(each.levels) <= 3 and (each.size > each.different or each.names_a_fate)
    ]
    named = [each for each in few if Hint.STATUS in each.hints or each.names_a_fate]
    unnamed = [each for each in few if Hint.GROUP not in each.hints]
    shaped = [each for each in unnamed if values.place in each.censors]
    flags = [each for each in unnamed if each.levels == ("0", "1") and Hint.DURATION in values.hints]
    return next(iter(named + shaped + flags), None)


def _censoring_doubts(values: Profile, profiles: Profiles) -> Iterator[Doubt]:
    if signs := [each for each in profiles if {"<", ">"} & set(each.levels)]:
        yield Doubt(f"The signs in {quoted(signs[0])} were not used. A censored value needs its own, as in <0.5.")
    elif status := _status(values, profiles):
        options = tuple(
            Switch(f"Exact only where it is {shown(level, 20)}", {"event": status.place, "exact": index})
            for index, level in enumerate(status.levels, 1)
        )
        yield Doubt(f"Every row was taken as exact, but {quoted(status)} may mark some as censored.", options)


def _tally_doubts(tally: _Tally, is_taken: bool, others: Sequence[_Tally]) -> Iterator[Doubt]:
    values, counts = tally.values, tally.counts
    if not is_taken:
        text = f"{quoted(counts)} may say how often each value of {quoted(values)} occurred."
        yield Doubt(text, (Switch("Read as a frequency table", {"column": values.place, "counts": counts.place}),))
        return
    rivals = [each.counts for each in others if each.is_likely and each.values is values and each.counts is not counts]
    if rivals := [each for each in rivals if Hint.FREQUENCY in each.hints or Hint.FREQUENCY not in counts.hints]:
        text = f"{quoted(counts)} was taken as the counts, but {quoted(*rivals)} could be meant."
        yield Doubt(text, switches("counts", "Count by {}", rivals))
    if not tally.is_sure:
        text = f"{quoted(counts)} was taken as how often each value of {quoted(values)} occurred, but may be the data."
        own = Switch(f"Fit {quoted(counts)}", {"column": counts.place, "counts": 0})
        yield Doubt(text, (own, Switch(f"Fit {quoted(values)} without counts", {"column": values.place, "counts": 0})))


def _shape_doubts(values: Profile, usable: Profiles, is_chosen: bool) -> Iterator[Doubt]:
    """For values without counts."""
    listing = next(
        (each for each in usable if each.tabulated and each.kind != Kind.INDEX and not _is_timed(each)), None
    )
    for each in usable if listing and not is_chosen else ():
        are_shares = each.shares and (each.peaked or each.hints & {Hint.DERIVED, Hint.FREQUENCY} or not each.whole)
        if listing and each.place > listing.place and are_shares:
            yield Doubt(f"{quoted(each)} may hold the shares of a frequency table, but a fit needs their counts.")
            return
    if not is_chosen and Hint.FREQUENCY in values.hints and values.can_count:
        yield Doubt(f"{quoted(values)} was taken as the data, since no column gives the values that it counts.")
    elif not is_chosen and values.kind in (Kind.AXIS, Kind.INDEX) and (values.hints or values.size > 9):
        yield Doubt(f"{quoted(values)} was taken for want of another column, but seems only to label the rows.")


def choose_sample(
    profiles: Profiles,
    column: int | None = None,
    counts: int | None = None,
    upper: int | None = None,
    event: int | None = None,
) -> Sample:
    usable = [each for each in profiles if each.has_numbers or each.ranges]
    free = [each for each in usable if each.place not in (counts, upper, event) or each.place == column] or usable
    doubts: list[Doubt] = []
    if counts == 0 and column is None and (usual := choose_sample(profiles, None, None, upper, event)).counts:
        # Doing without the counts leaves the values as they were.
        column = usual.column
    tallies = _tallies(free, column) if counts is None else []
    tally = tallies[0] if tallies else None
    # Whoever names a clock or a channel beside its counts does not mean to fit 1, 2, 3.
    if column is not None and counts is None and not (tally and tally.is_likely):
        own = profiles[column - 1]
        named = [each for each in free if each.can_count and each.hints & {Hint.FREQUENCY, Hint.COUNT}]
        if own.tabulated and (named := [each for each in named if each is not own]):
            tally = _Tally(own, named[0], True, own.kind == Kind.AXIS)
    if tally and tally.is_likely:
        values, taken = tally.values, tally.counts.place
        doubts += _tally_doubts(tally._replace(is_sure=tally.is_sure or column is not None), True, tallies)
        repeated = [each.values for each in tallies if each.counts is tally.counts and not each.values.tabulated]
        if not values.tabulated and (others := [each for each in repeated if each is not values]):
            doubts.append(Doubt(f"{quoted(*others)} could also be the values.", switches("column", "Fit {}", others)))
    elif column is not None:
        values, taken = profiles[column - 1], counts or 0
        if tally and tally.counts.hints & {Hint.FREQUENCY, Hint.COUNT}:
            doubts += _tally_doubts(tally, False, ())
    else:
        listed = [each for each in free if counts and each.tabulated and each.kind != Kind.INDEX]
        if len(listed) > 1 and listed[0].consecutive and listed[0].least == 1 and not listed[0].edges:
            del listed[0]
        values, *rivals = listed[:1] or _best_values(free, profiles)
        taken = counts or 0
        if rivals:
            text = f"{quoted(values)} was taken as the data, but {quoted(*rivals)} could be meant."
            doubts.append(Doubt(text, switches("column", "Fit {}", rivals)))
        if tally:
            doubts += _tally_doubts(tally, False, ())

    following = profiles[values.place] if values.below_next else None
    if upper is None and following and following.place != taken:
        if values.edges and taken:
            upper = following.place
            if Hint.LOWER not in values.hints and Hint.UPPER not in following.hints:
                text = f"{quoted(values)} and {quoted(following)} were taken as the edges of classes."
                doubts.append(Doubt(text, (Switch(f"Take {quoted(values)} as exact", {"upper": 0}),)))
        elif Hint.LOWER in values.hints and Hint.UPPER in following.hints:
            text = f"{quoted(values)} and {quoted(following)} may be the two ends of an interval for each value."
            doubts.append(
                Doubt(text, (Switch("Fit the intervals", {"column": values.place, "upper": following.place}),))
            )
    if not taken:
        doubts += _shape_doubts(values, usable, column is not None)
    if event is None:
        doubts += _censoring_doubts(values, [each for each in profiles if each.place != taken])
    doubts += cell_doubts([profiles[place - 1] for place in (values.place, taken, upper) if place], takes_ranges=True)
    return Sample(values.place, taken, upper or 0, tuple(doubts))

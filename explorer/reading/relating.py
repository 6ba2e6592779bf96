"""The columns for least squares and for comparing groups. Places and wishes are as in `choosing`."""

from typing import NamedTuple

from explorer.reading.choosing import Profiles, cell_doubts, likeliest, switches
from explorer.reading.headers import Hint
from explorer.reading.profiles import MOST_GROUPS, Kind, Profile, quoted
from explorer.reading.table import Doubt, Switch


class Points(NamedTuple):
    x: int
    y: int
    errors: int
    doubts: tuple[Doubt, ...]


class Groups(NamedTuple):
    group: int
    column: int
    compared: tuple[int, ...]
    """The columns that are each a group, if there is none to group by."""
    doubts: tuple[Doubt, ...]


def _hinted(profiles: Profiles, hint: Hint) -> list[Profile]:
    return [each for each in profiles if hint in each.hints]


def _counts_rows(column: Profile) -> bool:
    return column.place == 1 and column.consecutive and column.least in (0, 1)


def _rivals(key: str, taken: Profile, role: str, others: Profiles) -> list[Doubt]:
    text = f"{quoted(taken)} was taken as {role}, but {quoted(*others)} could be meant." if others else ""
    return [Doubt(text, switches(key, f"Take {{}} as {role}", others))] if others else []


def choose_points(profiles: Profiles, x: int | None = None, y: int | None = None, errors: int | None = None) -> Points:
    numeric = [each for each in profiles if each.has_numbers]
    spreads = [each for each in _hinted(numeric, Hint.ERROR) if each.least >= 0 and len(numeric) > 2]
    free = [each for each in numeric if each not in spreads and each.place != errors] or numeric
    # Row numbers serve as x only where there is nothing else.
    for unwanted in (Kind.CONSTANT, Kind.INDEX):
        if len(kept := [each for each in free if each.kind != unwanted]) > 1:
            free = kept
    doubts: list[Doubt] = []
    named_y = _hinted(free, Hint.Y)
    if x is None:
        options = [each for each in free if each.place != (y or (named_y[0].place if named_y else 0))] or free
        is_spare = len(options) > (1 if y or named_y else 2)
        if is_spare and _counts_rows(options[0]) and not options[0].hints & {Hint.CLOCK, Hint.YEAR, Hint.X}:
            options.append(options.pop(0))
        stepped = [each for each in options[:-1] if each.kind in (Kind.AXIS, Kind.UNSURE)]
        if len(options) == 2 and not is_spare and options[0].kind == Kind.MEASURED:
            stepped = [each for each in options if each.kind == Kind.AXIS and not options[0].tabulated]
        across = (_hinted(options, Hint.X) + stepped + options)[0]
    else:
        across, options, is_spare = profiles[x - 1], [], False
    rest = [each for each in free if each is not across]
    if y is None and rest:
        measured = [each for each in rest if not _counts_rows(each)] or rest
        up, *others = [each for each in named_y if each is not across][:1] or likeliest(measured)
        doubts += _rivals("y", up, "y", others)
    else:
        up, others = profiles[y - 1] if y else across, []
    if is_spare and Hint.X not in across.hints:
        doubts += _rivals("x", across, "x", [each for each in options if each not in (across, up, *others)])
    if errors is None:
        own = [each for each in spreads if each.place > up.place and each is not across]
        # An error belongs to the last measurement before it, unless its name says otherwise.
        own = [each for each in own if not _names(each, across)]
        beside = [each for each in own if not any(up.place < other.place < each.place for other in rest)]
        errors = next((each.place for each in [each for each in own if _names(each, up)] + beside), 0)
    doubts += cell_doubts([profiles[place - 1] for place in dict.fromkeys((across.place, up.place, errors)) if place])
    return Points(across.place, up.place, errors, tuple(doubts))


def _names(error: Profile, measured: Profile) -> bool:
    """As “x error”, “sigma_x” and “dx” name x."""
    name, own = measured.name.lower().partition("(")[0].strip(), error.name.lower().partition("(")[0].strip()
    return name in own.replace("_", " ").split() or own in (f"d{name}", f"σ{name}", f"δ{name}", f"{name}err")


def _factors(profiles: Profiles) -> list[Profile]:
    """The columns that could make groups, the likeliest first."""
    numbers = sum(each.has_numbers and each.kind < Kind.AXIS for each in profiles)
    found = [
        each
        for each in profiles
        if 2 <= each.different <= MOST_GROUPS
        and each.different < each.size
        and (2 * each.different <= each.size or numbers == 1 or Hint.GROUP in each.hints)
        and (Hint.GROUP in each.hints or each.kind == Kind.TEXT or (each.kind == Kind.CODED and numbers > 1))
        and not each.hints & {Hint.INDEX, Hint.UNIT}
    ]
    return sorted(found, key=lambda each: (Hint.GROUP not in each.hints, each.kind != Kind.TEXT))


def _compared(numeric: Profiles) -> list[Profile]:
    kept = [each for each in numeric if each.kind != Kind.INDEX] or list(numeric)
    clocks = [each for each in kept if each.kind == Kind.AXIS and each.hints & {Hint.CLOCK, Hint.YEAR, Hint.UNIT}]
    kept = [each for each in kept if each not in clocks] or kept
    # Of two columns, one that reads 1, 2, 3 is more likely a small example than an index.
    return kept[1:] if len(kept) > 2 and _counts_rows(kept[0]) else kept


def choose_groups(profiles: Profiles, group: int | None = None, column: int | None = None) -> Groups:
    numeric = [each for each in profiles if each.has_numbers]
    compared, doubts = _compared(numeric), []
    if group is None:
        factors = [each for each in _factors(profiles) if each.place != column and [each] != numeric]
        # Where every column has a few whole numbers, as ratings do, none of them is a label.
        if not any(each.kind <= Kind.UNSURE for each in numeric):
            factors = [each for each in factors if Hint.GROUP in each.hints or each.kind == Kind.TEXT]
        group = factors[0].place if factors else 0
        if factors:
            doubts += _rivals("group", factors[0], "the groups", factors[1:])
    if not group:
        if counts := _hinted(compared[1:], Hint.FREQUENCY):
            doubts.append(Doubt(f"{quoted(counts[0])} was taken as a group, but seems to hold counts."))
        doubts += cell_doubts(compared[:MOST_GROUPS])
        return Groups(0, column or compared[0].place, tuple(each.place for each in compared), tuple(doubts))
    if column is None:
        values, *others = likeliest([each for each in numeric if each.place != group] or numeric)
        column = values.place
        for doubt in _rivals("column", values, "the values", others):
            doubts.append(doubt._replace(switches=(*doubt.switches, Switch("Compare the columns", {"group": 0}))))
    return Groups(group, column, (), (*doubts, *cell_doubts([profiles[column - 1]])))

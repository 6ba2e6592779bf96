"""Where the families lie on the grid of the map. Related ones lie near each other."""

import itertools
import math

from engine import FAMILIES
from engine.relations import relations_of

COLUMNS = 7


def places() -> dict[str, tuple[int, int]]:
    """Column and row by id, in reading order.

    A family that names no place, or one that is taken, gets the free place nearest to its relatives. A full grid
    gains a row.
    """
    taken: dict[tuple[int, int], str] = {}
    for name, family in FAMILIES.items():
        if family._on_map.place:
            taken.setdefault(family._on_map.place, name)
    rows = max(1 + max(row for _, row in taken), math.ceil(len(FAMILIES) / COLUMNS))
    for name in [name for name in FAMILIES if name not in taken.values()]:
        relatives = {end.id for each in relations_of(name) for end in (each.source, each.target)}
        near = [place for place, other in taken.items() if other in relatives]
        free = [place for place in itertools.product(range(COLUMNS), range(rows)) if place not in taken]
        taken[min(free, key=lambda place: sum(math.dist(place, other) for other in near))] = name
    return {taken[column, row]: (column, row) for column, row in sorted(taken, key=lambda place: place[::-1])}

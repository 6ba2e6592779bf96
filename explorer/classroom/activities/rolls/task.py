"""The dice of a round, and what a throw of them can be."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from engine.experiments.dice import Dice, Pattern
from engine.experiments.pooling import pattern_of
from explorer.caching import shared_cache
from explorer.pages.dice import tables
from explorer.pages.dice.weights import as_fractions, read_weights

MOST_DICE = 12


def _repeats(pattern: Pattern) -> Pattern:
    return tuple(size for size in pattern if size > 1)


_NAMES = {_repeats(pattern): name for pattern, name in tables.NAMES.items()}


class Task(NamedTuple):
    """A round's Setup."""

    dice: int = 5
    sides: int = 6
    weights: str = ""
    """As in a link, and empty for fair dice."""
    by: str = "pattern"

    @property
    def throw(self) -> Dice:
        return _throw(self)

    @property
    def rows(self) -> dict[Pattern, tables.PatternRow]:
        """The sums in their order, or the patterns from the likeliest down."""
        return _rows(self)

    def kind_of(self, faces: Sequence[float]) -> Pattern:
        """The key of a throw's row."""
        return (int(sum(faces)),) if self.by == "sum" else pattern_of(faces)

    @property
    def words(self) -> str:
        kind = "loaded " if self.weights else ""
        sides = "" if self.sides == 6 else f" of {self.sides} sides"
        return f"one {kind}die{sides}" if self.dice == 1 else f"{self.dice} {kind}dice{sides}"


@lru_cache(maxsize=64)
def _throw(task: Task) -> Dice:
    return Dice(task.dice, as_fractions(read_weights("weights", task.weights), task.sides))


@shared_cache
def _rows(task: Task) -> dict[Pattern, tables.PatternRow]:
    if task.by == "sum":
        return {row.pattern: row for row in tables.sum_rows(task.throw)}
    rows = sorted(tables.pattern_rows(task.throw), key=lambda row: -row.value)
    # Beside the faces of a throw, "1 + 1" would be taken for two ones.
    return {row.pattern: row._replace(name=_NAMES.get(_repeats(row.pattern)) or _alike(row.pattern)) for row in rows}


def _alike(pattern: Pattern) -> str:
    return f"{tables.spelled(_repeats(pattern))} alike"

"""The class's throws and faces, against the exact probabilities."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from engine.experiments.pooling import Pool
from explorer.classroom.activities.rolls.task import Task
from explorer.classroom.activity import Board
from explorer.page.store import derived
from explorer.page.view import plot
from explorer.pages.dice import painting
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.text import formatting

MOST_BARS = 8


class Bar(NamedTuple):
    name: str
    seen: int
    expected: str
    lengths: tuple[float, float]
    """Of those two, in per cent of the room for them."""


def _rounded(expected: float) -> str:
    return f"{expected:.1f}" if expected >= 0.95 else f"{expected:.2f}" if expected >= 0.01 else "< 0.01"


def _drawing(pool: Pool, first: int, label: str) -> Drawing:
    if any(pool.counts):
        return painting.counted(np.array(pool.counts, dtype=float), pool.expected, first, label)
    return Drawing(
        Axis(first - 0.7, first + len(pool.counts) - 0.3, whole=True), Axis(0, 5, whole=True), label, "Count"
    )


class RollsBoard(Board):
    heading = "Dice"

    @property
    def task(self) -> Task:
        return Task(**self.tally.setup)

    @derived
    def throws(self) -> Pool:
        """By their patterns or by their sums."""
        task = self.task
        seen = Counter(map(task.kind_of, self.tally.answers))
        return Pool(tuple(seen[kind] for kind in task.rows), tuple(row.value for row in task.rows.values()))

    @derived
    def dice(self) -> Pool:
        """By their faces."""
        weights, seen = self.task.throw.weights, Counter(chain.from_iterable(self.tally.answers))
        total = sum(weights)
        return Pool(tuple(seen[face + 1] for face in range(len(weights))), tuple(each / total for each in weights))

    @property
    def bars(self) -> list[Bar]:
        """The patterns that can occur. The rarest of many share the last bar."""
        every = zip(self.task.rows.values(), self.throws.counts, self.throws.expected.tolist(), strict=True)
        rows = [(row.name, seen, expected) for row, seen, expected in every if row.value]
        if len(rows) > MOST_BARS:
            _, seen, expected = zip(*rows[MOST_BARS - 1 :], strict=True)
            rows[MOST_BARS - 1 :] = [(f"{len(seen)} others", sum(seen), sum(expected))]
        unit = max(max(row[1:]) for row in rows) / 100 or 1
        return [
            Bar(name, seen, _rounded(mean), (round(seen / unit, 1), round(mean / unit, 1))) for name, seen, mean in rows
        ]

    def test(self, pool: Pool) -> tuple[str, str]:
        """The p-value, if there is one, and how it was found."""
        if not (verdict := pool.verdict()):
            return "", "Too few to test" if sum(map(bool, pool.chances)) > 1 else "Nothing else can come up"
        p_value = formatting.probability(verdict.p_value, 2)
        if verdict.chi_square is None:
            return p_value, "exact test"
        how = f"χ² = {formatting.number(verdict.chi_square, 3)} on {verdict.df} df"
        return p_value, f"{how}, rare ones merged" if verdict.is_merged else how

    @plot()
    def faces(self) -> Drawing:
        return _drawing(self.dice, 1, "Face")

    @plot()
    def sums(self) -> Drawing:
        task = self.task
        return _drawing(self.throws, task.dice, "Sum") if task.by == "sum" else Drawing.blank()

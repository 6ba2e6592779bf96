"""The dice page's two plots."""

from fractions import Fraction

import numpy as np

from engine.experiments.dice import Rolls, frequency_error
from engine.inference.significance import CountTest
from engine.numerics.arrays import Array
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen

MOST_STEMS = 30
"""More would hide the bars, and become a line."""


def settling(rolls: Rolls | None, index: int, exact: Fraction) -> Drawing:
    """One pattern's frequency as the rolls go on, inside the band of two standard errors round its probability."""
    p, done = float(exact), rolls.patterns.size if rolls else 0
    x = Axis.over(0.9, 1.1 * max(100, done), log=True, whole=True)
    drawing = Drawing(x, Axis(0, min(1.02, 2.5 * p if p > 1e-300 else 1)), "Rolls", "Share of the rolls")
    n = x.values(np.linspace(x.start, x.end, 80))
    reach = 2 * frequency_error(exact, n)
    drawing.polygon(x.place([*n, *n[::-1]]), drawing.y.place([*(p + reach), *(p - reach)[::-1]]), "theory", 0.12)
    drawing.line([x.start, x.end], [p, p], Pen("theory"))
    whole = np.unique(n.round())
    drawing.record("Exact probability", whole, p, {"Standard error": frequency_error(exact, whole)})
    if rolls and done:
        after = np.unique(np.geomspace(1, done, 400).round().astype(np.int64))
        shares = rolls.running_share(index, after)
        drawing.record("Rolled frequency", after, shares, main=True)
        places, heights = x.place(after), drawing.y.place(shares)
        drawing.line(places, heights, Pen("sample", 2.4))
        drawing.marks(places[-1], heights[-1], "sample", 10)
    return drawing


def observed(test: CountTest, first: int) -> Drawing:
    return counted(np.array(test.counts, dtype=float), test.expected, first, "Category")


def counted(counts: Array, expected: Array, first: int, label: str) -> Drawing:
    """The counts as bars, and what is expected as stems. The categories are numbered from `first`."""
    k = first + np.arange(counts.size, dtype=float)
    y = Axis(0, 1.15 * max(counts.max(), expected.max(), 1), whole=True)
    drawing = Drawing(Axis(k[0] - 0.7, k[-1] + 0.7, whole=True), y, label, "Count")
    drawing.bars(np.append(k, k[-1] + 1) - 0.5, counts, Pen("sample", 1.6), alpha=0.25)
    if k.size > MOST_STEMS:
        drawing.line(k, expected, Pen("theory"))
    else:
        drawing.segments(k, 0, k, expected, Pen("theory"))
        drawing.marks(k, expected, "theory", 9)
    drawing.record("Observed", k, counts, form="categories")
    drawing.record("Expected", k, expected, form="categories")
    return drawing

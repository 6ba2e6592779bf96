"""The plots of the race and of the uniform sources."""

import numpy as np

from engine.experiments.samples import ChiSquareTest
from engine.generators import sources
from engine.generators.race import FAILS_BELOW, Result, stray_bins
from engine.numerics.arrays import Array
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text import formatting

PAIRS = 4000
SOURCES = ("Congruential", "The same, shuffled", "NumPy’s PCG64")


def pulls_drawing(result: Result | None) -> Drawing:
    """Where a generator has too many draws, and too few. All bins are drawn equally wide."""
    if result is None:
        return Drawing(Axis(0, 1), Axis(-5, 5), "x", "Excess / its sd")
    histogram = result.histogram
    true = histogram.all_pulls
    pulls = np.nan_to_num(true)
    reach, places = max(5, 1.1 * np.abs(pulls).max()), np.arange(pulls.size + 1.0)
    shown = np.unique(np.linspace(0, histogram.edges.size - 1, 5).round().astype(int))
    marks = tuple((float(index + 1), f"{histogram.edges[index]:.3g}".replace("-", "−")) for index in shown)
    drawing = Drawing(Axis(0, pulls.size, marks=marks), Axis(-reach, reach), "x, bin by bin", "Excess / its sd")
    drawing.polygon([0, pulls.size, pulls.size, 0], [-2, -2, 2, 2], "theory", 0.12)
    drawing.bars(places, pulls, Pen("sample", 1.2), alpha=0.5)
    edges, tallies = (
        np.array([-np.inf, *histogram.edges, np.inf]),
        {"Count": histogram.counts, "Expected": histogram.expected},
    )
    drawing.record_bins(f"Pulls of “{result.generator.title}”", edges, true, tallies)
    failing = stray_bins(histogram)
    drawing.marks(places[:-1][failing] + 0.5, pulls[failing], "region", 8)
    return drawing


def serial_verdict(fit: ChiSquareTest) -> tuple[str, bool]:
    """The p-value in words, and whether it counts against the source."""
    if fit.p_value <= 1e-300:
        return "p < 1e-300", True
    text = f"p = {formatting.probability(fit.chance, 2)}"
    return (f"{text}: too even", True) if sources.is_too_even(fit, FAILS_BELOW) else (text, fit.p_value < FAILS_BELOW)


def pairs_drawing(points: Array) -> Drawing:
    drawing = Drawing(Axis(0, 1), Axis(0, 1), "One number", "The next")
    drawing.cloud(points[:, 0], points[:, 1], "sample-dark", 2.6, 0.8)
    drawing.record("Pairs of successive numbers", points[:, 0], points[:, 1], form="cloud")
    return drawing

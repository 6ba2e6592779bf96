"""How well a fitted distribution agrees with the data that it was fitted to."""

from typing import NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.experiments.samples import ChiSquareTest, Histogram
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import LikelihoodFit
from engine.numerics.arrays import Array

MOST_CELLS = 2000


def around_spans(data: Data, edges: Array) -> Array:
    """These edges of a table's cells, without any that cuts a class, and with the classes' own."""
    spans = data.spans
    started, ended = np.searchsorted(spans.low, edges), np.searchsorted(spans.high, edges, side="right")
    edges = np.concatenate([edges[started == ended], spans.low, spans.high])
    return np.unique(edges[np.isfinite(edges)])


def _edges(data: Data, d: Distribution) -> Array:
    """A cell for each count, or else 2 n^0.4 cells that the fit makes equally likely."""
    x = data.values
    if not x.size or (d.discrete and np.ptp(x) < MOST_CELLS and (x != np.floor(x)).any()):
        return x
    if d.discrete and np.ptp(x) < MOST_CELLS:
        return np.arange(x[0], x[-1] + 1)
    cells = max(2, min(round(2 * data.size**0.4), data.size // 6, 100))
    edges: Array = d.ppf(np.arange(1, cells) / cells)
    if data.grain and not d.discrete:
        # An edge anywhere but midway between two readings would give one cell a share of its neighbour's.
        edges = x[0] + data.grain * (np.floor((edges - x[0]) / data.grain) + 0.5)
    # Between the classes of a table there is nothing to cut.
    return edges[(edges > x[0]) & (edges < x[-1])] if data.spans else edges


def cells_for_test(data: Data, d: Distribution) -> Histogram:
    edges = around_spans(data, _edges(data, d))
    return Histogram.of(d, edges, data.up_to(edges), data.size)


class Goodness(NamedTuple):
    """Pearson's χ² and the Poisson likelihood's (PDG 2.21).

    Both are None if no degree of freedom is left, or if censoring leaves it open in which cell an observation lies.
    """

    pearson: ChiSquareTest | None
    likelihood: ChiSquareTest | None

    @classmethod
    def of(cls, data: Data, found: LikelihoodFit) -> "Goodness":
        """Each fitted parameter costs a degree of freedom, and a held one none."""
        if not data.is_table:
            return cls(None, None)
        histogram, fitted = cells_for_test(data, found.law), len(found.fitted)
        return cls(histogram.fit(fitted), histogram.fit(fitted, likelihood=True))

"""Observations, as their different values and how often each occurs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.distribution import Distribution
from engine.facts import Summary
from engine.inference.fitting.spans import NO_SPANS, Spans, log_chances
from engine.numerics.arrays import Array, Mask

EVERYWHERE = (-math.inf, math.inf)
SKETCH_POINTS = 1500
LOG_LEAST_MASS = -1e4
"""Of a window. A search that runs further out would climb on rounding."""

WIDEST = 1e120
"""Variances and their ratios must stay within the range of floats."""


class FitError(ValueError):
    """The data cannot be fitted as asked. The message says why."""


def _checked_counts(counts: Array) -> Array:
    if (bad := (counts < 0) | (counts != np.floor(counts)) | (counts > 1e12)).any():
        raise FitError(f"a count must be a whole number from 0 to 1e12, but one is {counts[bad][0]:g}")
    return counts


def _tallied(values: Array, counts: Array | None) -> tuple[Array, Array]:
    if counts is None:
        different, times = np.unique(values, return_counts=True)
        return different, times.astype(float)
    different, back = np.unique(values, return_inverse=True)
    totals = np.bincount(back, counts, different.size).astype(float)
    return different[totals > 0], totals[totals > 0]


def _thinned(values: Array, counts: Array) -> tuple[Array, Array]:
    """Runs of sorted values at their means, ever shorter towards the ends."""
    if values.size <= SKETCH_POINTS:
        return values, counts
    starts = np.unique(((values.size - 1) * np.sin(np.linspace(0, np.pi / 2, SKETCH_POINTS)) ** 2).round())
    starts = np.union1d(starts, [1]).astype(int)
    totals = np.add.reduceat(counts, starts)
    means = np.clip(np.add.reduceat(counts * values, starts) / totals, values[0], values[-1])
    means[[0, -1]] = values[[0, -1]]
    return np.round(means) if (values == np.floor(values)).all() else means, totals


@dataclass(frozen=True, eq=False)
class Data:
    values: Array
    """Those that are known exactly. Sorted, each once."""
    counts: Array
    spans: Spans = NO_SPANS
    """The others."""
    window: tuple[float, float] = EVERYWHERE
    """The range outside which nothing could have been observed. Its ends belong to it."""
    left_out: int = 0
    """How many observations lay outside it."""

    @classmethod
    def of(cls, values: Array, counts: Array | None = None) -> "Data":
        return cls(*_tallied(values, None if counts is None else _checked_counts(counts)))._checked()

    @classmethod
    def of_intervals(
        cls, low: Array, high: Array, counts: Array | None = None, *, low_included: Mask, high_included: Mask
    ) -> "Data":
        """Equal ends are an exact value. The masks say whether an end belongs to its interval as that was written."""
        counts = np.ones(low.size) if counts is None else _checked_counts(counts)
        if (bad := ~(low <= high) | (np.isinf(low) & np.isinf(high))).any():
            demand = "a class must run from its lower end to its upper one, and one of them must be finite"
            raise FitError(f"{demand}, but one runs from {low[bad][0]:g} to {high[bad][0]:g}")
        wide = low < high
        has_low, has_high = (np.broadcast_to(each, low.shape)[wide] for each in (low_included, high_included))
        spans = Spans.of(low[wide], high[wide], counts[wide], has_low, has_high)
        return cls(*_tallied(low[~wide], counts[~wide]), spans)._checked()

    def _checked(self) -> "Data":
        if self.size < 2:
            raise FitError("a fit needs at least two observations")
        width = float(self.marks.max()) - float(self.marks.min())
        if width > WIDEST or 0 < width < 1 / WIDEST:
            raise FitError("the values must span between 1e-120 and 1e120: give them in other units")
        return self

    @cached_property
    def marks(self) -> Array:
        """The exact values and the finite ends."""
        marks: Array = np.concatenate([self.values, self.spans.low, self.spans.high])
        return marks[np.isfinite(marks)]

    def prepared(self, discrete: bool, window: tuple[float, float] = EVERYWHERE) -> "Data":
        """As such a family must read them, with each span as low < X ≤ high, and only those within the window."""
        data = replace(self, spans=self.spans.resolved(discrete)) if self.spans else self
        if window == EVERYWHERE:
            return data
        (low, high), half = window, 0 if discrete else self.spans.step / 2
        # An end that is a class's own moves with it into the gap.
        low = low - half if low in self.spans.low else low
        high = high + half if high in self.spans.high else high
        return data._within(low, high, discrete, 0.01 * half)

    def _within(self, low: float, high: float, discrete: bool, slack: float) -> "Data":
        spans, start = self.spans, math.nextafter(low, -math.inf) if discrete else low
        below, above = spans.high <= start + slack, spans.low >= high - slack
        # Beside observations beyond an end, those of a span across it could lie on either side.
        across = (spans.low < start - slack) & (below.any() or (self.values < low).any())
        across |= (spans.high > high + slack) & (above.any() or (self.values > high).any())
        kept, inside = ~below & ~above, (self.values >= low) & (self.values <= high)
        if (across := across & kept).any():
            which = spans.describe(across)
            raise FitError(f"an end of the range cuts through {which}, whose observations could lie on either side")
        spans = Spans.of(np.maximum(spans.low[kept], start), np.minimum(spans.high[kept], high), spans.counts[kept])
        data = Data(self.values[inside], self.counts[inside], spans, (low, high))
        if data.size < 2:
            raise FitError(f"a fit needs at least two observations, and the range {low:g} to {high:g} has {data.size}")
        return replace(data, left_out=self.size - data.size)

    @cached_property
    def cumulative(self) -> Array:
        return self.counts.cumsum()

    @cached_property
    def size(self) -> int:
        return int(self.counts.sum() + self.spans.counts.sum())

    @cached_property
    def is_table(self) -> bool:
        """Whether no span overlaps another or an exact value, so that every observation has its cell. When prepared."""
        low, high = (np.searchsorted(self.values, ends, side="right") for ends in (self.spans.low, self.spans.high))
        return self.spans.are_apart and bool((low == high).all())

    def rough(self, least: float = -math.inf, greatest: float = math.inf, whole: bool = False) -> "Data":
        """With a value in place of each span, within these bounds: good enough for a start, and for nothing else."""
        if not self.spans:
            return self
        reach = float(self.marks.std()) / 2 or abs(float(self.marks[0])) or 1.0
        values = np.concatenate([self.values, self.spans.stand_ins(least, greatest, reach, whole)])
        return Data(*_tallied(values, np.concatenate([self.counts, self.spans.counts])))

    # The figures from here to `quantile` are for data without spans.

    def average(self, of: Array) -> float:
        return float(self.counts @ of / self.size)

    @cached_property
    def mean(self) -> float:
        return self.average(self.values)

    @cached_property
    def sd(self) -> float:
        return math.sqrt(self.average((self.values - self.mean) ** 2))

    @cached_property
    @np.errstate(all="ignore")
    def summary(self) -> Summary:
        sd = self.sd or 1e-3 * abs(self.mean) or 1.0
        positive, mean = np.maximum(self.values, 1e-300), self.mean or 1.0
        logs = np.log(positive)
        log_mean = self.average(logs)
        places = np.searchsorted(self.cumulative[:-1], [self.size / 2, self.size / 2 + 0.25])
        median = float(self.values[places[0]] + self.values[places[1]]) / 2
        return Summary(
            mean=self.mean,
            sd=sd,
            median=median,
            deviation=self.average(np.abs(self.values - median)) or sd,
            half_iqr=float(self.quantile(0.75) - self.quantile(0.25)) / 2 or sd,
            least=self.values[0],
            greatest=self.values[-1],
            log_mean=log_mean,
            log_sd=math.sqrt(self.average((logs - log_mean) ** 2)) or 1e-3,
            log_least=logs[0],
            log_greatest=logs[-1],
            harmonic_excess=self.average((self.values / mean - 1) ** 2 * mean / positive) or 1e-6,
        )

    def quantile(self, p: Array | float) -> Array:
        return np.asarray(self.values[np.searchsorted(self.cumulative[:-1], np.multiply(p, self.size))])

    @property
    def looks_counted(self) -> bool:
        """Small whole numbers, or ones that scatter about as a Poisson's do."""
        if not self.values.size or self.marks.min() < 0 or (self.marks != np.floor(self.marks)).any():
            return False
        rough = self.rough(0)
        return rough.mean < 10 or (rough.mean < 100 and 0.4 < rough.sd**2 / rough.mean < 2.5)

    @cached_property
    def sketch(self) -> "Data":
        """Few enough points to search on. Exact values are thinned, and so are those censored from the right."""
        spans, is_open = self.spans, np.isinf(self.spans.high)
        if max(self.values.size, is_open.sum()) <= SKETCH_POINTS:
            return self
        low, times = _thinned(spans.low[is_open], spans.counts[is_open])
        low, times = np.append(spans.low[~is_open], low), np.append(spans.counts[~is_open], times)
        high = np.append(spans.high[~is_open], np.full(low.size - (~is_open).sum(), np.inf))
        spans = Spans.of(low, high, times)
        return Data(*_thinned(self.values, self.counts), spans, self.window)

    @cached_property
    def grain(self) -> float | None:
        """The step to which the values have been rounded, if some are tied and all lie on a grid."""
        if not 1 < self.values.size < self.counts.sum():
            return None
        gaps = np.diff(self.values)
        least = float(gaps.min())
        # In parts, since a million values would need three more copies.
        steps = (part / least for part in np.array_split(gaps, gaps.size // 10**5 + 1))
        return least if all(np.abs(each - each.round()).max() < 1e-3 for each in steps) else None

    def log_likelihood(self, d: Distribution) -> float:
        """Densities of the exact values and probabilities of the spans, each given that it lies in the window."""
        total = float(self.counts @ d.logpdf(self.values))
        if self.spans:
            total += float(self.spans.counts @ log_chances(d, self.spans.low, self.spans.high))
        if self.window != EVERYWHERE and total > -math.inf:
            low, high = self.window
            start = math.nextafter(low, -math.inf) if d.discrete else low
            log_mass = float(log_chances(d, np.array([start]), np.array([high]))[0])
            total = total - self.size * log_mass if log_mass > LOG_LEAST_MASS else -math.inf
        return total

    def up_to(self, x: Array) -> Array:
        """How many observations are at most each x. With spans it is for a table, at points within none of them."""
        exact = np.append(0, self.cumulative)[np.searchsorted(self.values, x, side="right")]
        classed = np.append(0, self.spans.counts.cumsum())[np.searchsorted(self.spans.high, x, side="right")]
        return np.asarray(exact + classed)

    def share_up_to(self, x: Array) -> Array:
        """The empirical cdf."""
        return self.up_to(x) / self.size

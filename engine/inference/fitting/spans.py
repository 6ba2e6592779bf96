"""Observations of which only an interval is known: the classes of a table, and censored values."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask

NARROW = 1e-5
"""An interval that holds less of its tail is taken as its width times the density: a difference would cancel."""


def log_chances(d: Distribution, low: Array, high: Array) -> Array:
    """log P(low < X ≤ high), as the difference of whichever tails are the smaller."""
    lower, upper = d.log_tails(np.concatenate([low, high]))
    from_below = lower[low.size :] < upper[: low.size]
    whole = np.where(from_below, lower[low.size :], upper[: low.size])
    part = np.where(from_below, lower[: low.size], upper[low.size :])
    with np.errstate(all="ignore"):
        share = -np.expm1(np.minimum(part - whole, 0))
        logs = np.where(whole > -np.inf, whole + np.log(share), -np.inf)
        if not d.discrete and (narrow := (share < NARROW) & np.isfinite(high - low)).any():
            logs[narrow] = d.logpdf((low[narrow] + high[narrow]) / 2) + np.log((high - low)[narrow])
    return logs


@dataclass(frozen=True, eq=False)
class Spans:
    """Sorted by their lower ends, and each once. An end may be infinite, and a count zero."""

    low: Array
    high: Array
    counts: Array
    low_included: Mask
    high_included: Mask

    @classmethod
    def of(
        cls,
        low: Array,
        high: Array,
        counts: Array,
        low_included: Mask | bool = False,
        high_included: Mask | bool = True,
    ) -> "Spans":
        rows = np.array(np.broadcast_arrays(low, high, low_included, high_included), dtype=float)
        order = np.lexsort(rows[::-1])
        rows, is_new = rows[:, order], np.ones(order.size, bool)
        is_new[1:] = (rows[:, 1:] != rows[:, :-1]).any(axis=0)
        totals = np.bincount(is_new.cumsum() - 1, counts[order]).astype(float)
        low, high, has_low, has_high = rows[:, is_new]
        return cls(low, high, totals, has_low > 0, has_high > 0)

    def __len__(self) -> int:
        return self.low.size

    def describe(self, which: Mask) -> str:
        """The first of these, for a message. An end that is a hair from 0 has been moved off it."""
        low, high = (round(float(ends[which][0]), 300) + 0.0 for ends in (self.low, self.high))
        return f"the interval from {low:.9g} to {high:.9g}"

    @cached_property
    def are_apart(self) -> bool:
        """Whether they share ends at most, as the classes of a table do."""
        return bool((self.low[1:] >= self.high[:-1]).all())

    @cached_property
    def step(self) -> float:
        """To which the values were rounded, where classes such as 10–19 and 20–29 leave a gap. Otherwise 0."""
        closed = self.high_included[:-1] & self.low_included[1:]
        gaps = (self.low[1:] - self.high[:-1])[closed]
        if not (self.are_apart and gaps.size and gaps.min() > 0):
            return 0.0
        step, ends = float(f"{gaps.min():.6g}"), np.concatenate([self.low, self.high])
        steps = ends[np.isfinite(ends)] / step
        is_last_digit = f"{step:e}".startswith("1.000000") and np.abs(steps - steps.round()).max() < 1e-3
        is_regular = gaps.size > 1 and gaps.max() < 1.001 * step < (self.high - self.low).min()
        return step if is_last_digit or is_regular else 0.0

    @cached_property
    def shared(self) -> Mask:
        """For each two neighbours in a table, whether both claim the edge between them."""
        both = (self.high[:-1] == self.low[1:]) & self.high_included[:-1] & self.low_included[1:]
        return np.asarray(both & self.are_apart)

    @property
    def closes_above(self) -> bool:
        """Whether such an edge belongs to the lower class, as it does only after a first one such as "≤ 10"."""
        return bool(self.shared[:1].any() and self.low[0] == -math.inf)

    def resolved(self, discrete: bool) -> "Spans":
        """Each as low < X ≤ high, and without those that hold nothing."""
        low, high, has_low, has_high = self.low, self.high, self.low_included.copy(), self.high_included.copy()
        if discrete:
            if self.closes_above:
                has_low[1:] &= ~self.shared
            else:
                has_high[:-1] &= ~self.shared
            low = np.where(has_low, np.nextafter(low, -np.inf), low)
            high = np.where(has_high | np.isinf(high), high, np.nextafter(high, -np.inf))
        elif self.step:
            low = low + np.where(has_low, -0.5, 0.5) * self.step
            high = high + np.where(has_high, 0.5, -0.5) * self.step
            # Rounding must not leave neighbours a sliver apart, or overlapping.
            low[1:] = np.where(np.abs(low[1:] - high[:-1]) < 0.01 * self.step, high[:-1], low[1:])
        kept = self.counts > 0
        return Spans.of(low[kept], high[kept], self.counts[kept])

    def stand_ins(self, least: float, greatest: float, reach: float, whole: bool) -> Array:
        """A value within each and within these bounds: its middle, or one `reach` from its only end."""
        low, high = np.maximum(self.low, least), np.minimum(self.high, greatest)
        with np.errstate(invalid="ignore"):
            inside = np.where(np.isinf(high), low + reach, np.where(np.isinf(low), high - reach, (low + high) / 2))
        if whole:
            inside = np.minimum(np.maximum(inside.round(), np.floor(self.low) + 1), np.floor(high))
        return inside


NO_SPANS = Spans.of(np.empty(0), np.empty(0), np.empty(0))

"""A discrete distribution under a monotone change of variable: the masses stay, and the values get new labels."""

import math
from functools import cached_property

import numpy as np

from engine.discrete import Discrete
from engine.numerics.arrays import Array, clipped
from engine.numerics.logspace import Tails
from engine.operations.atoms import FEW_VALUES, FIRST_DEPTH, Atoms, atoms_of
from engine.operations.base import Summed, crowding, is_whole
from engine.operations.decay import rounded, tail_power, tail_rate
from engine.operations.maps import Exponential, Linear, Logarithm, Map, Power
from engine.operations.wording import Worded, Wording

MOST_STEPS = 40
"""Values of the part that lie within the rounding error of an inverse, and are stepped over one by one."""


class Relabelled(Worded, Summed):
    source: Discrete
    change: Map
    _repeats = 2

    def __init__(self, source: Discrete, change: Map, wording: Wording) -> None:
        super().__init__(wording, source=source, change=change, _from_whole=is_whole(source))

    def _label(self, x: Array) -> Array:
        return self.change.exactly(x, self.__dict__["_from_whole"])

    @cached_property
    def support(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            low, high = sorted((self._label(np.array(self.source.support, float)) + 0.0).tolist())
        return low, high

    @cached_property
    def _is_counting(self) -> bool:
        change = self.change
        if isinstance(change, Linear):
            return self.source._is_counting and abs(change.factor) == 1 and change.offset.is_integer()
        return change == Power(1, 1) and self.source._is_counting

    @cached_property
    def _is_whole(self) -> bool:
        change = self.change
        if is_whole(self.source):
            if isinstance(change, Linear) and change.factor.is_integer() and change.offset.is_integer():
                return True
            if isinstance(change, Power) and change.exponent > 0 and change.exponent == round(change.exponent):
                return True
        with np.errstate(all="ignore"):
            values = self._values_within(*self.support, FEW_VALUES)
        return values is not None and bool((values == np.floor(values)).all())

    @np.errstate(all="ignore")
    def _found(self, y: Array, below: bool) -> tuple[Array, Array]:
        """The part's value whose label is the nearest at or below y (or above), and that label. Infinite if none is."""
        downwards = below == self.change.is_rising
        nearest, away = (self.source._at_or_below, -np.inf) if downwards else (self.source._at_or_above, np.inf)
        low, high = self.support
        x = self.change.inverse(clipped(y, low, high))
        slack = np.where(np.isfinite(x), self.change.slack(x), 0)
        values = nearest(x + slack if downwards else x - slack)
        values[(y < low) if below else (y > high)] = away
        labels = self._label(values)
        for _ in range(MOST_STEPS):
            past = (values != away) & ((labels > y) if below else (labels < y))
            if not past.any():
                break
            values[past] = nearest(np.nextafter(values[past], away))
            labels[past] = self._label(values[past])
        labels = np.minimum(labels, y) if below else np.maximum(labels, y)
        return values, np.where(values == away, -np.inf if below else np.inf, labels)

    def _at_or_below(self, x: Array) -> Array:
        return self._found(x, True)[1]

    def _at_or_above(self, x: Array) -> Array:
        return self._found(x, False)[1]

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        with np.errstate(all="ignore"):
            (first,), (label,) = self._found(np.array([float(low)]), False)
            if low > high or label > high or label == np.inf:
                return np.empty(0)
            (last,), _ = self._found(np.array([float(high)]), True)
            values = self.source._values_within(min(first, last), max(first, last), most)
            return None if values is None else np.unique(self._label(values))

    def _logpdf(self, x: Array) -> Array:
        return self._logpdf_anywhere(x)

    def _logpdf_anywhere(self, x: Array) -> Array:
        values, labels = self._found(x, True)
        is_value = (labels == x) & np.isfinite(values) & np.isfinite(x)
        result = np.where(is_value, self.source._logpdf_anywhere(values), np.where(np.isnan(x), np.nan, -np.inf))
        if not self.__dict__["_from_whole"] or (is_value & (self.change.slack(values) > 0.25)).any():
            # Values that round to one label pool their masses.
            others = self._found(x, False)[0]
            for row in np.flatnonzero(is_value & (others != values)):
                first, last = sorted([values[row], others[row]])
                result[row] = self.source.log_between(math.nextafter(first, -math.inf), last)
        return result

    def _tails(self, x: Array) -> Tails:
        values = self._found(x, True)[0]
        if self.change.is_rising:
            return self.source._tails_anywhere(values)
        return self.source._tails_anywhere(np.nextafter(values, -np.inf)).swapped()

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        return self._tails_where(x, (x >= low) & (x < high))

    def _log_far_hazard(self, x: Array) -> Array:
        return self.source._log_hazard(self._found(x, True)[0]) if self.change.is_rising else super()._log_far_hazard(x)

    def _log_between(self, a: float, b: float) -> float:
        ends = self._found(np.array([a, b]), True)[0]
        first, last = ends if self.change.is_rising else np.nextafter(ends[::-1], -np.inf)
        return self.source.log_between(first, last)

    def _least_reaching(self, p: Array, upper: bool, strictly: bool) -> Array:
        if self.change.is_rising:
            return self._label(self.source._least_reaching(p, upper, strictly))
        return self._label(self.source._least_reaching(p, not upper, not strictly))

    def _guess(self, p: Array, upper: bool) -> Array:
        if not self._is_counting:
            return self._least_reaching(p, upper, False)
        return self.change.forward(self.source._guess(p, upper == self.change.is_rising))

    def _entropy(self) -> float:
        return self.source.entropy()

    def _mode(self) -> float:
        """Of two equal neighbouring masses, the one with the greater label."""
        peak = np.array([self.source.mode()])
        before = self.source._at_or_below(np.nextafter(peak, -np.inf))
        is_tie = not self.change.is_rising and self.source.logpdf(before) > self.source.logpdf(peak) - 1e-14
        return float(self._label(before if is_tie else peak)[0])

    @cached_property
    def _listed(self) -> Atoms:
        with np.errstate(all="ignore"):
            return self._relabelled(atoms_of(self.source, FIRST_DEPTH))

    def _atoms(self, depth: float) -> Atoms:
        return self._listed if depth <= FIRST_DEPTH else self._relabelled(atoms_of(self.source, depth))

    def _relabelled(self, atoms: Atoms) -> Atoms:
        values, log_sizes, log_masses, open_ends = atoms
        images = log_sizes if isinstance(self.change, Logarithm) else self.change.forward(values)
        few = values.size <= FEW_VALUES and np.isfinite(values).all()
        labels = self._label(values) if few else images
        columns = labels, self.change.log_image(values, log_sizes), log_masses
        if self.change.is_rising:
            return Atoms(*columns, open_ends)
        return Atoms(columns[0][::-1], columns[1][::-1], columns[2][::-1], tuple(-1 - end for end in open_ends))

    def _crowding(self, upper: bool) -> float:
        change, side = self.change, upper == self.change.is_rising
        if isinstance(change, Exponential):
            return tail_rate(self.source, False)
        if isinstance(change, Power) and change.exponent < 0:
            return tail_power(self.source, side) / -change.exponent
        if change.root:
            return super()._crowding(upper)
        return crowding(self.source, side) / (change.exponent if isinstance(change, Power) else 1)

    def _tail_power(self, upper: bool) -> float:
        change, side = self.change, upper == self.change.is_rising
        if isinstance(change, Exponential):
            return tail_rate(self.source, True)
        if isinstance(change, Logarithm):
            return math.inf
        exponent = change.exponent if isinstance(change, Power) else 1
        if exponent < 0 and self.source.support[side] == 0:
            return rounded(crowding(self.source, side) / -exponent)
        return rounded(tail_power(self.source, side) / abs(exponent))

    def _tail_rate(self, upper: bool) -> float:
        if isinstance(self.change, Logarithm):
            return tail_power(self.source, True) if upper else crowding(self.source, False)
        if isinstance(self.change, Linear):
            return tail_rate(self.source, upper == self.change.is_rising) / abs(self.change.factor)
        return super()._tail_rate(upper)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._label(np.asarray(self.source._sample(rng, size), float))

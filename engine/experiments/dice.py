"""Patterns in a throw of dice: how many show the same face, whichever face it is (Walck 27.7)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.numerics.arrays import Array, Integers
from engine.parameters import Domain, ParameterError

DICE = Domain(1, 20, integer=True)
SIDES = Domain(2, 20, integer=True)
ROLLS = Domain(0, 10**6, integer=True)
ROLLS_AT_A_TIME = 20_000

Pattern = tuple[int, ...]
"""The counts of the faces that appear, largest first. A full house is (3, 2)."""


def partitions(total: int, most_parts: int, largest: int | None = None) -> Iterator[Pattern]:
    if total == 0:
        yield ()
    elif most_parts:
        for first in range(min(total, largest or total), (total - 1) // most_parts, -1):
            yield from ((first, *rest) for rest in partitions(total - first, most_parts - 1, first))


def orderings(counts: Sequence[int]) -> int:
    """The multinomial coefficient."""
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def outcomes_with(pattern: Pattern, sides: int) -> int:
    """Of the sides^dice ordered outcomes: the ways to choose the faces, times the ways to order the dice."""
    return orderings([*Counter(pattern).values(), sides - len(pattern)]) * orderings(pattern)


def hit_weights(dice: int, hitting: int, missing: int, last: int) -> list[int]:
    """In proportion to the chances that 0, 1, ... and `last` or more dice hit, at odds of hitting to missing."""
    ways = [math.comb(dice, k) * hitting**k * missing ** (dice - k) for k in range(dice + 1)]
    return [*ways[:last], sum(ways[last:])]


def frequency_error(p: Fraction, rolls: Array) -> Array:
    """The standard error √(p (1 - p) / n) of a pattern's relative frequency in n independent rolls."""
    return np.asarray(math.sqrt(p) * math.sqrt(1 - p) / np.sqrt(rolls))


@dataclass(frozen=True)
class Rolls:
    patterns: Integers
    """For each roll, the index of its pattern in `Dice.patterns`."""
    last: tuple[int, ...]
    """The faces of the last roll, from 1."""
    faces: tuple[int, ...]
    """How often each face has come up in all."""
    totals: NDArray[np.signedinteger] = field(default_factory=lambda: np.empty(0, np.int16))
    """For each roll, the index of its sum in `Dice.totals`."""

    def by_total(self) -> "Rolls":
        """The same rolls, with their sums in place of their patterns."""
        return replace(self, patterns=self.totals.astype(np.int64))

    def shares(self, count: int) -> Array:
        """The relative frequency of each of the `count` patterns. All are 0 before the first roll."""
        return np.asarray(np.bincount(self.patterns, minlength=count) / max(self.patterns.size, 1))

    def running_share(self, index: int, after: Integers) -> Array:
        """The frequency of one pattern after these numbers of rolls."""
        return np.asarray(np.searchsorted((self.patterns == index).nonzero()[0], after) / after)


@dataclass(frozen=True)
class Dice:
    """Identical dice, whose faces come up in proportion to their weights."""

    count: int
    weights: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        DICE.check("dice", self.count)
        SIDES.check("sides", self.sides)
        if min(self.weights) < 0 or not any(self.weights):
            raise ParameterError("weights", [float(each) for each in self.weights], "0 or more each, and not all 0")

    @property
    def sides(self) -> int:
        return len(self.weights)

    @property
    def is_fair(self) -> bool:
        return len(set(self.weights)) == 1

    def can_show(self, pattern: Pattern) -> bool:
        """Whether it is one of `patterns`, without listing them."""
        is_falling = list(pattern) == sorted(pattern, reverse=True)
        return is_falling and sum(pattern) == self.count and len(pattern) <= self.sides and pattern[-1] > 0

    @cached_property
    def outcomes(self) -> dict[Pattern, int]:
        """The number of ordered outcomes with each pattern, the commonest first."""
        counted = {pattern: outcomes_with(pattern, self.sides) for pattern in partitions(self.count, self.sides)}
        return dict(sorted(counted.items(), key=lambda item: -item[1]))

    @property
    def patterns(self) -> list[Pattern]:
        return list(self.outcomes)

    @cached_property
    def probabilities(self) -> dict[Pattern, Fraction]:
        """Exact. For loaded dice, the faces are given their counts one after another, in whole-number weights."""
        if self.is_fair:
            return {pattern: Fraction(count, self.ordered_outcomes) for pattern, count in self.outcomes.items()}
        weights = self._whole_weights
        sums: dict[Pattern, int] = defaultdict(int, {(): 1})
        for weight in weights:
            powers = [weight**times for times in range(self.count + 1)]
            for pattern, product in list(sums.items()):
                for times in range(1, self.count - sum(pattern) + 1):
                    sums[tuple(sorted((*pattern, times), reverse=True))] += product * powers[times]
        total = sum(weights) ** self.count
        return {pattern: Fraction(orderings(pattern) * sums[pattern], total) for pattern in self.outcomes}

    @property
    def _whole_weights(self) -> list[int]:
        scale = math.lcm(*(each.denominator for each in self.weights))
        return [int(each * scale) for each in self.weights]

    @property
    def totals(self) -> range:
        """The sums that the faces can have."""
        return range(self.count, self.count * self.sides + 1)

    def _ways_to_total(self, weights: Sequence[int]) -> list[int]:
        """The coefficients of (w₁ + w₂z + …)^count."""
        ways = np.ones(1, object)
        for _ in range(self.count):
            ways = np.convolve(ways, np.array(weights, object))
        return list(ways)

    @property
    def total_outcomes(self) -> list[int]:
        """The number of ordered outcomes with each of `totals`."""
        return self._ways_to_total([1] * self.sides)

    @property
    def total_probabilities(self) -> list[Fraction]:
        """Exact, for each of `totals`."""
        whole = sum(self._whole_weights) ** self.count
        return [Fraction(ways, whole) for ways in self._ways_to_total(self._whole_weights)]

    @property
    def likeliest(self) -> Pattern:
        return max(self.probabilities, key=self.probabilities.__getitem__)

    @property
    def ordered_outcomes(self) -> int:
        return int(self.sides**self.count)

    def roll(self, times: int, seed: int) -> Rolls:
        """With the same seed, a longer series starts with the shorter one."""
        times, rng = int(ROLLS.check("rolls", times)), np.random.default_rng(seed)
        total = sum(self.weights)
        bounds = [float(sum(self.weights[:face]) / total) for face in range(1, self.sides)]
        # A pattern is told by how many faces appear once, twice and so on: the digits of a mixed-radix number.
        place = np.cumprod([1, *(self.count // each + 1 for each in range(1, self.count))])
        value = np.append(0, place)
        keys = np.array([value[list(pattern)].sum() for pattern in self.outcomes])
        order = keys.argsort()
        patterns, seen, last = np.empty(times, np.int64), np.zeros(self.sides, int), []
        totals = np.empty(times, np.int16)
        for start in range(0, times, ROLLS_AT_A_TIME):
            size = min(ROLLS_AT_A_TIME, times - start)
            faces = np.searchsorted(bounds, rng.random((size, self.count)), side="right")
            cells = faces + self.sides * np.arange(size)[:, None]
            counts = np.bincount(cells.ravel(), minlength=size * self.sides).reshape(size, self.sides)
            patterns[start : start + size] = order[np.searchsorted(keys[order], value[counts].sum(axis=1))]
            totals[start : start + size] = faces.sum(axis=1)
            seen, last = seen + counts.sum(axis=0), (faces[-1] + 1).tolist()
        return Rolls(patterns, tuple(last), tuple(seen.tolist()), totals)

"""Throws that many people have made, against the exact probabilities."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from engine.experiments.dice import Pattern
from engine.experiments.samples import Histogram
from engine.inference.significance import CountTest
from engine.numerics.arrays import Array
from engine.queries.regions import Chance

FEW_COUNTS, FEW_CATEGORIES = 30, 8
"""Up to this total in so many categories, the multinomial test is exact and takes a few milliseconds."""


def pattern_of(faces: Sequence[float]) -> Pattern:
    return tuple(sorted(Counter(faces).values(), reverse=True))


class Verdict(NamedTuple):
    p_value: Chance
    chi_square: float | None = None
    """None for the exact test."""
    df: int = 0
    is_merged: bool = False


class Pool(NamedTuple):
    """Counts in categories of known probabilities. One that cannot occur must have none."""

    counts: tuple[int, ...]
    chances: tuple[Fraction, ...]

    @property
    def expected(self) -> Array:
        return np.asarray(sum(self.counts) * np.array(self.chances, dtype=float))

    def verdict(self) -> Verdict | None:
        """The exact multinomial test for few counts, and otherwise Pearson's, with sparse neighbours merged.

        None if that leaves nothing to test.
        """
        possible = [(count, chance) for count, chance in zip(self.counts, self.chances, strict=True) if chance]
        counts, chances = zip(*possible, strict=True)
        if len(counts) < 2 or not any(counts):
            return None
        if sum(counts) <= FEW_COUNTS and len(counts) <= FEW_CATEGORIES:
            exact = CountTest(counts, chances).significance(seed=0)
            assert isinstance(exact, Chance)
            return Verdict(exact)
        cells = Histogram(np.arange(len(counts) - 1.0), np.array(counts, dtype=float), Pool(counts, chances).expected)
        test = cells.fit()
        return Verdict(test.chance, test.chi_square, test.df, test.df < len(counts) - 1) if test else None

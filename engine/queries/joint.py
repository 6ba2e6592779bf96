"""Questions about a multivariate distribution: the contents of its ellipsoids, and the outcomes of counts."""

import itertools
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.families.continuous.chi import Chi
from engine.families.multivariate.base import Multivariate
from engine.families.multivariate.multinomial import Multinomial
from engine.families.multivariate.multinormal import Multinormal
from engine.numerics.arrays import Array
from engine.numerics.logspace import log1mexp
from engine.queries.regions import Chance, at_most

TIE = 1e-12
"""Outcomes whose probabilities agree this closely count as equally likely."""


def chance_inside(dimension: int, z: float) -> Chance:
    """That a normal vector lies within Mahalanobis's distance z of its mean (Walck 28.3)."""
    return at_most(Chi(dimension), z)


def shares_inside(d: Multinormal, draws: Array, radii: Sequence[float]) -> list[float]:
    """Of the draws, within each of these distances."""
    distances = d.distance(draws)
    return [float((distances <= z).mean()) for z in radii]


def with_replacement(urn: Sequence[int], draws: int) -> Multinomial:
    """The counts by colour, when each ball is put back."""
    return Multinomial(draws, [count / sum(urn) for count in urn])


@lru_cache(maxsize=32)
def outcomes(draws: int, categories: int) -> Array:
    """Every way to spread the draws over the categories, one in each row, in lexicographic order."""
    leading = itertools.product(range(draws + 1), repeat=categories - 1)
    return np.array([(*counts, draws - sum(counts)) for counts in leading if sum(counts) <= draws], dtype=float)


def likeliest(d: Multivariate, draws: int) -> list[int]:
    """The first of them, if several tie."""
    every = outcomes(draws, d.dimension)
    logs = d.logpdf(every)
    return [int(count) for count in every[np.argmax(logs >= logs.max() - TIE)]]


def chance_of(d: Multivariate, outcome: Sequence[int]) -> Chance:
    """Of exactly these counts. The logarithm of a mass near 1 has relative accuracy, so it gives the complement."""
    log = d.logpdf(outcome)
    with np.errstate(all="ignore"):
        return Chance(log, float(log1mexp(np.array(log))))

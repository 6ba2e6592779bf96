"""Sources of uniform numbers, poor and mended (PDG 3), and a test of their pairs."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from engine.experiments.samples import ChiSquareTest, Histogram
from engine.numerics.arrays import Array

TABLE = 97
CELLS = 20


def congruential(multiplier: int, modulus: int, seed: int) -> Iterator[float]:
    """x → (multiplier x + 1) mod modulus. Successive pairs lie on a few parallel lines."""
    x = seed % modulus
    while True:
        x = (multiplier * x + 1) % modulus
        yield x / modulus


def shuffled(source: Iterator[float]) -> Iterator[float]:
    """Bays and Durham's shuffle: each number chooses the place in a table from which the next is taken."""
    table, last = [next(source) for _ in range(TABLE)], next(source)
    while True:
        place = int(TABLE * last)
        last, table[place] = table[place], next(source)
        yield last


def pairs(source: Iterator[float], count: int) -> Array:
    return np.fromiter(itertools.islice(source, 2 * count), float).reshape(count, 2)


def congruential_pairs(multiplier: int, bits: int, seed: int, count: int) -> list[Array]:
    """From a congruential source, and from the same one shuffled."""
    poor, again = (congruential(multiplier, 2**bits, seed) for _ in range(2))
    return [pairs(poor, count), pairs(shuffled(again), count)]


def numpy_pairs(seed: int, count: int) -> Array:
    return np.random.default_rng(seed).random((count, 2))


def compared(multiplier: int, bits: int, seed: int, count: int) -> list[Array]:
    """Pairs from all three sources."""
    return [*congruential_pairs(multiplier, bits, seed, count), numpy_pairs(seed, count)]


def is_too_even(fit: ChiSquareTest, level: float) -> bool:
    """Whether chance gives a χ² at most this small with a probability below the level.

    A source that runs through most of its period fills the cells more evenly than independent numbers would.
    """
    return fit.chance.log_complement < math.log(level)


def serial_test(points: Array) -> ChiSquareTest | None:
    """Pearson's test that the pairs fill a grid of CELLS by CELLS evenly."""
    counts = np.histogram2d(points[:, 0], points[:, 1], CELLS, [[0, 1], [0, 1]])[0].ravel()
    return Histogram(np.arange(counts.size - 1.0), counts, np.full(counts.size, len(points) / counts.size)).fit()

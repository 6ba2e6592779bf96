"""Searches and sums over the values of a discrete distribution, which need be neither whole nor evenly spaced."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.discrete import Discrete
from engine.numerics.arrays import LARGEST, Array, Complex, Mask, Rows, elementwise, row_blocks
from engine.numerics.quantiles import middle_float
from engine.operations.refusals import NotOffered
from engine.operations.weighed import Moments, Points, moments_of

MOST_VALUES = 2**21
"""The most terms of a sum over values."""

FEW_VALUES = 1024
"""So few are all taken, however small their masses."""

FIRST_DEPTH = 80.0
"""A sum first leaves out tails below exp(-this). It goes deeper while its outermost terms still count."""

LOG_UNIMPORTANT = -40.0
EIGHTHS = np.arange(1, 8) / 8
STRIDES = np.round(2 ** np.arange(3, 21.5, 0.5))


class Atoms(NamedTuple):
    """Values in order, with the logarithms of their sizes, which outlast an overflow, and of their masses."""

    values: Array
    log_sizes: Array
    log_masses: Array
    open_ends: tuple[int, ...]
    """0 if lower values are left out, and -1 if higher ones are."""


def least_value(d: Discrete, reached: Callable[[Array, Rows], Mask], guess: Array) -> Array:
    """The least value at which `reached(x, rows)` holds, for each row. It must hold from some x onwards.

    The first round tries the guess and the values beside it. Later rounds cut the bracket.
    """
    first, last = d.support
    if (values := d._values_within(first, last, FEW_VALUES // max(4, guess.size) * 4)) is not None:
        hits = reached(np.tile(values, guess.size), np.arange(guess.size).repeat(values.size))
        return np.asarray(values[np.minimum((~hits).reshape(guess.size, values.size).sum(axis=1), values.size - 1)])
    low, high = np.full(guess.size, float(first)), np.full(guess.size, float(last))
    rows = np.arange(guess.size)
    start = d._at_or_above(np.fmin(np.fmax(guess, max(first, -LARGEST)), min(last, LARGEST)))
    before = d._at_or_below(np.nextafter(start, -np.inf))
    probes = np.stack([np.nextafter(before, -np.inf), before, start, d._at_or_above(np.nextafter(start, np.inf))], 1)
    while rows.size:
        points = np.clip(probes.ravel(), -LARGEST, LARGEST)
        hits = reached(points, rows.repeat(probes.shape[1]))
        at_most = np.where(hits, d._at_or_below(points), np.inf).reshape(probes.shape).min(axis=1)
        at_least = np.where(hits, -np.inf, d._at_or_above(np.nextafter(points, np.inf))).reshape(probes.shape)
        high[rows], low[rows] = np.minimum(high[rows], at_most), np.maximum(low[rows], at_least.max(axis=1))
        rows = rows[(low[rows] < high[rows]) & (high[rows] > -LARGEST)]
        probes = _cuts(low[rows], high[rows])
    return np.where(high > -LARGEST, high, first)


def _cuts(low: Array, high: Array) -> Array:
    """Quarters of the floats between two ends, eighths of their distance, and strides from an end that is alone."""
    cuts = [low, high]
    for _ in range(2):
        cuts = [*(x for a, b in pairwise(cuts) for x in (a, middle_float(a, b))), high]
    low, high = low[:, None], high[:, None]
    even = low * (1 - EIGHTHS) + high * EIGHTHS
    end = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, 0))
    strides = end + np.where(np.isfinite(low), 1, -1) * (1 + np.abs(end)) * 4.0 ** (8 * EIGHTHS - 3)
    return np.column_stack([*cuts[:-1], np.where(np.isfinite(even), even, strides)])


def atoms_of(d: Discrete, depth: float) -> Atoms:
    """All values but those in either tail below exp(-depth). A change of variable takes them from its part."""
    own = getattr(d, "_atoms", None)
    return own(depth) if own else listed_atoms(d, depth)


def listed_atoms(d: Discrete, depth: float) -> Atoms:
    low, high = d.support
    values = d._values_within(low, high, FEW_VALUES)
    if values is None:
        values = d._values_within(*_window(d, depth), MOST_VALUES)
    if values is None:
        raise NotOffered(f"{d} is spread over more than {MOST_VALUES:,} values, which are too many to sum over.")
    open_ends = (*([0] if values[0] > low else []), *([-1] if values[-1] < high else []))
    return Atoms(values, np.log(np.abs(values)), elementwise(d._logpdf_anywhere, values), open_ends)


def listed_quantile(d: Discrete, p: Array, upper: bool) -> Array:
    """From the running sum of the masses, so it may be a value out. Beyond those that are listed, the guess."""
    values, _, log_masses, open_ends = atoms_of(d, FIRST_DEPTH)
    sums = np.logaddexp.accumulate(log_masses[::-1] if upper else log_masses)
    places = np.minimum(np.searchsorted(sums, np.log(p)), values.size - 1)
    x = values[-1 - places if upper else places]
    if open_ends and (far := p < math.exp(5 - FIRST_DEPTH)).any():
        x[far] = d._guess(p[far], upper)
    return np.asarray(x)


def _window(d: Discrete, depth: float) -> tuple[float, float]:
    """Ends beyond which the tails are below exp(-depth), with a value to spare."""
    if d._is_counting:
        centre = np.nan_to_num(d._guess(np.array([0.5]), False))
        x = np.clip(np.round(centre), *d.support) + np.concatenate([-STRIDES, STRIDES])
        lower, upper = d._tails_anywhere(x)
        below, above = x[lower < -depth].max(initial=-np.inf), x[upper < -depth].min(initial=np.inf)
        return max(below, d.support[0]), above + 1

    def reached(x: Array, rows: Rows) -> Mask:
        lower, upper = d._tails_anywhere(x)
        return np.where(rows == 0, lower > -depth, upper < -depth)

    level = np.array([math.exp(-min(depth, 700))])
    ends = least_value(d, reached, np.concatenate([d._guess(level, False), d._guess(level, True)]))
    below, above = d._at_or_below(np.nextafter(ends[:1], -np.inf)), d._at_or_above(np.nextafter(ends[1:], np.inf))
    return float(below[0] if below[0] > -np.inf else ends[0]), float(above[0] if above[0] < np.inf else ends[1])


def enough_atoms(d: Discrete, log_factors: Callable[[Atoms], Array], log_range: float = math.inf) -> Atoms:
    """Enough for the sum of mass times factor. With `log_range`, sums beyond exp(±that) need not be right."""
    depth = FIRST_DEPTH
    while True:
        atoms = atoms_of(d, depth)
        logs = log_factors(atoms) + atoms.log_masses
        top, outermost = logs.max(), logs[list(atoms.open_ends)].max(initial=-np.inf)
        is_empty = top == -np.inf and depth > 1e4
        if (
            not atoms.open_ends
            or is_empty
            or outermost + math.log(logs.size) < top + LOG_UNIMPORTANT
            or top > log_range
        ):
            return atoms
        if depth > 1e9:
            raise NotOffered(f"A sum over the values of {d} converges too slowly.")
        depth *= 4


def summed_moments(d: Discrete, order: int) -> Moments:
    """Of orders up to this one, all of which exist."""

    def points(atoms: Atoms) -> Points:
        centre = float(np.nan_to_num(atoms.values[atoms.log_masses.argmax()], posinf=0, neginf=0))
        z = atoms.values - centre
        is_lost = np.isinf(z) | ((centre == 0) & (np.abs(z) < 1e-300))
        return Points(centre, 1.0, z, np.where(is_lost, atoms.log_sizes, np.log(np.abs(z))), atoms.log_masses)

    return moments_of(points(enough_atoms(d, lambda atoms: order * points(atoms).log_size)), order)


def summed_factorial_moment(d: Discrete, order: int) -> tuple[float, float]:
    """E[X (X - 1) ... (X - order + 1)], as a factor and the logarithm of another."""

    def log_factors(atoms: Atoms) -> Array:
        logs = sum(np.log(np.abs(atoms.values - i)) for i in range(order))
        return np.where(np.isinf(atoms.values), order * atoms.log_sizes, logs)

    atoms = enough_atoms(d, log_factors)
    logs = log_factors(atoms) + atoms.log_masses
    signs = np.prod([np.where(atoms.values < i, -1, 1) for i in range(order)], axis=0)
    top = float(logs.max())
    return (float(signs @ np.exp(logs - top)), top) if top > -math.inf else (0.0, 0.0)


def summed_transform(d: Discrete, log_z: Complex) -> Complex:
    """E[exp(X log z)], where that converges."""
    low, high = d.support
    kept = atoms_of(d, FIRST_DEPTH)
    for rate in {float(log_z.real.min()), float(log_z.real.max())} - {0.0}:
        # Where the factors are at most 1, what lies deeper than the floats reach adds nothing.
        is_damped = low >= 0 if rate < 0 else high <= 0
        if is_damped:
            first = atoms_of(d, FIRST_DEPTH)
            atoms = atoms_of(d, FIRST_DEPTH + min(750, -float((rate * first.values + first.log_masses).max())))
        else:
            atoms = enough_atoms(d, lambda atoms, rate=rate: rate * atoms.values, 750)  # type: ignore[misc]
        kept = max(kept, atoms, key=lambda each: each.values.size)
    result = np.empty(log_z.size, complex)
    for rows in row_blocks(log_z.size, kept.values.size):
        logs = log_z.real[rows, None] * kept.values + kept.log_masses
        top = logs.max(axis=1)
        total = np.nansum(np.exp(logs - top[:, None] + 1j * (log_z.imag[rows, None] * kept.values)), axis=1)
        result[rows] = np.where(top > 710, np.inf, total * np.exp(top))
    return result

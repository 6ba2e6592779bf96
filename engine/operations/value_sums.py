"""Sums over the values of a discrete law, however far out the terms that matter lie."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from engine.discrete import Discrete
from engine.numerics.arrays import LARGEST, Array, filled
from engine.numerics.masses import EXACT, Lattice, Masses, TooLong, common_step
from engine.operations.text import as_written

MOST_VALUES = 400_000
"""In a list."""
WHOLE_LIST = 2048
"""A law with no more values than this is always listed whole."""
REACHES = np.concatenate([2.0 ** np.arange(-2, 24, 0.25), 2.0 ** np.arange(24, 1000, 8)])

PROBES = 65
FEW_TERMS = 4096
LOG_WINDOW = 60.0
"""Terms this far below the largest are left out."""


def reach(d: Discrete, depth: float) -> tuple[float, float]:
    """Two values beyond each of which lies a tail below exp(-depth)."""
    low, high = d.support
    if high - low < math.inf and d._values_within(low, high, WHOLE_LIST) is not None:
        return low, high
    first, centre, third = d.ppf([0.01, 0.5, 0.99]).tolist()
    steps = ((third - first) / 4 or 1.0) * REACHES
    ends = []
    for upper, end in ((False, low), (True, high)):
        # A few at a time, since a far tail can be costly.
        for some in np.array_split(centre + steps if upper else centre - steps, 16):
            if (deep := some[d._tails_anywhere(some)[upper] < -depth]).size:
                end = float((d._at_or_below if upper else d._at_or_above)(deep[:1])[0])
                break
        ends.append(end)
    return ends[0], ends[1]


def listed(d: Discrete, depth: float) -> Masses:
    """Its values and masses, without tails below exp(-depth). Raises TooLong."""
    low, high = reach(d, depth)
    values = d._values_within(low, high, MOST_VALUES) if high - low < math.inf else None
    if values is None:
        raise TooLong
    outside = d._tails_anywhere(np.array([math.nextafter(low, -math.inf), high]))
    logs = d._logpdf_anywhere(values)
    lattice, places = _on_lattice(values[logs > -np.inf])
    return Masses(places, logs[logs > -np.inf], lattice, float(np.logaddexp(outside.lower[0], outside.upper[1])))


def _on_lattice(values: Array) -> tuple[Lattice | None, Array]:
    """The coarsest lattice of the values as they were written, with their places. Or None, with the values."""
    if (values % 1 == 0).all() and np.abs(values).max() < EXACT / 2:
        stride = int(np.gcd.reduce((values - values[0]).astype(np.int64)))
        return Lattice(Fraction(values[0]), Fraction(stride)), (values - values[0]) / max(stride, 1)
    origin, step, distances = as_written(float(values[0])), Fraction(0), []
    for value in values.tolist():
        distances.append(as_written(value) - origin)
        step = common_step([step, distances[-1]])
        # A number of so many digits is a rounded one.
        if max(abs(origin), distances[-1]) > 1e13 * step > 0:
            return None, values
    return Lattice(origin, step), np.array([float(each / (step or 1)) for each in distances])


def log_far_sum(
    d: Discrete, low: float, high: float, log_term: Callable[[Array], Array], log_outline: Callable[[Array], Array]
) -> float:
    """The log of the sum of mass(v) term(v) over the values from `low` to `high`.

    The range is narrowed to where the terms matter, as judged by `log_outline`: the term without its gaps. More terms
    than a list may hold are smooth and evenly spaced, and the trapezoid rule takes them.
    """

    def log_products(values: Array, log_factor: Callable[[Array], Array]) -> Array:
        """A mass whose very logarithm has underflowed counts for nothing, even at a pole."""
        return filled(d._logpdf_anywhere(values) + log_factor(values), -np.inf)

    low, high = max(low, d.support[0], -LARGEST / 2), min(high, d.support[1], LARGEST / 2)
    low, high = d._at_or_above(np.array([low]))[0], d._at_or_below(np.array([high]))[0]
    if not low <= high:
        return -math.inf
    while d._values_within(low, high, FEW_TERMS) is None:
        probes = np.unique(d._at_or_below(np.linspace(low, high, PROBES)))
        logs = log_products(probes, log_outline)
        if logs.max() == -np.inf:
            return -math.inf
        first, last = (logs >= logs.max() - LOG_WINDOW).nonzero()[0][[0, -1]]
        width, low, high = high - low, probes[max(first - 1, 0)], probes[min(last + 1, probes.size - 1)]
        if high - low > width / 2:
            break
    values = d._values_within(low, high, MOST_VALUES) if max(-low, high) < EXACT else None
    if values is not None:
        return float(np.logaddexp.reduce(log_products(values, log_term)))
    probes = d._at_or_below(np.linspace(low, high, 16 * FEW_TERMS))
    logs = log_products(probes, log_term)
    spacing = d._at_or_above(np.nextafter(probes, np.inf)) - probes
    shares = np.maximum(np.gradient(probes) / np.where(spacing < np.inf, spacing, 1), 1)
    return float(np.logaddexp.reduce(logs + np.log(shares)))

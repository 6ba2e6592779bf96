"""Critical values of Tukey's q, Pearson's r and the two rank tests, at levels within `SIGNIFICANCE`.

A rank test's is the greatest c with P(X <= c) <= α/2, or None if even P(X = 0) is greater. The rankings are counted in
whole numbers, since a tail often equals α/2 and rounding must not decide.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.families.continuous.student_t import StudentT
from engine.families.continuous.studentized_range import StudentizedRange
from engine.numerics.normal_range import range_table
from engine.parameters import Domain
from engine.queries.regions import Chance, quantile
from engine.queries.tables import Levels, upper_quantiles

SIGNIFICANCE = Domain(1e-100, 0.5)

RANGE_STEP, RANGE_NODES = 1 / 64, 10
"""So many nodes, so far apart in log w, interpolate the range's quantile to twelve digits for up to 100 values."""


def _range_critical(k: int, alpha: Fraction) -> float:
    """The w with P(W > w) = α, for the range of k standard normals. log w is nearly straight in log(-log α)."""
    table = range_table(k, RANGE_STEP)
    depths, depth = -table.tails.upper, -math.log(alpha)
    first = int(np.searchsorted(depths, depth)) - RANGE_NODES // 2
    near = slice(first, first + RANGE_NODES)
    curve = np.polynomial.Chebyshev.fit(np.log(depths[near]), table.t[near], RANGE_NODES - 1)
    return math.exp(curve(math.log(depth)))


def tukey(k: int, df: float, alpha: Fraction) -> float:
    """The q with P(Q > q) = α. With infinite degrees of freedom, Q is the range itself."""
    return _range_critical(k, alpha) if df == math.inf else quantile(StudentizedRange(k, df), 1 - alpha)


def correlation(pairs: int, alphas: Levels) -> list[Chance]:
    """The c with P(|r| > c) = α when ρ = 0, as a share of 1 that keeps its distance from 1.

    With ν = pairs - 2 and h² = t² + ν, it is t/h for Student's two-sided t, and 1 - t/h = ν / (h (h + t)).
    """
    df, found = pairs - 2, []
    for t in upper_quantiles(StudentT(df), [alpha / 2 for alpha in alphas]):
        h = math.hypot(t, math.sqrt(df))
        found.append(Chance(math.log(t / h), math.log(df / h / (h + t))))
    return found


def _lower_criticals(counts: NDArray[Any], total: int, alphas: Levels) -> list[int | None]:
    """From the counts of 0, 1 and so on, at least to the middle."""
    tails = counts.cumsum().tolist()
    rejecting = [bisect_right(tails, math.floor(total * alpha / 2)) for alpha in alphas]
    return [values - 1 if values else None for values in rejecting]


def mann_whitney(sizes: Sequence[int], other: int, alpha: Fraction) -> list[int | None]:
    """Of U, for each size m of one sample, when the other has n values.

    The counts are the coefficients of the product of (1 - z^(n + i)) / (1 - z^i) for i from 1 to m.
    """
    counts, found = np.zeros(max(sizes) * other // 2 + 1, object), {}
    counts[0] = 1
    for m in range(1, max(sizes) + 1):
        reached = counts[: m * other + 1]
        reached[other + m :] -= reached[: -(other + m)]
        for start in range(m):
            reached[start::m] = reached[start::m].cumsum()
        if m in sizes:
            found[m] = _lower_criticals(reached, math.comb(m + other, m), [alpha])[0]
    return [found[m] for m in sizes]


def wilcoxon(sizes: Sequence[int], alphas: Levels) -> list[list[int | None]]:
    """Of the signed-rank sum, a row for each size n. The counts are those of the product of 1 + z^i up to i = n."""
    largest = max(sizes)
    counts, found = np.zeros(largest * (largest + 1) // 4 + 1, object), {}
    counts[0] = 1
    for n in range(1, largest + 1):
        reached = counts[: n * (n + 1) // 2 + 1]
        reached[n:] += reached[:-n]
        if n in sizes:
            found[n] = _lower_criticals(reached, 2**n, alphas)
    return [found[n] for n in sizes]

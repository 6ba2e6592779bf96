"""Tests of a table of counts: Pearson's χ², and Fisher's exact test for two rows and two columns."""

import math
from bisect import bisect_left
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from engine import ChiSquare, Hypergeometric
from engine.experiments.samples import LEAST_EXPECTED
from engine.inference import checks
from engine.inference.results import ALTERNATIVES, Alternative, TestResult
from engine.numerics.arrays import Array
from engine.parameters import COUNT, ParameterError, number_text
from engine.queries.regions import Region

LARGEST_COUNT = 1e15
TIE = 1e-11
"""Tables count as equally likely if the logarithms of their probabilities agree this closely, for their size."""

_INDEPENDENT = "rows and columns are independent"
_COUNTED_ONCE = "independent observations, each counted once"


def _counts(given: ArrayLike) -> Array:
    counts = checks.array("counts", given)
    if (bad := (counts < 0) | (counts > LARGEST_COUNT) | (counts != np.floor(counts))).any():
        raise checks.refusal("counts", f"whole numbers from 0 to 1e15, but it has {number_text(counts[bad][0])}")
    return counts


def _check_margins(table: Array) -> None:
    if table.ndim != 2 or min(table.shape) < 2:
        raise checks.refusal("counts", f"a table of two or more rows and columns, but it has the shape {table.shape}")
    for name, totals in (("row", table.sum(axis=1)), ("column", table.sum(axis=0))):
        if not totals.all():
            raise checks.refusal("counts", f"without an empty {name}, but that at index {totals.argmin()} is all 0")


def expected_counts(table: Array) -> Array:
    """If rows and columns are independent."""
    return np.asarray(np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum())


def _against_margins(table: Array) -> tuple[Array, Array]:
    """The excess of each count over its expectation, worked out in whole numbers, and those expectations."""
    _check_margins(table)
    whole = table.astype(np.int64).astype(object)
    excess = (whole * whole.sum() - np.outer(whole.sum(axis=1), whole.sum(axis=0))) / whole.sum()
    return excess.astype(float), expected_counts(table)


def _against_weights(counts: Array, given: ArrayLike | None) -> tuple[Array, Array]:
    """The same for one row."""
    if counts.size < 2 or not counts.any():
        raise checks.refusal("counts", "two or more, and not all 0")
    weights = np.ones(counts.size) if given is None else checks.column("expected", given)
    checks.as_long("expected", weights, "counts", counts)
    if weights.min() < checks.SPREAD.low:
        raise checks.refusal("expected", f"above 0 throughout, but it has {number_text(weights.min())}")
    scale = sum(map(int, counts)) / sum(map(Fraction, weights.tolist()))
    expected = [scale * Fraction(each) for each in weights.tolist()]
    excess = [int(count) - each for count, each in zip(counts, expected, strict=True)]
    return np.array(excess, dtype=float), np.array(expected, dtype=float)


def chi_square_test(counts: ArrayLike, *, expected: ArrayLike | None = None) -> TestResult:
    """Pearson's χ², Σ (observed − expected)² / expected, with no correction for continuity.

    Parameters:
        counts: a table without its totals, to test whether rows and columns are independent; or one list of counts.
        expected: for one list, the shares of its categories in any unit, such as 9, 3, 3, 1. Equal if left out.

    Example:
        >>> import ogive
        >>> ogive.chi_square_test([[20, 30], [30, 20]]).statistic
        4.0
    """
    table = _counts(counts)
    if table.ndim == 1:
        excess, means = _against_weights(table, expected)
        df, hypothesis = table.size - 1, f"the shares are {'equal' if expected is None else 'as expected'}"
    elif expected is not None:
        raise checks.refusal("expected", "left out unless the counts are one list: a table's come from its totals")
    else:
        excess, means = _against_margins(table)
        df, hypothesis = (table.shape[0] - 1) * (table.shape[1] - 1), _INDEPENDENT
    sparse = f"a cell expects only {means.min():.3g}, and below {LEAST_EXPECTED:g} the χ² distribution is a rough guide"
    return TestResult(
        "Pearson’s χ²",
        float((excess**2 / means).sum()),
        ChiSquare(df),
        "greater",
        hypothesis,
        f"{_COUNTED_ONCE}; p is approximate, with no correction for continuity",
        warning=sparse if means.min() < LEAST_EXPECTED else "",
    )


def _no_likelier(null: Hypergeometric, observed: int) -> Region:
    """The masses fall on both sides of the mode, so the bound on the other side is found by bisection."""
    (low, high), mode = map(int, null.support), int(null.mode())
    log_mass = float(null.logpdf(observed))
    limit = log_mass + TIE * (1 - log_mass)
    if null.logpdf(mode) <= limit:
        return Region("lower", high)
    others = range(mode, high + 1) if observed < mode else range(mode, low - 1, -1)
    place = bisect_left(others, True, key=lambda count: bool(null.logpdf(count) <= limit))
    if place == len(others):
        return Region("lower" if observed < mode else "upper", observed)
    return Region("outside", min(observed, others[place]), max(observed, others[place]))


def fisher_test(counts: ArrayLike, *, alternative: Alternative = "two_sided") -> TestResult:
    """Fisher's exact test of a table [[a, b], [c, d]]. Given the totals, its statistic a is hypergeometric.

    The two-sided p is the probability of all tables that are no likelier than this one. With "less" or "greater" it is
    that of an a as small, or as large. The estimate is the sample's odds ratio, ad/(bc).

    Example:
        >>> import ogive
        >>> ogive.fisher_test([[1, 9], [11, 3]]).p_value
        0.00275945...
    """
    table = _counts(counts)
    checks.one_of("alternative", alternative, ALTERNATIVES)
    if table.shape != (2, 2):
        raise checks.refusal("counts", f"two rows of two, but it has the shape {table.shape}: use chi_square_test")
    _check_margins(table)
    a, b, c, d = map(int, table.flat)
    if a + b + c + d > COUNT.high:
        raise ParameterError("counts", [[a, b], [c, d]], f"at most {COUNT.high:,} in all: use chi_square_test")
    null = Hypergeometric(a + b + c + d, a + b, a + c)
    return TestResult(
        "Fisher’s exact test",
        a,
        null,
        alternative,
        _INDEPENDENT,
        f"{_COUNTED_ONCE}; the totals are taken as fixed",
        "odds ratio",
        a * d / (b * c) if b * c else math.inf,
        _extreme=_no_likelier(null, a) if alternative == "two_sided" else None,
    )

"""A discrete law plus a continuous one: a mixture of copies of the second, one shifted to each value of the first."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np

from engine.numerics.arms import PARTICLE_LEVELS
from engine.numerics.arrays import Array, Mask, row_blocks
from engine.numerics.logspace import LOG_DEEP, Tails, log_row_sums, smaller_first
from engine.numerics.masses import Masses, TooLong
from engine.numerics.peak import highest_point
from engine.operations.base import ContinuousFormula, NotOffered
from engine.operations.marks import corners, landmarks
from engine.operations.outlines import AROUND, true_corners
from engine.operations.totals import Terms, Total
from engine.operations.valleys import Share, cdf_shares, simplest_near
from engine.operations.value_sums import listed, log_far_sum
from engine.operations.wording import Wording

DEPTHS = (50.0, 800.0)
"""The lists of shifts leave out tails below exp(-depth)."""
LOG_MARGIN = 28.0
LOG_STEEPEST = 10.0
"""Far out, a density is taken to be at most exp(this) times its tail over its width."""
MOST_SHIFTS = 20_000
MODE_SHIFTS = 64
VALLEY_SHIFTS = 200
"""With more, a quantile in a valley is sought no more finely than another."""

Kind = Literal["density", "lower", "upper"]


class ShiftedSum(Total, ContinuousFormula):
    shifts: Any
    smooth: Any
    """The discrete and the continuous distribution."""
    _bulk: Masses

    def __init__(self, terms: Terms, wording: Wording, shifts: Any, smooth: Any) -> None:
        super().__init__(terms, wording)
        try:
            with np.errstate(all="ignore"):
                bulk = listed(shifts, DEPTHS[0])
        except TooLong:
            bulk = None
        if bulk is None or bulk.logs.size > MOST_SHIFTS:
            raise NotOffered(
                f"A discrete law can be added to a continuous one if up to {MOST_SHIFTS:,} of its values "
                "have a chance above 1e-22."
            )
        self.__dict__.update(shifts=shifts, smooth=smooth, _bulk=bulk)

    @cached_property
    def _deep(self) -> Masses:
        try:
            return listed(self.shifts, DEPTHS[1])
        except TooLong:
            return self._bulk

    @cached_property
    def _shape(self) -> tuple[float, float]:
        """The centre and the width of the continuous law."""
        first, centre, third = self.smooth.ppf([0.25, 0.5, 0.75]).tolist()
        return centre, (third - first) / 1.35 or 1.0

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return min(int(self.shifts.digits(tail)), int(self.smooth.digits(tail)))

    def _rest(self, x: Array, shift: Array) -> Array:
        """x - shift. Where rounding alone keeps that from an end of the support, it is the end."""
        rest = x - shift
        for end in self.smooth.support:
            if math.isfinite(end):
                noise = 3e-16 * (np.abs(shift) + abs(end)) * ((shift != 0) & (self._is_rounded or end % 1 != 0))
                rest = np.where(np.abs(rest - end) <= noise, end, rest)
        return rest

    @cached_property
    def _is_rounded(self) -> bool:
        return bool((self._bulk.values * 1024 % 1).any())

    def _log_terms(self, x: Array, shift: Array, kind: Kind) -> Array:
        rest = self._rest(x, shift)
        if kind != "density":
            return np.asarray(self.smooth._tails_anywhere(rest.ravel())[kind == "upper"].reshape(rest.shape))
        logs = self.smooth._logpdf_anywhere(rest.ravel()).reshape(rest.shape)
        # Where one copy ends and the next begins, only the next counts.
        return np.where((rest == self.smooth.support[1]) & (x < self.support[1]), -np.inf, logs)

    def _log_sums(self, x: Array, kind: Kind) -> Array:
        """From the shortest list whose missing shifts cannot matter, or else from a search for those that do."""
        result, pending = np.empty(x.size), np.arange(x.size)
        for is_deep in (False, True):
            if not pending.size:
                break
            masses, points = self._deep if is_deep else self._bulk, x[pending]
            for rows in row_blocks(points.size, masses.logs.size):
                terms = self._log_terms(points[rows, None], masses.values, kind) + masses.logs
                result[pending[rows]] = log_row_sums(terms)
            pending = pending[result[pending] < self._log_missed(masses, points, kind) + LOG_MARGIN]
        for row in pending:
            result[row] = self._log_far_sum(float(x[row]), kind, lambda v, at=x[row]: self._log_terms(at, v, kind))  # type: ignore[misc]
        return result

    def _log_missed(self, masses: Masses, x: Array, kind: Kind) -> Array | float:
        """A bound on what the shifts below and above the list could add."""
        if masses.lost == -math.inf:
            return -math.inf
        first, last = masses.values[[0, -1]]
        low, high = self.shifts.support
        below = -np.inf if first == low else 0 if kind == "lower" else self.smooth._tails_anywhere(x - first).upper
        above = -np.inf if last == high else 0 if kind == "upper" else self.smooth._tails_anywhere(x - last).lower
        steepness = LOG_STEEPEST - math.log(self._shape[1]) if kind == "density" else 0
        return np.asarray(masses.lost + np.maximum(below, above) + steepness)

    def _log_far_sum(self, x: float, kind: Kind, log_term: Callable[[Array], Array]) -> float:
        first, last = self._deep.values[[0, -1]].tolist()
        centre, width = self._shape
        margin = last - first + 40 * width
        low, high = min(first, x - centre) - margin, max(last, x - centre) + margin
        if kind != "lower":
            low = max(low, x - self.smooth.support[1] - 1e-15 * abs(x))
        if kind != "upper":
            high = min(high, x - self.smooth.support[0] + 1e-15 * abs(x))
        return log_far_sum(self.shifts, low, high, log_term, log_term)

    def _logpdf(self, x: Array) -> Array:
        return self._log_sums(x, "density")

    def _tails(self, x: Array) -> Tails:
        likely_upper = x > self._guess(np.array([0.5]), np.array([False]))
        return smaller_first(lambda rows, upper: self._log_sums(x[rows], "upper" if upper else "lower"), likely_upper)

    def _log_far_hazard(self, x: Array) -> Array:
        """The mean of the copies' hazards, weighted by their shares of the tail.

        That needs the shares only roughly if the continuous law's tail decides. Otherwise it is NaN once the logarithms
        are too large for nine digits.
        """
        log_density, log_tail = self._logpdf(x), self._tails(x).upper
        result = np.where(log_tail > 50 * LOG_DEEP, log_density - log_tail, np.nan)
        masses = self._deep
        is_listed = log_tail >= self._log_missed(masses, x, "upper") + LOG_MARGIN
        for row in (np.isnan(result) & (is_listed | (masses.values[-1] == self.shifts.support[1]))).nonzero()[0]:
            shares = self._log_terms(x[row], masses.values, "upper") + masses.logs
            shares -= shares.max()
            kept = shares > -100
            hazards = self.smooth.log_hazard(x[row] - masses.values[kept])
            result[row] = np.logaddexp.reduce(shares[kept] + hazards) - np.logaddexp.reduce(shares[kept])
        return result

    @cached_property
    def _particles(self) -> Array:
        sums = np.add.outer(self._bulk.quantile(PARTICLE_LEVELS, False), self.smooth.ppf(PARTICLE_LEVELS))
        return np.sort(sums, axis=None)

    def _guess(self, p: Array, upper: Mask) -> Array:
        count = self._particles.size
        return np.interp(np.where(upper, 1 - p, p), (np.arange(count) + 0.5) / count, self._particles)

    def _exact_median(self) -> float | None:
        """The left end of a gap that has half of the mass on either side, or a centre of symmetry."""
        middle, high = float(self.shifts.median()), self.smooth.support[1]
        if abs(self.shifts.cdf(middle) - 0.5) < 1e-15 and abs(self.cdf(middle + high) - 0.5) < 1e-15:
            return float(middle + high)
        if not self.has_moment(1) or abs(self.cdf(self.mean()) - 0.5) >= 1e-15:
            return None
        # In a valley, any point has half of the mass on either side to all the digits of a float.
        is_flat = self._is_flat(np.array([self.mean()]), np.array([0.5]))[0]
        return self.mean() if not is_flat or self.skewness() == 0 else None

    @cached_property
    def _has_valleys(self) -> bool:
        return self._bulk.logs.size <= VALLEY_SHIFTS

    @cached_property
    def _shares(self) -> list[Fraction]:
        return [simplest_near(each) for each in np.exp(self._bulk.logs).tolist()]

    def _cdf_shares(self, x: float) -> list[Share]:
        rests = x - self._bulk.values
        if getattr(self.smooth, "_has_valleys", False):
            pairs = zip(rests.tolist(), self._shares, strict=True)
            return [each for rest, share in pairs for each in cdf_shares(self.smooth, rest, share)]
        return list(map(Share, self._shares, *self.smooth._tails_anywhere(rests)))

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        with np.errstate(all="ignore"):
            own = [
                *(end for end in self.smooth.support if math.isfinite(end)),
                *true_corners(self.smooth, self._shape[1]),
            ]
        return tuple(np.unique(np.add.outer(self._bulk.values, own)).tolist())

    @cached_property
    def _landmarks(self) -> tuple[float, ...]:
        """Copies that overlap much make no peaks of their own."""
        values, (centre, width) = self._bulk.values, self._shape
        own = np.unique([*(centre + step * width for step in AROUND), *landmarks(self.smooth)])
        gaps = np.diff(values, prepend=-np.inf, append=np.inf)
        is_apart = np.maximum(gaps[1:], gaps[:-1]) > 2 * np.diff(own).min(initial=width)
        return tuple(np.add.outer(values[is_apart], own).ravel().tolist())

    def _mode(self) -> float:
        """The highest of the likeliest copies' modes and corners, unless a smooth peak near them is higher."""
        likeliest = self._bulk.values[self._bulk.logs.argsort(kind="stable")[::-1][:MODE_SHIFTS]]
        own = [self.smooth.mode(), *(end for end in self.smooth.support if math.isfinite(end)), *corners(self.smooth)]
        marks = np.add.outer(own, likeliest).ravel()
        if self.smooth.logpdf(own[0]) == math.inf:
            return float(marks[0])
        grid = np.unique([*marks, *self._particles[::8], *self._particles[-1:]])
        found = highest_point(self._logpdf_anywhere, grid[np.isfinite(grid)])
        heights = self._logpdf_anywhere(marks)
        is_level = heights >= max(self.logpdf(found), heights.max()) - 1e-15
        return float(marks[is_level][0]) if is_level.any() else found

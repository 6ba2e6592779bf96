"""Tails and quantiles from panels. Each tail is a sum from its own end, so it keeps its relative accuracy."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from engine.numerics.arrays import Array, Mask, Rows, clipped
from engine.numerics.logspace import Tails, reconciled
from engine.operations.typed import panels as rule
from engine.operations.typed.panels import Panels, Verdict, refined, rough_panels, sums_outside
from engine.operations.typed.pieces import Pieces, Unusable, grain

LOG_TOLERANCE = math.log(1e-11)
"""A panel's error, beside the smaller of the tails outside it."""
LOG_HARMLESS = math.log(1e-12)
LOG_LARGEST_SHARE = math.log(2000)
"""A panel's mass, beside the same. A part of it then cancels no more than three digits."""
LOG_FLOOR = math.log(1e-20)
"""The everyday table reaches tails of this size."""
TIE = 2e-14
FAR_POINTS = 64


class Table:
    def __init__(self, pieces: Pieces, panels: Panels, log_floor: float = LOG_FLOOR, check: bool = True) -> None:
        self.pieces, self.log_floor = pieces, log_floor
        self.panels = refined(pieces, panels, self._judge, check)
        masses, self._errors = self.panels.integrals()
        self.log_total = float(np.logaddexp.reduce(masses))
        if self.log_total == -math.inf:
            raise Unusable("this density is zero all over its range")
        self.masses = masses - self.log_total
        self.before, self.after = sums_outside(self.masses)
        self._values, log_units = self.panels.scaled()
        self._log_units = log_units - self.log_total
        self._integrals = (self._values @ rule.TO_INTEGRAL).T
        self._wholes = self._values @ rule.WEIGHTS

    def _judge(self, panels: Panels) -> Verdict:
        masses, errors = panels.integrals()
        total = np.logaddexp.reduce(masses)
        outside = np.maximum(np.minimum(*sums_outside(masses)), total + self.log_floor)
        tolerance = np.maximum(LOG_TOLERANCE, np.log(grain(outside - total, panels.start) / 10))
        excess = np.fmax(errors - tolerance, masses - LOG_LARGEST_SHARE) - outside
        if self.pieces.program.oscillates:
            # Zeros at both ends say nothing of a wave between them.
            excess[panels.rough & (masses == -np.inf) & (np.abs(panels.start) < 40)] = 1
        return Verdict(excess, outside + LOG_HARMLESS)

    def digits(self, tail: float) -> int:
        """From the errors of all panels in a tail of this size or more."""
        log_tail, worst = math.log(min(tail, 0.5)), -math.inf
        errors = self._errors - self.log_total
        for outside, errors_outside in zip((self.before, self.after), sums_outside(errors), strict=True):
            within = np.logaddexp(outside, self.masses) >= log_tail
            shares = np.logaddexp(errors_outside, errors) - np.maximum(outside, log_tail)
            worst = max(worst, shares[within].max())
        return int(min(9, max(0, -worst / math.log(10))))

    def rows_of(self, piece: Rows, u: Array) -> Rows:
        sides = self.pieces.sides
        # Complex numbers sort by their real parts first.
        starts = self.panels.piece + 1j * sides[self.panels.piece] * self.panels.start
        rows = np.searchsorted(starts, piece + 1j * sides[piece] * u, side="right") - 1
        return np.asarray(rows - (self.panels.start[rows] == self.panels.end[rows]))

    def tails(self, x: Array) -> Tails:
        piece, u = self.pieces.locate(x)
        rows = self.rows_of(piece, u)
        start, end = self.panels.start[rows], self.panels.end[rows]
        part = chebyshev.chebval(2 * (u - start) / (end - start) - 1, self._integrals[:, rows], tensor=False)
        part = np.minimum(np.maximum(part, 0), self._wholes[rows])
        lower = np.logaddexp(self.before[rows], np.log(part) + self._log_units[rows])
        upper = np.logaddexp(self.after[rows], np.log(self._wholes[rows] - part) + self._log_units[rows])
        for tail, is_upper in ((lower, False), (upper, True)):
            far = np.flatnonzero(tail < self.log_floor)
            for first in range(0, far.size, FAR_POINTS):
                some = far[first : first + FAR_POINTS]
                tail[some] = self._far_tails(piece[some], u[some], rows[some], is_upper)
        return reconciled(lower, upper)

    def _far_tails(self, piece: Rows, u: Array, rows: Rows, upper: bool) -> Array:
        """Panels are cut at these points, and refined until each point's own tail is accurate."""
        sides, old = self.pieces.sides, self.panels
        keys, first, back = np.unique(piece + 1j * sides[piece] * u, return_index=True, return_inverse=True)
        piece, u, rows = piece[first], u[first], rows[first]
        at_points = self.pieces.logs(piece, u) + u
        panels = rough_panels(
            np.insert(old.piece, rows, piece),
            np.insert(old.start, rows + 1, u),
            np.insert(old.end, rows, u),
            np.insert(old.logs[:, 0], rows + 1, at_points),
            np.insert(old.logs[:, -1], rows, at_points),
        )
        whole = np.insert(~np.isin(np.arange(old.piece.size), rows), rows, False)
        kept = old.rows(~np.isin(np.arange(old.piece.size), rows))
        panels.logs[whole], panels.rough[whole] = kept.logs, kept.rough
        panels = panels.rows(whole | (panels.start != panels.end))

        def tails_at_points(panels: Panels, masses: Array) -> tuple[Array, Rows]:
            """Also, for each point, how many panels lie below it."""
            ends = panels.piece + 1j * sides[panels.piece] * (panels.start / 2 + panels.end / 2)
            below = np.searchsorted(ends, keys)
            before, after = sums_outside(masses)
            return np.logaddexp(after, masses)[below] if upper else np.logaddexp(before, masses)[below - 1], below

        def judge(panels: Panels) -> Verdict:
            masses, errors = panels.integrals()
            tails, below = tails_at_points(panels, masses)
            # Far enough out, the logarithm's own rounding is the greater error.
            allowed = tails + np.maximum(LOG_TOLERANCE, np.log(grain(tails, np.maximum(np.abs(u), 100))))
            nearest = np.searchsorted(below, np.arange(masses.size), side="right") - upper
            return Verdict(errors - np.append(allowed, np.inf)[nearest])

        panels = refined(self.pieces, panels, judge)
        return np.asarray(tails_at_points(panels, panels.integrals()[0])[0][back] - self.log_total)

    @cached_property
    def _parts(self) -> Array:
        return np.maximum.accumulate(self._values @ rule.TO_PARTS, axis=1)

    @cached_property
    def _slopes(self) -> Array:
        return np.asarray((self._values @ rule.TO_SERIES).T / 2)

    def positions(self, p: Array, upper: Mask) -> tuple[Rows, Array]:
        """The piece and u at which a tail is p. Below the floor they are only a guess."""
        log_p, last = np.log(p), self.masses.size - 1
        from_below = np.searchsorted(self.before, log_p - TIE) - 1
        from_above = np.searchsorted(-self.after, -log_p - TIE)
        rows = np.minimum(np.maximum(np.where(upper, from_above, from_below), 0), last)
        outside = np.where(upper, self.after[rows], self.before[rows])
        part = np.exp(log_p - self._log_units[rows]) * -np.expm1(outside - log_p)
        part = np.fmin(np.fmax(np.where(upper, self._wholes[rows] - part, part), 0), self._wholes[rows])
        piece, start, end = self.panels.piece[rows], self.panels.start[rows], self.panels.end[rows]
        u = start + (end - start) * (1 + self._solved(rows, part)) / 2
        # The median of a symmetric density is its landmark, and not a point at a distance of rounding error.
        at_landmark = np.where(upper, self.after[self._landmark_rows[piece]], self.before[self._landmark_rows[piece]])
        u[np.abs(at_landmark - log_p) <= 2 * TIE] = -np.inf
        return piece, np.where(start == end, np.where(u > 0, np.inf, -np.inf), u)

    @cached_property
    def _landmark_rows(self) -> Rows:
        return np.flatnonzero((self.panels.start == self.panels.end) & (self.panels.start < 0))

    def _solved(self, rows: Rows, part: Array) -> Array:
        """Where in its panel, from -1 to 1, the integral reaches each part. Newton's method, kept within a bracket."""
        after = np.minimum(np.maximum((self._parts[rows] < part[:, None]).sum(axis=1), 1), rule.DEGREE)
        low, high = rule.NODES[after - 1], rule.NODES[after]
        below, above = self._parts[rows, after - 1], self._parts[rows, after]
        t = low + (high - low) * clipped(np.nan_to_num((part - below) / (above - below)), 0, 1)
        result, left = t.copy(), np.arange(t.size)
        for _ in range(60):
            miss = chebyshev.chebval(t, self._integrals[:, rows], tensor=False) - part
            step = miss / chebyshev.chebval(t, self._slopes[:, rows], tensor=False)
            low, high = np.where(miss < 0, t, low), np.where(miss < 0, high, t)
            done = np.abs(step) < 1e-8
            t = np.where(done | ((low < t - step) & (t - step < high)), t - step, (low + high) / 2)
            result[left], going = t, ~done & (high - low > 1e-15)
            if not going.any():
                break
            left, rows, part, t, low, high = (each[going] for each in (left, rows, part, t, low, high))
        return clipped(result, -1, 1)

"""A density that is known along its arms, and its tails as integrals of it."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from engine.numerics.arms import SMOOTH_ORDER, Arms, Outline
from engine.numerics.arrays import Array, Mask, Rows
from engine.numerics.log_quadrature import Estimate, Pieces, log_integrals
from engine.numerics.log_table import Along, LogTable
from engine.numerics.logspace import LOG_CLEARLY_LARGER, Tails, reconciled

TAIL_TOLERANCE = 1e-12
RUNGS = np.array([-3, -1.5, -0.5, 0.2, 0.7, 1.1, 1.5, 2, 2.7, 3.7, 5.5, 8])
"""In u from an arm's width."""
POWER_FROM = 2.0
"""From this rung on, a tail is more like a power of the distance than like a normal one."""
LIGHT_REACH = 2.5
"""A light tail has rungs as far as this many times the distance to the outermost particle."""
LOG_HUGE = 700.0
TOWARDS_ANCHOR = np.array([-1000.0, -2000.0])
"""The limit at an anchor is read from these two u, less that of its width."""


class Density:
    """A log-density along the arms of its outline."""

    def __init__(self, outline: Outline, arms: Arms, along: Along, is_even: bool = False) -> None:
        self.outline, self.arms, self.along = outline, arms, along
        self.is_even = is_even and arms.count == 2 and not arms.anchor.any()
        """Whether it has just two arms, from zero, and is the same along both."""

    def tabulated(self, tolerance: float) -> "Density":
        table = LogTable(self.along, self.arms, tolerance, self.is_even)
        return Density(self.outline, self.arms, table, self.is_even)

    def untabulated(self) -> "Density":
        return Density(self.outline, self.arms, getattr(self.along, "source", self.along))

    def scaled(self, factor: float) -> "Density":
        if factor == 1:
            return self
        outline, log_factor = self.outline.scaled(factor), math.log(abs(factor))

        def along(arm: Rows, u: Array) -> Estimate:
            logs, errors = self.along(arm if factor > 0 else self.arms.count - 1 - arm, u - log_factor)
            return Estimate(logs - log_factor, errors)

        return Density(outline, self.arms.scaled(factor), along, self.is_even)

    def at(self, arm: Rows, u: Array) -> Estimate:
        """At single places. At an anchor itself it is the limit along the arm."""
        logs, errors = np.empty(u.size), np.zeros(u.size)
        on = u == -np.inf
        logs[~on], errors[~on] = (each[:, 0] for each in self.along(arm[~on], u[~on, None]))
        if on.any():
            near, near_errors = self.along(arm[on], self.arms.log_width[arm[on], None] + TOWARDS_ANCHOR)
            rise = near[:, 1] - near[:, 0]
            logs[on], errors[on] = np.where(np.abs(rise) > 1e-6, rise * np.inf, near[:, 0]), near_errors[:, 0]
        return Estimate(logs, errors)

    def _integrals(self, arm: Rows, low: Array, high: Array) -> Estimate:
        arms, each = self.arms, np.arange(arm.size)
        low = np.where(high == -np.inf, np.inf, low)
        pieces = Pieces(each, low, high, inner_edge(arms, arm, np.inf), arms.log_width[arm], arms.power[arm])
        return log_integrals(lambda piece, u: self.along(arm[piece], u), pieces, arm.size, TAIL_TOLERANCE)

    @cached_property
    def _rungs(self) -> Array:
        """For each arm, the u that cut it into stretches whose masses are kept. Some stretches are empty."""
        arms = self.arms
        outermost = np.where(arms.way > 0, *self.outline.particles[[-1, 0]])
        light = np.log(np.maximum(LIGHT_REACH * arms.way * (outermost - arms.anchor), 0)) - arms.log_width
        last = np.where(arms.is_heavy | (arms.log_length < np.inf), np.inf, np.maximum(light, 1))
        rungs = np.minimum(arms.log_width[:, None] + np.minimum(RUNGS, last[:, None]), arms.log_length[:, None])
        # The end of an arm is a rung as well, so that the chart has it.
        end = np.where(arms.log_length < np.inf, arms.log_length, rungs[:, -1])
        return np.column_stack([np.full(arms.count, -np.inf), rungs, end, arms.log_length])

    @cached_property
    def _masses(self) -> tuple[Array, Array]:
        """In logs, the mass to the left (row 0) and right (row 1) of each stretch, and its absolute error."""
        arms, rungs = self.arms, self._rungs
        length = rungs.shape[1] - 1
        logs, errors = self._integrals(
            np.arange(arms.count).repeat(length), rungs[:, :-1].ravel(), rungs[:, 1:].ravel()
        )
        each = np.arange(logs.size).reshape(arms.count, length)
        in_order = np.where(arms.way[:, None] > 0, each, each[:, ::-1]).ravel()

        def beside(terms: Array) -> Array:
            terms = terms[in_order]
            left, right = (np.logaddexp.accumulate(np.append(-np.inf, run)) for run in (terms, terms[::-1]))
            return np.array([np.append(left[in_order], left[-1]), np.append(right[-2::-1][in_order], -np.inf)])

        return beside(logs), beside(logs + np.log(errors))

    @property
    def lost_mass(self) -> float:
        """How far the whole integral is from 1: a check that owes nothing to the estimates of error."""
        return abs(math.expm1(min(self._masses[0][0, -1], 1)))

    def tail(self, arm: Rows, u: Array, upper: Mask) -> Estimate:
        """The mass above these places, or else below."""
        outward, rungs, each = upper == (self.arms.way[arm] > 0), self._rungs[arm], np.arange(arm.size)
        rung = (rungs[:, 1:-1] < u[:, None]).sum(axis=1)
        low, high = np.where(outward, u, rungs[each, rung]), np.where(outward, rungs[each, rung + 1], u)
        part, stretch = self._integrals(arm, low, high), arm * (rungs.shape[1] - 1) + rung
        rest, rest_error = (masses[upper.astype(np.intp), stretch] for masses in self._masses)
        logs = np.logaddexp(part.log, rest)
        errors = part.error * np.exp(part.log - logs) + np.exp(rest_error - logs)
        return Estimate(np.minimum(logs, 0), np.where(logs > -np.inf, errors, 0))

    @cached_property
    def _chart(self) -> tuple[Rows, Array, Tails]:
        """The arm, u and tails at the rungs that have mass on both sides, from left to right."""
        arms, rungs, masses = self.arms, self._rungs, self._masses[0]
        arm, rung = (np.isfinite(rungs[:, 1:]) & (rungs[:, 1:] > rungs[:, :-1])).nonzero()
        stretch, is_rising = arm * (rungs.shape[1] - 1) + rung, arms.way[arm] > 0
        further = np.minimum(stretch + 1, masses.shape[1] - 1)
        tails = reconciled(
            masses[0, np.where(is_rising, further, stretch)], masses[1, np.where(is_rising, stretch, further)]
        )
        usable = ((rung < rungs.shape[1] - 2) & np.isfinite(tails.lower + tails.upper)).nonzero()[0]
        order = usable[np.lexsort((arms.way[arm[usable]] * rung[usable], arm[usable]))]
        return arm[order], rungs[arm, rung + 1][order], Tails(tails.lower[order], tails.upper[order])

    def rough_quantile(self, p: Array, upper: Mask) -> Array:
        """Interpolated between the rungs, or between further steps along the outermost arm."""
        arms, (arm, u, tails), log_p = self.arms, self._chart, np.log(p)
        if not u.size:
            return np.full(p.size, self.outline.centre)
        scores = np.where(tails.lower < tails.upper, 1, -1) * special.ndtri_exp(np.minimum(*tails))
        wanted = np.where(upper, -1, 1) * special.ndtri(p)
        x = np.interp(wanted, scores, arms.anchor[arm] + arms.way[arm] * np.exp(u))
        right = np.minimum(scores.searchsorted(wanted), u.size - 1)
        left, own = np.maximum(right - 1, 0), arm[right]
        at_left, at_right = (np.where(upper, tails.upper[each], tails.lower[each]) for each in (left, right))
        share = (log_p - at_left) / (at_right - at_left)
        is_far = (arm[left] == own) & (np.minimum(u[left], u[right]) >= arms.log_width[own] + POWER_FROM)
        as_power = arms.anchor[own] + arms.way[own] * np.exp(u[left] + share * (u[right] - u[left]))
        x = np.where(is_far & (share >= 0) & (share <= 1), as_power, x)
        for side, last in ((False, 0), (True, -1)):
            if (beyond := (upper == side) & (log_p < tails[side][last])).any():
                x[beyond] = self._stepped_to(log_p[beyond], side, int(arm[last]), u[last], tails[side][last])
        return np.asarray(x)

    def _stepped_to(self, log_p: Array, upper: bool, arm: int, u: float, log_tail: float) -> Array:
        """In short steps, since Newton's method could leap to where the table is costly to make."""
        arms, places, logs = self.arms, [u], [log_tail]
        is_outward = (arms.way[arm] > 0) == upper
        is_power = arms.is_heavy[arm] if is_outward else arms.order[arm] < SMOOTH_ORDER
        step, last = 1.0 if is_outward else -1.0, min(arms.log_length[arm], LOG_HUGE + 9)
        while logs[-1] > log_p.min() and -LOG_HUGE - 45 < places[-1] < last:
            places.append(min(places[-1] + step, last))
            logs.append(self.tail(np.array([arm]), np.array(places[-1:]), np.array([upper])).log[0])
            step *= 4 if is_power else 1.3 if logs[-1] > 1.5 * logs[-2] else 1
        depths, wanted = -np.maximum(logs, -1e300), -log_p
        found = np.interp(wanted, depths, places) if is_power else np.interp(np.log(wanted), np.log(depths), places)
        return np.asarray(arms.anchor[arm] + arms.way[arm] * np.exp(found))

    def smaller_tail(self, arm: Rows, u: Array) -> tuple[Estimate, Mask]:
        """A tail of at most 3/4, and whether it is the upper."""
        upper = self.arms.anchor[arm] + self.arms.way[arm] * np.exp(u) > self.outline.centre
        tail = self.tail(arm, u, upper)
        wrong = tail.log > LOG_CLEARLY_LARGER
        if wrong.any():
            tail.log[wrong], tail.error[wrong] = self.tail(arm[wrong], u[wrong], ~upper[wrong])
        return tail, upper ^ wrong


def inner_edge(arms: Arms, arm: Rows, log_gap: Array | float) -> Array:
    """Where the panel next to zero ends. A very strong pole leaves it only the stretch where nothing else varies."""
    edge: Array = np.minimum(arms.log_width[arm], log_gap) - np.where(arms.order[arm] < 0.05, 36, 0)
    return edge

"""A log-density along its arms as piecewise polynomials, each of which is made when it is first needed.

A cell is interpolated at Chebyshev points in u, or in the distance itself next to a regular anchor. It is halved until
its last two coefficients, which stand for its error, are small. The cells do not depend on the order of the questions.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from engine.numerics.arms import SMOOTH_ORDER, Arms
from engine.numerics.arrays import Array, Rows
from engine.numerics.log_quadrature import RELATIVE, ROUNDING, UNDERFLOWED, Estimate

Along: TypeAlias = Callable[[Rows, Array], Estimate]
"""From arms, and a row of u for each, to the log-density."""

DEGREE = 18
NODES = chebyshev.chebpts2(DEGREE + 1)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
TO_POWERS = np.array([np.pad(chebyshev.cheb2poly(np.eye(k + 1)[k]), (0, DEGREE - k)) for k in range(DEGREE + 1)])
LOG_DISTANCES = np.log(np.maximum((1 + NODES) / 2, 1e-17))

FARTHEST = 2.0**22
"""The cells reach this far in u to either side of an anchor's width."""
_BEYOND = np.geomspace(1024, FARTHEST, 24)
LIGHT = np.concatenate([np.arange(6.0), np.arange(6.0, 60, 2), np.geomspace(60, 900, 20), _BEYOND])
HEAVY = np.concatenate([[0, 1, 2.5, 5, 10, 20], np.arange(64.0, 1000, 96), _BEYOND])
TO_POWER = -np.append([1.5, 4, 9, 24], HEAVY[6:])[::-1]
TO_FLAT = -1.5 * LIGHT[-2:0:-1]
"""The first edges of the cells, from that width: outwards, and towards an anchor. They widen slowly, since a cell that
is made asks the tables behind it for one cell more."""

LOWEST = -1e303
"""A cell that comes near this is taken to be -inf, before its coefficients overflow."""
MOST_CUTS = 20
NOISY, NOISY_CUTS = 1e-6, 6
"""After so many cuts, an error below this that the last has not made smaller is noise."""

# The rows of `_Cells.facts`.
ARM, LOW, HIGH, LINEAR, CUTS, ERROR, MADE = range(7)


class _Cells(NamedTuple):
    keys: Array
    facts: Array
    """Until a cell is made, its error is that of the cell from which it was cut."""
    powers: Array
    """A row for each power of the cell's own variable, which runs from -1 to 1."""


class LogTable:
    """Stands in for `source`, with an error of about `tolerance` more. If it is even, one arm serves for both."""

    def __init__(self, source: Along, arms: Arms, tolerance: float, is_even: bool) -> None:
        self.source, self._arms, self._tolerance, self._is_even = source, arms, tolerance, is_even
        facts = np.concatenate([self._first_cells(arm) for arm in range(1 if is_even else arms.count)], axis=1)
        self._cells = self._sorted(facts, np.zeros((DEGREE + 1, facts.shape[1])))

    def _first_cells(self, arm: int) -> Array:
        arms = self._arms
        is_far_reaching = arms.is_heavy[arm] or arms.log_length[arm] < np.inf
        inward = TO_POWER if arms.order[arm] < SMOOTH_ORDER else TO_FLAT
        inward = inward[(inward > 1 - FARTHEST) & ~arms.is_regular[arm]]
        steps = np.concatenate([[-FARTHEST], inward, HEAVY if is_far_reaching else LIGHT])
        edges, last = arms.log_width[arm] + steps, min(arms.log_length[arm], arms.log_width[arm] + FARTHEST)
        edges = np.append(edges[edges < last - 0.3], last)
        facts = np.zeros((MADE + 1, edges.size - 1))
        facts[ARM], facts[LOW], facts[HIGH], facts[ERROR] = arm, edges[:-1], edges[1:], np.inf
        facts[LINEAR, 0] = arms.is_regular[arm]
        return facts

    def _key(self, arm: Rows, u: Array) -> Array:
        """A number that rises with the arm, and along it."""
        steps = u - self._arms.log_width[arm]
        return np.asarray(4 * arm + steps / (16 + np.abs(steps)))

    def _sorted(self, facts: Array, powers: Array) -> _Cells:
        keys = self._key(facts[ARM].astype(np.intp), facts[LOW])
        order = keys.argsort()
        return _Cells(keys[order], facts.take(order, axis=1), powers.take(order, axis=1))

    def __call__(self, arm: Rows, u: Array) -> Estimate:
        arm = np.zeros_like(arm) if self._is_even else arm
        log_width = self._arms.log_width[arm, None]
        within = np.minimum(np.maximum(u, log_width - FARTHEST), log_width + FARTHEST)
        keys, cells = self._key(arm[:, None], within), self._cells
        while True:
            cell = cells.keys.searchsorted(keys, side="right") - 1
            wanted = np.zeros(cells.keys.size, bool)
            wanted[cell] = True
            missing = (wanted & (cells.facts[MADE] == 0)).nonzero()[0]
            if not missing.size:
                break
            # Replaced whole, so that another thread never sees it half made.
            self._cells = cells = self._made(cells, missing)
        facts = cells.facts
        below = within - facts[HIGH].take(cell)
        x = 1 + below * (2 / (facts[HIGH] - facts[LOW])).take(cell)
        if facts[LINEAR, wanted].any():
            x = np.where((facts[LINEAR] > 0).take(cell), 2 * np.exp(np.maximum(below, -50)) - 1, x)
        logs = cells.powers[-1].take(cell)
        for row in cells.powers[-2::-1]:
            logs *= x
            logs += row.take(cell)
        # Past the last cell the values are only rough, and fall so that every integral ends.
        outside = np.abs(u - within)
        return Estimate(logs - 2 * np.maximum(u - within, 0), facts[ERROR].take(cell) + np.minimum(outside, 1e6))

    def _made(self, cells: _Cells, missing: Rows) -> _Cells:
        """With each of these cells either made or cut in two."""
        facts = cells.facts[:, missing]
        low, high, is_linear = facts[LOW], facts[HIGH], facts[LINEAR] > 0
        width = np.where(is_linear, 1, high - low)
        u = high[:, None] + np.where(is_linear[:, None], LOG_DISTANCES, width[:, None] * (NODES - 1) / 2)
        logs, errors = self.source(facts[ARM].astype(np.intp), u)
        top, bottom = logs.max(axis=1), logs.min(axis=1)
        is_empty, is_finite = top < LOWEST / 100, bottom > LOWEST
        series = np.where((is_finite & ~is_empty)[:, None], logs - top[:, None], 0) @ TO_SERIES
        own = np.where(is_empty, 0, np.where(is_finite, np.abs(series[:, -2:]).sum(axis=1), np.inf))
        size, inherited = np.abs(logs).min(axis=1), np.where(is_empty, 0, errors.max(axis=1))
        noise = ROUNDING * (2 * size + np.minimum((top - bottom) / width, 20 * size) * np.abs(high))
        allowed = self._tolerance + noise + errors.min(axis=1) / 2 + np.where(size > UNDERFLOWED, RELATIVE * size, 0)
        is_stuck = (facts[CUTS] >= MOST_CUTS) | (
            (facts[CUTS] >= NOISY_CUTS) & (own < NOISY) & (own > 0.7 * facts[ERROR])
        )
        done = (own <= allowed) | is_empty | is_stuck

        powers = series @ TO_POWERS
        powers[:, 0] += np.where(is_empty, -np.inf, top)
        facts[ERROR], facts[MADE] = np.where(done, np.minimum(own + inherited, 1e300), own), done
        outer = facts[:, ~done]
        middle = np.where(is_linear, high - 2 ** facts[CUTS], (low + high) / 2)[~done]
        facts[HIGH, ~done], outer[LOW], outer[LINEAR] = middle, middle, 0
        facts[CUTS] += 1
        outer[CUTS] += 1
        all_facts = np.concatenate([cells.facts, outer], axis=1)
        all_powers = np.concatenate([cells.powers, np.zeros((DEGREE + 1, middle.size))], axis=1)
        all_facts[:, missing], all_powers[:, missing] = facts, powers.T
        return self._sorted(all_facts, all_powers)

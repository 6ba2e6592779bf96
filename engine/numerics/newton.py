"""Newton's method for a few equations in parameters that have domains."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from engine.numerics.arrays import Array
from engine.numerics.roots import ends_of
from engine.parameters import Domain

Point: TypeAlias = tuple[float, ...]
Residual: TypeAlias = Callable[[Point], Array | None]
"""None where it does not exist or is not finite."""

MOST_STEPS = 60
MOST_HALVINGS = 12
LONGEST_STEP = 4.0
"""Along a logarithmic axis, at first. The limit doubles while full steps succeed."""

SOLVED = 1e-14
PROBE = 1e-7
"""The change in the residual from which a slope is taken, relative to its size if that is above 1."""


@dataclass(frozen=True)
class Axis:
    """Steps in one parameter: in its logarithm if it is a size, in its log odds if it is a share, or else plain."""

    domain: Domain

    @property
    def is_plain(self) -> bool:
        return self.domain.low < 0 and not self._is_share

    @property
    def _is_share(self) -> bool:
        return self.domain.high - self.domain.low <= 2 and not self.domain.either_sign

    def moved(self, value: float, step: float) -> float:
        """It stops at the ends of the domain."""
        low, high = ends_of(self.domain)
        if self.is_plain:
            return min(max(value + step, low), high)
        if self._is_share:
            base, top = (round(end) if abs(end - round(end)) < 0.01 else end for end in (low, high))
            odds = math.log(max(value - base, 1e-300)) - math.log(max(top - value, 1e-17)) + step
            return min(max(base + (top - base) * float(special.expit(odds)), low), high)
        size = max(abs(value), 1e-300) * math.exp(min(step, 700))
        return math.copysign(min(max(size, self.domain.low), high), value)


def _moved(axes: Sequence[Axis], point: Point, step: Array) -> Point:
    moves = zip(axes, point, step.tolist(), strict=True)
    return tuple(axis.moved(value, each) if each else value for axis, value, each in moves)


def slopes(residual: Residual, axes: Sequence[Axis], point: Point, here: Array, probes: Array) -> Array:
    """The Jacobian, by differences. `probes` holds the step for each axis, and is adapted in place."""
    columns = np.zeros((here.size, len(axes)))
    wanted = PROBE * max(1, float(np.abs(here).max()))
    for i, axis in enumerate(axes):
        for _ in range(6):
            least = 64 * math.ulp(point[i]) if axis.is_plain else 1e-13
            step = math.copysign(min(max(abs(probes[i]), least), 1e300 if axis.is_plain else 0.5), probes[i])
            beside = _moved(axes, point, step * (np.arange(len(axes)) == i))
            there = None if beside == point else residual(beside)
            if there is None:
                probes[i] = -step / 4
                continue
            change = float(np.abs(there - here).max())
            columns[:, i] = (there - here) / (beside[i] - point[i] if axis.is_plain else step)
            probes[i] = step * min(wanted / change, 1e4) if change else step * 1e4
            if wanted / 100 < change < wanted * 100 or (change > wanted and abs(step) == least):
                break
    return np.where(np.isfinite(columns), columns, 0)


def _inverse(jacobian: Array) -> Array:
    sizes = np.abs(jacobian).max(axis=0)
    sizes[sizes == 0] = 1
    return np.asarray(np.linalg.pinv(jacobian / sizes, 1e-9) / sizes[:, None])


def first_probes(axes: Sequence[Axis], unit: float) -> Array:
    return np.array([PROBE * (unit if axis.is_plain else 1) for axis in axes])


def descend(residual: Residual, axes: Sequence[Axis], point: Point, unit: float) -> Point:
    """Where damped Newton steps lead, be it a root or not. `unit` is a guess at the scale of the plain axes.

    A step is kept if it shortens the residual, or the Newton step that would follow it. The latter is Deuflhard's
    natural test, which does not stall in a narrow valley.
    """
    here, probes, longest, crawls = residual(point), first_probes(axes, unit), LONGEST_STEP, 0
    curved = np.array([not axis.is_plain for axis in axes])
    for _ in range(MOST_STEPS):
        if here is None or (size := math.hypot(*here)) < SOLVED:
            break
        inverse = _inverse(slopes(residual, axes, point, here, probes))
        step, weights = -inverse @ here, np.where(curved, 1, PROBE / np.abs(probes))
        share = longest / max(longest, float(np.abs(step[curved]).max(initial=0)))
        for halvings in range(MOST_HALVINGS if size > 1e-9 else 1):
            trial = _moved(axes, point, share * 0.5**halvings * step)
            there = None if trial == point else residual(trial)
            if there is None:
                continue
            is_nearer = math.hypot(*(weights * (inverse @ there))) < 0.9 * math.hypot(*(weights * step))
            if math.hypot(*there) < size or (is_nearer and size > 1e-9):
                break
        else:
            break
        longest = LONGEST_STEP if halvings else 2 * longest
        crawls += math.hypot(*there) > 0.95 * size
        point, here = trial, there
        if crawls > 10:
            break
    return point

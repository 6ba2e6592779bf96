"""A log-likelihood over unbounded coordinates, and the climb to its top."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize, special

from engine.inference.fitting.data import Data
from engine.inference.fitting.models import INVALID, Model
from engine.numerics.arrays import Array
from engine.parameters import Parameter

Height = Callable[[Array], float]

KEPT_HEIGHTS = 100

SMOOTH_STEP, KINKED_STEP = 0.02, 1.5
"""For differences, in standard errors. Where the likelihood has corners, only a wide step sees its true curvature."""


def kind(each: Parameter) -> str:
    """Of its coordinate. A search cannot pass through the zero of a parameter that may have either sign."""
    if each.domain.low < 0:
        return "plain"
    return "logit" if each.domain.high == 1 else "log"


@dataclass(frozen=True)
class Surface:
    """The coordinates are zero at the origin, and have no unit. So a search takes the same path in any unit."""

    model: Model
    data: Data
    known: Mapping[str, float]
    free: Sequence[Parameter]
    origin: Mapping[str, float]
    spread: float
    """Of the data."""

    def _unit(self, each: Parameter) -> float:
        return self.model.unit(each, self.origin[each.name], self.spread)

    def values(self, u: Array) -> dict[str, float]:
        """A coordinate past a parameter's limit gives the limit."""
        found = dict(self.known)
        for each, coordinate in zip(self.free, u.tolist(), strict=True):
            origin, domain, way = self.origin[each.name], each.domain, kind(each)
            if way == "plain":
                value = origin + coordinate * self._unit(each)
            elif way == "log":
                value = abs(origin) * math.exp(min(coordinate, 700))
            else:
                value = float(special.expit(special.logit(origin) + coordinate)) if coordinate else origin
            value = float(min(max(value, domain.low), domain.high))
            found[each.name] = math.copysign(value, origin) if domain.either_sign else value
        return found

    def rates(self, u: Array) -> Array:
        """The derivative of each free parameter by its coordinate."""
        values = self.values(u)

        def rate(each: Parameter) -> float:
            value = values[each.name]
            return {"plain": self._unit(each), "log": value, "logit": value * (1 - value)}[kind(each)]

        return np.array([rate(each) for each in self.free])

    @cached_property
    def _heights(self) -> dict[bytes, float]:
        return {}

    def height(self, u: Array) -> float:
        """The last few are kept, since each stage of a search begins where another has ended."""
        if (key := u.tobytes()) not in self._heights:
            if len(self._heights) >= KEPT_HEIGHTS:
                self._heights.clear()
            self._heights[key] = self._height(u)
        return self._heights[key]

    def _height(self, u: Array) -> float:
        try:
            total = self.data.log_likelihood(self.model.make(self.values(u)))
        except INVALID:
            return -math.inf
        return total if total < math.inf else -math.inf

    def pinned(self, u: Array, values: Mapping[str, float]) -> tuple["Surface", Array]:
        """With these parameters no longer free, and what is left of the point."""
        kept = np.array([each.name not in values for each in self.free], dtype=bool)
        free = [each for each in self.free if each.name not in values]
        return replace(self, known={**self.known, **values}, free=free), u[kept]

    def climb(self, u: Array, basis: Array | None = None, effort: int = 250) -> tuple[Array, bool]:
        """By Nelder and Mead's simplex, which needs no derivative. Also whether it settled."""
        if not u.size:
            return u, True
        axes = np.diag(axis_steps(self.height, u, 2)) if basis is None else basis
        found = optimize.minimize(
            lambda z: -self.height(u + axes @ z),
            np.zeros(u.size),
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([np.zeros(u.size), np.eye(u.size)]),
                "xatol": math.inf if basis is not None and u.size > 2 else 1e-3,
                "fatol": 1e-8 + 1e-14 * self.data.size,
                "maxfev": effort * u.size,
            },
        )
        return u + axes @ found.x, bool(found.success)


def axis_steps(height: Height, u: Array, drop: float) -> Array:
    """Along each axis, a step at which the height falls by about this much on average, or else the longest tried."""
    top, steps = height(u), np.empty(u.size)
    for index, direction in enumerate(np.eye(u.size)):
        step = 0.1
        for _ in range(40):
            fall = top - (height(u + step * direction) + height(u - step * direction)) / 2
            if drop / 3 <= fall <= 3 * drop or (fall < drop and step > 3 * max(1, abs(u[index])) and fall < 1e-9):
                break
            step *= min(max(math.sqrt(drop / fall), 0.1), 5) if fall > 0 else 5
        steps[index] = min(step, 1e300)
    return steps


def slope(height: Height, u: Array, basis: Array, step: float) -> Array:
    return np.array([(height(u + step * each) - height(u - step * each)) / (2 * step) for each in basis.T])


def _differences(height: Height, u: Array, top: float, basis: Array, step: float) -> tuple[Array, Array]:
    """The slope along the basis and the curvature downwards, by central differences at k (k + 1) points."""
    moves = step * basis.T
    up, down = (np.array([height(u + side * each) for each in moves]) for side in (1, -1))
    falls = 2 * top - up - down
    curvature = np.diag(falls)
    for i in range(u.size):
        for j in range(i):
            both = 2 * top - height(u + moves[i] + moves[j]) - height(u - moves[i] - moves[j])
            curvature[i, j] = curvature[j, i] = (both - falls[i] - falls[j]) / 2
    return (up - down) / (2 * step), curvature / step**2


def _turn(curvature: Array) -> tuple[Array, bool]:
    """What takes a basis to one in which the curvature is ±1, and whether it was near +1 already."""
    sizes, directions = np.linalg.eigh(curvature)
    return directions / np.sqrt(np.maximum(np.abs(sizes), 1e-4)), bool(0.5 < sizes[0] <= sizes[-1] < 2)


def whitened(height: Height, u: Array, step: float) -> Array | None:
    """A matrix B with B Bᵀ the inverse of the curvature at u: the covariance. None if u is no clear peak.

    Each round measures the curvature along the last one's directions, so a long, narrow ridge does no harm.
    """
    basis, top = np.diag(axis_steps(height, u, 0.5)), height(u)

    def bend(direction: Array) -> float:
        return (2 * top - height(u + step * direction) - height(u - step * direction)) / step**2

    for _ in range(6):
        curvature = np.diag([bend(each) for each in basis.T])
        for i, j in itertools.combinations(range(u.size), 2):
            curvature[i, j] = curvature[j, i] = (bend(basis[:, i] + basis[:, j]) - bend(basis[:, i] - basis[:, j])) / 4
        if not np.isfinite(curvature).all():
            return None
        turn, is_white = _turn(curvature)
        basis = basis @ turn
        if is_white:
            return basis
    return None


def smooth_step(basis: Array) -> float:
    """Shorter where an error spans several e-folds, over which the height is far from a parabola."""
    return SMOOTH_STEP / min(max(float(np.abs(basis).max()) ** 2, 1), 30)


def ascend(height: Height, u: Array, basis: Array, most: int = 40) -> tuple[Array, Array | None]:
    """Newton's method, with differences along the last step's whitened basis.

    A curvature of the wrong sign is reversed, and a step is shortened until it rises. The basis, as `whitened` gives
    it, is None unless a smooth peak was reached. The point is then the highest that was seen.
    """
    top, reach, failures = height(u), 1.0, 0
    for _ in range(most):
        step = smooth_step(basis)
        rise, curvature = _differences(height, u, top, basis, step)
        if not np.isfinite(curvature).all():
            basis, failures = basis / 10, failures + 1
        else:
            turn, is_white = _turn(curvature)
            move, size = basis @ turn @ (rise @ turn), float(np.abs(rise @ turn).max())
            if is_white and size < 0.015 * step:
                # The difference's own bias matters here, and Richardson's rule removes it.
                finer = slope(height, u, basis, step / 10)
                last = (finer + (finer - rise) / 99) @ turn
                if not np.abs(last).max() < 0.02:
                    return u, None
                return u + basis @ turn @ last, basis @ turn
            basis = basis @ turn
            move *= min(1, reach / (np.abs(move).max() or 1))
            for share in (1, 0.3, 0.1, 0.01, 0.001):
                # Beside the peak, that bias can outweigh the rise.
                if (there := height(u + share * move)) > top - 1e-5 * (is_white and size < 3e-3):
                    u, top, reach = u + share * move, there, reach * 2 if share == 1 else max(reach / 2, 1)
                    break
            else:
                failures += 1
        if failures > 3 or np.abs(basis).max() > 1e4:
            break
    return u, None

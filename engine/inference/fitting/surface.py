"""A log-likelihood over unbounded coordinates, and the climb to its top."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from engine import Distribution, Parameter, ParameterError
from engine.inference.fitting.data import Data
from engine.numerics.arrays import Array

Height = Callable[[Array], float]

SMOOTH_STEP, KINKED_STEP = 0.02, 1.5
"""For differences, in standard errors. Where the likelihood has corners, only a wide step sees its true curvature."""


@dataclass(frozen=True)
class Surface:
    family: type[Distribution]
    data: Data
    known: Mapping[str, float]
    free: Sequence[Parameter]
    sign: float = 1
    """Of a parameter that may have either. A search cannot pass through its zero."""

    def _kind(self, each: Parameter) -> str:
        if each.domain.either_sign or each.domain.low < 0:
            return "plain"
        return "logit" if each.domain.high == 1 else "log"

    def coordinates(self, values: Mapping[str, float]) -> Array:
        def one(each: Parameter) -> float:
            value, kind = values[each.name], self._kind(each)
            if kind == "plain":
                return value
            return float(np.clip(special.logit(value), -30, 30)) if kind == "logit" else math.log(max(value, 1e-300))

        return np.array([one(each) for each in self.free])

    def values(self, u: Array) -> dict[str, float]:
        """A coordinate past a parameter's limit gives the limit."""
        found = dict(self.known)
        for each, coordinate in zip(self.free, u, strict=True):
            value = {"plain": float, "logit": special.expit, "log": np.exp}[self._kind(each)](coordinate)
            sign, value = (self.sign, abs(value)) if each.domain.either_sign else (1, value)
            found[each.name] = sign * float(min(max(value, each.domain.low), each.domain.high))
        return found

    def height(self, u: Array) -> float:
        try:
            total = self.data.log_likelihood(self.family(**self.values(u)))
        except ParameterError:
            return -math.inf
        return total if total < math.inf else -math.inf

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


def whitened(height: Height, u: Array, step: float) -> Array | None:
    """A matrix B with B Bᵀ the inverse of the curvature at u: the covariance. None if u is no clear peak.

    Each round measures the curvature along the last one's directions, so a long, narrow ridge does no harm.
    """
    basis, top = np.diag(axis_steps(height, u, 0.5)), height(u)

    def bend(direction: Array) -> float:
        return (2 * top - height(u + step * direction) - height(u - step * direction)) / step**2

    for _ in range(6):
        own = [bend(each) for each in basis.T]
        curvature = np.diag(own)
        for i in range(u.size):
            for j in range(i):
                curvature[i, j] = curvature[j, i] = (
                    bend(basis[:, i] + basis[:, j]) - bend(basis[:, i] - basis[:, j])
                ) / 4
        if not np.isfinite(curvature).all():
            return None
        sizes, directions = np.linalg.eigh(curvature)
        basis = basis @ directions / np.sqrt(np.maximum(np.abs(sizes), 1e-4))
        if 0.5 < sizes[0] <= sizes[-1] < 2:
            return np.asarray(basis)
    return None

"""The search for the greatest likelihood: Newton's method where that arrives, and otherwise a simplex."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from engine.facts import Values
from engine.inference.fitting.data import EVERYWHERE, Data
from engine.inference.fitting.models import Model
from engine.inference.fitting.surface import KINKED_STEP, SMOOTH_STEP, Surface, ascend, slope, whitened
from engine.numerics.arrays import Array

MOST_WHOLE_TRIES = 400


class Top(NamedTuple):
    surface: Surface
    u: Array
    basis: Array | None
    """As `whitened` gives it, if Newton's method has shown this to be a smooth peak."""
    settled: bool = True
    by_newton: bool = False


def highest(model: Model, data: Data, known: Values, roughly: bool = False) -> Top:
    """Over the parameters that are not known, from each of the model's starts."""
    rough = model.rough(data)
    free = [each for each in model.parameters if each.name not in (*known, *model.dependent)]
    surfaces = [Surface(model, data, known, free, each, rough.summary.half_iqr) for each in model.starts(rough, known)]
    if len(surfaces) == 1:
        return climbed(surfaces[0], np.zeros(len(free)), roughly)
    tops = [climbed(each, np.zeros(len(free)), roughly=True) for each in surfaces]
    best = max(tops, key=lambda top: top.surface.height(top.u))
    return climbed(best.surface, best.u, roughly)


def climbed(surface: Surface, u: Array, roughly: bool = False) -> Top:
    """`roughly` is content with where Newton's method ends, as it does far out on a ridge that rises for ever."""
    model, data = surface.model, surface.data
    if not u.size or surface.height(u) == -math.inf:
        return Top(surface, u, None, not u.size)
    if not model.facts.kinked:
        u, basis = ascend(surface.height, u, np.eye(u.size) / math.sqrt(data.size))
        if roughly:
            return Top(surface, u, None)
        if basis is not None and _is_contained(surface, u, basis) and _is_smooth(surface, u, basis):
            # A start that is the closed form keeps its last digits.
            is_start = np.abs(np.linalg.solve(basis, u)).max() < 1e-7
            return Top(surface, np.zeros(u.size) if is_start else u, basis, by_newton=True)
    elif model.facts.closed and not (surface.known or data.spans or u.any()) and data.window == EVERYWHERE:
        return Top(surface, u, None)
    u, settled = surface.climb(u)
    if u.size > 1:
        # A simplex can collapse before it arrives. A fresh one goes on from there.
        u, settled = surface.climb(u)
    return Top(surface, u, None, settled)


def whole_numbers(model: Model, data: Data, known: Values, names: list[str]) -> dict[str, float]:
    """A pattern search over whole numbers, with the other parameters at their best for each."""
    heights: dict[tuple[float, ...], float] = {}

    def height(point: tuple[float, ...]) -> float:
        if point not in heights:
            surface, u, *_ = highest(model, data, {**known, **dict(zip(names, point, strict=True))}, roughly=True)
            heights[point] = surface.height(u)
        return heights[point]

    start = model.starts(model.rough(data), known)[0]
    domains = [each.domain for each in model.parameters if each.name in names]
    best, step = tuple(start[name] for name in names), 1
    while step and len(heights) < MOST_WHOLE_TRIES:
        moves = itertools.product(
            *({max(x - step, d.low), x, min(x + step, d.high)} for x, d in zip(best, domains, strict=True))
        )
        better = max(sorted(moves), key=height)
        best, step = (better, 2 * step) if height(better) > height(best) + 1e-9 else (best, step // 2)
    return dict(zip(names, best, strict=True))


def finished(surface: Surface, u: Array, basis: Array, kinked: bool) -> Array:
    """Along a basis in which the curvature is one, a Newton step is the slope itself."""
    top = surface.height(u)
    for _ in range(8):
        step = slope(surface.height, u, basis, 0.1 if kinked else 1e-3)
        if not kinked and np.abs(step).max() < 1e-2:
            # Near the peak the difference's own bias matters, and Richardson's rule removes it.
            step += (step - slope(surface.height, u, basis, 2e-3)) / 3
        there = surface.height(u + basis @ step)
        if not there >= top - 1e-13 * abs(top):
            break
        u, top = u + basis @ step, there
        if np.abs(step).max() < 1e-5:
            break
    return u


def sharpened(surface: Surface, u: Array, kinked: bool) -> tuple[Array, Array | None]:
    step = KINKED_STEP if kinked else SMOOTH_STEP
    basis = whitened(surface.height, u, step) if u.size else None
    # An end of the support can lie within the wide step.
    if basis is None and kinked and u.size:
        basis = whitened(surface.height, u, 0.3)
    if basis is None:
        return u, None
    if kinked:
        # Not even an end of the data is known to much better than 1/n: less is a parameter wedged against another.
        return u, basis if np.linalg.norm(basis, axis=1).min() > 1e-4 / surface.data.size else None
    if not _is_smooth(surface, u, basis):
        return sharpened(surface, u, kinked=True)
    u = finished(surface, u, basis, kinked)
    basis = whitened(surface.height, u, step)
    is_peak = basis is not None and np.abs(slope(surface.height, u, basis, 1e-3)).max() < 0.02
    return u, basis if is_peak and _is_contained(surface, u, basis) else None


def _is_smooth(surface: Surface, u: Array, basis: Array) -> bool:
    """At a corner, the curvature seems a tenth as great with ten times the step."""
    step, top = 10 * SMOOTH_STEP, surface.height(u)
    falls = (2 * top - surface.height(u + step * each) - surface.height(u - step * each) for each in basis.T)
    return all(fall > 0.35 * step**2 for fall in falls)


def _is_contained(surface: Surface, u: Array, basis: Array | None) -> bool:
    """Far out on a ridge that rises for ever, rounding can pass for a peak. Its errors are then many powers of ten."""
    assert basis is not None
    spreads = np.linalg.norm(basis, axis=1)
    return all(spread < 30 or each.domain.low < 0 for each, spread in zip(surface.free, spreads, strict=True))

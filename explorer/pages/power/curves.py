"""The power curves: against the effect, and against n."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.inference.power import LARGEST_EFFECT, SIZE, T_TESTS, VARIANCE_TESTS, Design
from engine.numerics.arrays import Array
from explorer.pages.power.densities import ALTERNATIVE
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import DOTTED, Drawing, Pen

TARGET = Pen("pin1", 2, DOTTED)
POWER = Axis(0, 1.04)
NEARLY_SURE = 0.98
"""A curve is shown at least until it gets this high."""
POINTS = 40
"""Where a curve rises. Its flat end gets fewer."""
RUNGS = 12


def _reach(ladder: Array, powers: Callable[[Array], Array]) -> float:
    """The first rung at which the power is nearly sure, or else the last. The far rungs are slow and seldom needed."""
    for start in range(0, ladder.size, RUNGS):
        rungs = ladder[start : start + RUNGS]
        if (sure := powers(rungs) >= NEARLY_SURE).any():
            return float(rungs[sure][0])
    return float(ladder[-1])


def _effects(design: Design, sign: int, distances: Array) -> Array:
    """At these distances from no effect. A ratio moves in equal steps of its logarithm."""
    return np.exp(sign * distances) if design.test in VARIANCE_TESTS else sign * distances + 0.0


def _distance(design: Design, effect: float) -> float:
    return abs(math.log(effect) if design.test in VARIANCE_TESTS else effect)


def _without_effect(design: Design) -> Design:
    """The curve against the effect is the same for all effects, and so is its key in a cache."""
    return replace(design, effect=design.no_effect)


@lru_cache(maxsize=64)
def _effect_reach(design: Design, sign: int) -> float:
    ladder = np.unique(np.minimum(1.3 ** np.arange(45) / math.sqrt(design.n), _distance(design, LARGEST_EFFECT)))
    return _reach(ladder, lambda distances: design.powers(_effects(design, sign, distances)))


def _side(design: Design, sign: int) -> int:
    """The side that is computed for this one. A t test's curve is symmetric."""
    return 1 if design.test in T_TESTS else sign


def effect_extent(design: Design) -> dict[int, float]:
    """How far the plot goes on each side of no effect that it shows, by the side's sign."""
    if design.two_sided and design.test in T_TESTS + VARIANCE_TESTS:
        signs = [-1, 1]
    else:
        signs = [-1 if design.effect < design.no_effect else 1]
    own = min(1.1 * _distance(design, design.effect), _distance(design, LARGEST_EFFECT))
    return {sign: max(_effect_reach(_without_effect(design), _side(design, sign)), own) for sign in signs}


@lru_cache(maxsize=64)
def _branch(design: Design, sign: int, end: float) -> tuple[Array, Array]:
    """Distances from no effect, and their powers."""
    reach = _effect_reach(design, sign)
    distances = np.linspace(0, min(reach, end), POINTS)
    if end > reach:
        distances = np.append(distances, np.geomspace(reach, end, 10)[1:])
    return distances, design.powers(_effects(design, sign, distances))


def effect_drawing(design: Design, label: str, target: float | None, extent: dict[int, float]) -> Drawing:
    branches = {sign: _branch(_without_effect(design), _side(design, sign), end) for sign, end in extent.items()}
    effects = np.concatenate([_effects(design, sign, distances) for sign, (distances, _) in branches.items()])
    effects, once = np.unique(effects, return_index=True)
    powers = np.concatenate([each for _, each in branches.values()])[once]
    x = Axis.over(float(effects[0]), float(effects[-1]), log=design.test in VARIANCE_TESTS)
    return _drawing(x, label, (effects, powers), (design.effect, math.exp(design.power.log)), target)


def _most_size(design: Design) -> float:
    return min(SIZE.high, 50 * design.n)


@lru_cache(maxsize=64)
def _size_reach(design: Design, most: float) -> float:
    ladder = np.unique(np.minimum(8 * 1.5 ** np.arange(30), most).round())
    return _reach(ladder, lambda sizes: design.powers(sizes=sizes))


def size_extent(design: Design) -> float:
    """The largest n that the plot shows."""
    return min(max(_size_reach(design, _most_size(design)), math.ceil(1.1 * design.n)), SIZE.high)


def size_drawing(design: Design, label: str, target: float | None, end: float) -> Drawing:
    reach = min(_size_reach(design, max(_most_size(design), end)), end)
    parts = np.linspace(SIZE.low, reach, POINTS), np.geomspace(SIZE.low, end, 12), [design.n]
    sizes = np.unique(np.concatenate(parts).round())
    x, curve = Axis(0, 1.04 * end, whole=True), (sizes, design.powers(sizes=sizes))
    return _drawing(x, label, curve, (design.n, math.exp(design.power.log)), target)


def _drawing(
    x: Axis, label: str, curve: tuple[Array, Array], point: tuple[float, float], target: float | None
) -> Drawing:
    drawing = Drawing(x, POWER, label, "Power")
    values, powers = curve
    drawing.record("power", values, powers)
    if target:
        drawing.line([x.start, x.end], [target, target], TARGET)
        drawing.record("target", values[[0, -1]], target)
    drawing.line(x.place(values), powers, ALTERNATIVE)
    drawing.crosshair(float(x.place(point[0])), point[1])
    return drawing

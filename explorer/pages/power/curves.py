"""The power curves: against the effect, and against n."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.inference.power import LARGEST_EFFECT, SIZE, T_TESTS, VARIANCE_TESTS, Design
from engine.numerics.arrays import Array
from explorer.components.axes import Axis
from explorer.components.drawing import DOTTED, Drawing, Pen
from explorer.pages.power.densities import ALTERNATIVE

TARGET = Pen("pin1", 2, DOTTED)
POWER = Axis(0, 1.04)
NEARLY_SURE = 0.98
"""A curve is shown at least until it gets this high."""
SURE = 0.9999
"""From here on a rising curve cannot be told from 1, and is not computed."""
POINTS = 28


@lru_cache(maxsize=4096)
def _power(design: Design) -> float:
    return math.exp(design.power.log)


def _rising(designs: Iterable[Design]) -> Array:
    powers: list[float] = []
    for design in designs:
        powers.append(1.0 if powers and powers[-1] > SURE else _power(design))
    return np.array(powers)


def _branch(design: Design, sign: int) -> tuple[Array, Array]:
    """Effects on one side of none, outwards, and their powers. A ratio moves in equal steps of its logarithm."""
    ratio = design.test in VARIANCE_TESTS

    def at(distance: float) -> Design:
        return replace(design, effect=math.exp(sign * distance) if ratio else sign * distance)

    farthest, own = (abs(math.log(each) if ratio else each) for each in (LARGEST_EFFECT, design.effect))
    reach = 1 / math.sqrt(design.n)
    while reach < farthest and _power(at(reach)) < NEARLY_SURE:
        reach = min(1.3 * reach, farthest)
    distances = np.linspace(0, reach, POINTS)
    if (end := min(1.1 * own, farthest)) > reach:
        distances = np.append(distances, np.geomspace(reach, end, 10)[1:])
    designs = [at(float(distance)) for distance in distances]
    return np.array([each.effect for each in designs]), _rising(designs)


def effect_drawing(design: Design, label: str, target: float | None) -> Drawing:
    if design.two_sided and design.test in T_TESTS:
        effects, powers = _branch(design, 1)
        branches = [(-effects, powers), (effects, powers)]
    elif design.two_sided and design.test in VARIANCE_TESTS:
        branches = [_branch(design, -1), _branch(design, 1)]
    else:
        branches = [_branch(design, -1 if design.effect < design.no_effect else 1)]
    effects = np.concatenate([each for each, _ in branches])
    x = Axis.over(float(effects.min()), float(effects.max()), log=design.test in VARIANCE_TESTS)
    return _drawing(x, label, branches, (design.effect, _power(design)), target)


def size_drawing(design: Design, label: str, target: float | None) -> Drawing:
    reach, most = 8, min(int(SIZE.high), 50 * design.n)
    while reach < most and _power(replace(design, n=reach)) < NEARLY_SURE:
        reach = min(3 * reach // 2, most)
    end = min(max(reach, math.ceil(1.1 * design.n)), int(SIZE.high))
    parts = np.linspace(SIZE.low, reach, POINTS), np.geomspace(SIZE.low, end, 12), [design.n]
    sizes = np.unique(np.concatenate(parts).round())
    powers = _rising(replace(design, n=int(n)) for n in sizes)
    return _drawing(Axis(0, 1.04 * end, whole=True), label, [(sizes, powers)], (design.n, _power(design)), target)


def _drawing(
    x: Axis, label: str, branches: list[tuple[Array, Array]], point: tuple[float, float], target: float | None
) -> Drawing:
    drawing = Drawing(x, POWER, label, "Power")
    if target:
        drawing.line([x.start, x.end], [target, target], TARGET)
    for values, powers in branches:
        drawing.line(x.place(values), powers, ALTERNATIVE)
    drawing.crosshair(float(x.place(point[0])), point[1])
    return drawing

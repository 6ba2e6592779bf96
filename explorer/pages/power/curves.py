"""The power curves: against the effect, and against n."""

import math
from collections.abc import Callable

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


def _branch(design: Design, sign: int, held: Axis | None) -> tuple[Array, Array]:
    """Effects on one side of none, outwards, and their powers. A ratio moves in equal steps of its logarithm."""
    ratio = design.test in VARIANCE_TESTS

    def effects(distances: Array) -> Array:
        return np.exp(sign * distances) if ratio else sign * distances + 0.0

    farthest, own = (abs(math.log(each) if ratio else each) for each in (LARGEST_EFFECT, design.effect))
    ladder = np.unique(np.minimum(1.3 ** np.arange(45) / math.sqrt(design.n), farthest))
    reach = _reach(ladder, lambda distances: design.powers(effects(distances)))
    end = max(reach, min(1.1 * own, farthest))
    if held:
        end = max(-held.start, held.end) if design.test in T_TESTS else held.end if sign > 0 else -held.start
        end *= math.log(10) if ratio else 1
    distances = np.linspace(0, min(reach, end), POINTS)
    if end > reach:
        distances = np.append(distances, np.geomspace(reach, end, 10)[1:])
    return effects(distances), design.powers(effects(distances))


def effect_drawing(design: Design, label: str, target: float | None, held: Axis | None = None) -> Drawing:
    ratio = design.test in VARIANCE_TESTS
    if held:
        signs = [sign for sign, shown in ((-1, held.start < 0), (1, held.end > 0)) if shown]
    elif design.two_sided and design.test in T_TESTS + VARIANCE_TESTS:
        signs = [-1, 1]
    else:
        signs = [-1 if design.effect < design.no_effect else 1]
    branches = [_branch(design, signs[-1], held)]
    if len(signs) == 2:
        branches.insert(0, _branch(design, -1, held) if ratio else (0.0 - branches[0][0], branches[0][1]))
    effects, once = np.unique(np.concatenate([each for each, _ in branches]), return_index=True)
    powers = np.concatenate([each for _, each in branches])[once]
    x = held or Axis.over(float(effects[0]), float(effects[-1]), log=ratio)
    return _drawing(x, label, (effects, powers), (design.effect, math.exp(design.power.log)), target)


def size_drawing(design: Design, label: str, target: float | None, held: Axis | None = None) -> Drawing:
    most = round(held.end / 1.04) if held else min(int(SIZE.high), 50 * design.n)
    ladder = np.unique(np.minimum(8 * 1.5 ** np.arange(30), most).round())
    reach = _reach(ladder, lambda sizes: design.powers(sizes=sizes))
    end = most if held else min(max(reach, math.ceil(1.1 * design.n)), SIZE.high)
    parts = np.linspace(SIZE.low, reach, POINTS), np.geomspace(SIZE.low, end, 12), [design.n]
    sizes = np.unique(np.concatenate(parts).round())
    x, curve = held or Axis(0, 1.04 * end, whole=True), (sizes, design.powers(sizes=sizes))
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

"""Counts in three categories, drawn on a triangle with one category at each corner."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine import Multinomial, Multivariate
from engine.numerics.arrays import Array
from engine.queries import joint
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text import formatting

CORNERS = np.array([[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])
NAMES = ("A", "B", "C")
WIDEST_DOT = 0.2
TURN = np.linspace(0, 2 * np.pi, 25)


def outcomes(draws: int) -> Array:
    return joint.outcomes(draws, len(NAMES))


@lru_cache(maxsize=32)
def _outcome_names(draws: int) -> list[str]:
    return [
        ", ".join(f"{name} = {count:.0f}" for name, count in zip(NAMES, row, strict=True)) for row in outcomes(draws)
    ]


def _places(counts: Array) -> Array:
    return np.asarray(counts @ CORNERS / counts.sum(axis=-1, keepdims=True))


def nearest(draws: int, x: float, y: float) -> list[int]:
    every = outcomes(draws)
    return [int(count) for count in every[np.hypot(*(_places(every) - [x, y]).T).argmin()]]


def drawing_of(d: Multivariate | None, draws: int, chosen: Sequence[int], top: float, token: str) -> Drawing:
    """A dot's area is its probability, on a scale on which `top` fills the gap between dots."""
    drawing = Drawing(Axis(-0.12, 1.12), Axis(-0.13, 0.98), "Outcome", "Probability", bare=True)
    drawing.line(CORNERS[[0, 1, 2, 0], 0], CORNERS[[0, 1, 2, 0], 1], Pen("reference", 1.2, alpha=0.7))
    for name, (x, y), down in zip(NAMES, CORNERS, (0.6, 0.6, -1.8), strict=True):
        drawing.text(x, y, f"all {name}", "mark", "center", down)
    if d is None:
        drawing.text(0.5, 0.3, "The urn has too few balls", "mark", "center")
        return drawing
    every = outcomes(draws)
    places, masses = _places(every), d.pdf(every)
    name = f"Drawing {draws} {'with' if isinstance(d, Multinomial) else 'without'} replacement"
    drawing.record(name, _outcome_names(draws), masses, dict(zip(NAMES, every.T, strict=True)), form="categories")
    # In the triangle's own units, so that they keep their gaps at any size. NaN parts one dot from the next.
    radii = min(1 / draws, WIDEST_DOT) / 2 * np.sqrt(masses / top)
    rims = [np.append(each(TURN), np.nan) for each in (np.cos, np.sin)]
    seen = radii > 0.005
    slight = places[(masses > 0) & ~seen]
    drawing.cloud(slight[:, 0], slight[:, 1], "reference", 3, 0.8)
    xs, ys = (places[seen, i, None] + radii[seen, None] * rim for i, rim in enumerate(rims))
    drawing.polygon(xs.ravel(), ys.ravel(), token, 1)
    x, y = _places(np.array(chosen, dtype=float))
    turn, radius = np.linspace(0, 2 * np.pi, 40), min(0.6 / draws, 0.11)
    drawing.line(x + radius * np.cos(turn), y + radius * np.sin(turn), Pen("region", 2.6))
    return drawing


def column(d: Multivariate, chosen: Sequence[int]) -> list[str]:
    """The chosen outcome's probability, the means, the standard deviations, and the correlation of A and B."""
    chance = joint.chance_of(d, chosen)
    means, spreads = (", ".join(formatting.number(each, 4) for each in part) for part in (d.mean(), d.std()))
    return [formatting.probability(chance), means, spreads, formatting.number(d.corr()[0, 1])]

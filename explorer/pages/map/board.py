"""Where the families lie on the map, and how the chosen family's relations find their way between them."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.numerics.arrays import Array
from engine.relations import RELATIONS
from engine.relations.kinds import Relation
from engine.relations.places import places
from explorer.caching import shared_cache

SIZE = np.array([620, 640])
HALF_NODE = np.array([46, 20])
"""As in the stylesheet, with a margin."""

_CELLS = places()
_GRID = np.max(list(_CELLS.values()), axis=0) + 1
PLACES: dict[str, Array] = {name: SIZE * (np.add(cell, 0.5) / _GRID) for name, cell in _CELLS.items()}
SIGNS = {"special": "=", "limit": "∞", "identity": "≡", "transformation": "ƒ", "sum": "+", "mixture": "~"}
KINDS = {"special": "special case", "identity": "same tails"} | {
    each: each for each in SIGNS if each not in ("special", "identity")
}

BENDS = (0, 22, -22, 42, -42, 65, -65, 90, -90)
STEPS = np.linspace(0, 1, 81)[:, None]
NEARBY = 140
"""Relations up to this long are always drawn, faintly. Longer ones would make a tangle."""


@dataclass(frozen=True)
class Route:
    name: str
    """The id of its relation, which itself cannot be pickled."""
    points: Array
    sign: Array
    """Where its button lies."""

    @property
    def relation(self) -> Relation:
        return RELATIONS[self.name]

    @property
    def path(self) -> str:
        return "M" + _listed(self.points[[*range(0, len(self.points) - 1, 3), -1]])

    @property
    def arrow(self) -> str:
        tip, back = self.points[-1], self.points[-3] - self.points[-1]
        back = 9 * back / np.hypot(*back)
        side = 0.5 * back[::-1] * [1, -1]
        return _listed(np.array([tip, tip + back + side, tip + back - side]))


def _listed(points: Array) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


def position(point: Array) -> str:
    left, top = 100 * point / SIZE
    return f"left: {left:.1f}%; top: {top:.1f}%"


def _clearance(points: Array, centres: Array) -> Array:
    """From each point to the nearest of these nodes' boxes; negative inside one."""
    return np.asarray((np.abs(points[:, None] - centres) - HALF_NODE).max(axis=2).min(axis=1))


def _curve(start: Array, end: Array, bend: float) -> Array:
    """The part of an arc between the two nodes' boxes. A relation of a family with itself is a loop."""
    if (start == end).all():
        turn = 2 * np.pi * STEPS
        points = (
            start
            + [bend / 3, -28 if bend >= 0 else 28]
            + 17 * np.hstack([np.sin(turn), np.cos(turn) * (1 if bend >= 0 else -1)])
        )
    else:
        across = (end - start)[::-1] * [1, -1] / np.hypot(*(end - start))
        points = start + STEPS * (end - start) + 4 * STEPS * (1 - STEPS) * bend * across
    return np.asarray(points[_clearance(points, np.array([start, end])) > 0])


@shared_cache
def routes(ids: tuple[str, ...]) -> list[Route]:
    """Shortest first, each takes the bend that best keeps clear of the neighbours and of the routes before it."""
    relations, every = [RELATIONS[each] for each in ids], np.array(list(PLACES.values()))
    near = np.array([PLACES[end.id] for each in relations for end in (each.source, each.target)])
    found: list[Route] = []
    for relation in sorted(relations, key=lambda each: np.hypot(*(PLACES[each.source.id] - PLACES[each.target.id]))):
        options = []
        for bend in BENDS:
            points = _curve(PLACES[relation.source.id], PLACES[relation.target.id], bend)
            if len(points) < 5 or (points < 8).any() or (points > SIZE - 8).any():
                continue
            room = np.minimum(_clearance(points, every), 11)
            overlap = 0.0
            for other in found:
                room = np.minimum(room, np.hypot(*(points - other.sign).T) - 10)
                overlap += (np.hypot(*(points[:, None] - other.points).T).min(axis=0) < 5).mean()
            room -= 3 * np.abs(np.linspace(-1.3, 0.7, len(points)))
            cost = 60 * (_clearance(points, near) < 0).mean() + 12 * overlap + abs(bend) / 25 - 2 * room.max()
            options.append((cost, Route(relation.id, points, points[room.argmax()])))
        found.append(min(options, key=lambda option: option[0])[1])
    return found


@cache
def backdrop() -> str:
    pairs = sorted({tuple(sorted((each.source.id, each.target.id))) for each in RELATIONS.values()})
    lines = (np.array([PLACES[a], PLACES[b]]) for a, b in pairs)
    return " ".join("M" + _listed(line) for line in lines if np.hypot(*(line[1] - line[0])) <= NEARBY)

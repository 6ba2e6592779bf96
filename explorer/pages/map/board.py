"""How the chosen family's relations are drawn on the board.

Each has a button, its *sign*, just above or below the other family. Its arrow runs there through the gaps between the
nodes. Arrows of one kind and direction join like the branches of a railway; all others keep to lanes of their own.
A family with very many relations shows all their signs, but the arrows of only one kind at a time.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.numerics.arrays import Array
from engine.relations import RELATIONS
from engine.relations.kinds import Relation
from explorer.caching import shared_cache
from explorer.pages.map import lanes
from explorer.pages.map.grid import HALF_NODE, PITCH, PLACES, SIGN_RADIUS, SIZE

SIGNS = {"special": "=", "limit": "∞", "identity": "≡", "transformation": "ƒ", "sum": "+", "mixture": "~"}
KINDS = {"special": "special case", "identity": "same tails"} | {
    each: each for each in SIGNS if each not in ("special", "identity")
}

HEAD, ROUNDING = 7, 7
"""The length of an arrow's head, and the radius of a corner."""
CORNER, BARRED = 25.0, 1e4
"""What a corner costs, in pixels of an empty lane, and a step where no arrow should be."""
JOINED, CROSSED, SHARED = 0.4, 2.0, 300.0
"""What a pixel costs along an arrow of the same kind and direction, and what it adds across and along another."""
GRAZING = 0.5
"""How much dearer the lanes are that run next to a node."""
NEARBY = float(np.hypot(*PITCH)) + 1
"""Relations up to this long are always drawn, faintly. Longer ones would make a tangle."""
MOST_ARROWS = 12
"""With more relations than this, only the arrows of the chosen one's kind are drawn."""


@dataclass(frozen=True)
class Route:
    name: str
    """The id of its relation, which itself cannot be pickled."""
    points: Array
    """Its ends and corners, from the source to the target."""
    sign: Array

    @property
    def relation(self) -> Relation:
        return RELATIONS[self.name]

    @property
    def path(self) -> str:
        points, pieces = self.points, []
        for before, corner, after in zip(points, points[1:], points[2:], strict=False):
            radius = min(ROUNDING, np.hypot(*(before - corner)) / 2, np.hypot(*(after - corner)) / 2)
            enters, leaves = _towards(corner, before, radius), _towards(corner, after, radius)
            pieces.append(f"L{_listed(enters)}Q{_listed(corner, leaves)}")
        return f"M{_listed(points[0])}{''.join(pieces)}L{_listed(_towards(points[-1], points[-2], HEAD / 2))}"

    @property
    def arrow(self) -> str:
        tip = self.points[-1]
        back = _towards(tip, self.points[-2], HEAD)
        side = 0.55 * (back - tip)[::-1]
        return _listed(tip, back + side, back - side)


def _towards(start: Array, goal: Array, length: float) -> Array:
    return np.asarray(start + length * np.sign(goal - start))


def _listed(*points: Array) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


def position(point: Array) -> str:
    left, top = 100 * point / SIZE
    return f"left: {left:.2f}%; top: {top:.2f}%"


def _signs(family: str, ids: tuple[str, ...]) -> dict[str, Array]:
    """By relation. They face the chosen family, unless the signs of a nearer one already fill that gap."""
    by_other: dict[str, list[str]] = defaultdict(list)
    for name in ids:
        source, target = RELATIONS[name].source.id, RELATIONS[name].target.id
        by_other[target if source == family else source].append(name)
    found, filled = {}, set()
    for other in sorted(by_other, key=lambda each: abs(PLACES[each][1] - PLACES[family][1])):
        (x, y), names = PLACES[other], by_other[other]
        across, down = np.sign(PLACES[family] - PLACES[other])
        side = down or -1
        if (x, y + side * PITCH[1] / 2) in filled:
            side = -side
        filled.add((x, y + side * PITCH[1] / 2))
        spreads = {1: [30], 2: [-30, 30]} if other == family else {1: [10 * across], 2: [-20, 20]}
        for name, shift in zip(names, spreads.get(len(names), np.linspace(-30, 30, len(names))), strict=True):
            found[name] = np.array([x + shift, y + side * (HALF_NODE[1] + SIGN_RADIUS + 2)])
    return found


def _trimmed(corners: Array, home: Array) -> Array:
    """From the edge of the chosen family's node to the edge of the sign."""
    points, outwards = corners.copy(), np.sign(corners[1] - corners[0])
    points[0] = np.where(outwards, home + outwards * HALF_NODE, corners[0])
    points[-1] = _towards(corners[-1], corners[-2], SIGN_RADIUS)
    return points


def drawn_with(kind: str, ids: tuple[str, ...]) -> set[str]:
    """The kinds of these relations whose arrows are on the board together with those of this kind."""
    return {kind} if len(ids) > MOST_ARROWS else set(SIGNS)


@shared_cache
def routes(family: str, ids: tuple[str, ...]) -> list[Route]:
    """Shortest first, each takes the cheapest way that those before it have left."""
    home, signs = PLACES[family], _signs(family, ids)
    at_home = lanes.within(home, HALF_NODE)
    nodes = sum(lanes.within(place, HALF_NODE) for place in PLACES.values()) - at_home
    grazing = 1 + GRAZING * sum(lanes.within(place, HALF_NODE + 4) for place in PLACES.values())
    discs = {name: lanes.within(sign, SIGN_RADIUS + 2) for name, sign in signs.items()}
    obstacles = nodes + sum(discs.values())
    lines: dict[tuple[str, bool], Array] = defaultdict(lambda: lanes.covered([]))
    heads: dict[tuple[str, bool], Array] = defaultdict(lambda: np.zeros_like(at_home))
    found = []
    for name in sorted(ids, key=lambda each: np.abs(signs[each] - home).sum()):
        sign, leads_out = signs[name], RELATIONS[name].source.id == family
        line = RELATIONS[name].kind, leads_out
        own = lines[line]
        rivals = [each for each in lines if each != line and each[0] in drawn_with(line[0], ids)]
        others = sum((lines[each] for each in rivals), np.zeros_like(own))
        other_heads = sum(heads[each] for each in rivals)
        tolls = np.where(own, JOINED, 1) * grazing + CROSSED * others[::-1] + SHARED * (others + other_heads)
        tolls += BARRED * (obstacles - discs[name])
        tolls[0] += BARRED * at_home  # Beside a node there is no room for a head.
        # The last leg must be long enough for a head, so a loop cannot begin just under its sign.
        too_near = lanes.within(sign, SIGN_RADIUS + HEAD + 1)
        barred = too_near.any(axis=1, keepdims=True) & (RELATIONS[name].source is RELATIONS[name].target)
        start = np.where((at_home > 0) & ~barred, 0, np.inf)
        way = lanes.cheapest(start, sign, tolls, CORNER + BARRED * (at_home + too_near))
        lines[line] = np.maximum(own, lanes.covered(way))
        points = _trimmed(np.array([lanes.POINTS[each] for each in way]), home)
        points = points if leads_out else points[::-1]
        heads[line] = np.maximum(heads[line], lanes.within(_towards(points[-1], points[-2], HEAD / 2), HEAD / 2 + 1))
        found.append(Route(name, points, sign))
    return found


@cache
def backdrop() -> str:
    pairs = sorted({tuple(sorted((each.source.id, each.target.id))) for each in RELATIONS.values()})
    lines = ((PLACES[a], PLACES[b]) for a, b in pairs)
    return " ".join("M" + _listed(start, end) for start, end in lines if np.hypot(*(end - start)) <= NEARBY)

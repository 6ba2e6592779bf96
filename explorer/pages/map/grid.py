"""The board's measures, in pixels at its natural size. The stylesheet repeats those of a node and a sign."""

import numpy as np

from engine.numerics.arrays import Array
from engine.relations.places import places

PITCH = np.array([98, 70])
HALF_NODE = np.array([40, 16])
SIGN_RADIUS = 9
MARGIN = np.array([0, 4])

_CELLS = places()
_COLUMNS, _ROWS = np.max(list(_CELLS.values()), axis=0) + 1
SIZE = PITCH * [_COLUMNS, _ROWS] + 2 * MARGIN
PLACES: dict[str, Array] = {name: MARGIN + PITCH * np.add(cell, 0.5) for name, cell in _CELLS.items()}


def _lanes(axis: int, count: int, offsets: list[int]) -> Array:
    centres = MARGIN[axis] + PITCH[axis] * (np.arange(-1, count) + 0.5)
    lanes = np.add.outer(centres, offsets).ravel()
    return np.asarray(lanes[(lanes > 1) & (lanes < SIZE[axis] - 1)])


LANES = (
    _lanes(0, _COLUMNS, [-30, -20, -10, 0, 10, 20, 30, 43, 47, 51, 55]),
    _lanes(1, _ROWS, [0, 23, 27, 31, 35, 39, 43, 47]),
)
"""The x and the y along which arrows may run: those through a node, and then those in the gap to the next."""

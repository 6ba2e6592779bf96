"""The cheapest way along the lanes between the nodes, with few corners."""

from itertools import pairwise

import numpy as np

from engine.numerics.arrays import Array
from explorer.pages.map.grid import LANES

POINTS = np.stack(np.meshgrid(*LANES, indexing="ij"), axis=-1)
"""Where the lanes cross. A toll has a value for each, and a way is a list of their indices."""
MOST_LEGS = 8

Index = tuple[int, int]


def within(centre: Array, reach: Array | float) -> Array:
    """1 in a box round this point, and 0 elsewhere."""
    near_x, near_y = (np.abs(LANES[axis] - centre[axis]) <= np.broadcast_to(reach, 2)[axis] for axis in (0, 1))
    return np.outer(near_x, near_y).astype(float)


def _swept(cost: Array, mileage: Array, axis: int) -> Array:
    """The least cost of reaching each point by one more straight leg."""
    forwards = np.minimum.accumulate(cost - mileage, axis) + mileage
    backwards = np.flip(np.minimum.accumulate(np.flip(cost + mileage, axis), axis), axis) - mileage
    return np.asarray(np.minimum(forwards, backwards))


def cheapest(start: Array, end: Array, tolls: Array, turning: Array) -> list[Index]:
    """The corners of a way to the point `end`, from wherever it is best to begin.

    `start` is the cost of beginning at each point, `tolls` that of a pixel along x and along y, and `turning` that of a
    corner.
    """
    mileages = []
    for axis in (0, 1):
        steps = np.expand_dims(np.gradient(LANES[axis]), 1 - axis) * tolls[axis]
        mileages.append(steps.cumsum(axis) - steps / 2)
    # For each count of legs so far, the cost of being ready to set out along either axis.
    ready, arrived = [[start, start]], []
    for _ in range(MOST_LEGS):
        arrived.append([_swept(ready[-1][axis], mileages[axis], axis) for axis in (0, 1)])
        ready.append([arrived[-1][1] + turning, arrived[-1][0] + turning])

    at = (int(np.abs(LANES[0] - end[0]).argmin()), int(np.abs(LANES[1] - end[1]).argmin()))
    _, last, axis = min((arrived[leg][axis][at], leg, axis) for leg in range(MOST_LEGS) for axis in (0, 1))
    way = [at]
    for leg in range(last, -1, -1):
        lane = (slice(None), at[1]) if axis == 0 else (at[0], slice(None))
        best = int((ready[leg][axis][lane] + np.abs(mileages[axis][lane] - mileages[axis][at])).argmin())
        at = (best, at[1]) if axis == 0 else (at[0], best)
        if at != way[-1]:
            way.append(at)
        axis = 1 - axis
    return way[::-1]


def covered(way: list[Index]) -> Array:
    """1 where the way runs along x, and where it runs along y."""
    found = np.zeros((2, *POINTS.shape[:2]))
    for one, other in pairwise(way):
        (left, top), (right, bottom) = sorted((one, other))
        found[int(left == right), left : right + 1, top : bottom + 1] = 1
    return found

"""A first look at an expression: whether it is a density, where it is zero, and the mass that floats cannot reach."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np

from engine.expressions.program import Program
from engine.numerics.arrays import Array
from engine.operations.typed.ends import End
from engine.operations.typed.landmarks import landmarks_of, spike_rungs
from engine.operations.typed.panels import Panels, rough_panels
from engine.operations.typed.pieces import FARTHEST, MOST_SLOW_STEPS, TOO_MANY_SPIKES, Pieces, Unusable

LOG_UNSEEN = -715.0
"""A mass this small shows in no tail that is a float."""
LOG_FADED = -50.0
"""Spikes must have fallen this far by the last quarter turn that is looked at."""
SURELY_INTEGRABLE = 0.25
"""Next to a landmark, a mass that falls at least as this power of the distance needs no expansion."""


class Survey:
    def __init__(self, program: Program, low: Fraction | None, high: Fraction | None) -> None:
        self.pieces = pieces = Pieces(program, landmarks_of(program, low, high), low is None, high is None)
        count = pieces.sides.size
        self.ladders = [np.union1d(pieces.ladder(piece), more) for piece, more in enumerate(spike_rungs(pieces))]
        sizes = [ladder.size for ladder in self.ladders]
        owner, u = np.arange(count).repeat(sizes), np.concatenate(self.ladders)
        pieces.set_reference(owner, u)
        logs = pieces.logs(owner, u, True, [MOST_SLOW_STEPS]) + u
        self.logs = [logs[start:end] for start, end in pairwise([0, *np.cumsum(sizes)])]
        """On each ladder, of the density of u."""
        outer = zip((0, count - 1), pieces.open_ends, strict=True)
        self.open_ends = {piece: End(pieces, piece, True) for piece, is_open in outer if is_open}
        doubtful = [piece for piece in range(count) if not SURELY_INTEGRABLE < self._slopes(piece, False)[0] < math.inf]
        for end in [*(End(pieces, piece, False) for piece in doubtful), *self.open_ends.values()]:
            if not end.has_integral():
                raise Unusable(f"this density has no finite integral {end.where}")
        self.powers = {piece: end.power for piece, end in self.open_ends.items()}
        """Taken now, while mpmath is at the precision of the expansions."""
        if logs.max() == math.inf:
            raise Unusable("this density is too large to be normalised, even in logarithms")
        self.log_highest = float(logs.max())
        for piece in self.open_ends:
            for turns in pieces.turns[piece]:
                beyond = self.logs[piece][self.ladders[piece] >= turns[-8]]
                if turns[-1] < FARTHEST and (beyond > self.log_highest + LOG_FADED).any():
                    raise Unusable(TOO_MANY_SPIKES)

    def _slopes(self, piece: int, outwards: bool, k: int = 0) -> tuple[float, float]:
        """How fast the logarithm falls over the last step of a ladder, and over the one before."""
        last = slice(None, -4, -1) if outwards else slice(3)
        u, logs = self.ladders[piece][last], self.logs[piece][last]
        if logs[0] == -math.inf:
            return math.inf, math.inf
        slopes = np.diff(logs) / np.abs(np.diff(u)) - k
        return float(slopes[0]), float(slopes[-1])

    def log_beyond(self, piece: int, outwards: bool, k: int = 0, log_negligible: float = LOG_UNSEEN) -> float:
        """The integral of |x|^k times the expression, past the first or last rung of a ladder."""
        rung = -1 if outwards else 0
        slope, before = self._slopes(piece, outwards, k)
        log_height = float(self.logs[piece][rung] + k * self.ladders[piece][rung])
        if (self.pieces.program.oscillates or not outwards) and log_height < log_negligible:
            return log_height
        if slope > 0:
            log_mass = log_height - math.log(slope)
            is_power = slope > 1e-3 and abs(slope - before) < 1e-11 * slope
            if is_power or log_mass < log_negligible or log_mass == -math.inf:
                return log_mass
        return End(self.pieces, piece, outwards).log_beyond(float(self.logs[piece][rung]), k)

    def log_limit(self, piece: int) -> float:
        """Of the expression at the piece's landmark."""
        heights = self.logs[piece][:2] - self.ladders[piece][:2]
        if abs(heights[0] - heights[1]) < 1e-10:
            return float(self.pieces.logs(np.array([piece]), self.ladders[piece][:1])[0])
        return math.inf if heights[0] > heights[1] else -math.inf

    def panels(self) -> Panels:
        """Rough ones between the rungs, and one without width for what lies past either end of a ladder."""
        parts: list[tuple[Array, ...]] = []
        for piece, (u, logs) in enumerate(zip(self.ladders, self.logs, strict=True)):
            inner = [self.log_beyond(piece, False, 0, self.log_highest + LOG_UNSEEN)]
            is_open = piece in self.open_ends
            outer = [self.log_beyond(piece, True, 0, self.log_highest + LOG_UNSEEN)] if is_open else []
            edges = np.concatenate([u[:1], u, u[-1:] if is_open else []])
            near = edges[:-1], np.concatenate([inner, logs[:-1], outer])
            far = edges[1:], np.concatenate([inner, logs[1:], outer])
            side = int(self.pieces.sides[piece])
            (start, at_start), (end, at_end) = (near, far)[::side]
            parts.append(tuple(each[::side] for each in (np.full(start.size, piece), start, end, at_start, at_end)))
        return rough_panels(*map(np.concatenate, zip(*parts, strict=True)))

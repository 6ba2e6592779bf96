"""The pieces of a range, and the expression's logarithm on them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from engine.expressions import constants
from engine.expressions.program import Program, value_at
from engine.expressions.sizes import Evaluator, log_size
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Mask, Real, Rows
from engine.operations.typed import waves

NEAREST, FARTHEST = -750.0, 709.9
"""The distance between two floats has a logarithm within these."""
_RUNGS = np.concatenate([np.arange(1, 8), np.arange(8, 16, 2), np.arange(16, 60, 4), np.geomspace(60, 620, 13)])
LADDER = np.concatenate([[NEAREST], -_RUNGS[::-1], [0], _RUNGS])
"""The values of u at which a piece is first looked at."""

TOLERANCE = 3e-11
"""A value whose error may be greater is computed again in mpmath."""
DEEP, DEEP_TOLERANCE = 1000.0, 5e-12
"""This far below the bulk, the tolerance is relative to the logarithm itself."""
MOST_TURNS = 500
MOST_HALVINGS = 40
TOO_MANY_SPIKES = "this density may have more narrow peaks than can be followed: give it nearer, finite ends"
MOST_DOUBLINGS = 5
MOST_SLOW_STEPS = 60_000
"""Steps of the program in mpmath, for one integral."""


class Unusable(ValueError):
    """Why an expression is no density, or cannot be integrated."""


def grain(log_size: Array, u: Array) -> Array:
    """The relative error that the rounding of u itself causes in a mass this small, if it falls as a normal tail."""
    return 1e-15 * np.abs(log_size) * np.abs(u)


def place_text(x: float) -> str:
    mantissa, _, exponent = f"{x + 0.0:.9g}".partition("e")
    return f"x = {mantissa}" + (f"e{int(exponent)}" if exponent else "")


class Pieces:
    """In the order of x. Piece i holds the points origins[i] + sides[i] * exp(u), for u up to tops[i]."""

    def __init__(self, program: Program, landmarks: Sequence[Fraction], open_below: bool, open_above: bool) -> None:
        rows = [(landmarks[0], -1, FARTHEST)] if open_below else []
        for left, right in pairwise(landmarks):
            top = log_size((right - left) / 2)
            rows += [(left, 1, top), (right, -1, top)]
        rows += [(landmarks[-1], 1, FARTHEST)] if open_above else []
        self.program, self.open_ends = program, (open_below, open_above)
        self.origins = [origin for origin, _, _ in rows]
        self.sides, self.tops = np.array([side for _, side, _ in rows]), np.array([top for _, _, top in rows])
        self.evaluator = Evaluator(program, self.origins, self.sides.tolist())
        self.rounded = np.array([float(origin) for origin in self.origins])
        self._rests = np.array([float(origin - Fraction(float(origin))) for origin in self.origins])
        self._cuts = np.array([_float_from(origin) for origin in landmarks])
        can_spike = waves.can_spike(program)
        self.turns = [self._turns(piece) if can_spike else [] for piece in range(len(rows))]
        """Further rungs, at the first quarter turns of each wave."""
        self.reference = 0.0
        """Taken off every logarithm, so that those in the bulk are small and keep their digits."""

    def ladder(self, piece: int) -> Array:
        rungs = self._plain_ladder(piece)
        for turns in self.turns[piece]:
            rungs = np.union1d(rungs, turns[(turns > rungs[0]) & (turns < rungs[-1] - 1e-9)])
        return rungs

    def _plain_ladder(self, piece: int) -> Array:
        top = self.tops[piece]
        return np.append(LADDER[: max(1, int(np.searchsorted(LADDER, top - 0.25)))], top)

    def _turns(self, piece: int) -> list[Array]:
        found = []
        for angle in waves.angles(self.program):
            first, spacing = waves.first_turn(angle, self.origins[piece], int(self.sides[piece]))
            count = np.exp(self.tops[piece]) / spacing
            if count > MOST_TURNS and self.tops[piece] < FARTHEST:
                raise Unusable(TOO_MANY_SPIKES)
            found.append(np.log(first + spacing * np.arange(int(min(count + 1, MOST_TURNS)))))
        return found + [self._following(piece, place) for place in waves.curved_angles(self.program)]

    def _following(self, piece: int, place: int) -> Array:
        """Rungs between which this step, an angle, moves by less than a radian."""
        u, places = self._plain_ladder(piece), self.program.leading_to(place)
        for _ in range(MOST_HALVINGS):
            sign, log, _ = self.evaluator.at(np.full(u.size, piece), u, places)[place]
            wide = np.abs(np.diff(sign * np.exp(np.minimum(log, 700)))) > 1
            if not wide.any():
                return u
            u = np.union1d(u, (u[:-1] + u[1:])[wide] / 2)
            if u.size > 2 * MOST_TURNS and self.tops[piece] < FARTHEST:
                break
            u = u[: 2 * MOST_TURNS]
        raise Unusable(TOO_MANY_SPIKES)

    def point(self, piece: Rows, u: Array) -> Array:
        return np.asarray(self.rounded[piece] + (self._rests[piece] + self.sides[piece] * np.exp(u)))

    def exact_point(self, mp: Context, piece: int, u: float) -> Big:
        return constants.big(mp, self.origins[piece]) + int(self.sides[piece]) * mp.exp(u)

    def locate(self, x: Array) -> tuple[Rows, Array]:
        """The piece and u of points within the range."""
        last = self.sides.size - 1
        before = 2 * np.searchsorted(self._cuts, x, side="right") - 2 + self.open_ends[0]
        candidates = np.minimum(np.maximum([before, before + 1], 0), last)
        distances = np.abs((x - self.rounded[candidates]) - self._rests[candidates])
        piece = np.where(distances[1] < distances[0], candidates[1], candidates[0])
        return piece, np.minimum(np.maximum(np.log(distances.min(axis=0)), NEAREST), self.tops[piece])

    def set_reference(self, piece: Rows, u: Array) -> None:
        _, log, error = self.evaluator.at(piece, u, self.program.needed)[self.program.result]
        usable = np.isfinite(log) & np.isfinite(error)
        self.reference = float((log + u)[usable].max()) if usable.any() else 0.0

    def logs(
        self, piece: Rows, u: Array, check: bool = False, budget: list[int] | None = None, log_harmless: Real = -np.inf
    ) -> Array:
        """Of the expression, less the reference. With `check`, a negative or undefined value raises Unusable.

        A row of a matrix u is a panel, and needs accuracy only beside its greatest value, or to within what is
        harmless. What mpmath computes is taken off the budget.
        """
        shape = u.shape
        piece, u = np.broadcast_to(piece, shape).ravel(), u.ravel()
        sign, log, error = self.evaluator.at(piece, u, self.program.needed)[self.program.result]
        log = log - self.reference
        if len(shape) == 2:
            masses = np.where(error < 0.01, log + u, -np.inf).reshape(shape)
            top = np.maximum(masses.max(axis=1, keepdims=True), log_harmless - math.log(TOLERANCE))
            shares = np.exp(masses - top).ravel()
            error = np.where((error < 0.01) & (shares < 1), error * shares, error)
        allowed = np.where(np.abs(log) > DEEP, DEEP_TOLERANCE * np.abs(log), TOLERANCE + grain(log + u, u))
        doubtful = np.flatnonzero(~(error < allowed) | np.isnan(log))
        if budget:
            budget[0] -= doubtful.size * len(self.program.needed)
            if budget[0] < 0:
                raise Unusable("this density loses too many digits to rounding: write it so that less cancels")
        attempts = MOST_DOUBLINGS
        for i in doubtful[np.argsort(np.abs(u[doubtful]))].tolist():
            sign[i], log[i] = self._slowly(int(piece[i]), float(u[i]), attempts)
            # What vanishes at every precision, as 1 - tanh(x) does far out, will not reappear further on.
            attempts = attempts if sign[i] else 2
            if check and math.isnan(log[i]):
                raise Unusable(f"this density has no real value at {self._example(piece, u, np.arange(u.size) == i)}")
        if check and (sign < 0).any():
            raise Unusable(f"this density is negative at {self._example(piece, u, sign < 0)}")
        return np.where((sign < 0) | np.isnan(log), -np.inf, log).reshape(shape)

    def _example(self, piece: Rows, u: Array, faulty: Mask) -> str:
        """A point that lies well away from the landmarks."""
        best = np.where(faulty, np.abs(u - np.minimum(self.tops[piece], 0)), np.inf).argmin(0, keepdims=True)
        return place_text(self.point(piece[best], u[best])[0])

    def _slowly(self, piece: int, u: float, attempts: int) -> tuple[float, float]:
        """The sign and the logarithm, at a precision that is doubled until they stay the same."""
        distance_bits = abs(u) + max(0, log_size(self.origins[piece]))
        bits, before = 80 + int(1.5 * distance_bits), None
        for attempt in range(attempts):
            mp = constants.context(bits << attempt)
            try:
                value = value_at(self.program, self.program.needed, mp, self.exact_point(mp, piece, u))
            except ValueError:
                value = None
            except OverflowError:
                # A tower of exponentials. Whether it rises or falls out there is judged from its expansion.
                return 1.0, -math.inf
            if value and before and abs(value - before) < 1e-13 * abs(value):
                break
            before = value
        if not value:
            return 0.0, math.nan if value is None else -math.inf
        mp = constants.context(80 + abs(int(math.frexp(self.reference)[1])))
        return (1.0 if value > 0 else -1.0), float(mp.ln(abs(value)) - self.reference)


def _float_from(value: Fraction) -> float:
    """The least that is not below it."""
    rounded = float(value)
    return rounded if rounded >= value else math.nextafter(rounded, math.inf)

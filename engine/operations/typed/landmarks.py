"""Where an expression may have a corner, a pole or a narrow peak: at the zeros and sharp extremes of its steps."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from engine.expressions import constants
from engine.expressions.program import NOISE, Coefficients, Program, is_noise, value_at
from engine.expressions.sizes import Sized
from engine.numerics.arrays import Array, Mask
from engine.operations.typed import waves
from engine.operations.typed.pieces import FARTHEST, Pieces, Unusable

MOST_LANDMARKS = 100
MOST_QUARTER_TURNS = 16
MOST_SEARCHES = 24
LARGEST = Fraction(10) ** 300
CLOSEST = Fraction(1, 2**1070)

SHARP = 8.0
"""A peak is sharp if the second difference of its logarithm exceeds this. Rungs of a ladder could then miss it."""
SHARP_DIP = 1.5
"""The same for the size of a sum that comes near zero."""
THIRDS = np.arange(3) / 3
SPIKE_ZOOMS = 11
ZOOM = np.linspace(0, 1, 33)
OVERLAP = np.log([1.5, 1.9])
"""A search runs this far beyond the top of a piece, so that nothing hides where two meet."""

End = Fraction | None
"""None stands for no end."""


def landmarks_of(program: Program, low: End, high: End) -> list[Fraction]:
    """Sorted, with the ends that are finite. There is at least one."""
    exact = [point for step in program.steps if step.kind == "polynomial" for point in _of_polynomial(step.numbers)]
    found = _within([*exact, *_quarter_turns(program, low, high)], low, high) or [Fraction(0)]
    pieces = Pieces(program, found, low is None, high is None)
    found = _within([*found, *_searched(pieces)], low, high)
    if len(found) > MOST_LANDMARKS:
        raise Unusable(f"this density has too many corners and peaks: the limit is {MOST_LANDMARKS}")
    return found


def _within(points: Iterable[Fraction], low: End, high: End) -> list[Fraction]:
    kept = [] if low is None else [low]
    for point in sorted(set(points)):
        is_inside = (low is None or point > low) and (high is None or (point < high and _are_apart(point, high)))
        if is_inside and abs(point) <= LARGEST and (not kept or _are_apart(kept[-1], point)):
            kept.append(point)
    return kept if high is None else [*kept, high]


def _are_apart(left: Fraction, right: Fraction) -> bool:
    gap = right - left
    return gap > CLOSEST and not is_noise(gap, left)


def _of_polynomial(coefficients: Coefficients) -> list[Fraction]:
    """A line's zero, or a parabola's vertex and zeros."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) != 3:
        return []
    c, b, a = coefficients
    vertex = -b / (2 * a)
    square = vertex**2 - c / a
    if square <= NOISE * vertex**2:
        return [vertex]
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root**2 != square:
        mp = constants.context()
        root = constants.fraction(mp.sqrt(constants.big(mp, square)))
    far = vertex + root if vertex >= 0 else vertex - root
    return [vertex, far, c / a / far]


def _quarter_turns(program: Program, low: End, high: End) -> Iterator[Fraction]:
    """The zeros and extremes of sines of a straight line, if they are few."""
    if low is None or high is None:
        return
    quarter = constants.quarter_turn()
    for start, speed in waves.angles(program):
        first, last = sorted((start + speed * end) / quarter for end in (low, high))
        if last - first <= MOST_QUARTER_TURNS:
            yield from ((k * quarter - start) / speed for k in range(math.ceil(first), math.floor(last) + 1))


def _searched(pieces: Pieces) -> Iterator[Fraction]:
    """Each term of a sum is searched by itself, since another term can hide all of its peak but the top."""
    program, steps = pieces.program, pieces.program.steps
    sums = {place for place, step in enumerate(steps) if step.kind == "+" or len(step.numbers) > 3}
    terms = {each for step in steps if step.kind in ("+", "expm1", "min", "max") for each in step.operands}
    ladders = [pieces.ladder(piece) for piece in range(pieces.sides.size)]
    ladders = [ladder if ladder[-1] == FARTHEST else np.append(ladder, ladder[-1] + OVERLAP) for ladder in ladders]
    piece, u = np.arange(len(ladders)).repeat([ladder.size for ladder in ladders]), np.concatenate(ladders)
    watched = [place for place in sorted({*sums, *terms, program.result}) if place in sums or steps[place].operands]
    watched = [place for place in watched if not (program.waves[place] and any(pieces.open_ends))]
    values = pieces.evaluator.at(piece, u, sorted({each for place in watched for each in program.leading_to(place)}))
    neighbours, searches = piece[1:] == piece[:-1], []
    for place in watched:
        if place in sums:
            searches += [(place, i, i + 1, 0) for i in np.flatnonzero(_crossings(values[place]) & neighbours)]
        for direction in (1, -1) if place in sums else (1,):
            sharp = _sharp_peaks(values[place], direction) & neighbours[1:] & neighbours[:-1]
            searches += [(place, i, i + 2, direction) for i in np.flatnonzero(sharp)]
    if len(searches) > MOST_SEARCHES and not program.oscillates:
        raise Unusable(f"this density has too many narrow peaks and corners: the limit is {MOST_SEARCHES}")
    if any(pieces.turns) and len(searches) > MOST_SEARCHES:
        searches = [each for each in searches if not program.waves[each[0]]]
    for place, first, last, direction in searches[:MOST_SEARCHES]:
        arguments = pieces, program.leading_to(place), int(piece[first]), float(u[first]), float(u[last])
        yield _peak(*arguments, direction) if direction else _zero(*arguments)


def spike_rungs(pieces: Pieces) -> list[Array]:
    """For each piece, u at the zeros and sharp extremes of the steps that hold waves: too many for landmarks."""
    program, found = pieces.program, [np.empty(0)] * len(pieces.turns)
    kinds = {place: step.kind for place, step in enumerate(program.steps) if program.waves[place]}
    for piece, turns in enumerate(pieces.turns):
        if not turns:
            continue
        ladder = pieces.ladder(piece)
        ladder = ladder[ladder <= min(each[-1] for each in turns)]
        u = np.append(ladder[:-1, None] + np.diff(ladder)[:, None] * THIRDS, ladder[-1])
        for place in (place for place, kind in kinds.items() if kind in ("+", "exp")):
            places, direction = program.leading_to(place), 1 if kinds[place] == "exp" else -1
            value = pieces.evaluator.at(np.full(u.size, piece), u, places)[place]
            sharp = _sharp_peaks(value, direction, SHARP if direction > 0 else SHARP_DIP)
            # On a fine enough scale, a zero too is a dip.
            low = np.concatenate([u[:-2][sharp], u[:-1][_crossings(value)]])
            high = np.concatenate([u[2:][sharp], u[1:][_crossings(value)]])
            found[piece] = np.append(found[piece], _extremes(pieces, places, piece, low, high, direction))
    return found


def _extremes(pieces: Pieces, places: list[int], piece: int, low: Array, high: Array, direction: int) -> Array:
    for _ in range(SPIKE_ZOOMS if low.size else 0):
        u = low[:, None] + (high - low)[:, None] * ZOOM[::2]
        log = pieces.evaluator.at(np.full(u.size, piece), u.ravel(), places)[places[-1]].log.reshape(u.shape)
        best, rows = np.where(np.isnan(log), -np.inf, direction * log).argmax(axis=1), np.arange(low.size)
        low, high = u[rows, np.maximum(best - 1, 0)], u[rows, np.minimum(best + 1, u.shape[1] - 1)]
    return (low + high) / 2


def _crossings(value: Sized) -> Mask:
    sign = np.where(np.isnan(value.log), 0, value.sign)
    sure = np.isfinite(value.error)
    return np.asarray((sign[1:] * sign[:-1] < 0) & (sure[1:] | sure[:-1]))


def _sharp_peaks(value: Sized, direction: int, sharp: float = SHARP) -> Mask:
    """Entry i is about point i + 1."""
    log = direction * value.log
    before, here, after = log[:-2], log[1:-1], log[2:]
    noise = value.error[:-2] + value.error[1:-1] + value.error[2:]
    one_sign = (value.sign[:-2] == value.sign[1:-1]) & (value.sign[1:-1] == value.sign[2:])
    is_peak = (here > before + noise) & (here > after + noise) | (here > before + noise) & (here == after)
    return np.asarray(one_sign & is_peak & np.isfinite(here) & (2 * here - before - after > sharp + 10 * noise))


def _zoomed(pieces: Pieces, places: list[int], piece: int, low: float, high: float) -> tuple[Array, Sized]:
    u = low + (high - low) * ZOOM
    return u, pieces.evaluator.at(np.full(u.size, piece), u, places)[places[-1]]


def _point(pieces: Pieces, piece: int, u: float) -> Fraction:
    return pieces.origins[piece] + int(pieces.sides[piece]) * Fraction(math.exp(min(u, 700)))


def _peak(pieces: Pieces, places: list[int], piece: int, low: float, high: float, direction: int) -> Fraction:
    """A point well within it."""
    for _ in range(14):
        u, value = _zoomed(pieces, places, piece, low, high)
        log = np.where(np.isnan(value.log), -np.inf, direction * value.log)
        best = min(max(int(log.argmax()), 1), u.size - 2)
        low, high = u[best - 1], u[best + 1]
        if 2 * log[best] - log[best - 1] - log[best + 1] < 1:
            break
    return _point(pieces, piece, u[best])


def _zero(pieces: Pieces, places: list[int], piece: int, low: float, high: float) -> Fraction:
    """To all the bits of a constant, by the secant method, since a pole there has mass at every distance."""
    for _ in range(4):
        u, value = _zoomed(pieces, places, piece, low, high)
        after = int((value.sign != value.sign[0]).argmax()) or u.size - 1
        low, high = u[after - 1], u[after]
    mp = constants.context()
    a, b = pieces.exact_point(mp, piece, low), pieces.exact_point(mp, piece, high)
    middle, reach = (a + b) / 2, 2 * abs(b - a)
    with suppress(ValueError, ArithmeticError):
        at_a = value_at(pieces.program, places, mp, a)
        for _ in range(30):
            at_b = value_at(pieces.program, places, mp, b)
            a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
            if abs(b - middle) > reach:
                break
            if abs(b - a) <= mp.ldexp(abs(b), -constants.BITS):
                return constants.fraction(b)
    return _point(pieces, piece, low)

"""Every root of a function of one parameter, over a domain that may span hundreds of orders of magnitude.

The function is sampled outwards from a start, and more closely where it ceases to exist, where it changes fast, and
where it turns back short of zero. A change of sign is then closed in on by Brent's method.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple, Self

from scipy import optimize, special

from engine.numerics.arrays import LARGEST
from engine.parameters import Domain

OCTAVES = (0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 11, 16, 24, 40, 70, 130, 250, 500, 1000)
"""The first samples lie this many doublings and halvings from the start."""

NOISE = 1e-11
"""A smaller gap is no gap."""

CLOSE = 1e-9
"""The gap that a root may leave."""

COARSE = 5e-7
"""The gap that it may leave where the function is continuous, but so steep that no float lies nearer."""

SATURATED = 800.0
"""Log odds beyond those of any probability that a float can hold."""

FAST = 0.2
"""A change in a watched probability that calls for a sample in between."""


class Reading(NamedTuple):
    gap: float
    """The function's value. It may be infinite."""
    watched: tuple[float, ...] = ()
    """The log odds of probabilities that show where it can hide a peak, since each mostly moves one way."""


class Root(NamedTuple):
    value: float
    is_exact: bool = True
    """False for the first whole number after a change of sign."""


def ends_of(domain: Domain) -> tuple[float, float]:
    """The least and the greatest float in it."""
    low, high = max(-domain.high if domain.either_sign else domain.low, -LARGEST), min(domain.high, LARGEST)
    if domain.open:
        low, high = math.nextafter(low, high), math.nextafter(high, low)
    return (float(math.ceil(low)), float(math.floor(high))) if domain.integer else (float(low), float(high))


class Scan:
    """`read` gives None where the function does not exist. `landmarks` are values near which it is likely to change."""

    def __init__(
        self, read: Callable[[float], Reading | None], domain: Domain, start: float, landmarks: Iterable[float] = ()
    ) -> None:
        self._read, self._domain = read, domain
        low, high = ends_of(domain)
        self._start = min(max(float(start), low), high)
        self._landmarks = [each for each in landmarks if math.isfinite(each)]
        self._poles = [0.0, low, high]
        self._samples: dict[float, Reading | None] = {}

    def survey(self, exists: Callable[[float], bool] | None = None, edge_steps: int = 80) -> Self:
        """Sample the whole domain. `exists` is a cheaper test than `read`, for the steps that find an edge."""
        grid = self._grid()
        self._march(each for each in grid if each >= self._start)
        self._march(each for each in reversed(grid) if each <= self._start)
        self._find_edges(exists or (lambda at: self._at(at) is not None), edge_steps)
        self._split_fast_cells()
        for triple, sign in list(self._turns()):
            if sign * self._gap(triple[1]) <= NOISE:
                self._climb(triple, sign, to_the_top=False)
        return self

    def nearby_root(self) -> float | None:
        """The first that shows on the way out from the start, without a survey."""
        grid = self._grid()
        outwards = zip_longest([at for at in grid if at >= self._start], [at for at in grid[::-1] if at < self._start])
        for values in outwards:
            readings = [self._at(each) for each in values if each is not None]
            if any(readings) and (roots := self.roots()):
                return roots[0].value
        self._find_edges(lambda at: self._at(at) is not None, 12)
        return next((root.value for root in self.roots()), None)

    # Sampling

    def _at(self, value: float) -> Reading | None:
        if value not in self._samples:
            reading = self._read(value) if value in self._domain else None
            self._samples[value] = None if reading is None or math.isnan(reading.gap) else reading
        return self._samples[value]

    def _gap(self, value: float) -> float:
        reading = self._at(value)
        return reading.gap if reading else math.nan

    def _side(self, value: float) -> int:
        return (self._gap(value) > NOISE) - (self._gap(value) < -NOISE)

    def _stretches(self) -> list[list[float]]:
        """The runs of samples at which the function exists, in order."""
        runs = groupby(sorted(self._samples), lambda each: self._samples[each] is not None)
        return [list(run) for exists, run in runs if exists]

    def _grid(self) -> list[float]:
        low, high = ends_of(self._domain)
        is_size = low >= 0 or self._domain.either_sign
        octaves = [0, *OCTAVES, *(-each for each in OCTAVES if is_size or each <= 8)]
        sizes = [(abs(self._start) or 1) * 2.0**each for each in octaves]
        points = [0.0, self._start, low, high, *self._landmarks, *sizes, *(-each for each in sizes)]
        # A probability or a correlation matters by its distance from 1 too.
        points += [end * (1 - 2.0**-each) for end in (low, high) if 0.4 < abs(end) <= 1 for each in OCTAVES]
        inside = [each for each in points if low <= each <= high]
        return sorted({float(round(each)) if self._domain.integer else each + 0.0 for each in inside})

    def _march(self, values: Iterable[float]) -> None:
        """Stop once all that is watched has left the floats and recedes further: extreme members can be slow."""
        before: Reading | None = None
        for value in values:
            now = self._at(value)
            if before and now and now.watched:
                pairs = zip(before.watched, now.watched, strict=True)
                if all(SATURATED < abs(old) < abs(new) and old * new > 0 for old, new in pairs):
                    return
            before = now

    def _between(self, a: float, b: float) -> float | None:
        """The middle, or None if there is no value between them."""
        middle = self._in_equal_ratios(a, b)
        middle = a / 2 + b / 2 if middle is None else middle
        middle = float(round(middle)) if self._domain.integer else middle
        return middle if min(a, b) < middle < max(a, b) else None

    def _in_equal_ratios(self, a: float, b: float) -> float | None:
        """The middle as seen from a pole, if one of the two lies far nearer to it."""
        for pole in self._poles:
            near, far = sorted([abs(a - pole), abs(b - pole)])
            near = max(near, math.ulp(pole), self._domain.integer)
            if 4 * near < far < math.inf and not min(a, b) < pole < max(a, b):
                return pole + math.copysign(math.sqrt(near) * math.sqrt(far), a / 2 + b / 2 - pole)
        return None

    def _last_holding(self, holds: Callable[[float], bool], inside: float, outside: float, steps: int = 80) -> float:
        for _ in range(steps):
            if (middle := self._between(inside, outside)) is None:
                break
            inside, outside = (middle, outside) if holds(middle) else (inside, middle)
        return inside

    def _find_edges(self, exists: Callable[[float], bool], steps: int) -> None:
        for a, b in pairwise(sorted(self._samples)):
            if (self._at(a) is None) != (self._at(b) is None):
                inside, outside = (a, b) if self._at(a) else (b, a)
                edge = self._last_holding(lambda at: at in self._domain and exists(at), inside, outside, steps)
                self._poles.append(edge)
                for share in (0, 2**-32, 2**-16, 2**-8, 2**-4, 0.25, 0.5):
                    value = edge + share * (inside - edge)
                    self._at(float(round(value)) if self._domain.integer else value)

    def _split_fast_cells(self) -> None:
        cells = [cell for stretch in self._stretches() for cell in pairwise(stretch)]
        while cells:
            a, b = cells.pop()
            left, right = self._at(a), self._at(b)
            pairs = zip(left.watched, right.watched, strict=True) if left and right else ()
            is_fast = any(abs(special.expit(one) - special.expit(other)) > FAST for one, other in pairs)
            if is_fast and (middle := self._between(a, b)) is not None:
                cells += [(a, middle), (middle, b)]

    def _turns(self) -> Iterator[tuple[list[float], int]]:
        """Three samples about each peak (1) and trough (-1). The start of a level stretch is neither."""
        for stretch in self._stretches():
            for sign in (1, -1):
                heights = [sign * self._gap(each) for each in stretch]
                for i in range(1, len(stretch) - 1):
                    top = heights[i]
                    is_lower = [each < top - NOISE * max(1, abs(top)) for each in heights[max(0, i - 2) : i + 3]]
                    centre = min(i, 2)
                    falls_both_ways = any(is_lower[:centre]) and any(is_lower[centre + 1 :])
                    if falls_both_ways and top >= max(heights[i - 1], heights[i + 1]):
                        yield stretch[i - 1 : i + 2], sign

    def _climb(self, triple: list[float], sign: int, to_the_top: bool) -> None:
        """Close in on a turn. Short of the top, stop once it has crossed zero or plainly cannot."""
        for count in range(80):
            middles = [each for a, b in pairwise(triple) if (each := self._between(a, b)) is not None]
            points = sorted([*triple, *(each for each in middles if self._at(each))])
            if len(points) == 3:
                return
            heights = [sign * self._gap(each) for each in points]
            i = max(range(1, len(points) - 1), key=heights.__getitem__)
            triple, top = points[i - 1 : i + 2], heights[i]
            drop = top - min(heights[i - 1], heights[i + 1])
            is_decided = top > NOISE or (count > 1 and drop < -0.01 * top)
            if not drop > NOISE / 10 * max(1, abs(top)) or (is_decided and not to_the_top):
                return

    # Results

    def is_level(self) -> bool:
        """Whether the function is zero wherever it exists."""
        gaps = [reading.gap for reading in self._samples.values() if reading]
        return bool(gaps) and all(abs(gap) <= CLOSE / 10 for gap in gaps)

    def nearest(self) -> float:
        """The sample at which it exists that is nearest to the start."""
        return min((each for stretch in self._stretches() for each in stretch), key=self._distance)

    def extremes(self) -> tuple[float, float] | None:
        """The least and the greatest gap, or None if it exists nowhere."""
        for triple, sign in list(self._turns()):
            self._climb(triple, sign, to_the_top=True)
        gaps = [reading.gap for reading in self._samples.values() if reading]
        return (min(gaps), max(gaps)) if gaps else None

    def roots(self) -> list[Root]:
        """The nearest to the start comes first. A stretch of roots counts as one."""
        found = []
        for stretch in self._stretches():
            runs = [list(run) for _, run in groupby(stretch, self._side)]
            for before, run, after in zip([[], *runs], runs, [*runs[1:], []], strict=False):
                if not self._side(run[0]):
                    found.append(self._among_zeros(before, run, after))
                elif after and self._side(after[0]):
                    found.append(self._crossing(run[-1], after[0]))
        return sorted((root for root in found if root), key=lambda root: self._distance(root.value))

    def _distance(self, value: float) -> float:
        if self._domain.low > 0 and value * self._start > 0:
            return abs(math.log(abs(value)) - math.log(abs(self._start)))
        return abs(value - self._start)

    def _among_zeros(self, before: list[float], run: list[float], after: list[float]) -> Root | None:
        best = min(run, key=lambda at: (abs(self._gap(at)), at not in self._landmarks, at != 0, self._distance(at)))
        if before and after:
            is_crossed = self._side(before[-1]) != self._side(after[0])
            refined = self._crossing(before[-1], after[0]) if is_crossed and self._gap(best) else None
            return refined or Root(best)
        if 0 in run:
            return Root(0.0)
        if not before and not after:
            return Root(best)
        # The zeros last to an end of the domain. If they set in gradually, they are a limit that is never reached.
        inside, outside = (run[0], before[-1]) if before else (run[-1], after[0])
        edge = self._last_holding(lambda at: abs(self._gap(at)) <= NOISE, inside, outside)
        step = 1 if self._domain.integer else 1e-6 * abs(edge)
        return Root(best) if abs(self._gap(edge + math.copysign(step, outside - inside))) > CLOSE else None

    def _crossing(self, a: float, b: float) -> Root | None:
        """Between two samples of opposite signs. None if the function only jumps across zero."""
        while self._domain.integer or math.isinf(self._gap(a) - self._gap(b)) or self._in_equal_ratios(a, b):
            if (middle := self._between(a, b)) is None:
                break
            if self._at(middle) is None:
                return None
            a, b = (middle, b) if (self._gap(middle) > 0) == (self._gap(a) > 0) else (a, middle)
        value = min(a, b, key=lambda each: abs(self._gap(each)))
        if self._domain.integer:
            return Root(b, is_exact=False) if self._side(value) else Root(value)
        if self._between(a, b) is not None:
            with suppress(ValueError):
                value = optimize.brentq(self._gap, a, b, xtol=5e-324, rtol=1e-15, maxiter=200, disp=False)
        short = float(f"{value:.12g}")
        value = short if abs(self._gap(short)) <= max(abs(self._gap(value)), 1e-15) else value
        return Root(value) if self._is_root(value) else None

    def _is_root(self, value: float) -> bool:
        if not CLOSE < abs(self._gap(value)) < COARSE:
            return abs(self._gap(value)) <= CLOSE
        near, far = (abs(self._gap(value + step) - self._gap(value - step)) for step in _steps(value))
        return near < far / 4 < math.inf


def _steps(value: float) -> tuple[float, float]:
    """A continuous function changes in proportion over these two, and a jump does not."""
    return 16 * math.ulp(value), 256 * math.ulp(value)

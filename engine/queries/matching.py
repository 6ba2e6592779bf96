"""The values of some unknowns at which a distribution has given quantiles.

Newton's method runs from the most promising points of a grid. If it finds nothing, or an unknown is whole, one unknown
is scanned while the other keeps a quantile in place. Whatever is found is then checked against the quantiles.
"""

import math
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from engine.distribution import Distribution
from engine.numerics.arrays import LARGEST, Array
from engine.numerics.logspace import Tails
from engine.numerics.newton import Axis, Point, Residual, descend, first_probes, slopes
from engine.numerics.roots import Reading, Scan, ends_of
from engine.parameters import Domain, ParameterError

SAME_TAIL = 1e-11
SAME_QUANTILE = 2e-10
"""A quantile is met if either its tail or its value is as near as this, relatively."""

PAST_THE_TIE = 2e-12
"""A discrete cdf is aimed so much above p, lest rounding make the next value the quantile."""

SHARES = ((1.0, 1.0), (0.5, 0.5), (0.02, 0.98), (0.98, 0.02))
"""Of the masses at two discrete quantiles, the shares that are counted towards p, in the order of trying."""

RUNS = 5
"""Of Newton's method, beside that from the start. Up to four times as many are made until one succeeds."""

MOST_POINTS = 1500


class Quantile(NamedTuple):
    level: Fraction
    x: float


class Matches(NamedTuple):
    values: tuple[Point, ...]
    is_exact: bool = True
    is_any: bool = False


def checked_quantiles(quantiles: Mapping[Any, Any]) -> list[Quantile]:
    """In the order of their levels."""
    if not isinstance(quantiles, Mapping) or not quantiles:
        raise ParameterError("quantiles", quantiles, "a mapping of probabilities to values, such as {0.1: 2, 0.9: 7}")
    found = []
    for p, x in quantiles.items():
        level = Fraction(p if isinstance(p, numbers.Rational) else Domain(0, 1, open=True).check("p", p))
        if min(level, 1 - level) < 1e-305:
            raise ParameterError("p", p, "a number from 1e-300 to below 1")
        found.append(Quantile(level, Domain(-LARGEST, LARGEST).check("x", x)))
    return sorted(found)


def _pattern(values: Array) -> Array:
    """The place of some rising values in units of their span, and the logarithms of their gaps.

    Of normal scores, these are nearly linear in a location and in the logarithm of a scale.
    """
    if values.size == 1:
        return values
    return np.array([(values[0] + values[-1]) / (values[-1] - values[0]) / 2, *np.log(np.diff(values))])


class Matching:
    """`make` takes a value for each domain, and raises a ValueError where there is no member.

    There is a quantile for each unknown. Any more that are `required` are only checked. The values of parameters
    that are `held` show where to look, since an unknown may have to lie between them.
    """

    def __init__(
        self,
        make: Callable[..., Distribution],
        domains: Sequence[Domain],
        starts: Sequence[float],
        quantiles: Sequence[Quantile],
        required: Sequence[Quantile] = (),
        held: Sequence[float] = (),
    ) -> None:
        self._judge = Matching(make, domains, starts, required) if len(required) > len(quantiles) else None
        self._make, self._domains, self._start = make, domains, tuple(map(float, starts))
        self._axes = [Axis(domain) for domain in domains]
        self._x = np.array([each.x for each in quantiles])
        self._upper = np.array([2 * each.level > 1 for each in quantiles])
        self._tail = np.array([float(min(each.level, 1 - each.level)) for each in quantiles])
        self._sign = np.where(self._upper, -1, 1)
        self._scores = self._sign * special.ndtri(self._tail)
        first, last = quantiles[0].x, quantiles[-1].x
        self._span = last - first or abs(first) or 1.0
        ordered = sorted(held)
        self._beside_held = [a / 2 + b / 2 for a, b in pairwise(ordered)]
        self._beside_held += [ordered[0] - self._span, ordered[-1] + self._span] if held else []
        self._is_discrete = False
        self._bracketing: dict[Point, float] = {}
        """The discrete members seen so far that have the quantiles, with how far their cdf passes the levels."""

    # What a member misses by

    def _member(self, point: Point) -> Distribution | None:
        if not all(value in domain for value, domain in zip(point, self._domains, strict=True)):
            return None
        try:
            return self._make(*self._typed(point))
        except ValueError:
            return None

    def _typed(self, point: Point) -> Point:
        return tuple(int(value) if each.integer else value for value, each in zip(point, self._domains, strict=True))

    def _scores_at(self, point: Point, shares: Sequence[float] = (1.0,)) -> Array | None:
        """The cdf at each x as a normal score. Of a mass at x, only this share counts."""
        if (d := self._member(point)) is None:
            return None
        lower, upper = d._tails_anywhere(self._x)
        if d.discrete:
            self._is_discrete = True
            before = d._tails_anywhere(np.nextafter(self._x, -np.inf))
            at, short = _scores(Tails(lower, upper)), _scores(before)
            if (short < self._scores + 1e-9).all() and (at > self._scores - 1e-9).all() and self.holds(d):
                self._bracketing[point] = float(np.abs(at - self._scores).max())
            share = np.resize(shares, self._x.size)
            lower = np.logaddexp(lower + np.log(share), before.lower + np.log1p(-share))
            upper = np.logaddexp(upper + np.log(share), before.upper + np.log1p(-share))
            return np.asarray(_scores(Tails(lower, upper)) - PAST_THE_TIE / np.maximum(1, np.abs(self._scores)))
        return _scores(Tails(lower, upper))

    def _by_tails(self, point: Point, shares: Sequence[float] = (1.0,)) -> Array | None:
        scores = self._scores_at(point, shares)
        if scores is None:
            return None
        # Two levels can share one discrete quantile.
        return _finite(scores - self._scores if self._is_discrete else _pattern(scores) - _pattern(self._scores))

    def _by_quantiles(self, point: Point) -> Array | None:
        """Slower, but it exists also where an x lies outside the support."""
        if (d := self._member(point)) is None:
            return None
        found, wanted = ((each - self._x[0]) / self._span for each in (self._quantiles(d), self._x))
        return _finite(_pattern(found) - _pattern(wanted))

    def _quantiles(self, d: Distribution) -> Array:
        found = np.empty(self._x.size)
        for upper in {*self._upper.tolist()}:
            found[self._upper == upper] = d._quantile_anywhere(self._tail[self._upper == upper], upper)
        return found

    def holds(self, d: Distribution) -> bool:
        """Whether it has the quantiles: exactly if it is discrete, and otherwise to nine digits."""
        if self._judge:
            return self._judge.holds(d)
        with np.errstate(all="ignore"):
            if d.discrete:
                return bool((self._quantiles(d) == self._x).all())
            lower, upper = d._tails_anywhere(self._x)
            miss = np.abs(np.where(self._upper, upper, lower) - np.log(self._tail))
            if (miss <= SAME_TAIL).all():
                return True
            allowed = SAME_QUANTILE * np.minimum(np.abs(self._x), self._span) + 4 * np.spacing(np.abs(self._x))
            return bool(((miss <= SAME_TAIL) | (np.abs(self._quantiles(d) - self._x) <= allowed)).all())

    def _is_solution(self, point: Point) -> bool:
        d = self._member(point)
        if d is None or not d.discrete:
            return d is not None and self.holds(d)
        self._scores_at(point)
        return self._bracketing.get(point, math.inf) < 1e-10

    # The searches

    def solve(self) -> Matches:
        if (np.diff(self._x) < 0).any():
            return Matches(())
        with np.errstate(all="ignore"):
            found, is_any = self._search()
            found = sorted((self._shortened(point) for point in found), key=self._distance)
        if found:
            return Matches(tuple(map(self._typed, found[: 1 if is_any else None])), is_any=is_any)
        if self._bracketing:
            best = min(self._bracketing, key=lambda point: (self._bracketing[point], self._distance(point)))
            return Matches((self._typed(best),), is_exact=False)
        return Matches(())

    def _search(self) -> tuple[list[Point], bool]:
        if len(self._axes) == 1:
            return self._scanned_alone()
        wholes = [i for i, domain in enumerate(self._domains) if domain.integer]
        found = [] if wholes else self._by_newton(self._by_tails)
        if not found and not wholes and not self._is_discrete:
            found = self._by_newton(self._by_quantiles)
        if found:
            return found, all(self._is_loose(point) for point in found)
        if len(self._axes) == 2:
            for shares, outer in product(SHARES, wholes or [0]):
                if shares == SHARES[0] or (self._is_discrete and not self._bracketing):
                    found = found or self._scanned(outer, shares, kept=0)
            # The first quantile may hardly depend on the inner unknown, and then few whole numbers can keep it.
            if wholes and not found and not self._bracketing:
                found = self._scanned(wholes[0], SHARES[0], kept=1)
        return found, False

    def _landmarks(self) -> list[float]:
        first, last = self._x[0].item(), self._x[-1].item()
        return [first / 2 + last / 2, first - self._span, last + self._span, first, last, *self._beside_held]

    def _candidates(self, axis: Axis, start: float) -> list[float]:
        """The likeliest first."""
        low, high = ends_of(axis.domain)
        middle, below, above, first, last = self._landmarks()[:5]
        if axis.is_plain:
            values = [middle, below, above, *self._beside_held, first, last, 0, 3, -3]
        elif high - low <= 2:
            values = [low + (high - low) * share for share in (0.5, 0.05, 0.95, 0.001, 0.999)]
        else:
            values = [self._span / 2, abs(middle), 1, 10, 0.1, abs(first) / 2, 1 / self._span, 300, 0.01, 1e5]
        if axis.domain.either_sign:
            values = [sign * value for value in values for sign in (1, -1)]
        return list(dict.fromkeys([start, *(float(value) for value in values if value in axis.domain)]))

    def _promising(self, residual: Residual) -> Iterator[Point]:
        most = round((MOST_POINTS if residual == self._by_tails else MOST_POINTS / 10) ** (1 / len(self._axes)))
        choices = [self._candidates(axis, start)[:most] for axis, start in zip(self._axes, self._start, strict=True)]
        misses = {point: miss for point in product(*choices) if (miss := residual(point)) is not None}
        ranked = sorted(misses, key=lambda at: np.abs(np.arcsinh(misses[at])).sum())
        # The best tend to lie in one valley, so the later runs start all over the grid.
        yield from dict.fromkeys([self._start, *ranked[: 2 * RUNS], *ranked[:: 1 + len(ranked) // (3 * RUNS)]])

    def _by_newton(self, residual: Residual) -> list[Point]:
        found: list[Point] = []
        for count, start in enumerate(self._promising(residual)):
            if count > (RUNS if found or residual != self._by_tails else 4 * RUNS):
                break
            point = descend(residual, self._axes, start, self._span)
            if not any(self._is_same(point, other) for other in found) and self._is_solution(point):
                found.append(point)
        for point, i in product([*found], range(len(self._axes))):
            mirrored = (*point[:i], -point[i], *point[i + 1 :])
            if not any(self._is_same(mirrored, other) for other in found) and self._is_solution(mirrored):
                found.append(mirrored)
        return found

    def _is_same(self, one: Point, other: Point) -> bool:
        units = (min(self._span, 1) * axis.is_plain for axis in self._axes)
        return all(abs(a - b) <= 1e-6 * max(abs(a), unit) for a, b, unit in zip(one, other, units, strict=True))

    def _is_loose(self, point: Point) -> bool:
        """Whether some change of the unknowns leaves the quantiles as they are."""
        if (here := self._by_tails(point)) is None:
            return False
        jacobian = slopes(self._by_tails, self._axes, point, here, first_probes(self._axes, self._span))
        sizes = np.abs(jacobian).max(axis=0)
        return bool(sizes.min() == 0 or np.linalg.svd(jacobian / sizes, compute_uv=False)[-1] < 1e-6)

    def _scanned_alone(self) -> tuple[list[Point], bool]:
        def read(value: float, share: float) -> Reading | None:
            scores = self._scores_at((value,), (share,))
            return None if scores is None else _reading(scores[0], self._scores[0])

        found: list[Point] = []
        for share in (1.0, 0.5):
            scan = Scan(partial(read, share=share), self._domains[0], self._start[0], self._landmarks()).survey()
            if scan.is_level() and self._is_solution((scan.nearest(),)):
                return [(scan.nearest(),)], True
            found = [(root.value,) for root in scan.roots() if self._is_solution((root.value,))]
            if found or self._bracketing or not self._is_discrete:
                break
        if not found and not self._is_discrete and not self._domains[0].integer:
            # Next to an end of the support that moves, no float may give the tail although one gives the quantile.
            starts = [(value,) for value in self._candidates(self._axes[0], self._start[0])[:3]]
            ends = (descend(self._by_quantiles, self._axes, start, self._span) for start in starts)
            found = [point for point in ends if self._is_solution(point)][:1]
        return found, False

    def _scanned(self, outer: int, shares: Sequence[float], kept: int) -> list[Point]:
        """Scan one unknown for the roots of one quantile's miss, while the other keeps the `kept` one in place."""
        inner = 1 - outer
        partners: dict[float, float] = {}

        def pair(value: float, partner: float) -> Point:
            return (value, partner) if inner else (partner, value)

        def miss(value: float, partner: float, index: int) -> float:
            scores = self._scores_at(pair(value, partner), shares)
            return math.nan if scores is None else float(scores[index] - self._scores[index])

        def read(value: float) -> Reading | None:
            nearest = min(partners, key=lambda each: abs(math.asinh(each) - math.asinh(value)), default=None)
            start = self._start[inner] if nearest is None else partners[nearest]
            search = Scan(lambda each: Reading(miss(value, each, kept)), self._domains[inner], start, self._landmarks())
            partner = search.nearby_root()
            if partner is None:
                return None
            partners[value] = partner
            return _reading(miss(value, partner, 1 - kept) + self._scores[1 - kept], self._scores[1 - kept])

        scan = Scan(read, self._domains[outer], self._start[outer], self._landmarks()).survey(edge_steps=12)
        points = [pair(root.value, partners[root.value]) for root in scan.roots()]
        if all(domain.integer for domain in self._domains):
            points = [(a + i, b + j) for a, b in points for i in range(-3, 4) for j in range(-3, 4)]
        return [point for point in dict.fromkeys(points) if self._is_solution(point)]

    def _shortened(self, point: Point) -> Point:
        """Without the search's rounding errors, where the values are round numbers."""
        for i, value in enumerate(point):
            for short in (0.0, float(f"{value:.7g}")):
                trial = (*point[:i], short, *point[i + 1 :])
                if abs(short - value) < 1e-11 * (abs(short) or min(self._span, 1)) and self._is_solution(trial):
                    point = trial
        return point

    def _distance(self, point: Point) -> float:
        total = 0.0
        for axis, value, start in zip(self._axes, point, self._start, strict=True):
            if not axis.is_plain and value * start > 0:
                total += abs(math.log(abs(value)) - math.log(abs(start)))
            else:
                total += math.asinh(abs(value - start))
        return total


def _scores(tails: Tails) -> Array:
    return np.asarray(np.where(tails.lower < tails.upper, 1, -1) * special.ndtri_exp(np.minimum(*tails)))


def _reading(score: float, wanted: float) -> Reading:
    """Near enough for what is watched, the log odds are score (1.6 + |score| / 2)."""
    return Reading(float(score - wanted), (float(score * (1.6 + abs(score) / 2)),))


def _finite(values: Array) -> Array | None:
    return values if np.isfinite(values).all() else None

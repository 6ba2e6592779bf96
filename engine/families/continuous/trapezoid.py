"""The trapezoidal distribution (Walck 39.3), with slopes of any two widths."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Parts, Start, Summary, Values
from engine.families import groups, methods
from engine.families.continuous.triangular import Triangular
from engine.families.continuous.uniform import Uniform, check_interval
from engine.moments import Big, Context, context, shifted, span_in_bits
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_2, Tails, log_ratio, reconciled
from engine.parameters import LOCATION, Parameter, ParameterError, number_text

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class Outline(NamedTuple):
    """The four corners. The lower tail of the mirror image is the upper tail."""

    low: float
    left: float
    right: float
    high: float

    @property
    def both_widths(self) -> float:
        """Of the base and the top together. The height is 2 over this."""
        return (self.high - self.low) + (self.right - self.left)

    def mirrored(self) -> "Outline":
        return Outline(-self.high, -self.right, -self.left, -self.low)

    def log_below(self, x: Array) -> Array:
        """A sum of positive areas, in units of half the height."""
        low, left, right, high = self
        falling = np.where(x > right, (x - right) * (1 + (high - x) / (high - right)), 0)
        area = (left - low) + 2 * (np.minimum(x, right) - left) + falling
        rising = log_ratio(x - low, left - low) + log_ratio(x - low, self.both_widths)
        return np.where(x < left, rising, log_ratio(area, self.both_widths))

    def quantile(self, p: Array) -> Array:
        """For p up to 1/2."""
        low, left, right, high = self
        whole = self.both_widths
        rise, top, fall = (np.float64(width) / whole for width in (left - low, right - left, high - right))
        rising = math.sqrt(left - low) * math.sqrt(whole) * np.sqrt(p)
        falling = rise + top + (p - rise - 2 * top) / (1 + np.sqrt((1 - p) / fall))
        return low + np.where(p <= rise, rising, whole * np.where(p <= rise + 2 * top, (p + rise) / 2, falling))


class Trapezoid(Continuous):
    """A density that rises in a straight line from low to left, is flat up to right, and falls to high."""

    id = "trapezoid"
    title = "Trapezoidal"
    group = groups.BOUNDED
    aliases = ("trapezium",)
    formula = r"f(x)=\frac{2}{d+c-b-a}\,\min\left(\frac{x-a}{b-a},\,1,\,\frac{d-x}{d-c}\right)"

    low: Parameter = Parameter("a", "lower end", LOCATION, -2, (-10, 10))
    left: Parameter = Parameter("b", "start of the flat top", LOCATION, -1, (-10, 10))
    right: Parameter = Parameter("c", "end of the flat top", LOCATION, 1, (-10, 10))
    high: Parameter = Parameter("d", "upper end", LOCATION, 3, (-10, 10))

    _rank = 35
    _on_map = OnMap((0, 3))
    _method = methods.CLOSED
    _fitting = Fitting(kinked=True, slow=True)

    def _check(self) -> None:
        check_interval(self.low, self.high)
        for name, value, before in (("left", self.left, "low"), ("right", self.right, "left")):
            if not (least := self.values[before]) <= value <= self.high:
                between = f"from {before} to high, which are {number_text(least)} and {number_text(self.high)}"
                raise ParameterError(name, value, between)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.low, self.left, self.right, self.high)

    @property
    def _corners(self) -> tuple[float, ...]:
        return self.left, self.right

    def _logpdf(self, x: Array) -> Array:
        low, left, right, high = self._outline
        rising = x < left
        slope = log_ratio(np.where(rising, x - low, high - x), np.where(rising, left - low, high - right))
        return np.where(rising | (x > right), slope, 0) + (LOG_2 - math.log(self._outline.both_widths))

    def _tails(self, x: Array) -> Tails:
        return reconciled(self._outline.log_below(x), self._outline.mirrored().log_below(-x))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return np.where(upper, -self._outline.mirrored().quantile(p), self._outline.quantile(p))

    def _exact_median(self) -> float:
        """The mean of the corners, if that lies on the top."""
        middle = math.fsum(self._outline) / 4
        if self.left <= middle <= self.right:
            return middle
        mp = context()
        mp.prec += span_in_bits(self._outline)
        low, left, right, high = map(mp.mpf, self._outline)
        half = (high - low + right - left) / 2
        return float(low + mp.sqrt((left - low) * half) if middle < left else high - mp.sqrt((high - right) * half))

    def _mode(self) -> float:
        return (self.left + self.right) / 2

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """About left, with the others at a, c and d: the height times (Σ c^i d^(k+1-i) - a^(k+1)) / ((k + 1)(k + 2)).

        A narrow slope skews it by the square of its width, which needs twice the usual extra precision.
        """
        mp.prec += span_in_bits(self._outline)
        a, c, d = (corner - mp.mpf(self.left) for corner in (self.low, self.right, self.high))
        height, falling, a_power, c_power, about_left = 2 / (d + c - a), c + d, a, c, [mp.one]
        for k in range(1, order + 1):
            a_power, c_power = a_power * a, c_power * c
            falling = falling * d + c_power
            about_left.append(height * (falling - a_power) / ((k + 1) * (k + 2)))
        return shifted(about_left, mp.mpf(self.left))[1:]

    def _pieces(self) -> list[tuple[float, Continuous]]:
        """The slopes and the top that have any width, each with its share."""
        low, left, right, high = self._outline
        pieces: list[tuple[float, Continuous]] = []
        if low < left:
            pieces.append((left - low, Triangular(low, left, left)))
        if left < right:
            pieces.append((2 * (right - left), Uniform(left, right)))
        if right < high:
            pieces.append((high - right, Triangular(right, right, high)))
        return [(area / self._outline.both_widths, piece) for area, piece in pieces]

    def _cf(self, t: Array) -> Complex:
        return np.asarray(sum(share * piece.cf(t) for share, piece in self._pieces()))

    def _composition(self) -> Parts | None:
        shares, pieces = zip(*self._pieces(), strict=True)
        return Parts(shares, lambda j: pieces[j - 1]) if len(pieces) > 1 else None

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._quantile_anywhere(rng.random(size), False)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The top starts round the median, and makes room for any corner that is held."""
        low = known.get("low", min([data.least, *known.values()]) - data.sd / 4)
        high = known.get("high", max([data.greatest, *known.values()]) + data.sd / 4)
        middle = min(max(data.median, low), high)
        left = known.get("left", min(max(middle - data.half_iqr, (low + middle) / 2), known.get("right", high)))
        return low, left, max(min(middle + data.half_iqr, (middle + high) / 2), left), high

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import UNIT, total
        from engine.relations.kinds import Knob
        from engine.relations.limits import special

        return [
            total(
                "The sum of two independent uniforms, of widths 1 and w ≥ 1, is a trapezoid with a top of width w − 1.",
                "Walck 39.3",
                Knob("w", 2, 6),
                UNIT,
                lambda w: cls(0, 1, w, 1 + w),
                lambda x, w: x() + w * x(),
            ),
            special(
                "With c = b the top shrinks to a point, which leaves the triangular.",
                "",
                Knob("c", 2.5, 0),
                lambda c: cls(-2, 0, c, 3),
                Triangular(-2, 0, 3),
            ),
        ]

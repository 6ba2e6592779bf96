"""The two families of extreme values, which share one change of variable.

With z = (x - loc) / scale and the shape ξ, the *base* is w = 1 + ξz and the *depth* is h = ln(w) / ξ, which is z at
ξ = 0. The depth is a Gumbel variable in one family and an exponential one in the other. The *edge* is the x at which
the base is zero.
"""

import math
from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.continuous import Continuous, logpdf_at_power_law
from engine.facts import Attractor
from engine.families import methods
from engine.moments import Big, HeavyTail
from engine.numerics.arrays import LARGEST, Array, Complex
from engine.numerics.intervals import Intervals, exact_end
from engine.numerics.logspace import LOG_2, Outlying, Tails, log_ratio
from engine.parameters import LOCATION, Domain, Parameter

STRAIGHT = 1e-17
"""While |ξz| is below this, the depth is z to rounding error."""

NEAR_EDGE = 0.5
"""A base below this is taken from the distance to the edge, since 1 + ξz cancels."""

CURVED = 0.01
"""From this |ξ| on, mass can crowd so close to the edge that the transform has to be taken from there."""


def shape_of_tail(default: float) -> Parameter:
    return Parameter("ξ", "shape (above 0, a heavy tail)", Domain(-100, 100), default, (-1, 1))


class Place(NamedTuple):
    depth: Array
    log_base: Array
    log_size: Array
    """log |z|, which outlasts z at both ends of the floats."""


class Stretched(Continuous):
    """X = loc + scale (exp(ξH) - 1) / ξ, where the family gives the law of H. Its parameters come in that order."""

    _location = "loc"
    _method = methods.CLOSED

    @abstractmethod
    def _depth_logpdf(self, depth: Array) -> Array: ...

    @abstractmethod
    def _tails_at(self, place: Place) -> Tails: ...

    @abstractmethod
    def _law_of_base(self) -> Continuous:
        """For |ξ| from CURVED on."""

    @cached_property
    def _affine(self) -> tuple[float, float]:
        return self.values["loc"], self.values["scale"]

    @cached_property
    def _xi(self) -> float:
        return self.values["shape"]

    @cached_property
    def _edge(self) -> tuple[float, float]:
        """The float nearest to the edge, and what it lacks."""
        loc, scale = self._affine
        if not self._xi or abs(exact := Fraction(loc) - Fraction(scale) / Fraction(self._xi)) >= LARGEST:
            return math.copysign(math.inf, -self._xi), 0.0
        return float(exact), float(exact - Fraction(float(exact)))

    @cached_property
    def _end(self) -> float:
        """The edge rounded outwards, so that the support holds all of the mass."""
        edge, rest = self._edge
        is_short = rest < 0 if self._xi > 0 else rest > 0
        return math.nextafter(edge, math.copysign(math.inf, rest)) if is_short else edge

    def _place(self, x: Array) -> Place:
        (loc, scale), (edge, rest) = self._affine, self._edge
        # Only beside so large a location can the difference overflow.
        distance, unit = (x - loc, scale) if abs(loc) < 1e290 else (x / 2 - loc / 2, scale / 2)
        place = self._standard_place(distance / unit, log_ratio(np.abs(distance), unit))
        near = place.log_base < math.log(NEAR_EDGE)
        if near.any() and math.isfinite(edge):
            place.log_base[near] = log_ratio(np.abs(x[near] - edge - rest), scale) + math.log(abs(self._xi))
            place.depth[near] = place.log_base[near] / self._xi
        return place

    def _standard_place(self, z: Array, log_size: Array) -> Place:
        """z may have overflowed."""
        xi = self._xi
        if not xi:
            return Place(z, np.zeros(z.size), log_size)
        bend = xi * z
        log_base = np.log1p(np.maximum(bend, -1))
        if (overflow := bend == np.inf).any():
            log_base[overflow] = np.logaddexp(0, log_size[overflow] + math.log(abs(xi)))
        return Place(np.where(np.abs(bend) < STRAIGHT, z, log_base / xi), log_base, log_size)

    def _standard_logpdf(self, place: Place) -> Array:
        return np.where(np.isinf(place.depth), -np.inf, self._depth_logpdf(place.depth) - place.log_base)

    def _logpdf(self, x: Array) -> Array:
        return self._standard_logpdf(self._place(x)) - math.log(self._affine[1])

    def _logpdf_at_end(self, upper: bool) -> float:
        """Below an upper edge the density is w^(-1/ξ - 1) / scale."""
        return logpdf_at_power_law(-1 / self._xi, -math.log(self._affine[1])) if upper else -math.inf

    def _tails(self, x: Array) -> Tails:
        return self._tails_at(self._place(x))

    def _log_far_hazard(self, x: Array) -> Array:
        return -self._place(x).log_base - math.log(self._affine[1])

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_z = log_size - math.log(self._affine[1])
        place = self._standard_place(sign * np.exp(log_z), log_z)
        return Outlying(self._tails_at(place), self._standard_logpdf(place) + log_z)

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval.

        The ends are not rounded, so they may be whole numbers of any size.
        """
        (loc, scale), xi, ends = self._affine, self._xi, (exact_end(a), exact_end(b))
        bends = [Fraction(xi) * (end - Fraction(loc)) / Fraction(scale) for end in ends if isinstance(end, Fraction)]
        if not any(-1 < bend < NEAR_EDGE - 1 for bend in bends) or scale / xi not in LOCATION:
            return super().log_between(a, b)
        # Floats are densest at zero, so the edge is moved there, where otherwise the location is.
        d = self.replace(loc=scale / xi)
        shift = Fraction(scale / xi) - Fraction(loc)
        intervals = Intervals(d._logpdf_anywhere, d._tails_anywhere, d._outlying, d.support, False, ())
        with np.errstate(all="ignore"):
            return intervals.log_between(*(end + shift if isinstance(end, Fraction) else end for end in ends))

    def _from_depth(self, depth: Array) -> Array:
        (loc, scale), (edge, rest), xi = self._affine, self._edge, self._xi
        if not xi:
            return loc + scale * depth
        log_base = xi * depth
        x = loc + scale * np.where(np.abs(log_base) < STRAIGHT, depth, np.expm1(log_base) / xi)
        if math.isfinite(edge):
            # In two factors, because the base alone can leave the floats.
            root = np.exp(log_base / 2)
            x = np.where(np.abs(log_base) > LOG_2, edge + (rest + scale / xi * root * root), x)
        return np.minimum(np.maximum(x, self.support[0]), self.support[1])

    def _exactly_at(self, depth: Big) -> float:
        """One x, with its digits also where the location cancels."""
        (loc, scale), xi, mp = self._affine, self._xi, depth.context
        if abs(xi * depth) > 1:
            return float(loc - mp.mpf(scale) / xi + scale * mp.exp(xi * depth) / xi)
        return float(loc + scale * (mp.expm1(xi * depth) / xi if xi else depth))

    @property
    def _heavy_tail(self) -> HeavyTail | None:
        if self._xi <= 0 or 1 / self._xi == math.inf:
            return None
        # A ξ that was typed as 1/k has no moment of order k, whichever way it was rounded.
        return HeavyTail(1 / self._xi, "1/ξ > {k}")

    @property
    def _attractor(self) -> Attractor:
        return "frechet" if self._heavy_tail else "weibull" if self.support[1] < math.inf else "gumbel"

    @cached_property
    def _unscaled(self) -> tuple[Continuous, float]:
        if abs(self._xi) < CURVED:
            return self.replace(loc=0, scale=1), self._affine[1]
        return self._law_of_base(), self._affine[1] / abs(self._xi)

    def _cf(self, t: Array) -> Complex:
        origin, sign = (self._affine[0], 1) if abs(self._xi) < CURVED else (self._edge[0], np.sign(self._xi))
        return np.asarray(np.exp(1j * origin * t) * super()._cf(sign * t))

"""A sum of continuous laws that has no closed form.

Its density is a table of convolutions, and that of n draws comes from doubling. The tails are integrals of the table.
Each value carries an estimate of its error through every step, from which `digits` answers.
"""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arm_density import Density
from engine.numerics.arms import PARTICLE_LEVELS
from engine.numerics.arrays import Array, Mask, Rows, clipped
from engine.numerics.convolution import convolution
from engine.numerics.logspace import Tails, tails_from
from engine.numerics.peak import highest_point
from engine.operations.base import ContinuousFormula, NotOffered
from engine.operations.hazards import OFFSETS, SLOPE
from engine.operations.marks import both_sides
from engine.operations.mixtures import ContinuousMixture
from engine.operations.outlines import AROUND, check_anchors, density_of
from engine.operations.totals import Term, Terms, Total, digits_of
from engine.operations.valleys import Share, cdf_shares
from engine.operations.wording import Wording

TOLERANCE = 6e-11
"""For the last table. One whose error counts m times gets 1/m of this, down to TIGHTEST."""
TIGHTEST = 1e-13
SAFETY = 4
"""`digits` takes an error as this many times its estimate."""
MOST_CONVOLUTIONS = 24
MOST_BRANCHES = 16
PROBES = 24
DECADES = 3
"""`digits` looks at twice so many quantiles on either side, out to a tail that is rounded down to so many decades."""

SLOPE_STEP = 0.004


class ContinuousSum(Total, ContinuousFormula):
    _density: Density

    def __init__(self, terms: Terms, wording: Wording) -> None:
        super().__init__(terms, wording)
        if sum(term.draws.bit_length() + term.draws.bit_count() - 1 for term in terms.each) > MOST_CONVOLUTIONS + 1:
            raise NotOffered(f"A sum of continuous laws is offered if it takes up to {MOST_CONVOLUTIONS} convolutions.")
        with np.errstate(all="ignore"):
            self.__dict__["_density"] = _density_of_all(terms.each, 1)

    @cached_property
    def _anchors(self) -> Array:
        arms, places = self._density.arms, self._density.arms.anchor + float(self.terms.offset)
        for own, end in zip(self._density.outline.support, self.support, strict=True):
            places[arms.anchor == own] = end
        return places

    def _located(self, x: Array) -> tuple[Rows, Array]:
        """The arm and u. The distance is taken from the anchor as it was rounded, so that the ends agree."""
        lefts = np.where(self._density.arms.way > 0, self._anchors, self._density.arms.end + float(self.terms.offset))
        arm = np.maximum(np.maximum.accumulate(lefts).searchsorted(x, side="right") - 1, 0)
        return arm, np.minimum(np.log(np.abs(x - self._anchors[arm])), self._density.arms.log_length[arm])

    def _logpdf(self, x: Array) -> Array:
        return self._density.at(*self._located(x)).log

    def _tails(self, x: Array) -> Tails:
        tail, is_upper = self._density.smaller_tail(*self._located(x))
        return tails_from(tail.log, is_upper)

    @property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.support
        places = self._anchors[self._density.arms.order < np.inf].tolist()
        return tuple(sorted({place for place in places if low < place < high}))

    @property
    def _landmarks(self) -> tuple[float, ...]:
        peaks = [each for each in self._density.outline.marks if each.order == math.inf]
        return tuple(float(self.terms.offset) + each.place + step * each.width for each in peaks for step in AROUND)

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine.

        It comes from the largest estimate of error in the density or the tail, from the median out to such a point.
        """
        size = max(min(tail, 1 - tail), 1e-300)
        decades = DECADES * math.ceil(-math.log10(size) / DECADES - 1e-9)
        if decades not in self._errors:
            with np.errstate(all="ignore"):
                self._errors[decades] = self._largest_error(10.0**-decades)
        return min(digits_of(SAFETY * self._errors[decades]), super().digits(tail))

    @cached_property
    def _errors(self) -> dict[int, float]:
        return {}

    def _largest_error(self, tail: float) -> float:
        levels = np.concatenate([np.geomspace(tail / 2, 0.5, PROBES), np.linspace(tail, 0.5, PROBES)])
        x = self._guess(*both_sides(levels))
        at = self._located(x[(x > self.support[0]) & (x < self.support[1])])
        errors = [self._density.at(*at).error, self._density.smaller_tail(*at)[0].error]
        return float(np.max([self._density.lost_mass, *np.concatenate(errors)]))

    def _guess(self, p: Array, upper: Mask) -> Array:
        return self._density.rough_quantile(p, upper) + float(self.terms.offset)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        x = self._solved(np.log(p), upper, self._guess(p, upper))
        x = self._before_gaps(x) if self._corners else x
        return self._within_valleys(x, p, upper) if self._has_valleys else x

    @cached_property
    def _has_valleys(self) -> bool:
        """Whether it is a mixture of a few other sums."""
        counts = [len(law.sources) ** draws for law, _, draws in self.terms.each if isinstance(law, ContinuousMixture)]
        return 1 < math.prod(counts) <= MOST_BRANCHES

    @cached_property
    def _branches(self) -> list[tuple[Fraction, Distribution]]:
        """The shares and sums that come of deciding one draw from a mixture."""
        # That module makes this class's objects.
        from engine.operations.sums import branches

        return branches(self.terms)

    def _cdf_shares(self, x: float) -> list[Share]:
        return [each for share, total in self._branches for each in cdf_shares(total, x, share)]

    @cached_property
    def _centre(self) -> float | None:
        """The point about which the density is symmetric, if there is one."""
        if self._density.is_even:
            return float(self.terms.offset)
        if self.has_moment(3) and abs(self.skewness()) > 1e-12:
            return None
        outline = self._density.outline
        places = np.unique(self._anchors)
        centre = self.mean() if self.has_moment(1) else float(places[0] + places[-1]) / 2
        steps = np.abs(outline.particles[:16:3] - outline.centre)
        lower, upper = self.log_tails([centre - steps, centre + steps])
        below, above = np.exp(lower[0]), np.exp(upper[1])
        return centre if np.allclose(below, above, rtol=1e-11, atol=0) else None

    def _exact_median(self) -> float | None:
        return self._centre

    def _mode(self) -> float:
        """A corner or the centre is preferred to a point that is no higher, and of a flat top the middle is taken."""
        marks = np.unique(self._anchors)
        grid = np.unique([*marks, *self.ppf(PARTICLE_LEVELS), *self.ppf([1e-9, 1e-4]), *self.isf([1e-9, 1e-4])])
        heights = self._logpdf_anywhere(marks)
        if heights.max() == np.inf:
            return float(marks[heights.argmax()])
        found = highest_point(self._logpdf_anywhere, grid[np.isfinite(grid)])
        top = self.logpdf(found) - 1e-12
        if self._centre is not None and self.logpdf(self._centre) >= top:
            return self._centre
        if (level := marks[(heights >= top) & np.isin(marks, [*self._corners, *self.support])]).size:
            middle = float(level[0] + level[-1]) / 2
            return middle if self.logpdf(middle) >= top else float(level[0])
        mode = self._polished(found)
        is_noise = abs(mode) < 1e-13 * math.exp(self._density.arms.log_width[self._located(np.zeros(1))[0][0]])
        return 0.0 if is_noise else mode

    def _polished(self, mode: float) -> float:
        """The table's slope has fewer digits than its values, so the last step uses the convolution itself."""

        def log_density(x: Array) -> Array:
            return self._density.untabulated().at(*self._located(x)).log

        room = min(self._density.outline.spread, np.abs(np.array([*self._corners, *self.support]) - mode).min())
        return highest_point(log_density, mode + room / 16 * np.array([-1, 0, 1])) if room else mode

    def _log_far_hazard(self, x: Array) -> Array:
        """The slope of H = -log sf, from central differences of log H over the log of the distance along the arm."""
        arm, u = self._located(x)
        steps = u[:, None] + SLOPE_STEP * np.append(OFFSETS, 0)
        tails = self._density.tail(arm.repeat(steps.shape[1]), steps.ravel(), np.ones(steps.size, bool))
        depth = -tails.log.reshape(steps.shape)
        slope = np.log(depth[:, :-1] / depth[:, -1:]) @ SLOPE / SLOPE_STEP
        return np.where(depth[:, -1] < np.inf, np.log(depth[:, -1]) + np.log(np.abs(slope)) - u, np.nan)


def _tolerance(copies: float) -> float:
    return float(clipped(TOLERANCE / copies, TIGHTEST, TOLERANCE))


def _sum(first: Density, second: Density, copies: float) -> Density:
    total = convolution(first, second, _tolerance(copies))
    check_anchors(len(total.outline.anchors))
    return total


def _density_of_all(terms: tuple[Term, ...], copies: float) -> Density:
    if len(terms) > 1:
        half = len(terms) // 2
        return _sum(_density_of_all(terms[:half], 2 * copies), _density_of_all(terms[half:], 2 * copies), copies)
    law, factor, draws = terms[0]
    total = one = density_of(law, _tolerance(copies * draws))
    # The binary digits of the number of draws, after the first: each doubles, and a 1 adds one more draw.
    for place in reversed(range(draws.bit_length() - 1)):
        total = _sum(total, total, copies * 4**place)
        if draws >> place & 1:
            total = _sum(total, one, copies * 4**place)
    return total.scaled(float(factor))

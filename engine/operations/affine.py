"""Shift and scale."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine import moments
from engine.discrete import Argument
from engine.distribution import Distribution
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex
from engine.operations import closed_forms
from engine.operations.base import Formula, NotOffered, checked, is_whole, raw_moments_of
from engine.operations.changed import Changed
from engine.operations.known import Known, plain
from engine.operations.maps import Linear, nearest_float
from engine.operations.refusals import LARGEST_SIZE
from engine.operations.relabelled import Relabelled
from engine.operations.text import POWER, PRODUCT, SUM, as_written, in_title, text_of
from engine.operations.wording import Wording
from engine.parameters import Domain, number_text

FACTOR = Domain(1 / LARGEST_SIZE, LARGEST_SIZE, either_sign=True)
OFFSET = Domain(-LARGEST_SIZE, LARGEST_SIZE)

FARTHEST_SHIFT = 1e14
"""Of whole values, in units of their spacing."""


def affine(d: Distribution, factor: float, offset: float) -> Distribution:
    """offset + factor * X. One shift and scale of another is a single one."""
    d = checked("d", d)
    line = Linear(FACTOR.check("factor", factor), OFFSET.check("offset", offset) + 0.0)
    inner = d.origin if isinstance(d, Known) else d
    if isinstance(inner, Line):
        (outer_factor, outer_offset), (inner_factor, inner_offset) = line.fractions, inner.line.fractions
        combined = outer_factor * inner_factor, outer_factor * inner_offset + outer_offset
        return affine(inner.parts[0], *map(nearest_float, combined))
    if line == Linear(1, 0):
        return d
    wording, source = _wording(d, line), plain(d)
    kind: Callable[..., Line] = DiscreteLine if d.discrete else ContinuousLine
    result = kind(source, line, wording)
    low, high = result.support
    if (low == high or (is_whole(d) and abs(line.root) > FARTHEST_SHIFT)) and d.support[0] < d.support[1]:
        raise NotOffered(f"The values of {wording.text} are too close together for floats to tell apart.")
    member = closed_forms.of_affine(source, line)
    return wording.of(member, result) if member else result


def _wording(d: Distribution, line: Linear) -> Wording:
    size = abs(as_written(line.factor))
    if size == 1:
        term = text_of(d, PRODUCT if line.is_rising or line.offset else POWER)
    elif size.numerator == 1 and size != Fraction(repr(abs(line.factor))):
        term = f"{text_of(d, POWER)}/{size.denominator}"
    else:
        term = f"{number_text(abs(line.factor))}*{text_of(d, POWER)}"
    if not line.offset:
        text = term if line.is_rising else f"-{term}"
    elif line.is_rising and (line.offset < 0 or size == 1):
        text = f"{term} {'-' if line.offset < 0 else '+'} {number_text(abs(line.offset))}"
    else:
        text = f"{number_text(line.offset)} {'+' if line.is_rising else '-'} {term}"
    verb = "Shifted" if line.factor == 1 else "Mirrored" if line.factor == -1 else "Scaled"
    verb = "Shifted and scaled" if line.offset and size != 1 else verb
    latex = r"P(Y=a+bx)=P(X=x)" if d.discrete else r"g(y)=\frac{1}{|b|}\,f\left(\frac{y-a}{b}\right)"
    precedence = PRODUCT if line.is_rising and not line.offset else SUM
    return Wording(text, (d,), precedence, f"{verb} {in_title(d)}", latex)


class Line(Formula):
    """What the continuous and the discrete result share: all that follows exactly from the part's own."""

    @property
    def line(self) -> Linear:
        line: Linear = self.__dict__["change"]
        return line

    @property
    def _affine(self) -> tuple[float, float]:
        return 0.0, abs(self.line.factor)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """Those of Y / |factor|. Whole shifts and the numbers of a discrete result are exact."""
        factor, offset = self.line.fractions
        raw = raw_moments_of(plain(self.parts[0]), mp, order)
        if factor < 0:
            raw = [-moment if k % 2 else moment for k, moment in enumerate(raw)]
        shift = offset / abs(factor)
        return moments.shifted(raw, mp.mpf(shift.numerator) / shift.denominator)[1:]

    @cached_property
    def _mean(self) -> float:
        return self.moment(1)

    @cached_property
    def _central(self) -> list[float] | None:
        return None

    def _cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(1j * self.line.offset * t) * self.parts[0].cf(self.line.factor * t))


class ContinuousLine(Line, Changed):
    def _entropy(self) -> float:
        return self.source.entropy() + math.log(abs(self.line.factor))

    def _mode(self) -> float:
        return float(self.line.exactly(np.array([self.source.mode()]), False)[0])


class DiscreteLine(Line, Relabelled):
    def _factorial_moment(self, k: int) -> Big:
        mp, factor = moments.context(), abs(self.line.fractions[0])
        mp.prec *= 4
        unit = mp.mpf(factor.numerator) / factor.denominator
        standard = [mp.one, *self._raw_moments(mp, k)]
        exact = moments.factorial_from_raw([moment * unit**i for i, moment in enumerate(standard)])
        # The moments of a part that is itself a formula may be sums of floats, whose difference would cancel.
        return super()._factorial_moment(k) if isinstance(self.source, Formula) else exact

    def _pgf(self, at: Argument) -> Complex:
        if not (is_whole(self.source) and self.line.factor.is_integer()):
            return super()._pgf(at)
        log = self.line.factor * at.log
        inner = at if self.line.factor == 1 else Argument(np.exp(log), np.expm1(log), log)
        result = np.exp(self.line.offset * at.log) * self.source._generating(inner)
        if (lost := ~np.isfinite(result) | (result == 0)).any():
            result[lost] = super()._pgf(Argument(*(each[lost] for each in at)))
        return np.asarray(result)

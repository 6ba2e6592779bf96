"""What the expression does at an infinite end, or next to a landmark: read from its expansion, not from its values."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from engine.expressions import scales
from engine.expressions.scales import Scale, compare, compare_keys
from engine.expressions.series import BY_GROWTH, Expander, Series, Undecided
from engine.numerics.arrays import Array
from engine.operations.typed.panels import Panels, nodes
from engine.operations.typed.pieces import FARTHEST, NEAREST, Pieces, Unusable, place_text

LENGTHS = (1, 3, 8)
ORDINARY_PHASES = (0.3183, 1.2732, 0.8147, 1.7071)
SPECIAL_PHASES = (0.0, 0.5, 1.0, 1.5)
"""In half turns. At the special ones a sine vanishes or cancels a constant, and a reciprocal may have a spike."""

BORDER: Scale = tuple((level, -1) for level in range(1, 45))
"""1/(t log t log log t ...). A scale has a finite integral if it falls faster, for any nesting that can be typed."""

EDGES = np.concatenate([[0], np.geomspace(1e-4, 0.1, 11)[:-1], np.arange(0.1, 8, 0.1), np.arange(8, 40.5)])
"""Of log(log t) from the ladder's last rung. At the last, a term in 1/log t is rounding error."""

ENDLESS_WAVES = "this density oscillates for too long to be integrated to nine digits: give it nearer, finite ends"


class End:
    """With t the distance from the piece's landmark if `outwards`, and otherwise its reciprocal."""

    def __init__(self, pieces: Pieces, piece: int, outwards: bool) -> None:
        self.pieces, self.piece, self.outwards = pieces, piece, outwards
        self.oscillates = False
        side = int(pieces.sides[piece])
        self.where = (
            f"towards {'inf' if side > 0 else '-inf'}" if outwards else f"at {place_text(pieces.rounded[piece])}"
        )

    def _expanded(self, expander: Expander) -> Series:
        pieces = self.pieces
        return expander.of(pieces.program, pieces.origins[self.piece], int(pieces.sides[self.piece]), self.outwards)

    def _order_at(self, phase: float, by_speed: bool) -> Scale | None:
        for length in LENGTHS:
            expander = Expander(length, phase, by_speed)
            try:
                series = self._expanded(expander)
            except Undecided:
                continue
            finally:
                self.oscillates |= expander.has_held_a_phase
            if series.terms and series.terms[0][0] < 0 and by_speed and not self.oscillates:
                raise Unusable(f"this density is negative {self.where}")
            # A mere bound will do if all moments exist below it.
            if series.terms or series.rest is None or _is_light(series.rest):
                return series.order
        raise self.undecided()

    def undecided(self) -> Unusable:
        advice = ": give it a finite end" if self.outwards else ""
        return Unusable(f"how this density behaves {self.where} could not be decided{advice}")

    @cached_property
    def order(self) -> Scale | None:
        """The scale of the leading term, or None if the expression is zero out there."""
        first = self._order_at(ORDINARY_PHASES[0], True)
        if not self.oscillates:
            return first
        ordinary = [first, *(self._order_at(phase, True) for phase in ORDINARY_PHASES[1:])]
        orders = [each for each in ordinary if each is not None]
        if not orders:
            raise self.undecided()
        least, greatest = min(orders, key=BY_GROWTH), max(orders, key=BY_GROWTH)
        if not self._is_integrable(least, 0):
            return least
        special = (self._order_at(phase, False) for phase in SPECIAL_PHASES)
        highest = max([greatest, *(each for each in special if each is not None)], key=BY_GROWTH)
        if compare(least, highest) and not _is_light(highest):
            raise self.undecided()
        return highest

    def _with_weight(self, scale: Scale, k: float) -> Scale:
        """Times x^k, as a density of t."""
        return scales.times(scale, scales.raised(scales.T, k if self.outwards else -2))

    def _is_integrable(self, scale: Scale, k: float) -> bool:
        return compare(self._with_weight(scale, k), BORDER) < 0

    def has_integral(self, k: float = 0) -> bool:
        return self.order is None or self._is_integrable(self.order, k)

    @cached_property
    def power(self) -> float:
        """The least order whose moment diverges. Where x^-3/log(x)^2 still has a variance, it is the float above 2."""
        if self.order is None or _is_light(self.order):
            return math.inf
        exact = -self.order[0][1] - 1
        index = float(exact)
        return math.nextafter(index, math.inf) if self.has_integral(index if index.is_integer() else exact) else index

    @property
    def rate(self) -> float:
        """Of the exponential factor: 0 for a slower fall, and inf for a faster."""
        if self.order is None:
            return math.inf
        key, c = self.order[0]
        return (0.0, float(-c), math.inf)[1 + compare_keys(key, scales.T)]

    def log_beyond(self, log_at_rung: float, k: int = 0) -> float:
        """The integral of x^k times the expansion beyond the ladder, on which it must agree with the last rung."""
        rung = FARTHEST if self.outwards else -NEAREST
        series = self._agreeing(rung, log_at_rung)
        s = nodes(EDGES[:-1], EDGES[1:])
        logs = self._log_density(series, rung * np.exp(s), k) + s + math.log(rung)
        masses, errors = Panels(
            np.zeros(len(s), np.intp), EDGES[:-1], EDGES[1:], logs, np.zeros(len(s), bool)
        ).integrals()
        # What is left then is a power of log t, and so an exponential in s.
        slope, before = logs[-1, 0] - logs[-1, -1], logs[-2, 0] - logs[-2, -1]
        last = logs[-1, -1] - np.log(slope) if logs[-1, -1] > -np.inf else -np.inf
        total = np.logaddexp.reduce([*masses, last])
        error = np.logaddexp.reduce([*errors, last + np.log(abs(before / slope - 1)) if last > -np.inf else last])
        if not error < total + math.log(1e-10):
            raise self.undecided()
        return float(total)

    def _agreeing(self, rung: float, log_at_rung: float) -> Series:
        for length in LENGTHS:
            expander = Expander(length)
            with suppress(Undecided):
                series = self._expanded(expander)
                if expander.has_held_a_phase:
                    raise Unusable(ENDLESS_WAVES)
                if series.terms and abs(self._log_density(series, np.array([rung]), 0)[0] - log_at_rung) < 2e-11:
                    return series
        raise self.undecided()

    def _log_density(self, series: Series, log_t: Array, k: int) -> Array:
        """Of log t. Powers of t are combined before they are evaluated, so that they can cancel exactly."""
        c, leading = series.terms[0]
        rest = np.zeros(log_t.shape)
        for d, scale in series.terms[1:]:
            log_ratio = scales.log_value(scales.times(scale, scales.raised(leading, -1)), log_t)
            rest += (1 if d / c > 0 else -1) * np.exp(float(c.context.ln(abs(d / c))) + log_ratio)
        log_leading = scales.log_value(scales.times(self._with_weight(leading, k), scales.T), log_t)
        return float(c.context.ln(abs(c)) - self.pieces.reference) + log_leading + np.log1p(rest)


def _is_light(scale: Scale) -> bool:
    """Whether it falls faster than every power."""
    return bool(scale) and scale[0][1] < 0 and compare_keys(scale[0][0], 1) > 0

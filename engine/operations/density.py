"""A density that is typed as an expression in x, and normalised. The numerics are in typed/."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from engine.expressions import constants, syntax, writing
from engine.expressions.program import Program, value_at
from engine.expressions.tree import Node
from engine.moments import HIGHEST_ORDER, Big, Context
from engine.numerics.arrays import BLOCK, Array, Mask, clipped
from engine.numerics.intervals import Intervals, exact_end
from engine.numerics.logspace import Tails
from engine.numerics.peak import highest_point
from engine.operations.base import ContinuousFormula, NotOffered
from engine.operations.text import as_written
from engine.operations.typed.averages import Averages, averages_of
from engine.operations.typed.ends import ENDLESS_WAVES
from engine.operations.typed.pieces import NEAREST, Pieces, Unusable, place_text
from engine.operations.typed.survey import Survey
from engine.operations.typed.tails import LOG_FLOOR, Table
from engine.parameters import LOCATION, ParameterError, number_text

SMALLEST_TAIL = 1e-300
DIGITS_BEYOND = 6
"""For smaller tails than that, whose logarithms may themselves hold fewer."""
LEVEL = 1e-12
"""Logarithms of the density that differ by less are equally high."""


class Density(ContinuousFormula):
    """The texts are those of `writing.text_of`. It is integrated at once, since only that shows whether it is one."""

    _survey: Survey
    _integral: Table
    _averages: dict[int, Averages]

    def __init__(self, expression: str, low: str, high: str) -> None:
        tree, ends = syntax.read(expression), [syntax.read(end) for end in (low, high)]
        exact = [None if constants.infinite_sign(end) else constants.precise(end) for end in ends]
        with np.errstate(all="ignore"):
            survey = Survey(Program(tree), *exact)
            table = Table(survey.pieces, survey.panels())
            if table.digits(0.5) < 9:
                raise Unusable(_why_unsettled(survey, table))
        text, latex = f"density({expression}, {low}, {high})", _latex(tree, *ends)
        super().__init__((), "Your own density", latex, _written=text, _survey=survey, _integral=table, _averages={})
        order = max(k for k in range(HIGHEST_ORDER + 1) if not k or self.has_moment(k))
        if order and survey.open_ends and (survey.pieces.program.oscillates or self.tail_index < order + 0.1):
            self._averages_to(order)

    @property
    def _text(self) -> str:
        return str(self.__dict__["_written"])

    @property
    def log_constant(self) -> float:
        """The logarithm of `constant`. It stays finite where that lies beyond the floats."""
        return -self._integral.log_total - self._survey.pieces.reference

    @property
    def constant(self) -> float:
        """The factor that gives the typed expression the integral 1."""
        return float(constants.context(53).exp(self.log_constant))

    @cached_property
    def _deep_integral(self) -> Table:
        return Table(self._survey.pieces, self._integral.panels, math.log(SMALLEST_TAIL), check=False)

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        with np.errstate(all="ignore"):
            if tail >= math.exp(LOG_FLOOR):
                return self._integral.digits(tail)
            deep = self._deep_integral.digits(tail if tail > SMALLEST_TAIL else SMALLEST_TAIL)
        return deep if tail >= SMALLEST_TAIL else min(deep, DIGITS_BEYOND)

    @cached_property
    def _outer_pieces(self) -> tuple[int, int]:
        """The first and last of the stretches between landmarks on which the expression is not zero."""
        pieces, table = self._survey.pieces, self._integral
        held = table.panels.piece[table.masses > -np.inf]
        first, last = int(held[0]), int(held[-1])
        return first - int(first > 0 > pieces.sides[first]), last + int(
            pieces.sides[last] > 0 and last < pieces.sides.size - 1
        )

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and greatest possible values."""
        pieces, (first, last) = self._survey.pieces, self._outer_pieces
        low = float(pieces.rounded[first]) if pieces.sides[first] > 0 else -math.inf
        return low, float(pieces.rounded[last]) if pieces.sides[last] < 0 else math.inf

    @property
    def _corners(self) -> tuple[float, ...]:
        return tuple(np.unique(self._survey.pieces.rounded).tolist())

    @cached_property
    def _log_limits(self) -> Array:
        """Of the density at each piece's landmark."""
        limits = [self._survey.log_limit(piece) for piece in range(self._survey.pieces.sides.size)]
        return np.asarray(np.array(limits) - self._integral.log_total)

    def _logpdf(self, x: Array) -> Array:
        pieces = self._survey.pieces
        piece, u = pieces.locate(x)
        result = pieces.logs(piece, u) - self._integral.log_total
        at_landmark = (x == pieces.rounded[piece]) & (u == NEAREST)
        if at_landmark.any():
            result[at_landmark] = self._log_limits[piece[at_landmark]]
        return result

    def _logpdf_at_end(self, upper: bool) -> float:
        return float(self._log_limits[self._outer_pieces[upper]])

    def _tails(self, x: Array) -> Tails:
        return self._integral.tails(x)

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval."""
        with np.errstate(all="ignore"):
            # Within one of its own panels the density has no corner, and few waves.
            panels = self._integral.panels
            edges = (*self._corners, *self._survey.pieces.point(panels.piece, panels.start).tolist())
            intervals = Intervals(
                self._logpdf_anywhere, self._tails_anywhere, self._outlying, self.support, False, edges
            )
            return intervals.log_between(exact_end(a), exact_end(b))

    def _log_far_hazard(self, x: Array) -> Array:
        """With g the log-density of u, the tail is e^g / (s + s'/s) to within 1/g², where s = -g' (Laplace)."""
        pieces = self._survey.pieces
        result = self._logpdf(x) - self._tails(x).upper
        if not pieces.program.oscillates:
            for i, (piece, u) in enumerate(zip(*(each.tolist() for each in pieces.locate(x)), strict=True)):
                with suppress(ValueError, ArithmeticError):
                    result[i] = _log_decay(pieces, piece, u) - u
        return result

    def _guess(self, p: Array, upper: Mask) -> Array:
        return clipped(self._survey.pieces.point(*self._integral.positions(p, upper)), *self.support)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        result, far = self._guess(p, upper), np.log(p) < LOG_FLOOR
        if far.any():
            result[far] = self._solved(np.log(p[far]), upper[far], result[far])
        return result

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """By inversion, from either end, so that both tails have all their resolution."""
        p, upper = (1 - rng.random(size)) / 2, rng.random(size) < 0.5
        blocks = (slice(start, start + BLOCK) for start in range(0, size, BLOCK))
        return np.concatenate([np.empty(0), *(self._quantile(p[block], upper[block]) for block in blocks)])

    def _mode(self) -> float:
        pieces, panels = self._survey.pieces, self._integral.panels
        panels = panels.rows(panels.start != panels.end)
        heights, limits = panels.logs - panels.u - self._integral.log_total, self._log_limits
        if limits.max() == math.inf:
            return float(pieces.rounded[np.argmax([logs[0] for logs in self._survey.logs])])
        x, top = pieces.point(panels.piece[:, None], panels.u).ravel(), heights.max()
        if limits.max() < top - LEVEL:
            near = x[(np.arange(-30, 31) + heights.argmax()).clip(0, x.size - 1)]
            return highest_point(self._logpdf_anywhere, np.unique(near[np.isfinite(near)]))
        first = int((limits >= top - LEVEL).argmax())
        is_flat = [bool((heights[panels.piece == piece] >= top - LEVEL).all()) for piece in range(limits.size)]
        if not any(is_flat):
            return float(pieces.rounded[first])
        first = last = is_flat.index(True)
        while last + 1 < limits.size and is_flat[last + 1]:
            last += 1
        return float((pieces.origins[first] + pieces.origins[last]) / 2)

    def _tail_power(self, upper: bool) -> float:
        return self._survey.powers[self._outer_pieces[upper]]

    def _tail_rate(self, upper: bool) -> float:
        return self._survey.open_ends[self._outer_pieces[upper]].rate

    def _averages_to(self, order: int) -> Averages:
        if order not in self._averages:
            with np.errstate(all="ignore"):
                found = averages_of(self._survey, self._integral, order)
            self._averages.update(dict.fromkeys(range(order + 1), found) | self._averages)
        return self._averages[order]

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        try:
            return self._averages_to(order).raw(mp)[:order] if order else []
        except Unusable as error:
            raise NotOffered(f"{str(error).capitalize()}.") from None


def _log_decay(pieces: Pieces, piece: int, u: float) -> float:
    mp = constants.context(400 + int(3 * abs(u)))
    step, origin, side = mp.ldexp(1, -100), constants.big(mp, pieces.origins[piece]), int(pieces.sides[piece])
    points = [mp.mpf(u) + side * shift * step for shift in (-1, 0, 1)]
    program = pieces.program
    before, here, after = (v + mp.ln(value_at(program, program.needed, mp, origin + side * mp.exp(v))) for v in points)
    slope, bend = (before - after) / (2 * step), (2 * here - before - after) / step**2
    if not (mp.isfinite(slope) and slope.real > 0 and abs(bend) < slope**2 / 1000):
        raise ValueError
    return float(mp.ln(slope + bend / slope))


def _why_unsettled(survey: Survey, table: Table) -> str:
    if any(end.oscillates for end in survey.open_ends.values()):
        return ENDLESS_WAVES
    panels = table.panels
    row = panels.integrals()[1].argmax(0, keepdims=True)
    place = place_text(survey.pieces.point(panels.piece[row], panels.start[row])[0])
    return f"this density could not be integrated to nine digits: it has a pole or oscillates too fast near {place}"


def _latex(expression: Node, low: Node, high: Node) -> str:
    below, above = ("<" if constants.infinite_sign(end) else r"\le " for end in (low, high))
    factor = writing.latex_factor(expression)
    times = r"\cdot " if factor[0].isdigit() else r"\,"
    return rf"f(x)=c{times}{factor},\quad {writing.latex_of(low)}{below}x{above}{writing.latex_of(high)}"


_made = lru_cache(maxsize=16)(Density)
"""Sliders, their ranges and the plot all ask for the same one."""


def density_of(expression: Node, low: Node | None, high: Node | None) -> Density:
    """From trees, so that a refusal has its place in their text. A missing end is infinite."""
    values, texts = [-math.inf, math.inf], ["-inf", "inf"]
    for side, (name, end) in enumerate((("low", low), ("high", high))):
        if end is not None:
            if not end.constant:
                raise end.error(f"{name} must be a number, or inf")
            values[side], texts[side] = float(constants.value_of(end)), writing.text_of(end)
            if math.isfinite(values[side]):
                LOCATION.check(name, values[side])
    if not values[0] < values[1] or values[1] - values[0] < SMALLEST_TAIL:
        raise ParameterError("high", values[1], f"above low, which is {number_text(values[0])}")
    Program(expression)
    try:
        return _made(writing.text_of(expression), *texts)
    except Unusable as error:
        raise expression.error(str(error)) from None


def density(expression: str, low: float | str = -math.inf, high: float | str = math.inf) -> Density:
    """The distribution whose density is in proportion to an expression in x, between two ends.

    >>> import ogive
    >>> d = ogive.density("x^2", 0, 2)
    >>> round(d.constant, 9), round(d.sf(1), 9)
    (0.375, 0.875)

    An end may be a text too, such as "pi/2". An expression that is negative somewhere, or has no finite integral,
    raises `FormulaError`.
    """
    if not isinstance(expression, str):
        raise ParameterError("expression", expression, "a text in x, such as 'x^2'")
    return density_of(syntax.read(expression), _end("low", low), _end("high", high))


def _end(name: str, end: float | str) -> Node:
    if isinstance(end, str):
        return syntax.read(end)
    if isinstance(end, float | np.floating) and math.isinf(end):
        return syntax.read(str(float(end)))
    value = LOCATION.check(name, end)
    exact = as_written(value)
    return syntax.read(number_text(value) if exact == Fraction(repr(value)) else str(exact))

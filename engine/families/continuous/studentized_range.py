"""The studentized range: Q = W / S, for the range W of k standard normal values and S² an independent χ²/df.

In logarithms this is a convolution. Density and tails at y = log q are each a trapezoid sum, over t = log w, of the
same function of W times the density of log S at t - y. One table of W therefore serves every q.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import optimize, special

import engine
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.gamma_variable import GammaVariable
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Mask, Rows, clipped, row_blocks
from engine.numerics.logspace import LOG_2, Tails, log_row_means, log_row_sums, smaller_first
from engine.numerics.normal_range import RangeTable, range_table
from engine.numerics.terms import log_poisson_term
from engine.numerics.weighted_moments import raw_moments_of_rule
from engine.parameters import Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

DEPTH = 38.0
"""The terms are log-concave, and fall from their peak about as fast as the density of log S, or faster. They are summed
as far as that takes to fall by e^DEPTH."""


class Column(NamedTuple):
    """One logarithm from the table of W, and for each of its t the y at which the terms peak there."""

    logs: Array
    first_slope: float
    t: Array
    y: Array


class StudentizedRange(Continuous):
    """Tukey's q: the range of k independent normal values, over an independent estimate of their standard deviation."""

    id = "studentized_range"
    title = "Studentized range"
    group = groups.SAMPLING
    aliases = ("Tukey’s q", "Tukey", "Tukey’s HSD", "q distribution", "studentised range")
    formula = (
        r"\begin{gathered}f(x)=\int_0^\infty s\,g_k(xs)\,h_\nu(s)\,ds\\"
        r"g_k\text{: range of }k\text{ normals},\quad h_\nu\text{: }\chi_\nu/\sqrt{\nu}\end{gathered}"
    )

    k: Parameter = Parameter("k", "means compared", Domain(2, 100, integer=True), 3, (2, 30))
    df: Parameter = Parameter("ν", "degrees of freedom", Domain(1, 1e4), 10, (1, 200), logarithmic=True)

    _rank = 50
    _on_map = OnMap((4, 6))
    _method = "A trapezoid rule in the logarithm of the range, over one table of the range's own tails"
    _fitting = Fitting(ranked=False)

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def _step(self) -> float:
        """The terms are about as narrow as log χ on df + k degrees of freedom. Nearby df share a step, and a table."""
        return float(2 ** (math.floor(2 * math.log2(0.5 / math.sqrt(self.df + self.k + 10))) / 2))

    @cached_property
    def _range(self) -> RangeTable:
        return range_table(self.k, self._step)

    def _column(self, logs: Array, first_slope: float) -> Column:
        """At the peak, s² = 1 + slope / df."""
        squares = 1 + np.gradient(logs, self._step) / self.df
        t = self._range.t[squares > 0]
        return Column(logs, first_slope, t, t - np.log(squares[squares > 0]) / 2)

    @cached_property
    def _columns(self) -> tuple[Column, Column, Column]:
        """The lower tail, the upper tail and the density."""
        (lower, upper), power = self._range.tails, self.k - 1
        return self._column(lower, power), self._column(upper, 0), self._column(self._range.log_density, power)

    @cached_property
    def _window(self) -> Rows:
        """In steps from the peak."""
        depth = DEPTH / self.df
        left, right = depth + math.sqrt(depth), math.log1p(2 * depth + 2 * math.sqrt(depth)) / 2
        return np.arange(-math.ceil(left / self._step) - 1, math.ceil(right / self._step) + 3)

    def _terms(self, column: Column, y: Array) -> tuple[Array, Rows, Array]:
        """For each y, a row of the terms' logarithms without their constant, their places in the table, and s² - 1."""
        peak = np.interp(y, column.y, column.t) + np.minimum(y - column.y[0], 0)
        steps = np.floor(peak / self._step).astype(int)[:, None] + self._window
        places, log_s = steps - self._range.first, steps * self._step - y[:, None]
        excess = np.expm1(2 * log_s)
        terms = column.logs.take(places, mode="clip") + self.df * (log_s - excess / 2)
        if places[:, 0].min() < 0:
            terms += np.minimum(places, 0) * (self._step * column.first_slope)
        return terms, places, excess

    @cached_property
    def _log_constant(self) -> float:
        """The step, times the density of log S at zero."""
        half = self.df / 2
        return float(log_poisson_term(half, half, math.log(half))) + math.log(self.df * self._step)

    def _log_sums(self, column: Column, y: Array) -> Array:
        result = np.empty(y.size)
        for rows in row_blocks(y.size, self._window.size):
            result[rows] = log_row_sums(self._terms(column, y[rows])[0])
        return result + self._log_constant

    def _logpdf(self, x: Array) -> Array:
        y = np.log(x)
        return self._log_sums(self._columns[2], y) - y

    def _logpdf_at_end(self, upper: bool) -> float:
        return float(engine.StudentT(self.df).logpdf(0)) + LOG_2 / 2 if self.k == 2 else -math.inf

    @cached_property
    def _log_middle(self) -> float:
        """The median of log W."""
        return float(np.interp(-LOG_2, self._range.tails.lower, self._range.t))

    def _tails(self, x: Array) -> Tails:
        y = np.log(x)
        return smaller_first(lambda rows, upper: self._log_sums(self._columns[upper], y[rows]), y > self._log_middle)

    def _log_far_hazard(self, x: Array) -> Array:
        """The hazard of log Q is the mean of that of log W, weighted by the terms of the upper tail."""
        y, hazards = np.log(x), self._range.log_density - self._range.tails.upper
        terms, places, _ = self._terms(self._columns[1], y)
        return log_row_means(hazards.take(places, mode="clip"), terms) - y

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The distances of log W and of log S from their middles to their own quantiles, added as errors are."""
        table, log_p, half = self._range, np.log(p), self.df / 2
        above = np.interp(-log_p, -table.tails.upper, table.t)
        below = np.interp(log_p, table.tails.lower, table.t) + np.minimum(log_p - table.tails.lower[0], 0) / (
            self.k - 1
        )
        of_s = np.log(GammaVariable(half).rough_quantile(p, ~upper) / half) / 2
        distance = np.hypot(np.where(upper, above, below) - self._log_middle, clipped(of_s, -700, 700))
        return np.exp(self._log_middle + np.where(upper, distance, -distance))

    def _mode(self) -> float:
        """Where the log-density's slope in y, which is the mean of df (s² - 1) less 1, is zero."""

        def slope(y: float) -> float:
            terms, _, excess = self._terms(self._columns[2], np.array([y]))
            return float(self.df * np.average(excess, weights=np.exp(terms - terms.max())) - 1)

        return 0.0 if self.k == 2 else math.exp(optimize.brentq(slope, -1, 2, xtol=1e-14))

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(self.df, "ν > {k}")

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        of_range = raw_moments_of_rule(mp, np.exp(self._range.t), np.exp(self._range.log_density), order)
        inverse = GammaVariable(self.df / 2).power_moments(mp, mp.mpf(-0.5), order)
        unit = mp.sqrt(mp.mpf(self.df) / 2)
        return [of_range[i] * inverse[i] * unit ** (i + 1) for i in range(order)]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """The largest of k uniform values, and then the least of the others, which are uniform below it."""
        log_top = -rng.standard_exponential(size) / self.k
        bottom = np.exp(log_top) * -np.expm1(-rng.standard_exponential(size) / (self.k - 1))
        spread = np.abs(special.ndtri_exp(log_top) - special.ndtri(bottom))
        return np.asarray(spread / np.sqrt(rng.chisquare(self.df, size) / self.df))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The median range of k normal values is near 2 Φ⁻¹(2^(-1/k)), less a little."""
        k = -LOG_2 / float(special.log_ndtr(min(data.median, 6) / 2 + 0.05))
        return k, 10

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import DF, Z, change
        from engine.relations.kinds import Knob

        return [
            change(
                "The range of k independent standard normals, over the root of an independent χ²/ν, is a studentized "
                "range.",
                "",
                Knob("k", 3, 12, True),
                Z,
                lambda k: cls(k, 10),
                lambda x, k: np.ptp(x.many(k), axis=0) / np.sqrt(x(engine.ChiSquare(10)) / 10),
            ),
            change(
                "√2 |T| is the studentized range of k = 2 means, with the same ν.",
                "",
                DF,
                engine.StudentT,
                lambda df: cls(2, df),
                lambda x, _: math.sqrt(2) * np.abs(x()),
            ),
            change(
                "With k = 2, Q²/2 is F with 1 and ν degrees of freedom.",
                "",
                DF,
                lambda df: cls(2, df),
                lambda df: engine.F(1, df),
                lambda x, _: x() ** 2 / 2,
            ),
        ]

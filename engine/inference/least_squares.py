"""Weighted least squares for a polynomial (PDG 2.3.3).

It is solved by QR in Legendre polynomials over the range of x, so x may be years. The normal equations in powers of x
would square a condition number that is already huge. Both x and y are counted from one of their own values.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

from engine import ChiSquare, Normal, StudentT
from engine.experiments.samples import ChiSquareTest, Estimate
from engine.inference import checks
from engine.inference.limits import Interval
from engine.inference.offsets import difference
from engine.inference.results import ALTERNATIVES, Alternative, TestResult, digits_within, interval_round
from engine.numerics.arrays import Array
from engine.parameters import Domain, ParameterError, number_text

DEGREE = Domain(0, 10, integer=True)
ROUNDING = 2e-15
"""Residuals within this share of the values are those of the arithmetic, and not of the data."""


@dataclass(frozen=True)
class PolynomialFit:
    """The solution itself, for checked arrays."""

    first: tuple[float, float]
    """The x and the y from which the others are counted."""
    middle: float
    """Of the range of x, counted from there."""
    reach: float
    series: Array
    root: Array
    """The series' covariance is this times its transpose."""
    residuals: Array
    """In units of each point's error."""
    fit: ChiSquareTest | None
    """None if no errors were given, or nothing is left to test."""
    scatter: float | None
    """The error of a point, if it had to be estimated from the residuals."""
    r: float

    @property
    def centre(self) -> float:
        return self.first[0] + self.middle

    def _scaled(self, x: ArrayLike) -> Array:
        return (difference(x, self.first[0]) - self.middle) / self.reach

    def at(self, x: Array) -> tuple[Array, Array]:
        """The curve, and its standard error."""
        basis = legendre.legvander(self._scaled(x), self.series.size - 1)
        return self.first[1] + basis @ self.series, np.hypot.reduce(basis @ self.root, axis=1, initial=0)

    def in_powers(self, origin: float) -> tuple[Array, Array]:
        """The coefficients of the powers of x − origin, from the constant up, and the root of their covariance."""
        size, scaled = self.series.size, Polynomial([float(self._scaled(origin)), 1 / self.reach])
        with np.errstate(all="ignore"):
            columns = [Legendre.basis(k).convert(kind=Polynomial)(scaled).coef for k in range(size)]
            change = np.array([np.pad(column, (0, size - column.size)) for column in columns]).T
            values, root = change @ self.series, change @ self.root
        if not (np.isfinite(values).all() and np.isfinite(root).all() and np.abs(np.diag(change)).min() > 1e-300):
            raise checks.refusal("x", "in units nearer to its own size, or the coefficients pass the range of floats")
        values[0] += self.first[1]
        return values, root

    def coefficients(self, origin: float) -> list[Estimate]:
        values, root = self.in_powers(origin)
        return [Estimate(float(value), math.hypot(*row)) for value, row in zip(values, root, strict=True)]


def _correlation(x: Array, y: Array, sigma: Array) -> float:
    """Pearson's r, with the weights of the fit. It is nan if x or y does not vary."""
    if not (np.ptp(x) and np.ptp(y)):
        return math.nan
    roots, heaviest = sigma.min() / sigma, sigma.argmin()
    x, y = x - x[heaviest], y - y[heaviest]
    u, v = (roots * (each - np.average(each, weights=roots**2)) for each in (x, y))
    return float(np.clip((u / linalg.norm(u)) @ (v / linalg.norm(v)), -1, 1))


def _solve(design: Array, y: Array, order: NDArray[np.intp]) -> tuple[Array, Array, Array]:
    """The solution, the root of its covariance, and the residuals.

    With the heaviest rows first and its columns pivoted, QR stays accurate however unequal the weights are. The
    residuals come from Q too, since that of a heavy point would cancel.
    """
    (reflections, factors), r, columns = linalg.qr(design[order], mode="raw", pivoting=True)
    size, back = columns.size, np.argsort(columns)

    def times_q(values: Array, transposed: str) -> Array:
        return np.asarray(linalg.lapack.dormqr("L", transposed, reflections, factors, values[:, None], 64)[0][:, 0])

    rotated, residuals = times_q(y[order], "T"), np.empty(y.size)
    solution, root = linalg.solve_triangular(r, rotated[:size]), linalg.solve_triangular(r, np.eye(size))
    residuals[order] = times_q(np.append(np.zeros(size), rotated[size:]), "N")
    return solution[back], root[back], residuals


def fit_polynomial(x: Array, y: Array, errors: Array | None, degree: int) -> PolynomialFit:
    df = x.size - degree - 1
    if np.unique(x).size <= degree or (errors is None and df < 1):
        raise ParameterError("degree", degree, "lower, since there are too few different points for it")
    first = float(x[np.abs(x).argmin()]), float(y[np.abs(y).argmin()])
    x, y = difference(x, first[0]), difference(y, first[1])
    middle, reach = float(x.min() + x.max()) / 2, float(np.ptp(x)) / 2 or 1.0
    sigma = np.ones(x.size) if errors is None else errors
    design = legendre.legvander((x - middle) / reach, degree) / sigma[:, None]
    series, root, residuals = _solve(design, y / sigma, np.argsort(sigma, kind="stable"))
    length, correlation = float(linalg.norm(residuals)), _correlation(x, y, sigma)
    if errors is not None:
        fit = ChiSquareTest(length * length, df, ChiSquare(df).sf(length * length)) if df else None
        return PolynomialFit(first, middle, reach, series, root, residuals, fit, None, correlation)
    noise = ROUNDING * (linalg.norm(y) + np.abs(series[1:]).sum() * math.sqrt(x.size))
    scatter = length / math.sqrt(df) if length > noise else 0.0
    pulls = residuals / scatter if scatter else np.zeros(x.size)
    return PolynomialFit(first, middle, reach, series, scatter * root, pulls, None, scatter, correlation)


class Prediction(NamedTuple):
    """A fitted curve at one x: its `value`, the standard `error` of that, and its confidence `interval`.

    `new_interval` holds one new measurement there. It is None if errors were given, since the new one's is not known.
    """

    value: float
    error: float
    interval: Interval
    new_interval: Interval | None


@dataclass(frozen=True, repr=False, eq=False)
class LeastSquares:
    """A polynomial fitted by `least_squares`. It takes x to be exact, and the errors of y to be independent."""

    _solution: PolynomialFit
    _origin: float

    @property
    def coefficients(self) -> Array:
        """Of the powers of x − origin, from the constant up: a line's are its intercept and its slope."""
        return self._solution.in_powers(self._origin)[0]

    @property
    def errors(self) -> Array:
        """The standard errors of the coefficients."""
        return np.array([each.error for each in self._solution.coefficients(self._origin)])

    @property
    def covariance(self) -> Array:
        """The covariance matrix of the coefficients."""
        root = self._solution.in_powers(self._origin)[1]
        with np.errstate(all="ignore"):
            return np.asarray(root @ root.T)

    @property
    def r(self) -> float:
        """Pearson's correlation of x and y, weighted as the fit is. It is nan if either does not vary."""
        return self._solution.r

    @property
    def df(self) -> int:
        """The number of points less that of the coefficients."""
        return int(self._solution.residuals.size - self._solution.series.size)

    @property
    def scatter(self) -> float | None:
        """The error of one point, estimated from the residuals. None if errors were given."""
        return self._solution.scatter

    @property
    def goodness(self) -> TestResult | None:
        """The χ² test of the curve. None if no errors were given, or if no degree of freedom is left."""
        if not (fit := self._solution.fit):
            return None
        hypothesis = "the curve’s form is right"
        return TestResult("χ² of the fit", fit.chi_square, ChiSquare(fit.df), "greater", hypothesis, self._assumes)

    @property
    def _assumes(self) -> str:
        errors = "of the sizes given" if self.scatter is None else "of one size"
        return f"exact x, and independent normal errors in y {errors}"

    @property
    def _pivot(self) -> Normal | StudentT:
        return Normal() if self.scatter is None else StudentT(self.df)

    def slope_test(
        self, slope: float = 0, *, alternative: Alternative = "two_sided", level: float = 0.95
    ) -> TestResult:
        """Whether a line has this slope: by t, or by z if errors were given. Of a curve, the last coefficient."""
        slope, level = checks.VALUE.check("slope", slope), checks.level(level)
        checks.one_of("alternative", alternative, ALTERNATIVES)
        if not (degree := self._solution.series.size - 1):
            raise ParameterError("degree", 0, "1 or more for a test of the slope")
        if self.scatter == 0:
            raise checks.refusal("y", "scattered about the curve, or have errors, for a test of the slope")
        value, error = self._solution.coefficients(self._origin)[-1]
        quantity = "slope" if degree == 1 else f"coefficient of x^{degree}"
        return TestResult(
            f"{'z' if self.scatter is None else 't'} test of the {quantity}",
            (value - slope) / error,
            self._pivot,
            alternative,
            f"the {quantity} is {number_text(slope)}",
            f"{'a straight line' if degree == 1 else 'no higher power'}, {self._assumes}",
            quantity,
            value,
            interval_round(value, error, self._pivot, level, alternative),
            level,
        )

    def predict(self, x: float, *, level: float = 0.95) -> Prediction:
        """The curve at this x, with central intervals for it and for one new measurement there."""
        x, level = checks.VALUE.check("x", x), checks.level(level)
        with np.errstate(all="ignore"):
            value, error = (float(each[0]) for each in self._solution.at(np.array([x])))
        if not math.isfinite(value + error):
            raise ParameterError("x", x, "nearer to the data, or the curve passes the range of floats")

        def within(error: float) -> Interval:
            return interval_round(value, error, self._pivot, level, "two_sided")

        new = None if self.scatter is None else within(math.hypot(error, self.scatter))
        return Prediction(value, error, within(error), new)

    def __repr__(self) -> str:
        base = f"(x - {number_text(self._origin)})".replace("- -", "+ ") if self._origin else "x"
        lines = [f"Least squares of {self._solution.residuals.size} points, with r = {self.r:.6g}"]
        for power, (value, error) in enumerate(self._solution.coefficients(self._origin)):
            term = "constant" if power == 0 else base if power == 1 else f"{base}^{power}"
            digits = digits_within(value, Interval(value - error, value + error))
            lines.append(f"  {term}: {value:.{digits}g} ± {error:.3g}")
        if test := self._solution.fit:
            lines.append(f"  χ² = {test.chi_square:.6g} on {self.df} df")
        elif self.scatter is not None:
            lines.append(f"  scatter: {self.scatter:.6g} on {self.df} df")
        return "\n".join([*lines, f"  assumes the curve’s form, {self._assumes}"])


def least_squares(
    x: ArrayLike, y: ArrayLike, *, errors: ArrayLike | None = None, degree: int = 1, origin: float = 0
) -> LeastSquares:
    """Fit a line, or a polynomial, with the weights 1/errors².

    Parameters:
        x, y: the points.
        errors: the standard error of each y, or one for all. Without it, one is estimated from the scatter.
        degree: 0 to 10.
        origin: the coefficients are of the powers of x − origin. Where x lies far from 0, choose one among the data.

    Example:
        >>> import ogive
        >>> ogive.least_squares([0, 1, 2, 3], [1, 3, 4, 8]).coefficients.round(9)
        array([0.7, 2.2])
    """
    xs, ys, sigma = checks.column("x", x), checks.column("y", y), None
    checks.as_long("y", ys, "x", xs)
    if errors is not None:
        sigma = checks.array("errors", errors)
        sigma = checks.column("errors", sigma) if sigma.ndim else np.full(xs.size, sigma)
        checks.as_long("errors", sigma, "x", xs)
        if sigma.min() < checks.SPREAD.low:
            raise checks.refusal("errors", f"above 0 (at least 1e-100), but it has {number_text(sigma.min())}")
    solution = fit_polynomial(xs, ys, sigma, int(DEGREE.check("degree", degree)))
    return LeastSquares(solution, checks.VALUE.check("origin", origin))


def solution_of(found: LeastSquares) -> PolynomialFit:
    """For drawing it."""
    return found._solution

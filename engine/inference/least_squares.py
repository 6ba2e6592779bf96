"""Weighted least squares for a polynomial (PDG 2.3.3).

It is solved by QR in Legendre polynomials over the range of x, so x may be years. The normal equations in powers of x
would square a condition number that is already huge.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy import linalg

from engine import ChiSquare
from engine.experiments.samples import ChiSquareTest, Estimate
from engine.numerics.arrays import Array
from engine.parameters import ParameterError


@dataclass(frozen=True)
class PolynomialFit:
    centre: float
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

    def at(self, x: Array) -> tuple[Array, Array]:
        """The curve, and its standard error."""
        basis = legendre.legvander((x - self.centre) / self.reach, self.series.size - 1)
        return basis @ self.series, np.linalg.norm(basis @ self.root, axis=1)

    def coefficients(self, origin: float) -> list[Estimate]:
        """Of the powers of x - origin, from the constant up."""
        size, scaled = self.series.size, Polynomial([(origin - self.centre) / self.reach, 1 / self.reach])
        columns = [Legendre.basis(k).convert(kind=Polynomial)(scaled).coef for k in range(size)]
        change = np.array([np.pad(column, (0, size - column.size)) for column in columns]).T
        pairs = zip(change @ self.series, np.linalg.norm(change @ self.root, axis=1), strict=True)
        return [Estimate(float(value), float(error)) for value, error in pairs]


def fit_polynomial(x: Array, y: Array, errors: Array | None, degree: int) -> PolynomialFit:
    df = x.size - degree - 1
    if np.unique(x).size <= degree or (errors is None and df < 1):
        raise ParameterError("degree", degree, "lower, since there are too few different points for it")
    if errors is not None and errors.min() <= 0:
        raise ParameterError("errors", float(errors.min()), "above 0")
    centre, reach = float(x.min() + x.max()) / 2, float(np.ptp(x)) / 2 or 1.0
    sigma = np.ones(x.size) if errors is None else errors
    design = legendre.legvander((x - centre) / reach, degree) / sigma[:, None]
    q, r = linalg.qr(design, mode="economic")
    series, root = linalg.solve_triangular(r, q.T @ (y / sigma)), linalg.solve_triangular(r, np.eye(degree + 1))
    residuals = y / sigma - design @ series
    total = float(residuals @ residuals)
    if errors is None:
        scatter = (total / df) ** 0.5
        return PolynomialFit(centre, reach, series, scatter * root, residuals / (scatter or 1), None, scatter)
    fit = ChiSquareTest(total, df, ChiSquare(df).sf(total)) if df else None
    return PolynomialFit(centre, reach, series, root, residuals, fit, None)

"""The classical approximations to tail probabilities, and their relative errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

import engine
from engine import Distribution, Normal
from engine.inference import chi_square
from engine.numerics.arrays import Array

MOST_DF = engine.ChiSquare.df.domain.high
"""Past this, no central χ² or F can stand in for a noncentral one."""


@dataclass(frozen=True)
class Approximation:
    """P(X <= x) is taken to be P(stand_in <= argument(x))."""

    title: str
    source: str
    formula: str
    """In plain text. A z is taken to be standard normal."""
    argument: Callable[[Array], Array]
    stand_in: Distribution = Normal()  # noqa: RUF009

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            return self.stand_in.log_tails(self.argument(x))

    def relative_errors(self, d: Distribution, x: Array) -> tuple[Array, Array]:
        """(approximate - exact) / exact, for the lower and for the upper tail."""
        with np.errstate(all="ignore"):
            lower, upper = (
                special.expm1(mine - exact) for mine, exact in zip(self.log_tails(x), d.log_tails(x), strict=True)
            )
        return lower, upper


def _same_moments(d: Distribution, source: str) -> list[Approximation]:
    """With half a unit's correction for a count."""
    if not 0 < d.std() < math.inf:
        return []
    mean, sd = d.mean(), d.std()
    formula = "z = (⌊x⌋ + ½ − mean) / sd, for P(X ≤ x)" if d.discrete else "z = (x − mean) / sd"
    return [Approximation("Normal", source, formula, lambda x: ((np.floor(x) + 0.5 if d.discrete else x) - mean) / sd)]


OF_CHI_SQUARE = {
    "normal": "z = (χ² − ν) / √(2ν)",
    "fisher": "z = √(2χ²) − √(2ν − 1)",
    "wilson_hilferty": "z = (∛(χ²/ν) − 1 + 2/(9ν)) / √(2/(9ν))",
}


def _of_chi_square(df: float, unit: float, source: str, names: tuple[str, ...], where: str = "") -> list[Approximation]:
    """For a variable that is `unit` times a χ²."""

    def one(name: str) -> Approximation:
        power, normal = chi_square.Approximation(name, df).form
        title, formula = chi_square.APPROXIMATIONS[name], OF_CHI_SQUARE[name] + where
        return Approximation(title, source, formula, lambda x: (x / (unit * df)) ** power, normal)

    # Fisher's formula takes the root of 2ν − 1.
    return [one(name) for name in names if name != "fisher" or df >= 0.5]


def _paulson(m: float, n: float, unit: float, source: str, where: str = "") -> Approximation:
    """The cube roots of numerator and denominator are both nearly normal."""
    a, b = 2 / (9 * m), 2 / (9 * n)
    return Approximation(
        "Cube roots",
        source,
        "z = ((1 − b) ∛F − (1 − a)) / √(a + b (∛F)²), with a = 2/(9ν₁) and b = 2/(9ν₂)" + where,
        lambda x: (np.cbrt(x / unit) * (1 - b) - (1 - a)) / np.sqrt(a + b * np.cbrt(x / unit) ** 2),
    )


def _of_f(m: float, n: float) -> list[Approximation]:
    def roots(x: Array) -> Array:
        return np.asarray((np.sqrt((2 * n - 1) * m * x / n) - np.sqrt(2 * m - 1)) / np.sqrt(1 + m * x / n))

    def fisher(x: Array) -> Array:
        return np.asarray((np.log(x) - (1 / n - 1 / m)) / math.sqrt(2 / m + 2 / n))

    source = "Walck 16.2"
    square_roots = Approximation(
        "Square roots", source, "z = (√((2ν₂ − 1) r) − √(2ν₁ − 1)) / √(1 + r), with r = ν₁F/ν₂", roots
    )
    logarithm = Approximation("Fisher’s z", source, "z = (ln F + 1/ν₁ − 1/ν₂) / √(2/ν₁ + 2/ν₂)", fisher)
    return [*[square_roots] * (min(m, n) >= 0.5), _paulson(m, n, 1, source), logarithm]


def _of_t(df: float, delta: float, source: str) -> Approximation:
    return Approximation(
        "Corrected normal",
        source,
        f"z = (t (1 − 1/(4ν)){' − δ' * bool(delta)}) / √(1 + t²/(2ν))",
        lambda x: (x * (1 - 1 / (4 * df)) - delta) / np.hypot(1, x / math.sqrt(2 * df)),
    )


def _matching_df(df: float, nc: float) -> float:
    """That of the central χ² which, rescaled, has the same mean and variance (Patnaik)."""
    return df + nc * nc / (df + 2 * nc)


def approximations(d: Distribution) -> list[Approximation]:
    match d:
        case engine.Poisson():
            return _same_moments(d, "Knüsel 6.3")
        case engine.Binomial():
            poisson = Approximation("Poisson", "Walck 36.6", "μ = n p", lambda x: x, engine.Poisson(d.mean()))
            return [*_same_moments(d, "de Moivre and Laplace"), poisson]
        case engine.Hypergeometric():
            binomial = engine.Binomial(d.draws, d.successes / d.population)
            return [
                *_same_moments(d, "same moments"),
                Approximation("Binomial", "Walck 21.1", "the same draws, with replacement", lambda x: x, binomial),
            ]
        case engine.ChiSquare():
            return _of_chi_square(d.df, 1, "Walck 8.6", tuple(chi_square.APPROXIMATIONS))
        case engine.Gamma():
            return _of_chi_square(
                2 * d.shape, d.scale / 2, "Walck 8.6", tuple(OF_CHI_SQUARE), ", with χ² = 2x/θ and ν = 2k"
            )
        case engine.F():
            return [*_same_moments(d, "Walck 16.2"), *_of_f(d.df1, d.df2)]
        case engine.StudentT():
            return [*_same_moments(d, "Walck 38.5"), _of_t(d.df, 0, "Walck 38.5")]
        case engine.NoncentralT():
            return [*_same_moments(d, "same moments"), _of_t(d.df, d.nc, "Walck 33.5")]
        case engine.NoncentralChiSquare() if _matching_df(d.df, d.nc) > MOST_DF:
            return _same_moments(d, "same moments")
        case engine.NoncentralF() if _matching_df(d.df1, d.nc) > MOST_DF:
            return _same_moments(d, "Walck 32.4")
        case engine.NoncentralChiSquare():
            df = _matching_df(d.df, d.nc)
            unit = (d.df + d.nc) / df
            central = Approximation(
                "Central χ²",
                "Walck 31.5",
                "x (ν + λ) / (ν + 2λ) is taken as χ², with (ν + λ)² / (ν + 2λ) df",
                lambda x: x / unit,
                engine.ChiSquare(df),
            )
            return [
                central,
                *_of_chi_square(df, unit, "Walck 31.5", ("fisher", "wilson_hilferty"), ", for that χ² and its df"),
            ]
        case engine.NoncentralF():
            df, unit = _matching_df(d.df1, d.nc), 1 + d.nc / d.df1
            central = Approximation(
                "Central F",
                "Walck 32.4",
                "x ν₁ / (ν₁ + λ) is taken as F, with (ν₁ + λ)² / (ν₁ + 2λ) and ν₂ df",
                lambda x: x / unit,
                engine.F(df, d.df2),
            )
            return [
                central,
                *_same_moments(d, "Walck 32.4"),
                _paulson(df, d.df2, unit, "Walck 32.4", ", for that F and its df"),
            ]
    return []

"""What the fit page and `ogive fit` must do alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.experiments.samples import ChiSquareTest, Estimate
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import LikelihoodFit, estimate
from engine.inference.fitting.goodness import Goodness
from engine.numerics.arrays import Array, Mask
from explorer.text import formatting
from explorer.text.families import Named

MOST_DIGITS = 15
TYPED_DIGITS = 12


def without_gaps(columns: Sequence[Array]) -> tuple[list[Array], Mask]:
    """The columns in the rows where all of them have a number, and which rows those are."""
    whole = np.asarray(~np.isnan(columns).any(axis=0))
    return [each[whole] for each in columns], whole


def observations(columns: Sequence[Array]) -> Data:
    """From a column of values, and perhaps one of their counts. A row with a gap is left out."""
    return Data.of(*without_gaps(columns)[0])


def digits_for(value: float, error: float, least: int = formatting.DIGITS) -> int:
    """Enough significant digits of an estimate to reach the second digit of its error."""
    if not 0 < error < abs(value):
        return least
    return min(max(least, math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2), MOST_DIGITS)


def with_error(value: float, error: float, least: int = formatting.DIGITS) -> tuple[str, str]:
    return formatting.number(value, digits_for(value, error, least)), f"± {formatting.number(error, 3)}"


def score(value: float) -> str:
    """ln L, or an AIC. Only differences between them matter, so a large one keeps its decimals."""
    return f"{value:.2f}" if abs(value) < 1e8 else formatting.number(value, 3)


class Figures(NamedTuple):
    chi2: str
    df: str
    p: str

    @classmethod
    def of(cls, test: ChiSquareTest, digits: int) -> "Figures":
        return cls(formatting.number(test.chi_square, digits), str(test.df), formatting.probability(test.chance, 4))


@dataclass(frozen=True)
class FamilyFit:
    """A family fitted to columns of a table and tested, and its estimates as text."""

    data: Data
    found: LikelihoodFit
    goodness: Goodness

    @classmethod
    def of(cls, named: Named, columns: Sequence[Array], held: Mapping[str, float]) -> "FamilyFit":
        data = observations(columns)
        found = estimate(named.family, data, held, named.values({}))
        return cls(data, found, Goodness.of(data, found))

    def parameter(self, name: str, digits: int) -> tuple[str, str]:
        """Its value, and its error or the reason why it has none."""
        found, value = self.found, self.found.d.values[name]
        if name in found.errors:
            return with_error(value, found.errors[name], digits)
        if name not in found.fitted:
            return formatting.number(value, TYPED_DIGITS), "held"
        if name in found.remarks:
            return formatting.number(value, formatting.PROMISED_DIGITS), found.remarks[name]
        return formatting.number(value), "no error can be given"

    def interval(self, name: str, ends: tuple[float, float]) -> str:
        """A parameter's likelihood interval, to the third digit of its error."""
        tenth = self.found.errors[name] / 10
        return " to ".join(
            formatting.estimate(Estimate(end, tenth))[0] if math.isfinite(end) else "beyond 3 errors" for end in ends
        )

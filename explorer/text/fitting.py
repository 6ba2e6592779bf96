"""What the fit page and `ogive fit` must do alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting.data import Data
from engine.inference.fitting.public import FitResult, fit
from engine.numerics.arrays import Array, Mask
from engine.parameters import number_text
from explorer.text import formatting
from explorer.text.families import Named
from explorer.text.parsing import read_number, refusal

TYPED_DIGITS = 12

Range = tuple[float, ...]
"""Its two ends, or none."""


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
    needed = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
    return min(max(least, needed), formatting.MOST_DIGITS)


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


def read_range(name: str, text: str) -> Range:
    """LOW:HIGH. An end that is left out is infinite."""

    def end(part: str, missing: float) -> float:
        word = part.strip().lower().replace("−", "-").replace("∞", "inf").removeprefix("+")
        return missing if not word else float(word) if word in ("inf", "-inf") else read_number(name, part)

    if not text.strip():
        return ()
    low, colon, high = text.partition(":")
    if not colon or ":" in high or not (ends := (end(low, -math.inf), end(high, math.inf)))[0] < ends[1]:
        raise refusal(name, text, "is not allowed: it must be a lower and a greater upper end, such as 0:10 or 1:inf")
    return ends


def write_range(ends: Range) -> str:
    return ":".join(map(number_text, ends))


def as_argument(ends: Range) -> tuple[float, float] | None:
    return (ends[0], ends[1]) if ends else None


def how_taken(data: Data, discrete: bool, ends: Range) -> list[str]:
    """Sentences on whatever makes the likelihood other than that of exact values, for data as they were written."""
    used, found = data.prepared(discrete, as_argument(ends) or data.window), []
    if ends:
        left_out = f", which leaves out {used.left_out:,} of the {data.size:,} observations" if used.left_out else ""
        found.append(f"Truncated to the range from {number_text(ends[0])} to {number_text(ends[1])}{left_out}.")
    spans = data.spans
    if used.spans:
        count = int(used.spans.counts.sum())
        kind = "censored" if np.isinf(spans.high - spans.low).all() else "in classes"
        which = "All" if count == used.size else f"{count:,} of the {used.size:,}"
        found.append(f"{which} {'is' if count == 1 else 'are'} {kind}, which the likelihood allows for.")
    if spans.step and not discrete:
        found.append(f"The gaps of {number_text(spans.step)} between classes are split in the middle.")
    if discrete and spans.shared.any():
        found.append(f"An edge that two classes share belongs to the {'lower' if spans.closes_above else 'upper'} one.")
    return found


@dataclass(frozen=True)
class ShownFit:
    """A family or a formula fitted to observations, and its estimates as text."""

    result: FitResult
    taken: list[str]

    @classmethod
    def of(cls, what: Named | str, data: Data, held: Mapping[str, float], ends: Range) -> "ShownFit":
        """A special case's own values are among those that are held, unless the visitor has freed them."""
        distribution = what if isinstance(what, str) else what.family
        if isinstance(what, Named) and what.alias and what.case.fixed.keys() <= held.keys():
            distribution = what.alias
        result = fit(distribution, data, hold=held, range=as_argument(ends))
        return cls(result, how_taken(data, result.distribution.discrete, ends))

    @property
    def formula(self) -> str:
        """With the estimates in place of the starting values, and without the range."""
        return self.result._found.surface.model.text_with(self.result.estimates)

    @property
    def why_untested(self) -> str:
        if self.result._data.is_table:
            return "too few cells to leave a degree of freedom"
        return "censored values overlap others, so they cannot be counted in cells"

    def parameter(self, name: str, digits: int) -> tuple[str, str]:
        """Its value, and its error or the reason why it has none."""
        result, value = self.result, self.result.estimates[name]
        if name in result.errors:
            return formatting.with_error(value, result.errors[name], digits)
        if name in result.remarks:
            shown = formatting.PROMISED_DIGITS if name in result.fitted else digits
            return formatting.number(value, shown), result.remarks[name]
        if name not in result.fitted:
            return formatting.number(value, TYPED_DIGITS), "held"
        return formatting.number(value), "no error can be given"

    def interval(self, name: str, ends: tuple[float, float]) -> str:
        """A parameter's likelihood interval, to the third digit of its error."""
        tenth = self.result.errors[name] / 10
        return " to ".join(
            formatting.with_error(end, tenth)[0] if math.isfinite(end) else "beyond 3 errors" for end in ends
        )

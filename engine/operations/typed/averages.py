"""The moments of a typed density. Which of them exist is settled before, from the expansions at its ends."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from engine import moments
from engine.expressions.constants import big
from engine.moments import Big, Context
from engine.numerics.arrays import Array
from engine.operations.typed.panels import WEIGHTS, Panels, Verdict, refined
from engine.operations.typed.pieces import Unusable
from engine.operations.typed.survey import Survey
from engine.operations.typed.tails import LOG_TOLERANCE, Table

LOG_NINE_DIGITS = math.log(1e-9)
LOG_NEGLIGIBLE = -40.0
NOISE = 1e-12
"""A cumulant below this share of the absolute moment is taken as zero, as a symmetric density's skewness is."""


class Averages(NamedTuple):
    """Entry k is about (X - centre)^k."""

    centre: Fraction
    log_sizes: list[float]
    """Of the mean of its absolute value."""
    balances: list[float]
    """Its mean, over that."""

    def raw(self, mp: Context) -> list[Big]:
        """From order 1. They are exact in terms of the central moments, which therefore survive the way back."""
        sizes = [mp.exp(each) for each in self.log_sizes]
        about_centre = [size * balance for size, balance in zip(sizes, self.balances, strict=True)]
        cumulants = moments.cumulants_from_central(moments.shifted(about_centre, -about_centre[1]))
        cumulants[1] = big(mp, self.centre) + about_centre[1]
        cumulants = [each if abs(each) > NOISE * size else mp.zero for each, size in zip(cumulants, sizes, strict=True)]
        central = [mp.one, *moments.raw_from_cumulants(mp, [mp.zero, *cumulants[2:]])]
        return moments.shifted(central, cumulants[1])[1:]


def averages_of(survey: Survey, table: Table, order: int) -> Averages:
    """About the median, which is within a standard deviation of the mean, so that little cancels."""
    pieces, orders = survey.pieces, np.arange(order + 1.0)[:, None, None]
    is_odd = orders % 2 == 1
    (piece,), (u,) = table.positions(np.array([0.5]), np.array([False]))
    centre = pieces.origins[piece] + int(pieces.sides[piece]) * Fraction(math.exp(min(u, 700)))
    # In quarters, since the last rung lies just beyond the floats.
    offsets = np.array([float((origin - centre) / 4) for origin in pieces.origins])

    def weights(panels: Panels) -> tuple[Array, Array]:
        quarters = offsets[panels.piece, None] + pieces.sides[panels.piece, None] * np.exp(panels.u - math.log(4))
        return orders * (np.log(np.maximum(np.abs(quarters), 5e-324)) + math.log(4)), np.where(
            is_odd, np.sign(quarters), 1
        )

    def relative_errors(panels: Panels) -> Array:
        sizes, errors = panels.integrals(*weights(panels))
        return np.asarray(errors - np.logaddexp.reduce(sizes, axis=1, keepdims=True))

    panels = refined(pieces, table.panels, lambda each: Verdict(relative_errors(each).max(axis=0) - LOG_TOLERANCE))
    if not np.logaddexp.reduce(relative_errors(panels), axis=1).max() < LOG_NINE_DIGITS:
        raise Unusable("the moments of this density could not be integrated to nine digits: give it finite ends")
    log_weights, signs = weights(panels)
    values, log_units = panels.scaled(log_weights)
    sizes = np.log(values @ WEIGHTS) + log_units
    for piece in survey.open_ends:
        row = 0 if pieces.sides[piece] < 0 else -1
        values[:, row], log_totals = 1, np.logaddexp.reduce(sizes, axis=1)
        for k in range(1, order + 1):
            sizes[k, row] = log_units[k, row] = survey.log_beyond(piece, True, k, log_totals[k] + LOG_NEGLIGIBLE)
    totals = np.logaddexp.reduce(sizes, axis=1)
    balances = ((values * signs) @ WEIGHTS * np.exp(log_units - totals[:, None])).sum(axis=1)
    balances[~is_odd.ravel()] = 1
    return Averages(centre, (totals - totals[0]).tolist(), balances.tolist())

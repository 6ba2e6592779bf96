"""The parameters that give a wanted probability, or wanted quantiles. Nothing here depends on a family."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from scipy import special

from engine.distribution import Distribution
from engine.numerics.roots import Reading, Scan
from engine.parameters import Domain, ParameterError
from engine.queries.matching import Matching, checked_quantiles
from engine.queries.regions import Chance, Region

NEAREST_TO_CERTAIN = Fraction(1e-305)


class Unknown(NamedTuple):
    name: str
    domain: Domain
    start: float


class Solutions(NamedTuple):
    values: tuple[tuple[float, ...], ...]
    """Each has a value for every unknown. The nearest to the starts comes first."""
    is_exact: bool = True
    """False where whole numbers cannot hit the probability. With one unknown, the value is the first that passes it.
    With two, each x is still the discrete distribution's quantile."""
    is_any: bool = False
    """Whether the conditions hold without settling the unknowns. `values` then has one example."""
    reach: tuple[float, float] | None = None
    """Where one unknown has no solution, the least and the greatest probability that it can give or tend to."""


def solve_one(make: Callable[[float], Distribution], unknown: Unknown, region: Region, p: Fraction) -> Solutions:
    """Every value at which the region has probability p. Where `make` raises a ValueError, there is no member."""
    if not NEAREST_TO_CERTAIN <= p <= 1 - NEAREST_TO_CERTAIN:
        raise ParameterError("p", float(p), "above 0 and below 1, to solve for a parameter")
    target = _log_odds(Chance.of(p))
    kind = int if unknown.domain.integer else float

    @lru_cache(maxsize=1)
    def member(value: float) -> Distribution | None:
        try:
            return make(kind(value))
        except ValueError:
            return None

    def read(value: float) -> Reading | None:
        if (d := member(value)) is None:
            return None
        odds = _log_odds(region.chance(d))
        if len(region.bounds) == 1:
            return Reading(odds - target, (odds,))
        return Reading(odds - target, tuple(_log_odds(Chance(*d.log_tails(cut))) for cut in region.cuts(d)))

    landmarks = [*region.bounds, sum(region.bounds) / len(region.bounds)]
    scan = Scan(read, unknown.domain, unknown.start, landmarks).survey(lambda value: member(value) is not None)
    if scan.is_level():
        return Solutions(((kind(scan.nearest()),),), is_any=True)
    if roots := scan.roots():
        return Solutions(tuple((kind(root.value),) for root in roots), all(root.is_exact for root in roots))
    if (gaps := scan.extremes()) is None:
        return Solutions(())
    least, greatest = (float(special.expit(gap + target)) for gap in gaps)
    return Solutions((), reach=(least, greatest))


def solve_two(
    make: Callable[[float, float], Distribution], unknowns: Sequence[Unknown], quantiles: Mapping[Fraction, float]
) -> Solutions:
    """The pairs of values at which P(X <= x) = p, for two entries p: x. Quantiles out of order have none."""
    if len(unknowns) != 2 or len(quantiles) != 2:
        raise ParameterError("quantiles", len(quantiles), "two at different probabilities, for two unknowns")
    domains, starts = [each.domain for each in unknowns], [each.start for each in unknowns]
    found = Matching(make, domains, starts, checked_quantiles(quantiles)).solve()
    return Solutions(found.values, found.is_exact, found.is_any)


def _log_odds(chance: Chance) -> float:
    return chance.log - chance.log_complement

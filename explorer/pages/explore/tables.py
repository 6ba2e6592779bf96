"""The text of the Explore page's calculator and tables."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from engine import Distribution, Normal, NotOffered
from engine.discrete import TIE
from engine.experiments.samples import Estimate, Sample
from engine.moments import HIGHEST_ORDER
from engine.queries.regions import Region, bounding_levels, quantiles
from engine.queries.values import before
from explorer.text import answers, formatting
from explorer.text.answers import Row
from explorer.text.parsing import Level


class Calculation(NamedTuple):
    bounds: list[str]
    probability: str
    rows: list[Row]
    attained: str = ""
    """The region's own probability, where a discrete distribution cannot hit the one asked for."""
    critical: tuple[str, str] | None = None
    """Where a lower tail has more than a small level: the bound before, as a test needs it, and its probability."""


@lru_cache(maxsize=64)
def calculation(d: Distribution, region: Region, level: Level | None, digits: int, randomise: bool) -> Calculation:
    """`level` is the probability that the bounds follow from, if they do. `randomise` adds ELV's quantiles at it."""
    two = len(region.bounds) == 2
    rows = answers.pair_rows(d, region, digits) if two else answers.point_rows(d, region.x, digits)
    if level is None:
        bounds = [formatting.in_full(d, x) for x in region.bounds]
        return Calculation(bounds, formatting.probability(region.chance(d), digits), rows)
    levels = bounding_levels(region.kind, level.value)
    bounds = [
        formatting.quantile_at(d, x, p, digits, as_bound=True) for x, p in zip(region.bounds, levels, strict=True)
    ]
    if formatting.NOT_KNOWN in bounds:
        return Calculation(bounds, level.text, [])
    if randomise and not two:
        rows += answers.randomised_rows(d, level, digits)
    if not d.discrete:
        return Calculation(bounds, level.text, rows)
    attained = formatting.probability(region.chance(d), digits)
    return Calculation(bounds, level.text, rows, attained, _critical(d, region, level, digits))


def _critical(d: Distribution, region: Region, level: Level, digits: int) -> tuple[str, str] | None:
    if region.kind != "lower" or not 0 < 2 * level.value < 1 or not math.isfinite(region.x):
        return None
    if region.chance(d).log <= math.log(level.value) + TIE:
        return None
    smaller = replace(region, x=before(d, region.x))
    if not math.isfinite(smaller.x) or (chance := smaller.chance(d)).log == -math.inf:
        return None
    return formatting.bound(d, smaller.x, digits), formatting.probability(chance, digits)


class SummaryRow(NamedTuple):
    exact: Row
    estimate: str
    error: str


def estimates_of(sample: Sample) -> dict[str, Estimate]:
    """Without their errors, if the moments that those come from are not known."""
    try:
        return sample.estimates
    except NotOffered:
        # Only the errors depend on the source, so any will do for the values.
        values = Sample(Normal(), sample.sorted).estimates
        return {name: Estimate(each.value, math.nan) for name, each in values.items()}


def summary(d: Distribution, sample: Sample | None, digits: int) -> list[SummaryRow]:
    estimates = estimates_of(sample) if sample else {}
    return [
        SummaryRow(row, *(formatting.estimate(estimates[name], digits) if name in estimates else ("", "")))
        for name, row in answers.summary_rows(d, digits).items()
    ]


@lru_cache(maxsize=64)
def quantile_rows(d: Distribution, levels: Sequence[Level], digits: int) -> list[Row]:
    values = quantiles(d, [level.value for level in levels])
    return [
        Row(level.text, formatting.quantile_at(d, x, level.value, digits))
        for level, x in zip(levels, values, strict=True)
    ]


@lru_cache(maxsize=16)
def higher_moments(d: Distribution, digits: int) -> list[tuple[int, list[str], str]]:
    """For each order: the raw, central and factorial moment and the cumulant, and why they are missing if they are."""
    rows = []
    for k in range(1, HIGHEST_ORDER + 1):
        kinds = (d.moment, d.central_moment, d.cumulant, d.factorial_moment)
        cells = [formatting.moment(d, k, partial(kind, k), digits) for kind in kinds]
        rows.append((k, [text for text, _ in cells], cells[0][1]))
    return rows

"""Whether a distribution's mode is its only one."""

import math
from typing import NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask
from engine.numerics.peak import highest_point
from engine.operations.known import plain
from engine.queries.relief import breaks, is_composed, poles, survey
from engine.queries.values import after, before, values_within

SAME_HEIGHT = 1e-13
SAME_IN_FORMULA = 1e-12
SAME_IN_DENSITY = 1e-10
"""Of logarithms: a family's, a formula's masses, and a formula's density, which may come from a table."""

MOST_COMPARED = 20_000
MOST_CLIMBED = 12
RIVAL = 0.3
"""A peak of the survey is looked at closely unless its log-density is this far below the mode's."""
ACROSS = np.array([1e-6, 0.19, 0.5, 0.73, 1 - 1e-6])


class Top(NamedTuple):
    """Every value from `low` to `high` is a mode."""

    low: float
    high: float


def is_flat(d: Distribution) -> bool:
    """Whether every point of a continuous support is a mode."""
    low, high = d.support
    if d.discrete or not math.isfinite(high - low):
        return False
    if is_composed(d):
        return tops(d) == [(low, high)]
    heights = d.logpdf([low, low + (high - low) / 3, (low + high) / 2, high])
    return bool(heights.max() < math.inf and heights.min() >= heights.max() - SAME_HEIGHT)


def modes(d: Distribution) -> list[float]:
    """The mode, with a neighbour of equal mass or a second pole if there is one. A formula's may be many more."""
    if is_composed(d):
        return sorted({x for top in tops(d) for x in top})
    mode = d.mode()
    rivals = (mode - 1, mode + 1) if d.discrete else [end for end in d.support if end != mode]
    top, *heights = d.logpdf([mode, *rivals])
    tied = [rival for rival, height in zip(rivals, heights, strict=True) if height >= top - SAME_HEIGHT]
    return sorted({mode, *tied}) if len(tied) == 1 else [mode]


def tops(d: Distribution) -> list[Top]:
    """All the modes, in order. Three or more successive values make one `Top`, as does a flat stretch."""
    d = plain(d)
    if is_composed(d):
        with np.errstate(all="ignore"):
            return _tops_of_masses(d, SAME_IN_FORMULA) if d.discrete else _tops_of_density(d)
    low, high = d.support
    if is_flat(d):
        return [Top(low, high)]
    if d.discrete and high < math.inf and _has_distant_rival(d):
        return _tops_of_masses(d, SAME_HEIGHT)
    if not d.discrete and d._corners and (flat := _flat_stretches(d, d.logpdf(d.mode()) - SAME_HEIGHT)):
        return flat
    return [Top(x, x) for x in modes(d)]


def _has_distant_rival(d: Distribution) -> bool:
    """Whether a bounded count has more modes than two neighbours, by the places where a family's could lie."""
    mode, (low, high) = d.mode(), d.support
    x = np.unique([low, high, low + high - mode, *(mode + np.arange(-2, 3))])
    tied = x[d.logpdf(x) >= d.logpdf(mode) - SAME_HEIGHT]
    return bool(tied[-1] - tied[0] > 1)


def _runs(is_in: Mask) -> list[tuple[int, int]]:
    """The first and last index of each."""
    changes = np.flatnonzero(np.diff(is_in, prepend=False, append=False))
    return list(zip(changes[::2].tolist(), (changes[1::2] - 1).tolist(), strict=True))


def _tops_of_masses(d: Distribution, tolerance: float) -> list[Top]:
    mode, (low, high) = d.mode(), d.support
    least = d.logpdf(mode) - tolerance
    # Beyond these quantiles the whole tail is less than the mode's mass.
    level = min(math.exp(least) / 2, 0.25)
    values = values_within(d, d.ppf(level), d.isf(level), MOST_COMPARED)
    if values is None:
        if math.isfinite(high - low) and (d.logpdf([low, high, *d.ppf(ACROSS)]) >= least).all():
            return [Top(low, high)]
        tied = [x for x in (before(d, mode), after(d, mode)) if d.logpdf(x) >= d.logpdf(mode) - SAME_HEIGHT]
        return [Top(x, x) for x in sorted([mode, *tied] if len(tied) == 1 else [mode])]
    found = []
    for first, last in _runs(d.logpdf(values) >= least):
        run = values[first : last + 1].tolist()
        found += [Top(run[0], run[-1])] if len(run) > 2 else [Top(x, x) for x in run]
    return found or [Top(mode, mode)]


def _flat_stretches(d: Distribution, least: float) -> list[Top]:
    """A density that is flat anywhere is so from one break or end to the next."""
    ends = np.array([x for x in (d.support[0], *breaks(d), d.support[1]) if math.isfinite(x)])
    if ends.size < 2 or least == math.inf:
        return []
    widths = np.diff(ends)
    is_flat = (d.logpdf(ends[:-1, None] + widths[:, None] * ACROSS) >= least).all(axis=1)
    # Two breaks may differ by rounding alone.
    is_sliver = widths <= 1e-9 * (ends[-1] - ends[0])
    runs = [(first, last) for first, last in _runs(is_flat) if not is_sliver[first : last + 1].all()]
    return [Top(float(ends[first]), float(ends[last + 1])) for first, last in runs]


def _tops_of_density(d: Distribution) -> list[Top]:
    mode = d.mode()
    least = d.logpdf(mode) - SAME_IN_DENSITY
    x, heights = survey(d)
    if infinite := {*poles(d).tolist(), *x[heights == math.inf].tolist(), *([mode] if least == math.inf else [])}:
        return [Top(pole, pole) for pole in sorted(infinite)]
    found = _flat_stretches(d, least)
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    peaks = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]) & (heights > least - RIVAL))

    def is_new(point: float) -> bool:
        """Whether a dip parts it from every top so far."""
        ends = np.array([min(max(point, top.low), top.high) for top in found])
        between = d.logpdf(point + (ends[:, None] - point) * ACROSS)
        passed = [heights[(x - point) * (x - end) < 0].min(initial=np.inf) for end in ends]
        return bool((np.minimum(between.min(axis=1), passed) < least - SAME_IN_DENSITY).all())

    if not found or is_new(mode):
        found.append(Top(mode, mode))
    for index in peaks[np.argsort(-heights[peaks], kind="stable")][:MOST_CLIMBED].tolist():
        bracket = x[max(index - 1, 0) : index + 2]
        if not any(top.low <= bracket[-1] and bracket[0] <= top.high for top in found):
            point = _summit(d, bracket, float(x[index]), least)
            if d.logpdf(point) >= least and is_new(point):
                found.append(Top(point, point))
    return sorted(found)


def _summit(d: Distribution, bracket: Array, best: float, least: float) -> float:
    """A break or an end that is high enough is the exact answer. One that is zero but for rounding is zero."""
    if (best in breaks(d) or best in d.support) and d.logpdf(best) >= least:
        return best
    point = highest_point(d._logpdf_anywhere, bracket)
    return 0.0 if abs(point) < 1e-11 * (bracket[-1] - bracket[0]) else point

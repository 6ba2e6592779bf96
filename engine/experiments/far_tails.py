"""What the limit theorems need to know of a formula's tails. Where that is not sure, the answer is no."""

import math

import numpy as np

from engine.distribution import Distribution
from engine.facts import Attractor
from engine.families.stretched import Stretched
from engine.operations.decay import tail_power
from engine.operations.known import plain
from engine.operations.points import end_power
from engine.queries.precision import digits_at
from engine.queries.relief import is_composed
from engine.queries.values import lattice_of

FAR_SHARES = np.array([0.53, 0.61, 0.74, 0.79, 0.92, 1])
"""Of the farthest decade that is looked at. They are uneven, so that no period can hide between them."""
NEAR_END = np.array([1.3e-6, 2.9e-8, 7e-10])
"""Distances from an end, in units of the distribution's width."""
DEEP_TAILS = np.array([1e-60, 1e-130, 1e-200, 1e-280])


def _width(d: Distribution) -> float:
    return float(d.isf(0.1) - d.ppf(0.1))


def has_power_tail(d: Distribution, upper: bool) -> bool:
    """Whether x^index times this tail tends to a constant. That of exp(geometric) swings, and some hold a log."""
    index = tail_power(d, upper)
    if not is_composed(d):
        return index < math.inf
    unit = max(_width(d), abs(d.median())) or 1.0
    if not (0 < index < math.inf and unit < 1e150):
        return False
    x = unit * 10 ** (min(150, 250 / index) * FAR_SHARES)
    log_tails = d.logsf(x) if upper else d.logcdf(-x)
    if not np.isfinite(log_tails).all() or digits_at(d, log_tails[-1]) < 5:
        return False
    return bool(np.ptp(log_tails + index * np.log(x)) < 1e-4)


def has_power_tails(d: Distribution) -> bool:
    """The same for the heavier side, or for both if they are alike."""
    heavier = [
        upper for upper in (False, True) if tail_power(d, upper) == min(tail_power(d, False), tail_power(d, True))
    ]
    return not is_composed(d) or all(has_power_tail(d, upper) for upper in heavier)


def power_at_upper_end(d: Distribution) -> float:
    """The power of the distance to the end with which the upper tail vanishes, from two points just below it."""
    d = plain(d)
    low, end = d.support
    if isinstance(d, Stretched):
        # Its end is a rounded number, which would spoil the distances.
        return -1 / d._xi
    if is_composed(d):
        return end_power(d, True)
    step = max(math.ulp(end), 1e-15 * (end - low if low > -math.inf else _width(d)))
    x = end - step * np.array([1, 4])
    return float(np.diff(d.logsf(x))[0] / np.diff(np.log(end - x))[0])


def _ends_in_a_power(d: Distribution) -> bool:
    """Whether hazard times distance has settled on that power, which is von Mises's condition."""
    end, power = d.support[1], power_at_upper_end(d)
    x = end - _width(d) * NEAR_END
    return 0 < power < math.inf and bool((np.abs(d.hazard(x) * (end - x) / power - 1) < 2e-3).all())


def _is_of_smooth_families(d: Distribution) -> bool:
    """A count among its parts, or a typed density, can make the tail swing for ever."""
    d = plain(d)
    return not d.discrete and (bool(d.parameters) or (bool(d.parts) and all(map(_is_of_smooth_families, d.parts))))


def attractor(d: Distribution) -> Attractor | None:
    """The law to which the largest of many draws tends (Gnedenko), if there surely is one."""
    if not is_composed(d):
        return plain(d)._attractor
    if d.support[1] < math.inf:
        return "weibull" if not d.discrete and _ends_in_a_power(d) else None
    if tail_power(d, True) < math.inf:
        return "frechet" if has_power_tail(d, True) else None
    return "gumbel" if _is_of_smooth_families(d) else None


def has_coarse_steps(d: Distribution) -> bool:
    """Whether the hazard of an endless discrete law stays away from zero. Its maxima then have no limit (Anderson)."""
    if not is_composed(d):
        return True
    if len(d.parts) == 1 and getattr(getattr(d, "change", None), "is_rising", False):
        return d.parts[0].support[1] == math.inf and has_coarse_steps(d.parts[0])
    if lattice_of(d) is None:
        return False
    hazards = d.hazard(d.isf(DEEP_TAILS))
    return bool(hazards.min() > 1e-9 and hazards[-1] > 0.9 * hazards[0])

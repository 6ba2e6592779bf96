"""The rows and columns on which a table opens, where they follow from a family or from the trials."""

import contextlib
import math
from fractions import Fraction

from engine import Distribution, Parameter, ParameterError
from engine.parameters import LOCATION, number_text
from engine.queries.regions import quantiles
from explorer.page.sliders import multiples, round_step

STEPS = 20
MOST_SUCCESSES = 50
NEIGHBOURS = 7
LEVELS = [Fraction(share, 1000) for share in (1, 50, 250, 500, 750, 950, 999)]
LONG_TAIL = 5
"""In distances between the quartiles. Further out than this, rows would be spent on a tail and miss the middle."""


def successes(trials: int) -> str:
    if trials <= MOST_SUCCESSES:
        return f"0..{trials}"
    digit, power = round_step(trials / MOST_SUCCESSES)
    return f"0..{trials}:{digit * 10**power}"


def parameter_values(d: Distribution, each: Parameter) -> list[float]:
    """Round values along the parameter's slider, of those that go with the other parameters."""
    low, high = each.slider
    ladder = [float(f"{digit}e{power}") for power in range(-2, 3) for digit in (1, 2, 3, 5)]
    even = multiples(low, high, *round_step(max((high - low) / 20, each.domain.integer)))
    found = []
    for value in [value for value in ladder if low <= value <= high] if each.logarithmic else even:
        with contextlib.suppress(ParameterError):
            found.append(d.replace(**{each.name: value}).values[each.name])
    return found or [d.values[each.name]]


def nearby_values(d: Distribution, each: Parameter) -> list[float]:
    """The parameter's own value, among the round ones on either side."""
    own = d.values[each.name]
    found = sorted({own, *parameter_values(d, each)})
    first = max(min(found.index(own) - NEIGHBOURS // 2, len(found) - NEIGHBOURS), 0)
    return found[first : first + NEIGHBOURS]


def points(d: Distribution) -> str:
    """Round values across the bulk of the distribution."""
    found = [min(max(x, LOCATION.low), LOCATION.high) for x in quantiles(d, LEVELS)]
    least, low, lower, median, upper, high, greatest = found
    reach = LONG_TAIL * max(upper - lower, d.discrete)
    low = least if median - least <= reach else max(low, median - reach)
    high = greatest if greatest - median <= reach else min(high, median + reach)
    if d.discrete and high - d.support[0] <= STEPS:
        low = d.support[0]
    step = max((high - low) / STEPS, d.discrete)
    if step < max(1e-10 * abs(median), 1e-300):
        return number_text(median)
    digit, power = round_step(step)
    step = float(f"{digit}e{power}")
    first = math.floor(low / step) * step
    ends = multiples(max(first, LOCATION.low), min(high + 0.999 * step, LOCATION.high), digit, power)
    return f"{number_text(ends[0])}..{number_text(ends[-1])}" + ("" if step == 1 else f":{number_text(step)}")

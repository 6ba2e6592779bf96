"""How the ends of a family's support depend on its parameters, as seen from members all along its sliders."""

import math
from contextlib import suppress
from functools import cache

from engine.distribution import Distribution
from engine.parameters import SCALE, Parameter, ParameterError

SHARES = (0.5, 0.95)
"""Of the way from a default to either end of its slider. At the very end a member may be a single point."""

End = float | Parameter | None
"""A constant, the parameter that it equals, or None if it moves in some other way."""


@cache
def members(family: type[Distribution]) -> list[Distribution]:
    """The default, and some that differ from it in one parameter."""
    found = [family()]
    for each in family.parameters:
        for value in (each.default + share * (end - each.default) for end in each.slider for share in SHARES):
            with suppress(ParameterError):
                found.append(family(**{each.name: round(value) if each.domain.integer else value}))
    return found


def end_of(family: type[Distribution], upper: bool) -> End:
    ends = [d.support[upper] for d in members(family)]
    if len(set(ends)) == 1:
        return ends[0]
    return next((each for each in family.parameters if ends == [d.values[each.name] for d in members(family)]), None)


@cache
def widest(family: type[Distribution]) -> tuple[float, float]:
    """Bounds on the values of all its members. An end that is not understood sets none."""
    if family._fitting.takes:
        return family._fitting.takes
    low, high = end_of(family, upper=False), end_of(family, upper=True)
    if isinstance(low, Parameter):
        low = 0 if low.domain == SCALE else low.domain.low if low.domain.low >= 0 else None
    return -math.inf if low is None else low, math.inf if high is None or isinstance(high, Parameter) else high


@cache
def has_density_at(family: type[Distribution], x: float) -> bool:
    """Whether it is finite and above zero in all members, so that an observation there leaves a likelihood."""
    return all(math.isfinite(d.logpdf(x)) for d in members(family))

"""The member of a family that has given quantiles, or the reason why there is none."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from engine import supports
from engine.distribution import Distribution
from engine.forms import form_for, listed
from engine.parameters import Parameter, ParameterError, number_text
from engine.queries.matching import Matching, Quantile, checked_quantiles

Member = TypeVar("Member", bound=Distribution)


def member_with(family: type[Member], given: Mapping[Any, Any], held: Mapping[str, float]) -> Member:
    quantiles, form = checked_quantiles(given), form_for(family, held)
    for each in form.parameters:
        if each.name in held:
            each.domain.check(each.name, held[each.name])
    free = [each for each in form.parameters if each.name not in held]
    if demand := _plain_demand(family, quantiles, free):
        raise ParameterError("quantiles", given, demand)

    def make(*values: float) -> Member:
        return family(**held, **{each.name: value for each, value in zip(free, values, strict=True)})

    domains, starts = [each.domain for each in free], [each.default for each in free]
    # Of more quantiles than unknowns, the outer ones tell the most. The rest have to agree.
    last = len(quantiles) - 1
    used = [quantiles[round(i * last / max(1, len(free) - 1))] for i in range(len(free))]
    found = Matching(make, domains, starts, used, quantiles, [*held.values()]).solve() if free else None
    if found is None:
        if Matching(make, domains, starts, quantiles).holds(make()):
            return make()
    elif found.is_any and len(free) == 1:
        raise ParameterError("quantiles", given, f"ones that settle {free[0].name}, but any {free[0].name} gives these")
    elif found.values:
        return make(*found.values[0])
    holding = listed(f"{name} = {number_text(value)}" for name, value in held.items())
    members = f"some member of {family.id}{f' with {holding}' if holding else ''}"
    names = listed(each.name for each in free)
    reason = f"no allowed {names} can give them" if free else "that one has others"
    if len(free) > 2:
        reason = f"a search over {names} has found none; with fewer unknowns it is more thorough"
    raise ParameterError("quantiles", given, f"those of {members}, but {reason}")


def _plain_demand(family: type[Distribution], quantiles: Sequence[Quantile], free: Sequence[Parameter]) -> str:
    """What they must be, if a fault shows without a search."""
    if len(quantiles) < len(free):
        names = listed(each.name for each in free)
        return f"{len(free)} in number, one for each of {names}, unless some of these are held"
    if any(b.x < a.x or (b.x == a.x and not family.discrete) for a, b in pairwise(quantiles)):
        return "values that rise with their probabilities"
    if family.discrete and any(each.x != int(each.x) for each in quantiles):
        return f"whole numbers, since {family.id} takes no others"
    low, high = supports.widest(family)
    if quantiles[0].x < low or (quantiles[0].x == low and not family.discrete):
        return f"{'at least' if family.discrete else 'above'} {number_text(low)}, as all values of {family.id} are"
    if quantiles[-1].x > high or (quantiles[-1].x == high and not family.discrete):
        return f"{'at most' if family.discrete else 'below'} {number_text(high)}, as all values of {family.id} are"
    wholes = [each.name for each in free if each.domain.integer]
    if wholes and len(free) > 2:
        return f"given with {' or '.join(wholes)} held, since a whole number can be sought beside only one other"
    return ""

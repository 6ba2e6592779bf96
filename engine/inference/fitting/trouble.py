"""Where a search ends without a peak: on a boundary, on a likelihood that has no bound, or on none at all."""

import math

import numpy as np

from engine.distribution import Distribution
from engine.inference.fitting.data import FitError
from engine.inference.fitting.models import INVALID, FormulaModel
from engine.inference.fitting.spans import log_chances
from engine.inference.fitting.starts import outside
from engine.inference.fitting.surface import Surface
from engine.numerics.arrays import Array
from engine.parameters import Domain

RUNAWAY = 1e5
"""A shape that the search has taken past this is tried at its limit, which the likelihood may only approach."""

AS_GOOD = 1e-4
LOG_SPIKE = math.log(5)
"""A density that is this much above its mean over a thousandth of the way to the next value has collapsed."""


def _is_near(value: float, end: float, domain: Domain) -> bool:
    if domain.high >= 1e50 or domain.either_sign:
        # What has a unit is as near to 0 as to anything else, and never near to an end of the floats.
        return end == 0
    return abs(value - end) < 1e-3 * max(1, abs(end)) or (abs(value) > RUNAWAY and value * end > 1)


def at_limits(surface: Surface, u: Array) -> dict[str, float]:
    """The parameters that do as well at an end of their domain, or that have run most of the way there."""
    values, facts, found = surface.values(u), surface.model.facts, {}
    for each in surface.free:
        value, domain = values[each.name], each.domain
        ends = [end for end in (domain.low, domain.high) if _is_near(value, end, domain)]
        if each.name == facts.unsigned:
            ends.append(0.0)
        for end in ends:
            there, rest = surface.pinned(u, {each.name: end})
            if value == end or there.height(rest) > surface.height(u) - AS_GOOD:
                found[each.name] = float(end)
    return found


def _movers(surface: Surface, u: Array, d: Distribution, upper: bool) -> dict[str, float]:
    """The free parameters on which this end of the support depends, each with its change for a unit of the end's."""
    found, values = {}, surface.values(u)
    for each, direction in zip(surface.free, np.eye(u.size), strict=True):
        try:
            moved = surface.values(u + 1e-3 * direction)
            if change := surface.model.make(moved).support[upper] - d.support[upper]:
                found[each.name] = (moved[each.name] - values[each.name]) / change
        except INVALID:
            continue
    return found


def at_ends(surface: Surface, u: Array) -> dict[str, float]:
    """The parameters that have brought an end of the support up to the data. Raises if the density has a pole there."""
    values, data, found = surface.values(u), surface.data, {}
    d = surface.model.make(values)
    if d.discrete or not data.values.size:
        return {}
    for upper, end in enumerate(d.support):
        x = data.values[-upper]
        is_shielded = (data.spans.low >= x if upper else data.spans.high <= x).any()
        if not math.isfinite(end) or is_shielded or not (movers := _movers(surface, u, d, bool(upper))):
            continue
        if d.logpdf(end) == math.inf:
            raise FitError(
                f"the likelihood has no maximum: it grows without bound as the end of the support nears the "
                f"{'greatest' if upper else 'least'} value, {x:.9g}. Hold {' or '.join(movers)}, or start elsewhere"
            )
        if len(movers) == 1 and abs(x - end) < 1e-6 * surface.spread:
            ((name, rate),) = movers.items()
            there, rest = surface.pinned(u, {name: values[name] + rate * float(x - end)})
            found[name] = there.known[name] if there.height(rest) >= surface.height(u) else values[name]
    return found


def check_collapse(surface: Surface, u: Array) -> None:
    """Raise if some width has shrunk to nothing around one value, as a mixture's component can."""
    d, x = surface.model.make(surface.values(u)), surface.data.values
    if d.discrete or not x.size:
        return
    gaps = np.concatenate([[surface.spread], np.diff(x), [surface.spread]])
    to_end = np.minimum(x - d.support[0], d.support[1] - x)
    reach = 1e-3 * np.minimum(np.minimum(gaps[:-1], gaps[1:]), to_end)
    wide = reach > 8 * np.spacing(np.abs(x))
    x, reach = x[wide], reach[wide]
    excess = d.logpdf(x) + np.log(2 * reach) - log_chances(d, x - reach, x + reach)
    if (spikes := excess > LOG_SPIKE).any():
        is_formula = isinstance(surface.model, FormulaModel) and len(d.parts) > 1
        raise FitError(
            f"the likelihood has no maximum: it grows without bound as {'a component' if is_formula else 'the fit'} "
            f"collapses onto the single value {x[spikes][0]:.9g}. Hold its width, or start elsewhere"
        )


def no_likelihood(surface: Surface, u: Array) -> FitError:
    model, data = surface.model, surface.data
    try:
        d = model.make(surface.values(u))
        bad, bad_spans = ~np.isfinite(d.logpdf(data.values)), log_chances(d, data.spans.low, data.spans.high) == -np.inf
    except INVALID as error:
        return FitError(f"no fit is possible: {error}")
    low, high = d.support
    if d.discrete:
        allowed = f"{'some values from ' * isinstance(model, FormulaModel)}{low:g} to {high:g}"
    else:
        allowed, bad = f"{low:g} to {high:g}", bad & ((data.values <= low) | (data.values >= high))
    if not (bad.any() or bad_spans.any()):
        return FitError("the likelihood is too small to be computed where the search starts")
    if isinstance(model, FormulaModel):
        cause = "with the numbers that it starts from"
    else:
        cause = "with the values that are held" if model.held else "no member takes all the values: at best"
    return FitError(f"{cause}, {outside(model.title, allowed, data, bad, bad_spans)}")

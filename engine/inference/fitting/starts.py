"""What a family's support demands of the data, and where the search for its estimates starts."""

import math
from collections.abc import Mapping

import numpy as np

from engine import supports
from engine.distribution import Distribution
from engine.facts import Start
from engine.inference.fitting.data import Data, FitError
from engine.numerics.arrays import Mask
from engine.parameters import Parameter, ParameterError

ROUNDS = 3
"""Of the search for a start. An end of the support may have to wait for the other end to make room."""


def check_support(family: type[Distribution], data: Data) -> None:
    """Name a value that no parameters of this family could explain."""
    x, (low, high) = data.values, supports.widest(family)
    bad, bounds = (x < low) | (x > high), []
    if family.discrete:
        bad |= x != np.floor(x)
        bounds = [f" {word} {end:g}" for word, end in (("from", low), ("up to", high)) if math.isfinite(end)]
        allowed = f"{low:g} and {high:g}" if high - low == 1 else "whole numbers" + "".join(bounds)
    else:
        for end, closed, beyond in ((low, "from", "above"), (high, "up to", "below")):
            if math.isfinite(end):
                is_closed = supports.has_density_at(family, end)
                bad |= (x == end) & (not is_closed)
                bounds.append(f"{closed if is_closed else beyond} {end:g}")
        allowed = "values " + " and ".join(bounds)
    if bad.any():
        raise FitError(outside(family.title, allowed, data, bad))
    first, last = np.maximum(data.spans.low, low - family.discrete), np.minimum(data.spans.high, high)
    if (empty := np.floor(first) >= np.floor(last) if family.discrete else first >= last).any():
        raise FitError(outside(family.title, allowed, data, bad, empty))


def outside(title: str, allowed: str, data: Data, bad: Mask, bad_spans: Mask | None = None) -> str:
    if bad.any() or bad_spans is None:
        count, example = data.counts[bad].sum(), f"{data.values[bad][0]:.9g}"
    else:
        count, example = data.spans.counts[bad_spans].sum(), data.spans.describe(bad_spans)
    which = f"{int(count):,} lie outside, such as" if count > 1 else "one lies outside:"
    return f"“{title}” takes only {allowed}, but {which} {example}"


def into_domain(each: Parameter, value: float) -> float:
    """Far enough from an end at 0 or 1 for a search to leave it."""
    domain = each.domain
    if domain.integer:
        return min(max(round(value), domain.low), domain.high)
    if domain.either_sign:
        return math.copysign(min(max(abs(value), domain.low), domain.high), value)
    if domain.high == 1:
        return min(max(value, domain.low + 1e-9), 1 - 1e-9)
    return min(max(1e-9 if value <= domain.low == 0 else value, domain.low), domain.high)


def starts(family: type[Distribution], data: Data, known: Mapping[str, float]) -> Start:
    """In the order of the family's parameters. They need not be valid: they are brought into their domains."""
    return family._start(data.summary, known) or _sought(family, data, known)


def _sought(family: type[Distribution], data: Data, known: Mapping[str, float]) -> Start:
    """From the defaults, each parameter in turn takes the best of the data's own figures and its slider's ends."""

    def merit(values: Mapping[str, float]) -> tuple[float, float]:
        """How many observations are possible at all, and how likely those are."""
        try:
            logs = family(**values).logpdf(data.values)
        except ParameterError:
            return -1, 0
        possible = np.isfinite(logs)
        return data.counts[possible].sum(), data.counts[possible] @ logs[possible]

    of = data.summary
    figures = [of.median, of.mean, of.sd, of.half_iqr, 1 / of.positive_mean, of.log_mean, of.log_sd]
    figures += [of.least - of.sd / 2, of.least / 2, of.greatest + of.sd / 2]
    best = {**family().values, **known}
    free = [each for each in family.parameters if each.name not in known]
    for each in free * ROUNDS:
        tries = [best[each.name], *each.slider, *figures]
        if each.domain.integer:
            tries = [round(value) for value in (*tries, of.least, of.greatest)]
        best = max(({**best, each.name: value} for value in tries), key=merit)
    return tuple(best.values())

"""The maximum-likelihood estimates of a family's parameters, with their errors and what went wrong, if anything did."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine import Distribution, Parameter, ParameterError
from engine.inference.fitting.data import Data, FitError
from engine.inference.fitting.starts import check_support, outside, starts
from engine.inference.fitting.surface import KINKED_STEP, SMOOTH_STEP, Surface, slope, whitened
from engine.numerics.arrays import Array
from engine.parameters import SCALE

RUNAWAY = 1e5
"""A shape that the search has taken past this is tried at its limit, which the likelihood may only approach."""

AS_GOOD = 1e-4
MOST_WHOLE_TRIES = 400


@dataclass(frozen=True)
class LikelihoodFit:
    d: Distribution
    log_likelihood: float
    fitted: tuple[str, ...]
    remarks: Mapping[str, str]
    """Why a fitted parameter has no error."""
    warning: str
    surface: Surface
    """Over the parameters that have errors, on the sketch of the data."""
    peak: Array
    basis: Array | None

    @property
    def aic(self) -> float:
        return 2 * len(self.fitted) - 2 * self.log_likelihood

    @property
    def cov(self) -> Array | None:
        """Of the surface's free parameters."""
        if self.basis is None:
            return None
        names = [each.name for each in self.surface.free]
        ends = [[self.surface.values(self.peak + side * 1e-4 * each) for each in self.basis.T] for side in (1, -1)]
        root = np.array([[(up[name] - down[name]) / 2e-4 for up, down in zip(*ends, strict=True)] for name in names])
        return np.asarray(root @ root.T)

    @property
    def errors(self) -> dict[str, float]:
        cov = self.cov
        return {} if cov is None else {each.name: math.sqrt(cov[i, i]) for i, each in enumerate(self.surface.free)}


def _into(each: Parameter, value: float) -> float:
    domain = each.domain
    if domain.integer or domain.either_sign:
        return min(max(round(value) if domain.integer else value, domain.low), domain.high)
    margin = 1e-9 * (domain.high == 1)
    return min(max(value, domain.low + margin, 1e-9 if domain.low == 0 else -math.inf), domain.high - margin)


def _continuous(
    family: type[Distribution], data: Data, known: Mapping[str, float], like: Mapping[str, float] | None = None
) -> tuple[Surface, Array, bool]:
    free = [each for each in family.parameters if each.name not in known]
    signed = next((each.name for each in free if each.domain.either_sign), None)
    signs = [1.0] if signed is None else [math.copysign(1, like[signed])] if like and signed in like else [1.0, -1.0]
    climbs = [_climb(Surface(family, data, known, free, sign)) for sign in signs]
    return max(climbs, key=lambda each: each[0].height(each[1])) if signed else climbs[0]


def _climb(surface: Surface) -> tuple[Surface, Array, bool]:
    family, data, known = surface.family, surface.data, surface.known
    guess = zip(family.parameters, starts(family, data, known), strict=True)
    u = surface.coordinates({each.name: _into(each, value) for each, value in guess})
    if surface.height(u) == -math.inf:
        return surface, u, False
    u, settled = surface.climb(u)
    if u.size > 1:
        # A simplex can collapse before it arrives. A fresh one goes on from there.
        u, settled = surface.climb(u)
    unsigned = [each.name == family._fitting.unsigned for each in surface.free]
    return surface, np.where(unsigned, np.abs(u), u), settled


def _whole(family: type[Distribution], data: Data, known: Mapping[str, float], names: list[str]) -> dict[str, float]:
    """A pattern search over whole numbers, with the other parameters at their best for each."""
    heights: dict[tuple[float, ...], float] = {}

    def height(point: tuple[float, ...]) -> float:
        if point not in heights:
            surface, u, _ = _continuous(family, data, {**known, **dict(zip(names, point, strict=True))})
            heights[point] = surface.height(u)
        return heights[point]

    guess = dict(zip(family.parameters, starts(family, data, known), strict=True))
    domains = [each.domain for each in family.parameters if each.name in names]
    best, step = tuple(_into(each, value) for each, value in guess.items() if each.name in names), 1
    while step and len(heights) < MOST_WHOLE_TRIES:
        moves = itertools.product(
            *({max(x - step, d.low), x, min(x + step, d.high)} for x, d in zip(best, domains, strict=True))
        )
        better = max(sorted(moves), key=height)
        best, step = (better, 2 * step) if height(better) > height(best) + 1e-9 else (best, step // 2)
    return dict(zip(names, best, strict=True))


def _at_limits(surface: Surface, u: Array) -> dict[str, float]:
    """The parameters that do as well at an end of their domain, or that have run most of the way there."""
    values, top, found = surface.values(u), surface.height(u), {}
    for each in surface.free:
        value, domain = values[each.name], each.domain
        ends = []
        if value < 1e-3 and domain.low >= 0 and not domain.either_sign and domain != SCALE:
            ends.append(domain.low)
        if 0.999 < value <= domain.high == 1 or RUNAWAY < value <= domain.high < 1e9:
            ends.append(domain.high)
        if each.name == surface.family._fitting.unsigned:
            ends.append(0.0)
        for end in ends:
            there = replace(surface, known={**values, each.name: end}, free=[])
            if value == end or there.height(np.empty(0)) > top - AS_GOOD:
                found[each.name] = end
    return found


def _no_likelihood(surface: Surface, u: Array) -> FitError:
    try:
        d = surface.family(**surface.values(u))
    except ParameterError as error:
        return FitError(f"no fit is possible: {error}")
    bad = ~np.isfinite(d.logpdf(surface.data.values))
    return (
        FitError(
            "with the values that are held, "
            + outside(surface.family, f"{d.support[0]:g} to {d.support[1]:g}", surface.data, bad)
        )
        if bad.any()
        else FitError("the likelihood is too small to be computed")
    )


def estimate(
    family: type[Distribution], data: Data, held: Mapping[str, float], like: Mapping[str, float] | None = None
) -> LikelihoodFit:
    """A parameter that may have either sign keeps the one that it has in `like`, as a Fréchet's power must."""
    check_support(family, data)
    facts = family._fitting
    fitted = tuple(each.name for each in family.parameters if each.name not in held)
    if data.values.size == 1 and len(fitted) > 1:
        raise FitError("all the values are the same, which is too little for more than one parameter")
    if not (data.values.any() or family.discrete) and fitted and family().support[0] == 0:
        raise FitError("all the values are 0, for which the likelihood has no maximum")
    with np.errstate(all="ignore"):
        ends = {facts.least: data.values[0], facts.greatest: data.values[-1]}
        edges = {name: end for name, end in ends.items() if name in fitted}
        remarks = dict.fromkeys(edges, "on the boundary, at an end of the data")
        known = {**held, **edges}
        if names := [each.name for each in family.parameters if each.domain.integer and each.name not in known]:
            known |= _whole(family, data.sketch, known, names)
            remarks |= {
                name: "on the boundary: it runs away"
                if known[name] >= RUNAWAY > 10 * np.abs(data.values).max()
                else "a whole number"
                for name in names
            }
        surface, u, settled = _continuous(family, data.sketch, known, like)
        if surface.height(u) == -math.inf:
            raise _no_likelihood(surface, u)
        if limits := _at_limits(surface, u):
            remarks |= dict.fromkeys(limits, "on the boundary of its domain")
            values = surface.values(u)
            surface = replace(
                surface, known={**known, **limits}, free=[each for each in surface.free if each.name not in limits]
            )
            u, settled = surface.climb(surface.coordinates(values))
        peak, basis = _sharpened(surface, u, facts.kinked)
        whole = replace(surface, data=data)
        u = peak if data.sketch is data or basis is None else _newton(whole, peak, basis, facts.kinked)
        d = family(**surface.values(u))
        found = LikelihoodFit(d, data.log_likelihood(d), fitted, remarks, "", surface, peak, basis)
        # A parameter that has run into a limit of the engine's seems to have no spread at all.
        has_errors = basis is not None and all(0 < error < math.inf for error in found.errors.values())
    if u.size and not has_errors:
        warning = "The likelihood has no clear peak: the data may not determine all these parameters."
        return replace(found, basis=None, warning=warning)
    if not settled and facts.kinked:
        return replace(found, warning="The search did not settle, so this may not be the best fit.")
    return found


def _newton(surface: Surface, u: Array, basis: Array, kinked: bool) -> Array:
    """Along a basis in which the curvature is one, a Newton step is the slope itself."""
    top = surface.height(u)
    for _ in range(8):
        step = slope(surface.height, u, basis, 0.1 if kinked else 1e-3)
        if not kinked and np.abs(step).max() < 1e-2:
            # Near the peak the difference's own bias matters, and Richardson's rule removes it.
            step += (step - slope(surface.height, u, basis, 2e-3)) / 3
        there = surface.height(u + basis @ step)
        if not there >= top - 1e-13 * abs(top):
            break
        u, top = u + basis @ step, there
        if np.abs(step).max() < 1e-5:
            break
    return u


def _sharpened(surface: Surface, u: Array, kinked: bool) -> tuple[Array, Array | None]:
    step = KINKED_STEP if kinked else SMOOTH_STEP
    basis = whitened(surface.height, u, step) if u.size else None
    # An end of the support can lie within the wide step.
    if basis is None and kinked and u.size:
        basis = whitened(surface.height, u, 0.3)
    if basis is None or kinked:
        return u, basis
    u = _newton(surface, u, basis, kinked)
    basis = whitened(surface.height, u, step)
    is_peak = basis is not None and np.abs(slope(surface.height, u, basis, 1e-3)).max() < 0.02
    return u, basis if is_peak and _is_contained(surface, u, basis) else None


def _is_contained(surface: Surface, u: Array, basis: Array | None) -> bool:
    """Far out on a ridge that rises for ever, rounding can pass for a peak. Its errors are then many powers of ten."""
    assert basis is not None
    spreads = np.linalg.norm(basis, axis=1)
    return all(spread < 30 or each.domain.low < 0 for each, spread in zip(surface.free, spreads, strict=True))

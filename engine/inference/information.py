"""Fisher's information in one draw, and the Cramér-Rao bound (PDG 2.1), for any family.

I = E[s sᵀ], where the score s is the gradient of ln f in the parameters. The score is taken by central differences, and
the expectation by the rules of `engine.numerics.levels`. If an estimator from n draws has the expectation m(θ), its
variance is at least ∇mᵀ I⁻¹ ∇m / n. For one parameter and m = θ + b, that is PDG's (1 + ∂b/∂θ)² / (n I).
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
from scipy import linalg

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.numerics.levels import AGREEMENT, RULES, Levels, Rule, agreed
from engine.parameters import Parameter, ParameterError

Reason = Literal["whole", "range", "edge"]
"""Why a parameter has no score: it is a whole number, it moves an end of the support, or it is at an end of its own."""

Obstacle = Literal[
    "constant",  # Every draw is the same.
    "formula",  # It does not say which of its numbers are unknown.
    "no_parameter",  # None has a score.
    "singular",  # Some change of the parameters leaves the distribution all but the same.
    "out_of_reach",  # The information is infinite, or floats cannot resolve it.
]

CUTS = np.array([0.7, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 9, 11, 13, 16, 20, 25, 32, 42, 55])
"""Of the logit, between panels."""
CHANGE = 2e-4
"""By how much a step in a parameter should change ln f."""
CHANGE_WITH_CORNERS = 5e-6
"""A step must not carry a corner of the density past the nearest point."""
LEAST_INDEPENDENCE = 1e-6
"""The least singular value of the scores, each scaled to 1. Below it, what sets them apart may be rounding."""
BLOCKS = 30_000


@dataclass(frozen=True, eq=False)
class _Points:
    """E g(X) is the weighted sum of g(x), or of g(x) + beyond * (g(x) - g(inner)) where floats end before a tail."""

    x: Array
    weights: Array
    inner: Array
    beyond: Array

    def logpdf(self, d: Distribution) -> Array:
        logs, far = d.logpdf(self.x), self.beyond > 0
        if far.any():
            logs[far] += self.beyond[far] * (logs[far] - d.logpdf(self.inner[far]))
        return np.asarray(logs)


def _last_floats(end: float, upper: bool, rule: Rule) -> Array:
    """Two values near an end of the support that floats still resolve, the outer one first."""
    inwards = -1 if upper else 1
    if math.isinf(end):
        return np.asarray(-inwards * 10.0 ** (np.array([290, 140]) * rule.reach))
    if end == 0:
        return np.asarray(inwards * 10.0 ** (np.array([-290, -140]) * rule.reach))
    return np.asarray(end + inwards * math.ulp(end) * 2.0 ** (np.array([16, 20]) / rule.reach))


def _points_of_density(d: Distribution, rule: Rule) -> _Points:
    """A tail that outlasts the floats is taken as a power law. Its score is then linear in the tail's logarithm."""
    levels = Levels.of(d, CUTS * rule.reach, rule.order)
    x = levels.quantiles(d).ravel()
    inner, beyond = x.copy(), np.zeros(x.size)
    for upper, tails in ((False, levels.below), (True, levels.above)):
        last = _last_floats(d.support[upper], upper, rule)
        if (far := x > last[0] if upper else x < last[0]).any():
            outer_log, inner_log = d.log_tails(last)[upper]
            x[far], inner[far] = last
            beyond[far] = (outer_log - np.log(tails.ravel()[far])) / (inner_log - outer_log)
    return _Points(x, levels.weights.ravel(), inner, beyond)


def _points_of_count(d: Distribution, rule: Rule) -> _Points:
    """Every likely value. Where they are too many, the middle two of each block, and blocks shrink towards the ends."""
    tail, blocks = math.exp(-CUTS[-1] * rule.reach), round(BLOCKS * rule.reach)
    low, high = max(d.ppf(tail) - 2, d.support[0]), min(d.isf(tail) + 2, d.support[1])
    count = high - low + 1
    if count <= blocks:
        x, widths = np.arange(low, high + 1), np.ones(int(count))
    else:
        graded = np.geomspace(1, count, blocks)
        edges = low + np.unique(np.round([np.linspace(0, count, blocks), graded, count - graded]))
        middles = (edges[:-1] + edges[1:] - 1) / 2
        x, widths = np.append(np.floor(middles), np.ceil(middles)), np.tile(np.diff(edges) / 2, 2)
    weights = widths * d.pdf(x)
    x, weights = x[weights > 0], weights[weights > 0]
    return _Points(x, weights, x, np.zeros(x.size))


def _moved(d: Distribution, name: str, step: float) -> Distribution:
    return d.replace(**{name: d.values[name] + step})


def _reason(d: Distribution, parameter: Parameter) -> Reason | None:
    if parameter.domain.integer:
        return "whole"
    name, value = parameter.name, d.values[parameter.name]
    # Steps of several sizes, since a small one can be lost in rounding, and a large one be refused.
    for step in (math.ulp(value), abs(value) / 100, 1e-3, *(abs(each) / 100 for each in d.values.values())):
        for signed in (-step, step):
            with suppress(ParameterError):
                if _moved(d, name, signed).support != d.support and not _is_constant(_moved(d, name, signed)):
                    return "range"
    try:
        _moved(d, name, -math.ulp(value)), _moved(d, name, math.ulp(value))
    except ParameterError:
        return "edge"
    return None


def _is_constant(d: Distribution) -> bool:
    return d.support[0] == d.support[1]


def _typical(changes: Array, weights: Array) -> float:
    """Their size where most of their mean square comes from."""
    squares = weights * changes * changes
    return math.sqrt((squares * changes * changes).sum() / squares.sum()) if squares.any() else 0.0


def _step(d: Distribution, name: str, points: _Points) -> float:
    """One that changes ln f as wanted, or the largest that the parameter's limits allow. NaN if none is found."""
    wanted = CHANGE_WITH_CORNERS if d._corners else CHANGE
    here, value = points.logpdf(d), d.values[name]
    step, ceiling = wanted * (abs(value) or 1), 1e300
    for _ in range(100):
        if not step > 1000 * math.ulp(value):
            break
        try:
            down, up = (points.logpdf(_moved(d, name, 4 * sign * step)) - here for sign in (-1, 1))
            bend = math.sqrt((points.weights * np.abs(up + down)).sum())
            change = max(_typical((up - down) / 2, points.weights), bend / 10) / 4
        except ParameterError:
            change = math.nan
        if not math.isfinite(change):
            step = ceiling = step / 8
            continue
        better = min(step * wanted / max(change, 1e-6 * wanted), ceiling)
        if 2 / 3 < better / step < 3 / 2:
            return step
        step = better
    return math.nan


def _slope(function: Callable[[Distribution], Any], d: Distribution, name: str, step: float, rule: Rule) -> Any:
    """The derivative times `step`, by central differences over four points. The error is of fourth order."""
    value = d.values[name]
    exact = (abs(value) + step * rule.step) - abs(value)
    near, far = (function(_moved(d, name, k * exact)) - function(_moved(d, name, -k * exact)) for k in (1, 2))
    return (8 * near - far) / 12 * (step / exact)


@dataclass(frozen=True, eq=False)
class Information:
    """In one draw, about all the parameters that have a score, taken together."""

    d: Distribution
    unknown: tuple[Parameter, ...] = ()
    held: tuple[tuple[Parameter, Reason], ...] = ()
    """The others, which are taken as known."""
    obstacle: Obstacle | None = None
    steps: tuple[float, ...] = ()
    roots: tuple[Array, ...] = ()
    """For each rule, the triangular R with RᵀR = I, where each parameter is counted in its steps."""

    @property
    def matrix(self) -> Array:
        """In the order of `unknown`. An entry's error is relative to the diagonal's. Not with an obstacle."""
        root = self.roots[-1] / np.array(self.steps)
        return np.asarray(root.T @ root)

    def bound(self, expectation: Callable[[Distribution, Rule], float]) -> float | None:
        """n times the least variance of an estimator that has this expectation in each member. None if not sure."""
        if self.obstacle:
            return None
        bounds = []
        for rule, root in zip(RULES, self.roots, strict=True):
            function = partial(lambda rule, member: expectation(member, rule), rule)
            pairs = zip(self.unknown, self.steps, strict=True)
            with np.errstate(all="ignore"):
                slopes = [_slope(function, self.d, each.name, step, rule) for each, step in pairs]
                solved = linalg.solve_triangular(root, slopes, trans="T", check_finite=False)
                bounds.append(float(solved @ solved))
        return agreed(*bounds)


def centred(d: Distribution) -> Distribution:
    """Without its location, which changes no information, bias or variance, and costs digits."""
    return d.replace(**{d._location: 0}) if d._location and d.values[d._location] else d


def _obstacle(roots: list[Array]) -> Obstacle | None:
    if not np.isfinite(roots).all():
        return "out_of_reach"
    sizes = np.linalg.norm(roots[-1], axis=0)
    if roots[-1].shape[0] < sizes.size or not sizes.all():
        return "singular"
    rough, fine = (root / sizes for root in roots)
    if np.abs(rough.T @ rough - fine.T @ fine).max() > AGREEMENT:
        return "out_of_reach"
    return "singular" if linalg.svdvals(fine)[-1] < LEAST_INDEPENDENCE else None


@lru_cache(maxsize=16)
def information(d: Distribution) -> Information:
    if _is_constant(d) or not d.parameters:
        return Information(d, obstacle="constant" if _is_constant(d) else "formula")
    d = centred(d)
    reasons = [(each, _reason(d, each)) for each in d.parameters]
    unknown = tuple(each for each, reason in reasons if not reason)
    held = tuple((each, reason) for each, reason in reasons if reason)
    if not unknown:
        return Information(d, unknown, held, "no_parameter")
    with np.errstate(all="ignore"):
        grids = [(_points_of_count if d.discrete else _points_of_density)(d, rule) for rule in RULES]
        steps = {each.name: _step(d, each.name, grids[0]) for each in unknown}
        if any(map(math.isnan, steps.values())) or not abs(grids[-1].weights.sum() - 1) < AGREEMENT:
            return Information(d, unknown, held, "out_of_reach")
        roots = []
        for rule, points in zip(RULES, grids, strict=True):
            scores = np.array([_slope(points.logpdf, d, name, step, rule) for name, step in steps.items()])
            roots.append(np.asarray(np.linalg.qr((scores * np.sqrt(points.weights)).T, mode="r")))
        return Information(d, unknown, held, _obstacle(roots), tuple(steps.values()), tuple(roots))

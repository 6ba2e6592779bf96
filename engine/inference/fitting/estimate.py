"""The maximum-likelihood estimates of a model's parameters, with their errors and what went wrong, if anything did."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.distribution import Distribution
from engine.inference.fitting import search, trouble
from engine.inference.fitting.data import EVERYWHERE, Data, FitError
from engine.inference.fitting.models import INVALID, FamilyModel, Model
from engine.inference.fitting.search import Top
from engine.inference.fitting.surface import Surface, smooth_step, whitened
from engine.numerics.arrays import Array
from engine.operations.truncation import truncate

AT_END = "on the boundary, at an end of the data"
NO_PEAK = "The likelihood has no clear peak: the data may not determine all these parameters."


@dataclass(frozen=True)
class LikelihoodFit:
    d: Distribution
    """Before any truncation."""
    values: dict[str, float]
    log_likelihood: float
    fitted: tuple[str, ...]
    remarks: Mapping[str, str]
    """Why a parameter that is not held has no error."""
    warning: str
    surface: Surface
    """Over the parameters that have errors, on the sketch of the data."""
    peak: Array
    basis: Array | None
    is_rough: bool = False
    """Whether the basis is that of Newton's last step, taken just beside the peak."""

    @property
    def aic(self) -> float:
        return 2 * len(self.fitted) - 2 * self.log_likelihood

    @cached_property
    def law(self) -> Distribution:
        """What the observations follow: d, truncated to their window."""
        window = self.surface.data.window
        try:
            return self.d if window == EVERYWHERE else truncate(self.d, *window)
        except INVALID as error:
            raise FitError(f"the fit cannot be truncated to this range: {error}") from None

    @cached_property
    def root(self) -> Array | None:
        """R with R Rᵀ the covariance of the surface's free parameters. Its squares could underflow."""
        if self.basis is None:
            return None
        with np.errstate(all="ignore"):
            finer = whitened(self.surface.height, self.peak, smooth_step(self.basis)) if self.is_rough else None
        return self.surface.rates(self.peak)[:, None] * (self.basis if finer is None else finer)

    @cached_property
    def errors(self) -> dict[str, float]:
        if self.root is None:
            return {}
        return {each.name: math.hypot(*row) for each, row in zip(self.surface.free, self.root, strict=True)}

    def correlation(self, first: str, second: str) -> float:
        assert self.root is not None
        a, b = (self.root[list(self.errors).index(name)] / self.errors[name] for name in (first, second))
        return float(np.clip(a @ b, -1, 1))


def _check(model: Model, data: Data, fitted: tuple[str, ...]) -> None:
    model.check(data)
    spans = data.spans
    if fitted and not data.values.size and spans.low.max() < spans.high.min():
        which = "are censored on the same side" if np.isinf(spans.high - spans.low).all() else "overlap"
        which = "lie in one class" if len(spans) == 1 and np.isfinite(spans.high - spans.low).all() else which
        raise FitError(f"all the observations {which}, for which the likelihood has no maximum")
    if data.values.size == 1 and not spans and len(fitted) > 1:
        raise FitError("all the values are the same, which is too little for more than one parameter")
    all_zero = isinstance(model, FamilyModel) and not (data.values.any() or spans or model.discrete)
    if all_zero and fitted and model.make({}).support[0] == 0:
        raise FitError("all the values are 0, for which the likelihood has no maximum")


def _edges(model: Model, data: Data) -> dict[str, float]:
    """The parameters whose estimates are the least and the greatest value, unless a span could draw them away."""
    found = {}
    if data.values.size and np.isinf(data.spans.high).all():
        found[model.facts.least] = float(data.values[0])
    if data.values.size and np.isinf(data.spans.low).all():
        found[model.facts.greatest] = float(data.values[-1])
    return found


def _on_boundaries(top: Top, remarks: dict[str, str]) -> Top:
    """With the parameters pinned that have ended on one, and the others at their best again."""
    surface, u = top.surface, top.u
    if limits := trouble.at_limits(surface, u):
        for name in limits:
            is_floor = name in surface.model.facts.floors
            remarks[name] = f"on the boundary {'below which ln L has no bound' if is_floor else 'of its domain'}"
        top = search.climbed(*surface.pinned(u, limits))
    if not (is_smooth := top.basis is not None):
        peak, basis = search.sharpened(top.surface, top.u, surface.model.facts.kinked)
        top = top._replace(u=peak, basis=basis)
    is_doubtful = not is_smooth and top.u.size > 0
    if limits or is_doubtful:
        trouble.check_collapse(top.surface, top.u)
    if is_doubtful and top.basis is None and (ends := trouble.at_ends(top.surface, top.u)):
        remarks |= dict.fromkeys(ends, AT_END)
        return _on_boundaries(search.climbed(*top.surface.pinned(top.u, ends)), remarks)
    return top


def _unsigned(top: Top) -> Top:
    name = top.surface.model.facts.unsigned
    if name not in [each.name for each in top.surface.free] or (values := top.surface.values(top.u))[name] >= 0:
        return top
    return search.climbed(replace(top.surface, origin=values | {name: -values[name]}), np.zeros(top.u.size))


@np.errstate(all="ignore")
def estimate_model(model: Model, data: Data) -> LikelihoodFit:
    """For data that have been prepared."""
    fitted = tuple(each.name for each in model.parameters if each.name not in (*model.held, *model.dependent))
    _check(model, data, fitted)
    edges = {name: end for name, end in _edges(model, data).items() if name in fitted}
    remarks = dict.fromkeys(edges, AT_END) | dict.fromkeys(model.dependent, "1 less the other weights")
    known = {**model.held, **edges}
    if names := [each.name for each in model.parameters if each.domain.integer and each.name not in known]:
        known |= search.whole_numbers(model, data.sketch, known, names)
        is_small = 10 * np.abs(model.rough(data).values).max() < trouble.RUNAWAY
        for name in names:
            runs_away = is_small and known[name] >= trouble.RUNAWAY
            remarks[name] = "on the boundary: it runs away" if runs_away else "a whole number"
    top = search.highest(model, data.sketch, known)
    if top.surface.height(top.u) == -math.inf:
        raise trouble.no_likelihood(replace(top.surface, data=data), top.u)
    surface, peak, basis, settled, is_rough = _on_boundaries(_unsigned(top), remarks)
    u = peak
    if data.sketch is not data and basis is not None:
        u = search.finished(replace(surface, data=data), peak, basis, model.facts.kinked)
    values = model.completed(surface.values(u))
    d = model.make(values)
    found = LikelihoodFit(d, values, data.log_likelihood(d), fitted, remarks, "", surface, peak, basis, is_rough)
    if not math.isfinite(found.log_likelihood):
        raise trouble.no_likelihood(replace(surface, data=data), u)
    if u.size and not (basis is not None and all(0 < abs(rate) < math.inf for rate in surface.rates(peak))):
        return replace(found, basis=None, warning=NO_PEAK)
    if not settled and model.facts.kinked:
        return replace(found, warning="The search did not settle, so this may not be the best fit.")
    return found


def estimate(family: type[Distribution], data: Data, held: Mapping[str, float]) -> LikelihoodFit:
    return estimate_model(FamilyModel(family, held), data.prepared(family.discrete))

"""`fit` and `rank`: maximum likelihood for a family or a formula. The manual is docs/fit.md."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from engine.distribution import Distribution
from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting import given
from engine.inference.fitting.data import Data
from engine.inference.fitting.data import FitError as FitError
from engine.inference.fitting.estimate import LikelihoodFit, estimate_model
from engine.inference.fitting.goodness import Goodness
from engine.inference.fitting.models import Model, model_of
from engine.inference.fitting.profile import interval
from engine.inference.fitting.ranking import candidates
from engine.numerics.arrays import Array

Fittable: TypeAlias = type[Distribution] | Distribution | str


class FitResult:
    """What `fit` returns. Errors, intervals and p-values are large-sample approximations."""

    distribution: Distribution
    """The fitted one, truncated if a range was given."""
    untruncated: Distribution
    estimates: dict[str, float]
    """Every parameter by name, also those that were held."""
    fitted: tuple[str, ...]
    """The names of those that were free. Each costs a degree of freedom."""
    remarks: dict[str, str]
    """Why a parameter that was not held has no error."""
    warning: str
    """Why the fit should not be trusted. It is empty for a sound one."""
    log_likelihood: float
    aic: float
    observations: int
    left_out: int
    """How many more lay outside the range."""

    def __init__(self, data: Data, found: LikelihoodFit) -> None:
        self._data, self._found = data, found
        self.distribution, self.untruncated = found.law, found.d
        self.estimates, self.fitted = dict(found.values), found.fitted
        self.remarks, self.warning = dict(found.remarks), found.warning
        self.log_likelihood, self.aic = found.log_likelihood, found.aic
        self.observations, self.left_out = data.size, data.left_out

    @cached_property
    def errors(self) -> dict[str, float]:
        """Standard errors, from the curvature of ln L."""
        return dict(self._found.errors)

    @property
    def covariance(self) -> Array:
        """Of the parameters in `errors`, in their order."""
        root = self._found.root
        with np.errstate(all="ignore"):
            return np.empty((0, 0)) if root is None else root @ root.T

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """Where ln L has fallen by ½, with the others at their best: about 68%. An end beyond three errors is nan."""
        return {name: interval(self._found, name) for name in self._found.errors}

    @cached_property
    def _goodness(self) -> Goodness:
        return Goodness.of(self._data, self._found)

    @property
    def pearson(self) -> ChiSquareTest | None:
        """Its `chi_square`, `df` and `p_value`. None with too few cells, or with censoring that leaves a cell open."""
        return self._goodness.pearson

    @property
    def likelihood_ratio(self) -> ChiSquareTest | None:
        """The same for the χ² of the Poisson likelihood, also called G."""
        return self._goodness.likelihood

    def _estimate_text(self, name: str) -> str:
        value = self.estimates[name]
        if error := self.errors.get(name):
            digits = min(max(6, int(math.log10(max(abs(value) / error, 1))) + 3), 15)
            return f"{value:.{digits}g} ± {error:.3g}"
        if name in self.remarks:
            return f"{value:.{9 if name in self.fitted else 6}g} ({self.remarks[name]})"
        return f"{value:.6g} (no error can be given)" if name in self.fitted else f"{value:.12g} (held)"

    def __repr__(self) -> str:
        lines = [f"{self.distribution.title}, fitted to {self.observations:,} observations"]
        lines += [f"  {self.left_out:,} more lie outside the range"] if self.left_out else []
        lines += [f"  {name} = {self._estimate_text(name)}" for name in self.estimates]
        lines.append(f"  ln L = {self.log_likelihood:.2f}, AIC = {self.aic:.2f}")
        if test := self.pearson:
            p = f"= {test.p_value:.3g}" if test.p_value > 1e-300 else "< 1e-300"
            lines.append(f"  χ² = {test.chi_square:.4g} on {test.df} df, p {p}")
        return "\n".join([*lines, f"  {self.warning}"] if self.warning else lines)


def _fitted(model: Model, prepared: Data) -> FitResult:
    return FitResult(prepared, estimate_model(model, prepared))


def fit(
    distribution: Fittable,
    values: ArrayLike | Data | None = None,
    *,
    counts: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    classes: ArrayLike | None = None,
    range: tuple[float, float] | None = None,
    hold: Mapping[str, float] | None = None,
) -> FitResult:
    """The maximum-likelihood fit of a family, given as its class or any of its names, or of a formula.

    A formula's numbers, or a distribution's, are where the search starts. Its whole numbers and the ends of its
    truncations are held.

    - `values`: a list, an array or a column of pandas.
    - `counts`: how often each value or class occurs.
    - `censored`: True for each value that the true one is only known to exceed.
    - `classes`: in place of values, pairs (low, high) or intervals of pandas. An end may be infinite, and equal ends
      are an exact value.
    - `range`: (low, high), ends included. The distribution is truncated to it, and other values are left out.
    - `hold`: parameters with their values, by the names of any one of the family's sets.

    Data that cannot be fitted, and a likelihood without a bound, raise `FitError`.

    >>> import ogive
    >>> ogive.fit("poisson", [0, 1, 2, 3, 4], counts=[109, 65, 22, 3, 1]).estimates
    {'mu': 0.61}
    """
    if not isinstance(hold, Mapping | None):
        raise TypeError(f"hold must be a dictionary such as {{'mu': 0}}, not {type(hold).__name__}")
    model, data = model_of(distribution, hold or {}), given.observations(values, counts, censored, classes)
    return _fitted(model, data.prepared(model.discrete, given.window(range)))


def rank(
    values: ArrayLike | Data | None = None,
    *,
    counts: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    classes: ArrayLike | None = None,
    range: tuple[float, float] | None = None,
    discrete: bool | None = None,
    among: Iterable[Fittable] | None = None,
) -> list[FitResult]:
    """Fits to the same data, the lowest in AIC first. Any that cannot be made is left out. The data go as in `fit`.

    `among` holds families or formulas. Without it, all are tried but the laws of test statistics. A mass cannot be
    compared with a density, so they are either `discrete` or not: by default, as the values look like counts or not.
    """
    data, window = given.observations(values, counts, censored, classes), given.window(range)
    if not isinstance(discrete, bool | np.bool_ | None):
        raise TypeError(f"discrete must be True, False or None, not {discrete!r}")
    if isinstance(among, str | type | Distribution):
        raise TypeError("among must be a list of families or formulas")
    if among is None:
        among = candidates(data.looks_counted if discrete is None else bool(discrete))
    models = [model_of(each, {}) for each in among]
    if len({model.discrete for model in models} | {discrete} - {None}) > 1:
        raise FitError("discrete and continuous distributions cannot be ranked together: a mass is not a density")
    prepared, found = data.prepared(any(model.discrete for model in models), window), []
    for model in models:
        with suppress(FitError):
            found.append(_fitted(model, prepared))
    return sorted(found, key=lambda each: each.aic)

"""The families that an operation leads back into. Each function gives None where it knows of none."""

import math
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import numpy as np

import engine
from engine.distribution import Distribution
from engine.families.gamma_based import GammaBased, PowerOfGamma
from engine.families.location_scale import LocationScale
from engine.operations.maps import Linear
from engine.parameters import ParameterError

Arguments = ParamSpec("Arguments")


def _within_limits(find: Callable[Arguments, Distribution | None]) -> Callable[Arguments, Distribution | None]:
    """A member beyond its family's limits is no closed form."""

    @wraps(find)
    def guarded(*positional: Arguments.args, **named: Arguments.kwargs) -> Distribution | None:
        try:
            with np.errstate(all="ignore"):
                return find(*positional, **named)
        except (ParameterError, OverflowError):
            return None

    return guarded


def _scale_name(d: Distribution) -> str | None:
    """The parameter that stretches a family, if all others but its location are pure numbers."""
    if isinstance(d, LocationScale):
        return d.parameters[1].name
    is_placed = any(each.domain.low < -1e10 and each.name != d._location for each in d.parameters)
    return "scale" if "scale" in d.values and not is_placed else None


def _central_gamma(d: Distribution) -> PowerOfGamma | None:
    is_central = isinstance(d, GammaBased) and not d._form.gamma.mixing and d._form.start == 0
    return d._form if isinstance(d, GammaBased) and is_central else None


@_within_limits
def of_affine(d: Distribution, line: Linear) -> Distribution | None:
    if isinstance(d, engine.Uniform):
        return engine.Uniform(*sorted(line.exactly(np.array(d.support), False).tolist()))
    scale = _scale_name(d)
    if scale is None and line.factor == 1 and d._location and not d._given and d.support == (-math.inf, math.inf):
        return d.replace(**{d._location: float(line.exactly(np.array([d.values[d._location]]), False)[0])})
    if scale is None or d._given or (line.offset and not d._location):
        return None
    if line.factor < 0 and not (isinstance(d, LocationScale) and len(d.values) == 2 and d.skewness() == 0):
        return None
    changes = {scale: float(Linear(abs(line.factor), 0).exactly(np.array([d.values[scale]]), False)[0])}
    if d._location:
        changes[d._location] = float(line.exactly(np.array([d.values[d._location]]), False)[0])
    # With an end of the support at stake, a rounded location would move it.
    return d.replace(**changes) if not d._location or d.support == (-math.inf, math.inf) else None


@_within_limits
def of_exp(d: Distribution) -> Distribution | None:
    return engine.Lognormal(d.mu, d.sigma) if isinstance(d, engine.Normal) else None


@_within_limits
def of_log(d: Distribution) -> Distribution | None:
    return engine.Normal(d.mu, d.sigma) if isinstance(d, engine.Lognormal) and not d._given else None


@_within_limits
def of_absolute(d: Distribution) -> Distribution | None:
    if isinstance(d, engine.Normal):
        return engine.FoldedNormal(d.mu, d.sigma) if d.mu else engine.HalfNormal(0, d.sigma)
    return None


@_within_limits
def of_power(d: Distribution, exponent: float) -> Distribution | None:
    if isinstance(d, engine.Normal) and exponent == 2 and d.mu == 0:
        return engine.ChiSquare(1) if d.sigma == 1 else engine.Gamma(0.5, 2 * d.sigma**2)
    if isinstance(d, engine.Lognormal) and not d._given:
        return engine.Lognormal(exponent * d.mu, abs(exponent) * d.sigma)
    if (form := _central_gamma(d)) and form.gamma.shape < 1e4:
        scale = (form.scale / form.rate ** (1 / form.power)) ** exponent
        return engine.GeneralizedGamma(form.gamma.shape, form.power / exponent, scale)
    return None


@_within_limits
def of_order(d: Distribution, k: int, n: int) -> Distribution | None:
    if isinstance(d, engine.Uniform) and d.support == (0, 1):
        return engine.Beta(k, n - k + 1)
    form = _central_gamma(d)
    if form and form.gamma.shape == 1 and "scale" in d.values and k == (1 if form.power > 0 else n):
        return d.replace(scale=d.values["scale"] / n ** (1 / form.power))
    return None

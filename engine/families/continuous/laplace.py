"""The Laplace distribution (Walck 10)."""

import math
from typing import TYPE_CHECKING, overload

import numpy as np

from engine.facts import Fitting, OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.location_scale import LocationScale
from engine.forms import Form
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2, Tails, tails_from
from engine.parameters import LOCATION, SCALE, Parameter


class Laplace(LocationScale):
    """An exponential decay on either side of a peak. Walck gives it a rate, which is 1/scale."""

    id = "laplace"
    title = "Laplace"
    aliases = ("double exponential",)
    formula = r"f(x)=\frac{1}{2b}\,e^{-|x-\mu|/b}"

    loc: Parameter = Parameter("μ", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("b", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _other_forms = (
        Form(
            "location and rate",
            r"f(x)=\frac{\lambda}{2}\,e^{-\lambda|x-\mu|}",
            lambda loc, rate: (loc, 1 / rate),
            lambda d: (d.loc, 1 / d.scale),
            loc=loc,
            rate=Parameter("λ", "rate", SCALE, 1, (0.1, 10), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, loc: float = ..., scale: float = ...) -> None: ...
        @overload
        def __init__(self, loc: float = ..., *, rate: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 30
    _method = methods.CLOSED
    _fitting = Fitting(kinked=True, closed=True)
    _on_map = OnMap((6, 1), shape=ShapePoint("Laplace"))

    def _standard_logpdf(self, z: Array) -> Array:
        return -np.abs(z) - LOG_2

    def _standard_tails(self, z: Array) -> Tails:
        return tails_from(-np.abs(z) - LOG_2, z > 0)

    def _standard_log_far_hazard(self, z: Array) -> Array:
        return np.zeros(z.size)

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        return np.where(upper, -1, 1) * np.log(2 * p)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return [mp.mpf(0 if k % 2 else math.factorial(k)) for k in range(1, order + 1)]

    def _standard_cf(self, t: Array) -> Array:
        return 1 / (1 + t * t)

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.laplace(size=size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.median, data.deviation

"""Moments from weighted points: the nodes of a quadrature, or the values of a discrete distribution."""

import math
from typing import NamedTuple

import numpy as np

from engine.moments import Big, Context
from engine.numerics.arrays import Array
from engine.numerics.logspace import LOG_NEGLIGIBLE
from engine.operations.refusals import NotOffered

NOISE = 3e-14
"""An odd moment that is a smaller share than this of its terms' sizes is zero, as a symmetric distribution's is."""

LOG_ORDINARY = 600.0


class Points(NamedTuple):
    """x = centre + unit * z. Where z has overflowed, only its sign and `log_size` count."""

    centre: float
    unit: float
    z: Array
    log_size: Array
    log_weight: Array

    @classmethod
    def of(cls, centre: float, unit: float, z: Array, log_weight: Array) -> "Points":
        return cls(centre, unit, z, np.log(np.abs(z)), log_weight)

    def terms(self, order: int) -> tuple[Array, Array, Array]:
        """Rows of weight * z^k over their largest entries, the sums of their sizes, and those entries' logarithms."""
        logs = np.arange(order + 1.0)[:, None] * np.maximum(self.log_size, -1e300)
        logs += self.log_weight
        tops = logs.max(axis=1)
        logs -= tops[:, None]
        terms = np.exp(np.fmax(logs, LOG_NEGLIGIBLE, out=logs), out=logs)
        sizes = terms.sum(axis=1)
        terms[1::2] *= np.sign(self.z)
        return terms, sizes, tops

    def about_mean(self) -> "tuple[Points, bool]":
        """The same points with their mean as the centre, if floats can hold it, and whether they can."""
        weights = np.exp(self.log_weight)
        parts = np.copysign(np.exp(self.log_weight + self.log_size), self.z)
        size = float(np.abs(parts).sum())
        shift = float(parts.sum() / weights.sum())
        centre = self.centre + self.unit * shift
        if not (size < 1e250 and math.isfinite(centre)):
            return self, False
        if abs(centre) < NOISE * size * self.unit:
            centre = 0.0
        z = self.z - shift
        log_size = np.where(np.isinf(z), self.log_size, np.log(np.abs(z)))
        return Points(centre, self.unit, z, log_size, self.log_weight), True


class Moments(NamedTuple):
    """E[((X - centre) / unit)^k] is sums[k] * exp(log_scales[k])."""

    centre: float
    unit: float
    sums: list[float]
    log_scales: list[float]

    @classmethod
    def of(cls, points: Points, terms: Array, sizes: Array, tops: Array, is_central: bool) -> "Moments":
        """The weights need not add up to 1."""
        sums = terms.sum(axis=1)
        sums[np.abs(sums) < NOISE * sizes] = 0
        if not (tops < np.inf).all():
            raise NotOffered("The moments of this formula lie too far beyond the range of floats.")
        if is_central:
            sums[1] = 0
        return cls(points.centre, points.unit, (sums / sums[0]).tolist(), (tops - tops[0]).tolist())

    def central(self) -> list[float] | None:
        """Those of orders 0 to 4, if the centre is the mean, there is a spread, and all lie well within the floats."""
        sums, log_scales = self.sums[:5], self.log_scales[:5]
        if sums[1] or not sums[2] or not all(abs(each) < LOG_ORDINARY / 4 for each in log_scales):
            return None
        return [total * math.exp(log_scale) for total, log_scale in zip(sums, log_scales, strict=True)]

    def standard(self, mp: Context, order: int) -> list[Big]:
        """Those of orders 1 to `order`."""
        return [
            mp.mpf(total * math.exp(log_scale)) if abs(log_scale) < LOG_ORDINARY else total * mp.exp(log_scale)
            for total, log_scale in zip(self.sums[1 : order + 1], self.log_scales[1:], strict=False)
        ]


def moments_of(points: Points, order: int) -> Moments:
    points, is_central = points.about_mean()
    return Moments.of(points, *points.terms(order), is_central)

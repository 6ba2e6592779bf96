"""The Crystal Ball distribution: a normal core that joins a power-law lower tail, with a continuous slope.

In z = (x - loc) / scale, the join is at -α. At a distance d below it, the lower tail has fallen by (1 + αd/n)^(1 - n).
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from engine.continuous import Continuous
from engine.facts import Attractor, Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.normal import Normal
from engine.moments import Big, Context, HeavyTail, running_products, shifted
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_2, LOG_2PI, Outlying, Tails, log1mexp, log_ratio, reconciled
from engine.numerics.mills import mills
from engine.operations.decay import SidedTail
from engine.parameters import LOCATION, SCALE, Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class Shares(NamedTuple):
    """Above the join the cdf is excess + core Φ(z)."""

    excess: float
    core: float
    log_tail: float
    """Of all that lies below the join."""


class CrystalBall(Continuous):
    """A normal peak whose lower side turns into a power law, alpha scales below loc."""

    id = "crystal_ball"
    title = "Crystal Ball"
    group = groups.REAL_LINE
    formula = (
        r"\begin{gathered}f(x)=\frac{N}{\sigma}\,e^{-z^2/2}\quad(z>-\alpha),\quad z=\frac{x-\mu}{\sigma}\\"
        r"f(x)=\frac{N}{\sigma}\,e^{-\alpha^2/2}\left(1-\frac{\alpha(z+\alpha)}{n}\right)^{-n}\quad(z\le-\alpha)"
        r"\end{gathered}"
    )
    _location = "loc"

    loc: Parameter = Parameter("μ", "location (the mode)", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("σ", "width of the core", SCALE, 1, (0.1, 10), logarithmic=True)
    # Beyond 30 the tail holds less than 1e-190, and at n = 1 it has no finite area.
    alpha: Parameter = Parameter("α", "start of the tail, in σ", Domain(1e-6, 30), 1, (0.2, 5), logarithmic=True)
    n: Parameter = Parameter("n", "power of the tail", Domain(1.000001, 2**26), 6, (1.5, 50), logarithmic=True)

    _rank = 90
    _on_map = OnMap((2, 1))
    _method = "A power below the join, and above it SciPy's normal cdf"
    _fitting = Fitting(slow=True)

    @cached_property
    def _affine(self) -> tuple[float, float]:
        return self.loc, self.scale

    @cached_property
    def _normal(self) -> Normal:
        return Normal(self.loc, self.scale)

    @cached_property
    def _shares(self) -> Shares:
        alpha, n = self.alpha, self.n
        height = math.exp(-alpha / 2 * alpha - LOG_2PI / 2)
        tail = height * n / (alpha * (n - 1))
        excess = tail - height * float(mills(np.array(alpha)))
        return Shares(excess / (1 + excess), 1 / (1 + excess), -math.log1p(special.ndtr(alpha) / tail))

    @property
    def _corners(self) -> tuple[float, ...]:
        return (self.loc - self.alpha * self.scale,)

    def _standardised(self, x: Array) -> tuple[Array, Array]:
        """z, and log |z| where z has overflowed."""
        z = self._normal._standardised(x)
        return z, log_ratio(np.abs(x / 2 - self.loc / 2), self.scale / 2) if np.isinf(z).any() else z

    def _log_stretch(self, z: Array, log_size: Array) -> Array:
        """log(1 + αd/n), below the join."""
        rate = self.alpha / self.n
        stretch = np.log1p(rate * (-self.alpha - z))
        overflowed = np.where(np.isinf(z), log_size, np.log(-z)) + math.log(rate)
        return np.where(stretch < np.inf, stretch, overflowed)

    def _standard_logpdf(self, z: Array, log_size: Array) -> Array:
        tail = -self.alpha / 2 * self.alpha - self.n * self._log_stretch(z, log_size)
        return np.where(z > -self.alpha, -z / 2 * z, tail) + (math.log(self._shares.core) - LOG_2PI / 2)

    def _logpdf(self, x: Array) -> Array:
        return self._standard_logpdf(*self._standardised(x)) - math.log(self.scale)

    def _standard_tails(self, z: Array, log_size: Array) -> Tails:
        (excess, core, log_tail), in_core = self._shares, z > -self.alpha
        tail = log_tail - (self.n - 1) * self._log_stretch(z, log_size)
        lower = np.where(in_core, np.log(excess + core * special.ndtr(z)), tail)
        return reconciled(lower, np.where(in_core, math.log(core) + special.log_ndtr(-z), log1mexp(tail)))

    def _tails(self, x: Array) -> Tails:
        return self._standard_tails(*self._standardised(x))

    def _log_far_hazard(self, x: Array) -> Array:
        return self._normal._log_far_hazard(x)

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_z = log_size - math.log(self.scale)
        z = sign * np.exp(log_z)
        return Outlying(self._standard_tails(z, log_z), self._standard_logpdf(z, log_z) + log_z)

    def _in_tail(self, fall: Array) -> Array:
        """The x at which the logarithm of the lower tail is this much below that at the join."""
        stretch, length = fall / (self.n - 1), self.n / self.alpha
        far = np.exp(stretch + math.log(length) + math.log(self.scale))
        return self.loc - np.where(stretch < 600, self.scale * (self.alpha + length * np.expm1(stretch)), far)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        excess, core, log_tail = self._shares
        fall = log_tail - np.where(upper, np.log1p(-p), np.log(p))
        z = np.where(upper, -1, 1) * special.ndtri(np.where(upper, p, p - excess) / core)
        return np.where(fall >= 0, self._in_tail(fall), self.loc + self.scale * z)

    def _exact_median(self) -> float | None:
        """A slight tail moves it only slightly from loc."""
        excess, core, log_tail = self._shares
        if log_tail > -LOG_2:
            return None
        return float(self.loc - self.scale * math.sqrt(2) * special.erfinv(excess / core))

    def _mode(self) -> float:
        return self.loc

    @property
    def _heavy_tail(self) -> HeavyTail:
        return SidedTail(self.n - 1, "n − 1 > {k}", lower=self.n - 1)

    @property
    def _attractor(self) -> Attractor:
        return "gumbel"

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """Over the core, m(k) = (k - 1) m(k - 2) + (-α)^(k - 1) φ(α). In the tail, d is a generalized Pareto variable.

        The higher cumulants are of the size of φ(α), so the precision is raised until that shows.
        """
        mp.prec += 64 * int(self.alpha**2 / 2 / LOG_2 / 64)
        alpha, n = mp.mpf(self.alpha), mp.mpf(self.n)
        height, length = mp.npdf(alpha), n / alpha
        core = [mp.ncdf(alpha), height]
        for k in range(2, order + 1):
            core.append((k - 1) * core[k - 2] + (-alpha) ** (k - 1) * height)
        below = running_products(lambda i: -(i + 1) * length / (n - 2 - i), order) if order else []
        weight = height * length / (n - 1)
        tail = shifted([mp.one, *below], -alpha)
        return [(core[k] + weight * tail[k]) / (core[0] + weight) for k in range(1, order + 1)]

    @cached_property
    def _unscaled(self) -> tuple[Continuous, float]:
        return self.replace(loc=0, scale=1), self.scale

    def _cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(1j * self.loc * t) * super()._cf(t))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """The core by rejection, which keeps more than half, and the tail by inversion."""
        z = rng.standard_normal(size)
        while (rejected := z <= -self.alpha).any():
            z[rejected] = rng.standard_normal(rejected.sum())
        fall = rng.standard_exponential(size) + self._shares.log_tail
        return np.where(fall > 0, self._in_tail(fall), self.loc + self.scale * z)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The core's width comes from the upper side, which the tail does not reach."""
        return data.median, min(data.half_iqr / 0.67, (data.greatest - data.median) / 2 or data.sd), 1, 4

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit

        return [
            limit(
                "As α grows the tail starts ever further out, which leaves the normal.",
                "",
                Knob("α", 0.5, 4),
                lambda alpha: cls(alpha=alpha),
                Normal(),
            )
        ]

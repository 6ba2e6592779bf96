"""A draw from one of several distributions, which is chosen by chance."""

import math
import numbers
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.discrete import Argument
from engine.distribution import Distribution
from engine.moments import Big, Context, cancelling_sum, context
from engine.numerics.arrays import Array, Complex, Mask, distinct
from engine.numerics.logspace import LOG_2, Outlying, Tails, reconciled
from engine.operations.atoms import FIRST_DEPTH, atoms_of
from engine.operations.base import (
    ContinuousFormula,
    DiscreteFormula,
    NotOffered,
    checked,
    crowding,
    is_whole,
    raw_moments_of,
)
from engine.operations.decay import tail_power, tail_rate
from engine.operations.known import plain
from engine.operations.marks import both_sides, corners, landmarks, rough_quantile
from engine.operations.points import at_log_size
from engine.operations.tables import table
from engine.operations.text import as_written, call
from engine.operations.valleys import Share, cdf_shares
from engine.operations.wording import Worded, Wording
from engine.parameters import LOCATION, Domain, ParameterError

MOST_PARTS = 50
WEIGHT = Domain(0, 1e300)

GUESS_LEVELS = both_sides(np.array([1e-300, 1e-100, 1e-30, 1e-12, 1e-6, 1e-4, 0.002, 0.01, 0.04, 0.1, 0.2, 0.32, 0.44]))
PEAK_LEVELS = np.array([0.01, 0.5, 0.01]), np.array([False, False, True])


def mixture(*weights_and_parts: float | Distribution) -> Distribution:
    """Of w1, D1, w2, D2 and so on. The weights are divided by their sum, and a number for a D is a point mass."""
    count, is_odd = divmod(len(weights_and_parts), 2)
    if is_odd or not 1 <= count <= MOST_PARTS:
        allowed = f"an even number up to {2 * MOST_PARTS}: a weight, then its distribution, and so on"
        raise ParameterError("the number of arguments", len(weights_and_parts), allowed)
    weights = [WEIGHT.check(f"w{i}", each) for i, each in enumerate(weights_and_parts[::2], 1)]
    if not any(weights):
        raise ParameterError("w1", weights[0], "above 0, since all other weights are 0")
    given = [_operand(f"d{i}", each) for i, each in enumerate(weights_and_parts[1::2], 1)]
    parts = tuple(each if isinstance(each, Distribution) else table([each], [1]) for each in given)
    if len({part.discrete for part in parts}) > 1:
        raise NotOffered("A mixture of a discrete distribution or a number with a continuous one is not offered.")
    text = call("mixture", *(each for pair in zip(weights, given, strict=True) for each in pair))
    latex = r"P(Y=x)=\sum_i w_i\,P(X_i=x)" if parts[0].discrete else r"g(x)=\sum_i w_i\,f_i(x)"
    kept = [(weight, plain(part)) for weight, part in zip(weights, parts, strict=True) if weight]
    log_total = math.log(math.fsum(weights))
    log_weights = [math.log(weight) - log_total for weight, _ in kept]
    wording = Wording(text, parts, title=f"Mixture of {count}", formula=latex)
    return mixed([part for _, part in kept], log_weights, wording, [weight for weight, _ in kept])


def _operand(name: str, value: object) -> float | Distribution:
    return LOCATION.check(name, value) if isinstance(value, numbers.Real) else checked(name, value)


def mixed(
    sources: list[Distribution], log_weights: list[float], wording: Wording, weights: list[float] | None = None
) -> Distribution:
    """The weights as they were written, if there are such, make the moments exact."""
    kind: Callable[..., Distribution] = DiscreteMixture if sources[0].discrete else ContinuousMixture
    return kind(sources, log_weights, wording, weights)


class Mixture(Worded):
    sources: list[Any]
    log_weights: list[float]
    weights: list[float] | None

    def __init__(
        self, sources: list[Any], log_weights: list[float], wording: Wording, weights: list[float] | None
    ) -> None:
        super().__init__(wording, sources=sources, log_weights=log_weights, weights=weights)

    @cached_property
    def support(self) -> tuple[float, float]:
        return min(each.support[0] for each in self.sources), max(each.support[1] for each in self.sources)

    def _log_mean(self, logs: Iterable[Array]) -> Array:
        return reduce(np.logaddexp, (each + weight for each, weight in zip(logs, self.log_weights, strict=True)))

    def _mean_of(self, values: Iterable[Complex]) -> Complex:
        return np.asarray(sum(each * math.exp(weight) for each, weight in zip(values, self.log_weights, strict=True)))

    def _mixed_tails(self, tails: list[Tails]) -> Tails:
        return reconciled(self._log_mean(each.lower for each in tails), self._log_mean(each.upper for each in tails))

    def _logpdf(self, x: Array) -> Array:
        return self._log_mean(each._logpdf_anywhere(x) for each in self.sources)

    def _tails(self, x: Array) -> Tails:
        return self._mixed_tails([each._tails_anywhere(x) for each in self.sources])

    def _log_far_hazard(self, x: Array) -> Array:
        """The mean of the parts' hazards, each weighted by what is left of it. If all have underflowed, the least."""
        before = np.nextafter(x, -np.inf) if self.discrete else x
        left = np.array([each._tails_anywhere(before).upper for each in self.sources])
        hazards = np.array([np.where(x <= each.support[1], each._log_hazard(x), np.inf) for each in self.sources])
        shares = left - left.max(axis=0) + np.array(self.log_weights)[:, None]
        terms = np.where(left > -np.inf, shares + hazards, -np.inf)
        mean = np.logaddexp.reduce(terms) - np.logaddexp.reduce(shares)
        return np.asarray(np.where(left.max(axis=0) > -np.inf, mean, hazards.min(axis=0)))

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval."""
        with np.errstate(all="ignore"):
            logs = [np.array([each.log_between(a, b)]) for each in self.sources]
            result = float(self._log_mean(logs)[0])
            if not result > -LOG_2:
                return result
            return float(np.log1p(self._mean_of(np.expm1(each) for each in logs))[0])

    def _tail_power(self, upper: bool) -> float:
        return min(tail_power(each, upper) for each in self.sources)

    def _tail_rate(self, upper: bool) -> float:
        return min(tail_rate(each, upper) for each in self.sources)

    def _exact_weights(self, mp: Context) -> list[Big]:
        if self.weights is None:
            weights = [mp.exp(each) for each in self.log_weights]
        else:
            weights = [mp.mpf(each.numerator) / each.denominator for each in map(as_written, self.weights)]
        total = mp.fsum(weights)
        return [each / total for each in weights]

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        weights, raw = self._exact_weights(mp), [raw_moments_of(each, mp, order) for each in self.sources]
        return [
            cancelling_sum([weight * moments[k] for weight, moments in zip(weights, raw, strict=True)])
            for k in range(1, order + 1)
        ]

    def _cf(self, t: Array) -> Complex:
        return self._mean_of(each.cf(t) for each in self.sources)

    def _sample(self, rng: np.random.Generator, size: int) -> NDArray[Any]:
        chances = np.exp(self.log_weights)
        counts = rng.multinomial(size, chances / chances.sum()).tolist()
        draws = np.concatenate(
            [each._sample(rng, n) for each, n in zip(self.sources, counts, strict=True) if n] or [[]]
        )
        rng.shuffle(draws)
        return draws


class ContinuousMixture(Mixture, ContinuousFormula):
    @cached_property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.support
        points = {x for each in self.sources for x in (*each.support, *corners(each))}
        return tuple(float(x) for x in points if low < x < high)

    @cached_property
    def _landmarks(self) -> tuple[float, ...]:
        with np.errstate(all="ignore"):
            peaks = [landmarks(each) or rough_quantile(each, *PEAK_LEVELS).tolist() for each in self.sources]
        return tuple(x for points in peaks for x in points)

    @cached_property
    def _joints(self) -> set[float]:
        """Where one part ends and another starts."""
        return {each.support[0] for each in self.sources} & {each.support[1] for each in self.sources}

    def _logpdf(self, x: Array) -> Array:
        """At a joint it is the greater of the limits from either side, and not their sum."""
        result = super()._logpdf(x)
        for joint in self._joints:
            if (rows := x == joint).any():
                logs = [(each, each._logpdf_anywhere(x[rows])) for each in self.sources]
                sides = [
                    self._log_mean(np.where(each.support[side] == joint, -np.inf, log) for each, log in logs)
                    for side in (0, 1)
                ]
                result[rows] = np.maximum(*sides)
        return result

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        each = [at_log_size(source, log_size, sign) for source in self.sources]
        return Outlying(self._mixed_tails([at.tails for at in each]), self._log_mean(at.log_density for at in each))

    @cached_property
    def _chart(self) -> tuple[Array, Array]:
        """A rising function of the tails, and the points at which it was taken: the parts' own quantiles."""
        x = distinct(np.concatenate([rough_quantile(each, *GUESS_LEVELS) for each in self.sources]))
        x = x[np.isfinite(x)]
        lower, upper = self._tails_anywhere(x)
        return _score(np.maximum(lower, -1e4), np.maximum(upper, -1e4)), x

    def _guess(self, p: Array, upper: Mask) -> Array:
        score = _score(np.log(p), np.log1p(-p))
        return np.interp(np.where(upper, -score, score), *self._chart)

    @cached_property
    def _has_valleys(self) -> bool:
        return self.weights is not None

    @cached_property
    def _shares(self) -> list[Fraction]:
        weights = list(map(as_written, self.weights or ()))
        total = sum(weights)
        return [each / total for each in weights]

    def _cdf_shares(self, x: float) -> list[Share]:
        pairs = zip(self.sources, self._shares, strict=True)
        return [each for source, share in pairs for each in cdf_shares(source, x, share)]


def _score(log_lower: Array, log_upper: Array) -> Array:
    """Nearly proportional to the normal quantile."""
    return np.asarray(np.sqrt(1 - log_upper) - np.sqrt(1 - log_lower))


class DiscreteMixture(Mixture, DiscreteFormula):
    @cached_property
    def _is_whole(self) -> bool:
        return all(map(is_whole, self.sources))

    @cached_property
    def _is_counting(self) -> bool:
        reached = self.support[0]
        for each in sorted(self.sources, key=lambda source: source.support):
            low, high = each.support
            if low > reached + 1 or not (each._is_counting or (low == high and is_whole(each))):
                return False
            reached = max(reached, high)
        return True

    def _crowding(self, upper: bool) -> float:
        return min(crowding(each, upper) for each in self.sources)

    def _at_or_below(self, x: Array) -> Array:
        return np.asarray(reduce(np.maximum, (each._at_or_below(x) for each in self.sources)))

    def _at_or_above(self, x: Array) -> Array:
        return np.asarray(reduce(np.minimum, (each._at_or_above(x) for each in self.sources)))

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        found = [each._values_within(low, high, most) for each in self.sources]
        if any(each is None for each in found):
            return None
        values = distinct(np.concatenate(found))
        return values if values.size <= most else None

    def _logpdf_anywhere(self, x: Array) -> Array:
        return np.minimum(self._logpdf(x), 0)

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        return self._tails_where(x, (x >= low) & (x < high))

    def _guess(self, p: Array, upper: bool) -> Array:
        """The quantile of the heaviest part."""
        heaviest = self.sources[int(np.argmax(self.log_weights))]
        low, high = heaviest.support
        return np.asarray(heaviest._guess(p, upper)) if low < high else np.full(p.size, float(low))

    def _mode(self) -> float:
        """Beside one part that is too wide to list, the greatest mass is at its mode or at a value of another."""
        candidates, wide = [], 0
        for each in self.sources:
            try:
                candidates.append(atoms_of(each, FIRST_DEPTH).values)
            except NotOffered:
                if (wide := wide + 1) > 1:
                    raise
                candidates.append(np.array([each.mode()]))
        values = distinct(np.concatenate(candidates))
        log_masses = self.logpdf(values)
        return float(values[log_masses > log_masses.max() - 1e-14].max())

    def _factorial_moment(self, k: int) -> Big:
        values = [each._factorial_moment(k) for each in self.sources]
        return cancelling_sum([w * each for w, each in zip(self._exact_weights(context()), values, strict=True)])

    def _converges(self, z: Complex) -> Mask:
        return np.asarray(reduce(np.logical_and, (each._converges(z) for each in self.sources)))

    def _pgf(self, at: Argument) -> Complex:
        return self._mean_of(each._generating(at) for each in self.sources)

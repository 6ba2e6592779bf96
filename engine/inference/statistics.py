"""Sampling distributions of five statistics: simulated, exact where known, and in the limit (Walck 7.9 to 7.11)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import engine
from engine import Distribution, Domain, Normal, ParameterError
from engine.inference.laws import Law
from engine.numerics.arrays import Array

SIZE = Domain(1, 1000, integer=True)
REPEATS = Domain(100, 100_000, integer=True)
DRAWS_AT_A_TIME = 400_000


def _semi_interquartile(samples: Array) -> Array:
    """With Walck's quartiles, the (n + 2) / 4-th observation from either end."""
    lower, upper = np.quantile(samples, [0.25, 0.75], axis=1, method="hazen")
    return np.asarray((upper - lower) / 2)


STATISTICS: dict[str, Callable[[Array], Array]] = {
    "mean": lambda samples: samples.mean(axis=1),
    "median": lambda samples: np.median(samples, axis=1),
    "variance": lambda samples: samples.var(axis=1, ddof=1),
    "siqr": _semi_interquartile,
    "maximum": lambda samples: samples.max(axis=1),
}
"""Each takes one sample in each row. The variance and the semi-interquartile range need two values or more."""


def simulate(
    d: Distribution, names: tuple[str, ...], n: int, repeats: int, seed: int
) -> Iterator[tuple[float, list[Array]]]:
    """The share that is done and each statistic's values so far, after each short stretch of work."""
    n, repeats, rng = int(SIZE.check("size", n)), int(REPEATS.check("repeats", repeats)), np.random.default_rng(seed)
    values = [np.empty(0) for _ in names]
    while (done := values[0].size) < repeats:
        samples = d.sample((min(DRAWS_AT_A_TIME // n, repeats - done), n), rng).astype(float)
        with np.errstate(all="ignore"):
            values = [np.append(old, STATISTICS[name](samples)) for name, old in zip(names, values, strict=True)]
        yield values[0].size / repeats, values


def running(d: Distribution, name: str, sizes: Array, paths: int, seed: int) -> Array:
    """A statistic of the first draws of a few long series: one row for each series, one column for each size."""
    samples = d.sample((paths, int(sizes[-1])), np.random.default_rng([seed, 1])).astype(float)
    with np.errstate(all="ignore"):
        return np.array([STATISTICS[name](samples[:, : int(size)]) for size in sizes]).T


def lattice(d: Distribution, name: str, n: int) -> tuple[float, float] | None:
    """The grid on which a statistic of whole numbers lies."""
    spacing = {
        "mean": 1 / n,
        "median": 1 if n % 2 else 0.5,
        "variance": 1 / max(n * (n - 1), 1),
        "siqr": 1 / 8,
        "maximum": 1,
    }
    return (0.0, spacing[name]) if d.discrete else None


@dataclass(frozen=True)
class Theory:
    name: str
    law: Law


def _sum_of(d: Distribution, n: int) -> Distribution | None:
    """For the families that are closed under addition."""
    match d:
        case engine.Normal():
            return Normal(n * d.mu, math.sqrt(n) * d.sigma)
        case engine.Cauchy():
            return engine.Cauchy(n * d.loc, n * d.scale)
        case engine.Exponential():
            return engine.Gamma(n, d.scale)
        case engine.Bernoulli():
            return engine.Binomial(n, d.p)
        case engine.Geometric():
            return engine.Pascal(n, d.p)
    additive = {
        "gamma": "shape", "chi_square": "df", "noncentral_chi_square": "df nc", "noncentral_gamma": "shape nc",
        "binomial": "n", "poisson": "mu", "negative_binomial": "k", "pascal": "k", "compound_poisson": "clusters",
    }  # fmt: skip
    return d.replace(**{key: n * d.values[key] for key in additive[d.id].split()}) if d.id in additive else None


def exact_law(d: Distribution, name: str, n: int) -> Theory | None:
    try:
        if name == "maximum" or n == 1:
            return Theory("the cdf to the power n", Law.largest(d, n))
        if name == "median" and n % 2:
            middle = engine.Beta((n + 1) / 2, (n + 1) / 2)
            return Theory("the middle order statistic", Law(lambda x: middle.cdf(d.cdf(x)), lattice(d, name, n)))
        if name == "mean" and (total := _sum_of(d, n)):
            is_unchanged = isinstance(d, engine.Cauchy)
            return Theory(
                "the very same Cauchy as that of one draw" if is_unchanged else f"a rescaled {total.title}",
                Law.of(total, unit=n),
            )
        if name == "variance" and isinstance(d, Normal):
            return Theory("a rescaled χ²", Law.of(engine.Gamma((n - 1) / 2, 2 * d.var() / (n - 1))))
    except ParameterError:
        # The law lies past the engine's limits.
        pass
    return None


@dataclass(frozen=True)
class Shortfall:
    """An end, less a Weibull variable: the third law of extremes."""

    end: float
    gap: Distribution

    def cdf(self, x: Array) -> Array:
        return np.asarray(self.gap.sf(self.end - x))

    def ppf(self, p: Array) -> Array:
        return np.asarray(self.end - self.gap.isf(p))

    def std(self) -> float:
        return self.gap.std()


def resting_values(d: Distribution, name: str) -> list[float]:
    """Where a statistic of counts comes to rest as n grows, if it does. A cdf on a quantile's level gives two."""

    def quantiles(level: float) -> set[float]:
        return {float(d.ppf(level + side)) for side in (-1e-12, 1e-12)}

    if not d.discrete or name in ("mean", "variance"):
        return []
    if name == "maximum":
        return [d.support[1]] if d.support[1] < math.inf else []
    if name == "median":
        return sorted(quantiles(0.5))
    return sorted({(high - low) / 2 for low in quantiles(0.25) for high in quantiles(0.75)})


def limit(d: Distribution, name: str, n: int) -> Distribution | Shortfall | None:
    """The limiting law, scaled for this n. None where the statistic has none of the usual kind."""
    try:
        with np.errstate(all="ignore"):
            return _limit_of_maximum(d, n) if name == "maximum" else _normal_limit(d, name, n)
    except ParameterError:
        # A moment is missing, or a density is zero or infinite.
        return None


def _normal_limit(d: Distribution, name: str, n: int) -> Normal | None:
    if name == "mean":
        return Normal(d.mean(), d.std() / math.sqrt(n))
    if name == "variance":
        return Normal(d.var(), d.var() * math.sqrt(max(0, d.kurtosis() / n + 2 / (n - 1)))) if d.has_moment(4) else None
    if d.discrete:
        return None
    quartiles = d.ppf([0.25, 0.5, 0.75])
    first, middle, third = 1 / d.pdf(quartiles)
    if name == "median":
        return Normal(quartiles[1], middle / (2 * math.sqrt(n)))
    return Normal(
        (quartiles[2] - quartiles[0]) / 2, np.sqrt((3 * first**2 + 3 * third**2 - 2 * first * third) / (64 * n))
    )


def _limit_of_maximum(d: Distribution, n: int) -> Distribution | Shortfall | None:
    """Fréchet's law for a power-law tail, Gumbel's for a lighter one, and Weibull's below an upper end."""
    if d.discrete or n < 2:
        return None
    typical, end = d.isf(1 / n), d.support[1]
    if end < math.inf:
        shape = 1 / np.log(np.divide(end - typical, end - d.isf(1 / (n * math.e))))
        return Shortfall(end, engine.Weibull(shape, end - typical))
    if d.tail_index < math.inf:
        return engine.GeneralizedGamma(1, -d.tail_index, typical)
    return engine.GumbelMax(typical, d.isf(1 / (n * math.e)) - typical)

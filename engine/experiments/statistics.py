"""Sampling distributions of five statistics: simulated, exact where known, and in the limit (Walck 7.9 to 7.11)."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import engine
from engine import Distribution, Domain, ParameterError
from engine.experiments.asymptotics import Fate, Placed, fate, has_two_values, limit, resting_values
from engine.numerics.arrays import Array
from engine.queries.laws import Law, empirical

SIZE = Domain(1, 1000, integer=True)
REPEATS = Domain(100, 100_000, integer=True)
DRAWS_AT_A_TIME = 400_000
SPREADS = ("variance", "siqr")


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
"""Each takes one sample in each row. The `SPREADS` need two values or more."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """Each statistic's values so far, and the random numbers that come next."""

    values: list[Array]
    rng: np.random.Generator


def simulation_step(
    so_far: Simulation | None, d: Distribution, names: tuple[str, ...], n: int, repeats: int, seed: int
) -> tuple[float, Simulation]:
    """The share that is done after one more short stretch of work, and the outcome. `so_far` stays as it is."""
    n, repeats = int(SIZE.check("size", n)), int(REPEATS.check("repeats", repeats))
    before = so_far or Simulation([np.empty(0) for _ in names], np.random.default_rng(seed))
    rng = copy.deepcopy(before.rng)
    samples = d.sample((min(DRAWS_AT_A_TIME // n, repeats - before.values[0].size), n), rng).astype(float)
    with np.errstate(all="ignore"):
        values = [np.append(old, STATISTICS[name](samples)) for name, old in zip(names, before.values, strict=True)]
    return values[0].size / repeats, Simulation(values, rng)


def simulate(
    d: Distribution, names: tuple[str, ...], n: int, repeats: int, seed: int
) -> Iterator[tuple[float, list[Array]]]:
    """The share that is done and each statistic's values so far, after each `simulation_step`."""
    done, so_far = 0.0, None
    while done < 1:
        done, so_far = simulation_step(so_far, d, names, n, repeats, seed)
        yield done, so_far.values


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


def uneven_values(d: Distribution, name: str, n: int) -> Array | None:
    """All that the variance of a distribution on two values can be. They leave most of their grid empty."""
    if name != "variance" or not has_two_values(d):
        return None
    k = np.arange(n // 2 + 1)
    return np.asarray(k * (n - k) / (n * (n - 1)))


@dataclass(frozen=True)
class Theory:
    name: str
    law: Law


def _variance_of_two_values(d: Distribution, n: int) -> Law:
    """If k of the draws take the higher value, s² = k (n - k) / (n (n - 1))."""
    k = np.arange(n + 1)
    products = k * (n - k)
    order = np.argsort(products)
    below = np.append(0, np.cumsum(engine.Binomial(n, d.pdf(d.support[1])).pdf(k)[order]))

    def cdf(x: Array) -> Array:
        return np.asarray(below[np.searchsorted(products[order], x * n * (n - 1) + 1e-6)])

    return Law(cdf, lattice(d, "variance", n))


def exact_law(d: Distribution, name: str, n: int) -> Theory | None:
    if n == 1:
        return None if name in SPREADS else Theory("that of one draw", Law.of(d))
    try:
        if name == "maximum":
            return Theory("given by the cdf to the power n", Law.largest(d, n))
        if name == "median" and n % 2:
            middle = engine.Beta((n + 1) / 2, (n + 1) / 2)
            return Theory(
                "that of the middle order statistic", Law(lambda x: middle.cdf(d.cdf(x)), lattice(d, name, n))
            )
        if name == "mean" and (total := d._sum_of(n)):
            is_unchanged = total._averages_to_itself
            return Theory(
                f"the very same {total.title} as that of one draw" if is_unchanged else f"a rescaled {total.title}",
                Law.of(total, unit=n),
            )
        if name == "variance" and (known := d._sample_variance(n)):
            return Theory(known[0], Law.of(known[1]))
        if name == "variance" and has_two_values(d):
            return Theory("that of k(n−k)/(n(n−1)), for a binomial k", _variance_of_two_values(d, n))
    except ParameterError:
        # The law lies past the engine's limits.
        pass
    return None


@dataclass(frozen=True)
class Study:
    """One statistic: its simulated values, and what theory says of it."""

    name: str
    values: Array
    """Those that overflowed are infinite."""
    observed: Law
    exact: Theory | None
    fate: Fate
    limit: Distribution | Placed | None
    resting: list[float]
    reach: tuple[float, float]
    """The least and the most that the statistic can be."""
    uneven: Array | None

    @classmethod
    def of(cls, d: Distribution, name: str, n: int, values: Array) -> "Study":
        values = np.where(np.isnan(values), np.inf, values)
        return cls(
            name,
            values,
            empirical(values, lattice(d, name, n)),
            exact_law(d, name, n),
            fate(d, name),
            limit(d, name, n),
            resting_values(d, name),
            (0, math.inf) if name in SPREADS else d.support,
            uneven_values(d, name, n),
        )

    def summary(self) -> tuple[float, float, float]:
        """The simulated values' median, half their interquartile range, and their sd. Not finite after an overflow."""
        with np.errstate(all="ignore"):
            low, middle, high = np.quantile(self.values, [0.25, 0.5, 0.75])
            # In units of the largest departure, since the squares could overflow or vanish.
            departures = self.values - middle
            unit = np.abs(departures).max() or 1
            return float(middle), float((high - low) / 2), float(unit * (departures / unit).std())

    def distance_to_limit(self) -> float:
        """The largest gap between the limit's cdf and the exact one, or else the simulated one. NaN without a limit."""
        if not self.limit:
            return math.nan
        law = self.exact.law if self.exact else self.observed
        with np.errstate(all="ignore"):
            return law.distance(Law(self.limit.cdf), law.beside_steps(self.limit.ppf(np.linspace(0.002, 0.998, 250))))

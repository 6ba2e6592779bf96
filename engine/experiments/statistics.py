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
from engine.operations.affine import Line, affine
from engine.operations.base import NotOffered
from engine.operations.known import plain
from engine.operations.sums import sum_of
from engine.queries.laws import Law, empirical
from engine.queries.precision import ALL_DIGITS, digits_at
from engine.queries.values import lattice_of

SIZE = Domain(1, 1000, integer=True)
REPEATS = Domain(100, 100_000, integer=True)
DRAWS_AT_A_TIME = 400_000
SPREADS = ("variance", "siqr")
LONGEST_CONVOLUTION = 6000
"""The most points of its grid that a sum may cover, if its exact law is to be worked out."""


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
    """The grid on which a statistic lies, if the draws lie on one."""
    if (grid := lattice_of(d)) is None:
        return None
    origin, step = grid
    spacing = {
        "mean": step / n,
        "median": step if n % 2 else step / 2,
        "variance": step * step / max(n * (n - 1), 1),
        "siqr": step / 8,
        "maximum": step,
    }[name]
    return (0.0 if name in SPREADS else origin, spacing) if 1e-300 < spacing < 1e300 else None


def _square_gap(d: Distribution) -> float:
    """Between the two values of a distribution that has no more."""
    gap = float(d.support[1] - d.support[0])
    return gap * gap


def uneven_values(d: Distribution, name: str, n: int) -> Array | None:
    """All that the variance of a distribution on two values can be. They leave most of their grid empty."""
    if name != "variance" or not has_two_values(d) or not lattice(d, name, n):
        return None
    k = np.arange(n // 2 + 1)
    return np.asarray(k * (n - k) / (n * (n - 1)) * _square_gap(d))


@dataclass(frozen=True)
class Theory:
    name: str
    law: Law


def _variance_of_two_values(d: Distribution, n: int) -> Law:
    """If k of the draws take the higher value, s² is k (n - k) / (n (n - 1)) times the square of the gap."""
    k = np.arange(n + 1)
    products = k * (n - k)
    order = np.argsort(products)
    below = np.append(0, np.cumsum(engine.Binomial(n, d.pdf(d.support[1])).pdf(k)[order]))

    def cdf(x: Array) -> Array:
        return np.asarray(below[np.searchsorted(products[order], x / _square_gap(d) * n * (n - 1) + 1e-6)])

    return Law(cdf, lattice(d, "variance", n))


def _law_of_mean(d: Distribution, n: int) -> Theory | None:
    """From a family's own law of sums, which may be shifted and stretched, or from a short convolution."""
    member = plain(d)
    if total := member._sum_of(n):
        is_unchanged = total._averages_to_itself
        name = f"the very same {total.title} as that of one draw" if is_unchanged else f"a rescaled {total.title}"
        return Theory(name, Law.of(total, unit=n))
    if isinstance(member, Line) and (total := plain(member.parts[0])._sum_of(n)):
        factor, offset = member.line.fractions
        return Theory(f"a rescaled {total.title}", Law.of(affine(total, float(factor), float(n * offset)), unit=n))
    low, high = d.support
    if (grid := lattice_of(d)) and n * (high - low) <= LONGEST_CONVOLUTION * grid[1]:
        return Theory("a rescaled convolution of n copies of the masses", Law.of(sum_of(d, n), unit=n))
    return None


def exact_law(d: Distribution, name: str, n: int) -> Theory | None:
    """None where it is not known, or not to all its digits."""
    if digits_at(d, math.log(1e-10)) < ALL_DIGITS:
        return None
    if n == 1:
        return None if name in SPREADS else Theory("that of one draw", Law.of(d))
    try:
        if name == "maximum":
            return Theory("given by the cdf to the power n", Law.largest(d, n))
        if name == "median" and n % 2:
            middle = engine.Beta((n + 1) / 2, (n + 1) / 2)
            return Theory("that of the middle order statistic", Law.of(d).through(lambda x: middle.cdf(d.cdf(x))))
        if name == "mean":
            return _law_of_mean(d, n)
        if name == "variance" and (known := plain(d)._sample_variance(n)):
            return Theory(known[0], Law.of(known[1]))
        if uneven_values(d, name, n) is not None:
            factor = "" if _square_gap(d) == 1 else " times the square of the gap"
            return Theory(f"that of k(n−k)/(n(n−1)){factor}, for a binomial k", _variance_of_two_values(d, n))
    except (ParameterError, NotOffered):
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

"""The generators by the distribution that they aim at, and a race between them (Walck 34.8.10)."""

import copy
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from engine import Binomial, Cauchy, ChiSquare, Distribution, Domain, Exponential, Gamma, Moyal, Normal, Poisson
from engine.experiments.samples import Histogram, Sample
from engine.generators import exponential, inscribed, normal, others
from engine.generators.tools import Uniforms
from engine.numerics.arrays import Array, Mask

DRAWS = Domain(1000, 10**7, integer=True)
DRAWS_AT_A_TIME = 100_000
FAILS_BELOW = 1e-3
"""An exact generator fails by chance in about one run of a thousand, and more often with few draws."""

STRAY_PULL = 4
"""A bin stands out if its count is as rare as a normal value this many standard deviations out."""

_TAILS = [1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01]
_LEVELS = np.array([*_TAILS, *np.linspace(0.025, 0.975, 39), *(1 - tail for tail in reversed(_TAILS))])
"""The edges of the test's bins. Approximate generators fail in the tails, so the bins are fine there."""


@dataclass(frozen=True)
class Generator:
    title: str
    draw: Callable[..., Array]
    """Takes the uniforms, the size, and the contest's parameter if it has one."""
    section: str
    printed_uniforms: float | None = None
    exact: bool = True
    whole_only: bool = False


@dataclass(frozen=True)
class Contest:
    family: type[Distribution]
    generators: tuple[Generator, ...]
    parameter: Domain | None = None
    """That of the family's first parameter, if the generators take it."""

    def arguments(self, value: float) -> tuple[float, ...]:
        return (value,) if self.parameter else ()

    def runners(self, value: float) -> list[Generator]:
        return [each for each in self.generators if value % 1 == 0 or not each.whole_only]


CONTESTS = {
    "normal": Contest(
        Normal,
        (
            Generator("Trapezoid", inscribed.trapezoid, "34.8.4", 2.246),
            Generator("Polar", normal.polar, "34.8.3", 1.273),
            Generator("Histogram", inscribed.histogram, "34.8.8", 2.121),
            Generator("Box–Muller", normal.box_muller, "34.8.2", 1),
            Generator("Splines", inscribed.splines, "34.8.7", 3.055),
            Generator("Ratio of uniforms", normal.ratio_of_uniforms, "34.8.9", 2.738),
            Generator("Rejection, two terms", normal.two_terms, "34.8.6", 2.394),
            Generator("Centre and tail", normal.centre_and_tail, "34.8.5", 5.844),
            Generator("Rejection, one term", normal.one_term, "34.8.6", 2.631),
            Generator("Sum of twelve", normal.central_limit, "34.8.1", 12, exact=False),
        ),
    ),
    "exponential": Contest(
        Exponential,
        (
            Generator("Logarithm", exponential.logarithm, "14.5"),
            Generator("von Neumann", exponential.von_neumann, "14.5.1", 4.31),
            Generator("Marsaglia", exponential.marsaglia, "14.5.2", 3.58),
            Generator("Ahrens", exponential.ahrens, "14.5.3", 1.69),
        ),
    ),
    "gamma": Contest(
        Gamma,
        (
            Generator("Erlang", others.erlang, "17.6.1", whole_only=True),
            Generator("Jöhnk", others.johnk, "17.6.2"),
            Generator("Wilson–Hilferty", others.wilson_hilferty, "17.6.3", exact=False),
        ),
        Domain(0.2, 50),
    ),
    "cauchy": Contest(
        Cauchy, (Generator("Tangent", others.cauchy_tangent, "7.12"), Generator("Ratio", others.cauchy_ratio, "7.12"))
    ),
    "chi_square": Contest(
        ChiSquare, (Generator("Product", others.chi_square_product, "8.7"),), Domain(1, 50, integer=True)
    ),
    "moyal": Contest(Moyal, (Generator("Rejection", others.moyal_rejection, "26.6"),)),
    "poisson": Contest(
        Poisson,
        (
            Generator("Product", others.poisson_product, "36.8"),
            Generator("Cumulative search", others.poisson_search, "36.8"),
        ),
        Domain(0.2, 50),
    ),
}


@dataclass(frozen=True)
class Result:
    generator: Generator
    uniforms: float
    """For each draw."""
    nanoseconds: float
    """For each draw, on this thread's own clock."""
    histogram: Histogram

    @property
    def p_value(self) -> float:
        fit = self.histogram.fit()
        assert fit is not None
        return fit.p_value

    @property
    def is_rejected(self) -> bool:
        return self.p_value < FAILS_BELOW


def stray_bins(histogram: Histogram) -> Mask:
    """Those with a large pull that the binomial's own tail bears out.

    The pull alone misleads in a sparse bin: one draw where 0.01 are expected has a pull of 10, and a chance of 1%.
    """
    size, stray = int(histogram.counts.sum()), np.abs(histogram.all_pulls) > STRAY_PULL
    for index in stray.nonzero()[0]:
        count, law = histogram.counts[index], Binomial(size, histogram.expected[index] / size)
        stray[index] = min(law.cdf(count), law.sf(count - 1)) < Normal().sf(STRAY_PULL)
    return np.asarray(stray)


@dataclass(frozen=True, eq=False)
class Lap:
    """How far the generator that is running has come."""

    uniforms: Uniforms
    draws: int = 0
    seconds: float = 0.0
    histogram: Histogram | None = None


@dataclass(frozen=True, eq=False)
class Standings:
    results: tuple[Result, ...] = ()
    """Of the generators that have finished."""
    lap: Lap | None = None


def race_step(
    so_far: Standings | None, contest: Contest, value: float, size: int, seed: int
) -> tuple[float, Standings]:
    """The share that is done after one more short stretch of work, and the standings. `so_far` stays as it is."""
    size, arguments, runners = int(DRAWS.check("draws", size)), contest.arguments(value), contest.runners(value)
    before, target = so_far or Standings(), contest.family(*arguments)
    place = len(before.results)
    generator, lap = runners[place], before.lap or Lap(Uniforms(np.random.default_rng([seed, place])))
    edges = lap.histogram.edges if lap.histogram else np.unique(target.ppf(_LEVELS)) + 0.5 * target.discrete

    # A first, short run works out the generator's constants in this process. They are no part of its time.
    generator.draw(Uniforms(seed), 10, *arguments)
    u, start = copy.deepcopy(lap.uniforms), time.thread_time()
    draws = generator.draw(u, min(DRAWS_AT_A_TIME, size - lap.draws), *arguments)
    seconds, done = lap.seconds + time.thread_time() - start, lap.draws + draws.size

    total = Sample(target, draws).histogram(edges)
    if lap.histogram:
        total = Histogram(edges, lap.histogram.counts + total.counts, lap.histogram.expected + total.expected)
    share = (place + done / size) / len(runners)
    if done < size:
        return share, Standings(before.results, Lap(u, done, seconds, total))
    return share, Standings((*before.results, Result(generator, u.used / size, 1e9 * seconds / size, total)))


def race(contest: Contest, value: float, size: int, seed: int) -> Iterator[tuple[float, list[Result]]]:
    """The share that is done and the finished results, after each `race_step`."""
    done, so_far = 0.0, None
    while done < 1:
        done, so_far = race_step(so_far, contest, value, size, seed)
        yield done, list(so_far.results)

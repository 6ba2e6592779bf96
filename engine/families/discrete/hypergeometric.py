"""The hypergeometric distribution: successes in draws without replacement (Walck 21)."""

import math
from functools import cached_property

import numpy as np

import engine
from engine.discrete import Argument, Discrete
from engine.facts import Fitting, OnMap, Recurrence, Start, Summary, Values
from engine.families import groups
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Complex, Integers, row_blocks
from engine.numerics.logspace import Tails, smaller_first
from engine.numerics.quantiles import solve_discrete
from engine.numerics.terms import log_binomial_term
from engine.numerics.unit import UnitPoint
from engine.parameters import COUNT, POSITIVE_COUNT, Parameter, ParameterError
from engine.queries.approximations import Approximation, same_moments

DEPTH = 42.0
"""A tail is summed until its terms have fallen by a factor e^DEPTH."""


class Hypergeometric(Discrete):
    """The successes in draws without replacement."""

    id = "hypergeometric"
    title = "Hypergeometric"
    group = groups.DISCRETE
    aliases = ("urn", "lottery", "Fisher’s exact test")
    formula = r"P(X=x)=\binom{K}{x}\binom{N-K}{n-x}\binom{N}{n}^{-1}"

    population: Parameter = Parameter("N", "population", POSITIVE_COUNT, 100, (1, 250))
    successes: Parameter = Parameter("K", "successes in the population", COUNT, 30, (0, 250))
    draws: Parameter = Parameter("n", "draws", COUNT, 20, (0, 250))

    _rank = 70
    _method = "The masses, summed outwards"
    _support_text = "whole numbers from max(0, draws + successes − population) to min(successes, draws)"
    _fitting = Fitting(ranked=False, takes=(0, math.inf))
    _on_map = OnMap((2, 8), label="Hyper\u00adgeometric")

    def _check(self) -> None:
        for name in ("successes", "draws"):
            if self.values[name] > self.population:
                raise ParameterError(name, self.values[name], f"at most the population, which is {self.population}")

    @property
    def support(self) -> tuple[float, float]:
        return max(0, self.draws + self.successes - self.population), min(self.successes, self.draws)

    @cached_property
    def _log_total(self) -> float:
        return float(log_binomial_term(self.draws, self.population - self.draws, self._share))

    @cached_property
    def _share(self) -> UnitPoint:
        return UnitPoint.of(self.draws / self.population)

    def _logpdf(self, x: Array) -> Array:
        """A ratio of three binomial probabilities. Any common chance would do; this one keeps each near its mode."""
        marked = log_binomial_term(x, self.successes - x, self._share)
        others = log_binomial_term(self.draws - x, self.population - self.successes - self.draws + x, self._share)
        return marked + others - self._log_total

    def _log_rise(self, k: Array) -> Array:
        """log P(k + 1) / P(k)."""
        spare = self.population - self.successes - self.draws
        return np.log((self.successes - k) * (self.draws - k) / ((k + 1) * (spare + k + 1)))

    @property
    def _reach(self) -> float:
        """The masses are log-concave, so from anywhere they fall by e^DEPTH within this many steps outwards."""
        n, share = self.population, self.successes / self.population
        return math.ceil(10 * math.sqrt(self.draws * share * (1 - share) * (n - self.draws) / n)) + 25

    def _log_outward_sums(self, k: Array, upper: bool) -> Array:
        """P(X >= k) or P(X <= k). Points share the masses where their ranges overlap."""
        sign = -1 if upper else 1
        ends, back = np.unique(sign * k, return_inverse=True)
        fall = -self._log_rise(-ends) if upper else self._log_rise(ends - 1)
        lengths = np.minimum(self._reach, np.ceil(DEPTH / np.maximum(fall, 1e-9))) + 1
        starts = np.minimum.accumulate((ends - lengths)[::-1])[::-1]
        counts = (ends - np.maximum(starts, np.append(sign * self.support[upper] - 1, ends[:-1]))).astype(int)
        last = counts.cumsum() - 1
        terms = sign * ((ends - last).repeat(counts) + np.arange(last[-1] + 1))
        return np.asarray(np.logaddexp.accumulate(self._logpdf(terms))[last][back])

    def _tails(self, x: Array) -> Tails:
        return smaller_first(lambda rows, upper: self._log_outward_sums(x[rows] + upper, upper), x >= self._mode())

    def _log_far_hazard(self, x: Array) -> Array:
        """The masses from x on, each as a multiple of the first."""
        total, term, k = np.ones(x.size), np.ones(x.size), x
        while term.max() > math.exp(-DEPTH):
            term = term * np.exp(self._log_rise(np.minimum(k, self.support[1])))
            total, k = total + term, k + 1
        return -np.log(total)

    def _mode(self) -> float:
        return (self.draws + 1) * (self.successes + 1) // (self.population + 2)

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        def factor(i: int) -> Big:
            return mp.mpf((self.successes - i) * (self.draws - i)) / max(1, self.population - i)

        return running_products(factor, order)

    def _pgf(self, at: Argument) -> Complex:
        """The sum itself, over the terms round the largest, whose place depends on |z|."""
        low, high = self.support
        log_z = at.log
        peak = solve_discrete(
            lambda k, rows: ~(self._log_rise(k) + log_z.real[rows] > 0), self.support, np.full(log_z.size, self._mode())
        )
        reach = min(high - low, 5 * math.ceil(math.sqrt(high - low)) + 25)
        result = np.empty(log_z.size, complex)
        for centre in np.unique(peak):
            k = np.arange(max(low, centre - reach), min(high, centre + reach) + 1)
            log_masses, members = self._logpdf(k), (peak == centre).nonzero()[0]
            for rows in row_blocks(members.size, k.size):
                # The largest term is taken out, since the sum may overflow.
                log_top, column = log_masses[int(centre - k[0])], log_z[members[rows], None]
                relative = np.exp(log_masses - log_top + column * (k - centre)).sum(axis=1)
                result[members[rows]] = np.exp(log_top + column[:, 0] * centre + np.log(relative))
        return result

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.hypergeometric(int(self.successes), int(self.population - self.successes), int(self.draws), size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        draws = known.get("draws", max(data.greatest, 1))
        population = known.get("population", 10 * max(draws, known.get("successes", 0)))
        if "draws" not in known and "successes" not in known and "population" in known:
            # The mean gives the product of draws and successes, and the variance their sum.
            both = population + data.mean - data.var / data.positive_mean * (population - 1)
            smaller = round((both - math.sqrt(max(both**2 - 4 * data.mean * population, 0))) / 2)
            draws = min(max(smaller, draws), population)
        successes = max(round(population * data.mean / max(draws, 1)), data.greatest)
        return population, min(successes, population), draws

    def _approximations(self) -> list[Approximation]:
        binomial = engine.Binomial(self.draws, self.successes / self.population)
        return [
            *same_moments(self, "same moments"),
            Approximation("Binomial", "Walck 21.1", "the same draws, with replacement", lambda x: x, binomial),
        ]

    def _recurrence(self) -> Recurrence:
        marked, n, spare = self.successes, self.draws, self.population - self.successes - self.draws
        formula = "the first mass and P(x) = P(x − 1) (K − x + 1)(n − x + 1) / (x (N − K − n + x))"
        first = self.pdf(self.support[0])
        return Recurrence(formula, first, lambda x: (marked - x + 1) * (n - x + 1) / (x * (spare + x)))

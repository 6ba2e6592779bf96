"""The discrete uniform distribution: a fair die."""

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine import moments
from engine.discrete import TIE, Argument, Discrete
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, Integers
from engine.numerics.logspace import Tails, reconciled
from engine.parameters import Domain, Parameter, ParameterError

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

END = Domain(-(10**9), 10**9, integer=True)


class DiscreteUniform(Discrete):
    """The same chance for each whole number from low to high, both included. They may be negative."""

    id = "discrete_uniform"
    title = "Discrete uniform"
    group = groups.DISCRETE
    aliases = ("die", "fair die", "dice", "random integer", "randint")
    formula = r"P(X=x)=\frac{1}{b-a+1},\quad a\le x\le b"

    low: Parameter = Parameter("a", "least value", END, 1, (-20, 20))
    high: Parameter = Parameter("b", "greatest value", END, 6, (-20, 100))

    _rank = 35
    _on_map = OnMap((0, 5))
    _method = methods.CLOSED
    _fitting = Fitting(least="low", greatest="high")

    def _check(self) -> None:
        if self.high < self.low:
            raise ParameterError("high", self.high, f"at least low, which is {self.low}")

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def _count(self) -> int:
        return int(self.high - self.low) + 1

    def _logpdf(self, x: Array) -> Array:
        return np.full(x.size, -math.log(self._count))

    def _tails(self, x: Array) -> Tails:
        return reconciled(np.log((x - self.low + 1) / self._count), np.log((self.high - x) / self._count))

    def _least_reaching(self, p: Array, upper: bool, strictly: bool) -> Array:
        """The values are counted off from the nearer end. A tie is what it is for any discrete family."""
        flipped = p > 0.5
        count = np.where(flipped, 1 - p, p) * self._count
        whole = np.round(count)
        rounded_tail = np.where(flipped, 1 - whole / self._count, whole / self._count)
        tie = (np.abs(count - whole) <= TIE * count) | (np.abs(rounded_tail - p) <= np.spacing(p) * (whole > 0))
        count = np.where(tie, whole + (strictly - 0.5) * np.where(flipped ^ upper, -1, 1), count)
        return np.asarray(np.where(flipped ^ upper, self.high - np.floor(count), self.low + np.floor(count)))

    def _mode(self) -> float:
        return math.ceil((self.low + self.high) / 2)

    def _entropy(self) -> float:
        return math.log(self._count)

    def _falling_sums(self, order: int) -> list[int]:
        """Of x (x - 1) ... (x - k + 1) over the support, which telescope."""
        above = moments.running_products(lambda i: int(self.high) + 1 - i, order + 1)
        below = moments.running_products(lambda i: int(self.low) - i, order + 1)
        return [(above[k] - below[k]) // (k + 1) for k in range(1, order + 1)]

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        return [mp.mpf(total) / self._count for total in self._falling_sums(order)]

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """In whole numbers to the last, so that the odd moments of a symmetric range are exactly zero."""
        return [mp.mpf(total) / self._count for total in moments.raw_from_factorial(self._falling_sums(order))]

    def _generating(self, at: Argument) -> Complex:
        return self._pgf(at)

    def _pgf(self, at: Argument) -> Complex:
        """A geometric series, from its largest term. For real z the signs are exact, however high the power."""
        rising, negative = at.log.real > 0, (at.z.imag == 0) & (at.z.real < 0)
        first = np.where(rising, self.high, self.low)
        log_z = np.where(negative, at.log.real, at.log)
        step = np.where(rising, -log_z, log_z)
        whole, one = special.expm1(self._count * step), special.expm1(step)
        plain = np.where(np.abs(step) < 1e-100, self._count, whole / one)
        alternating = (2 + whole if self._count % 2 else -whole) / (2 + one)
        value = np.exp(first * log_z + np.log(np.where(negative, alternating, plain) / self._count))
        return np.asarray(np.where(negative & (first % 2 == 1), -value, value))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.integers(int(self.low), int(self.high), size, endpoint=True)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.least, data.greatest

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.queries.laws import Law
        from engine.relations.drawn import change
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit
        from engine.relations.limits import special as special_case

        return [
            change(
                "For U uniform on (0, 1), b U rounded up is a fair die with b faces.",
                "",
                Knob("b", 6, 20, True),
                engine.Uniform(),
                lambda b: cls(1, b),
                lambda x, b: np.ceil(b * x()),
            ),
            limit(
                "With a = 1, as b grows, X/b tends to the uniform on (0, 1).",
                "",
                Knob("b", 4, 400, True),
                lambda b: cls(1, b),
                engine.Uniform(),
                lambda d, b: Law.of(d, 0, b),
            ),
            special_case(
                "With a = 0 and b = 1 it is a fair coin.",
                "",
                Knob("b", 6, 1, True),
                lambda b: cls(0, b),
                engine.Bernoulli(0.5),
            ),
        ]

"""What a relation is. Each has one number to play with, its *knob*."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.queries.laws import Law, empirical

Kind = Literal["special", "limit", "identity", "transformation", "sum", "mixture"]
DRAWN: tuple[Kind, ...] = ("transformation", "sum", "mixture")


class Knob(NamedTuple):
    """A special case is reached, and a limit is nearest, at `end`, which may be the lower of the two."""

    symbol: str
    start: float
    end: float
    whole: bool = False


class Draws:
    """`x()` gives fresh draws of the source, and `x(other)` of another distribution."""

    def __init__(self, source: Distribution, size: int, seed: int) -> None:
        self._source, self.size, self.rng = source, size, np.random.default_rng(seed)

    def __call__(self, other: Distribution | None = None) -> Array:
        return np.asarray((other or self._source).sample(self.size, self.rng), dtype=float)

    def many(self, count: float) -> Array:
        """One row for each of `count` fresh sets of draws."""
        return np.array([self() for _ in range(int(count))])


@dataclass(frozen=True)
class Relation:
    kind: Kind
    statement: str
    cited: str
    """Where the handbooks state it. Empty for a standard result that they do not."""
    knob: Knob
    start: Callable[[float], Distribution]
    goal: Callable[[float], Distribution]
    how: Callable[..., Any] | None = None
    """For a drawn kind, (Draws, knob) to values. Otherwise (source, knob) to a Law; without it, the source's own."""

    @cached_property
    def source(self) -> type[Distribution]:
        return type(self.start(self.knob.start))

    @cached_property
    def target(self) -> type[Distribution]:
        return type(self.goal(self.knob.start))

    @cached_property
    def id(self) -> str:
        return f"{self.source.id}-{self.target.id}-{self.kind}"

    def draws(self, knob: float, size: int, seed: int) -> Array:
        assert self.how is not None
        with np.errstate(all="ignore"):
            return np.asarray(self.how(Draws(self.start(knob), size, seed), knob), dtype=float)

    def law(self, knob: float, size: int, seed: int) -> Law:
        """What the source becomes, to be set against the goal."""
        if self.kind in DRAWN:
            return empirical(self.draws(knob, size, seed), (0, 1) if self.target.discrete else None)
        source = self.start(knob)
        return self.how(source, knob) if self.how else Law.of(source)

    def distance(self, knob: float, law: Law) -> float:
        """The largest difference between that law's cdf and the goal's, over 400 of the goal's quantiles."""
        goal = self.goal(knob)
        return law.distance(Law.of(goal), law.beside_steps(goal.ppf(np.linspace(0.001, 0.999, 400))))

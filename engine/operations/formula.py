"""What every result of a formula shares: its text, its parts, and the tails that decide its moments."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np

from engine import moments
from engine.distribution import Distribution
from engine.entropy import OutOfReach
from engine.facts import Attractor
from engine.moments import HIGHEST_ORDER, Big, Context, HeavyTail
from engine.operations.decay import SidedTail, measured_rate, tail_power
from engine.operations.refusals import NotOffered
from engine.operations.text import ATOM
from engine.operations.weighed import Moments
from engine.parameters import ParameterError


class Formula(Distribution):
    """A distribution that is made of others. Two are equal if their texts are.

    A subclass passes its parts, title, LaTeX and any fields of its own to `__init__`, and gives `_text`. It is pickled
    as the arguments of its own constructor.
    """

    id = "formula"
    group = "Formulas"
    _repeats: ClassVar[float] = 1.25
    """About how often it asks its parts, for each time that it is asked."""

    def __new__(cls, *positional: Any, **named: Any) -> Self:
        made = super().__new__(cls)
        made.__dict__["_arguments"] = positional, named
        return made

    def __init__(self, parts: tuple[Distribution, ...], title: str, formula: str, **fields: Any) -> None:
        self.__dict__.update(fields, _parts=parts, title=title, formula=formula)

    def __reduce__(self) -> tuple[Any, ...]:
        positional, named = self.__dict__["_arguments"]
        return partial(type(self), **named), positional

    @property
    @abstractmethod
    def _text(self) -> str: ...

    @property
    def _precedence(self) -> int:
        return ATOM

    def __repr__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def replace(self, **changes: float) -> Self:
        """A formula has no parameters of its own to change."""
        for name, value in changes.items():
            raise ParameterError(name, value, "left out, since a formula has no parameters of its own")
        return self

    @property
    def parts(self) -> tuple[Distribution, ...]:
        """Its direct operands."""
        parts: tuple[Distribution, ...] = self.__dict__["_parts"]
        return parts

    @property
    def _workers(self) -> Sequence[Distribution]:
        """The distributions that it asks, where those are not its parts."""
        return self.parts

    @cached_property
    def _effort(self) -> float:
        """The cost of a question, where a family's is 1. Nesting multiplies it."""
        return max(1, self._repeats * sum(getattr(each, "_effort", 1) for each in self._workers))

    @property
    def closed_form(self) -> Distribution | None:
        """The member of a family that has the same law, where one is known."""
        return None

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return min((part.digits(tail) for part in self.parts), default=9)

    def entropy(self) -> float:
        """-E[log pdf(X)], in nats. It raises `NotOffered` where floats are too coarse, as beside a strong pole."""
        try:
            return super().entropy()
        except OutOfReach as error:
            raise NotOffered(f"T{str(error)[1:]}.") from None

    def _tail_power(self, upper: bool) -> float:
        """As `decay.tail_power`, on a side that has no end. By default that of the heaviest part."""
        return min((tail_power(part, upper) for part in self.parts), default=math.inf)

    def _tail_rate(self, upper: bool) -> float:
        """As `decay.tail_rate`, on a side that has no end and no power tail. The default needs log-tails to 1e60."""
        return measured_rate(self, upper)

    @cached_property
    def _heavy_tail(self) -> HeavyTail | None:
        with np.errstate(all="ignore"):
            return SidedTail.of(tail_power(self, False), tail_power(self, True))

    @property
    def _attractor(self) -> Attractor | None:
        if (power := tail_power(self, True)) < math.inf:
            return "frechet" if power else None
        return None if self.discrete else "weibull" if self.support[1] < math.inf else "gumbel"

    @property
    def _highest_order(self) -> int:
        return next((k for k in range(HIGHEST_ORDER, 0, -1) if self.has_moment(k)), 0)


class Weighed(Formula):
    """One whose moments come from weighted points, about their mean."""

    @cached_property
    @abstractmethod
    def _moments(self) -> Moments: ...

    @property
    def _affine(self) -> tuple[float, float]:
        return self._moments[:2] if self.has_moment(1) else (0.0, 1.0)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return self._moments.standard(mp, order)

    @cached_property
    def _mean(self) -> float:
        is_centred = self.has_moment(1) and not self._moments.sums[1]
        return self._moments.centre if is_centred else self.moment(1)

    @cached_property
    def _central(self) -> list[float] | None:
        """As `Moments.central`. With these, the everyday moments need no table in mpmath."""
        return self._moments.central() if self.has_moment(4) else None

    def central_moment(self, k: int) -> float:
        """E[(X - mean)^k]."""
        if k == 2 and (central := self._central):
            return self._moments.unit * central[2] * self._moments.unit
        return super().central_moment(k)

    def standardized_moment(self, k: int) -> float:
        """E[((X - mean) / std)^k]."""
        if k == 3 and (central := self._central):
            return central[3] / central[2] / math.sqrt(central[2])
        return super().standardized_moment(k)

    def kurtosis(self) -> float:
        """The excess kurtosis: 0 for a normal distribution."""
        return central[4] / central[2] ** 2 - 3 if (central := self._central) else super().kurtosis()


def raw_moments_of(d: Distribution, mp: Context, order: int) -> list[Big]:
    """E[X^k] for k = 0 to `order`, all of which exist, at the context's precision."""
    bits = mp.prec
    offset, factor = d._affine
    raw = [mp.one, *d._raw_moments(mp, order)]
    mp.prec = bits
    if factor != 1:
        raw = [moment * mp.mpf(factor) ** k for k, moment in enumerate(raw)]
    return moments.shifted(raw, mp.mpf(offset))

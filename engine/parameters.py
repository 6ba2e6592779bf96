"""How a family declares a parameter. The declaration drives validation, sliders, links, the command line and docs."""

import math
import numbers
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np


class ParameterError(ValueError):
    """A parameter is outside its domain or past the engine's limits. `name` says which."""

    def __init__(self, name: str, value: object, allowed: str) -> None:
        super().__init__(name, value, allowed)
        self.name, self.value, self.allowed = name, value, allowed

    def __str__(self) -> str:
        if self.value is ...:
            return f"{self.name} is not allowed: it must be {self.allowed}"
        shown = number_text(self.value) if isinstance(self.value, float) else repr(self.value)
        shown = shown if len(shown) <= 80 else f"{shown[:80]}…"
        return f"{self.name} = {shown} is not allowed: it must be {self.allowed}"


def number_text(value: float) -> str:
    """The shortest text that reads back as this number."""
    mantissa, _, exponent = repr(float(value)).partition("e")
    return mantissa.removesuffix(".0") + (f"e{int(exponent)}" if exponent else "")


@dataclass(frozen=True)
class Domain:
    """The values that a parameter may take. `str` gives them in words."""

    low: float
    high: float
    integer: bool = False
    open: bool = False
    """Whether both ends are excluded."""
    either_sign: bool = False
    """Whether the bounds are on the absolute value."""

    def __contains__(self, value: float) -> bool:
        size = abs(value) if self.either_sign else value
        inside = self.low < size < self.high if self.open else self.low <= size <= self.high
        return inside and (not self.integer or value == math.floor(value))

    def __str__(self) -> str:
        low, high = (str(int(end)) if self.integer else number_text(end) for end in (self.low, self.high))
        kind = "a whole number" if self.integer else "a number"
        if self.open:
            return f"{kind} above {low} and below {high}"
        if self.either_sign:
            return f"{kind} of either sign with a size from {low} to {high}"
        return f"{kind}{' above 0,' if 0 < self.low < 1 else ''} from {low} to {high}"

    def check(self, name: str, value: Any) -> float:
        """The value as a float (an int, in a domain of whole numbers), or a ParameterError under this name."""
        if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
            value = value.item()
        is_number = isinstance(value, float | int | numbers.Real) and not isinstance(value, bool)
        if not is_number:
            raise ParameterError(name, value, str(self).replace("a ", "a single ", 1))
        if value not in self:
            raise ParameterError(name, value, str(self))
        return int(value) if self.integer else float(value)


# The limits within which the accuracy is tested. The upper ones are those of Knüsel's ELV.
SMALLEST_SHAPE = 1e-30
LOCATION = Domain(-1e300, 1e300)
SCALE = Domain(1e-300, 1e300)
SHAPE = Domain(SMALLEST_SHAPE, 2**26)
DEGREES = Domain(SMALLEST_SHAPE, 2**27)
POISSON_MEAN = Domain(0, 2**26)
NONCENTRALITY = Domain(0, 2**27)
COUNT = Domain(0, 2**26, integer=True)
POSITIVE_COUNT = Domain(1, 2**26, integer=True)
PROBABILITY = Domain(0, 1)
# A double sum costs the product of its two lengths.
DOUBLY_DEGREES = Domain(SMALLEST_SHAPE, 1e4)
DOUBLY_NONCENTRALITY = Domain(0, 1e3)


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family. On the class it is this declaration; on an instance it is the value."""

    symbol: str
    meaning: str
    domain: Domain
    default: float
    slider: tuple[float, float]
    logarithmic: bool = False
    """Whether a slider should move in equal ratios."""
    noncentrality: bool = False
    """Whether the value zero gives the central distribution."""
    name: str = field(default="", init=False)

    def __set_name__(self, owner: type, name: str) -> None:
        object.__setattr__(self, "name", name)

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type) -> float: ...
    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance.__dict__[self.name]

    if TYPE_CHECKING:
        # It tells a type checker what the family's constructor takes. At run time it would slow every look-up.
        def __set__(self, instance: object, value: float) -> None: ...

"""Python's operators on distributions. Each mention of a distribution is an independent variable."""

import numbers
from typing import TYPE_CHECKING, Any, SupportsFloat

if TYPE_CHECKING:
    from engine.distribution import Distribution


def _applied(sign: str, left: Any, right: Any) -> "Distribution":
    if not all(isinstance(each, Operators | numbers.Real) for each in (left, right)):
        return NotImplemented  # type: ignore[no-any-return]
    # The operations are themselves made of distributions.
    from engine.operations import arithmetic

    return arithmetic.apply(sign, left, right)


class Operators:
    __array_ufunc__ = None
    """With this, a NumPy scalar on the left hands over to the operators here."""

    def __add__(self, other: "Distribution | SupportsFloat") -> "Distribution":
        """Shifted by a number, or the sum with an independent variable: d + d is not 2 * d."""
        return _applied("+", self, other)

    def __radd__(self, other: SupportsFloat) -> "Distribution":
        return _applied("+", other, self)

    def __sub__(self, other: "Distribution | SupportsFloat") -> "Distribution":
        """Shifted by a number, or the difference from an independent variable."""
        return _applied("-", self, other)

    def __rsub__(self, other: SupportsFloat) -> "Distribution":
        return _applied("-", other, self)

    def __mul__(self, factor: SupportsFloat) -> "Distribution":
        return _applied("*", self, factor)

    def __rmul__(self, factor: SupportsFloat) -> "Distribution":
        return _applied("*", factor, self)

    def __truediv__(self, divisor: SupportsFloat) -> "Distribution":
        return _applied("/", self, divisor)

    def __rtruediv__(self, numerator: SupportsFloat) -> "Distribution":
        return _applied("/", numerator, self)

    def __pow__(self, exponent: SupportsFloat) -> "Distribution":
        return _applied("^", self, exponent)

    def __rpow__(self, base: SupportsFloat) -> "Distribution":
        return _applied("^", base, self)

    def __neg__(self) -> "Distribution":
        return _applied("*", -1, self)

    def __pos__(self) -> "Distribution":
        return self  # type: ignore[return-value]

    def __abs__(self) -> "Distribution":
        from engine.operations.changes import absolute

        return absolute(self)  # type: ignore[arg-type]

"""How an operation says no."""

from engine.distribution import Distribution
from engine.parameters import SCALE, ParameterError

LARGEST_SIZE = 1e250
"""Of a number in a formula, and of a scale's reciprocal, so that the edge of the floats lies far out in a tail."""

MOST_EFFORT = 300
"""The cost of a question to an operand, where a family's is 1. It allows 4 to 25 levels of nesting, by their kind."""


class NotOffered(ValueError):
    """A formula that has a meaning, but no method here. The message is a sentence that says so."""


def checked(name: str, d: object) -> Distribution:
    """The operand, if it is a distribution within the limits."""
    if not isinstance(d, Distribution):
        raise ParameterError(name, d, "a distribution of one variable")
    if getattr(d, "_effort", 1) > MOST_EFFORT:
        raise NotOffered("The operations of this formula are nested too deeply to be computed quickly.")
    for each in d.parameters:
        value = d.values[each.name]
        if abs(value) > LARGEST_SIZE or (each.domain == SCALE and value < 1 / LARGEST_SIZE):
            raise ParameterError(each.name, value, "of a size from 1e-250 to 1e250 within a formula")
    return d

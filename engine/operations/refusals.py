"""How an operation says no."""

from engine.distribution import Distribution
from engine.parameters import ParameterError


class NotOffered(ValueError):
    """A formula that has a meaning, but no method here. The message is a sentence that says so."""


def checked(name: str, d: object) -> Distribution:
    """The operand, if it is a distribution."""
    if not isinstance(d, Distribution):
        raise ParameterError(name, d, "a distribution of one variable")
    return d

"""Work that a page shows when it is ready, and does without until then. It runs in a helper process.

A view only says what it wants. The driver starts that, drops what is no longer wanted, and hands the outcome back.
So the functions, their arguments and their results must be picklable, and the arguments must compare by value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")


class Outcome(NamedTuple):
    """Of a job, or of its steps so far."""

    arguments: tuple[Any, ...]
    value: Any = None
    progress: float = 1.0
    failure: str = ""


@dataclass(frozen=True, eq=False)
class Want:
    name: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    stepwise: bool
    so_far: Any = None

    def __call__(self) -> tuple[float, Any]:
        """The share that is then done, and the value."""
        with np.errstate(all="ignore"):
            if self.stepwise:
                progress, value = self.function(self.so_far, *self.arguments)
                return progress, value
            return 1.0, self.function(*self.arguments)


@dataclass(frozen=True)
class Job(Generic[T]):
    """How far a job is, as a view and its templates see it."""

    value: T | None
    """For these arguments: the result, or what the steps so far have given."""
    progress: float
    stopped: bool
    failed: bool
    last: T | None
    """The latest value for any arguments, which may stay up until the next is there."""
    last_arguments: tuple[Any, ...]

    @property
    def pending(self) -> bool:
        return self.progress < 1

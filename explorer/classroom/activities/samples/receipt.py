"""One student's own interval, in words and as places in a small picture."""

from typing import NamedTuple

import numpy as np

from engine.experiments.coverage import holds
from explorer.classroom.activities.samples.task import Task
from explorer.classroom.activity import Answer
from explorer.text import formatting

LEFT, WIDTH = 40, 240
"""Of the picture's axis, which leaves room for the label of the true mean."""


class Receipt(NamedTuple):
    texts: dict[str, str]
    places: dict[str, float]
    """Both by `mean`, `low`, `high` and, if there is one, `truth`."""
    missed: bool
    is_point: bool

    @classmethod
    def of(cls, task: Task, answer: Answer) -> "Receipt":
        mean, sd = answer
        low, high = mean - task.reach * sd, mean + task.reach * sd
        values = {"mean": mean, "low": low, "high": high}
        missed = False
        if task.truth is not None:
            values["truth"], missed = task.truth, not holds(np.array([low, high]), task.truth)
        # A miss must not be rounded into a hit.
        digits = task.digits(*values.values()) if missed else task.digits()
        start, end = min(task.least_mean, low), max(task.most_mean, high)
        return cls(
            {key: formatting.number(value, digits) for key, value in values.items()},
            {key: round(LEFT + WIDTH * ((value - start) / (end - start)), 1) for key, value in values.items()},
            missed,
            sd == 0,
        )

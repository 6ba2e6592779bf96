"""The class's means against their sampling distribution, and everyone's interval."""

import numpy as np

from engine.experiments.coverage import Experiments
from engine.experiments.sample_means import Means
from explorer.classroom.activities.samples import painting
from explorer.classroom.activities.samples.task import Task
from explorer.classroom.activity import Answer, Board
from explorer.page.store import derived
from explorer.page.view import plot
from explorer.plotting.drawing import Drawing
from explorer.text import formatting


def samples_of(answers: tuple[Answer, ...]) -> Means:
    return Means(*np.array(answers, dtype=float).reshape(-1, 2).T)


class SamplesBoard(Board):
    heading = "One sample each"

    @property
    def task(self) -> Task:
        return Task(**self.tally.setup)

    @derived
    def samples(self) -> Means:
        return samples_of(self.tally.answers)

    @derived
    def judged(self) -> Experiments | None:
        return self.task.judged(self.samples)

    @property
    def simulated(self) -> int:
        return painting.theory_of(self.task).simulated

    def _expected_misses(self, coverage: float) -> float:
        assert self.judged is not None
        return self.judged.expected_misses(coverage)[0]

    @property
    def nominal_misses(self) -> str:
        expected = self._expected_misses(self.task.level)
        return f"{expected:.1f}" if expected >= 1 else formatting.number(float(f"{expected:.2g}"), 2)

    @property
    def rehearsed_misses(self) -> str:
        """Roughly, since a simulation has an error of its own."""
        expected = self._expected_misses(1 - self.task.rehearsed_misses / self.task.rehearsals)
        return f"{expected:.0f}" if expected >= 1 else f"{expected:.1g}"

    @property
    def out_of_view(self) -> int:
        means = self.samples.means
        return int(((means < self.task.least_mean) | (means > self.task.most_mean)).sum())

    @property
    def points(self) -> int:
        """The intervals of no width."""
        return int((self.samples.sds == 0).sum())

    @plot()
    def means(self) -> Drawing:
        return painting.means_drawing(self.task, self.samples.means)

    @plot()
    def intervals(self) -> Drawing:
        missed = self.judged.missed if self.judged else np.zeros(self.samples.means.size, dtype=bool)
        return painting.intervals_drawing(self.task, self.samples, missed)

"""The guesses on the projector."""

from typing import NamedTuple

import numpy as np

from engine.experiments import guesses
from engine.numerics.arrays import Array
from explorer.classroom.activities.guess import painting
from explorer.classroom.activity import Board
from explorer.page.store import derived
from explorer.page.view import plot
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.text import formatting


def guess_text(guess: float) -> str:
    """As it was typed, unless that was very long."""
    if 0.99 < guess < 1:
        return formatting.parameter(guess, formatting.PROMISED_DIGITS)
    return formatting.number(float(f"{guess:.9g}"), formatting.PROMISED_DIGITS)


class Verdict(NamedTuple):
    median: float
    nearest: float


class GuessBoard(Board):
    heading = "Guess"

    # For the templates.
    text, median_pen = staticmethod(guess_text), painting.MEDIAN

    @derived
    def values(self) -> Array:
        return np.array([answer[0] for answer in self.tally.answers if self.tally.is_shown], dtype=float)

    @property
    def truth(self) -> float | None:
        """All that is drawn learns it from here, and so not before the reveal."""
        return self.tally.setup["truth"] if self.tally.is_revealed else None

    @derived
    def axis(self) -> Axis:
        setup = self.tally.setup
        return painting.axis_for(self.values, self.truth, is_share=(setup["low"], setup["high"]) == (0, 1))

    @derived
    def verdict(self) -> Verdict | None:
        if self.truth is None or not self.values.size:
            return None
        return Verdict(guesses.median(self.values), guesses.nearest(self.values, self.truth, self.axis.log))

    @plot()
    def dots(self) -> Drawing:
        if not self.values.size:
            return Drawing.blank()
        drawing = painting.dot_plot(self.values, self.axis, self.verdict.nearest if self.verdict else None)
        if self.verdict and self.truth is not None:
            painting.mark(drawing, self.truth, self.tally.setup["text"], self.verdict.median)
        return drawing

"""A plot's axes, which hold still during a drag."""

from dataclasses import dataclass, replace
from typing import Any

from explorer.page.view import View
from explorer.plotting.axes import Axis


@dataclass(frozen=True)
class Frame:
    """What a topic gets of its view: it fits an axis, and is told which one to draw on."""

    view: View[Any]
    plot: str
    subject: tuple[str, ...]

    def x(self, fitted: Axis) -> Axis:
        return self.view.held(f"{self.plot} x", lambda: fitted, self.subject)

    def y(self, fitted: Axis) -> Axis:
        return self.view.held(f"{self.plot} y", lambda: fitted, self.subject)

    def along(self, x_label: str) -> "Frame":
        """An axis is not held for another quantity."""
        return replace(self, subject=(*self.subject, x_label))

    def clear(self) -> None:
        """For a blank plot, so that no axes from before it come back in a drag."""
        blank = self.along("")
        blank.x(Axis(0, 1))
        blank.y(Axis(0, 1))


Frames = tuple[Frame, Frame]

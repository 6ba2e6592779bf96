"""A plot's axes, which hold still during a drag."""

from dataclasses import dataclass

from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing


@dataclass(frozen=True)
class Frame:
    held: Drawing | None = None
    """The picture whose axes stay. Without one, they are fitted afresh."""

    def x(self, fitted: Axis) -> Axis:
        return self.held.x if self.held else fitted

    def y(self, fitted: Axis) -> Axis:
        return self.held.y if self.held else fitted

    def along(self, x_label: str) -> "Frame":
        """An axis is not held for another quantity."""
        return self if self.held and self.held.x_label == x_label else Frame()


Frames = tuple[Frame, Frame]

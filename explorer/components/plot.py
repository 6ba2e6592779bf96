"""A place on a page that shows one Drawing after another."""

from dataclasses import dataclass

from explorer.components.drawing import Drawing


@dataclass(eq=False)
class Plot:
    hover: bool = False
    """Whether the pointer brings up the drawing's tooltip."""
    zoom: bool = False
    """Whether Ctrl and the wheel send the action `zoom`, with the new ends."""
    strip: bool = False
    """A low plot that stands under another and borrows its x axis."""
    drawing: Drawing | None = None
    """The browser makes the figure only once there is one."""

    def show(self, drawing: Drawing) -> None:
        self.drawing = drawing

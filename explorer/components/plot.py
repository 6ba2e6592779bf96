"""A place on a page that shows one Drawing after another."""

from dataclasses import dataclass

from explorer.components.drawing import Drawing


@dataclass(eq=False)
class Plot:
    hover: bool = False
    """Whether the pointer brings up the drawing's tooltip."""
    zoom: bool = False
    """Whether Ctrl and the wheel send the action `zoom`, with the new ends. A page's zooming plots move together."""
    strip: bool = False
    """A low plot that stands under a zooming one and borrows its x axis."""
    drawing: Drawing | None = None
    """The figure is built only once there is one."""

    def show(self, drawing: Drawing) -> None:
        self.drawing = drawing

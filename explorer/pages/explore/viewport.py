"""The axes of the Explore plots, which hold still while a slider moves."""

from engine import Distribution
from engine.inference.regions import Region
from explorer.components import framing
from explorer.components.axes import Axis
from explorer.components.framing import FARTHEST, NARROWEST_VIEW
from explorer.components.tracing import trace
from explorer.pages.explore.scene import Scene, central_version
from explorer.pages.explore.state import ExploreState


class Viewport:
    """The x axis is `state.view`, so a link restores it. The y axes follow from what is in that view."""

    def __init__(self, state: ExploreState) -> None:
        self._state = state
        self._settled: Distribution = state.dist
        self._settings = self._x_settings()
        self._y: tuple[Axis, Axis] | None = None
        self._y_settings: object = None

    def _x_settings(self) -> tuple[object, ...]:
        return self._state.logx, self._state.logy, self._state.pins

    def fitted(self, region: Region) -> framing.Ends:
        state, scales = self._state, (self._state.logx, self._state.logy)
        extras = [(x, x) for x in region.bounds]
        if central := central_version(state.dist):
            extras.append(framing.bulk(central, *scales))
        return framing.fit_x([state.dist, *state.pins], extras, *scales)

    def refit(self) -> None:
        self._state.view = self._y = None

    def reveal(self, region: Region) -> None:
        """Refit for a typed bound that lies outside the view, if that brings it in and undoes no zoom."""
        state = self._state

        def holds(view: framing.Ends) -> bool:
            return all(view[0] <= x <= view[1] for x in region.bounds)

        if state.view and not holds(state.view) and holds(self.fitted(region)):
            state.view = None if framing.shows(state.view, state.dist, state.logx, state.logy) else state.view

    def zoom(self, start: float, end: float) -> None:
        """To these ends, in drawing units, unless floats cannot draw that."""
        low, high = framing.rounded(Axis(start, end, self._state.logx))
        if high - low > max(NARROWEST_VIEW * max(abs(low), abs(high)), 1 / FARTHEST, 0.99 * self._state.dist.discrete):
            self._state.view = low, high

    def _shows(self, view: framing.Ends, region: Region) -> bool:
        state = self._state
        if not (state.logx or state.logy or state.dist.discrete):
            # The scene will need this very trace if the view stays.
            axis = Axis.over(*view)
            if trace(state.dist, axis, region.bounds).plainly_fits(axis):
                return True
        return framing.shows(view, state.dist, state.logx, state.logy)

    def x_axis(self, region: Region, live: bool) -> Axis:
        state, scales = self._state, (self._state.logx, self._state.logy)
        if self._settings != self._x_settings() or (state.view and state.logx and state.view[0] <= 0):
            state.view = None
        if not live:
            # A view that did not show the whole curve before is the user's own zoom, and stays.
            if state.view and state.dist != self._settled and not self._shows(state.view, region):
                state.view = None if framing.shows(state.view, self._settled, *scales) else state.view
            self._settled, self._settings = state.dist, self._x_settings()
        low, high = state.view = state.view or self.fitted(region)
        return Axis.over(low, high, state.logx, state.dist.discrete)

    def y_axes(self, scene: Scene, live: bool) -> tuple[Axis, Axis]:
        settings = (scene.axis, type(self._state.dist), self._state.curve, *self._x_settings())
        if self._y is None or settings != self._y_settings:
            self._y, self._y_settings = scene.y_axes(self._state.logy), settings
        elif not live:
            pairs = zip(self._y, scene.y_axes(self._state.logy), strict=True)
            first, second = (held if framing.holds(held, fresh) else fresh for held, fresh in pairs)
            self._y = first, second
        return self._y

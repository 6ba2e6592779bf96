"""The x axis of the Explore plots, which holds still while a slider moves."""

from engine import Distribution
from engine.operations.base import is_whole
from engine.queries.regions import Region
from explorer.page.store import Remembered, Store, Stored
from explorer.pages.explore.scene import central_version, parts_of
from explorer.pages.explore.state import ExploreState
from explorer.plotting import framing
from explorer.plotting.axes import Axis
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.plotting.tracing import plainly_fits


class Viewport(Stored):
    """The axis is `state.view`, so a link restores it."""

    _state: ExploreState
    _settled = Remembered[Distribution | None](None)
    """The distribution at the end of the last drag, and below, what else the view was then fitted to."""
    _settled_for = Remembered[tuple[object, ...]](())
    refits = Remembered(0)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        vars(self)["_state"] = ExploreState(store)

    def start(self) -> None:
        self.take_as_given()
        self.refits += 1

    def take_as_given(self) -> None:
        """The x axis. The y axes stay as steady as they do in a drag."""
        self._settled = None

    def _settings(self) -> tuple[object, ...]:
        return self._state.logx, self._state.logy, self._state.pins

    def fitted(self, region: Region) -> framing.Ends:
        state = self._state
        d, scales = state.dist, (state.logx, state.logy)
        extras = [(x, x) for x in region.bounds]
        if central := central_version(d):
            extras.append(framing.bulk(central, *scales))
        extras += [framing.bulk(part, *scales) for part, _ in parts_of(d)]
        return framing.fit_x([d, *state.pins], extras, *scales)

    def refit(self) -> None:
        self._state.view = None
        self.refits += 1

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
        if high - low > max(NARROWEST_VIEW * max(abs(low), abs(high)), 1 / FARTHEST, 0.99 * self._is_whole):
            self._state.view = low, high

    def _shows(self, view: framing.Ends, region: Region) -> bool:
        state = self._state
        d, logx, logy = state.dist, state.logx, state.logy
        if not (logx or logy or d.discrete) and plainly_fits(d, Axis.over(*view), region.bounds):
            return True
        return framing.shows(view, d, logx, logy)

    def settle(self, region: Region, live: bool) -> None:
        """Leaves `state.view` set."""
        state, settled, settings = self._state, self._settled, self._settings()
        d, view = state.dist, state.view
        is_reset = settings != self._settled_for
        if (settled and is_reset) or (view and view[0] <= 0 and state.logx):
            view = None
        if not (live and settled):
            # A view that did not show the whole curve before is the user's own zoom, and stays.
            if view and settled and d != settled and not self._shows(view, region):
                view = None if framing.shows(view, settled, state.logx, state.logy) else view
            self._settled = d
            if is_reset:
                self._settled_for = settings
        if view is None:
            state.view = self.fitted(region)

    @property
    def x_axis(self) -> Axis:
        state = self._state
        assert state.view is not None
        return Axis.over(*state.view, state.logx, self._is_whole)

    @property
    def _is_whole(self) -> bool:
        d = self._state.dist
        return d.discrete and is_whole(d)

    @staticmethod
    def steady(held: tuple[Axis, Axis], fresh: tuple[Axis, Axis]) -> tuple[Axis, Axis]:
        """Each y axis stays for as long as it will do."""
        first, second = (old if framing.holds(old, new) else new for old, new in zip(held, fresh, strict=True))
        return first, second

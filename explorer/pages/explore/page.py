"""The Explore page: ties its state to the plots, and gives the templates what they show."""

from collections.abc import Callable, Mapping

import numpy as np
from markupsafe import Markup

from engine.inference.regions import bounding_levels, quantiles
from explorer.components import families
from explorer.components.background import Background, Runner
from explorer.components.drawing import Drawing
from explorer.components.formula import typeset
from explorer.components.framing import LANDMARKS
from explorer.components.page import Page, query_string, read_pair
from explorer.components.plot import Plot
from explorer.components.sliders import round_step
from explorer.pages.explore import errors, painting, tables
from explorer.pages.explore.card import Card
from explorer.pages.explore.scene import Scene
from explorer.pages.explore.simulation import Recipe, Sampler
from explorer.pages.explore.state import DEFAULT_DRAWS, MOST_PINS, ExploreState
from explorer.pages.explore.transform import transform, transform_drawing
from explorer.pages.explore.viewport import Viewport

PLACES_ACROSS = 400
"""A dragged bound snaps to round values, about this many across the view."""

MOVES = {"in": (0.25, 0.75), "out": (-0.5, 1.5), "left": (-0.25, 0.75), "right": (0.25, 1.25)}
"""The new ends of the view, as shares of the old one."""


class ExplorePage(Page[ExploreState]):
    name, heading = "explore", "Explore"
    scene: Scene

    # For the templates.
    tables, errors, most_pins = tables, errors, MOST_PINS
    pin_pens = painting.PINS
    groups = families.by_group()

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self._open(link)
        self._sampler = Sampler(run)
        self._transform = Background(transform, run)
        self._draws = self.state.samples or DEFAULT_DRAWS
        self._grabbed: bool | None = None
        self.density, self.cumulative = Plot(hover=True, zoom=True), Plot(hover=True, zoom=True)
        self.pulls = Plot(strip=True)
        # The tabs share a plot.
        self._extra = Plot(hover=True)
        self._extra_shows: object = None
        self.plots = {"density": self.density, "cumulative": self.cumulative, "pulls": self.pulls, "extra": self._extra}

    def _open(self, link: Mapping[str, str]) -> None:
        self.state = ExploreState(link)
        self._viewport = Viewport(self.state)

    @property
    def title(self) -> str:
        return f"{self.state.dist.title} · Ogive"

    def refresh(self, live: bool) -> None:
        state = self.state
        if not live:
            self._grabbed = None
        # One search for all the quantiles that the plots and the tables will ask for.
        bounds = bounding_levels(state.region, state.level.value) if state.level else []
        quantiles(state.dist, [*LANDMARKS[False], *bounds, *(level.value for level in state.levels)])
        region = state.chosen_region()
        sample = self._sampler.sample(Recipe(state.dist, state.samples, state.seed), live) if state.samples else None
        with np.errstate(all="ignore"):
            self.scene = Scene.of(state, self._viewport.x_axis(region, live), region, sample)
            density_axis, cumulative_axis = self._viewport.y_axes(self.scene, live)
            self.density.show(painting.density_drawing(self.scene, density_axis))
            self.cumulative.show(painting.cumulative_drawing(self.scene, cumulative_axis))
            if sample:
                self.pulls.show(painting.pull_drawing(self.scene))
        if state.tab == "moments":
            self._transform.request(state.dist)
            if values := self._transform.value:
                self._show_extra(self._transform.key, lambda: transform_drawing(*values))
        elif state.tab == "approximations":
            cut = region.first_cut(state.dist)
            self._show_extra((state.dist, cut), lambda: errors.errors_drawing(state.dist, cut))

    def _show_extra(self, subject: object, draw: Callable[[], Drawing]) -> None:
        if subject != self._extra_shows:
            self._extra_shows = subject
            self._extra.show(draw())

    def receive(self, kind: str, key: str, value: object) -> None:
        super().receive(kind, key, value)
        if key in ("x", "x2", "prob"):
            self._viewport.reveal(self.state.chosen_region())

    def link(self) -> dict[str, str]:
        link = self.state.link()
        if self.state.view == self._viewport.fitted(self.scene.region):
            del link["view"]
        return link

    # Buttons and gestures

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {
            "point": self._point,
            "zoom": lambda ends: self._viewport.zoom(*read_pair(ends)),
            "move": self._move,
            "refit": lambda _: self._viewport.refit(),
            "simulate": self._simulate,
            "redraw": lambda _: self.state.next_seed(),
            "family": lambda name: self.state.enter("dist", name),
            "preset": self._preset,
            "pin": self._pin,
            "unpin": self._unpin,
        }

    def _point(self, place: str) -> None:
        """Take the nearest bound to the pointer. It keeps following the pointer until the drag ends."""
        axis = self.scene.axis
        at = axis.clamp(read_pair(place)[0])
        if self._grabbed is None:
            self._grabbed = bool(np.abs(axis.place(self.scene.region.bounds) - at).argmin())
        value, nearby = map(float, axis.values([at, at + axis.span / PLACES_ACROSS]))
        value = round(value, 0 if self.state.dist.discrete else -round_step(max(nearby - value, 1e-320))[1]) + 0.0
        self.state.place_bound(self._grabbed, value)
        self._grabbed = self.state.x != value

    def _move(self, direction: str) -> None:
        axis = self.scene.axis
        self._viewport.zoom(*(axis.start + share * axis.span for share in MOVES[direction]))

    def _simulate(self, on: str) -> None:
        self._draws = self.state.samples or self._draws
        self.state.enter("samples", str(self._draws if on == "1" else 0))

    def _preset(self, index: str) -> None:
        kept = {key: self.state.text(key) for key in ("dist", "tab", "digits", "samples", "seed")}
        self._open(kept | self.card.presets[int(index)].link)

    @property
    def can_pin(self) -> bool:
        return len(self.state.pins) < MOST_PINS and self.state.dist not in self.state.pins

    def _pin(self, _: str) -> None:
        if self.can_pin:
            self.state.pins += (self.state.dist,)

    def _unpin(self, index: str) -> None:
        self.state.pins = tuple(pin for i, pin in enumerate(self.state.pins) if str(i) != index)

    # For the templates

    @property
    def card(self) -> Card:
        return Card(self.state.dist)

    @property
    def formula(self) -> Markup:
        return typeset(self.state.dist.formula)

    @property
    def download_url(self) -> str:
        keys = ("dist", *self.state.dist.values, "samples", "seed")
        return "sample.csv?" + query_string({key: self.state.text(key) for key in keys})

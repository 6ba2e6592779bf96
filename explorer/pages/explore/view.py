"""What the Explore page shows, and what its buttons and gestures do."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from engine import Distribution
from engine.experiments.samples import Sample
from engine.queries.generating import generating
from engine.queries.regions import Region, bounding_levels, quantiles
from engine.queries.values import nearest
from explorer.page.links import query_string
from explorer.page.sliders import round_step
from explorer.page.store import Remembered, derived
from explorer.page.view import File, plot
from explorer.pages.explore import errors, painting, tables
from explorer.pages.explore.card import SYNTAX, Card, generating_formula
from explorer.pages.explore.generating import generating_drawing
from explorer.pages.explore.kept import KeptView
from explorer.pages.explore.pins import MOST_PINS
from explorer.pages.explore.scene import Scene
from explorer.pages.explore.state import DEFAULT_DRAWS, ExploreState
from explorer.pages.explore.transform import transform, transform_drawing
from explorer.pages.explore.viewport import Viewport
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.plotting.framing import LANDMARKS
from explorer.text.formatting import offered
from explorer.text.formula import typeset
from explorer.text.parsing import InputError, read_pair

PLACES_ACROSS = 400
"""A dragged bound snaps to round values, about this many across the view."""

MOVES = {"in": (0.25, 0.75), "out": (-0.5, 1.5), "left": (-0.25, 0.75), "right": (0.25, 1.25)}
"""The new ends of the view, as shares of the old one."""

QUICK_DRAWS = 10_000
"""A larger sample is drawn in the background once a drag has ended, and one of this size stands in until then."""


def _large_sample(source: Distribution, size: int, seed: int) -> Sample:
    """With its estimates, which take long for a large one."""
    sample = Sample.drawn(source, size, seed)
    tables.estimates_of(sample)
    return sample


class ExploreView(KeptView):
    heading, route, menu = "Explore", "/", ("Distributions", 10)
    state_type, downloads = ExploreState, ("sample.csv",)

    # For the templates.
    tables, errors, most_pins = tables, errors, MOST_PINS
    pin_pens, syntax = painting.PINS, SYNTAX

    _draws = Remembered(DEFAULT_DRAWS)
    """For when the sample is switched on again."""
    _grabbed = Remembered[bool | None](None)
    """During a drag on a plot, whether the second bound follows it."""

    @property
    def title(self) -> str:
        return f"{self.state.dist.title} · Ogive"

    @property
    def viewport(self) -> Viewport:
        return Viewport(self.store)

    def open(self, link: Mapping[str, str]) -> None:
        super().open(link)
        self.viewport.start()

    def follow(self, link: Mapping[str, str]) -> None:
        self.state.open(link)
        self.viewport.take_as_given()

    def settle(self) -> None:
        state = self.state
        if not self.live:
            self._grabbed = None
        self._solve()
        # One search for all the quantiles that the plots and the tables will ask for.
        bounds = [] if (level := state.level) is None else bounding_levels(state.region, level.value)
        quantiles(state.dist, [*LANDMARKS[False], *bounds, *(each.value for each in state.levels)])
        self.viewport.settle(self.region, self.live)

    @derived
    def region(self) -> Region:
        return self.state.chosen_region()

    @derived
    def _quick_sample(self) -> Sample:
        return Sample.drawn(self.state.dist, min(self.state.samples, QUICK_DRAWS), self.state.seed)

    @derived
    def sample(self) -> Sample | None:
        state = self.state
        if state.samples > QUICK_DRAWS:
            large = self.later(_large_sample, state.dist, state.samples, state.seed, start=not self.live)
            return large.value or self._quick_sample
        return self._quick_sample if state.samples else None

    @derived
    def scene(self) -> Scene:
        return Scene.of(self.state, self.viewport.x_axis, self.region, self.sample)

    @derived
    def y_axes(self) -> tuple[Axis, Axis]:
        state, scene = self.state, self.scene
        subject = scene.axis, state.given.kind, state.curve, state.logy, state.pins, self.viewport.refits
        return self.held("y", lambda: scene.y_axes(state.logy), subject, merge=Viewport.steady)

    @plot(hover=True, zoom=True)
    def density(self) -> Drawing:
        return painting.density_drawing(self.scene, self.y_axes[0])

    @plot(hover=True, zoom=True)
    def cumulative(self) -> Drawing:
        return painting.cumulative_drawing(self.scene, self.y_axes[1])

    @plot(strip=True)
    def pulls(self) -> Drawing | None:
        return painting.pull_drawing(self.scene) if self.sample else None

    @plot(hover=True)
    def extra(self) -> Drawing | None:
        """Two tabs share it."""
        state = self.state
        if state.tab == "moments" and state.shows_pgf:
            found = self.later(generating, state.dist).last
            return generating_drawing(found) if found else Drawing.blank()
        if state.tab == "moments":
            values = self.later(transform, state.dist).last
            return transform_drawing(*values) if values else Drawing.blank()
        if state.tab == "approximations":
            return errors.errors_drawing(state.dist, self.region)
        return None

    def enter(self, key: str, text: str) -> None:
        super().enter(key, text)
        if key in ("x", "x2", "prob"):
            self._solve()
            self.viewport.reveal(self.region)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        if "view" in changes:
            self.viewport.start()
        elif changes.keys() & {"x", "x2", "prob"}:
            self.viewport.reveal(self.region)

    @derived
    def _is_fitted(self) -> bool:
        return self.state.view == self.viewport.fitted(self.region)

    def link(self) -> dict[str, str]:
        return {key: text for key, text in super().link().items() if key != "view" or not self._is_fitted}

    def published(self) -> dict[str, Any]:
        return super().published() | ({"view": None} if self._is_fitted else {})

    def download(self, name: str) -> File:
        """The sample, in the order in which it was drawn."""
        state = self.state
        self._solve()
        if not state.samples:
            raise InputError("samples = 0 leaves nothing to download.")
        draws = state.dist.sample(state.samples, state.seed).tolist()
        return File(f"{state.dist.id}-seed-{state.seed}.csv", "text/csv", "x\n" + "".join(f"{x!r}\n" for x in draws))

    # Buttons and gestures

    def actions(self) -> dict[str, Callable[[str], None]]:
        own = {
            "root": self._root,
            "point": self._point,
            "zoom": lambda ends: self.viewport.zoom(*read_pair(ends)),
            "move": self._move,
            "refit": lambda _: self.viewport.refit(),
            "simulate": self._simulate,
            "preset": self._preset,
            "pin": self._pin,
            "unpin": self._unpin,
        }
        return super().actions() | self.state.actions() | own

    def _shown_axis(self) -> Axis:
        """An earlier input of the same frame may have left it to be fitted."""
        if self.state.view is None:
            self.viewport.settle(self.region, self.live)
        return self.viewport.x_axis

    def _point(self, place: str) -> None:
        """Take the nearest bound to the pointer. It keeps following the pointer until the drag ends."""
        axis = self._shown_axis()
        at = axis.clamp(read_pair(place)[0])
        if self._grabbed is None:
            bounds = self.region.bounds if self.state.x2 is None else (self.state.x or 0.0, self.state.x2)
            self._grabbed = bool(np.abs(axis.place(bounds) - at).argmin())
        value, nearby = map(float, axis.values([at, at + axis.span / PLACES_ACROSS]))
        d, places = self.state.dist, -round_step(max(nearby - value, 1e-320))[1]
        value = (nearest(d, value) if d.discrete else round(value, places)) + 0.0
        self.state.place_bound(self._grabbed, value)
        self._grabbed = self.state.x != value

    def _move(self, direction: str) -> None:
        axis = self._shown_axis()
        self.viewport.zoom(*(axis.start + share * axis.span for share in MOVES[direction]))

    def _simulate(self, on: str) -> None:
        self._draws = self.state.samples or self._draws
        self.state.enter("samples", str(self._draws if on == "1" else 0))

    def _preset(self, index: str) -> None:
        kept = {key: self.state.text(key) for key in ("dist", "tab", "digits", "samples", "seed")}
        self.open(kept | self.card.presets[int(index)].link)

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
    def has_mean(self) -> bool:
        d = self.state.dist
        return d.has_moment(1) and not math.isnan(offered(d.mean))

    @property
    def card(self) -> Card:
        return Card(self.state.dist)

    @property
    def pgf_formula(self) -> Markup:
        return generating_formula(self.state.dist)

    @property
    def formula(self) -> Markup:
        return typeset(self.state.given.latex)

    @property
    def download_url(self) -> str:
        state = self.state
        return "sample.csv?" + query_string(state.given.link() | {key: state.text(key) for key in ("samples", "seed")})

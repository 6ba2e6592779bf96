"""The multivariate page. Its three tabs share two plots."""

from collections.abc import Callable, Mapping

import numpy as np

from engine import Binormal, Multinormal
from engine.queries.joint import likeliest
from explorer.components.background import Runner
from explorer.components.page import Page, read_pair
from explorer.components.plot import Plot
from explorer.page.sliders import round_step
from explorer.pages.multivariate import normals, triangle
from explorer.pages.multivariate.state import POSITION, MultivariateState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing

QUICK_DRAWS = 10_000
"""During a drag, a larger sample is cut to this."""


class MultivariatePage(Page[MultivariateState]):
    name, heading = "multivariate", "Multivariate"
    normals, triangle, parameters = normals, triangle, Binormal.parameters

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = MultivariateState(link)
        self.main, self.other = Plot(), Plot()
        self.plots = {"main": self.main, "other": self.other}
        self._axes: tuple[Axis, Axis] | None = None

    @property
    def normal(self) -> Multinormal:
        return self.state.binormal if self.state.tab == "binormal" else self.state.multinormal

    @property
    def chosen(self) -> list[int]:
        return list(self.state.outcome) or likeliest(self.state.with_replacement, self.state.draws)

    def refresh(self, live: bool) -> None:
        with np.errstate(all="ignore"):
            main, other = self._counts() if self.state.tab == "counts" else self._normals(live)
        self.main.show(main)
        self.other.show(other)

    def _normals(self, live: bool) -> tuple[Drawing, Drawing]:
        state, d = self.state, self.normal
        self.counted = min(state.samples, QUICK_DRAWS) if live else state.samples
        self.cloud = normals.cloud(d, self.counted, state.seed)
        if not isinstance(d, Binormal):
            return normals.pair_drawing(d, self.cloud), normals.content_drawing(d.dimension)
        x, y = self._axes = normals.binormal_axes(d, self._axes, live)
        return normals.binormal_drawing(d, state.slice, self.cloud, x, y), normals.slice_drawing(d, state.slice, y)

    def _counts(self) -> tuple[Drawing, Drawing]:
        draws, both = self.state.draws, (self.state.with_replacement, self.state.without_replacement)
        top = max(d.pdf(triangle.outcomes(draws)).max() for d in both if d)
        first, second = (
            triangle.drawing_of(d, draws, self.chosen, top, token)
            for d, token in zip(both, ("theory", "pin1"), strict=True)
        )
        return first, second

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {"redraw": lambda _: self.state.next_seed(), "main": self._point, "other": self._choose}

    def _point(self, place: str) -> None:
        if self.state.tab == "binormal" and self._axes:
            x = self._axes[0]
            value = round(x.clamp(read_pair(place)[0]), -round_step(x.span / 300)[1]) + 0.0
            self.state.enter("given", repr(min(max(value, POSITION.low), POSITION.high)))
        self._choose(place)

    def _choose(self, place: str) -> None:
        if self.state.tab == "counts":
            self.state.enter("outcome", " ".join(map(str, triangle.nearest(self.state.draws, *read_pair(place)))))

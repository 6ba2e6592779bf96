"""The multivariate page. Its three tabs share two plots."""

from collections.abc import Callable
from functools import partial

from engine import Binormal, Multinormal
from engine.queries.joint import likeliest
from explorer.page.sliders import round_step
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.multivariate import normals, triangle
from explorer.pages.multivariate.normals import Cloud
from explorer.pages.multivariate.state import POSITION, MultivariateState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.text.parsing import read_pair

QUICK_DRAWS = 10_000
"""During a drag, a larger sample is cut to this."""


class MultivariateView(View[MultivariateState]):
    heading, route, menu = "Multivariate", "/multivariate", ("Distributions", 30)
    state_type = MultivariateState

    # For the templates.
    normals, triangle, parameters = normals, triangle, Binormal.parameters

    @property
    def normal(self) -> Multinormal:
        return self.state.binormal if self.state.tab == "binormal" else self.state.multinormal

    @property
    def counted(self) -> int:
        return QUICK_DRAWS if self.state.samples > QUICK_DRAWS and self.live else int(self.state.samples)

    @derived
    def cloud(self) -> Cloud:
        return normals.cloud(self.normal, self.counted, self.state.seed)

    @derived
    def axes(self) -> tuple[Axis, Axis]:
        d = self.state.binormal
        fit, merge = partial(normals.binormal_axes, d), partial(normals.steady_axes, d)
        axes: tuple[Axis, Axis] = self.held("axes", fit, merge=merge)
        return axes

    @derived
    def chosen(self) -> list[int]:
        return list(self.state.outcome) or likeliest(self.state.with_replacement, self.state.draws)

    @derived
    def _largest_mass(self) -> float:
        """Of both triangles, which share a scale."""
        state, outcomes = self.state, triangle.outcomes(self.state.draws)
        return float(max(d.pdf(outcomes).max() for d in (state.with_replacement, state.without_replacement) if d))

    @plot()
    def main(self) -> Drawing:
        state = self.state
        if state.tab == "binormal":
            return normals.binormal_drawing(state.binormal, state.slice, self.cloud, *self.axes)
        if state.tab == "multinormal":
            return normals.pair_drawing(state.multinormal, self.cloud)
        return triangle.drawing_of(state.with_replacement, state.draws, self.chosen, self._largest_mass, "theory")

    @plot()
    def other(self) -> Drawing:
        state = self.state
        if state.tab == "binormal":
            return normals.slice_drawing(state.binormal, state.slice, self.axes[1])
        if state.tab == "multinormal":
            return normals.content_drawing(len(state.cov))
        return triangle.drawing_of(state.without_replacement, state.draws, self.chosen, self._largest_mass, "pin1")

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {"main": self._point, "other": self._choose}

    def _point(self, place: str) -> None:
        if self.state.tab == "binormal":
            x = self.axes[0]
            value = round(x.clamp(read_pair(place)[0]), -round_step(x.span / 300)[1]) + 0.0
            self.state.enter("given", repr(min(max(value, POSITION.low), POSITION.high)))
        self._choose(place)

    def _choose(self, place: str) -> None:
        if self.state.tab == "counts":
            self.state.enter("outcome", " ".join(map(str, triangle.nearest(self.state.draws, *read_pair(place)))))

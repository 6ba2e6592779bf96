"""Everything that the Explore plots show, computed for one state and one x axis."""

import math
from dataclasses import dataclass

import numpy as np

from engine import Distribution
from engine.experiments.samples import Sample
from engine.operations.mixtures import Mixture
from engine.queries.regions import Region
from explorer.pages.explore.state import ExploreState
from explorer.plotting.axes import Axis
from explorer.plotting.binning import Binned
from explorer.plotting.framing import fit_y
from explorer.plotting.tracing import Trace, trace

MOST_PARTS = 6


def central_version(d: Distribution) -> Distribution | None:
    """The same distribution without its noncentrality, if it has any."""
    zeros = {each.name: 0.0 for each in d.parameters if each.noncentrality and d.values[each.name]}
    return d.replace(**zeros) if zeros else None


def parts_of(d: Distribution) -> list[tuple[Distribution, float]]:
    """What is drawn faintly behind a formula, each with its share of the height. Masses and densities do not mix."""
    if not d.parts:
        return []
    alike = [(part, 1.0) for part in d.parts if part.discrete == d.discrete]
    if isinstance(d, Mixture) and d.weights:
        alike = [(part, math.exp(log)) for part, log in zip(d.sources, d.log_weights, strict=True) if log > -700]
    return list(dict.fromkeys(alike))[:MOST_PARTS]


@dataclass(frozen=True)
class Scene:
    axis: Axis
    main: Trace
    central: Trace | None
    parts: list[tuple[Trace, float]]
    pins: list[Trace]
    region: Region
    binned: Binned | None
    theory: bool
    curve: str

    @classmethod
    def of(cls, state: ExploreState, axis: Axis, region: Region, sample: Sample | None) -> "Scene":
        central = central_version(state.dist)
        return cls(
            axis,
            trace(state.dist, axis, region.bounds),
            trace(central, axis) if central else None,
            [(trace(part, axis), share) for part, share in parts_of(state.dist)],
            [trace(pin, axis) for pin in state.pins],
            region,
            Binned.of(sample, axis, state.bin_count) if sample else None,
            state.theory,
            state.curve,
        )

    def y_axes(self, log: bool) -> tuple[Axis, Axis]:
        """Freshly fitted, for the density plot and for the other."""
        traces = [self.main, *self.pins]
        heights = [each.tame(each.density, self.axis) for each in traces]
        top = max(each.max(initial=-np.inf) for each in heights)
        # The reference curve and the sample may raise the axis a little, but the main curve keeps most of it.
        raised = []
        if self.central:
            central = self.central.tame(self.central.density, self.axis).max(initial=top)
            raised.append(central if central < top + math.log(2.2) else top)
        for part, share in self.parts:
            height = part.tame(part.density, self.axis).max(initial=-np.inf) + math.log(share)
            raised.append(height if top < height < top + math.log(2.2) else top)
        if self.binned and (highest := self.binned.heights(self.binned.counts).max(initial=0)) > 0:
            raised.append(min(np.log(highest), top + math.log(4)))
        first = fit_y(np.concatenate([*heights, raised]), log)
        if self.curve != "hazard" and not log:
            return first, Axis(-0.02, 1.04)
        levels = np.concatenate([each.tame(each.cumulative(self.curve), self.axis) for each in traces])
        if self.curve == "hazard" and self.binned:
            sampled, top = np.fmax.reduce(self.binned.hazard, initial=0), np.fmax.reduce(levels, initial=-np.inf)
            levels = np.append(levels, min(np.log(sampled), top + np.log(1.6)))
        return first, fit_y(levels, log)

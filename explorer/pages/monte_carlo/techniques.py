"""The three techniques, step by step: what is drawn, how it looks, and the last step in words."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine import Distribution
from engine.experiments.samples import Sample
from engine.generators.techniques import Composition, Envelope, composition_of
from engine.numerics.arrays import Array
from explorer.plotting import framing
from explorer.plotting.axes import Axis
from explorer.plotting.binning import Binned
from explorer.plotting.curves import THEORY, draw_cumulative, draw_density, draw_histogram
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.tracing import Trace, trace
from explorer.text import formatting

STEPS_AT_A_TIME = 10_000
MOST_DOTS = 1500
RECENT = 25
FITTED_STEPS = 12
NO_STEPS = np.empty((0, 5))
LAST = Pen("region", 2.4)


def short(value: float) -> str:
    return formatting.number(value, 4)


def frame_of(d: Distribution) -> tuple[Axis, float]:
    """The x axis, and the height that the density needs."""
    axis = Axis.over(*framing.fit_x([d], [], False, False), whole=d.discrete)
    curve = trace(d, axis)
    return axis, framing.fit_y(curve.tame(curve.density, axis), log=False).end


@dataclass(frozen=True)
class Technique(ABC):
    """A step is a row: two uniforms, the x that they give (nan if rejected), and two numbers for the drawing."""

    d: Distribution
    axis: Axis
    top: float

    @abstractmethod
    def _steps(self, first: Array, second: Array) -> tuple[Array, Array, Array]: ...

    @abstractmethod
    def working(self, steps: Array) -> Drawing:
        """The upper plot."""

    @abstractmethod
    def story(self, steps: Array) -> list[str]:
        """Of the last step. There is at least one."""

    def advance(self, so_far: Array, count: int, seed: int) -> Array:
        """More of `count` steps. With the same seed, a longer run starts with the shorter one."""
        rng = np.random.Generator(np.random.PCG64(seed).advance(2 * len(so_far)))
        uniforms = rng.random((min(STEPS_AT_A_TIME, count - len(so_far)), 2))
        return np.vstack([so_far, np.column_stack([uniforms, *self._steps(*uniforms.T)])])

    @property
    def curve(self) -> Trace:
        return trace(self.d, self.axis)

    def _density_plot(self, headroom: float) -> Drawing:
        return Drawing(self.axis, Axis(0, headroom * self.top), "x", "Probability" if self.d.discrete else "Density")

    def result(self, steps: Array) -> Drawing:
        """The lower plot: the histogram of the draws so far."""
        drawing, values = self._density_plot(1.5), steps[~np.isnan(steps[:, 2]), 2]
        if values.size:
            binned = Binned.of(Sample(self.d, values), self.axis, max(12, min(round(2 * values.size ** (1 / 3)), 70)))
            if binned.counts.size:
                draw_histogram(drawing, binned, errors=values.size >= 100)
        draw_density(drawing, self.curve, THEORY)
        # Here the draws are the subject, and the density is what they are held against.
        drawing.series.reverse()
        if len(steps) and not math.isnan(last := float(self.axis.place(steps[-1, 2]))):
            drawing.line([last, last], [drawing.y.end, 0], LAST)
            drawing.marks(last, 0.04 * drawing.y.end, "region", 14, "inverted_triangle")
        return drawing


class Inverse(Technique):
    def _steps(self, first: Array, second: Array) -> tuple[Array, Array, Array]:
        return self.d.ppf(first), first, first

    def working(self, steps: Array) -> Drawing:
        drawing = Drawing(self.axis, Axis(0, 1.04), "", "u, and the cdf")
        u, x = steps[-RECENT:, 0], self.axis.place(steps[-RECENT:, 2])
        faint = Pen("sample", 1, alpha=0.55)
        drawing.segments(self.axis.start, u, x, u, faint)
        drawing.segments(x, u, x, 0, faint)
        draw_cumulative(drawing, self.curve, "cdf", THEORY)
        if u.size:
            drawing.record("The latest steps", steps[-RECENT:, 2], u, form="cloud")
            drawing.line([self.axis.start, x[-1], x[-1]], [u[-1], u[-1], 0], LAST)
            drawing.marks([self.axis.start, x[-1]], u[-1], "region", 11)
        return drawing

    def story(self, steps: Array) -> list[str]:
        u, _, x, *_ = steps[-1]
        return [f"u = {short(u)} goes across to the cdf, and down to x = {formatting.position(self.d, x, 4)}."]


@dataclass(frozen=True)
class Rejection(Technique):
    fitted: bool

    @cached_property
    def envelope(self) -> Envelope:
        low, high = frame_of(self.d)[0].limits
        return Envelope(
            self.d, max(low, self.d.support[0]), min(high, self.d.support[1]), FITTED_STEPS if self.fitted else 1
        )

    @property
    def is_possible(self) -> bool:
        """Not for a count, a pole, or a range that floats cannot divide."""
        return not self.d.discrete and 0 < self.envelope.heights.sum() * self.axis.span < math.inf

    def _steps(self, first: Array, second: Array) -> tuple[Array, Array, Array]:
        x, y, kept = self.envelope.throw(first, second)
        return np.where(kept, x, np.nan), x, y

    def working(self, steps: Array) -> Drawing:
        drawing, shown = self._density_plot(1.05), steps[-MOST_DOTS:]
        drawing.bars(self.envelope.edges, drawing.y.place(self.envelope.heights), Pen("pin1", 2.2, DASHED), alpha=0.06)
        missed = np.isnan(shown[:, 2])
        drawing.record_bins("Envelope", self.envelope.edges, self.envelope.heights)
        of = f" of the last {len(shown):,} tries" * (len(shown) < len(steps))
        for part, token, name in ((missed, "reference", "Rejected"), (~missed, "sample", "Kept")):
            drawing.record(name + of, shown[part, 3], shown[part, 4], form="cloud")
            drawing.cloud(shown[part, 3], drawing.y.place(shown[part, 4]), token, 7 if len(shown) < 200 else 4, 0.8)
        draw_density(drawing, self.curve, THEORY)
        if len(steps):
            drawing.marks(steps[-1, 3], drawing.y.place(steps[-1, 4]), "region", 13)
        return drawing

    def story(self, steps: Array) -> list[str]:
        _, _, kept, x, y = steps[-1]
        verdict = "above the density, so it is rejected" if math.isnan(kept) else "under the density, so x is kept"
        hits = int((~np.isnan(steps[:, 2])).sum())
        measured = formatting.share(hits, len(steps))
        outside, cut = self.envelope.left_out, ""
        if outside > 1e-9:
            share = formatting.percent(outside)
            cut = f" The envelope ends with the view, so the outer {share} of the probability is never drawn."
        predicted = short(self.envelope.efficiency)
        return [
            f"The point ({short(x)}, {short(y)}) lies {verdict}.",
            f"Efficiency: {measured} measured ({hits:,} of {len(steps):,}), {predicted} predicted.{cut}",
        ]


class Composing(Technique):
    @cached_property
    def composition(self) -> Composition | None:
        return composition_of(self.d)

    def _steps(self, first: Array, second: Array) -> tuple[Array, Array, Array]:
        assert self.composition is not None
        picked, x = self.composition.draw(first, second)
        return x, picked.astype(float), first

    def working(self, steps: Array) -> Drawing:
        """Each part times its weight. They add up to the density."""
        assert self.composition is not None
        drawing, weights = self._density_plot(1.05), self.composition.weights
        picked = int(steps[-1, 3]) if len(steps) else -1
        values = self.curve.values
        for index in sorted({*np.argsort(-weights)[:14], picked} - {-1}, key=lambda index: index == picked):
            part = self.composition.parts[index]
            logs = self.composition.log_weighted(index, values)
            name = f"Part {self.composition.first + index}, {formatting.name_with_values(part)}, times its weight"
            drawing.record(name, values, logs, {"Weight": weights[index]}, logs=True, main=index == picked)
            heights = drawing.y.place_logs(logs)
            if index == picked:
                drawing.area(values, heights, "region", 0.3)
            drawing.line(values, heights, LAST if index == picked else Pen("pin1", 1.8))
        draw_density(drawing, self.curve, THEORY)
        return drawing

    def story(self, steps: Array) -> list[str]:
        assert self.composition is not None
        first, second, x, picked, _ = steps[-1]
        part, weight = self.composition.parts[int(picked)], self.composition.weights[int(picked)]
        return [
            f"u₁ = {short(first)} picks part {self.composition.first + int(picked)}, of weight {short(weight)}: "
            f"{formatting.name_with_values(part)}.",
            f"u₂ = {short(second)} goes through that part’s inverse cdf, to x = {formatting.position(self.d, x, 4)}.",
        ]

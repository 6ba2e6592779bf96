"""The plots and tables of the binormal and multinormal tabs."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from engine import Binormal, Distribution, Multinormal
from engine.numerics.arrays import Array
from engine.queries.joint import chance_inside, shares_inside
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.text import formatting
from explorer.text.answers import Row

RADII = (1, 2, 3)
ELLIPSES = (Pen("theory", 3), Pen("theory", 2.2, alpha=0.8), Pen("theory", 1.6, alpha=0.75))
MOST_DOTS = 2000
"""Of a larger sample all the draws are counted, but only these are drawn."""

MARGIN_SHARE = 0.14
"""The height of a marginal density, as a share of the plot."""


@dataclass(frozen=True)
class Cloud:
    dots: Array
    shares: list[float]
    """Of the whole sample, inside each of the RADII."""


def cloud(d: Multinormal, size: int, seed: int) -> Cloud:
    draws = d.sample(size, seed)
    return Cloud(draws[:MOST_DOTS].copy(), shares_inside(d, draws, RADII))


def content_rows(d: Multinormal, sample: Cloud) -> list[tuple[str, str, str]]:
    """For each radius, the probability inside and the sample's share."""
    return [
        (f"{z} σ", formatting.probability(chance_inside(d.dimension, z)), formatting.number(share, 4))
        for z, share in zip(RADII, sample.shares, strict=True)
    ]


def binormal_axes(d: Binormal) -> tuple[Axis, Axis]:
    """Of equal span."""
    reach = 3.8 * max(d.sigma1, d.sigma2)
    return Axis(d.mu1 - reach, d.mu1 + reach), Axis(d.mu2 - reach, d.mu2 + reach)


def steady_axes(d: Binormal, old: tuple[Axis, Axis], fresh: tuple[Axis, Axis]) -> tuple[Axis, Axis]:
    """The old ones, for as long as they suit the 3 σ ellipse."""
    pairs = zip(old, d.mean(), (d.sigma1, d.sigma2), strict=True)
    fits = all(axis.start <= mean - 3 * sd and mean + 3 * sd <= axis.end for axis, mean, sd in pairs)
    return old if fits and old[0].span < 3 * fresh[0].span else fresh


def _bell(d: Distribution, axis: Axis) -> tuple[Array, Array]:
    """The logarithm of a normal density across an axis, with points of its own however narrow it is."""
    own = d.mean() + d.std() * np.linspace(-4.5, 4.5, 91)
    values = np.unique(np.clip([*own, axis.start, axis.end], axis.start, axis.end))
    return values, d.logpdf(values)


def _record_bell(drawing: Drawing, name: str, x: ArrayLike, y: ArrayLike, heights: Array) -> None:
    drawing.record(name, x, y, {"Density": heights}, form="margin")


def binormal_drawing(d: Binormal, given: float, sample: Cloud, x: Axis, y: Axis) -> Drawing:
    drawing = Drawing(x, y, "x", "y")
    first, second, conditional = d.marginal(0), d.marginal(1), d.conditional({0: given})
    ellipses = [d.ellipse(z) for z in RADII]
    for z, points in zip(RADII, ellipses, strict=True):
        drawing.record(f"{z} σ ellipse", points[:, 0], points[:, 1], form="outline")
    drawing.record("Draws shown", sample.dots[:, 0], sample.dots[:, 1], form="cloud")
    values, logs = _bell(first, x)
    heights = np.exp(logs)
    _record_bell(drawing, "Marginal density of x", values, np.nan, heights)
    raised = y.start + MARGIN_SHARE * y.span * heights / first.pdf(d.mu1)
    drawing.polygon([x.start, *values, x.end], [y.start, *raised, y.start], "reference", 0.3)
    values, logs = _bell(second, y)
    heights = np.exp(logs)
    _record_bell(drawing, "Marginal density of y", np.nan, values, heights)
    raised = x.start + MARGIN_SHARE * x.span * heights / second.pdf(d.mu2)
    drawing.polygon([x.start, *raised, x.start], [y.start, *values, y.end], "reference", 0.3)
    drawing.cloud(x.place(sample.dots[:, 0]), y.place(sample.dots[:, 1]), "sample", 4, 0.6)
    for z, pen, points in zip(RADII, ELLIPSES, ellipses, strict=True):
        places = x.place(points[:, 0]), y.place(points[:, 1])
        # A third of the way round from the last label, so that they stay apart on narrow ellipses too.
        at = 15 + 40 * (z - 1)
        drawing.contour(*places, pen, f"{z} σ", (places[0][at], places[1][at]), room=0.6)
    major = 3.5 * d.semi_axes()[0] * np.array([-1, 1])
    drawing.line(
        x.place(d.mu1 + major * math.cos(d.angle())),
        y.place(d.mu2 + major * math.sin(d.angle())),
        Pen("mark", 1.4, DASHED),
    )
    values, logs = _bell(conditional, y)
    heights = np.exp(logs)
    _record_bell(drawing, _slice_name(given), np.nan, values, heights)
    place = float(x.place(given))
    raised = place + MARGIN_SHARE * x.span * heights / conditional.pdf(conditional.mean())
    drawing.polygon([place, *raised, place], [y.start, *values, y.end], "region", 0.35)
    drawing.handle(place, 0.92)
    return drawing


def _slice_name(given: float) -> str:
    return f"Density of y given x = {formatting.number(given, 12)}"


def slice_drawing(d: Binormal, given: float, axis: Axis) -> Drawing:
    marginal, conditional = d.marginal(1), d.conditional({0: given})
    if axis.span > 40 * d.sigma2:
        axis = Axis(d.mu2 - 5 * d.sigma2, d.mu2 + 5 * d.sigma2)
    drawing = Drawing(axis, Axis(0, 1.15 * conditional.pdf(conditional.mean())), "y", "Density")
    for each, token, name in (
        (marginal, "reference", "Marginal density of y"),
        (conditional, "region", _slice_name(given)),
    ):
        values, logs = _bell(each, axis)
        heights = np.exp(logs)
        drawing.record(name, values, logs, logs=True, main=each is conditional)
        drawing.area(values, heights, token, 0.3)
        drawing.line(values, heights, Pen(token, 2.6))
    return drawing


def binormal_rows(d: Binormal, given: float) -> list[Row]:
    conditional, (major, minor), number = d.conditional({0: given}), d.semi_axes(), formatting.number
    is_circle = d.sigma1 == d.sigma2 and d.rho == 0
    return [
        Row("Angle of the major axis", "none: a circle" if is_circle else f"{number(math.degrees(d.angle()))}°"),
        Row("Semi-axes at 1 σ", f"{number(major)}, {number(minor)}"),
        Row("Mean of y in the slice", number(conditional.mean())),
        Row("Standard deviation of y there", number(conditional.std())),
    ]


def pair_drawing(d: Multinormal, sample: Cloud) -> Drawing:
    """Each pair below the diagonal, each marginal on it, and each correlation above it. All panels share one scale."""
    n, corr, sd = d.dimension, d.corr(), d.std()
    drawing = Drawing(Axis(0, n), Axis(0, n), "First variable", "Second variable", bare=True)
    unit, edge = 0.47 / pair_reach(d), np.array([-0.47, 0.47, 0.47, -0.47, -0.47])
    draws, names = sample.dots[: MOST_DOTS // (n - 1)], [f"x{each}" for each in "₁₂₃₄₅"]
    dots = unit * draws
    fits = np.abs(dots) <= 0.47
    for a, b in combinations(range(n), 2):
        drawing.record(f"Draws of {names[a]} and {names[b]}", draws[:, a], draws[:, b], form="cloud")
    for row in range(n):
        for column in range(n):
            x, y = column + 0.5, n - row - 0.5
            drawing.line(x + edge, y + 0.47 * np.array([-1, -1, 1, 1, -1]), Pen("reference", 1, alpha=0.6))
            if row < column:
                label = formatting.number(corr[row, column], 3).replace("-", "−")
                drawing.text(x, y, f"ρ = {label}", "mark", "center", -0.7)
            elif row == column:
                values, logs = _bell(d.marginal(row), Axis(-pair_reach(d), pair_reach(d)))
                heights = np.exp(logs)
                _record_bell(drawing, f"Marginal density of {names[row]}", values, np.nan, heights)
                drawing.line(x + unit * values, y - 0.47 + 0.75 * heights * sd.min() / 0.4, Pen("theory", 2.6))
                drawing.text(x - 0.47, y + 0.47, names[row], "theory")
            else:
                # Moved to the edge, a draw beyond it would stand where none fell.
                shown = dots[fits[:, column] & fits[:, row]]
                drawing.cloud(x + shown[:, column], y + shown[:, row], "sample", 3, 0.55)
                rho = float(np.clip(corr[row, column], -0.99999, 0.99999))
                pair = Binormal(rho=rho)
                for z, pen in zip(RADII[:2], ELLIPSES[1:], strict=True):
                    points = pair.ellipse(z, 61) * sd[[column, row]]
                    drawing.line(x + unit * points[:, 0], y + unit * points[:, 1], pen)
                    # One that was widened to be drawn is not the true one.
                    if rho == corr[row, column]:
                        name = f"{z} σ ellipse of {names[column]} and {names[row]}"
                        drawing.record(name, points[:, 0], points[:, 1], form="outline")
    return drawing


def pair_reach(d: Multinormal) -> float:
    """Each panel runs from minus this to this."""
    return float(f"{3.5 * d.std().max():.2g}")


@cache
def content_drawing(dimension: int) -> Drawing:
    """Walck 28.3."""
    drawing = Drawing(Axis(0.4, 15.6, whole=True), Axis(-0.02, 1.1), "Dimensions", "Probability inside")
    n = np.arange(1.0, 16)
    for z, pen in zip(RADII, ELLIPSES, strict=True):
        content = np.array([math.exp(chance_inside(int(each), z).log) for each in n])
        drawing.line(n, content, pen)
        drawing.record(f"Inside {z} σ", n, content)
        drawing.marks(n, content, "theory", 5)
        drawing.marks(dimension, content[dimension - 1], "region", 11)
        drawing.text(n[3 * z], content[3 * z], f"{z} σ", "theory", down=-1.2)
    return drawing

"""The plane of skewness and excess kurtosis."""

import math
from typing import NamedTuple

import numpy as np

import engine as e
from engine.facts import ShapeCurve, ShapePoint
from engine.numerics.arrays import Array
from engine.parameters import Parameter
from engine.queries import shapes
from explorer.caching import shared_cache
from explorer.page.sliders import Slider
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text.formatting import name_with_values

X, Y = Axis(-1.6, 3.2), Axis(-2.4, 12.6)
CURVE, COUNTS = Pen("theory", 2, alpha=0.8), Pen("pin3", 2, (6, 4))


@shared_cache
def _curves() -> list[tuple[ShapeCurve, Pen, Array, Array]]:
    """Each with its pen, its points, and the point at which its label stands."""
    found = []
    for d, curve in shapes.landmarks():
        if isinstance(curve, ShapeCurve):
            points = shapes.path(d, curve.parameter, [*curve.values, curve.label_at])
            found.append((curve, COUNTS if d.discrete else CURVE, points[:-1], points[-1]))
    return found


@shared_cache
def _points() -> list[tuple[ShapePoint, tuple[float, float]]]:
    return [(mark, (d.skewness(), d.kurtosis())) for d, mark in shapes.landmarks() if isinstance(mark, ShapePoint)]


def _between(drawing: Drawing, s: Array, below: Array, above: Array, token: str, alpha: float) -> None:
    drawing.polygon([*s, *s[::-1]], drawing.y.place([*below, *above[::-1]]), token, alpha)


class Trail(NamedTuple):
    """Where one slider takes the shape."""

    parameter: Parameter
    values: list[float]
    points: Array


def trails_of(d: e.Distribution) -> list[Trail]:
    """For the noncentral beta they take seconds."""
    trails = []
    for parameter in d.parameters:
        stops = Slider.of(parameter).reaching(d.values[parameter.name]).stops
        values = sorted({*stops[:: max(1, len(stops) // 40)], stops[-1], d.values[parameter.name]})
        trails.append(Trail(parameter, values, shapes.path(d, parameter.name, values)))
    return trails


def plane(d: e.Distribution, trails: list[Trail]) -> Drawing:
    drawing, s = Drawing(X, Y, "Skewness", "Excess kurtosis"), np.linspace(X.start, X.end, 80)
    least = shapes.least_kurtosis(s)
    _between(drawing, s, np.full(s.size, Y.start), least, "reference", 0.3)
    _between(drawing, s, least, shapes.gamma_kurtosis(s), "theory", 0.1)
    right = np.linspace(0.01, X.end, 60)
    _between(drawing, right, shapes.gamma_kurtosis(right), shapes.inverse_gamma_kurtosis(right), "pin1", 0.13)
    for x, y, label, token in (
        (2.4, 0, "impossible", "mark"),
        (-1.15, 0.9, "beta", "theory"),
        (2.17, 11.2, "F", "pin1"),
    ):
        drawing.text(x, y, label, token, "center")
    for curve, pen, points, at in _curves():
        drawing.contour(X.place(points[:, 0]), Y.place(points[:, 1]), pen, curve.label, (at[0], at[1]), room=0.35)
        drawing.record(curve.label, points[:, 0], points[:, 1], {"Parameter": curve.values}, form="path")
    for (label, side, down), point in _points():
        drawing.marks(*point, "mark", 8)
        drawing.text(*point, label, "mark", side, down)
        drawing.record(label, *point, form="cloud")
    drawing.record("The least possible kurtosis", s, least)
    # Backwards, since each goes before those already recorded.
    for parameter, values, points in reversed(trails):
        drawing.line(X.place(points[:, 0]), Y.place(points[:, 1]), Pen("region", 2.6, alpha=0.8))
        name = f"{d.title} as {parameter.symbol} grows"
        drawing.record(name, points[:, 0], points[:, 1], {"Parameter": values}, form="path", main=True)
    skewness, kurtosis = d.skewness(), d.kurtosis()
    if math.isfinite(skewness + kurtosis):
        drawing.crosshair(float(X.place(skewness)), float(Y.place(kurtosis)))
        drawing.record(name_with_values(d), skewness, kurtosis, form="cloud", main=True)
    return drawing


def is_in_view(d: e.Distribution) -> bool:
    return X.start <= d.skewness() <= X.end and Y.start <= d.kurtosis() <= Y.end

"""The plane of skewness and excess kurtosis."""

import math
from typing import NamedTuple

import numpy as np

import engine as e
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

POINTS = {
    "normal": (e.Normal(), "right", -1.1),
    "uniform": (e.Uniform(), "right", -0.6),
    "Laplace": (e.Laplace(), "right", -0.6),
    "logistic": (e.Logistic(), "right", -0.6),
    "exponential": (e.Exponential(), "right", -0.9),
    "half-normal": (e.HalfNormal(), "left", -0.3),
    "Gumbel max": (e.GumbelMax(), "right", -1.2),
    "Gumbel min": (e.GumbelMin(), "center", -1.6),
    "Moyal": (e.Moyal(), "right", -1),
    "Rayleigh": (e.Rayleigh(), "left", 0.2),
    "Maxwell": (e.Maxwell(), "right", -1.3),
}
"""Each with the side and the line on which its label finds room."""

CURVES = {
    "gamma, χ²": (e.Gamma(), "shape", np.geomspace(0.3, 1e4, 60), 0.52),
    "log-normal": (e.Lognormal(), "sigma", np.linspace(0.01, 0.7, 40), 0.56),
    "Weibull": (e.Weibull(), "shape", np.geomspace(0.75, 1e3, 70), 16),
    "Student’s t": (e.StudentT(), "df", 4 + np.geomspace(0.4, 1e3, 20), 4.8),
    "Pareto": (e.Pareto(), "shape", np.geomspace(9, 1e3, 20), 16),
    "Poisson": (e.Poisson(), "mu", np.geomspace(0.08, 1e4, 50), 0.115),
    "geometric": (e.Geometric(), "p", np.linspace(0.01, 0.9, 30), 0.8),
    "Bernoulli": (e.Bernoulli(), "p", np.linspace(0.05, 0.9, 70), 0.12),
}
"""Each with the parameter that runs along it, its values, and the one at which the label stands."""


@shared_cache
def _curves() -> list[tuple[str, Pen, Array, Array]]:
    return [
        (label, COUNTS if d.discrete else CURVE, shapes.path(d, name, values), shapes.path(d, name, [at])[0])
        for label, (d, name, values, at) in CURVES.items()
    ]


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
    for label, pen, points, at in _curves():
        drawing.contour(X.place(points[:, 0]), Y.place(points[:, 1]), pen, label, (at[0], at[1]), room=0.35)
        drawing.record(label, points[:, 0], points[:, 1], {"Parameter": CURVES[label][2]}, form="path")
    for label, (each, side, down) in POINTS.items():
        point = each.skewness(), each.kurtosis()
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

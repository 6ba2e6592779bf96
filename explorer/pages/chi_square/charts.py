"""The four χ² charts. With a noncentrality their curves are those of the noncentral distribution."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.inference.chi_square import APPROXIMATIONS, Approximation, Reduced, chi_square
from engine.numerics.arrays import Array
from engine.queries.regions import Chance
from explorer.caching import shared_cache
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text import formatting

CHOSEN, OTHER, CENTRAL = Pen("theory", 3.4), Pen("theory", 1.5, alpha=0.7), Pen("reference", 2, alpha=0.7)
DASHES = dict(
    zip(APPROXIMATIONS, [Pen("pin1", 2.2, (12, 5)), Pen("pin2", 2.2, (6, 4)), Pen("pin3", 2.4, (3, 4))], strict=True)
)

LEVELS = (0.001, 0.01, 0.1, 0.5, 0.9, 0.99)
RATIOS = (1.0, 1.2, 1.5, 2.0, 3.0, 5.0)
DF_POINTS = 36
LABEL_GAP = 0.065
"""Labels nearer to each other than this share of the axis go on different lines."""


@dataclass(frozen=True)
class Point:
    """The marked point, and the settings that all the charts share."""

    df: float
    chi2: float
    nc: float
    chance: Chance
    overlays: tuple[str, ...]

    @property
    def quantity(self) -> str:
        return "Power" if self.nc else "p-value"

    def level_axis(self, floor: float) -> Axis:
        """Down to the floor, or in steps of six decades further if the point lies below it. Power is read linearly."""
        if self.nc:
            return Axis(-0.02, 1.06)
        bottom = min(math.log10(floor), -6 * math.ceil(-self.chance.log / math.log(10) / 6))
        return Axis(bottom, -0.03 * bottom, log=True)

    def height(self, axis: Axis) -> float:
        return float(axis.place_logs(np.array(self.chance.log)))

    @property
    def df_axis(self) -> Axis:
        return Axis(0, max(3, math.ceil(math.log10(self.df) + 0.05)), log=True)


def _name(df: float, nc: float) -> str:
    return formatting.name_with_values(chi_square(df, nc))


def _approximation(name: str) -> str:
    return f"{APPROXIMATIONS[name]} approximation"


def _draw_logs(drawing: Drawing, name: str, x: Array, logs: Array, pen: Pen) -> None:
    drawing.line(drawing.x.place(x), drawing.y.place_logs(logs), pen)
    drawing.record(name, x, logs, logs=True, main=pen is CHOSEN)


def _draw(drawing: Drawing, name: str, x: Array, y: ArrayLike, pen: Pen) -> None:
    drawing.line(drawing.x.place(x), drawing.y.place(y), pen)
    drawing.record(name, x, y, main=pen is CHOSEN)


def levels_chart(point: Point, dfs: tuple[float, ...], floor: float) -> Drawing:
    """PDG's figure 1."""
    widest = chi_square(max(*dfs, point.df), point.nc)
    high = max(widest.isf(1e-4 if point.nc else floor), point.chi2)
    x = Axis(
        min(0, math.floor(math.log10(max(point.chi2, 1e-6)))), math.ceil(4.2 * math.log10(1.1 * high)) / 4, log=True
    )
    y = point.level_axis(floor)
    drawing = Drawing(x, y, "Critical value of χ²" if point.nc else "χ²", point.quantity)
    line, last, depth = 0, -math.inf, -y.start if y.log else 4
    for df in sorted({*dfs, point.df}):
        places, logs = _tail(df, point.nc, x, depth)
        drawing.record(_name(df, point.nc), x.values(places), logs, logs=True, main=df == point.df)
        heights = y.place_logs(logs)
        # Near the top the curves are furthest apart.
        height = min(max(0.2 * y.start, -2.6), 0.04 * y.start) if y.log else 0.85
        near_top = float(np.interp(-height, -heights, places))
        line, last = (line + 1 if near_top - last < LABEL_GAP * x.span else 0), near_top
        height -= 0.09 * y.span * (line % 8)
        if df == point.df and abs(height - point.height(y)) < 0.06 * y.span:
            # Or the marked point would cover it.
            height = point.height(y) - 0.09 * y.span
        at = float(np.interp(-height, -heights, places)), height
        drawing.contour(places, heights, CHOSEN if df == point.df else OTHER, formatting.number(df), at)
    places, logs = _tail(point.df, 0, x, depth)
    values = x.values(places)
    if point.nc:
        _draw_logs(drawing, _name(point.df, 0), values, logs, CENTRAL)
    for name in point.overlays:
        _draw_logs(drawing, _approximation(name), values, Approximation(name, point.df).logsf(values), DASHES[name])
    drawing.crosshair(x.clamp(float(x.place(point.chi2))), point.height(y))
    return drawing


@lru_cache(maxsize=128)
def _tail(df: float, nc: float, x: Axis, decades: float) -> tuple[Array, Array]:
    """With extra points on the shoulder, which is sharp at large df."""
    d = chi_square(df, nc)
    shoulder = d.mean() + d.std() * np.linspace(-3, min(3 * math.sqrt(decades), 60), 50)
    places = np.union1d(np.linspace(x.start, x.end, 90), np.clip(x.place(shoulder), x.start, x.end))
    return places, d.logsf(x.values(places))


def _grid(axis: Axis) -> Array:
    return axis.values(np.linspace(axis.start, axis.end, DF_POINTS))


def _dfs(point: Point, rough: bool = False) -> Array:
    """Each costs the curves through the point a search, so a `rough` one does with every other."""
    grid = _grid(point.df_axis)
    return np.union1d([*grid[::2], grid[-1]] if rough else grid, [point.df])


@lru_cache(maxsize=256)
def _at_df(df: float, nc: float) -> tuple[Array, Array]:
    """The reduced χ² at each of LEVELS, and the log-level at each of RATIOS."""
    reduced = Reduced.exact(df, nc)
    return reduced.isf(LEVELS), reduced.logsf(RATIOS)


@shared_cache
def _on_grid(axis: Axis, nc: float) -> tuple[Array, Array]:
    """`_at_df`, with a row for each point of the grid."""
    ratios, logs = zip(*(_at_df(df, nc) for df in _grid(axis)), strict=True)
    return np.array(ratios), np.array(logs)


def _contours(point: Point) -> tuple[Array, Array]:
    """`_at_df` along `_dfs`, with a row for each curve."""
    _, order = np.unique([*_grid(point.df_axis), point.df], return_index=True)
    parts = zip(_on_grid(point.df_axis, point.nc), _at_df(point.df, point.nc), strict=True)
    ratios, logs = (np.vstack(each)[order].T for each in parts)
    return ratios, logs


def reduced_chart(point: Point, rough: bool) -> Drawing:
    """PDG's figure 3."""
    x, dfs, ratio = point.df_axis, _dfs(point), point.chi2 / point.df
    y = Axis(0, 4 * 2 ** max(0, math.ceil(math.log2(max(1.1 * ratio, 1) / 4))))
    drawing = Drawing(x, y, "Degrees of freedom", "Reduced χ²")
    places, curves = x.place(dfs), _contours(point)[0]
    for index, (level, curve) in enumerate(zip(LEVELS, curves, strict=True)):
        drawing.record(f"{point.quantity} {100 * level:g}%", dfs, curve)
        # Each label has a height of its own, or else a place of its own where its curve stays lower.
        free = (curve <= y.end * (0.9 - 0.13 * index)) & (places >= 0.2 + 0.5 * max(0, index - 3))
        at = int(free.argmax()) if free.any() else 0
        drawing.contour(places, y.place(curve), OTHER, f"{100 * level:g}%", (places[at], float(y.place(curve[at]))))
    level, dfs = math.exp(point.chance.log), _dfs(point, rough)
    if 1e-300 < level < 1 - 1e-12:
        yours = formatting.probability(point.chance)
        ratios = [Reduced.exact(df, point.nc).isf(level) for df in dfs]
        _draw(drawing, f"{point.quantity} {yours} (yours)", dfs, ratios, CHOSEN)
        for name in point.overlays if not point.nc else ():
            ratios = [Reduced.approximate(name, df).isf(level) for df in dfs]
            _draw(drawing, f"{_approximation(name)} of yours", dfs, ratios, DASHES[name])
    drawing.crosshair(math.log10(point.df), ratio)
    return drawing


def ratio_chart(point: Point, floor: float, rough: bool) -> Drawing:
    """Walck's figure 7."""
    x, y, dfs, ratio = point.df_axis, point.level_axis(floor), _dfs(point), point.chi2 / point.df
    drawing = Drawing(x, y, "Degrees of freedom", point.quantity)
    places, curves = x.place(dfs), _contours(point)[1]
    for each, logs in zip(RATIOS, curves, strict=True):
        heights = y.place_logs(logs)
        drawing.record(f"χ²/ν = {each:g}", dfs, logs, logs=True)
        deep = float(np.interp(-y.start - 0.25 * y.span, -np.minimum.accumulate(heights), places))
        place = min(deep, 0.92 * x.end)
        drawing.contour(places, heights, OTHER, f"{each:g}", (place, float(np.interp(place, places, heights))))
    dfs = _dfs(point, rough)
    chosen = np.array([Reduced.exact(df, point.nc).logsf(ratio) for df in dfs])
    _draw_logs(drawing, f"χ²/ν = {formatting.number(ratio)} (yours)", dfs, chosen, CHOSEN)
    for name in point.overlays if not point.nc else ():
        logs = np.array([Reduced.approximate(name, df).logsf(ratio) for df in dfs])
        _draw_logs(drawing, f"{_approximation(name)} of yours", dfs, logs, DASHES[name])
    drawing.crosshair(math.log10(point.df), point.height(y))
    return drawing


def density_axis(point: Point) -> Axis:
    low, high = chi_square(point.df).ppf(1e-4), chi_square(point.df, point.nc).isf(1e-4)
    return Axis(0 if low < high / 3 else low, max(high, min(1.05 * point.chi2, 2 * high - low)))


def density_chart(point: Point, x: Axis) -> Drawing:
    """PDG's figure 2."""
    central, d = chi_square(point.df), chi_square(point.df, point.nc)
    values = np.unique(np.clip([*np.linspace(x.start, x.end, 300), point.chi2], x.start + 1e-4 * x.span, x.end))
    top = central.pdf(max(point.df - 2, 0.25))
    drawing = Drawing(x, Axis(0, 1.2 * top), "χ²", "Density")
    tail = values >= point.chi2
    for each, pen in [(central, CENTRAL)] * bool(point.nc) + [(d, CHOSEN)]:
        logs = each.logpdf(values)
        heights = drawing.y.place_logs(logs)
        drawing.area(values[tail], heights[tail], "region" if each is d else "reference", 0.5)
        _draw_logs(drawing, formatting.name_with_values(each), values, logs, pen)
    for name in point.overlays:
        _draw(drawing, _approximation(name), values, Approximation(name, point.df).pdf(values), DASHES[name])
    drawing.handle(float(x.place(point.chi2)))
    return drawing

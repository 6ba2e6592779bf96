"""The χ² page: ties its state to the charts, and puts the result into words."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

from engine.inference.chi_square import APPROXIMATIONS, Approximation, chi_square, df_through
from engine.queries.regions import Chance
from explorer.page.store import Remembered, derived
from explorer.page.view import View, plot
from explorer.pages.chi_square import charts
from explorer.pages.chi_square.state import DF, STATISTIC, ChiSquareState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text import answers, formatting
from explorer.text.parsing import read_pair

VERDICTS = (
    (0.95, "That is suspiciously good: it may be luck, or errors that are too large, or selected data."),
    (0.1, "That is unremarkable: it does not count against the model, nor prove it."),
    (0.05, "That is weak evidence against the model: not significant at 5%."),
    (0.01, "That is moderate evidence against the model or its errors: significant at 5%, but not at 1%."),
    (0.001, "That is strong evidence against the model or its errors: significant at 1%."),
    (-math.inf, "That is very strong evidence against the model or its errors: significant at 0.1%."),
)
"""For a p-value above each of these. One that equals a significance level is significant at it."""


def meaning(p_value: Chance) -> str:
    p = round(math.exp(p_value.log), 12)
    verdict = next(text for bound, text in VERDICTS if p > bound)
    if p > VERDICTS[0][0]:
        size, chance = "this small or smaller", p_value.complement()
    else:
        size, chance = "at least this large", p_value
    return f"A correct model gives a χ² {size} with probability {formatting.probability(chance, 3)}. {verdict}"


class ApproximationRow(NamedTuple):
    name: str
    title: str
    pen: Pen
    error_here: str
    largest_error: str


@lru_cache(maxsize=1024)
def _largest_error(approximation: Approximation) -> str:
    return formatting.number(approximation.largest_error(), 2)


class ChiSquareView(View[ChiSquareState]):
    heading, route, menu = "χ² charts", "/chi-square", ("Look up", 110)
    state_type = ChiSquareState

    _pointer_axes = Remembered[Mapping[str, tuple[Axis, Axis]]]({})
    """What the pointer keeps within. The charts grow to hold the point, so a drag past an edge would run away."""

    @derived
    def level(self) -> Chance:
        return self.state.beyond()

    @derived
    def chance(self) -> Chance:
        """What the charts give: the power, or without a noncentrality the p-value."""
        return self.state.beyond(self.state.nc) if self.state.nc else self.level

    @derived
    def point(self) -> charts.Point:
        state = self.state
        overlays = tuple(name for name in APPROXIMATIONS if state.value(name))
        return charts.Point(state.df, state.statistic, state.nc, self.chance, overlays)

    @plot()
    def levels(self) -> Drawing:
        return charts.levels_chart(self.point, self.state.curves, self.state.floor)

    @plot()
    def reduced(self) -> Drawing:
        return charts.reduced_chart(self.point, rough=self.live)

    @plot()
    def ratio(self) -> Drawing:
        return charts.ratio_chart(self.point, self.state.floor, rough=self.live)

    @plot()
    def density(self) -> Drawing:
        return charts.density_chart(self.point, self.held("density", lambda: charts.density_axis(self.point)))

    def _axes(self) -> dict[str, tuple[Axis, Axis]]:
        return {name: (drawing.x, drawing.y) for name in self.plots if (drawing := self.drawing(name))}

    def settle(self) -> None:
        self._pointer_axes = self.held("pointer", self._axes)

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {name: partial(self._move_point, name) for name in self.plots}

    def _move_point(self, chart: str, place: str) -> None:
        """To where a chart was clicked."""
        state, axes = self.state, (self._pointer_axes or self._axes())[chart]
        x, y = (float(axis.values(axis.clamp(each))) for axis, each in zip(axes, read_pair(place), strict=True))
        level = min(max(y, 1e-300), 0.999)
        if chart == "levels":
            df, chi2 = round(df_through(x, math.log(level), DF.high, state.nc)), x
        elif chart == "density":
            df, chi2 = state.df, x
        else:
            df = round(min(x, DF.high))
            chi2 = y * df if chart == "reduced" else chi_square(df, state.nc).isf(level)
        state.enter("df", str(df))
        state.enter("chi2", f"{min(chi2, STATISTIC.high):.{3 + len(str(round(df))) // 2}g}")

    # For the templates

    @property
    def sigmas(self) -> str:
        level = self.level
        if level.log > level.log_complement:
            low = answers.sigmas(level.complement(), formatting.DIGITS)
            return low and f"as rare as {low} in the lower tail"
        one, two = (answers.sigmas(level, formatting.DIGITS, two_sided) for two_sided in (False, True))
        return one and f"as rare as {one} in one tail, or {two.removesuffix(', 2-sided')} in both"

    @property
    def meaning(self) -> str:
        return meaning(self.level)

    @property
    def approximations(self) -> list[ApproximationRow]:
        rows = []
        for name, title in APPROXIMATIONS.items():
            each = Approximation(name, self.state.df)
            error = each.relative_error(self.state.statistic)
            here = (
                "far too high"
                if error > 99
                else "far too low"
                if error < -0.99
                else f"{'+' * (error > 0)}{formatting.number(float(f'{100 * error:.2g}'), 2)}%"
            )
            rows.append(ApproximationRow(name, title, charts.DASHES[name], here, _largest_error(each)))
        return rows

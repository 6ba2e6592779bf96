"""The χ² page: ties its state to the charts, and puts the result into words."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from engine.inference.chi_square import APPROXIMATIONS, Approximation, chi_square, df_through
from engine.queries.regions import Chance
from explorer.components.background import Runner
from explorer.components.page import Page, read_pair
from explorer.components.plot import Plot
from explorer.pages.chi_square import charts
from explorer.pages.chi_square.state import DF, STATISTIC, ChiSquareState
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing, Pen
from explorer.text import answers, formatting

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


@lru_cache(maxsize=256)
def _largest_error(approximation: Approximation) -> str:
    return formatting.number(approximation.largest_error(), 2)


class ChiSquarePage(Page[ChiSquareState]):
    name, heading = "chi_square", "χ² charts"

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = ChiSquareState(link)
        self.plots = {name: Plot() for name in ("levels", "reduced", "ratio", "density")}
        self._drawn: dict[str, Drawing] = {}
        self._pointed_in: dict[str, tuple[Axis, Axis]] = {}

    def refresh(self, live: bool) -> None:
        point = charts.Point.of(self.state)
        if not live:
            self._pointed_in.clear()
        with np.errstate(all="ignore"):
            self._drawn = {
                "levels": charts.levels_chart(point, self.state.curves),
                "reduced": charts.reduced_chart(point),
                "ratio": charts.ratio_chart(point),
                "density": charts.density_chart(point, self._drawn["density"].x if live else None),
            }
        for name, drawing in self._drawn.items():
            self.plots[name].show(drawing)

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {name: partial(self._point, name) for name in self.plots}

    def _point(self, chart: str, place: str) -> None:
        """Move the point to where a chart was clicked. A drag keeps within the axes that it started in."""
        state, drawn = self.state, self._drawn[chart]
        axes = self._pointed_in.setdefault(chart, (drawn.x, drawn.y))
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

    @property
    def level(self) -> Chance:
        return self.state.beyond()

    @property
    def sigmas(self) -> str:
        level = self.level
        if level.log > level.log_complement:
            low = answers.sigmas(level.complement(), formatting.DIGITS)
            return low and f"like {low}, 1-sided, on the low side"
        one, two = (answers.sigmas(level, formatting.DIGITS, two_sided) for two_sided in (False, True))
        return f"like {one}, 1-sided, or {two}"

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

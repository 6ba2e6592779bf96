"""A polynomial through points, with its error band and residuals."""

from dataclasses import dataclass

import numpy as np

from engine.inference.fitting.data import FitError
from engine.inference.least_squares import fit_polynomial
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.result import MOST_POINTS, Result, goodness
from explorer.plotting.curves import THEORY
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around
from explorer.text import formatting
from explorer.text.fitting import with_error

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SMALLEST_ERROR = 1e-50


def _term(power: int, origin: float) -> str:
    base = f"(x {'−' if origin > 0 else '+'} {formatting.number(abs(origin), 12)})" if origin else "x"
    return "Constant" if power == 0 else base if power == 1 else base + str(power).translate(_RAISED)


@dataclass(frozen=True)
class Line:
    choice: Choice
    degree: int

    def __call__(self) -> Result:
        choice = self.choice
        if choice.x == choice.y:
            raise FitError("least squares needs one column of numbers for x and another for y")
        (x, y, *given), lines = choice.rows(choice.x, choice.y, choice.errors)
        errors = given[0] if given else None
        if errors is not None and (bad := errors < SMALLEST_ERROR).any():
            raise FitError(
                f"an error must be above 0 (at least 1e-50), but line {lines[bad][0]} has {errors[bad][0]:g}"
            )
        if (different := np.unique(x).size) <= self.degree or x.size < self.degree + 1 + (errors is None):
            raise FitError(f"degree {self.degree} needs more points than these {x.size}, at {different} different x")
        fit = fit_polynomial(x, y, errors, self.degree)

        shown = np.unique(np.linspace(0, x.size - 1, MOST_POINTS).round().astype(int))
        across, size = around(x), 8 if x.size < 200 else 4
        grid, bars = np.linspace(across.start, across.end, 200), np.zeros(x.size) if errors is None else errors
        curve, band = fit.at(grid)
        up = around(y - bars, y + bars, fit.at(x[shown])[0])
        main = Drawing(across, up, choice.name(choice.x), choice.name(choice.y))
        main.polygon([*grid, *grid[::-1]], up.place([*(curve - band), *(curve + band)[::-1]]), "theory", 0.2)
        main.segments(x[shown], (y - bars)[shown], x[shown], (y + bars)[shown], Pen("sample-dark", 1.4))
        main.cloud(x[shown], y[shown], "sample-dark", size, 0.9)
        main.line(grid, up.place(curve), THEORY)
        name = "Data" if shown.size == x.size else f"Data, thinned from {x.size:,} rows"
        main.record(name, x[shown], y[shown], {} if errors is None else {"Standard error": errors[shown]}, form="cloud")
        main.record(f"Fitted polynomial of degree {self.degree}", grid, curve, {"Standard error": band})

        pulls = Drawing(across, around(fit.residuals, [-2, 2]), choice.name(choice.x), "Residual / error")
        pulls.polygon(grid[[0, -1, -1, 0]], [-1, -1, 1, 1], "theory", 0.1)
        pulls.line(grid[[0, -1]], [0, 0], Pen("reference", 1.6, DASHED))
        pulls.cloud(x[shown], fit.residuals[shown], "sample-dark", size, 0.9)
        pulls.record("Residuals", x[shown], fit.residuals[shown], form="cloud")

        # Far from zero, as years are, the rounded coefficients of plain powers would not give the curve back.
        near = round(fit.centre, -int(np.floor(np.log10(fit.reach))))
        origins = [0.0, near] if self.degree and abs(fit.centre) > 3 * fit.reach else [0.0]
        tables = [
            [
                (_term(power, origin), *with_error(each.value, each.error))
                for power, each in enumerate(fit.coefficients(origin))
            ]
            for origin in origins
        ]
        count = f"{x.size:,} points" if shown.size == x.size else f"{shown.size:,} of {x.size:,} points"
        facts = {"tables": tables, "test": fit.fit and goodness(fit.fit), "scatter": fit.scatter}
        return Result([(f"{count}, the fit, and its band of one standard error", main), ("Residuals", pulls)], facts)

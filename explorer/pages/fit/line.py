"""A polynomial through points, with its error band and residuals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.experiments.samples import Estimate
from engine.inference.fitting.data import FitError
from engine.inference.least_squares import LeastSquares, least_squares, solution_of
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.result import MOST_POINTS, Result, goodness
from explorer.pages.fit.verdicts import Question, Row, Verdict, estimate_row, interval_text, null_plot, percent
from explorer.plotting.curves import THEORY
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around
from explorer.text import formatting
from explorer.text.fitting import digits_for

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SMALLEST_ERROR = 1e-50


def _term(power: int, origin: float) -> str:
    base = f"(x {'−' if origin > 0 else '+'} {formatting.number(abs(origin), 15)})" if origin else "x"
    return "Constant" if power == 0 else base if power == 1 else base + str(power).translate(_RAISED)


def _equation(coefficients: Sequence[Estimate], origin: float) -> str:
    """As a program would take it. Coefficients that are rounded to their errors need not give the curve back."""
    base = f"(x {'-' if origin > 0 else '+'} {formatting.number(abs(origin), 15)})" if origin else "x"
    terms = []
    for power, (value, error) in enumerate(coefficients):
        factor = "" if power == 0 else f"*{base}" if power == 1 else f"*{base}^{power}"
        terms.append(formatting.number(value, digits_for(value, error, formatting.PROMISED_DIGITS)) + factor)
    return " + ".join(terms).replace("+ -", "- ")


def _correlation(r: float) -> str:
    """With the digits that tell it from 1."""
    return formatting.number(r, 6 if abs(r) < 0.99999 else 12)


def _prediction(found: LeastSquares, x: float, level: float) -> list[Row]:
    value, error, interval, new = found.predict(x, level=level)
    shown = formatting.number(value, digits_for(value, error))
    remark = f"standard error {formatting.with_error(error, error)[0]}"
    label = f"Curve at x = {formatting.number(x, 15)}"
    rows = [(label, shown, f"{remark}; {percent(level)} interval: {interval_text(value, interval)}")]
    if new:
        rows.append(("One new y there", shown, f"{percent(level)} interval: {interval_text(value, new)}"))
    return rows


def _covariance(found: LeastSquares, terms: list[str]) -> dict[str, list[str]]:
    """Variances too large or too small for a float would show as a false 0 or ∞."""
    if not (found.errors.max() < 1e150 and (found.errors.min() > 1e-150 or found.scatter == 0)):
        return {}
    return {term: [formatting.number(each) for each in row] for term, row in zip(terms, found.covariance, strict=True)}


@dataclass(frozen=True)
class Line:
    choice: Choice
    degree: int
    question: Question
    at: float | None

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
        found = least_squares(x, y, errors=errors, degree=self.degree)
        fit = solution_of(found)

        shown = np.unique(np.linspace(0, x.size - 1, MOST_POINTS).round().astype(int))
        chosen = [] if self.at is None else [self.at]
        predicted = [found.predict(each, level=self.question.level) for each in chosen]
        across, size = around(x, *chosen), 8 if x.size < 200 else 4
        grid, bars = np.linspace(across.start, across.end, 200), np.zeros(x.size) if errors is None else errors
        curve, band = fit.at(grid)
        up = around(y - bars, y + bars, fit.at(x[shown])[0], *(each.interval for each in predicted))
        main = Drawing(across, up, choice.name(choice.x), choice.name(choice.y))
        main.polygon([*grid, *grid[::-1]], up.place([*(curve - band), *(curve + band)[::-1]]), "theory", 0.2)
        main.segments(x[shown], (y - bars)[shown], x[shown], (y + bars)[shown], Pen("sample-dark", 1.4))
        main.cloud(x[shown], y[shown], "sample-dark", size, 0.9)
        main.line(grid, up.place(curve), THEORY)
        for place, each in zip(chosen, predicted, strict=True):
            main.line([place, place], each.interval, Pen("region", 3))
            main.marks(place, each.value, "region", 11)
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
                (_term(power, origin), *formatting.with_error(each.value, each.error))
                for power, each in enumerate(fit.coefficients(origin))
            ]
            for origin in origins
        ]
        count = f"{x.size:,} points" if shown.size == x.size else f"{shown.size:,} of {x.size:,} points"
        facts: dict[str, Any] = {"tables": tables, "test": fit.fit and goodness(fit.fit), "scatter": fit.scatter}
        facts["equation"] = _equation(fit.coefficients(origins[-1]), origins[-1])
        facts["covariance"] = _covariance(found, [row[0] for row in tables[0]])
        result = Result([(f"{count}, the fit, and its band of one standard error", main), ("Residuals", pulls)], facts)
        self._infer(found, result, is_outside=self.at is not None and not x.min() <= self.at <= x.max())
        return result

    def _infer(self, found: LeastSquares, result: Result, is_outside: bool) -> None:
        slope, alternative, level = self.question
        rows = [("r", _correlation(found.r), "the correlation of x and y" + ", weighted" * (found.scatter is None))]
        if self.degree and found.scatter != 0:
            test = found.slope_test(slope, alternative=alternative, level=level)
            rows.append(estimate_row("Slope" if self.degree == 1 else f"{_term(self.degree, 0)} coefficient", test))
            result.plots.append((f"The {test.title}", null_plot(test)))
            result.facts |= {"tests": [test], "verdicts": [Verdict.of(test)]}
        result.facts["estimates"] = rows if self.at is None else rows + _prediction(found, self.at, level)
        result.facts["subject"] = "That x is outside the data, where nothing supports the curve." if is_outside else ""

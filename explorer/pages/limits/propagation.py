"""Errors carried through a function, to first and second order and by simulation (PDG 2.5)."""

import math

from engine import FormulaError
from engine.experiments.samples import Estimate
from engine.expressions.errors import shortened
from engine.inference.measured import Measured
from engine.inference.propagation import FUNCTIONS, SMALLEST, WITHOUT_MOMENTS, Expansion, Part, expand
from engine.inference.propagation_draws import Simulation, near_pole, simulate
from explorer.pages.limits import propagation_charts as charts
from explorer.pages.limits.frame import Frames
from explorer.pages.limits.own_formula import OWN
from explorer.pages.limits.propagation_charts import Study, share_text, shares_of
from explorer.pages.limits.report import Chart, Report, blank, located
from explorer.pages.limits.state import LimitsState
from explorer.text.formatting import estimate, number, percent, with_error

DRAWS = 100_000
FEWEST_DRAWS = 500
TITLES = {OWN: "Your own formula…"} | {name: each.title for name, each in FUNCTIONS.items()}

Row = tuple[str, str, str]


def _in_full(each: Estimate) -> str:
    return f"{located(*each) if each.error else number(each.value)} ± {number(each.error)}"


def _to_quote(each: Estimate) -> str:
    return " ".join(with_error(*each)) if each.error else _in_full(each)


def measured_in(state: LimitsState) -> Measured:
    if state.is_own:
        return Measured({name: Estimate(*state.known[name]) for name in state.names}, state.correlations)
    return Measured({"x": Estimate(state.x, state.sx), "y": Estimate(state.y, state.sy)}, [("x", "y", state.rho)])


def _effect(part: Part | None) -> str:
    if part is None:
        return "exact"
    if not (part.is_flat or SMALLEST < min(abs(part.slope), part.error) <= abs(part.slope) < math.inf):
        return ""
    return f"slope {number(part.slope)}, which gives ± {number(part.error, 3)}"


def _expanded_rows(series: Expansion | None) -> list[Row]:
    return [
        ("First order", _in_full(series.first_order) if series else "undefined", "from the slopes: the usual rule"),
        ("Second order", _in_full(series.second_order) if series else "undefined", "with the curvature"),
    ]


def _simulated_rows(draws: Simulation, has_moments: bool) -> list[Row]:
    below, above = draws.reaches
    unsettled = "" if has_moments else ", though the true ones do not exist"
    # Both are rounded to about what the simulation knows of them.
    mean, centre = estimate(draws.mean)[0], estimate(draws.median)[0]
    return [
        ("Simulated", f"{mean} ± {number(draws.spread.error, 3)}", f"the draws’ mean and sd{unsettled}"),
        ("Simulated median", f"{centre} +{number(above, 3)} −{number(below, 3)}", "the middle 68% of the draws"),
    ]


def _misleading(series: Expansion | None, better: Estimate) -> str:
    if not (series and series.is_off_from(better)):
        return ""
    if flat := [name for name, part in series.parts.items() if part.is_flat]:
        # That need not be what puts it off: another input may bend more.
        return (
            f"First order is off: the function bends within the inputs’ range, and the slope in {', '.join(flat)} "
            "is 0 here, which leaves that error out."
        )
    return "First order is off by more than a tenth of its error: the function bends within the inputs’ range."


def _warning(study: Study) -> str:
    title, formula, measured, series, draws = study
    if draws.lost:
        return f"{title} is undefined or beyond 1e100 in {percent(draws.lost_share)} of the draws, which are left out."
    if part := near_pole(formula, measured, draws):
        return (
            f"With {shortened(part)}, the draws come near a division by zero. "
            "At such a pole, the simulated mean and error may never settle: redraw and see."
        )
    return _misleading(series, draws.spread)


def _why_not_simulated(study: Study) -> str:
    title, _, _, series, draws = study
    if draws.kept.size < FEWEST_DRAWS:
        return f"{title} is undefined or beyond 1e100 in nearly all draws."
    if not draws.is_resolved or 0 < draws.spread.error < SMALLEST:
        bending = _misleading(series, series.second_order) if series else ""
        return f"{bending} No simulation is shown: rounding errors would distort it.".strip()
    return ""


def _first_chart(state: LimitsState, frames: Frames, study: Study, is_simulated: bool) -> Chart:
    series, uncertain = study.series, study.measured.uncertain
    if state.is_own and series and series.first_order.error and len(uncertain) > 1:
        frames[0].clear()
        return charts.shares(series)
    return charts.curve(frames[0], study, uncertain[0] if state.is_own else "y") if is_simulated else blank()


def report(state: LimitsState, frames: Frames) -> Report:
    formula, nothing = state.expression, (blank(), blank())
    if state.missing:
        return Report(f"Give a value and an error for {', '.join(state.missing)}.", "", nothing, [])
    title = formula.result or shortened(state.formula) if state.is_own else TITLES[state.function]
    measured, series, obstacle = measured_in(state), None, ""
    try:
        series = expand(formula, measured)
    except FormulaError as error:
        part = shortened(error.text[error.start : error.end])
        obstacle = f"The usual rule fails: at these values, {error.reason.replace('this', part, 1)}."
    lead, answer = f"To first order, {title} =", _to_quote(series.first_order) if series else "undefined"
    notes = {name: _effect(series.parts.get(name)) for name in formula.names} if series else {}
    if not measured.uncertain:
        return Report(lead, answer, nothing, [], obstacle or "No input has an error yet.", notes)

    study = Study(title, formula, measured, series, simulate(formula, measured, DRAWS, state.seed))
    rows, warning = _expanded_rows(series), _why_not_simulated(study)
    first, second = _first_chart(state, frames, study, is_simulated=not warning), blank()
    if not warning:
        rows += _simulated_rows(study.draws, state.function not in WITHOUT_MOMENTS)
        second, warning = charts.histogram(frames[1], study), _warning(study)
    if not state.is_own and series and series.first_order.error and len(series.parts) > 1:
        shares = ", ".join(f"{name} {share_text(share)}" for name, share in shares_of(series))
        rows.append(("Shares of the variance", shares, "to first order"))
    return Report(lead, answer, (first, second), rows, f"{obstacle} {warning}".strip(), notes)

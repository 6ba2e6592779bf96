"""What a class guesses on Fit: the first estimate, the slope, or the first test's p-value. It sees the data."""

from dataclasses import replace

import numpy as np

from engine import Normal, Poisson
from engine.inference.fitting.data import FitError
from engine.inference.results import TestResult, chance_of, sidedness
from explorer.page.headline import Headline, Shown, bounds_in
from explorer.pages.fit import likelihood
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.observed import against_fits
from explorer.pages.fit.sources import CLASSICS, OWN
from explorer.pages.fit.verdicts import estimate_row
from explorer.pages.fit.view import FitView
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around
from explorer.text.parsing import InputError

DOTS = "sample-dark"


def _estimate(view: FitView, data: str) -> Headline:
    state, facts = view.state, view.result.facts
    found = facts["found"]
    rows = zip(found.surface.model.parameters, facts["rows"], strict=True)
    if not (fitted := [(each, row[1]) for each, row in rows if each.name in found.fitted]):
        raise InputError("Every parameter is held, so there is no estimate to guess. Free one of them.")
    each, text = fitted[0]
    held = "".join(f", with {name} = {value:.12g}" for name, value in state.hold)
    cut = f", on the range {state.text('range')}" * bool(state.range)
    question = (
        f"{data} are fitted by maximum likelihood as {state.formula or state.dist.title}{held}{cut}. "
        f"What is the estimate of {likelihood.symbol_of(each)} ({each.meaning})?"
    )
    return Headline(question, found.values[each.name], text, *bounds_in(each.domain))


def _slope(view: FitView, choice: Choice, data: str, test: TestResult) -> Headline:
    assert test.estimate is not None
    degree = view.state.degree
    curve, asked = ("line", "slope") if degree == 1 else (f"polynomial of degree {degree}", "last coefficient")
    question = (
        f"{data} get a least-squares {curve}, of “{choice.name(choice.y)}” against “{choice.name(choice.x)}”. "
        f"What is its {asked}?"
    )
    return Headline(question, test.estimate, estimate_row("", test)[1])


def _p_value(view: FitView, data: str, test: TestResult) -> Headline:
    state = view.state
    if state.is_counting:
        subject = f"A table of counts has the rows {state.typed_counts}"
    else:
        kept = [row[0] for place, row in enumerate(view.result.facts["groups"], 1) if place not in state.omit]
        used = kept[: {"paired": 2, "one_sample": 1}.get(state.test)]
        subject = f"{data} have the group{'s' * (len(used) > 1)} {', '.join(used)}"
    sides = f", {sidedness(test)}" * (state.test in ("paired", "one_sample"))
    question = f"{subject}. Test whether {test.hypothesis} ({test.title}{sides}). What is the p-value?"
    return Headline.of_chance(question, chance_of(test))


def headline(view: FitView) -> Headline:
    state, choice = view.state, view.choice
    if state.data == OWN or not choice:
        raise InputError("The class cannot guess at your own data. Pick one of the classic data sets.")
    if state.tab == "rank":
        raise InputError("A ranking has no single result to guess. Go to the tab “Fit a family”.")
    result, data = view.result, f"The data “{CLASSICS[state.data].title.replace('“', '‘').replace('”', '’')}”"
    if result.problem or not result.facts:
        raise InputError(f"There is no result to guess: {result.problem or 'it is not there yet'}.")
    if state.tab == "likelihood":
        return _estimate(view, data)
    if not (tests := result.facts.get("tests")):
        raise InputError("This curve has no slope to guess. Choose another degree.")
    return _slope(view, choice, data, tests[0]) if state.tab == "line" else _p_value(view, data, tests[0])


def _histogram(view: FitView, choice: Choice) -> Drawing:
    """The page's own, against a curve that is no fit and is taken out again."""
    stand_in = Poisson() if view.state.is_discrete else Normal()
    _, drawing = against_fits(choice.data(), [stand_in], choice.name(choice.column))
    return replace(drawing, lines=[row for row in drawing.lines if row["color"].startswith("sample")], dots=[])


def _points(choice: Choice, across: int, up: int, errors: int = 0) -> Drawing:
    (x, y, *given), _ = choice.rows(across, up, errors)
    bars = given[0] if given else np.zeros(x.size)
    drawing = Drawing(around(x), around(y - bars, y + bars), choice.name(across), choice.name(up))
    drawing.segments(x, y - bars, x, y + bars, Pen(DOTS, 1.4))
    drawing.cloud(x, y, DOTS, 8, 0.7)
    return drawing


def _data(view: FitView, choice: Choice) -> Drawing | None:
    tab = view.state.tab
    if tab == "likelihood":
        return _histogram(view, choice)
    if tab == "line":
        return _points(choice, choice.x, choice.y, choice.errors)
    if tab == "groups" and not view.state.is_counting and choice.group in choice.source.numeric:
        return _points(choice, choice.group, choice.column)
    return None


def shown(view: FitView) -> Shown:
    if view.state.data == OWN or not view.choice or view.state.is_counting:
        return Shown()
    try:
        drawing = _data(view, view.choice)
    except FitError:
        drawing = None
    return Shown(("source", "reading"), drawings={"main": drawing} if drawing else {})

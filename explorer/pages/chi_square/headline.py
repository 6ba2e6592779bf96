"""What a class guesses on the χ² page: the p-value, the χ² that has a given one, or the power."""

from engine.inference.chi_square import chi_square
from explorer.page.headline import Headline, Shown, control, plain_density
from explorer.pages.chi_square.view import ChiSquareView
from explorer.text.formatting import number


def headline(view: ChiSquareView) -> Headline:
    state = view.state
    df, chi2 = f"{state.text('df')} degree{'s' * (state.df != 1)} of freedom", state.text("chi2")
    if state.nc:
        rule = f"above χ² = {chi2}" if state.level is None else f"at the level {state.level.text}"
        question = f"A χ² test on {df} rejects {rule}. What is its power against λ = {state.text('nc')}?"
        return Headline.of_chance(question, view.chance)
    if state.level is None:
        return Headline.of_chance(f"A fit has χ² = {chi2} on {df}. What is its p-value?", view.level)
    question = f"On {df}, which χ² has the p-value {state.level.text}?"
    return Headline(question, state.statistic, number(state.statistic), 0)


def shown(view: ChiSquareView) -> Shown:
    state, slots = view.state, ("alternative",) * bool(view.state.nc)
    df = control("slider", state, "df", "degrees of freedom", "ν")
    if state.level is not None:
        point = df + control("field", state, "level", "p-value")
        return Shown(slots, {"point": point}, {"density": plain_density(chi_square(state.df), "χ²")})
    point = df + control("slider", state, "chi2", "observed", "χ²")
    return Shown(slots, {"point": point}, {"density": view.density} if view.density else {})

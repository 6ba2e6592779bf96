"""What a class guesses on the power page: whichever is solved for."""

from explorer.page.headline import Headline, Shown, bounds_in, control
from explorer.pages.power.view import PowerView
from explorer.text.formatting import number
from explorer.text.parsing import InputError


def headline(view: PowerView) -> Headline:
    state, design, entry = view.state, view.design, view.state.entry
    if view.obstacle:
        raise InputError(f"There is no {state.solve} to guess. {view.obstacle}")
    kind = f"{state.groups} {entry.groups}" if entry.groups else "two-sided" if state.sides == 2 else "one-sided"
    test = f"{entry.title} test, {kind}, at α = {state.text('alpha')}."
    measure, size = f"{entry.measure.name} {entry.measure.symbol}", f"n = {design.n:,} {entry.counted}"
    effect, power = f"the {measure} = {state.text('effect')}", f"a power of {state.text('power')}"
    if state.solve == "n":
        question = f"{test} What n ({entry.counted}) does it take for {power} against {effect}?"
        return Headline(question, design.n, f"{design.n:,}", 0)
    if state.solve == "effect":
        # An effect the other way can have the same power.
        side = "" if entry.groups else f" above {design.no_effect:g}"
        question = f"{test} With {size}, what {measure}{side} does it take for {power}?"
        return Headline(question, design.effect, number(design.effect), *bounds_in(entry.measure.slider.domain))
    return Headline.of_chance(f"{test} With {size}, what is the power against {effect}?", design.power)


def shown(view: PowerView) -> Shown:
    """Without the choice of the unknown, which would turn the answer into a setting."""
    state, entry = view.state, view.state.entry
    sliders = {
        "power": ("target power", "1 − β"),
        "effect": (entry.measure.name, entry.measure.symbol),
        "n": (entry.counted, "n"),
        "alpha": ("significance level", "α"),
    }
    settings = "".join(control("slider", state, key, *words) for key, words in sliders.items() if key != state.solve)
    return Shown(("test",), {"settings": settings})

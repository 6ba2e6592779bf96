"""What a class guesses on Explore: whatever the calculator works out."""

import math
from collections.abc import Collection
from dataclasses import replace

from engine.operations.knobs import with_value
from engine.operations.known import plain
from engine.parameters import number_text
from explorer.page.given import Given, Member, _partners
from explorer.page.headline import Headline, Shown, bounds_in, control, plain_density
from explorer.pages.explore import painting, solving, tables
from explorer.pages.explore.scene import Scene
from explorer.pages.explore.view import ExploreView
from explorer.plotting.drawing import Drawing
from explorer.text import formatting
from explorer.text.parsing import InputError, Level

LONGEST_FORMULA = 160
UNKNOWN, REST = 7.25e77, 8.25e77
"""They stand in a formula for a number that is solved for, and for the weight that is left of it."""


def _named(given: Given, unknowns: Collection[str] = ()) -> str:
    """With every digit, since a legend's six can describe a law with quite another answer."""
    if isinstance(given, Member):
        values = ("?" if name in unknowns else number_text(value) for name, value in given.values.items())
        pairs = (f"{each.symbol} = {value}" for each, value in zip(given.parameters, values, strict=True))
        return f"{given.d.title} ({', '.join(pairs)})"
    text, partners = given.text, _partners(given.text)
    for name, knob in reversed(given.knobs.items()):
        if name in unknowns or partners.get(name) in unknowns:
            text = with_value(text, knob, UNKNOWN if name in unknowns else REST)
    text = text.replace(number_text(UNKNOWN), "?").replace(number_text(REST), "1 − ?")
    return text if len(text) <= LONGEST_FORMULA else text[: LONGEST_FORMULA - 1] + "…"


def _event(view: ExploreView, *bounds: str) -> str:
    """With the calculator's own signs, and the region's bounds unless others are given."""
    region, d = view.region, view.state.dist
    first, second = (*(bounds or [formatting.in_full(d, x) for x in region.bounds]), "")[:2]
    below, below2 = ("<" if strict else "≤" for strict in (region.strict, region.strict2))
    above, above2 = (">" if strict or not d.discrete else "≥" for strict in (region.strict, region.strict2))
    event = {
        "lower": f"X {below} {first}",
        "upper": f"X {above} {first}",
        "between": f"{first} {below} X {below2} {second}",
        "outside": f"X {below} {first} or X {above2} {second}",
    }[region.kind]
    return f"P({event})".replace(" ", "\xa0")


def _bound(view: ExploreView, level: Level) -> Headline:
    """Of two, the upper one."""
    state, region, d = view.state, view.region, view.state.dist
    sign = "=" if not d.discrete else "≥" if region.kind in ("lower", "between") else "≤"
    which = "the smallest " * d.discrete
    if len(region.bounds) == 1:
        asked = f"What is {which}x with {_event(view, 'x')} {sign} {level.text}?"
    else:
        share = "the rest" if region.kind == "between" else "that"
        tails = f"at most half of {share} in each tail" if d.discrete else "equal tails"
        asked = f"{_event(view, 'a', 'b')} {sign} {level.text}, with {tails}. What is {which}b?"
    if d.discrete and not plain(d).parameters:
        # Its values need not be the whole numbers, and a bound between two of them could do as well.
        asked += " Go in the steps of X’s values."
    text = tables.calculation(d, region, level, state.digits, False).bounds[-1]
    # A count's bound may lie one step outside its values.
    ends = (-math.inf, math.inf) if d.discrete else d.support
    return Headline(f"X is {_named(state.given)}. {asked}", region.bounds[-1], text, *ends)


def _parameter(view: ExploreView, answer: solving.Answer) -> Headline:
    """Of two, the first."""
    state, given = view.state, view.state.given
    if not 0 < len(answer.roots) <= (1 if state.is_matching else 2):
        raise InputError(f"There is no single value to guess. {answer.remark} Change the calculator’s settings.")
    each = state.declared(state.unknowns[0])
    name, level = solving.called(given, each), state.text("prob")
    if state.formula:
        # A formula does not show its numbers' symbols.
        is_first = each.name == next(key for key in given.values if key in state.unknowns)
        name = f"the {('first ' if is_first else 'second ') * state.is_matching}missing number"
    if state.is_matching:
        side = ">" if state.region == "outside" else "≤"
        facts = f"P(X ≤ {state.text('x')}) = {level} and P(X {side} {state.text('x2')}) = {state.text('prob2')}"
    else:
        facts = f"{_event(view)} {answer.sign} {level}"
    if answer.roots[1:]:
        asked = f"Two values of {name} give this. What is the {'smaller' if answer.roots[0].is_shown else 'larger'}?"
    else:
        asked = (
            f"What is {name}?" if answer.sign == "=" else f"What is {name}, if it is whole and only just gives this?"
        )
    question = f"X is {_named(given, state.unknowns)}, and {facts}. {asked}"
    return Headline(question, given.values[each.name], view.solved_texts[each.name], *bounds_in(each.domain))


def headline(view: ExploreView) -> Headline:
    state = view.state
    if answer := view.solved:
        return _parameter(view, answer)
    if (level := state.level) is not None:
        return _bound(view, level)
    question = f"X is {_named(state.given)}. What is {_event(view)}?"
    return Headline.of_chance(question, view.region.chance(state.dist), state.digits)


def _shaded(view: ExploreView) -> Drawing:
    scene = replace(Scene.of(view.state, view.viewport.x_axis, view.region, None), theory=True, pins=[])
    return painting.density_drawing(scene, scene.y_axes(view.state.logy)[0])


def shown(view: ExploreView) -> Shown:
    state = view.state
    if not state.solve:
        is_bound_asked = state.level is not None
        density = plain_density(state.dist, "x", state.logx, state.logy) if is_bound_asked else _shaded(view)
        return Shown(("formula", "parameters"), drawings={"density": density})
    if state.formula:
        # Its text, its title and its sliders all hold the unknown.
        return Shown()
    known = (each for each in state.given.parameters if each.name not in state.unknowns)
    sliders = "".join(control("slider", state, each.name, each.meaning, each.symbol) for each in known)
    return Shown(("formula",), {"parameters": sliders})

"""What a class guesses on the dice page: the probability of the pattern or the sum that is plotted."""

import math
from fractions import Fraction

from explorer.page.headline import Headline, Shown
from explorer.pages.dice import tables
from explorer.pages.dice.view import DiceView


def _event(view: DiceView) -> str:
    row = view.followed
    if view.state.by == "sum":
        return f"a sum of {row.name}"
    if row.spelled:
        return f"“{row.name.lower()}” ({row.spelled})"
    if len(row.pattern) == 1:
        return "the same face on all"
    if max(row.pattern) == 1:
        return "a different face on each"
    return f"the pattern {tables.spelled(row.pattern)}, which counts the dice that show each face"


def headline(view: DiceView) -> Headline:
    state, row = view.state, view.followed
    dice = "die" if state.dice == 1 else "dice"
    if state.throw.is_fair:
        thrown = f"fair {dice} with {state.sides} sides"
    else:
        thrown = f"loaded {dice}, whose {state.sides} faces have the weights {view.weights_text}"
    question = f"You throw {state.dice} {thrown}. What is the probability of {_event(view)}?"
    value = math.nan if 0 < row.value < Fraction(1, 10**300) else float(row.value)
    return Headline(question, value, row.probability, 0, 1)


def shown(view: DiceView) -> Shown:
    return Shown(("dice",))

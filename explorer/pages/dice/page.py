"""The dice page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.dice.state import DiceParameters
from explorer.pages.dice.view import DiceView

__all__ = ["Dice"]


class Dice(DiceParameters, Page):
    """The patterns in a throw of dice, exact and rolled, and an exact test of observed counts.

    `Dice(dice=4, weights=(1, 1, 1 / 3), rolls=500)` rolls four loaded dice of three sides 500 times, and
    `Dice(counts=(5, 3, 1), expected=(1, 2, 3))` tests these counts against those ratios.
    """

    _view_type = DiceView

"""The power page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.power.state import PowerParameters
from explorer.pages.power.view import PowerView

__all__ = ["Power"]


class Power(PowerParameters, Page):
    """The power of a t, F or χ² test: its statistic under both hypotheses, and the power against the effect and n.

    `Power(test="paired_t", effect=0.4, n=20)` gives the power, and `Power(effect=0.4, solve="n", power=0.9)` the n
    that reaches a target. Setting `n` or `effect` while it is the unknown goes back to solving for the power.
    """

    _view_type = PowerView

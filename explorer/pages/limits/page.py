"""The limits page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.limits.state import LimitsParameters
from explorer.pages.limits.view import LimitsView

__all__ = ["Limits"]


class Limits(LimitsParameters, Page):
    """Confidence limits, weighted means, σ against p, coverage and the propagation of errors, each with its pictures.

    `Limits(observed=5, background=8, level=0.95)` gives the upper limit on a Poisson signal. `tab` picks the topic,
    as in `Limits(tab="binomial", successes=7, trials=40)`. Errors go through a formula with
    `Limits(tab="propagation", formula="U/I", inputs=[("U", 12, 0.1), ("I", 2, 0.05)])`.
    """

    _view_type = LimitsView

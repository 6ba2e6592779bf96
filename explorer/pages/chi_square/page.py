"""The χ² page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.chi_square.state import ChiSquareParameters
from explorer.pages.chi_square.view import ChiSquareView

__all__ = ["ChiSquare"]


class ChiSquare(ChiSquareParameters, Page):
    """A χ² and its p-value on four charts, with the normal approximations and the power against a noncentrality.

    `ChiSquare(df=7, chi2=15)` marks a fit's result. `ChiSquare(df=7, level=0.05)` holds the p-value fixed instead,
    and `chi2` is then the critical value.
    """

    _view_type = ChiSquareView

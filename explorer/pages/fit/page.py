"""The Fit page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.fit.state import FitParameters
from explorer.pages.fit.view import FitView

__all__ = ["Fit"]


class Fit(FitParameters, Page):
    """Fits a classic data set, or numbers that are pasted or opened on the page: by likelihood or by least squares.

    It also ranks the families by AIC and compares groups. `Fit(data="michelson", dist=ogive.Gamma)` fits a gamma to
    Michelson's measurements; `dist` is a family, not one of its members.
    """

    _view_type = FitView

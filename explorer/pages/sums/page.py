"""The sums page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.sums.state import SumsParameters
from explorer.pages.sums.view import SumsView

__all__ = ["Sums"]


class Sums(SumsParameters, Page):
    """The sampling distribution of a mean or another statistic: simulated, exact where known, and in the limit.

    `Sums(dist=ogive.Cauchy(), size=51, versus="median")` shows the median settle where the mean does not.
    Its other tabs compare estimators with the Cramér-Rao bound, and set each sample's mean against its variance.
    """

    _view_type = SumsView

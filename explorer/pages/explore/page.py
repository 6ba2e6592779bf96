"""The Explore page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.explore.state import ExploreParameters
from explorer.pages.explore.view import ExploreView

__all__ = ["Explore"]


class Explore(ExploreParameters, Page):
    """One distribution: its density, cdf, moments and quantiles, a calculator of tails, and a Monte Carlo sample.

    `Explore(dist=ogive.NoncentralT(df=10, nc=2), x=4)` shades the tail beyond 4.
    """

    _view_type = ExploreView

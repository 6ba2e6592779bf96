"""The Map page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.map.state import MapParameters
from explorer.pages.map.view import MapView

__all__ = ["Map"]


class Map(MapParameters, Page):
    """The map of the families and their relations, each shown happening, and the plane of skewness and kurtosis.

    `Map(relation="binomial-poisson-limit", knob=50)` shows a binomial of 50 trials over its Poisson limit, and
    `Map(dist=ogive.Beta(2, 5), tab="plane")` where that beta lies on the plane.
    """

    _view_type = MapView

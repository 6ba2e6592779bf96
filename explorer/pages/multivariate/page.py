"""The multivariate page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.multivariate.state import MultivariateParameters
from explorer.pages.multivariate.view import MultivariateView

__all__ = ["Multivariate"]


class Multivariate(MultivariateParameters, Page):
    """The binormal with its ellipses and slices, the multinormal's pair plot, and draws of three colours from an urn.

    `Multivariate(rho=0.8, given=1)` slices a binormal at x = 1. `tab` picks the family, as in
    `Multivariate(tab="multinormal", cov=[[2, 0.3], [0.3, 1]])`.
    """

    _view_type = MultivariateView

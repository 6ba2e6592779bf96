"""The Monte Carlo page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.monte_carlo.state import MonteCarloParameters
from explorer.pages.monte_carlo.view import MonteCarloView

__all__ = ["MonteCarlo"]


class MonteCarlo(MonteCarloParameters, Page):
    """How random numbers are made: three techniques step by step, a race of generators, and the uniform source.

    `MonteCarlo(dist=ogive.Gamma(3), tab="reject", tries=500)` throws 500 points under an envelope, and
    `MonteCarlo(tab="race", target="gamma", setting=2.5)` times and tests the generators of a gamma.
    """

    _view_type = MonteCarloView

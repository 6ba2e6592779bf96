"""Ogive's pages as Panel components, for notebooks and for your own apps. The manual is docs/python.md.

>>> page = ogive.pages.Explore(dist=ogive.NoncentralT(df=10, nc=2), x=4)   # doctest: +SKIP
"""

from typing import TYPE_CHECKING

from explorer.pages import components

if TYPE_CHECKING:
    # For editors, which cannot follow the search for pages below.
    from explorer.pages.birthday.page import Birthday as Birthday
    from explorer.pages.chi_square.page import ChiSquare as ChiSquare
    from explorer.pages.dice.page import Dice as Dice
    from explorer.pages.explore.page import Explore as Explore
    from explorer.pages.fit.page import Fit as Fit
    from explorer.pages.limits.page import Limits as Limits
    from explorer.pages.map.page import Map as Map
    from explorer.pages.monte_carlo.page import MonteCarlo as MonteCarlo
    from explorer.pages.multivariate.page import Multivariate as Multivariate
    from explorer.pages.power.page import Power as Power
    from explorer.pages.sums.page import Sums as Sums
    from explorer.pages.tables.page import Tables as Tables
else:
    _pages = {page.__name__: page for page in components()}
    globals().update(_pages)
    __all__ = list(_pages)

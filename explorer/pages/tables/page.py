"""The Tables page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.tables.state import TablesParameters
from explorer.pages.tables.view import TablesView

__all__ = ["Tables"]


class Tables(TablesParameters, Page):
    """The classical statistical tables with any rows and columns, also as CSV and LaTeX.

    `Tables(table="t", rows="1..10 inf", columns=(0.95, 0.975))` gives percentage points of Student's t, and
    `Tables(table="family", dist=ogive.Gamma())` the quantiles of any family.
    """

    _view_type = TablesView

"""The birthday page as a Panel component."""

from explorer.page.component import Page
from explorer.pages.birthday.state import BirthdayParameters
from explorer.pages.birthday.view import BirthdayView

__all__ = ["Birthday"]


class Birthday(BirthdayParameters, Page):
    """The chance of a shared birthday for any number of days, exact and in simulated rooms.

    `Birthday(people=41, rooms=1000)` fills a thousand rooms, and `Birthday(people=10**6, days=2**64)` gives the chance
    that a 64-bit hash collides.
    """

    _view_type = BirthdayView

"""What a class guesses on the birthday page."""

from explorer.page.headline import Headline, Shown
from explorer.pages.birthday.view import BirthdayView


def headline(view: BirthdayView) -> Headline:
    state = view.state
    people = "1 person is" if state.people == 1 else f"{state.people:,} people are"
    question = (
        f"{people} in a room, and a year has {state.days:,} equally likely days. "
        "What is the probability that at least two share a birthday?"
    )
    return Headline.of_chance(question, state.year.shared(state.people))


def shown(view: BirthdayView) -> Shown:
    return Shown(("group",))

"""What a class guesses on the sums page: how widely the simulated statistic scatters."""

from explorer.page.headline import Headline, Shown, plain_density
from explorer.pages.sums.state import TITLES
from explorer.pages.sums.view import SumsView
from explorer.text.formatting import number


def headline(view: SumsView) -> Headline:
    state, study = view.state, view.studies[0]
    _, half_range, sd = study.summary()
    # Without these moments the simulated sd is a matter of luck.
    if state.dist.has_moment(4 if study.name == "variance" else 2):
        measure, value = "the standard deviation", sd
    else:
        measure, value = "half the interquartile range", half_range
    question = (
        f"We take the {TITLES[study.name].lower()} of {state.size:,} draw{'s' * (state.size > 1)} from "
        f"{state.given.name}, and do so {state.repeats:,} times. What is {measure} of the results?"
    )
    return Headline(question, value, number(value, 4), 0)


def shown(view: SumsView) -> Shown:
    return Shown(("family", "sampling"), drawings={"distribution": plain_density(view.state.dist, "One draw")})

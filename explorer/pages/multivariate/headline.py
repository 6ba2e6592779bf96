"""What a class guesses on the multivariate page: the content of the 1 σ ellipse, or the chance of an outcome."""

from engine.queries.joint import chance_inside, chance_of
from explorer.page.headline import Headline, Shown
from explorer.pages.multivariate.view import MultivariateView


def headline(view: MultivariateView) -> Headline:
    state = view.state
    if state.tab == "counts":
        urn, drawn = ("{} A, {} B and {} C".format(*each) for each in ((state.a, state.b, state.c), view.chosen))
        question = (
            f"An urn holds balls of three colours: {urn}. You draw {state.draws}, and put each back. "
            f"What is the probability of {drawn}?"
        )
        return Headline.of_chance(question, chance_of(state.with_replacement, view.chosen))
    dimension = view.normal.dimension
    question = (
        f"A point is drawn from a normal distribution in {dimension} dimensions. "
        f"What is the probability that it lies inside the 1 σ {'ellipse' if dimension == 2 else 'ellipsoid'}?"
    )
    return Headline.of_chance(question, chance_inside(dimension, 1))


def shown(view: MultivariateView) -> Shown:
    return Shown(("controls",))

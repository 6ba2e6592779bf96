"""What a class guesses on the sums page: a statistic's scatter, an estimator's error, or a correlation."""

import math

from explorer.page.headline import Headline, Shown, plain_density
from explorer.pages.sums import estimating
from explorer.pages.sums.state import TITLES
from explorer.pages.sums.view import SumsView
from explorer.text.formatting import number
from explorer.text.parsing import InputError

OTHER = "Choose another distribution."


def _scatter(view: SumsView, draws: str) -> Headline:
    state, study = view.state, view.studies[0]
    _, half_range, sd = study.summary()
    # Without these moments the simulated sd is a matter of luck.
    if state.dist.has_moment(4 if study.name == "variance" else 2):
        measure, value = "the standard deviation", sd
    else:
        measure, value = "half the interquartile range", half_range
    question = (
        f"We take the {TITLES[study.name].lower()} of {draws}, and do so {state.repeats:,} times. "
        f"What is {measure} of the results?"
    )
    return Headline(question, value, number(value, 4), 0)


def _error(view: SumsView, draws: str) -> Headline:
    """Of the last estimator whose error is known, since the first is the usual one."""
    trial = view.trial
    errors = {name: each.mse for name, each in zip(trial.names, trial.exact, strict=True)}
    known = [(name, error) for name, error in errors.items() if error is not None and math.isfinite(error)]
    if trial.truth is None or not known:
        raise InputError(f"There is no exact error of an estimate of the {trial.target} to guess. {OTHER}")
    name, error = known[-1]
    question = (
        f"We estimate the true {trial.target} by the {estimating.TITLES[name].lower()}, with {draws}. "
        "What is the mean squared error?"
    )
    return Headline(question, error, estimating.figure(error), 0)


def _correlation(view: SumsView, draws: str) -> Headline:
    if (exact := view.pairs.exact[0]) is None or math.isnan(exact):
        raise InputError(f"There is no exact correlation to guess. {OTHER}")
    question = f"A sample has {draws}. What is the correlation of its mean and its variance s²?"
    return Headline(question, exact, estimating.figure(exact), -1, 1)


def headline(view: SumsView) -> Headline:
    state = view.state
    topic = {"law": _scatter, "estimators": _error, "independence": _correlation}[state.tab]
    # A name rounds the parameters, and may then describe a law with another answer.
    is_rounded = any(float(number(value)) != value for value in state.given.values.values())
    name = state.given.text if is_rounded else state.given.name
    return topic(view, f"{state.size:,} draw{'s' * (state.size > 1)} from {name}")


def shown(view: SumsView) -> Shown:
    return Shown(("family", "sampling"), drawings={"distribution": plain_density(view.state.dist, "One draw")})

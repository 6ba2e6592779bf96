"""What a class guesses on the limits page. Of an interval it is the upper end."""

from collections.abc import Callable

from engine import FormulaError, Normal
from engine.experiments.coverage import BINOMIAL, POISSON, Counting, belt, normal_coverage
from engine.inference.intervals import binomial_interval, poisson_interval
from engine.inference.limits import weighted_mean
from engine.inference.measurements import NearBound, NormalSample
from engine.inference.propagation import FUNCTIONS, expand
from engine.parameters import number_text
from explorer.page.headline import Headline, Shown, control, plain_density
from explorer.page.view import macros_of
from explorer.pages.limits.bound import FARTHEST_BELOW
from explorer.pages.limits.propagation import measured_in
from explorer.pages.limits.report import located, percent
from explorer.pages.limits.state import METHODS, RATE, LimitsState
from explorer.pages.limits.view import LimitsView
from explorer.text.formatting import number
from explorer.text.parsing import InputError


def _poisson(state: LimitsState) -> Headline:
    limit = poisson_interval(state.observed, level=state.level, background=state.background, method="upper").high
    background = f"an expected background of {state.text('background')}" if state.background else "no background"
    question = (
        f"You count {state.observed:,} event{'s' * (state.observed != 1)}, with {background}. "
        f"What is the {percent(state.level)} upper limit on the signal’s mean?"
    )
    return Headline(question, limit, number(limit), 0)


def _bound(state: LimitsState) -> Headline:
    near = NearBound(state.measured, state.error, state.bound, state.level)
    if near.distance < -FARTHEST_BELOW:
        raise InputError("There is no limit to guess. Move the measurement nearer to the bound.")
    question = (
        f"A quantity that cannot be below {state.text('bound')} is measured as {state.text('measured')} ± "
        f"{state.text('error')}. With a flat prior, what is its {percent(state.level)} upper limit?"
    )
    return Headline(question, near.limit, located(near.limit, state.error))


def _binomial(state: LimitsState) -> Headline:
    high = binomial_interval(state.successes, state.trials, level=state.level).high
    question = (
        f"{state.successes:,} of {state.trials:,} trials succeed. "
        f"What is the upper end of the exact {percent(state.level)} interval for the chance of success?"
    )
    return Headline(question, high, number(high), 0, 1)


def _mean(state: LimitsState) -> Headline:
    sample = NormalSample(state.n, state.mean, state.sd, state.level)
    _, high = sample.mean_interval(False)
    question = (
        f"{state.n:,} normal values have the mean {state.text('mean')} and the standard deviation {state.text('sd')}. "
        f"What is the upper end of the {percent(state.level)} t interval for the true mean?"
    )
    return Headline(question, high, located(high, sample.error))


def _weighted(state: LimitsState) -> Headline:
    mean, _ = weighted_mean(state.values, state.errors)
    pairs = zip(state.text("values").split(), state.text("errors").split(), strict=True)
    measured = ", ".join(f"{value}\xa0±\xa0{error}" for value, error in pairs)
    return Headline(f"One quantity is measured as {measured}. What is the weighted mean?", mean.value, located(*mean))


def _sigma(state: LimitsState) -> Headline:
    event = (
        "lies more than {} above its mean" if state.sides == 1 else "lies more than {} from its mean, on either side"
    )
    if state.p is None:
        distance = f"{state.text('sigmas')} σ"
        return Headline.of_chance(f"What is the probability that a normal value {event.format(distance)}?", state.tail)
    question = f"With probability {state.p.text}, a normal value {event.format('z σ')}. What is z?"
    return Headline(question, state.z, number(state.z))


def _coverage(state: LimitsState) -> Headline:
    method, level = state.method, state.level
    if method in POISSON:
        exact = belt(Counting(method, state.noise, level, RATE.high)).coverage(state.signal)[0]
        setting = f"a signal of {state.text('signal')} on a background of {state.text('noise')}"
    elif method in BINOMIAL:
        exact = belt(Counting(method, state.size, level, 1)).coverage(state.chance)[0]
        setting = f"{state.size} trials with a chance of {state.text('chance')}"
    else:
        exact, setting = normal_coverage(method, state.size, level)[0], f"{state.size} normal draws"
    question = (
        f"The interval “{METHODS[method]}” promises {percent(level)}. "
        f"For {setting}, what is the probability that it holds the truth?"
    )
    return Headline(question, exact, number(exact) if exact < 0.9999995 else "over 0.999999", 0, 1)


def _propagation(state: LimitsState) -> Headline:
    if state.missing:
        raise InputError(f"There is no error to guess. Give a value for {', '.join(state.missing)}.")
    formula, measured = state.expression, measured_in(state)
    title = state.formula if state.is_own else FUNCTIONS[state.function].title
    try:
        error = expand(formula, measured).first_order.error
    except FormulaError:
        raise InputError(f"There is no error to guess: {title} cannot be expanded here. Change the values.") from None
    given = [f"{name} = {' ± '.join(map(number_text, measured.inputs[name]))}" for name in formula.names]
    given += [
        f"the correlation of {a} and {b} be {number_text(rho)}"
        for a, b, rho in measured.correlations
        if {a, b} <= {*formula.names}
    ]
    return Headline(
        f"Let {' and '.join(given)}. To first order, what is the error of {title}?", error, number(error), 0
    )


TOPICS: dict[str, Callable[[LimitsState], Headline]] = {
    "poisson": _poisson,
    "bound": _bound,
    "binomial": _binomial,
    "mean": _mean,
    "weighted": _weighted,
    "sigma": _sigma,
    "coverage": _coverage,
    "propagation": _propagation,
}


def headline(view: LimitsView) -> Headline:
    if view.state.tab not in TOPICS:
        raise InputError("This tab has no single result to guess. Go to another, such as Poisson or Coverage.")
    return TOPICS[view.state.tab](view.state)


def shown(view: LimitsView) -> Shown:
    state = view.state
    if state.tab == "propagation":
        return Shown((), {"controls": macros_of(view.name)["controls"](view, with_effects=False)})
    if state.tab != "sigma":
        return Shown(("controls",) if state.tab in TOPICS else ())
    if state.p is None:
        given = control("slider", state, "sigmas", "standard deviations", "z")
    else:
        given = control("field", state, "p", "Tail probability p")
    return Shown((), {"controls": given}, {"main": plain_density(Normal(), "Standard deviations")})

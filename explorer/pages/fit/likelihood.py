"""A maximum-likelihood fit, as four pictures and two tables."""

from dataclasses import dataclass
from urllib.parse import urlencode

import numpy as np

from engine.inference.fitting.data import EVERYWHERE, FitError
from engine.inference.fitting.diagnostics import Ellipse, parabola
from engine.inference.fitting.estimate import LikelihoodFit
from engine.inference.fitting.profile import profile
from engine.inference.fitting.public import rank
from engine.inference.fitting.ranking import aic_gaps, candidates
from engine.parameters import Parameter
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.observed import BEST as BEST
from explorer.pages.fit.observed import GUIDE, against_fits, quantile_plot
from explorer.pages.fit.result import DIGITS, Result, goodness
from explorer.plotting.axes import Axis
from explorer.plotting.curves import THEORY
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.framing import around
from explorer.text.families import Named
from explorer.text.fitting import Range, ShownFit, as_argument, how_taken, score

Held = tuple[tuple[str, float], ...]

FAMILIES_IN_A_STEP = 3
FEW_VALUES = 20_000
"""With more different ones, a step of the ranking tries one family."""

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol_of(each: Parameter) -> str:
    """With the number that tells it from its namesakes in a formula."""
    number = each.name[len(each.name.rstrip("0123456789")) :].translate(_SUBSCRIPTS)
    if not each.symbol[-1:].isdigit():
        return each.symbol + number
    return f"{each.symbol},{number}" if "_" in each.name else each.symbol


def _symbol(found: LikelihoodFit, name: str) -> str:
    return next(symbol_of(each) for each in found.surface.model.parameters if each.name == name)


def likelihood_plot(fit: ShownFit, name: str) -> tuple[str, Drawing]:
    found = fit.result._found
    curve = profile(found, name)
    drawing = Drawing(around(curve.values), Axis(-3.2, 0.4), _symbol(found, name), "ln L − its maximum")
    x = np.linspace(drawing.x.start, drawing.x.end, 80)
    drawing.line(x, drawing.y.place(parabola(found, name, x)), GUIDE)
    drawing.line(curve.values, drawing.y.place(curve.drops), THEORY)
    drawing.record(f"Profile likelihood of {_symbol(found, name)}", curve.values, curve.drops)
    ends = np.array(curve.interval)
    drawing.line(ends.repeat(2), [drawing.y.start, -0.5, -0.5, drawing.y.start], Pen("region", 2))
    return f"Δ ln L = ½ (about 68%) for {_symbol(found, name)}: {fit.interval(name, curve.interval)}", drawing


def ellipse_plot(found: LikelihoodFit, first: int) -> tuple[str, Drawing]:
    """Of this parameter and the next, from the covariance."""
    names = list(found.errors)
    a, b = names[first], names[(first + 1) % len(names)]
    ellipse, centre = Ellipse.of(found, a, b), (found.values[a], found.values[b])
    x, y = ellipse.outline(2.2)
    drawing = Drawing(around(x), around(y), _symbol(found, a), _symbol(found, b))
    for z in (1, 2):
        x, y = ellipse.outline(z)
        drawing.polygon(x, y, "theory", 0.13)
        drawing.line(x, y, Pen("theory", 3 / z))
        drawing.record(f"{z} σ ellipse", x, y, form="outline")
    drawing.crosshair(*centre)
    drawing.record("The estimate", *centre, form="cloud")
    contents = f"about {ellipse.content(1):.0%} and {ellipse.content(2):.0%}"
    return f"1 and 2 σ ellipses ({contents}): correlation {round(ellipse.correlation, 3) + 0.0:.3f}", drawing


def _explore_link(found: LikelihoodFit) -> str:
    if found.d.parameters and found.surface.data.window == EVERYWHERE:
        return urlencode({"dist": found.d.id, **found.d.values})
    return urlencode({"formula": str(found.law)})


@dataclass(frozen=True)
class Likelihood:
    choice: Choice
    what: Named | str
    held: Held
    ends: Range
    curve: int

    def __call__(self) -> Result:
        fit = ShownFit.of(self.what, self.choice.data(), dict(self.held), self.ends)
        result, names = fit.result, list(fit.result.errors)
        data, found = result._data, result._found
        tests = {"Pearson": result.pearson, "Poisson likelihood": result.likelihood_ratio}
        curve = min(self.curve, len(names))
        drawn, drawing = against_fits(data, [result.distribution], self.choice.name(self.choice.column))
        plots = [(f"{drawn}, and the fit", drawing), quantile_plot(data, result.distribution)]
        plots += [likelihood_plot(fit, names[curve - 1])] if names else []
        plots += [ellipse_plot(found, curve - 1)] if len(names) > 1 else []
        parameters = found.surface.model.parameters
        facts = {
            "found": found,
            "link": _explore_link(found),
            "taken": fit.taken,
            "rows": [(f"{symbol_of(each)} {each.meaning}", *fit.parameter(each.name, DIGITS)) for each in parameters],
            "log_likelihood": score(result.log_likelihood),
            "aic": score(result.aic),
            "tests": {name: goodness(test) for name, test in tests.items() if test},
            "why_untested": fit.why_untested,
            "curves": {str(place): _symbol(found, name) for place, name in enumerate(names, 1)},
        }
        return Result(plots, facts)


def rank_next(so_far: Result | None, choice: Choice, discrete: bool, ends: Range) -> tuple[float, Result]:
    """One step of the ranking. It keeps the fits without the data, since each step sends them to and fro."""
    tried, before = (so_far.facts["tried"], so_far.facts["ranking"]) if so_far else (0, [])
    try:
        data, families = choice.data(), candidates(discrete)
        among = families[tried : tried + (FAMILIES_IN_A_STEP if data.marks.size < FEW_VALUES else 1)]
        new = [each._found for each in rank(data, range=as_argument(ends), among=among)]
    except FitError as error:
        return 1, Result(problem=str(error))
    found, tried = sorted([*before, *new], key=lambda each: each.aic), tried + len(among)
    plots, best = [], [each.law for each in found[: len(BEST)]]
    if best:
        used = data.prepared(discrete, as_argument(ends) or EVERYWHERE)
        drawn, drawing = against_fits(used, best, choice.name(choice.column))
        plots.append((f"{drawn}, and the lowest in AIC" if used.spans else "The lowest in AIC", drawing))
    kind, aics = "discrete" if discrete else "continuous", [each.aic for each in found]
    problem = "" if best or tried < len(families) else f"no {kind} family can take these values"
    scores = [(score(aic), score(gap)) for aic, gap in zip(aics, aic_gaps(aics), strict=True)]
    facts = {"ranking": found, "scores": scores, "tried": tried, "taken": how_taken(data, discrete, ends)}
    return tried / len(families), Result(plots, facts, problem)

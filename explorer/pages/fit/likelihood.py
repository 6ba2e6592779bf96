"""A maximum-likelihood fit, as four pictures and two tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine import Distribution
from engine.inference.fitting.data import Data, FitError
from engine.inference.fitting.diagnostics import Ellipse, parabola, quantile_pairs
from engine.inference.fitting.estimate import LikelihoodFit
from engine.inference.fitting.profile import profile
from engine.inference.fitting.ranking import aic_gaps, rank
from engine.queries.laws import Law
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.result import DIGITS, Result, goodness
from explorer.plotting.axes import Axis
from explorer.plotting.curves import SAMPLE, THEORY, cell_heights, cells, draw_density, record_sample
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around
from explorer.plotting.tracing import trace
from explorer.text import formatting
from explorer.text.families import Named
from explorer.text.fitting import FamilyFit, score

Held = tuple[tuple[str, float], ...]

BEST = (THEORY, Pen("pin1", 2.4, DASHED), Pen("pin3", 2.4, (2, 3)))
GUIDE = Pen("reference", 1.6, DASHED)
MOST_QUANTILES = 400


def histogram(data: Data, fits: Sequence[Distribution], label: str) -> Drawing:
    """Outliers are left out of the view, but not out of the fit."""
    low, left, right, high = data.quantile(np.array([0, 0.1, 0.9, 1]))
    fence = 3 * (right - left) + 5 * fits[0].discrete or math.inf
    low, high = max(low, left - fence), min(high, right + fence)
    half = 0.5 * fits[0].discrete
    view = around([low - half, high + half])
    x = Axis(view.start, view.end, whole=fits[0].discrete)
    # Bins that ignore the grid of rounded measurements would have false gaps and peaks.
    grain = 1.0 if fits[0].discrete else data.grain
    law = Law(data.share_up_to, (float(low), grain) if grain else None)
    edges = cells(law, x, 70 if fits[0].discrete else round(min(max(2.5 * data.size**0.37, 6), 70)))
    if not fits[0].discrete and edges[0] < fits[0].support[0] <= low:
        edges = edges + (fits[0].support[0] - edges[edges < fits[0].support[0]][-1]) - 1e-9 * x.span
    heights, traces = cell_heights(law, edges), [trace(d, x) for d in fits]
    peak = float(np.exp(traces[0].tame(traces[0].density, x).max(initial=-math.inf)))
    top = 1.12 * max(heights.max(), min(peak, 2 * heights.max()))
    drawing = Drawing(x, Axis(0, top), label, "Probability" if fits[0].discrete else "Density")
    drawing.bars(edges, heights, SAMPLE, alpha=0.25)
    for nudge, each, pen in zip((0, 1, -1), traces, BEST, strict=False):
        draw_density(drawing, each, pen, nudge, role="Fitted")
    record_sample(drawing, f"{data.size:,} observations", edges, heights, data.size, main=True)
    return drawing


def quantile_plot(data: Data, d: Distribution) -> Drawing:
    levels, quantiles, observed = quantile_pairs(data, d, MOST_QUANTILES)
    fitted = np.clip(quantiles, -1e150, 1e150)
    x, y = around(fitted), around(observed)
    drawing = Drawing(x, y, "Fitted quantile", "Observed")
    ends = [max(x.start, y.start), min(x.end, y.end)]
    drawing.line(ends, ends, GUIDE)
    drawing.cloud(fitted, observed, "sample-dark", 7, 0.8)
    name = f"Quantiles of the data against {formatting.name_with_values(d)}"
    drawing.record(name, quantiles, observed, {"Probability": levels}, form="cloud")
    return drawing


def _symbol(found: LikelihoodFit, name: str) -> str:
    return next(each.symbol for each in found.d.parameters if each.name == name)


def likelihood_plot(fit: FamilyFit, name: str) -> tuple[str, Drawing]:
    found, curve = fit.found, profile(fit.found, name)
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
    ellipse, centre = Ellipse.of(found, a, b), (found.d.values[a], found.d.values[b])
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


@dataclass(frozen=True)
class Likelihood:
    choice: Choice
    named: Named
    held: Held
    curve: int

    def __call__(self) -> Result:
        fit = FamilyFit.of(self.named, self.choice.sample(), dict(self.held))
        data, found, names = fit.data, fit.found, list(fit.found.errors)
        tests = {"Pearson": fit.goodness.pearson, "Poisson likelihood": fit.goodness.likelihood}
        curve = min(self.curve, len(names))
        plots = [
            (
                f"{data.size:,} observations, and the fit",
                histogram(data, [found.d], self.choice.name(self.choice.column)),
            ),
            ("Q–Q plot", quantile_plot(data, found.d)),
        ]
        plots += [likelihood_plot(fit, names[curve - 1])] if names else []
        plots += [ellipse_plot(found, curve - 1)] if len(names) > 1 else []
        facts = {
            "found": found,
            "rows": [
                (f"{each.symbol} {each.meaning}", *fit.parameter(each.name, DIGITS)) for each in found.d.parameters
            ],
            "log_likelihood": score(found.log_likelihood),
            "aic": score(found.aic),
            "tests": {name: goodness(test) for name, test in tests.items() if test},
            "curves": {str(place): _symbol(found, name) for place, name in enumerate(names, 1)},
        }
        return Result(plots, facts)


def rank_next(so_far: Result | None, choice: Choice, discrete: bool) -> tuple[float, Result]:
    """One step of the ranking, which tries one more family."""
    try:
        data = choice.data()
    except FitError as error:
        return 1, Result(problem=str(error))
    tried, before = (so_far.facts["tried"], so_far.facts["ranking"]) if so_far else (0, [])
    share, found = next(rank(data, discrete, tried, before))
    best, kind = [each.d for each in found[: len(BEST)]], "discrete" if discrete else "continuous"
    plots = [("The lowest in AIC", histogram(data, best, choice.name(choice.column)))] if best else []
    problem = "" if best or share < 1 else f"no {kind} family can take these values"
    scores = [(score(each.aic), score(gap)) for each, gap in zip(found, aic_gaps(found), strict=True)]
    return share, Result(plots, {"ranking": found, "scores": scores, "tried": tried + 1}, problem)

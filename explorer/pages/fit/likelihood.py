"""A maximum-likelihood fit, as four pictures and two tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine import Distribution
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import Estimation, estimate
from engine.inference.fitting.profile import profile
from engine.inference.fitting.ranking import rank
from engine.inference.laws import Law
from engine.inference.samples import Estimate
from explorer.components import formatting
from explorer.components.axes import Axis
from explorer.components.curves import SAMPLE, THEORY, cell_heights, cells, draw_density, record_sample
from explorer.components.drawing import DASHED, Drawing, Pen
from explorer.components.fitting import with_error
from explorer.components.framing import around
from explorer.components.tracing import trace
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.state import Held
from explorer.pages.fit.view import View, goodness

BEST = (THEORY, Pen("pin1", 2.4, DASHED), Pen("pin3", 2.4, (2, 3)))
GUIDE = Pen("reference", 1.6, DASHED)
QUANTILES = 200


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
    law = Law(lambda at: data.up_to(at) / data.size, (float(low), grain) if grain else None)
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
    ranks = np.unique(((data.size - 1) * np.sin(np.linspace(0, np.pi / 2, 2 * QUANTILES)) ** 2).round())
    levels = (ranks + 0.5) / data.size
    observed, quantiles = data.quantile(levels), d.ppf(levels)
    fitted = np.clip(quantiles, -1e150, 1e150)
    x, y = around(fitted), around(observed)
    drawing = Drawing(x, y, "Fitted quantile", "Observed")
    ends = [max(x.start, y.start), min(x.end, y.end)]
    drawing.line(ends, ends, GUIDE)
    drawing.cloud(fitted, observed, "sample-dark", 7, 0.8)
    name = f"Quantiles of the data against {formatting.name_with_values(d)}"
    drawing.record(name, quantiles, observed, {"Probability": levels}, form="cloud")
    return drawing


def _symbol(found: Estimation, name: str) -> str:
    return next(each.symbol for each in found.d.parameters if each.name == name)


def likelihood_plot(found: Estimation, name: str) -> tuple[str, Drawing]:
    curve, best, error = profile(found, name), found.d.values[name], found.errors[name]
    drawing = Drawing(around(curve.values), Axis(-3.2, 0.4), _symbol(found, name), "ln L − its maximum")
    x = np.linspace(drawing.x.start, drawing.x.end, 80)
    drawing.line(x, drawing.y.place(-0.5 * ((x - best) / error) ** 2), GUIDE)
    drawing.line(curve.values, drawing.y.place(curve.drops), THEORY)
    drawing.record(f"Profile likelihood of {_symbol(found, name)}", curve.values, curve.drops)
    ends = np.array(curve.interval)
    drawing.line(ends.repeat(2), [drawing.y.start, -0.5, -0.5, drawing.y.start], Pen("region", 2))
    low, high = (
        formatting.estimate(Estimate(end, error / 10))[0] if math.isfinite(end) else "beyond the plot" for end in ends
    )
    return f"Δ ln L = ½ for {_symbol(found, name)}: from {low} to {high}", drawing


def ellipse_plot(found: Estimation, first: int) -> tuple[str, Drawing]:
    """Of this parameter and the next, from the covariance."""
    names, cov = list(found.errors), found.cov
    assert cov is not None
    pair = [first, (first + 1) % len(names)]
    a, b = (names[index] for index in pair)
    rho = float(np.clip(cov[pair[0], pair[1]] / found.errors[a] / found.errors[b], -1, 1))
    angle = np.linspace(0, 2 * np.pi, 120)
    dx, dy = found.errors[a] * np.cos(angle), found.errors[b] * np.cos(angle - math.acos(rho))
    x, y = found.d.values[a], found.d.values[b]
    drawing = Drawing(around(x + 2.2 * dx), around(y + 2.2 * dy), _symbol(found, a), _symbol(found, b))
    for z in (1, 2):
        drawing.polygon(x + z * dx, y + z * dy, "theory", 0.13)
        drawing.line(x + z * dx, y + z * dy, Pen("theory", 3 / z))
        drawing.record(f"{z} σ ellipse", x + z * dx, y + z * dy, form="outline")
    drawing.crosshair(x, y)
    drawing.record("The estimate", x, y, form="cloud")
    return f"Error ellipses at 1 and 2 σ: correlation {round(rho, 3) + 0.0:.3f}", drawing


def parameter_rows(found: Estimation) -> list[tuple[str, str, str]]:
    def row(name: str, value: float) -> tuple[str, str]:
        if name in found.errors:
            return with_error(value, found.errors[name], least=5)
        return (
            formatting.number(value, 6 if name in found.fitted else 12),
            found.remarks.get(name, "no error") if name in found.fitted else "held",
        )

    return [
        (f"{each.symbol} {each.meaning}", *row(each.name, found.d.values[each.name])) for each in found.d.parameters
    ]


@dataclass(frozen=True)
class Likelihood:
    choice: Choice
    family: type[Distribution]
    held: Held
    curve: int

    def __call__(self) -> View:
        data = self.choice.data()
        found = estimate(self.family, data, dict(self.held))
        binned, names = data.test_histogram(found.d), list(found.errors)
        fits = {"Pearson": binned.fit(len(found.fitted)), "Poisson likelihood": binned.fit(len(found.fitted), True)}
        curve = min(self.curve, len(names))
        plots = [
            (
                f"{data.size:,} observations, and the fit",
                histogram(data, [found.d], self.choice.name(self.choice.column)),
            ),
            ("Q–Q plot", quantile_plot(data, found.d)),
        ]
        plots += [likelihood_plot(found, names[curve - 1])] if names else []
        plots += [ellipse_plot(found, curve - 1)] if len(names) > 1 else []
        facts = {
            "found": found,
            "rows": parameter_rows(found),
            "tests": {name: goodness(fit) for name, fit in fits.items() if fit},
            "curves": {str(place): _symbol(found, name) for place, name in enumerate(names, 1)},
        }
        return View(plots, facts)


def ranking(choice: Choice, discrete: bool) -> Iterator[tuple[float, View]]:
    data = choice.data()
    for share, found in rank(data, discrete):
        best, kind = [each.d for each in found[: len(BEST)]], "discrete" if discrete else "continuous"
        plots = [("The best three", histogram(data, best, choice.name(choice.column)))] if best else []
        problem = "" if best or share < 1 else f"no {kind} family can take these values"
        yield share, View(plots, {"ranking": found}, problem)

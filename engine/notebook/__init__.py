"""How a distribution shows itself in a notebook: HTML with no script, in the colours of the text around it."""

import math
import sys
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from engine import FAMILIES, Distribution
from engine.families.multivariate.base import Multivariate
from engine.notebook.formula import pictures
from engine.notebook.sketch import sketch
from engine.parameters import number_text
from engine.queries.precision import digits_at

DIGITS = 6
MOST_COMPONENTS = 6
MOST_LETTERS = 160
CELL = "padding:1px 8px;background:none;border:0;color:inherit"


def _figure(value: float, is_positive: bool = False, digits: int = DIGITS) -> str:
    """Of a quantity that exists. Where floats cannot hold its digits, a bound."""
    if math.isinf(value):
        return "above 1e308" if value > 0 else "below −1e308"
    if abs(value) < sys.float_info.min and (value or is_positive):
        return "within 1e−307 of 0"
    if math.isnan(value):
        return "undefined"
    if not digits:
        return "not known"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return (mantissa + (f"e{int(exponent)}" if exponent else "")).replace("-", "−")


def _moments(d: Distribution) -> list[tuple[str, str]]:
    low, high = d.support
    rows = [
        ("Mean", d.mean(), low >= 0 and high > 0),
        ("Standard deviation", d.std(), low < high),
        ("Skewness", d.skewness(), False),
        ("Excess kurtosis", d.kurtosis(), False),
    ]
    infinite, digits = {math.inf: "∞", -math.inf: "−∞"}, digits_at(d, 0, DIGITS)
    return [
        (label, _figure(value, is_positive, digits) if d.has_moment(order) else infinite.get(value, "undefined"))
        for order, (label, value, is_positive) in enumerate(rows, 1)
    ]


def _table(rows: Iterable[Sequence[str]]) -> str:
    lines = (
        f'<tr style="background:none"><th scope="row" style="{CELL};text-align:left;font-weight:normal">{label}</th>'
        + "".join(f'<td style="{CELL};text-align:right">{cell}</td>' for cell in cells)
        + "</tr>"
        for label, *cells in rows
    )
    style = "border-collapse:collapse;color:inherit;font:inherit;font-variant-numeric:tabular-nums;margin:0"
    return f'<div style="overflow-x:auto"><table style="{style}">{"".join(lines)}</table></div>'


def _card(heading: str, latex: str, *parts: str) -> str:
    column = "display:flex;flex-direction:column;align-items:flex-start;gap:4px;overflow-x:auto"
    return (
        '<div style="font:13px/1.5 system-ui,sans-serif">'
        f'<div style="margin-bottom:4px;overflow-wrap:anywhere">{heading}</div>'
        '<div style="display:flex;flex-wrap:wrap;align-items:center;gap:8px 24px">'
        f'<div role="math" aria-label="{escape(latex)}" style="{column}">{pictures(latex, 16)}</div>'
        f"{''.join(parts)}</div></div>"
    )


def _values(d: Distribution) -> str:
    """One that is no plain member of a family, like a nearly certain count, is not named by its parameters."""
    if type(d) not in FAMILIES.values():
        text = repr(d) if len(repr(d)) <= MOST_LETTERS else repr(d)[: MOST_LETTERS - 1] + "…"
        same = getattr(d, "closed_form", None)
        return f"{text}, which is {same.title} with {_values(same)}" if same else text
    return ", ".join(f"{each.symbol} = {number_text(d.values[each.name])}" for each in d.parameters).replace("-", "−")


def univariate(d: Distribution) -> str:
    with np.errstate(all="ignore"):
        plot = sketch(d) or "<div>Too narrow or too wide to draw.</div>"
    return _card(f"<b>{escape(d.title)}</b> &nbsp;{escape(_values(d))}", d.formula, plot, _table(_moments(d)))


def multivariate(d: Multivariate) -> str:
    """Correlations and not covariances, which can lie beyond the floats."""
    shown = range(min(d.dimension, MOST_COMPONENTS))
    mean, std, corr = d.mean(), d.std(), d.corr()
    rows = [
        ["Component", *map(str, shown)],
        ["Mean", *(_figure(mean[i]) for i in shown)],
        ["Standard deviation", *(_figure(std[i]) for i in shown)],
        *([f"Correlation with {i}", *(_figure(corr[i, j]) for j in shown)] for i in shown),
    ]
    heading = f"<b>{type(d).__name__}</b> &nbsp;"
    if d.dimension > MOST_COMPONENTS:
        heading += f"The first {MOST_COMPONENTS} of {d.dimension:,} components"
    elif len(values := repr(d).partition("(")[2][:-1]) <= MOST_LETTERS:
        heading += escape(values)
    return _card(heading, d._formula, _table(rows))

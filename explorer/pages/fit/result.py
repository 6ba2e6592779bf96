"""What one analysis gives the page."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from engine.experiments.samples import ChiSquareTest
from explorer.plotting.drawing import Drawing
from explorer.text.fitting import Figures

DIGITS = 5
MOST_POINTS = 1500
"""A plot of more shows this many, evenly spread."""


@dataclass
class Result:
    plots: list[tuple[str, Drawing]] = field(default_factory=list)
    """Each with its title."""
    facts: dict[str, Any] = field(default_factory=dict)
    """For the tab's template."""
    problem: str = ""


def goodness(fit: ChiSquareTest) -> dict[str, str]:
    """The figures of a χ², and the link to its chart if the chart reaches that far."""
    link = "chi-square?" + urlencode({"df": fit.df, "chi2": f"{fit.chi_square:.9g}"})
    return {**Figures.of(fit, DIGITS)._asdict(), "link": link if fit.chi_square <= 1e9 else ""}

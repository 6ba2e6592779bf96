"""The tests on offer, and what the page calls their parts."""

from typing import NamedTuple

from engine import Domain
from engine.inference.power import LARGEST_EFFECT
from explorer.page.sliders import Slider


class Measure(NamedTuple):
    """A way to state an effect."""

    symbol: str
    name: str
    slider: Slider
    typical: float


_SIZES = Domain(0, LARGEST_EFFECT)
D = Measure("d", "effect size", Slider(-2, 2, Domain(-LARGEST_EFFECT, LARGEST_EFFECT)), 0.5)
F = Measure("f", "effect size", Slider(0, 1, _SIZES), 0.25)
W = Measure("w", "effect size", Slider(0, 1, _SIZES), 0.3)
RATIO = Measure("r", "ratio of variances", Slider(0.1, 10, Domain(1 / LARGEST_EFFECT, LARGEST_EFFECT), True), 2)


class Entry(NamedTuple):
    title: str
    statistic: str
    measure: Measure
    definition: str
    """Of the effect."""
    counted: str
    """What n counts."""
    condition: str
    """Under which the two distributions hold."""
    groups: str = ""
    """What k counts. A test that has a k rejects only in its upper tail."""


_NORMAL = "Data must be independent and normal."
_ALIKE = "Data must be independent and normal, with one variance."
_ONLY_NORMAL = "Data must be independent and normal, however large n is."

CATALOGUE = {
    "one_sample_t": Entry(
        "One-sample t",
        "t",
        D,
        "the mean’s distance from its null value, in standard deviations",
        "observations",
        _NORMAL,
    ),
    "paired_t": Entry(
        "Paired t",
        "t",
        D,
        "the mean difference over the sd of the differences",
        "pairs",
        "They must be independent and normal.",
    ),
    "two_sample_t": Entry(
        "Two-sample t", "t", D, "the difference of the means over their common sd", "in each group", _ALIKE
    ),
    "anova": Entry(
        "One-way ANOVA",
        "F",
        F,
        "the sd of the true means (dividing by k) over the sd in a group",
        "in each group",
        _ALIKE,
        "groups",
    ),
    "chi_square": Entry(
        "χ² goodness of fit",
        "χ²",
        W,
        "√(Σ (p − p₀)²/p₀), for true shares p and null shares p₀",
        "observations",
        "The power is a large-sample approximation.",
        "categories",
    ),
    "variance": Entry(
        "One variance (χ²)", "χ²", RATIO, "the true variance over its null value", "observations", _ONLY_NORMAL
    ),
    "variance_ratio": Entry(
        "Two variances (F)", "F", RATIO, "the first group’s variance over the second’s", "in each group", _ONLY_NORMAL
    ),
}

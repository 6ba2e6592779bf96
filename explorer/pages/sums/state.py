"""Everything that a sums link holds. The keys are listed in docs/chance.md."""

from types import MappingProxyType

import param

from engine import Exponential, ParameterError
from engine.experiments.estimators import ESTIMATORS, statistic_of
from engine.experiments.statistics import REPEATS, SIZE, SPREADS, STATISTICS
from explorer.page.distribution import distribution
from explorer.page.fields import Field, choice, seed_field, within
from explorer.page.formulas import FormulaState, formula_field
from explorer.page.sliders import Slider

TITLES = {
    "mean": "Mean",
    "median": "Median",
    "variance": "Variance",
    "siqr": "Semi-interquartile range",
    "maximum": "Maximum",
}

TABS = {"law": "Sampling", "estimators": "Estimators", "independence": "Independence"}
TARGETS = {name: f"The distribution’s {name}" for name in ESTIMATORS}

PRESETS = {
    "A skewed sum turns normal": {"dist": "exponential", "size": "5"},
    "The Cauchy mean never settles": {"dist": "cauchy", "versus": "median", "size": "51"},
    "Maxima tend to Gumbel": {"dist": "exponential", "statistic": "maximum", "size": "10"},
    "Normal: the mean wins": {"tab": "estimators", "dist": "normal", "size": "51"},
    "Laplace: the median wins": {"tab": "estimators", "dist": "laplace", "size": "51"},
    "Student’s t: a close race": {"tab": "estimators", "dist": "student_t", "df": "4", "size": "51"},
    "Divide by n, or by n − 1?": {"tab": "estimators", "dist": "normal", "target": "variance"},
    "Normal: independent": {"tab": "independence", "dist": "normal"},
    "Exponential: correlated": {"tab": "independence", "dist": "exponential"},
    "Uniform: uncorrelated, yet dependent": {"tab": "independence", "dist": "uniform", "size": "3"},
}


class SumsParameters(param.Parameterized):
    dist = distribution(Exponential(), "The distribution of each draw.")
    formula = formula_field()
    tab = choice("law", tuple(TABS), "A statistic's sampling distribution, two estimators, or mean against variance.")
    size: Field[int] = within(5, SIZE, "The draws in each sample: at least 2 for a measure of spread.")
    statistic = choice("mean", tuple(STATISTICS), "What is worked out from each sample.")
    versus = choice("none", ("none", *STATISTICS), "A second statistic of the same samples, to compare.")
    target = choice("mean", tuple(TARGETS), "What the estimators estimate, of the distribution.")
    repeats: Field[int] = within(10_000, REPEATS, "The number of samples.")
    seed = seed_field()


class SumsState(SumsParameters, FormulaState):
    labels = MappingProxyType({"size": "Sample size", "repeats": "Samples", "seed": "Seed"})

    @property
    def names(self) -> tuple[str, ...]:
        """The statistics that the tab needs of each sample."""
        if self.tab == "estimators":
            return tuple(dict.fromkeys(map(statistic_of, ESTIMATORS[self.target])))
        if self.tab == "independence":
            return "mean", "variance"
        return (self.statistic,) if self.versus in ("none", self.statistic) else (self.statistic, self.versus)

    def validate(self) -> None:
        if self.size == 1 and set(self.names) & set(SPREADS):
            raise ParameterError("size", 1, "at least 2 for a measure of spread")

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key in ("tab", "target", "statistic", "versus") and set(self.names) & set(SPREADS):
            self.size = max(self.size, 2)

    def slider_ranges(self) -> dict[str, Slider]:
        own = {key: Slider(each.low, each.high, each, True) for key, each in (("size", SIZE), ("repeats", REPEATS))}
        return super().slider_ranges() | own

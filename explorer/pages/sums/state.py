"""Everything that a sums link holds. The keys are listed in docs/sums.md."""

from types import MappingProxyType

from engine import ParameterError
from engine.experiments.statistics import REPEATS, SIZE, SPREADS, STATISTICS
from explorer.page.distribution import DistributionState
from explorer.page.sliders import Slider
from explorer.page.state import choice, seed_field, within

TITLES = {
    "mean": "Mean",
    "median": "Median",
    "variance": "Variance",
    "siqr": "Semi-interquartile range",
    "maximum": "Maximum",
}

PRESETS = {
    "A skewed sum turns normal": {"dist": "exponential", "size": "5"},
    "The Cauchy mean never settles": {"dist": "cauchy", "versus": "median", "size": "51"},
    "Normal: the mean wins": {"dist": "normal", "versus": "median", "size": "51"},
    "Laplace: the median wins": {"dist": "laplace", "versus": "median", "size": "51"},
    "Student’s t: a close race": {"dist": "student_t", "df": "4", "versus": "median", "size": "51"},
    "Maxima tend to Gumbel": {"dist": "exponential", "statistic": "maximum", "size": "10"},
}


class SumsState(DistributionState):
    labels = MappingProxyType({"size": "Sample size", "repeats": "Samples", "seed": "Seed"})

    size = within(5, SIZE)
    statistic = choice("mean", tuple(STATISTICS))
    versus = choice("none", ("none", *STATISTICS))
    repeats = within(10_000, REPEATS)
    seed = seed_field()

    @property
    def names(self) -> tuple[str, ...]:
        return (self.statistic,) if self.versus in ("none", self.statistic) else (self.statistic, self.versus)

    def validate(self) -> None:
        if self.size == 1 and set(self.names) & set(SPREADS):
            raise ParameterError("size", 1, "at least 2 for a measure of spread")

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key in ("statistic", "versus") and set(self.names) & set(SPREADS):
            self.size = max(self.size, 2)

    def slider_ranges(self) -> dict[str, Slider]:
        own = {key: Slider(each.low, each.high, each, True) for key, each in (("size", SIZE), ("repeats", REPEATS))}
        return super().slider_ranges() | own

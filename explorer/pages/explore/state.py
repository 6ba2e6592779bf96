"""Everything that an Explore link holds. The keys are listed in docs/explore.md."""

from types import MappingProxyType
from typing import Any

from engine import Distribution, Domain
from engine.parameters import number_text
from engine.queries.generating import has_pgf
from explorer.page.fields import Field, Integer, choice, seed_field, several, switch, within
from explorer.page.sliders import Slider
from explorer.pages.explore.pins import read_pins, write_pins
from explorer.pages.explore.solver import SolverParameters, SolverState
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.text.parsing import Level, read_in, read_levels, read_number, refusal

DRAWS = Domain(10, 10**6, integer=True)
DEFAULT_DRAWS = 2000
BINS = Domain(2, 200, integer=True)
MOST_AUTOMATIC_BINS = 80
QUANTILE_LEVELS = read_levels("levels", "0.001 0.01 0.05 0.25 0.5 0.75 0.95 0.99 0.999")


def read_draws(name: str, text: str) -> int:
    return 0 if text.strip() == "0" else int(read_in(name, text, DRAWS))


def read_view(name: str, text: str) -> tuple[float, float]:
    wanted = "two numbers such as -3:3, the first below the second"
    ends = [read_number(name, part, wanted) for part in text.split(":")[:3]]
    size = max(map(abs, ends))
    if len(ends) != 2 or not (ends[1] - ends[0] > max(NARROWEST_VIEW * size, 1e-306) and size <= FARTHEST):
        raise refusal(name, text, f"is not allowed: it must be {wanted}")
    return ends[0], ends[1]


def write_view(ends: tuple[float, float]) -> str:
    return ":".join(map(number_text, ends))


def write_levels(levels: tuple[Level, ...]) -> str:
    return " ".join(map(Level.text_of, levels))


class ExploreParameters(SolverParameters):
    levels = several(QUANTILE_LEVELS, read_levels, write_levels, "The levels of the table of quantiles.")
    tab = choice("summary", ("summary", "moments", "approximations", "about"), "What stands below the plots.")
    transform = choice("cf", ("cf", "pgf"), "Beside the higher moments: the characteristic or the generating function.")

    samples = Integer(DEFAULT_DRAWS, read_draws, str, bounds=(0, 10**6), doc="Monte Carlo draws: 0, or at least 10.")
    seed = seed_field()
    bins: Field[int | None] = within(None, BINS, "The histogram's bins. With None they follow from the draws.")
    theory = switch(True, "Whether the exact curve is drawn.")

    curve = choice("cdf", ("cdf", "survival", "hazard"), "What the second plot shows.")
    logx = switch(False, "A logarithmic x axis.")
    logy = switch(False, "Logarithmic y axes.")
    view: Field[tuple[float, float] | None] = several(
        None, read_view, write_view, "The x axis's ends, or None to fit it."
    )
    pins: Field[tuple[Distribution, ...]] = several((), read_pins, write_pins, "Up to four distributions to compare.")


class ExploreState(ExploreParameters, SolverState):
    labels = MappingProxyType(
        {"samples": "Draws", "bins": "Bins", "seed": "Seed", "prob": "Probability", "prob2": "Probability", "x2": "x"}
    )

    def replaced(self) -> None:
        self.view = None
        super().replaced()

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "dist":
            self.view = None

    def slider_ranges(self) -> dict[str, Slider]:
        draws = Slider(DRAWS.low, DRAWS.high, DRAWS, logarithmic=True)
        return super().slider_ranges() | {"samples": draws, "bins": Slider(BINS.low, BINS.high, BINS)}

    def value(self, key: str) -> Any:
        return self.bin_count if key == "bins" else super().value(key)

    @property
    def has_pgf(self) -> bool:
        return has_pgf(self.dist)

    @property
    def shows_pgf(self) -> bool:
        return self.transform == "pgf" and self.has_pgf

    @property
    def bin_count(self) -> int:
        """Rice's rule, unless the number has been set."""
        return self.bins or min(round(2 * max(self.samples, 1) ** (1 / 3)), MOST_AUTOMATIC_BINS)

    def text(self, key: str) -> str:
        return str(self.bin_count) if key == "bins" else super().text(key)

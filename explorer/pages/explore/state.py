"""Everything that an Explore link holds. The keys are listed in docs/explore.md."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import param

from engine import Distribution, Domain, Normal, ParameterError
from engine.parameters import number_text
from engine.queries.regions import KINDS, Kind, Region
from explorer.page.distribution import DistributionState, distribution
from explorer.page.fields import (
    Field,
    Integer,
    Number,
    choice,
    probability,
    seed_field,
    several,
    switch,
    whole_number,
    within,
)
from explorer.page.sliders import Slider
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.text.families import read_family
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import Level, read_in, read_level, read_levels, read_number, refusal

MOST_PINS = 4
DRAWS = Domain(10, 10**6, integer=True)
DEFAULT_DRAWS = 2000
BINS = Domain(2, 200, integer=True)
MOST_AUTOMATIC_BINS = 80
CALCULATOR_BOXES = ("prob", "x", "x2")
DEFAULT_LEVEL = {kind: read_level("prob", "0.95" if kind == "between" else "0.05") for kind in KINDS}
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


def read_pins(name: str, text: str) -> tuple[Distribution, ...]:
    """Families with their values in the declared order: normal:0:1,student_t:5."""
    pins: list[Distribution] = []
    for pin in filter(None, text.split(",")):
        family_name, *values = pin.split(":")
        family = read_family(name, family_name)
        if len(values) != len(family.parameters) or len(pins) == MOST_PINS:
            raise refusal(name, text, f"is not allowed: it must be up to {MOST_PINS} curves such as normal:0:1,chi:3")
        try:
            pins.append(family(*(read_number(name, value) for value in values)))
        except ParameterError as error:
            raise refusal(name, pin, f"cannot be drawn: {error}") from None
    return tuple(pins)


def write_pins(pins: tuple[Distribution, ...]) -> str:
    return ",".join(":".join([pin.id, *map(number_text, pin.values.values())]) for pin in pins)


def write_view(ends: tuple[float, float]) -> str:
    return ":".join(map(number_text, ends))


def write_levels(levels: tuple[Level, ...]) -> str:
    return " ".join(map(Level.text_of, levels))


class ExploreParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution.")

    # The calculator holds either the probability fixed (x is None) or the bounds.
    region: Field[Kind] = choice("upper", KINDS, "The calculator's region: one tail, or between or outside two bounds.")
    strict = switch(False, "For a discrete family, whether the region leaves x itself out.")
    strict2 = switch(False, "The same for x2.")
    prob: Field[Level | None] = probability(None, "The region's probability, if the bounds are to follow from it.")
    x = Number[float | None](None, read_number, number_text, doc="The region's bound, or the lower of two.")
    x2 = Number[float | None](None, read_number, number_text, doc="The upper of two bounds.")
    levels = several(QUANTILE_LEVELS, read_levels, write_levels, "The levels of the table of quantiles.")
    digits = whole_number(DIGITS, 1, PROMISED_DIGITS, "The significant digits that are shown.")
    tab = choice("summary", ("summary", "moments", "approximations", "about"), "What stands below the plots.")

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


class ExploreState(ExploreParameters, DistributionState):
    labels = MappingProxyType({"samples": "Draws", "bins": "Bins", "seed": "Seed", "prob": "Probability", "x2": "x"})

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        super().complete(loaded, link)
        self._arrange_bounds()

    def _arrange_bounds(self) -> None:
        """One bound may have been given where two are needed, or two in the wrong order."""
        if self.x is None:
            self.x, self.x2 = self.x2, None
        if self.x is not None:
            self.prob = None
            self._set_bounds(self.x, self.x2)

    def slider_ranges(self) -> dict[str, Slider]:
        draws = Slider(DRAWS.low, DRAWS.high, DRAWS, logarithmic=True)
        return super().slider_ranges() | {"samples": draws, "bins": Slider(BINS.low, BINS.high, BINS)}

    def value(self, key: str) -> Any:
        return self.bin_count if key == "bins" else super().value(key)

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in (*CALCULATOR_BOXES, "region"):
            self.forget_rejections(*CALCULATOR_BOXES)
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        if key in ("x", "x2"):
            self.place_bound(key == "x2", read_number(key, text))
            return
        super().assign(key, text)
        if key == "dist":
            self.x = self.x2 = self.view = None
        elif key == "prob":
            self.x = self.x2 = None
        elif key == "region" and self.x is not None:
            self._set_bounds(self.x, self.x2)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        self._arrange_bounds()

    def adopt_one(self, key: str, value: Any) -> None:
        if key == "x" and value is None:
            self.x2 = None
        super().adopt_one(key, value)

    def place_bound(self, second: bool, value: float) -> None:
        """Move one bound, and hold both fixed from now on. The other keeps the value that its box shows."""
        region = self.chosen_region()
        other = region.x if second else region.x2
        if self.x is None and not self.dist.discrete:
            other = float(f"{other:.{self.digits}g}")
        self.prob = None
        self._set_bounds(value, other)
        self.forget_rejections(*CALCULATOR_BOXES)

    def _set_bounds(self, x: float, other: float | None) -> None:
        if self.region in ("lower", "upper"):
            self.x, self.x2 = x, None
            return
        if other is None or not math.isfinite(other):
            # The mirror image in probability, which for a symmetric distribution is the mirror image.
            below, above = self.dist.cdf(x), self.dist.sf(x)
            other = float(f"{self.dist.isf(below) if below < above else self.dist.ppf(above):.{PROMISED_DIGITS}g}")
        self.x, self.x2 = sorted((x, other if math.isfinite(other) else x))

    @property
    def level(self) -> Level | None:
        """The probability that is held fixed, or None if the bounds are."""
        if self.x is not None or (self.prob is None and self._default_tail_is_empty):
            return None
        return DEFAULT_LEVEL[self.region] if self.prob is None else self.prob

    @property
    def _default_tail_is_empty(self) -> bool:
        """As for a coin, whose last value alone is likelier than 5%. That value is then the better example."""
        d = self.dist
        return self.region == "upper" and d.discrete and d.pdf(d.support[1]) > DEFAULT_LEVEL["upper"].value

    def chosen_region(self) -> Region:
        strict = (self.strict, self.strict2) if self.dist.discrete else (False, False)
        if (level := self.level) is not None:
            return Region.holding(self.dist, self.region, level.value, *strict)
        x = float(self.dist.support[1] - self.strict) if self.x is None else self.x
        return Region(self.region, x, math.nan if self.x2 is None else self.x2, *strict)

    @property
    def bin_count(self) -> int:
        """Rice's rule, unless the number has been set."""
        return self.bins or min(round(2 * max(self.samples, 1) ** (1 / 3)), MOST_AUTOMATIC_BINS)

    def text(self, key: str) -> str:
        return str(self.bin_count) if key == "bins" else super().text(key)

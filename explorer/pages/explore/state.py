"""Everything that an Explore link holds. The keys are listed in docs/explore.md."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from engine import Distribution, Domain, ParameterError
from engine.inference.regions import KINDS, Kind, Region
from engine.parameters import number_text
from explorer.components.distribution_state import DistributionState
from explorer.components.families import read_family
from explorer.components.formatting import DIGITS, PROMISED_DIGITS
from explorer.components.framing import FARTHEST, NARROWEST_VIEW
from explorer.components.parsing import Level, read_in, read_level, read_levels, read_number, refusal
from explorer.components.sliders import Slider
from explorer.components.state import Field, choice, seed_field, switch, whole_number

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


class ExploreState(DistributionState):
    labels = MappingProxyType({"samples": "Draws", "bins": "Bins", "seed": "Seed", "prob": "Probability", "x2": "x"})

    # The calculator holds either the probability fixed (x is None) or the bounds.
    region: Field[Kind] = choice("upper", KINDS)
    strict = switch(False)
    strict2 = switch(False)
    prob: Field[Level | None] = Field(None, read_level, lambda level: level.text)
    x: Field[float | None] = Field(None, read_number, number_text)
    x2: Field[float | None] = Field(None, read_number, number_text)

    levels = Field(QUANTILE_LEVELS, read_levels, lambda levels: " ".join(level.text for level in levels))
    digits = whole_number(DIGITS, 1, PROMISED_DIGITS)
    tab = choice("summary", ("summary", "moments", "approximations", "about"))

    samples = Field(DEFAULT_DRAWS, read_draws)
    seed = seed_field()
    bins: Field[int | None] = Field(None, lambda name, text: read_in(name, text, BINS))
    theory = switch(True)

    curve = choice("cdf", ("cdf", "survival", "hazard"))
    logx = switch(False)
    logy = switch(False)
    view: Field[tuple[float, float] | None] = Field(None, read_view, lambda ends: ":".join(map(number_text, ends)))
    pins: Field[tuple[Distribution, ...]] = Field((), read_pins, write_pins)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        """A link may give one bound where two are needed, or give them in the wrong order."""
        super().complete(loaded, link)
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
            self._forget_calculator_errors()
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

    def _forget_calculator_errors(self) -> None:
        self.rejected = {name: each for name, each in self.rejected.items() if name not in CALCULATOR_BOXES}

    def place_bound(self, second: bool, value: float) -> None:
        """Move one bound, and hold both fixed from now on. The other keeps the value that its box shows."""
        region = self.chosen_region()
        other = region.x if second else region.x2
        if self.x is None and not self.dist.discrete:
            other = float(f"{other:.{self.digits}g}")
        self.prob = None
        self._set_bounds(value, other)
        self._forget_calculator_errors()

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
        return self.prob or DEFAULT_LEVEL[self.region]

    @property
    def _default_tail_is_empty(self) -> bool:
        """As for a coin, whose last value alone is likelier than 5%. That value is then the better example."""
        d = self.dist
        return self.region == "upper" and d.discrete and d.pdf(d.support[1]) > DEFAULT_LEVEL["upper"].value

    def chosen_region(self) -> Region:
        strict = (self.strict, self.strict2) if self.dist.discrete else (False, False)
        if level := self.level:
            return Region.holding(self.dist, self.region, level.value, *strict)
        x = float(self.dist.support[1] - self.strict) if self.x is None else self.x
        return Region(self.region, x, math.nan if self.x2 is None else self.x2, *strict)

    @property
    def bin_count(self) -> int:
        """Rice's rule, unless the number has been set."""
        return self.bins or min(round(2 * max(self.samples, 1) ** (1 / 3)), MOST_AUTOMATIC_BINS)

    def text(self, key: str) -> str:
        return str(self.bin_count) if key == "bins" else super().text(key)

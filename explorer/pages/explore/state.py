"""Everything that an Explore link holds. The keys are listed in docs/explore.md."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import Any

import param

from engine import Distribution, Domain, Normal, ParameterError
from engine.forms import form_for, listed
from engine.parameters import number_text
from engine.queries.regions import KINDS, Kind, Region
from engine.queries.values import before
from explorer.page.distribution import distribution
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
    words,
)
from explorer.page.formulas import FormulaState, formula_field
from explorer.page.given import Member
from explorer.page.sliders import Slider
from explorer.pages.explore.pins import read_pins, write_pins
from explorer.pages.explore.solving import Question
from explorer.plotting.framing import FARTHEST, NARROWEST_VIEW
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import Level, read_in, read_level, read_levels, read_number, refusal

DRAWS = Domain(10, 10**6, integer=True)
DEFAULT_DRAWS = 2000
BINS = Domain(2, 200, integer=True)
MOST_AUTOMATIC_BINS = 80
CALCULATOR_BOXES = ("prob", "prob2", "x", "x2", "solve")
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


def read_unknowns(name: str, text: str) -> str:
    names = [each for each in re.split(r"[,\s]+", text) if each]
    if len(names) > 2 or len(set(names)) < len(names):
        raise refusal(name, text, "is not allowed: it must name one parameter, or two different ones")
    return ",".join(names)


def write_view(ends: tuple[float, float]) -> str:
    return ":".join(map(number_text, ends))


def write_levels(levels: tuple[Level, ...]) -> str:
    return " ".join(map(Level.text_of, levels))


class ExploreParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution: a family's member, or the result of a formula.")
    formula = formula_field()

    # The calculator holds either the probability fixed (x is None) or the bounds.
    region: Field[Kind] = choice("upper", KINDS, "The calculator's region: one tail, or between or outside two bounds.")
    strict = switch(False, "For a discrete family, whether the region leaves x itself out.")
    strict2 = switch(False, "The same for x2.")
    prob: Field[Level | None] = probability(None, "The region's probability, if the bounds are to follow from it.")
    x = Number[float | None](None, read_number, number_text, doc="The region's bound, or the lower of two.")
    x2 = Number[float | None](None, read_number, number_text, doc="The upper of two bounds.")
    solve = words(read_unknowns, 'The parameter that follows from x and prob, or two of them, as in "mu,sigma".')
    prob2: Field[Level | None] = probability(
        None, "To solve for two: P(X ≤ x2), or P(X > x2) if the region is outside."
    )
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


class ExploreState(ExploreParameters, FormulaState):
    labels = MappingProxyType(
        {"samples": "Draws", "bins": "Bins", "seed": "Seed", "prob": "Probability", "prob2": "Probability", "x2": "x"}
    )

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        super().complete(loaded, link)
        self._reach_unknowns()
        try:
            self.validate()
        except ParameterError as error:
            self.note(error)
            self.solve = ""
        self._arrange_bounds()

    def validate(self) -> None:
        if not set(self.unknowns) <= self.given.values.keys():
            raise ParameterError("solve", self.solve, f"among {listed(self.given.values) or 'the parameters'}")
        if self.is_matching and self.dist.discrete:
            raise ParameterError("solve", self.solve, "one parameter, since the distribution is discrete")
        for key in ("prob", "prob2") if self.solve else ():
            if (level := getattr(self, key)) is not None and not 0 < level.value < 1:
                raise ParameterError(key, float(level), "above 0 and below 1, to solve for a parameter")

    def _arrange_bounds(self) -> None:
        """One bound may have been given where two are needed, or two in the wrong order."""
        if self.solve:
            self._pose()
            return
        self.prob2 = None
        if self.x is None:
            self.x, self.x2 = self.x2, None
        if self.x is not None:
            self.prob = None
            self._set_bounds(self.x, self.x2)

    # Solving: x and its probability are both held, and a parameter follows.

    @property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(self.solve.split(",")) if self.solve else ()

    @property
    def is_matching(self) -> bool:
        """Whether two parameters follow from two quantiles."""
        return len(self.unknowns) == 2

    def _reach_unknowns(self) -> None:
        """One may belong to another of the family's sets of parameters, as the variance does."""
        if isinstance(self.given, Member) and not set(self.unknowns) <= self.given.values.keys():
            with suppress(ParameterError):
                self.take(Member.of(self.dist, form_for(type(self.dist), self.unknowns)))

    def _shown(self, x: float) -> float:
        return x if self.dist.discrete else float(f"{x:.{self.digits}g}")

    def _pose(self) -> None:
        """What is not given yet starts from the picture as it is."""
        if self.is_matching:
            self.region = "outside" if self.region == "outside" else "between"
            self.prob, self.x = self._quantile_pair(self.prob, self.x, "0.1", False)
            is_upper = self.region == "outside"
            self.prob2, self.x2 = self._quantile_pair(self.prob2, self.x2, "0.1" if is_upper else "0.9", is_upper)
            return
        self.prob2 = None
        if self.x is None:
            self.prob, region = self.level, self.chosen_region()
            self.x, self.x2 = self._shown(region.x), self._shown(region.x2)
        self._set_bounds(self.x, self.x2)
        if self.prob is None:
            self.prob = self._rounded_level(math.exp(self.chosen_region().chance(self.dist).log))

    def _quantile_pair(self, level: Level | None, x: float | None, default: str, upper: bool) -> tuple[Level, float]:
        d = self.dist
        if x is None:
            level = read_level("prob", default) if level is None else level
            return level, self._shown((d.isf if upper else d.ppf)(float(level)))
        return self._rounded_level((d.sf if upper else d.cdf)(x)) if level is None else level, x

    def _rounded_level(self, p: float) -> Level:
        rounded = float(f"{p:.{self.digits}g}")
        return read_level("prob", number_text(rounded)) if 1e-300 < rounded < 1 else DEFAULT_LEVEL[self.region]

    def question(self) -> Question | None:
        if not self.solve or self.prob is None or self.x is None:
            return None
        targets, given = [(self.prob.value, self.x)], self.given
        if self.prob2 is not None and self.x2 is not None:
            targets.append((1 - self.prob2.value if self.region == "outside" else self.prob2.value, self.x2))
        region = None if self.is_matching else self.chosen_region()
        return Question(given, given.without(self.unknowns), self.unknowns, region, tuple(targets))

    def take_solution(self, values: tuple[float, ...]) -> None:
        self.take(self.given.changed(dict(zip(self.unknowns, values, strict=True))))
        fitted = self._fitted_sliders()
        self.sliders = {**self.sliders, **{name: fitted[name] for name in self.unknowns}}

    def _solve_for(self, names: str) -> None:
        """Two quantiles have probabilities of their own, which are not a region's."""
        was_matching, self.solve = self.is_matching, names
        self._reach_unknowns()
        self.validate()
        if was_matching != self.is_matching:
            self.prob = self.prob2 = None
        self._arrange_bounds()

    # Input

    def replaced(self) -> None:
        self.view = None
        self._solve_for("")

    def slider_ranges(self) -> dict[str, Slider]:
        draws = Slider(DRAWS.low, DRAWS.high, DRAWS, logarithmic=True)
        return super().slider_ranges() | {"samples": draws, "bins": Slider(BINS.low, BINS.high, BINS)}

    def value(self, key: str) -> Any:
        return self.bin_count if key == "bins" else super().value(key)

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in (*CALCULATOR_BOXES, "region"):
            self.forget_rejections(*CALCULATOR_BOXES)
        super().enter(key, text, typed)

    def assign_all(self, changes: Mapping[str, str]) -> None:
        """A value for the unknown ends the solving."""
        if changes.keys() & set(self.unknowns):
            self._solve_for("")
        super().assign_all(changes)

    def assign(self, key: str, text: str) -> None:
        if key in ("x", "x2"):
            self.place_bound(key == "x2", read_number(key, text))
            return
        if key == "solve":
            self._solve_for(read_unknowns(key, text))
            return
        super().assign(key, text)
        if key == "dist":
            self.prob = None if self.solve else self.prob
            self.solve, self.x, self.x2, self.prob2, self.view = "", None, None, None, None
        elif key == "form":
            self._solve_for("")
        elif key == "prob" and not self.solve:
            self.x = self.x2 = None
        elif key in ("region", "prob2") and self.x is not None:
            self._arrange_bounds()

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """The unknown comes first, so that x and prob that are given with it both hold."""
        if "solve" in changes:
            self.solve = ""
            super().adopt({key: each for key, each in changes.items() if key != "solve"})
            self._solve_for(read_unknowns("solve", self.link_for({"solve": changes["solve"]}).get("solve", "")))
            self.set_all({key: self.checked(key, *each) for key, each in self._calculator_part(changes).items()})
            self.validate()
        else:
            super().adopt(changes)
        self._arrange_bounds()
        self._solve_at_once()

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values)
        self._solve_at_once()

    def _solve_at_once(self) -> None:
        """A program reads the answer in its next line, before any frame is made."""
        question = self.question()
        if question and (found := question.solutions().values):
            self.take_solution(found[0])

    def _calculator_part(self, changes: Mapping[str, Any]) -> dict[str, tuple[Any, str | None]]:
        given = {key: changes[key] for key in ("x", "x2", "prob", "prob2") if key in changes}
        return {key: (value, self.link_for(given).get(key)) for key, value in given.items()}

    def adopt_one(self, key: str, value: Any) -> None:
        if key == "x" and value is None:
            self.x2 = None
        super().adopt_one(key, value)

    def place_bound(self, second: bool, value: float) -> None:
        """Move one bound, and hold both fixed from now on. The other keeps the value that its box shows."""
        self.forget_rejections(*CALCULATOR_BOXES)
        if self.is_matching:
            setattr(self, "x2" if second else "x", value)
            return
        region = self.chosen_region()
        other = region.x if second else region.x2
        other = self._shown(other) if self.x is None else other
        self.prob = self.prob if self.solve else None
        self._set_bounds(value, other)

    def _set_bounds(self, x: float, other: float | None) -> None:
        if self.region in ("lower", "upper"):
            self.x, self.x2 = x, None
            return
        if other is None or not math.isfinite(other):
            # The mirror image in probability, which for a symmetric distribution is the mirror image.
            below, above = self.dist.cdf(x), self.dist.sf(x)
            other = float(self.dist.isf(below) if below < above else self.dist.ppf(above))
            other = other if self.dist.discrete else float(f"{other:.{PROMISED_DIGITS}g}")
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
        if self.is_matching and self.x is not None and self.x2 is not None:
            return Region(self.region, min(self.x, self.x2), max(self.x, self.x2))
        x = self._last_value() if self.x is None else self.x
        return Region(self.region, x, math.nan if self.x2 is None else self.x2, *strict)

    def _last_value(self) -> float:
        """Or the one before it, if the bound is left out."""
        last = float(self.dist.support[1])
        return before(self.dist, last) if self.strict else last

    @property
    def bin_count(self) -> int:
        """Rice's rule, unless the number has been set."""
        return self.bins or min(round(2 * max(self.samples, 1) ** (1 / 3)), MOST_AUTOMATIC_BINS)

    def text(self, key: str) -> str:
        return str(self.bin_count) if key == "bins" else super().text(key)

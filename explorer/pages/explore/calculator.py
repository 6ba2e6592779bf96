"""The calculator's part of an Explore link: a region, given by its bounds or by its probability."""

import math
from typing import Any

import param

from engine import Normal
from engine.parameters import number_text
from engine.queries.regions import KINDS, Kind, Region
from engine.queries.values import before
from explorer.page.distribution import distribution
from explorer.page.fields import Field, Number, choice, probability, switch, whole_number
from explorer.page.formulas import FormulaState, formula_field
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import Level, read_level, read_number

CALCULATOR_BOXES = ("prob", "prob2", "x", "x2", "solve")
DEFAULT_LEVEL = {kind: read_level("prob", "0.95" if kind == "between" else "0.05") for kind in KINDS}


class CalculatorParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution: a family's member, or the result of a formula.")
    formula = formula_field()

    # The calculator holds either the probability fixed (x is None) or the bounds.
    region: Field[Kind] = choice("upper", KINDS, "The calculator's region: one tail, or between or outside two bounds.")
    strict = switch(False, "For a discrete family, whether the region leaves x itself out.")
    strict2 = switch(False, "The same for x2.")
    prob: Field[Level | None] = probability(None, "The region's probability, if the bounds are to follow from it.")
    x = Number[float | None](None, read_number, number_text, doc="The region's bound, or the lower of two.")
    x2 = Number[float | None](None, read_number, number_text, doc="The upper of two bounds.")
    digits = whole_number(DIGITS, 1, PROMISED_DIGITS, "The significant digits that are shown.")


class CalculatorState(CalculatorParameters, FormulaState):
    @property
    def _holds_both(self) -> bool:
        """Whether the bounds and the probability both stay as they were given."""
        return False

    def _arrange_bounds(self) -> None:
        """One bound may have been given where two are needed, or two in the wrong order."""
        if self.x is None:
            self.x, self.x2 = self.x2, None
        if self.x is not None:
            self.prob = None
            self._set_bounds(self.x, self.x2)

    def _shown(self, x: float) -> float:
        return x if self.dist.discrete else float(f"{x:.{self.digits}g}")

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in (*CALCULATOR_BOXES, "region"):
            self.forget_rejections(*CALCULATOR_BOXES)
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        if key in ("x", "x2"):
            self.place_bound(key == "x2", read_number(key, text))
            return
        super().assign(key, text)
        if key == "dist" or (key == "prob" and not self._holds_both):
            self.x = self.x2 = None
        elif key == "region" and self.x is not None:
            self._arrange_bounds()

    def adopt_one(self, key: str, value: Any) -> None:
        if key == "x" and value is None:
            self.x2 = None
        super().adopt_one(key, value)

    def place_bound(self, second: bool, value: float) -> None:
        """Move one bound, and hold both fixed from now on. The other keeps the value that its box shows."""
        self.forget_rejections(*CALCULATOR_BOXES)
        region = self.chosen_region()
        other = region.x if second else region.x2
        other = self._shown(other) if self.x is None else other
        self.prob = self.prob if self._holds_both else None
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
        x = self._last_value() if self.x is None else self.x
        return Region(self.region, x, math.nan if self.x2 is None else self.x2, *strict)

    def _last_value(self) -> float:
        """Or the one before it, if the bound is left out."""
        last = float(self.dist.support[1])
        return before(self.dist, last) if self.strict else last

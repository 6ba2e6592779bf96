"""Everything that a dice link holds. The keys are listed in docs/chance.md."""

import csv
from collections.abc import Mapping
from types import MappingProxyType

import param

from engine import Domain, ParameterError
from engine.experiments.dice import DICE, ROLLS, SIDES, Dice, hit_weights
from engine.inference.significance import CATEGORIES, TOTAL, CountTest
from explorer.assets import ROOT
from explorer.page.fields import Field, choice, numbers, seed_field, within
from explorer.page.sliders import Slider
from explorer.page.state import State
from explorer.pages.dice.weights import as_fractions, read_weights, weights_field

COUNT = Domain(0, TOTAL.high, integer=True)
SUM = Domain(1, DICE.high * SIDES.high, integer=True)


def weldon() -> dict[str, str]:
    """His counts of fives and sixes, and the binomial weights that fair dice would give them."""
    rows = csv.DictReader((ROOT / "data" / "weldon-dice.csv").read_text().splitlines())
    counts = [row["count"] for row in rows]
    weights = hit_weights(12, hitting=1, missing=2, last=len(counts) - 1)
    return {"counts": " ".join(counts), "expected": " ".join(map(str, weights))}


WELDON = weldon()


class DiceParameters(param.Parameterized):
    dice: Field[int] = within(5, DICE, "The number of dice in a throw.")
    sides: Field[int] = within(6, SIDES, "The number of faces of each die.")
    weights = weights_field("A weight for each face, or () for fair dice. Setting them sets `sides`.")
    rolls: Field[int] = within(1, ROLLS, "The throws so far.")
    seed = seed_field()
    pattern = numbers((), DICE, int(DICE.high), "The pattern to plot, such as (3, 2), or () for the likeliest.")
    by = choice("pattern", ("pattern", "sum"), "Whether the throws are sorted by their patterns or by their sums.")
    total: Field[int | None] = within(None, SUM, "The sum to plot, or None for the likeliest.")
    counts = numbers((4, 1, 0, 0, 0, 0), COUNT, int(CATEGORIES.high), "The observed counts that are tested.")
    expected = weights_field("The expected ratios of the counts, or () for equal ones.")


class DiceState(DiceParameters, State):
    labels = MappingProxyType({"dice": "Dice", "sides": "Sides", "weights": "Weights", "counts": "Observed counts"})

    @property
    def throw(self) -> Dice:
        return Dice(self.dice, as_fractions(self.weights, self.sides))

    @property
    def test(self) -> CountTest:
        return CountTest(self.counts, as_fractions(self.expected, len(self.counts)))

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "sides" not in loaded and len(self.weights) in SIDES:
            self.sides = len(self.weights)

    def validate(self) -> None:
        if self.weights and len(self.weights) != self.sides:
            raise ParameterError("weights", self.text("weights"), f"one for each side, and 2 to {SIDES.high}")
        throw = self.throw
        if self.pattern and not throw.can_show(self.pattern):
            raise ParameterError("pattern", self.text("pattern"), f"falling counts that add up to {self.dice}")
        if self.total is not None and self.total not in throw.totals:
            raise ParameterError("total", self.total, f"from {throw.totals[0]} to {throw.totals[-1]}")
        _ = self.test

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "sides" and self.weights:
            self.weights = (self.weights + read_weights("weights", "1") * self.sides)[: self.sides]
        elif key == "weights" and len(self.weights) in SIDES:
            self.sides = len(self.weights)
        elif key == "counts" and len(self.counts) != len(self.expected) and self.text("expected") == WELDON["expected"]:
            self.expected = ()
        if key in ("dice", "sides", "weights"):
            self.pattern, self.total = (), None

    def set_test(self, counts: str, expected: str) -> None:
        self.forget_rejections("counts", "expected")
        self.enter("counts", counts)
        self.enter("expected", expected)

    def slider_ranges(self) -> dict[str, Slider]:
        return {"dice": Slider(DICE.low, DICE.high, DICE), "sides": Slider(SIDES.low, SIDES.high, SIDES)}

    def link(self) -> dict[str, str]:
        return {key: self.text(key) for key in ("dice", "sides")} | super().link()

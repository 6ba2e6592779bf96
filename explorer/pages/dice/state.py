"""Everything that a dice link holds. The keys are listed in docs/dice.md."""

import csv
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from types import MappingProxyType

from engine import Domain, ParameterError
from engine.experiments.dice import DICE, ROLLS, SIDES, Dice, Pattern, hit_weights
from engine.inference.significance import CATEGORIES, TOTAL, CountTest
from explorer.assets import ROOT
from explorer.page.sliders import Slider
from explorer.page.state import Field, LinkedState, numbers, seed_field, within
from explorer.text.parsing import read_exact, refusal, split_list

Weights = tuple[Fraction, ...]

LARGEST_TERM = 10**12
"""For the numerator and denominator of a weight. Exact probabilities grow by their length with each die."""


def read_weights(name: str, text: str) -> Weights:
    """Empty for equal weights."""
    if text.strip().lower() in ("", "equal"):
        return ()
    weights = tuple(
        read_exact(name, word, "a weight such as 1, 0.5 or 1/3")
        for word in split_list(name, text, int(CATEGORIES.high))
    )
    if any(not 0 <= each.numerator <= LARGEST_TERM >= each.denominator for each in weights):
        raise refusal(name, text, "is not allowed: each must be 0 or more, with at most 12 digits")
    return weights


def write_weights(weights: Weights) -> str:
    """Decimals where they are exact, and otherwise fractions."""
    return " ".join(short if Fraction(short := f"{float(each):.12g}") == each else str(each) for each in weights)


def weldon() -> dict[str, str]:
    """His counts of fives and sixes, and the binomial weights that fair dice would give them."""
    rows = csv.DictReader((ROOT / "data" / "weldon-dice.csv").read_text().splitlines())
    counts = [row["count"] for row in rows]
    weights = hit_weights(12, hitting=1, missing=2, last=len(counts) - 1)
    return {"counts": " ".join(counts), "expected": " ".join(map(str, weights))}


WELDON = weldon()

_dice = lru_cache(maxsize=32)(Dice)
"""Kept for a while, with the probabilities that they have worked out."""


class DiceState(LinkedState):
    labels = MappingProxyType({"dice": "Dice", "sides": "Sides", "weights": "Weights", "counts": "Observed counts"})

    dice = within(5, DICE)
    sides = within(6, SIDES)
    weights: Field[Weights] = Field((), read_weights, write_weights)
    rolls = within(1, ROLLS)
    seed = seed_field()
    pattern = numbers((), DICE, int(DICE.high))
    counts = numbers((4, 1, 0, 0, 0, 0), Domain(0, TOTAL.high, integer=True), int(CATEGORIES.high))
    expected: Field[Weights] = Field((), read_weights, write_weights)

    @property
    def throw(self) -> Dice:
        return _dice(self.dice, self.weights or (Fraction(1),) * self.sides)

    @property
    def test(self) -> CountTest:
        return CountTest(self.counts, self.expected or (Fraction(1),) * len(self.counts))

    @property
    def followed(self) -> Pattern:
        """The pattern whose frequency is plotted."""
        return self.pattern or self.throw.likeliest

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "sides" not in loaded and len(self.weights) in SIDES:
            self.sides = len(self.weights)

    def validate(self) -> None:
        if self.weights and len(self.weights) != self.sides:
            raise ParameterError("weights", write_weights(self.weights), f"one for each side, and 2 to {SIDES.high}")
        if self.followed not in self.throw.outcomes:
            raise ParameterError("pattern", self.text("pattern"), f"falling counts that add up to {self.dice}")
        _ = self.test

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "sides" and self.weights:
            self.weights = (self.weights + (Fraction(1),) * self.sides)[: self.sides]
        elif key == "weights" and len(self.weights) in SIDES:
            self.sides = len(self.weights)
        elif key == "counts" and len(self.counts) != len(self.expected) and self.text("expected") == WELDON["expected"]:
            self.expected = ()
        if key in ("dice", "sides", "weights"):
            self.pattern = ()

    def set_test(self, counts: str, expected: str) -> None:
        self.rejected = {key: each for key, each in self.rejected.items() if key not in ("counts", "expected")}
        self.enter("counts", counts)
        self.enter("expected", expected)

    def slider_ranges(self) -> dict[str, Slider]:
        return {"dice": Slider(DICE.low, DICE.high, DICE), "sides": Slider(SIDES.low, SIDES.high, SIDES)}

    def link(self) -> dict[str, str]:
        return {key: self.text(key) for key in ("dice", "sides")} | super().link()

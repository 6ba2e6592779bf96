"""The text of the dice page."""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from engine.experiments.dice import Dice, Pattern, Rolls
from engine.experiments.samples import LEAST_EXPECTED
from engine.inference.significance import CountTest, Simulated
from engine.queries.regions import Chance
from explorer.text import formatting
from explorer.text.answers import Row

NAMES = {
    (1, 1, 1, 1, 1): "All different",
    (2, 1, 1, 1): "One pair",
    (2, 2, 1): "Two pairs",
    (3, 1, 1): "Three of a kind",
    (3, 2): "Full house",
    (4, 1): "Four of a kind",
    (5,): "Five of a kind",
}


def spelled(pattern: Pattern) -> str:
    """3 + 1 + 1, or with long runs gathered: 3 + 9×1."""
    runs = Counter(pattern).items()
    return " + ".join(
        f"{times}×{size}" if times > (2 if sum(pattern) > 7 else 7) else " + ".join([str(size)] * times)
        for size, times in runs
    )


def name(pattern: Pattern) -> str:
    return NAMES.get(pattern) or spelled(pattern)


def grouped(faces: tuple[int, ...]) -> list[tuple[int, int | None]]:
    """Each die's face, and the number of its group if another die shows the same."""
    groups = [face for face, count in Counter(faces).most_common() if count > 1]
    return [(face, groups.index(face) if face in groups else None) for face in faces]


class PatternRow(NamedTuple):
    """What holds before any roll."""

    pattern: Pattern
    name: str
    spelled: str
    outcomes: int
    probability: str
    value: Fraction
    """The probability, rounded. The exact fraction can have thousands of digits, and is slow to unpickle."""
    at_most: str = ""
    """For a sum."""


def _rounded(p: Fraction) -> Fraction:
    """To well past a float's digits, in both p and 1 - p."""
    smaller = min(p.numerator, p.denominator - p.numerator)
    shift = 128 + p.denominator.bit_length() - smaller.bit_length()
    return Fraction((p.numerator << shift) // p.denominator, 1 << shift)


def pattern_rows(dice: Dice) -> list[PatternRow]:
    return [
        PatternRow(
            pattern,
            name(pattern),
            spelled(pattern) if pattern in NAMES else "",
            dice.outcomes[pattern],
            formatting.exact_probability(p),
            _rounded(p),
        )
        for pattern, p in dice.probabilities.items()
    ]


def sum_rows(dice: Dice) -> list[PatternRow]:
    """Each has its sum for a pattern."""
    chances = dice.total_probabilities
    return [
        PatternRow(
            (total,),
            str(total),
            "",
            ways,
            formatting.exact_probability(p),
            _rounded(p),
            formatting.exact_probability(up_to),
        )
        for total, ways, p, up_to in zip(dice.totals, dice.total_outcomes, chances, accumulate(chances), strict=True)
    ]


def sum_formula(dice: Dice) -> str:
    faces, weights = ", ".join(str(face + 1) for face in range(dice.sides)), ", ".join(map(str, dice.weights))
    die = f"discrete_uniform(1, {dice.sides})" if dice.is_fair else f"table([{faces}], [{weights}])"
    return f"sum({die}, {dice.count})"


class Tally(NamedTuple):
    frequency: str
    bars: tuple[float, float]
    """The probability and the frequency, in per cent of the room for them."""


def tallies(rows: list[PatternRow], rolls: Rolls | None) -> list[Tally]:
    exact, done = [float(row.value) for row in rows], rolls.patterns.size if rolls else 0
    shares = rolls.shares(len(rows)) if rolls else np.zeros(len(rows))
    room = max(*exact, shares.max())
    return [
        Tally(formatting.number(share, 4) if done else "", (round(100 * p / room, 1), round(100 * share / room, 1)))
        for p, share in zip(exact, shares.tolist(), strict=True)
    ]


def _significance(result: Chance | Simulated | None, has_failed: bool) -> Row:
    if result is None:
        return Row("Significance", "–", "could not be computed") if has_failed else Row("Significance", "…", "working")
    if isinstance(result, Chance):
        return Row(
            "Exact significance",
            formatting.probability(result),
            "if these ratios hold, the chance of counts this unlikely or more so",
        )
    how = f"too many outcomes to add up, so {result.trials:,} were drawn"
    if 0 < result.hits < result.trials:
        return Row(
            "Simulated significance", formatting.share(result.hits, result.trials), f"± one standard error; {how}"
        )
    margin = formatting.number(result.margin, 2)
    return Row(
        "Simulated significance", f"> 1 − {margin}" if result.hits else f"< {margin}", f"at 95% confidence; {how}"
    )


def test_rows(test: CountTest, result: Chance | Simulated | None, has_failed: bool) -> list[Row]:
    pearson = test.pearson()
    remark = f"χ² = {formatting.number(pearson.chi_square, 5)} on {pearson.df} df"
    if pearson.least_expected < LEAST_EXPECTED and math.isfinite(pearson.chi_square):
        remark += f"; rough, with only {formatting.number(pearson.least_expected, 2)} expected in a category"
    return [
        _significance(result, has_failed),
        Row("Pearson’s approximation", formatting.probability(pearson.level), remark),
    ]

"""Tests of the means and variances of groups: independent ones, a pair of them, or one alone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.inference.comparisons import anova, t_test, variance_test
from engine.inference.fitting.data import FitError
from engine.inference.offsets import difference
from engine.inference.results import TestResult
from engine.inference.samples import Summary
from engine.numerics.arrays import Array
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.pairs import Rows, label_text, labels_of, pair_up, sign_of_pairs
from explorer.pages.fit.reading_state import MOST_GROUPS
from explorer.pages.fit.result import MOST_POINTS, Result
from explorer.pages.fit.tally import looks_like_counts
from explorer.pages.fit.verdicts import Question, Verdict, estimate_row, null_plot, percent
from explorer.plotting.curves import THEORY
from explorer.plotting.drawing import DASHED, Drawing, Pen
from explorer.plotting.framing import around
from explorer.text import formatting
from explorer.text.fitting import digits_for

COUNTED = "These may be counts rather than measurements.", "counts", "Test them as a table of counts"


class Group(NamedTuple):
    name: str
    column: Array
    rows: Rows

    @property
    def values(self) -> Array:
        return self.column[self.rows]


def _groups(choice: Choice) -> list[Group]:
    if not choice.group:
        if len(places := choice.compared) > MOST_GROUPS:
            raise FitError(f"there are {len(places):,} columns of numbers, and at most {MOST_GROUPS} can be compared")
        columns = {place: choice.values(place) for place in places}
        return [Group(choice.name(place), each, np.flatnonzero(~np.isnan(each))) for place, each in columns.items()]
    (labels, filled), values = labels_of(choice.table.columns[choice.group - 1]), choice.values(choice.column)
    known = filled & ~np.isnan(values)
    if len(names := dict.fromkeys(labels[known].tolist())) > MOST_GROUPS:
        raise FitError(
            f"“{choice.name(choice.group)}” makes {len(names):,} groups, and at most {MOST_GROUPS} can be compared"
        )
    return [Group(label_text(name), values, np.flatnonzero(known & (labels == name))) for name in names]


def _summary(group: Group) -> tuple[str, int, str, str]:
    found = Summary.of(group.values)
    mean = formatting.number(found.mean, digits_for(found.mean, found.error, 7))
    return group.name, found.size, mean, formatting.number(found.sd, 4)


def _check_spread(groups: list[Group]) -> None:
    for each in groups:
        if each.rows.size < 2 or not np.ptp(each.values):
            raise FitError(f"the group “{each.name}” needs at least two different values, or must be left out")


def _values_plot(values: Array, name: str, test: TestResult, null_value: float) -> tuple[str, Drawing]:
    assert test.interval
    assert test.level
    shown = np.unique(np.linspace(0, values.size - 1, MOST_POINTS).round().astype(int))
    x, y = around(np.array([1.0, values.size])), around(values, [null_value])
    drawing, across = Drawing(x, y, "In order", name), [x.start, x.end]
    low, high = np.clip(test.interval, y.start, y.end)
    drawing.polygon([*across, *across[::-1]], [low, low, high, high], "theory", 0.2)
    drawing.line(across, [null_value] * 2, Pen("reference", 1.6, DASHED))
    drawing.line(across, np.full(2, test.estimate), THEORY)
    drawing.cloud(shown + 1.0, values[shown], "sample-dark", 8 if values.size < 200 else 4, 0.9)
    drawing.record(name, shown + 1.0, values[shown], form="cloud")
    return f"The mean, its {percent(test.level)} interval, and the null value (dashed)", drawing


@dataclass(frozen=True)
class Groups:
    choice: Choice
    omit: tuple[int, ...]
    test: str
    question: Question
    pair: int | None
    sigma: float | None

    def __call__(self) -> Result:
        groups = _groups(self.choice)
        result = Result(facts={"groups": [_summary(each) for each in groups], "offers": []})
        kept = [group for place, group in enumerate(groups, 1) if place not in self.omit]
        if looks_like_counts(self.choice.table):
            result.facts["offers"].append(COUNTED)
        try:
            if len(kept) < (1 if self.test == "one_sample" else 2):
                if kept:
                    result.facts["offers"].append(
                        ("There is one group.", "one_sample", "Test its mean against a value")
                    )
                raise FitError("a comparison needs two groups or more: columns of numbers, or a column to group by")
            {"independent": self._independent, "paired": self._paired, "one_sample": self._one}[self.test](kept, result)
        except FitError as error:
            result.problem = str(error)
        result.facts["verdicts"] = [Verdict.of(each) for each in result.facts.get("tests", ())]
        return result

    def _t_test(self, a: Array, b: Array | None = None, **kind: bool) -> TestResult:
        mu, alternative, level = self.question
        return t_test(a, b, mu=mu, alternative=alternative, level=level, **kind)

    def _independent(self, kept: list[Group], result: Result) -> None:
        _check_spread(kept)
        (a, b, *_), (_, alternative, level) = kept, self.question
        student, welch = (self._t_test(a.values, b.values, equal_variances=equal) for equal in (True, False))
        ratio = variance_test(a.values, b.values, alternative=alternative, level=level)
        tests = [anova(*(each.values for each in kept)), student, welch, ratio]
        subjects = [f"{len(kept)} groups", *[f"{a.name} and {b.name}"] * 3]
        result.plots = [(f"{each.title}: {of}", null_plot(each)) for each, of in zip(tests, subjects, strict=True)]
        result.facts["tests"] = tests
        result.facts["subject"] = (
            "All assume normal, unpaired data; the first two also assume equal variances. Welch’s p is approximate. "
            "The first asks whether any of the means differ. "
            f"The others compare “{a.name}” with “{b.name}”, in that order. "
            f"The t tests ask whether {student.hypothesis}."
        )
        result.facts["says_grounds"] = True
        result.facts["estimates"] = [
            estimate_row("Difference, by Student", student),
            estimate_row("Difference, by Welch", welch),
            estimate_row("Ratio of variances", ratio),
        ]
        if sign := sign_of_pairs(self.choice, a.rows, b.rows, len(kept)):
            words = f"These data may be paired: {sign}. If they are, these tests do not hold."
            result.facts["offers"].insert(0, (words, "paired", "Use the paired test"))

    def _paired(self, kept: list[Group], result: Result) -> None:
        a, b, *_ = kept
        pairs = pair_up(self.choice, a.rows, b.rows, self.pair)
        first, second, name = a.column[pairs.first], b.column[pairs.second], f"“{a.name}” minus “{b.name}”"
        result.facts["pair"] = pairs.by
        if first.size < 2:
            raise FitError(f"a paired test needs two pairs or more, and pairing {pairs.how} gives {first.size}")
        if not np.ptp(differences := difference(first, second)):
            raise FitError("every pair has the same difference, which leaves no scatter to test it against")
        test = self._t_test(first, second, paired=True)
        alone = a.rows.size + b.rows.size - 2 * first.size
        left = f" Left out, having no partner: {alone:,}." if alone else ""
        result.plots = [
            (f"{test.title}: {a.name} and {b.name}", null_plot(test)),
            _values_plot(differences, "Difference", test, self.question.value),
        ]
        result.facts["tests"], result.facts["estimates"] = [test], [estimate_row("Mean difference", test)]
        result.facts["offers"].insert(
            0, (f"{first.size:,} pairs, matched {pairs.how}.{left}", "independent", "They are not paired")
        )
        result.facts["subject"] = f"A difference is {name}."

    def _one(self, kept: list[Group], result: Result) -> None:
        _check_spread(kept[:1])
        (only, *others), (mu, alternative, level) = kept, self.question
        tests = [self._t_test(only.values)]
        result.facts["estimates"] = [estimate_row("Mean", tests[0])]
        if self.sigma:
            tests.append(variance_test(only.values, sigma=self.sigma, alternative=alternative, level=level))
            result.facts["estimates"].append(estimate_row("Variance", tests[1]))
        result.plots = [(f"{each.title}: {only.name}", null_plot(each)) for each in tests]
        result.plots.insert(1, _values_plot(only.values, "Value", tests[0], mu))
        result.facts["tests"] = tests
        result.facts["subject"] = f"This is of “{only.name}”, the first group included." if others else ""

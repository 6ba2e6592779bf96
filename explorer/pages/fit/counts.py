"""The tests of a table of counts."""

from dataclasses import dataclass

from engine.inference.counts import chi_square_test, expected_counts, fisher_test
from engine.inference.fitting.data import FitError
from engine.inference.results import Alternative
from engine.parameters import COUNT
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.result import Result
from explorer.pages.fit.tally import Parts, Tally, choose_parts, tally_of
from explorer.pages.fit.typed_counts import read_counts
from explorer.pages.fit.verdicts import Verdict, estimate_row, null_plot
from explorer.reading import Table
from explorer.text import formatting


def _reading(table: Table, parts: Parts) -> str:
    down, across, times = (f"“{table.columns[place - 1].name[:40]}”" for place in parts)
    if not parts.across:
        return f"Each number is one cell{f', and {down} labels the rows' if parts.down else ''}."
    is_once = not parts.times or bool((table.columns[parts.times - 1].values == 1).all())
    return f"Tallying {down} against {across}, with each row counted {'once' if is_once else f'as {times} says'}."


@dataclass(frozen=True)
class Counts:
    data: Choice | str
    """A table that was read, or one that was typed."""
    asked: tuple[int | None, int | None, int | None]
    alternative: Alternative

    def __call__(self) -> Result:
        if isinstance(self.data, str):
            table = read_counts(self.data)
            parts, result = Parts(int(table.columns[0].labels is not None), 0, 0), Result()
            result.facts["reading"] = "Testing the table in the box “Typed counts”."
        else:
            table = self.data.table
            parts = choose_parts(table, *self.asked)
            result = Result(facts={"parts": parts, "reading": _reading(table, parts)})
        try:
            self._test(tally_of(table, parts), result)
        except FitError as error:
            result.problem = str(error)
        return result

    def _test(self, tally: Tally, result: Result) -> None:
        counts, tests = tally.counts, [chi_square_test(tally.counts)]
        result.facts["subject"] = "A departure in either direction makes χ² large. "
        if counts.shape == (2, 2) and counts.sum() <= COUNT.high:
            tests.append(fisher_test(counts, alternative=self.alternative))
            result.facts["estimates"] = [estimate_row("Odds ratio", tests[1])]
            result.facts["subject"] += "Fisher’s statistic is the first count."
        elif counts.shape == (2, 2):
            result.facts["subject"] += f"Fisher’s exact test takes a total of up to {COUNT.high:,}."
        cells = [
            [(f"{count:.0f}", formatting.number(mean, 4)) for count, mean in zip(*row, strict=True)]
            for row in zip(counts, expected_counts(counts), strict=True)
        ]
        result.facts |= {"tally": tally, "cells": cells, "tests": tests, "verdicts": [*map(Verdict.of, tests)]}
        result.plots = [(each.title, null_plot(each)) for each in tests]

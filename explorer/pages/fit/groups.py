"""Tests between groups, each drawn on its null distribution."""

from dataclasses import dataclass

import numpy as np

from engine.inference.comparisons import Comparison, Summary, anova, of_two
from engine.inference.fitting.data import FitError
from engine.numerics.arrays import Array
from engine.parameters import number_text
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.reading_state import MOST_GROUPS
from explorer.pages.fit.result import Result
from explorer.plotting.axes import Axis
from explorer.plotting.curves import THEORY, draw_density
from explorer.plotting.drawing import Drawing
from explorer.plotting.framing import fit_x, fit_y
from explorer.plotting.tracing import trace
from explorer.reading.choosing import is_named_as_index, is_row_number
from explorer.text import formatting


def _groups(choice: Choice) -> list[tuple[str, Array]]:
    columns = choice.table.columns
    if not choice.group:
        places = [place for place, each in enumerate(columns, 1) if each.labels is None and not is_named_as_index(each)]
        # Of two columns, one that reads 1, 2, 3 is more likely a small example than an index.
        places = places[len(places) > 2 and is_row_number(columns[places[0] - 1]) :]
        if len(places) > MOST_GROUPS:
            raise FitError(f"there are {len(places):,} columns of numbers, and at most {MOST_GROUPS} can be compared")
        return [(choice.name(place), choice.rows(place)[0][0]) for place in places]
    by, values = columns[choice.group - 1], choice.values(choice.column)
    labels = np.array(by.labels, dtype=object) if by.labels else by.values
    known = ~np.isnan(values) & (labels != "" if by.labels else ~np.isnan(by.values))
    labels, values = labels[known], values[known]
    if len(names := dict.fromkeys(labels.tolist())) > MOST_GROUPS:
        raise FitError(
            f"“{choice.name(choice.group)}” makes {len(names):,} groups, and at most {MOST_GROUPS} can be compared"
        )
    return [(name[:40] if by.labels else number_text(name), values[labels == name]) for name in names]


def null_plot(test: Comparison) -> Drawing:
    region, null = test.region, test.null
    x = Axis(*fit_x([null], [(bound, bound) for bound in region.bounds], False, False))
    curve = trace(null, x, region.bounds)
    drawing = Drawing(x, fit_y(curve.tame(curve.density, x), False), formatting.name_with_values(null), "Density")
    heights = drawing.y.place_logs(curve.density)
    for tail in (curve.values >= region.bounds[-1], (curve.values <= region.x) & test.two_sided):
        drawing.area(curve.places[tail], heights[tail], "region", 0.45)
    draw_density(drawing, curve, THEORY)
    drawing.handle(float(x.place(test.statistic)), 0.6)
    return drawing


@dataclass(frozen=True)
class Groups:
    choice: Choice
    omit: tuple[int, ...]

    def __call__(self) -> Result:
        groups = _groups(self.choice)
        result = Result(facts={"groups": [(name, *Summary.of(each)) for name, each in groups]})
        kept = [group for place, group in enumerate(groups, 1) if place not in self.omit]
        if len(kept) < 2:
            result.problem = "a comparison needs two groups or more: columns of numbers, or a column to group by"
        elif flat := [name for name, each in kept if not Summary.of(each).sd > 1e-50]:
            result.problem = f"the group “{flat[0]}” needs at least two different values, or must be left out"
        else:
            tests = [anova([each for _, each in kept]), *of_two(kept[0][1], kept[1][1])]
            subjects = [f"{len(kept)} groups", *[f"{kept[0][0]} and {kept[1][0]}"] * 3]
            result.plots = [(f"{each.title}: {of}", null_plot(each)) for each, of in zip(tests, subjects, strict=True)]
            result.facts["tests"] = tests
        return result

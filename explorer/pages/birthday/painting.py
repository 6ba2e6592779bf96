"""The birthday page's two plots."""

import math

import numpy as np

from engine.experiments.birthday import PEOPLE, Year, people_for, rule_of_thumb, share_with_match
from engine.numerics.arrays import Array
from explorer.caching import shared_cache
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import DASHED, Drawing, Pen

LEVELS = (0.5, 0.9, 0.99, 0.999)
SHARED, TRIPLE, MINE, ROOMS = (
    Pen("theory", 3.2),
    Pen("pin1", 2.4, (12, 5)),
    Pen("pin3", 2.4, (3, 4)),
    Pen("sample", 2.4),
)

NEEDED = Pen("theory", 2.2)

MOST_TRIPLE_POINTS = 41
"""Each is a sum in high precision."""


def _sizes(low: float, high: float, count: int) -> Array:
    return np.unique(np.linspace(float(low), float(high), count).round())


@shared_cache
def _others(year: Year, reach: int) -> tuple[Array, Array, Array]:
    """Group sizes, and at each the chance of a triple and of my birthday."""
    # Triples become likely near 1.6 days^(2/3), and nearly certain by twice that.
    dense = _sizes(1, min(reach, 4 * year.days ** (2 / 3)), MOST_TRIPLE_POINTS)
    sizes = np.union1d(dense, _sizes(1, reach, 21))
    sizes = sizes[sizes <= PEOPLE.high]
    groups = [int(each) for each in sizes]
    return sizes, np.exp([year.triple(n).log for n in groups]), np.exp([year.mine(n).log for n in groups])


def reach_for(people: int, crowd: int) -> int:
    """The end of the axis of people. It doubles as they outgrow it."""
    return crowd if people <= crowd else int(2 ** math.ceil(math.log2(1.05 * people / crowd)) * crowd)


def curves(year: Year, people: int, crowd: int, first_matches: Array | None, simulated_to: int) -> Drawing:
    reach = reach_for(people, crowd)
    drawing = Drawing(Axis(0, float(reach), whole=True), Axis(-0.02, 1.04), "People in the room", "Probability")
    sizes = np.union1d(_sizes(1, crowd, 201), _sizes(1, reach, 41))
    if first_matches is not None and first_matches.size > 1:
        seen = sizes[sizes <= simulated_to]
        shares = share_with_match(first_matches, seen)
        drawing.line(seen, shares, ROOMS)
        drawing.record(f"Share of {first_matches.size:,} simulated rooms with a match", seen, shares)
    few, triple, mine = _others(year, reach)
    drawing.line(few, mine, MINE)
    drawing.record("One has my birthday", few, mine, main=True)
    drawing.line(few, triple, TRIPLE)
    drawing.record("Three share a birthday", few, triple, main=True)
    # Near 1 only the logarithm keeps a likely match apart from a certain one.
    log_none, log_shared = year.log_no_match(sizes), year.log_match(sizes)
    shared = np.exp(log_shared)
    drawing.line(sizes, shared, SHARED)
    drawing.record("Two share a birthday", sizes, log_shared, logs=True, main=True)
    drawing.crosshair(float(people), math.exp(year.shared(people).log))
    drawing.readout = {"x": sizes, "y": shared, "some": log_shared, "none": log_none}
    drawing.tooltip = [("People", "@x{number}"), ("Shared", "@some{probability}"), ("All differ", "@none{probability}")]
    return drawing


@shared_cache
def _needed(axis: Axis) -> tuple[Array, list[Array]]:
    days = np.union1d(axis.values(np.linspace(axis.start, axis.end, 120)), np.linspace(2, 12, 41))
    days = days[days >= 2]
    return days, [people_for(level, days) for level in LEVELS]


def sizes_needed(year: Year, people: int, log: bool) -> Drawing:
    """Walck's figure 20."""
    most = 1000 * 10.0 ** max(0, math.ceil(math.log10(year.days / 1000)))
    x = Axis.over(most / 1000 if log else 0, most, log)
    days, needed = _needed(x)
    top = float(needed[-1][-1])
    y = Axis.over(math.sqrt(most / 1000), 1.3 * top, log=True) if log else Axis(0, 1.1 * top)
    drawing = Drawing(x, y, "Days", "People needed")
    for index, (level, sizes) in enumerate(zip(LEVELS, needed, strict=True)):
        drawing.record(f"For a {100 * level:g}% chance of a match", days, sizes)
        # The curves run close together, so each is labelled at a place of its own.
        places, heights, place = x.place(days), y.place(sizes), x.start + (0.5 + 0.14 * index) * x.span
        at = place, float(np.interp(place, places, heights))
        if index:
            drawing.contour(places, heights, NEEDED, f"{100 * level:g}%", at)
        else:
            # The rule of thumb lies on this curve, and would cross a label in it.
            drawing.line(places, heights, NEEDED)
            drawing.text(*at, f"{100 * level:g}%", "theory", down=0.1)
    rule = rule_of_thumb(days)
    drawing.line(x.place(days), drawing.y.place(rule), Pen("pin2", 2, DASHED))
    drawing.record("Rule of thumb for 50%, 1.2√days", days, rule)
    place = x.start + 0.8 * x.span
    drawing.text(place, float(drawing.y.place(rule_of_thumb(x.values(place)))), "1.2√k", "pin2")
    drawing.crosshair(float(x.place(float(year.days))), float(drawing.y.place(float(people))))
    return drawing

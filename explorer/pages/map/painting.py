"""A relation happening: what the source becomes, over its target."""

from engine.queries.laws import Law
from engine.relations import RELATIONS
from engine.relations.kinds import DRAWN, Relation
from explorer.caching import shared_cache
from explorer.plotting import framing
from explorer.plotting.axes import Axis
from explorer.plotting.curves import (
    SAMPLE,
    THEORY,
    cell_heights,
    cells,
    draw_cumulative,
    draw_density,
    draw_law,
    record_sample,
)
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.tracing import trace
from explorer.text import formatting

SOURCE = Pen("pin1", 2.6, (9, 4))


@shared_cache
def _axes(name: str) -> tuple[Axis, Axis]:
    """They hold the whole of the knob's journey, and so stand still while it moves."""
    relation = RELATIONS[name]
    start, end = relation.knob.start, relation.knob.end
    goals = [relation.goal(start), relation.goal(end)]
    extras = [framing.bulk(relation.start(start), False, False)] * (relation.kind == "special")
    x = Axis.over(*framing.fit_x(goals, extras, False, False), whole=goals[0].discrete)
    top = max(framing.fit_y(each.tame(each.density, x), log=False).end for each in (trace(goal, x) for goal in goals))
    if relation.kind not in DRAWN:
        law = relation.law(start, 0, 0)
        top = max(top, min(1.1 * cell_heights(law, cells(law, x, 60)).max(), 2.5 * top))
    return x, Axis(0, 1.1 * top)


def drawings(relation: Relation, knob: float, law: Law, draws: int) -> tuple[Drawing, Drawing]:
    x, y = _axes(relation.id)
    goal = trace(relation.goal(knob), x)
    density = Drawing(x, y, "x", "Probability" if goal.d.discrete else "Density")
    cumulative = Drawing(x, Axis(-0.02, 1.04), "x", "cdf")
    source = formatting.name_with_values(relation.start(knob))
    name = f"{draws:,} draws made from {source}" if relation.kind in DRAWN else f"From {source}"
    if relation.kind in DRAWN:
        edges = cells(law, x, 60)
        heights = cell_heights(law, edges)
        density.bars(edges, density.y.place(heights), SAMPLE, alpha=0.25)
        record_sample(density, name, edges, heights, draws)
    draw_density(density, goal, THEORY)
    draw_cumulative(cumulative, goal, "cdf", THEORY)
    pen = Pen("sample", 2.4, (6, 4)) if relation.kind in DRAWN else SOURCE
    if relation.kind not in DRAWN:
        draw_law(density, law, pen, 120, name)
    edges = cells(law, x, 120)
    if law.lattice and edges.size < 120:
        points, levels = edges + law.lattice[1] / 2, law.cdf(edges + law.lattice[1])
        cumulative.line(points.repeat(2)[1:], levels.repeat(2)[:-1], pen)
    else:
        points, levels = edges, law.cdf(edges)
        cumulative.line(points, levels, pen)
    cumulative.record(name, points, levels)
    return density, cumulative

"""What the map shows: a relation happening, or the plane of shapes."""

from collections.abc import Callable
from typing import NamedTuple

from engine import FAMILIES
from engine.relations import RELATIONS, relations_of
from engine.relations.kinds import DRAWN, Relation
from explorer.page.store import derived
from explorer.page.view import View, plot
from explorer.pages.map import board, painting, plane
from explorer.pages.map.state import MapState
from explorer.plotting.drawing import Drawing
from explorer.text import answers

DRAWS = 10_000


class Demonstration(NamedTuple):
    """All that comes from a relation's law, which itself cannot be pickled."""

    density: Drawing
    cumulative: Drawing
    distance: float


class MapView(View[MapState]):
    heading, route, menu = "Map", "/map", ("Distributions", 20)
    state_type = MapState

    # For the templates.
    board, plane, painting, answers = board, plane, painting, answers
    families, draws = FAMILIES, DRAWS

    @derived
    def demonstration(self) -> Demonstration:
        relation, knob = self.state.chosen, self.state.setting
        law = relation.law(knob, DRAWS, self.state.seed)
        return Demonstration(*painting.drawings(relation, knob, law, DRAWS), relation.distance(knob, law))

    @plot()
    def main(self) -> Drawing:
        if self.state.tab == "map":
            return self.demonstration.density
        d = self.state.dist
        trails = self.later(plane.trails_of, d)
        # The family's last trails stay until the next are there.
        return plane.plane(d, trails.last if trails.last and trails.last_arguments[0].id == d.id else [])

    @plot()
    def other(self) -> Drawing | None:
        return self.demonstration.cumulative if self.state.tab == "map" else None

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {"relation": lambda name: self.state.enter("relation", name)}

    # For the templates

    @property
    def relations(self) -> list[Relation]:
        return [RELATIONS[each] for each in self.state.shown]

    @property
    def is_drawn(self) -> bool:
        return self.state.chosen.kind in DRAWN

    @property
    def distance(self) -> float:
        return self.demonstration.distance

    @property
    def kinds(self) -> dict[str, str]:
        """Those that the family has, for the menu."""
        present = {each.kind for each in relations_of(self.state.dist.id)} | {self.state.kind}
        return {"all": "All relations"} | {
            kind: f"Only: {name}" for kind, name in board.KINDS.items() if kind in present
        }

    def node_label(self, name: str) -> str:
        return FAMILIES[name]._on_map.label or FAMILIES[name].title

    @property
    def neighbours(self) -> set[str]:
        return {end.id for each in self.relations for end in (each.source, each.target)}

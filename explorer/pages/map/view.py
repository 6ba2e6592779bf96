"""The map page: ties its state to the plots, and gives the templates what they show."""

from collections.abc import Callable, Mapping

import numpy as np

from engine import FAMILIES
from engine.relations import RELATIONS, relations_of
from engine.relations.kinds import DRAWN
from explorer.components.background import Background, Runner
from explorer.components.page import Page
from explorer.components.plot import Plot
from explorer.pages.map import board, painting, plane
from explorer.pages.map.state import MapState
from explorer.text import answers, families

DRAWS = 10_000


class MapPage(Page[MapState]):
    name, heading = "map", "Map"
    board, plane, painting, answers = board, plane, painting, answers
    families, groups, draws = FAMILIES, families.by_group(), DRAWS

    def __init__(self, link: Mapping[str, str], run: Runner) -> None:
        self.state = MapState(link)
        self.main, self.other = Plot(), Plot()
        self.plots = {"main": self.main, "other": self.other}
        self._trails = Background(plane.trails_of, run)

    def refresh(self, live: bool) -> None:
        state, relation = self.state, self.state.chosen
        self.relations, self.is_drawn = [RELATIONS[each] for each in state.shown], relation.kind in DRAWN
        with np.errstate(all="ignore"):
            if state.tab == "plane":
                self._trails.request(state.dist)
                # The family's last trails stay until the next are there.
                trails = self._trails.value if isinstance(self._trails.key, state.dist.__class__) else None
                self.main.show(plane.plane(state.dist, trails or []))
                return
            law = relation.law(state.setting, DRAWS, state.seed)
            self.distance = relation.distance(state.setting, law)
            density, cumulative = painting.drawings(relation, state.setting, law, DRAWS)
        self.main.show(density)
        self.other.show(cumulative)

    def actions(self) -> Mapping[str, Callable[[str], None]]:
        return {
            "family": lambda name: self.state.enter("dist", name),
            "relation": lambda name: self.state.enter("relation", name),
            "redraw": lambda _: self.state.next_seed(),
        }

    @property
    def kinds(self) -> dict[str, str]:
        """Those that the family has, for the menu."""
        present = {each.kind for each in relations_of(self.state.dist.id)} | {self.state.kind}
        return {"all": "All relations"} | {
            kind: f"Only: {name}" for kind, name in board.KINDS.items() if kind in present
        }

    @property
    def neighbours(self) -> set[str]:
        return {end.id for each in self.relations for end in (each.source, each.target)}

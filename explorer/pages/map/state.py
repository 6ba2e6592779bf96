"""Everything that a map link holds. The keys are listed in docs/map.md."""

from collections.abc import Mapping
from functools import partial
from typing import Any, get_args

from engine import Domain, ParameterError
from engine.parameters import number_text
from engine.relations import RELATIONS, relations_of
from engine.relations.kinds import Kind, Relation
from explorer.page.distribution import DistributionState
from explorer.page.sliders import Slider
from explorer.page.state import Field, choice, seed_field
from explorer.text.parsing import read_in, refusal

FIRST_SHOWN = {"normal": "binomial-normal-limit", "binomial": "binomial-poisson-limit"}
"""The example that a family opens on, where its first relation is not the best one."""

WIDE_KNOB = 20
"""A knob that spans more than this ratio moves in equal ratios."""


def read_relation(name: str, text: str) -> str:
    if text not in RELATIONS:
        raise refusal(name, text, "is not known: it must be a relation's id, such as binomial-poisson-limit")
    return text


class MapState(DistributionState):
    tab = choice("map", ("map", "plane"))
    kind = choice("all", ("all", *get_args(Kind)))
    relation = Field("", read_relation)
    knob: Field[float | None] = Field(None, partial(read_in, domain=Domain(-1e300, 1e300)), number_text)
    seed = seed_field()

    @property
    def chosen(self) -> Relation:
        return RELATIONS[self.relation or FIRST_SHOWN.get(self.dist.id) or relations_of(self.dist.id)[0].id]

    @property
    def shown(self) -> tuple[str, ...]:
        """The ids of the family's relations of the chosen kind."""
        return tuple(each.id for each in relations_of(self.dist.id) if self.kind in ("all", each.kind))

    @property
    def setting(self) -> float:
        return self.chosen.knob.start if self.knob is None else self.knob

    @property
    def knob_domain(self) -> Domain:
        knob = self.chosen.knob
        return Domain(min(knob.start, knob.end), max(knob.start, knob.end), knob.whole)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "dist" not in loaded:
            self.dist = self.chosen.source()
        super().complete(loaded, link)

    def validate(self) -> None:
        if type(self.dist) not in (self.chosen.source, self.chosen.target):
            raise ParameterError("relation", self.relation, f"one of those of {self.dist.id}")
        self.knob_domain.check("knob", self.setting)

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key == "relation":
            self.rejected.clear()
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "dist":
            self.relation, self.kind = "", "all"
        if key == "kind" and self.shown and self.chosen.id not in self.shown:
            self.relation, self.knob = self.shown[0], None
        if key in ("dist", "relation"):
            self.knob = None

    def label(self, key: str) -> str:
        return self.chosen.knob.symbol if key == "knob" else super().label(key)

    def value(self, key: str) -> Any:
        return self.setting if key == "knob" else super().value(key)

    def text(self, key: str) -> str:
        return number_text(self.setting) if key == "knob" else super().text(key)

    def slider_ranges(self) -> dict[str, Slider]:
        domain = self.knob_domain
        wide = 0 < WIDE_KNOB * domain.low < domain.high
        return super().slider_ranges() | {"knob": Slider(domain.low, domain.high, domain, wide)}

    def link(self) -> dict[str, str]:
        """The relation is always written, so that a link does not depend on which one comes first."""
        return super().link() | {"relation": self.chosen.id}

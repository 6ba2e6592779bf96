"""Everything that a map link holds. The keys are listed in docs/explore.md."""

from collections.abc import Mapping
from typing import Any, get_args

import param

from engine import Binomial, Domain, ParameterError
from engine.parameters import number_text
from engine.relations import RELATIONS, first_shown, relations_of
from engine.relations.kinds import Kind, Relation
from explorer.page.distribution import DistributionState, distribution
from explorer.page.fields import Field, choice, seed_field, within, words
from explorer.page.sliders import Slider
from explorer.text.parsing import refusal

WIDE_KNOB = 20
"""A knob that spans more than this ratio moves in equal ratios."""


def read_relation(name: str, text: str) -> str:
    if text and text not in RELATIONS:
        raise refusal(name, text, "is not known: it must be a relation's id, such as binomial-poisson-limit")
    return text


class MapParameters(param.Parameterized):
    dist = distribution(Binomial(), "The family whose relations are shown. Its values matter only on the plane.")
    tab = choice("map", ("map", "plane"), "The relations, or the plane of skewness and kurtosis.")
    kind = choice("all", ("all", *get_args(Kind)), "The kind of relation that the map and its list are limited to.")
    relation = words(read_relation, "An id such as binomial-poisson-limit. If empty, the family's first relation.")
    knob: Field[float | None] = within(None, Domain(-1e300, 1e300), "The relation's slider. With None, its start.")
    seed = seed_field()


class MapState(MapParameters, DistributionState):
    @property
    def chosen(self) -> Relation:
        return RELATIONS[self.relation] if self.relation else first_shown(type(self.dist))

    @property
    def shown(self) -> tuple[str, ...]:
        """The ids of the family's relations of the chosen kind, with like kinds together."""
        relations = sorted(relations_of(self.dist.id), key=lambda each: get_args(Kind).index(each.kind))
        return tuple(each.id for each in relations if self.kind in ("all", each.kind))

    @property
    def setting(self) -> float:
        return self.chosen.knob.start if self.knob is None else self.knob

    @property
    def knob_domain(self) -> Domain:
        knob = self.chosen.knob
        return Domain(min(knob.start, knob.end), max(knob.start, knob.end), knob.whole)

    @property
    def _is_related(self) -> bool:
        return type(self.dist) in (self.chosen.source, self.chosen.target)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "dist" not in loaded:
            self.dist = self.chosen.source()
        super().complete(loaded, link)

    def validate(self) -> None:
        if not self._is_related:
            raise ParameterError("relation", self.relation, f"one of those of {self.dist.id}")
        self.knob_domain.check("knob", self.setting)

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key == "relation":
            self.rejected = {}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "dist":
            self.relation, self.kind = "", "all"
        if key == "kind" and self.shown and self.chosen.id not in self.shown:
            self.relation, self.knob = self.shown[0], None
        if key in ("dist", "relation"):
            self.knob = None

    def adopt_one(self, key: str, value: Any) -> None:
        """A relation of other families brings its source, as it does in a link."""
        super().adopt_one(key, value)
        if key == "relation" and not self._is_related:
            self.dist, self.kind = self.chosen.source(), "all"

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

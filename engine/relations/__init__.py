"""How the families relate to each other, as data. Not public."""

from engine.relations.kinds import Relation
from engine.relations.limits import IDENTITIES, LIMITS, SPECIAL
from engine.relations.sums import MIXTURES, SUMS
from engine.relations.transformations import TRANSFORMATIONS

ALL = (*SPECIAL, *LIMITS, *IDENTITIES, *TRANSFORMATIONS, *SUMS, *MIXTURES)
RELATIONS: dict[str, Relation] = {each.id: each for each in ALL}


def relations_of(family: str) -> list[Relation]:
    return [each for each in RELATIONS.values() if family in (each.source.id, each.target.id)]

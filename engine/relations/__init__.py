"""How the families relate to each other, as data. Not public."""

from engine.relations import constructions, limits
from engine.relations.kinds import Relation

RELATIONS: dict[str, Relation] = {each.id: each for each in (*limits.ALL, *constructions.ALL)}


def relations_of(family: str) -> list[Relation]:
    return [each for each in RELATIONS.values() if family in (each.source.id, each.target.id)]

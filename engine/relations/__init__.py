"""How the families relate to each other, as data. Not public."""

from engine import FAMILIES, Distribution
from engine.relations.drawn import by_inversion
from engine.relations.kinds import Relation
from engine.relations.limits import IDENTITIES, LIMITS, SPECIAL
from engine.relations.sums import MIXTURES, SUMS
from engine.relations.transformations import TRANSFORMATIONS


def _gathered() -> tuple[Relation, ...]:
    """Those listed here, those in the families' files, and for a family with none the one that all families have."""
    found = [*SPECIAL, *LIMITS, *IDENTITIES, *TRANSFORMATIONS, *SUMS, *MIXTURES]
    found += [each for family in FAMILIES.values() for each in family._relations()]
    related = {end for each in found for end in (each.source, each.target)}
    return (*found, *(by_inversion(family) for family in FAMILIES.values() if family not in related))


ALL = _gathered()
RELATIONS: dict[str, Relation] = {each.id: each for each in ALL}


def relations_of(family: str) -> list[Relation]:
    """Never empty."""
    return [each for each in RELATIONS.values() if family in (each.source.id, each.target.id)]


def first_shown(family: type[Distribution]) -> Relation:
    return RELATIONS[family._on_map.opens_on] if family._on_map.opens_on else relations_of(family.id)[0]

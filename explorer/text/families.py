"""Reading a family's name, and listing the families."""

from engine import FAMILIES, Distribution, names
from engine.names import FILLERS as FILLERS
from engine.names import Named as Named
from explorer.text.parsing import refusal


def read_name(name: str, text: str) -> Named:
    if named := names.find(text[: names.LONGEST_NAME]):
        return named
    example = names.nearest(text) or "normal"
    raise refusal(name, text, f"is not known: it must be one of the {len(FAMILIES)} families, such as {example}")


def read_family(name: str, text: str) -> type[Distribution]:
    """For a place where every value is given, so that the name need bring none."""
    return read_name(name, text).family


def by_group() -> dict[str, list[type[Distribution]]]:
    groups: dict[str, list[type[Distribution]]] = {}
    for family in FAMILIES.values():
        groups.setdefault(family.group, []).append(family)
    return groups

"""Finding a family by any of its names."""

import difflib
import unicodedata

from engine import FAMILIES, Distribution
from explorer.components.parsing import refusal


def _folded(name: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).lower() if letter.isalnum())


# Later entries win: an id over a title, a title over another name, and the catalogue's first family over the rest.
_BY_NAME = {
    **{_folded(alias): family for family in reversed(list(FAMILIES.values())) for alias in family.aliases},
    **{_folded(name): family for family in FAMILIES.values() for name in (family.title, family.id)},
}


def read_family(name: str, text: str) -> type[Distribution]:
    folded = _folded(text[:100])
    if folded in _BY_NAME:
        return _BY_NAME[folded]
    guesses = [_BY_NAME[match].id for match in difflib.get_close_matches(folded, _BY_NAME, n=1)] or ["normal"]
    raise refusal(name, text, f"is not known: it must be one of the {len(FAMILIES)} families, such as {guesses[0]}")


def by_group() -> dict[str, list[type[Distribution]]]:
    groups: dict[str, list[type[Distribution]]] = {}
    for family in FAMILIES.values():
        groups.setdefault(family.group, []).append(family)
    return groups

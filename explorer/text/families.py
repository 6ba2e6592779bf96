"""Finding a family by any of its names."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from engine import FAMILIES, Distribution
from engine.cases import SpecialCase
from explorer.text.parsing import refusal

FILLERS = ("the", "a", "distribution", "distributions", "distributed", "dist", "law", "density", "random", "variable")
"""Words that may stand around a name, as in "the t distribution". The picker drops the same ones."""


class Named(NamedTuple):
    """What a name stands for: a whole family, or some of its members."""

    family: type[Distribution]
    alias: str = ""
    """One of its `special_cases`."""

    @property
    def case(self) -> SpecialCase:
        return self.family.special_cases.get(self.alias, SpecialCase())

    def values(self, given: Mapping[str, float]) -> dict[str, float]:
        """Those that the name brings, and over them those that are given."""
        return self.case.values({**self.family().values, **given}) | dict(given)

    def member(self, **given: float) -> Distribution:
        return self.family(**self.values(given))


def _folded(name: str) -> str:
    """Without case, accents, spaces and punctuation, and in one spelling."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name).lower() if letter.isalnum())
    return letters.replace("ised", "ized").replace("squared", "square")


def _names() -> dict[str, Named]:
    """Later entries win: an id over a title, a title over another name, and the first family over the rest."""
    names = {}
    for family in reversed(list(FAMILIES.values())):
        for alias in family.aliases:
            names[_folded(alias)] = Named(family, alias if alias in family.special_cases else "")
    return names | {_folded(name): Named(family) for family in FAMILIES.values() for name in (family.title, family.id)}


_BY_NAME = _names()


def read_name(name: str, text: str) -> Named:
    words = re.split(r"[\s_-]+", text[:100].strip().lower())
    spellings = [_folded("".join(words))]
    # One at a time, since a name may itself end in such a word: "power law distribution", "Neyman type A law".
    while len(words) > 1 and (words[0] in FILLERS or words[-1] in FILLERS):
        words.pop(0 if words[0] in FILLERS else -1)
        spellings.append(_folded("".join(words)))
    for spelling in spellings:
        if spelling in _BY_NAME:
            return _BY_NAME[spelling]
    guesses = [_BY_NAME[match].family.id for match in difflib.get_close_matches(spellings[-1], _BY_NAME, n=1)]
    example = guesses[0] if guesses else "normal"
    raise refusal(name, text, f"is not known: it must be one of the {len(FAMILIES)} families, such as {example}")


def read_family(name: str, text: str) -> type[Distribution]:
    """For a place where every value is given, so that the name need bring none."""
    return read_name(name, text).family


def by_group() -> dict[str, list[type[Distribution]]]:
    groups: dict[str, list[type[Distribution]]] = {}
    for family in FAMILIES.values():
        groups.setdefault(family.group, []).append(family)
    return groups

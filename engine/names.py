"""Finding a family by any of its names."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import engine
from engine.cases import SpecialCase
from engine.distribution import Distribution

FILLERS = ("the", "a", "distribution", "distributions", "distributed", "dist", "law", "density", "random", "variable")
"""Words that may stand around a name, as in "the t distribution". The picker drops the same ones."""
LONGEST_NAME = 100


class Named(NamedTuple):
    """What a name stands for: a whole family, or some of its members."""

    family: type[Distribution]
    alias: str = ""
    """One of its `special_cases`."""
    older: "Named | None" = None
    """The special case that has the same name, and stood for it before it had a family of its own."""

    def taking(self, keys: Iterable[str]) -> "Named":
        """The older meaning, if one of these keys is a parameter of that alone."""
        if self.older is None:
            return self
        own, others = ({each.name for each in named.family.parameters} for named in (self, self.older))
        return self.older if (others - own) & set(keys) else self

    def taking_as_many_as(self, count: int) -> "Named":
        """For values without names: the older meaning, if it alone has this many parameters."""
        if self.older and len(self.older.family.parameters) == count != len(self.family.parameters):
            return self.older
        return self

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


@cache
def _by_name() -> dict[str, Named]:
    """Later entries win: an id over a title, a title over another name, and the first family over the rest."""
    names, families = {}, list(engine.FAMILIES.values())
    for family in reversed(families):
        for alias in family.aliases:
            names[_folded(alias)] = Named(family, alias if alias in family.special_cases else "")
    cases = {name: named for name, named in names.items() if named.alias}
    for family in families:
        names |= {name: Named(family, older=cases.get(name)) for name in map(_folded, (family.title, family.id))}
    return names


def _spellings(text: str) -> list[str]:
    words = re.split(r"[\s_-]+", text[:LONGEST_NAME].strip().lower())
    spellings = [_folded("".join(words))]
    # One at a time, since a name may itself end in such a word: "power law distribution", "Neyman type A law".
    while len(words) > 1 and (words[0] in FILLERS or words[-1] in FILLERS):
        words.pop(0 if words[0] in FILLERS else -1)
        spellings.append(_folded("".join(words)))
    return spellings


@lru_cache(maxsize=1024)
def find(text: str) -> Named | None:
    """By a whole name."""
    return next((_by_name()[spelling] for spelling in _spellings(text) if spelling in _by_name()), None)


@lru_cache(maxsize=256)
def abbreviated(text: str) -> tuple[type[Distribution], ...]:
    """The families for which a text such as N, Bin or NegBin can stand: it has the start of each word of the id.

    An id of one word comes before all longer ones.
    """
    short = _folded(text[:LONGEST_NAME])
    found = [family for family in engine.FAMILIES.values() if _abbreviates(short, family.id.split("_"))]
    return tuple([family for family in found if "_" not in family.id] or found)


def _abbreviates(short: str, words: list[str]) -> bool:
    if not words:
        return not short
    lengths = range(1, len(words[0]) + 1)
    return any(short.startswith(words[0][:length]) and _abbreviates(short[length:], words[1:]) for length in lengths)


def nearest(text: str, others: Iterable[str] = ()) -> str | None:
    """The id of the family whose name is most like this text, or one of the other words if that is more so."""
    meant = {name: named.family.id for name, named in _by_name().items()} | {word: word for word in others}
    return next((meant[match] for match in difflib.get_close_matches(_spellings(text)[-1], meant, n=1)), None)

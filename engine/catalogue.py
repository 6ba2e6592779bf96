"""Finds the families: every class under engine/families that declares an `id`."""

import importlib
import pkgutil

from engine import families, handbook
from engine.distribution import Distribution
from engine.families import groups

REQUIRED = ("title", "group", "formula")


def _declared() -> list[type[Distribution]]:
    found = []
    for name in (each.name for each in pkgutil.walk_packages(families.__path__, f"{families.__name__}.")):
        # That list is for type checkers. Being out of date, it must not stop the command that renews it.
        if name == f"{families.__name__}.names":
            continue
        for value in vars(importlib.import_module(name)).values():
            is_own = isinstance(value, type) and issubclass(value, Distribution) and value.__module__ == name
            if is_own and "id" in vars(value):
                found.append(value)
    return found


def _place_in_list(family: type[Distribution]) -> tuple[int, str, float, str]:
    """A group of a family's own making comes after the others."""
    order = groups.ORDER.index(family.group) if family.group in groups.ORDER else len(groups.ORDER)
    return order, family.group, family._rank, family.id


def gather() -> dict[str, type[Distribution]]:
    """By id, in the order of the picker, and each with its docstring completed."""
    found: dict[str, type[Distribution]] = {}
    for family in _declared():
        if missing := [name for name in REQUIRED if not hasattr(family, name)]:
            raise TypeError(f"the family in {family.__module__} has to declare {', '.join(missing)}")
        for other in found.values():
            if family.id == other.id or family.__name__ == other.__name__:
                raise TypeError(f"the families in {family.__module__} and {other.__module__} have the same name")
        family.__doc__ = handbook.page(family)
        found[family.id] = family
    return {family.id: family for family in sorted(found.values(), key=_place_in_list)}

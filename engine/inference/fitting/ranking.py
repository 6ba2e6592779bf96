"""Which families are worth trying on measurements, and how far apart their fits lie by Akaike's criterion."""

from collections.abc import Sequence

import engine
from engine.distribution import Distribution
from engine.families import groups

OF_TEST_STATISTICS = (groups.SAMPLING, groups.NONCENTRAL)


def candidates(discrete: bool) -> list[type[Distribution]]:
    """The quick ones first. Masses and densities cannot be compared."""
    found = [
        each
        for each in engine.FAMILIES.values()
        if each.discrete == discrete and each._fitting.ranked and each.group not in OF_TEST_STATISTICS
    ]
    return sorted(found, key=lambda each: (each._fitting.slow, len(each.parameters) > 2))


def aic_gaps(aics: Sequence[float]) -> list[float]:
    """How far each lies above the least."""
    return [each - min(aics) for each in aics]

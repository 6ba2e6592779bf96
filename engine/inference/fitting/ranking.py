"""The plausible families for some data, by Akaike's criterion."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from engine import FAMILIES
from engine.inference.fitting.data import Data, FitError
from engine.inference.fitting.estimate import LikelihoodFit, estimate


def rank(
    data: Data, discrete: bool, tried: int = 0, so_far: Sequence[LikelihoodFit] = ()
) -> Iterator[tuple[float, list[LikelihoodFit]]]:
    """The share that is done and the ranking so far, after each family. Masses and densities cannot be compared.

    To resume, give the number of steps that were taken and the ranking that the last of them gave.
    """
    families = [each for each in FAMILIES.values() if each.discrete == discrete and each._fitting.ranked]
    families.sort(key=lambda each: each._fitting.slow)
    found = list(so_far)
    for done, family in enumerate(families[tried:], tried + 1):
        with suppress(FitError):
            found = sorted([*found, estimate(family, data, {})], key=lambda each: each.aic)
        yield done / len(families), found


def aic_gaps(ranking: Sequence[LikelihoodFit]) -> list[float]:
    """How far each one's AIC lies above the least."""
    least = min((each.aic for each in ranking), default=0)
    return [each.aic - least for each in ranking]

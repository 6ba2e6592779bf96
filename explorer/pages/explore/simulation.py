"""The Monte Carlo sample behind the page."""

from typing import NamedTuple

from engine import Distribution
from engine.inference.samples import Sample
from explorer.components.background import Background, Runner

QUICK_DRAWS = 10_000
"""A sample up to this size is drawn within a frame. A larger one is drawn in the background once a drag has ended, and
one of this size stands in for it until then."""


class Recipe(NamedTuple):
    source: Distribution
    size: int
    seed: int


def _draw(recipe: Recipe) -> Sample:
    """With its estimates, which take long for a large one."""
    sample = Sample.drawn(*recipe)
    _ = sample.estimates
    return sample


class Sampler:
    def __init__(self, run: Runner) -> None:
        self._large = Background(_draw, run)
        self._quick: tuple[Recipe, Sample] | None = None

    def sample(self, recipe: Recipe, live: bool) -> Sample:
        if recipe.size > QUICK_DRAWS:
            if not live:
                self._large.request(recipe)
            if large := self._large.result_for(recipe):
                return large
            recipe = recipe._replace(size=QUICK_DRAWS)
        if not self._quick or self._quick[0] != recipe:
            self._quick = recipe, Sample.drawn(*recipe)
        return self._quick[1]

"""The design that the page shows: the one that was set, or the one that comes nearest to a target power."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from engine.inference.power import LARGEST_EFFECT, SIZE, Design


class Solution(NamedTuple):
    design: Design
    obstacle: str = ""
    """Why the target is out of reach, if it is."""

    @property
    def reached(self) -> bool:
        return not self.obstacle

    def value_of(self, unknown: str) -> float | None:
        """None if the target is out of reach."""
        if not self.reached:
            return None
        return {"power": math.exp(self.design.power.log), "n": self.design.n, "effect": self.design.effect}[unknown]


@lru_cache(maxsize=64)
def solved(design: Design, unknown: str, target: float) -> Solution:
    """For `n` or `effect`."""
    if found := design.with_size_for(target) if unknown == "n" else design.with_effect_for(target):
        return Solution(found)
    if unknown == "n":
        if design.effect == design.no_effect:
            return Solution(design, "With no effect the power is α, whatever n is.")
        return Solution(replace(design, n=int(SIZE.high)), "The effect is too small even for n = 1,000,000.")
    if target <= design.alpha * (1 + 1e-9):
        return Solution(
            replace(design, effect=design.no_effect), "With no effect the power is already α: ask for more."
        )
    return Solution(replace(design, effect=LARGEST_EFFECT), "Even an effect of 100 falls short: raise n or α.")

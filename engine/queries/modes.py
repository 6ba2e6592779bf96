"""Whether a distribution's mode is its only one."""

import math

from engine.distribution import Distribution

SAME_HEIGHT = 1e-13


def is_flat(d: Distribution) -> bool:
    """Whether every point of a continuous support is a mode."""
    low, high = d.support
    if d.discrete or not math.isfinite(high - low):
        return False
    heights = d.logpdf([low, low + (high - low) / 3, (low + high) / 2, high])
    return bool(heights.max() < math.inf and heights.min() >= heights.max() - SAME_HEIGHT)


def modes(d: Distribution) -> list[float]:
    """The mode, with a neighbour of equal mass or a second pole if there is one."""
    mode = d.mode()
    rivals = (mode - 1, mode + 1) if d.discrete else [end for end in d.support if end != mode]
    top, *heights = d.logpdf([mode, *rivals])
    tied = [rival for rival, height in zip(rivals, heights, strict=True) if height >= top - SAME_HEIGHT]
    return sorted({mode, *tied}) if len(tied) == 1 else [mode]

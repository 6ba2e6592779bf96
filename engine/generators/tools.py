"""What the generators share: a source of uniforms that counts them, and the loops of rejection."""

from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array, Integers, Mask


class Uniforms:
    """`u(n)` gives n uniform numbers strictly between 0 and 1."""

    def __init__(self, seed: int | np.random.Generator) -> None:
        self._rng, self.used = np.random.default_rng(seed), 0

    def __call__(self, count: int) -> Array:
        self.used += count
        return np.maximum(self._rng.random(count), 2.0**-54)


def accepted(size: int, attempt: Callable[[int], Array]) -> Array:
    """Repeat until there are enough. `attempt(n)` makes n tries, and returns those that it accepts."""
    found, missing = [np.empty(0)], size
    while missing > 0:
        found.append(attempt(missing))
        missing -= found[-1].size
    return np.concatenate(found)[:size]


def by_part(part: Integers, makers: list[Callable[[int], Array]]) -> Array:
    """Composition: where `part` is i, a draw from `makers[i]`."""
    x = np.empty(part.size)
    for index, make in enumerate(makers):
        chosen = part == index
        x[chosen] = make(int(chosen.sum()))
    return x


def under(u: Uniforms, size: int, curve: Callable[[Array], Array], low: float, high: float, top: float) -> Array:
    """Hit or miss, for a curve that stays below `top` between `low` and `high`."""

    def attempt(n: int) -> Array:
        x = low + (high - low) * u(n)
        return np.asarray(x[top * u(n) <= curve(x)])

    return accepted(size, attempt)


def falls_evenly(start: Array, following: Callable[[int], Array]) -> Mask:
    """Whether an even number of fresh values, none included, keep falling from each start.

    If a fresh value lies below x with probability G(x), that has the probability exp(-G(x)): von Neumann's trick.
    """
    even, last, going = np.ones(start.size, bool), start, np.arange(start.size)
    while going.size:
        fresh = following(going.size)
        fell = fresh < last
        going, last = going[fell], fresh[fell]
        even[going] = ~even[going]
    return even


def least_of(u: Uniforms, counts: Integers) -> Array:
    """For each count, the least of that many uniforms."""
    return np.minimum.reduceat(u(int(counts.sum())), counts.cumsum() - counts) if counts.size else np.empty(0)


def extreme(curve: Callable[[Array], Array], low: float, high: float, sign: int = 1) -> tuple[float, float]:
    """Where a curve is highest (lowest, for a sign of -1) and its value there, by ever finer grids."""
    for _ in range(6):
        x = np.linspace(low, high, 1001)
        best = int((sign * curve(x)).argmax())
        low, high = x[max(best - 1, 0)], x[min(best + 1, x.size - 1)]
    return float(x[best]), float(curve(x)[best])

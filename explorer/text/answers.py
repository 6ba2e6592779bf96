"""The calculator's answers as labelled rows of text, for the Explore page and for the terminal."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from engine import Discrete, Distribution, DoublyNoncentralT, NoncentralT, StudentT
from engine.queries.modes import is_flat, modes
from engine.queries.regions import Chance, Region, at_most, exactly, median
from explorer.text import formatting
from explorer.text.parsing import Level

TWO_SIDED = (StudentT, NoncentralT, DoublyNoncentralT)


class Row(NamedTuple):
    label: str
    value: str
    remark: str = ""


def sigmas(chance: Chance, digits: int, two_sided: bool = False) -> str:
    z = chance.sigmas(two_sided)
    return f"{formatting.number(z, digits)} σ{', 2-sided' if two_sided else ''}" if math.isfinite(z) else ""


def point_rows(d: Distribution, x: float, digits: int) -> list[Row]:
    """Both tails at x, the smaller with its equivalent in σ, and the density or mass."""

    def tail(label: str, chance: Chance, two_sided: bool = False) -> Row:
        remark = sigmas(chance, digits, two_sided) if chance.log <= chance.log_complement else ""
        return Row(label, formatting.probability(chance, digits), remark)

    up_to = at_most(d, x)
    if d.discrete:
        below, mass = at_most(d, x, strict=True), Row("P(X = x)", formatting.probability(exactly(d, x), digits))
        above = [tail("P(X ≥ x)", below.complement()), tail("P(X > x)", up_to.complement())]
        return [tail("P(X < x)", below), tail("P(X ≤ x)", up_to), mass, *above]
    rows = [tail("P(X ≤ x)", up_to), tail("P(X > x)", up_to.complement())]
    if isinstance(d, TWO_SIDED):
        inside = Chance(*d._abs_log_tails(abs(x)))
        rows += [Row("P(|X| ≤ |x|)", formatting.probability(inside, digits))]
        rows += [tail("P(|X| > |x|)", inside.complement(), two_sided=True)]
    return [*rows, Row("Density f(x)", formatting.from_log(d.logpdf(x), digits))]


def pair_rows(d: Distribution, region: Region, digits: int) -> list[Row]:
    """The three parts into which a region's two bounds cut the line."""
    inner = region.kind == "between"
    strict, strict2 = region.strict == inner, region.strict2 == inner
    left = at_most(d, region.x, strict=not strict)
    right = at_most(d, region.x2, strict=strict2).complement()
    middle = region.chance(d) if inner else region.chance(d).complement()
    signs = ("≤" if strict else "<", "≥" if strict2 else ">") if d.discrete else ("≤", ">")
    a, b = (formatting.position(d, x, digits) for x in region.bounds)
    both = middle.complement()
    return [
        Row(f"P(X {signs[0]} {a})", formatting.probability(left, digits)),
        Row(f"P(X {signs[1]} {b})", formatting.probability(right, digits)),
        Row("Both tails", formatting.probability(both, digits), sigmas(both, digits, two_sided=True)),
        Row("Between them", formatting.probability(middle, digits)),
    ]


def randomised_rows(d: Distribution, level: Level, digits: int) -> list[Row]:
    """ELV's left and right quantiles, for a discrete distribution and a level up to 1/2."""
    if not (isinstance(d, Discrete) and 0 < 2 * level.value <= 1):
        return []
    p = float(level.value)
    return [
        Row(f"{side} quantile (fraction)", f"{formatting.position(d, k, digits)} ({formatting.number(part, digits)})")
        for side, (k, part) in (("Left", d.left_quantile(p)), ("Right", d.right_quantile(p)))
    ]


def summary_rows(d: Distribution, digits: int) -> dict[str, Row]:
    """The usual measures of location, spread and shape, by the name of the engine's method."""

    def moment(label: str, order: int, value: Callable[[], float]) -> Row:
        return Row(label, *formatting.moment(d, order, value, digits))

    return {
        "mean": moment("Mean", 1, d.mean),
        "var": moment("Variance", 2, d.var),
        "std": moment("Std. deviation", 2, d.std),
        "median": Row("Median", formatting.quantile(d, median(d), True, digits)),
        "mode": Row("Mode", " and ".join(formatting.position(d, x, digits) for x in peaks_of(d)) or "any value"),
        "skewness": moment("Skewness", 3, d.skewness),
        "kurtosis": moment("Excess kurtosis", 4, d.kurtosis),
    }


@lru_cache(maxsize=64)
def peaks_of(d: Distribution) -> list[float]:
    """The modes, kept for a while, since they take a search and the plots need them too. A flat density has none."""
    if not d.discrete and d.support == (-math.inf, math.inf):
        # No end of the support can rival the mode.
        return [d.mode()]
    return [] if is_flat(d) else modes(d)

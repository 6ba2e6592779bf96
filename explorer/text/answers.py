"""The calculator's answers as labelled rows of text, for the Explore page and for the terminal."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from engine import Discrete, Distribution, NotOffered
from engine.discrete import TIE
from engine.families.t_based import TBased
from engine.forms import listed
from engine.queries.modes import Top, tops
from engine.queries.precision import digits_at
from engine.queries.regions import HALF, Chance, Region, at_most, exactly, median
from explorer.text import formatting
from explorer.text.parsing import Level

MOST_MODES = 4


class Row(NamedTuple):
    label: str
    value: str
    remark: str = ""


def sigmas(chance: Chance, digits: int, two_sided: bool = False) -> str:
    z = chance.sigmas(two_sided)
    if chance.source and math.isfinite(z):
        known = digits_at(chance.source, min(chance.log, chance.log_complement))
        if known and not two_sided and abs(z) < 1:
            # Near zero, z is the tail's distance from 1/2, which has fewer digits than the tail.
            z, known = (0.0, 1) if abs(z) < TIE else (z, known + math.ceil(math.log10(abs(z))))
        digits = max(min(digits, known), 0)
    if not (digits and math.isfinite(z)):
        return ""
    return f"{formatting.number(z, digits)} σ{', 2-sided' if two_sided else ''}"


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
    if isinstance(d, TBased):
        inside = Chance(*d._abs_log_tails(abs(x)))
        rows += [Row("P(|X| ≤ |x|)", formatting.probability(inside, digits))]
        rows += [tail("P(|X| > |x|)", inside.complement(), two_sided=True)]
    return [*rows, Row("Density f(x)", formatting.density(d, x, digits))]


def pair_rows(d: Distribution, region: Region, digits: int) -> list[Row]:
    """The three parts into which a region's two bounds cut the line."""
    inner = region.kind == "between"
    strict, strict2 = region.strict == inner, region.strict2 == inner
    left = at_most(d, region.x, strict=not strict)
    right = at_most(d, region.x2, strict=strict2).complement()
    middle = region.chance(d) if inner else region.chance(d).complement()
    signs = ("≤" if strict else "<", "≥" if strict2 else ">") if d.discrete else ("≤", ">")
    a, b = (formatting.bound(d, x, digits) for x in region.bounds)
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
    p, digits = float(level.value), min(digits, formatting.digits_of_level(d, level.value))
    if not digits:
        return []
    return [
        Row(f"{side} quantile (fraction)", f"{formatting.bound(d, k, digits)} ({formatting.number(part, digits)})")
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
        "median": Row("Median", formatting.quantile_at(d, median(d), HALF, digits)),
        "mode": Row("Mode", _modes(d, digits)),
        "skewness": moment("Skewness", 3, d.skewness),
        "kurtosis": moment("Excess kurtosis", 4, d.kurtosis),
    }


def _modes(d: Distribution, digits: int) -> str:
    if not (found := _tops_of(d)):
        return formatting.NOT_KNOWN
    if found == [d.support] and found[0].low < found[0].high:
        return "any value"

    def one(x: float) -> str:
        if math.isinf(x):
            return formatting.quantile(d, x, inside=True)
        most = formatting.PROMISED_DIGITS if x in d.support else formatting.digits_near(d, x)
        return formatting.position(d, x, digits, most) if most else formatting.NOT_KNOWN

    texts = [one(low) if low == high else f"any from {one(low)} to {one(high)}" for low, high in found[:MOST_MODES]]
    return listed([*texts[:-1], "others"] if len(found) > MOST_MODES else texts)


@lru_cache(maxsize=64)
def _tops_of(d: Distribution) -> list[Top]:
    """Kept for a while, since they take a search and the plots need them too. Empty if they are not known."""
    if d.parameters and not d.discrete and d.support == (-math.inf, math.inf):
        # No end of the support can rival a family's mode.
        mode = d.mode()
        return [Top(mode, mode)]
    try:
        return tops(d)
    except NotOffered:
        return []


def peaks_of(d: Distribution) -> list[float]:
    """The modes, or the ends of a flat top. A density that is flat all over has none."""
    found = _tops_of(d)
    if len(found) == 1 and found[0].low == found[0].high:
        return [found[0].low]
    return [] if found == [d.support] else sorted({x for top in found for x in top})

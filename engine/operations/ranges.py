"""What the numbers of each operation are called, and the ranges of their sliders."""

import math
from collections.abc import Iterable
from functools import lru_cache

from engine.distribution import Distribution
from engine.parameters import LOCATION, POSITIVE_COUNT, SCALE, Domain, Parameter

OWNERS = {
    "truncate": "Cut off",
    "sum": "Sum",
    "mean": "Mean",
    "min": "Minimum",
    "max": "Maximum",
    "order": "Order statistic",
    "table": "Table",
    "density": "Density",
    "mixture": "Mixture",
}
BULK = (0.001, 0.999)
HEAVY_BULK = (0.02, 0.98)
"""For a part without a variance, whose far quantiles would leave a slider no resolution in the middle."""

NOT_ZERO = Domain(SCALE.low, SCALE.high, either_sign=True)

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _declared(name: str, symbol: str, meaning: str, domain: Domain, default: float, *slider: float) -> Parameter:
    parameter = Parameter(symbol, meaning, domain, default, (slider[0], slider[1]))
    parameter.__set_name__(object, name)
    return parameter


SHIFT = _declared("shift", "a", "shift", LOCATION, 0, -10, 10)
TERM = _declared("term", "a", "term", LOCATION, 0, -10, 10)
FACTOR = _declared("factor", "b", "factor", NOT_ZERO, 1, -5, 5)
COEFFICIENT = _declared("factor", "b", "factor", LOCATION, 1, -5, 5)
DIVISOR = _declared("divisor", "d", "divisor", NOT_ZERO, 1, 0.1, 10)
EXPONENT = _declared("exponent", "p", "exponent", LOCATION, 1, -5, 5)
BASE = _declared("base", "b", "base", SCALE, 2, 0.1, 10)
LEVEL = _declared("level", "h", "level", LOCATION, 0, -5, 5)
HEIGHT = _declared("height", "h", "height", SCALE, 1, 0.1, 10)
COUNT = _declared("n", "n", "how many", POSITIVE_COUNT, 2, 1, 30)


def rank(count: int) -> Parameter:
    return _declared("k", "k", "rank, from the smallest", Domain(1, count, integer=True), 1, 1, max(count, 2))


@lru_cache(maxsize=4096)
def weight(number: int, reach: float = 1) -> Parameter:
    return _declared(
        f"w{number}", f"w{number}".translate(_SUBSCRIPTS), f"weight {number}", Domain(0, 1e300), 1, 0, reach
    )


@lru_cache(maxsize=4096)
def value(number: int, low: float = -10, high: float = 10) -> Parameter:
    return _declared(f"x{number}", f"x{number}".translate(_SUBSCRIPTS), f"value {number}", LOCATION, 0, low, high)


def reach(sizes: Iterable[float], least: float) -> float:
    """The least power of ten that none of them exceeds."""
    return float(f"1e{math.ceil(math.log10(min(max([least, *sizes]), 1e300)))}")


def end(name: str, part: Distribution | None) -> Parameter:
    """Of a density's range, or of a cut through this part."""
    symbol, meaning = ("a", "lower end") if name == "low" else ("b", "upper end")
    low, high = _bulk(part) if part else (-10.0, 10.0)
    return _declared(name, symbol, meaning, LOCATION, low if name == "low" else high, low, high)


@lru_cache(maxsize=64)
def _bulk(part: Distribution) -> tuple[float, float]:
    """Widened to round numbers."""
    low, high = (min(max(x, -1e299), 1e299) for x in part.ppf(BULK if part.has_moment(2) else HEAVY_BULK).tolist())
    if not high - low > max(1e-300, 1e-12 * abs(high)):
        return low - max(1, abs(low)), high + max(1, abs(high))
    exponent = math.floor(math.log10(high - low) - 0.5)
    if part.discrete and low.is_integer() and high.is_integer():
        exponent = max(exponent, 0)
    unit = 10.0**exponent
    return float(f"{math.floor(low / unit)}e{exponent}"), float(f"{math.ceil(high / unit)}e{exponent}")

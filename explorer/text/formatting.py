"""Numbers as the app shows them: no more digits than are right, and never a false 0 or 1."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from engine import Distribution, NotOffered, Parameter
from engine.experiments.samples import Estimate
from engine.parameters import number_text
from engine.queries.precision import ceiling, digits_at, is_exact
from engine.queries.regions import Chance
from engine.queries.relief import is_composed, resolved_digits
from engine.queries.values import after, before, is_uneven

DIGITS = 6
PROMISED_DIGITS = 9
MOST_DIGITS = 15
LONGEST_NAME = 70
NOT_KNOWN = "not known"
LARGEST_DENOMINATOR = 10_000
LOG_SMALLEST = math.log(1e-300)
"""Below this the engine promises nine digits of a probability's logarithm, not of the probability."""


def offered(value: Callable[[], float]) -> float:
    """NaN where the engine has no method for it. A formula finds that out only when it is asked."""
    try:
        return value()
    except NotOffered:
        return math.nan


def number(value: float, digits: int = DIGITS) -> str:
    """Rounded to significant digits. Trailing zeros are shown unless the value is just that short."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    text = f"{value:#.{digits}g}"
    mantissa, _, exponent = text.partition("e")
    rounded = float(text)
    exact = abs(rounded - value) <= 1e-13 * abs(value)
    if exact and exponent and 0 <= int(exponent) < PROMISED_DIGITS:
        return f"{rounded:.0f}"
    mantissa = (mantissa.rstrip("0") if exact else mantissa).removesuffix(".")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def from_log(log_value: float, digits: int = DIGITS) -> str:
    """exp(log_value), also far outside the range of floats, with the digits that the logarithm supports."""
    if not math.isfinite(log_value) or abs(log_value) <= -LOG_SMALLEST:
        return number(math.exp(log_value), digits)
    decades = log_value / math.log(10)
    supported = min(digits, math.floor(PROMISED_DIGITS - math.log10(abs(log_value))))
    if supported < 1:
        return f"10^({number(decades, digits)})"
    power = math.floor(decades)
    mantissa, carry = f"{10 ** (decades - power):.{supported - 1}e}".split("e")
    return f"{mantissa}e{power + int(carry)}"


def probability(chance: Chance, digits: int = DIGITS) -> str:
    """With no more digits than its source knows. Where that is none, a bound."""
    smaller = min(chance.log, chance.log_complement) if chance.source else 0.0
    if chance.source and (smaller != -math.inf or chance.is_lost):
        digits = 0 if chance.is_lost else digits_at(chance.source, smaller, digits)
        if not digits:
            if (most := ceiling(chance.source, smaller)) is None:
                return NOT_KNOWN
            return f"< {number(most, 1)}" if chance.log == smaller else f"> 1 − {number(most, 1)}"
    text = from_log(chance.log, digits)
    if chance.log_complement > -math.inf and chance.log > -1 and float(text) == 1:
        return f"1 − {from_log(chance.log_complement, digits)}"
    return text


def exact_probability(p: Fraction, digits: int = DIGITS) -> str:
    logs = (math.log(each.numerator) - math.log(each.denominator) if each else -math.inf for each in (p, 1 - p))
    return number(float(p), digits) if 1e-300 < p < 0.9 else probability(Chance(*logs), digits)


def fraction(x: float) -> str:
    """Such as 10/3, if that reads back as x and is too simple to do so by chance, and x is no plain decimal."""
    if float(f"{x:.13g}") == x:
        return ""
    simple = Fraction(x).limit_denominator(LARGEST_DENOMINATOR)
    return str(simple) if float(simple) == x and abs(simple.numerator) * simple.denominator < 1e12 else ""


def in_full(d: Distribution, x: float) -> str:
    """A text that reads back as exactly x."""
    return (is_uneven(d) and math.isfinite(x) and fraction(x)) or number_text(x)


def _value_of_formula(d: Distribution, x: float, digits: int) -> str:
    """Exactly if that is short, and otherwise with the digits that tell it from the values beside it."""
    if float(f"{x:.{PROMISED_DIGITS}g}") == x:
        return number(x, PROMISED_DIGITS)
    if text := fraction(x):
        return text
    gap = min(x - before(d, x), after(d, x) - x)
    needed = math.ceil(math.log10(abs(x)) - math.log10(gap)) + 1 if 0 < gap < math.inf else 1
    return number(x, max(digits, needed)) if needed <= PROMISED_DIGITS else number_text(x)


def position(d: Distribution, x: float, digits: int = DIGITS, most: int = PROMISED_DIGITS) -> str:
    """A value of the variable. Counts are shown in full, and a narrow distribution gets the digits to resolve it."""
    if d.discrete and abs(x) < 10**PROMISED_DIGITS and x == int(x):
        return str(int(x))
    if d.discrete and not d.parameters and math.isfinite(x):
        return _value_of_formula(d, x, digits)
    if digits >= DIGITS and 0 < 1e3 * (spread := offered(d.std)) < abs(x) < math.inf:
        digits = max(digits, math.floor(math.log10(abs(x)) - math.log10(spread)) + 4)
    return number(x, min(digits, most))


def bound(d: Distribution, x: float, digits: int = DIGITS) -> str:
    """A bound of an event. That of a discrete formula is in full, since a rounded one could mean another event."""
    return in_full(d, x) if d.discrete and not d.parameters and math.isfinite(x) else position(d, x, digits)


def digits_near(d: Distribution, x: float, wanted: int = PROMISED_DIGITS) -> int:
    """The wanted digits or fewer, by the smaller tail at x. Both tails hold a mass at x."""
    if is_exact(d):
        return wanted
    lower, upper = d.log_tails(x)
    return digits_at(d, min(lower, max(upper, d.logpdf(x)) if d.discrete else upper), wanted)


def density(d: Distribution, x: float, digits: int = DIGITS) -> str:
    log = d.logpdf(x)
    if not is_exact(d) and math.isfinite(x) and d.support[0] <= x <= d.support[1]:
        is_inside = x not in d.support
        if log == -math.inf and is_inside and min(d.log_tails(x)) == -math.inf:
            return NOT_KNOWN
        if (is_inside or math.isfinite(log)) and not (digits := digits_near(d, x, digits)):
            return NOT_KNOWN
    return from_log(log, digits)


def digits_of_level(d: Distribution, level: Fraction) -> int:
    """Those that are right of the quantile at this level."""
    if is_exact(d) or not 0 < level < 1:
        return PROMISED_DIGITS
    return digits_at(d, math.log(min(level, 1 - level)))


def quantile_at(d: Distribution, x: float, level: Fraction, digits: int = DIGITS, as_bound: bool = False) -> str:
    """The quantile x, with no more digits than are right at its level."""
    most = digits_of_level(d, level)
    if not d.discrete and is_composed(d) and 0 < level < 1:
        try:
            most = min(most, resolved_digits(d, x, level))
        except NotOffered:
            most = 0
    if not most:
        return NOT_KNOWN
    return bound(d, x, digits) if as_bound and d.discrete else quantile(d, x, 0 < level < 1, digits, most)


def quantile(d: Distribution, x: float, inside: bool, digits: int = DIGITS, most: int = PROMISED_DIGITS) -> str:
    """A quantile. One that is `inside` the support but rounds to an end of it is shown as lying next to that end."""
    text, (low, high) = position(d, x, digits, most), d.support
    if inside and math.isinf(x):
        return "> 1e308" if x > 0 else "< -1e308"
    if d.discrete or not inside:
        return text
    if low == 0 and x < 1e-308:
        return "< 1e-308"
    for end, sign in ((low, "+"), (high, "−")):
        if end and math.isfinite(end) and float(text) == end:
            # The distance has only the digits that x holds beyond the end's.
            gap, grain = abs(x - end), 8 * math.ulp(end)
            known = min(digits, most, math.floor(math.log10(gap / grain))) if gap else 0
            if known < 1:
                return f"just {'above' if sign == '+' else 'below'} {number(end, digits)}"
            return f"{number(end, digits)} {sign} {number(gap, known)}"
    return text


def moment(d: Distribution, order: int, value: Callable[[], float], digits: int = DIGITS) -> tuple[str, str]:
    """A quantity that needs the moments of this order, and a remark that says why if it is missing."""
    try:
        result = value()
    except NotOffered:
        return NOT_KNOWN, ""
    if math.isfinite(result):
        known = digits_at(d, 0, digits)
        return number(result, known) if known else NOT_KNOWN, ""
    if d.has_moment(order):
        return ("undefined", "the variance is 0") if math.isnan(result) else (quantile(d, result, True), "")
    condition = d.moment_condition(order)
    return "undefined" if math.isnan(result) else "infinite", f"needs {condition}" if condition else "tails too heavy"


def _to_place(value: float, place: int) -> str:
    """Rounded to a multiple of 10^place, with every zero up to there."""
    rounded = Decimal(float(value)).quantize(Decimal(1).scaleb(place))
    if not rounded:
        return f"{abs(rounded):f}" if -7 < place < 0 else number(float(f"{value:.2e}"), 3)
    if -5 <= rounded.adjusted() < (PROMISED_DIGITS if place > 0 else MOST_DIGITS):
        return f"{rounded:f}"
    return f"{rounded:e}".replace("e+", "e")


def with_error(value: float, error: float, digits: int = DIGITS) -> tuple[str, str]:
    """A value and its error, both rounded to the error's second digit: ("0.610", "± 0.055").

    Without an error the value has `digits` digits, and the second text is empty. A value that would round to a bare 0
    keeps three.
    """
    if not (math.isfinite(value) and error > 0):
        return number(value, digits), ""
    if math.isinf(error):
        return number(value, digits), "± ∞"
    place = int(f"{error:.1e}".partition("e")[2]) - 1
    is_beyond_floats = value != 0 and Decimal(float(value)).adjusted() - place >= MOST_DIGITS
    shown = number(value, MOST_DIGITS) if is_beyond_floats else _to_place(value, place)
    return shown, f"± {_to_place(error, place)}"


def estimate(each: Estimate, digits: int = DIGITS) -> tuple[str, str]:
    """A statistic of a sample, and its standard error."""
    return with_error(each.value, each.error, min(digits, DIGITS))


def share(hits: int, trials: int) -> str:
    """With its standard error."""
    return " ".join(estimate(Estimate.of_share(hits, trials), 4)).strip()


def percent(share: float) -> str:
    """A share of the whole, roughly, but never as a false 100%."""
    return "over 99.9%" if 0.9995 <= share < 1 else f"{number(float(f'{100 * share:.3g}'), 3)}%"


def parameter(value: float, digits: int = DIGITS) -> str:
    is_false_one = 0.99 < value < 1 and float(number(value, digits)) == 1
    return f"1 − {number(1 - value, min(digits, 3))}" if is_false_one else number(value, digits)


def titled(title: str, parameters: Iterable[Parameter], values: Iterable[float]) -> str:
    named = (f"{each.symbol} = {parameter(value)}" for each, value in zip(parameters, values, strict=True))
    return f"{title} ({', '.join(named)})"


def shortened_formula(text: str) -> str:
    """For a legend: long numbers are rounded, and a long text is cut."""
    text = re.sub(r"\d*\.\d{7,}(?:e-?\d+)?", lambda match: parameter(float(match[0])), text)
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"


@lru_cache(maxsize=64)
def name_with_values(d: Distribution) -> str:
    return titled(d.title, d.parameters, d.values.values()) if d.parameters else shortened_formula(str(d))

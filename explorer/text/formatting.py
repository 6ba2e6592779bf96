"""Numbers as the app shows them: no more digits than are right, and never a false 0 or 1."""

import math
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

from engine import Distribution, Parameter
from engine.experiments.samples import Estimate
from engine.queries.regions import Chance

DIGITS = 6
PROMISED_DIGITS = 9
LONGEST_NAME = 70
LOG_SMALLEST = math.log(1e-300)
"""Below this the engine promises nine digits of a probability's logarithm, not of the probability."""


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
    text = from_log(chance.log, digits)
    if chance.log_complement > -math.inf and chance.log > -1 and float(text) == 1:
        return f"1 − {from_log(chance.log_complement, digits)}"
    return text


def exact_probability(p: Fraction, digits: int = DIGITS) -> str:
    logs = (math.log(each.numerator) - math.log(each.denominator) if each else -math.inf for each in (p, 1 - p))
    return number(float(p), digits) if 1e-300 < p < 0.9 else probability(Chance(*logs), digits)


def position(d: Distribution, x: float, digits: int = DIGITS) -> str:
    """A value of the variable. Counts are shown in full, and a narrow distribution gets the digits to resolve it."""
    if d.discrete and abs(x) < 10**PROMISED_DIGITS and x == int(x):
        return str(int(x))
    if digits >= DIGITS and 0 < 1e3 * (spread := d.std()) < abs(x) < math.inf:
        digits = min(max(digits, math.floor(math.log10(abs(x)) - math.log10(spread)) + 4), PROMISED_DIGITS)
    return number(x, digits)


def quantile(d: Distribution, x: float, inside: bool, digits: int = DIGITS) -> str:
    """A quantile. One that is `inside` the support but rounds to an end of it is shown as lying next to that end."""
    text, (low, high) = position(d, x, digits), d.support
    if d.discrete or not inside:
        return text
    if math.isinf(x):
        return "> 1e308" if x > 0 else "< -1e308"
    if low == 0 and x < 1e-308:
        return "< 1e-308"
    for end, sign in ((low, "+"), (high, "−")):
        if end and math.isfinite(end) and float(text) == end:
            # The distance has only the digits that x holds beyond the end's.
            gap, grain = abs(x - end), 8 * math.ulp(end)
            known = min(digits, math.floor(math.log10(gap / grain))) if gap else 0
            if known < 1:
                return f"just {'above' if sign == '+' else 'below'} {number(end, digits)}"
            return f"{number(end, digits)} {sign} {number(gap, known)}"
    return text


def moment(d: Distribution, order: int, value: Callable[[], float], digits: int = DIGITS) -> tuple[str, str]:
    """A quantity that needs the moments of this order, and a remark that says why if it is missing."""
    result = value()
    if math.isfinite(result):
        return number(result, digits), ""
    if d.has_moment(order):
        return ("undefined", "the variance is 0") if math.isnan(result) else (quantile(d, result, True), "")
    condition = d.moment_condition(order)
    return "undefined" if math.isnan(result) else "infinite", f"needs {condition}" if condition else "tails too heavy"


def estimate(each: Estimate, digits: int = DIGITS) -> tuple[str, str]:
    """A statistic and its standard error, rounded to the error's second digit, but to no fewer than three."""
    if not (math.isfinite(each.value) and each.error > 0):
        return number(each.value, min(digits, DIGITS)), ""
    error_power = math.floor(math.log10(float(f"{each.error:.1e}")))
    power = math.floor(math.log10(abs(each.value))) if each.value else error_power
    if -5 < error_power < 1 and power < 6 and (power >= error_power or error_power < 0):
        return f"{round(each.value, 1 - error_power) + 0.0:.{1 - error_power}f}", f"± {each.error:.{1 - error_power}f}"
    needed = min(max(power - error_power + 2, 3), 15)
    return number(float(f"{each.value:.{needed - 1}e}"), needed), f"± {number(float(f'{each.error:.1e}'), 2)}"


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

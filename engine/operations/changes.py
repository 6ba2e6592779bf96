"""Changes of variable: exp, log, abs, sqrt, powers and the reciprocal (PDG 1.1).

One that is not monotone is taken apart. An even power is a power of |X|. Of a discrete variable, the absolute
value and a negative odd power are mixtures of what becomes of either side of zero.
"""

import math
from collections.abc import Callable

import numpy as np

from engine.continuous import Continuous
from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.moments import HIGHEST_ORDER
from engine.operations import closed_forms
from engine.operations.affine import affine
from engine.operations.base import NotOffered, checked
from engine.operations.changed import Changed
from engine.operations.decay import converges_at_rate, tail_rate
from engine.operations.folded import Folded
from engine.operations.inverted import Inverted
from engine.operations.known import plain
from engine.operations.maps import Exponential, Logarithm, Map, Power
from engine.operations.mixtures import mixed
from engine.operations.relabelled import Relabelled
from engine.operations.tables import table
from engine.operations.text import ATOM, POWER, PRODUCT, call, in_title, text_of
from engine.operations.truncation import restricted
from engine.operations.wording import Wording
from engine.parameters import Domain, number_text

EXPONENT = Domain(0.01, 100, either_sign=True)

FEW_TO_TABLE = 100

LARGEST_EXPONENT = 700
"""exp(X) needs some values that are floats."""


def exp(d: Distribution) -> Distribution:
    """e to the power X."""
    source = plain(checked("d", d))
    wording = _wording(d, call("exp", d), "Exponential of", "e^x", r"\frac{f(\ln y)}{y}")
    low, high = d.support
    if low > LARGEST_EXPONENT or high < -LARGEST_EXPONENT:
        raise NotOffered(f"All values of {wording.text} lie beyond the range of floats.")
    if member := closed_forms.of_exp(source):
        return wording.of(member)
    if (rate := tail_rate(source, True)) in range(1, HIGHEST_ORDER + 1) and converges_at_rate(source, rate):
        raise NotOffered(f"The moment of order {rate:g} of {wording.text} is on the very border of existing.")
    return _changed(source, Exponential(), wording)


def log(d: Distribution) -> Distribution:
    """The natural logarithm of X, which must be positive."""
    source = plain(checked("d", d))
    _refuse_negative(d, "The logarithm")
    _refuse_zero(d, "The logarithm")
    wording = _wording(d, call("log", d), "Logarithm of", r"\ln x", r"e^y\,f(e^y)")
    member = closed_forms.of_log(source)
    return wording.of(member) if member else _changed(source, Logarithm(), wording)


def absolute(d: Distribution) -> Distribution:
    """|X|."""
    source = plain(checked("d", d))
    wording = _wording(d, call("abs", d), "Absolute value of", "|x|", "f(y)+f(-y)", two_sided=True)
    low, high = d.support
    if low >= 0 or high <= 0:
        return wording.of(source if low >= 0 else affine(source, -1, 0))
    if member := closed_forms.of_absolute(source):
        return wording.of(member)
    if isinstance(source, Continuous):
        return Folded(source, wording)
    return _tabled(source, wording) or _by_sides(source, lambda side, sign: affine(side, sign, 0), wording)


def sqrt(d: Distribution) -> Distribution:
    """The square root of X, which must not be negative."""
    return power(d, 0.5)


def reciprocal(d: Distribution) -> Distribution:
    """1 / X, where X = 0 must have no probability."""
    return power(d, -1)


def power(d: Distribution, exponent: float) -> Distribution:
    """X to a power. One that is not whole needs X >= 0, and a negative one that X = 0 has no probability."""
    source, exponent = plain(checked("d", d)), EXPONENT.check("exponent", exponent)
    if exponent == 1:
        return d
    if not exponent.is_integer():
        _refuse_negative(d, "The square root" if exponent == 0.5 else "A power that is not whole")
    if exponent < 0:
        _refuse_zero(d, "The reciprocal" if exponent == -1 else "A negative power")
    wording = _power_wording(d, exponent)
    if member := closed_forms.of_power(source, exponent):
        return wording.of(member)
    if exponent % 2 == 0:
        source = plain(absolute(source))
    low, high = source.support
    if low >= 0 or high <= 0:
        return _changed(source, Power(exponent, 1 if low >= 0 else -1), wording)
    if exponent > 0:
        return _changed(source, Power(exponent), wording)
    if isinstance(source, Continuous):
        return Inverted(source, exponent, wording)
    return _by_sides(source, lambda side, sign: _changed(side, Power(exponent, sign), wording), wording)


def _refuse_negative(d: Distribution, subject: str) -> None:
    if d.support[0] < 0:
        advice = "Truncate it at 0, or take its absolute value, first."
        raise NotOffered(f"{subject} is not defined for negative values, which {text_of(d)} can take. {advice}")


def _refuse_zero(d: Distribution, subject: str) -> None:
    if d.discrete and d.logpdf(0) > -math.inf:
        raise NotOffered(f"{subject} is not defined at 0, which {text_of(d)} can be. Truncate or shift it first.")


def _changed(source: Distribution, change: Map, wording: Wording) -> Distribution:
    kind: Callable[..., Distribution] = Relabelled if source.discrete else Changed
    result = kind(source, change, wording)
    if result.support[0] == result.support[1] and source.support[0] < source.support[1]:
        raise NotOffered(f"The values of {wording.text} are too close together for floats to tell apart.")
    if isinstance(result, Relabelled):
        if isinstance(change, Logarithm) or (isinstance(change, Power) and abs(change.exponent) < 1):
            _refuse_lost_values(source)
        result._check_breadth()
    return result


def _refuse_lost_values(d: Distribution) -> None:
    """A change that would bring values back from beyond the floats cannot tell them apart. Counts never lie there."""
    if not getattr(d, "_is_counting", True) and max(d.logsf(1e300), d.log_between(0, 1e-300)) > -700:
        raise NotOffered(f"Some values of {text_of(d)} lie beyond the range of floats, so they cannot be changed back.")


@np.errstate(all="ignore")
def _tabled(d: Distribution, wording: Wording) -> Distribution | None:
    """|X| as a table, which is quicker, if X has few values and floats hold all their masses."""
    values = d._values_within(*d.support, FEW_TO_TABLE) if isinstance(d, Discrete) else None
    if values is None or (masses := d.pdf(values)).min() < 1e-290:
        return None
    sizes, where = np.unique(np.abs(values), return_inverse=True)
    return wording.of(table(sizes.tolist(), np.bincount(where, masses).tolist()))


def _by_sides(d: Distribution, change: Callable[[Distribution, int], Distribution], wording: Wording) -> Distribution:
    sides = {
        sign: restricted(d, low, high, Wording(call("truncate", d, low, high), (d,)))
        for sign, low, high in ((-1, -math.inf, -math.ulp(0)), (1, 0.0, math.inf))
    }
    kept = {sign: side for sign, side in sides.items() if side.log_mass > -math.inf}
    return mixed(
        [change(side, sign) for sign, side in kept.items()], [side.log_mass for side in kept.values()], wording
    )


def _wording(
    d: Distribution, text: str, title: str, image: str, density: str, precedence: int = ATOM, two_sided: bool = False
) -> Wording:
    mass = rf"P(Y=y)=\sum_{{{image}=y}}P(X=x)" if two_sided else rf"P(Y={image})=P(X=x)"
    name = "a formula" if d.id == "formula" else in_title(d)
    return Wording(text, (d,), precedence, f"{title} {name}", mass if d.discrete else f"g(y)={density}")


def _power_wording(d: Distribution, exponent: float) -> Wording:
    if exponent == 0.5:
        return _wording(d, call("sqrt", d), "Square root of", r"\sqrt{x}", r"2y\,f(y^2)")
    if exponent == -1:
        return _wording(d, f"1/{text_of(d, POWER)}", "Reciprocal of", "1/x", r"\frac{f(1/y)}{y^2}", PRODUCT)
    shown = number_text(exponent)
    text = f"{text_of(d, ATOM)}^{shown if exponent > 0 else f'({shown})'}"
    two_sided = exponent % 2 == 0 and d.support[0] < 0
    branches = r"\left[f(y^{1/c})+f(-y^{1/c})\right]" if two_sided else r"f(y^{1/c})"
    density = rf"\frac{{|y|^{{1/c-1}}}}{{|c|}}\,{branches},\quad c={shown}"
    title = {2: "Square of", 3: "Cube of"}.get(exponent, "Power of")  # type: ignore[call-overload]
    return _wording(d, text, title, f"x^{{{shown}}}", density, POWER, two_sided)

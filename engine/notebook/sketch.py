"""A small plot of a density or of masses, as SVG. It shows the shape, and so has no scale of heights."""

import math
from decimal import Decimal

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.operations.base import is_whole
from engine.queries.relief import breaks, hair, hump_levels, is_composed, poles, survey
from engine.queries.values import at_or_below, is_uneven, likely_values, spacing

WIDTH, HEIGHT, MARGIN, TOP, BASE = 320, 130, 24, 6, 108
COLOUR = "#3987e5"
"""It has a contrast above 3 on white and on a dark notebook."""

LEVELS = np.array([0.001, 0.1, 0.9, 0.999])
REACH = 2
"""A heavy tail is cut this many distances between the outer deciles beyond them."""

POINTS = 161
MOST_STEMS = 70
FINEST = 1e-10
"""A view that is narrower than this share of its distance from zero cannot be labelled with true digits."""

LETTER = 6.5
"""The width of a digit in a label."""


def _stems(d: Distribution, low: float, high: float) -> Array | None:
    """The values in this range, if it is discrete and they are few."""
    if is_uneven(d):
        return likely_values(d, low, high, MOST_STEMS)
    return np.arange(math.ceil(low), high + 0.5) if d.discrete and high - low <= MOST_STEMS else None


def _outline(d: Distribution, low: float, high: float) -> Array:
    """The points of a curve. A formula has its own at each peak, and on both sides of each jump."""
    x = np.linspace(low, high, POINTS)
    if is_composed(d):
        own = survey(d)[0]
        if not d.discrete:
            step = hair(breaks(d), high - low)
            own = np.concatenate([own, breaks(d) - step, breaks(d) + step])
        own = np.sort(own[(own > low) & (own < high)])
        x = np.union1d(x, own[:: own.size // (4 * POINTS) + 1])
    if is_uneven(d):
        x = np.unique(at_or_below(d, x))
        return np.asarray(x[x >= low])
    return np.unique(np.round([*x, low + 1, high - 1])) if d.discrete else x


def _view(d: Distribution) -> tuple[float, float] | None:
    first, lower, upper, last = d.ppf(LEVELS).tolist()
    if is_composed(d) and (troughs := hump_levels(d)).size:
        # The deciles of the first hump and of the last.
        lower, upper = min(lower, d.ppf(troughs[0] / 10)), max(upper, d.isf((1 - troughs[-1]) / 10))
    reach = math.inf if _stems(d, first, last) is not None else REACH * (upper - lower)
    low, high = max(first, lower - reach), min(last, upper + reach)
    start, end = d.support
    low, high = (start if low - start < (high - low) / 4 else low), (end if end - high < (high - low) / 4 else high)
    if d.discrete:
        low, high = low - spacing(d), high + spacing(d)
    return (low, high) if max(FINEST * max(-low, high), 1e-300) < high - low < 1e307 else None


def _label(value: Decimal) -> str:
    value = value.normalize()
    return format(value, "f" if not value or -5 < value.adjusted() < 7 else "e").replace("e+", "e").replace("-", "−")


def _ticks(low: float, high: float, whole: bool) -> list[Decimal]:
    """The finest round steps whose labels have room. They are decimals, so that each label is exact."""
    power = math.floor(math.log10(high - low)) - 1
    for factor in (2, 5, 10, 20, 50, 100):
        step = Decimal(factor).scaleb(power)
        ticks = [k * step for k in range(math.ceil(Decimal(low) / step), math.floor(Decimal(high) / step) + 1)]
        room = (WIDTH - 2 * MARGIN) * (float(step) / (high - low))
        if (step >= 1 or not whole) and all(LETTER * (len(_label(tick)) + 3) < room for tick in ticks):
            break
    return ticks


def _heights(d: Distribution, x: Array) -> Array | None:
    """From 0 to 1. A pole runs out of the top."""
    logs = d.logpdf(x)
    inner = logs if d.discrete else logs[2:-2]
    if is_composed(d) and not d.discrete:
        infinite = np.append(poles(d), [end for end in d.support if d.logpdf(end) == math.inf])
        inner = logs[(np.abs(x[:, None] - infinite) > 0.01 * (x[-1] - x[0])).all(axis=1)]
    top = min(logs.max(), inner.max(initial=-np.inf) + 0.2)
    return np.exp(np.minimum(logs - top, 0)) if math.isfinite(top) else None


def sketch(d: Distribution) -> str | None:
    """None if floats cannot show where the bulk lies."""
    if not (view := _view(d)):
        return None
    low, high = view

    def across(x: Array | float) -> Array:
        return np.asarray(MARGIN + (WIDTH - 2 * MARGIN) * ((x - low) / (high - low)))

    stems = _stems(d, low, high)
    x = _outline(d, low, high) if stems is None else stems
    if not x.size or (heights := _heights(d, x)) is None:
        return None
    points = [(f"{a:.1f}", f"{b:.1f}") for a, b in zip(across(x), BASE - (BASE - TOP) * heights, strict=True)]
    if stems is not None:
        width = min(8, max(1.5, 170 * (np.diff(x).min(initial=high - low) / (high - low))))
        path = "".join(f"M{a},{BASE}V{b}" for a, b in points)
        marks = f'<path d="{path}" stroke="{COLOUR}" stroke-width="{width:.1f}"/>'
    else:
        line = " ".join(f"{a},{b}" for a, b in points)
        marks = (
            f'<polygon points="{points[0][0]},{BASE} {line} {points[-1][0]},{BASE}" fill="{COLOUR}" opacity="0.25"/>'
            f'<polyline points="{line}" fill="none" stroke="{COLOUR}" stroke-width="2" stroke-linejoin="round"/>'
        )
    axis, labels = f"M{MARGIN},{BASE}H{WIDTH - MARGIN}", ""
    for tick in _ticks(low, high, is_whole(d)):
        at, half = float(across(float(tick))), LETTER * len(_label(tick)) / 2
        axis += f"M{at:.1f},{BASE}v4"
        labels += f'<text x="{min(max(at, half), WIDTH - half):.1f}" y="{BASE + 17}">{_label(tick)}</text>'
    what = "masses" if d.discrete else "density"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Plot of the {what}"'
        f' viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" style="max-width:100%">{marks}'
        f'<path d="{axis}" stroke="currentColor" opacity="0.6"/>'
        f'<g fill="currentColor" font-size="11" text-anchor="middle">{labels}</g></svg>'
    )

"""Intervals for the mean and the variance of a normal sample (Walck 8.8, 34.9, 38.7)."""

import math

from engine import ChiSquare, Normal, StudentT
from engine.inference import limits
from explorer.components.axes import Axis
from explorer.components.curves import shade
from explorer.components.drawing import Drawing, Pen
from explorer.components.formatting import number
from explorer.components.tracing import trace
from explorer.pages.limits.frame import Frame, Frames
from explorer.pages.limits.report import (
    MAIN,
    RIVAL,
    Chart,
    Report,
    between,
    density,
    draw_curve,
    located,
    percent,
)
from explorer.pages.limits.state import LimitsState


def _t_chart(frame: Frame, n: int, level: float, t: float, z: float) -> Chart:
    reach = min(max(4, 1.3 * t), 20)
    drawing = Drawing(frame.x(Axis(-reach, reach)), Axis(0, 1.15 * Normal().pdf(0)), "(x̄ − μ) √n / s", "Density")
    curve = trace(StudentT(n - 1), drawing.x, (-t, t))
    shade(drawing, curve, -t, t)
    draw_curve(drawing, curve, MAIN, "t")
    draw_curve(drawing, trace(Normal(), drawing.x), RIVAL, "normal")
    for end in (-z, z):
        drawing.line([end, end], [0, Normal().pdf(z)], Pen(RIVAL.token, 2))
    legend = [(MAIN, f"t: ± {number(t, 4)}"), (RIVAL, f"normal: ± {number(z, 4)}")]
    return Chart(f"The mean: the middle {percent(level)} of t on {n - 1} df", drawing, legend)


def _chi_square_chart(frame: Frame, n: int, level: float, factors: limits.Interval) -> Chart:
    d, low, high = ChiSquare(n - 1), (n - 1) / factors.high, (n - 1) / factors.low
    axis = Axis(max(0, min(low, d.ppf(1e-3)) - d.std() / 2), max(high, d.isf(1e-3)) + d.std() / 2)
    drawing, curve = density(frame, d, axis, "(n − 1) s² / σ²", f"χ² on {n - 1} df", low, high)
    shade(drawing, curve, low, high)
    drawing.upright(low)
    drawing.upright(high)
    legend = [(Pen("region", 6), f"{number(low, 4)} to {number(high, 4)}")]
    return Chart(f"The variance: the middle {percent(level)} of χ² on {n - 1} df", drawing, legend)


def report(state: LimitsState, frames: Frames) -> Report:
    n, level, mean, sd = state.n, state.level, state.mean, state.sd
    t, z = (limits.mean_reach(n, level, known) for known in (False, True))
    factors, root = limits.variance_factors(n, level), math.sqrt(n)

    def interval(reach: float) -> str:
        return " to ".join(located(mean + side * reach * sd, sd / root) for side in (-1, 1))

    rows = [
        ("Mean, by t", interval(t), f"± {number(t * sd)}, with σ estimated by s"),
        ("Mean, by z", interval(z), f"± {number(z * sd)}, if σ is known to be {number(sd)}"),
        ("Variance", between(*(each * sd**2 for each in factors)), "holds only for normal data"),
        ("Standard deviation", between(*(math.sqrt(each) * sd for each in factors)), ""),
    ]
    charts = _t_chart(frames[0], n, level, t * root, z * root), _chi_square_chart(frames[1], n, level, factors)
    return Report(f"At {percent(level)} confidence, the mean is", interval(t), charts, rows)

"""Intervals for the mean and the variance of a normal sample (Walck 8.8, 34.9, 38.7)."""

from engine import Normal
from engine.inference.measurements import NormalSample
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
from explorer.plotting.axes import Axis
from explorer.plotting.curves import shade
from explorer.plotting.drawing import Drawing, Pen
from explorer.plotting.tracing import trace
from explorer.text.formatting import number


def _t_chart(frame: Frame, sample: NormalSample) -> Chart:
    t, z = sample.critical(known=False), sample.critical(known=True)
    reach = min(max(4, 1.3 * t), 20)
    drawing = Drawing(frame.x(Axis(-reach, reach)), Axis(0, 1.15 * Normal().pdf(0)), "(x̄ − μ) √n / s", "Density")
    curve = trace(sample.mean_pivot, drawing.x, (-t, t))
    shade(drawing, curve, -t, t)
    draw_curve(drawing, curve, MAIN, "t")
    draw_curve(drawing, trace(Normal(), drawing.x), RIVAL, "normal")
    for end in (-z, z):
        drawing.line([end, end], [0, Normal().pdf(z)], Pen(RIVAL.token, 2))
    legend = [(MAIN, f"t: ± {number(t, 4)}"), (RIVAL, f"normal: ± {number(z, 4)}")]
    return Chart(f"The mean: the middle {percent(sample.level)} of t on {sample.df} df", drawing, legend)


def _chi_square_chart(frame: Frame, sample: NormalSample) -> Chart:
    d, (low, high) = sample.variance_pivot, sample.variance_critical
    axis = Axis(max(0, min(low, d.ppf(1e-3)) - d.std() / 2), max(high, d.isf(1e-3)) + d.std() / 2)
    drawing, curve = density(frame, d, axis, "(n − 1) s² / σ²", f"χ² on {sample.df} df", low, high)
    shade(drawing, curve, low, high)
    drawing.upright(low)
    drawing.upright(high)
    legend = [(Pen("region", 6), f"{number(low, 4)} to {number(high, 4)}")]
    return Chart(f"The variance: the middle {percent(sample.level)} of χ² on {sample.df} df", drawing, legend)


def report(state: LimitsState, frames: Frames) -> Report:
    sample = NormalSample(state.n, state.mean, state.sd, state.level)

    def interval(known: bool) -> str:
        return " to ".join(located(end, sample.error) for end in sample.mean_interval(known))

    by_t, by_z = interval(known=False), interval(known=True)
    rows = [
        ("Mean, by t", by_t, f"± {number(sample.reach(known=False))}: wider, since s only estimates σ"),
        ("Mean, by z", by_z, f"± {number(sample.reach(known=True))}, if σ is known to be {number(sample.sd)}"),
        ("Variance", between(*sample.variance_interval), "needs normal data, however large n is"),
        ("Standard deviation", between(*sample.sd_interval), ""),
    ]
    charts = _t_chart(frames[0], sample), _chi_square_chart(frames[1], sample)
    return Report(f"At {percent(state.level)} confidence, the mean is", by_t, charts, rows)

"""The noncentral t on both sides of the limits of its table of coefficients, against its defining integral."""

import mpmath
import numpy as np
import pytest

from engine import NoncentralT

MEMBERS = [(0.5, 0.09), (0.49, 3), (10, 2), (63, -0.57), (200, 10), (201, 10), (7, -10.01)]


def averaged(df, function):
    """Over S = sqrt(χ² / df), by the trapezoid rule in w, with log S = w - exp(-w - 6)."""
    a, step, total = mpmath.mpf(df) / 2, 0.3 / mpmath.sqrt(df + 100), 0
    for w in mpmath.arange(max(-12, -1.5 - 80 / df), np.log(3 + 300 / df) / 2, step):
        bend = mpmath.exp(-w - 6)
        s = mpmath.exp(w - bend)
        total += s**df * mpmath.exp(-a * s * s) * function(s) * (1 + bend)
    return 2 * a**a / mpmath.gamma(a) * step * total


@pytest.mark.parametrize(("df", "nc"), MEMBERS)
def test_density_and_tails(df, nc):
    d, x = NoncentralT(df, nc), [nc / 3, 1.7 * nc + 0.5, -np.sign(nc) * 2]
    with mpmath.workdps(20):
        density = [float(averaged(df, lambda s, t=t: s * mpmath.npdf(s * t - nc))) for t in x]
        lower = [float(averaged(df, lambda s, t=t: mpmath.ncdf(s * t - nc))) for t in x]
        upper = [float(averaged(df, lambda s, t=t: mpmath.ncdf(nc - s * t))) for t in x]
    np.testing.assert_allclose([d.pdf(x), d.cdf(x), d.sf(x)], [density, lower, upper], rtol=1e-11)


@pytest.mark.parametrize(("df", "nc"), MEMBERS)
def test_the_slope_changes_sign_at_the_mode(df, nc):
    mode = NoncentralT(df, nc).mode()
    with mpmath.workdps(25):
        nearer, further = (
            averaged(df, lambda s, t=mode * factor: s * s * (nc - s * t) * mpmath.npdf(s * t - nc)) * nc
            for factor in (1 - 1e-10, 1 + 1e-10)
        )
    assert nearer > 0 > further


@pytest.mark.parametrize("method", ["logpdf", "logcdf", "logsf", "abs_logcdf", "abs_logsf"])
def test_a_far_point_changes_no_other(method):
    function, x = getattr(NoncentralT(30, 1.5), method), np.linspace(-6, 12, 37)
    np.testing.assert_allclose(function(np.append(x, 1e200))[:-1], function(x), rtol=1e-11)

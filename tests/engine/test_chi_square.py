"""The normal approximations to χ²."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from engine.inference.chi_square import APPROXIMATIONS, Approximation, Reduced, df_through
from tests.engine.cases import close


@pytest.mark.parametrize(("df", "printed"), [(30, [0.034, 0.0085, 0.00039]), (100, [0.019, 0.0047, 0.00011])])
def test_walcks_largest_errors(df, printed):
    assert [float(f"{Approximation(name, df).largest_error():.2g}") for name in APPROXIMATIONS] == printed


def test_the_three_formulas():
    x, n = 18.307, 10
    z = [
        (x - n) / (2 * n) ** 0.5,
        (2 * x) ** 0.5 - (2 * n - 1) ** 0.5,
        ((x / n) ** (1 / 3) - 1 + 2 / 90) / (2 / 90) ** 0.5,
    ]
    for name, level in zip(APPROXIMATIONS, stats.norm.sf(z), strict=True):
        each = Approximation(name, n)
        assert (math.exp(each.level(x).log), float(each.isf(level))) == close((level, x))
        assert each.relative_error(x) == close(level / stats.chi2(n).sf(x) - 1)
        assert integrate.quad(lambda t, each=each: each.pdf(np.array(t)), x, 200)[0] == close(level)


def test_the_curve_through_a_point():
    assert df_through(30, stats.chi2(12).logsf(30), 1e6) == close(12)
    assert (df_through(5, -100, 1e6), df_through(1e7, -1, 1e6)) == (1, 1e6)


def test_reduced_chi_square():
    for nc, peer in ((0, stats.chi2(7, scale=1 / 7)), (4, stats.ncx2(7, 4, scale=1 / 7))):
        assert Reduced.exact(7, nc).isf([0.01, 0.9]) == close(peer.isf([0.01, 0.9]))
        assert Reduced.exact(7, nc).logsf([1, 3]) == close(peer.logsf([1, 3]))
    normal, peer = Reduced.approximate("normal", 50), stats.norm(1, 0.2)
    assert (float(normal.isf(0.05)), float(normal.logsf(1.5))) == close((peer.isf(0.05), peer.logsf(1.5)))

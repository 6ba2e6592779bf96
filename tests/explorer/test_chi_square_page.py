"""The χ² page's numbers and words, against SciPy."""

import re

import numpy as np
import pytest
from scipy import stats

from explorer.pages.chi_square.page import ChiSquarePage
from tests.engine.cases import close
from tests.explorer.dragging import saved
from tests.explorer.pages import layer, open_page


def test_the_p_value_its_sigmas_and_the_power():
    verdict, p = open_page(ChiSquarePage, "df=7&chi2=15&nc=6").slots()["verdict"], stats.chi2(7).sf(15)
    assert f'id="p-value">{p:.6g}<' in verdict
    assert f"like {stats.norm.isf(p):.5f} σ, 1-sided, or {stats.norm.isf(p / 2):.5f} σ, 2-sided" in verdict
    assert f"at least this large with probability {p:.4f}." in verdict
    assert f'id="power">{stats.ncx2(7, 6).sf(15):.6f}<' in verdict


def test_a_small_chi_square_is_told_by_its_lower_tail():
    verdict, p = open_page(ChiSquarePage, "df=10&chi2=3").slots()["verdict"], stats.chi2(10).cdf(3)
    assert f"this small or smaller with probability {p:.4f}." in verdict
    assert f"like {stats.norm.isf(p):.5f} σ, 1-sided, on the low side" in verdict


@pytest.mark.parametrize(
    ("p", "words"),
    [
        (0.951, "suspiciously good"),
        (0.949, "unremarkable"),
        (0.101, "unremarkable"),
        (0.097, "weak evidence"),
        (0.051, "not significant at 5%"),
        (0.05, "significant at 5%, but not at 1%"),
        (0.013, "moderate evidence"),
        (0.01, "significant at 1%"),
        (0.0011, "is strong evidence"),
        (0.001, "significant at 0.1%"),
        (1e-200, "very strong evidence"),
    ],
)
def test_the_verdict_changes_at_the_usual_levels(p, words):
    assert words in open_page(ChiSquarePage, f"level={p}").meaning


def test_the_p_value_is_not_called_a_confidence_level():
    page = open_page(ChiSquarePage, "")
    labels = [plot.drawing.y_label for plot in page.plots.values()]
    assert not re.search("confidence", "".join([*page.slots().values(), *labels]), re.I)


def test_the_error_of_an_approximation():
    error = stats.norm(10, 20**0.5).sf(25) / stats.chi2(10).sf(25) - 1
    assert open_page(ChiSquarePage, "df=10&chi2=25").approximations[0].error_here == f"{100 * error:.0f}%"


def test_the_curves_through_the_point():
    page, p = open_page(ChiSquarePage, "df=10&chi2=20&normal=1"), stats.chi2(10).sf(20)
    reduced, ratio = saved(page.plots["reduced"]), saved(page.plots["ratio"])
    df, ratios = reduced[f"p-value {p:.6g} (yours)"]
    assert ratios == close(stats.chi2(df).isf(p) / df)
    assert reduced["Normal approximation of yours"][1] == close(stats.norm(1, (2 / df) ** 0.5).isf(p))
    assert ratio["χ²/ν = 1.5"][1] == close(stats.chi2(df).sf(1.5 * df))
    assert ratio["Normal approximation of yours"][1] == close(stats.norm(1, (2 / df) ** 0.5).sf(2))


def test_the_shaded_tails_are_the_p_value_and_the_power():
    """The view ends at a tail of 1e-4."""
    page = open_page(ChiSquarePage, "df=7&chi2=15&nc=6")
    for token, law in (("reference", stats.chi2(7)), ("region", stats.ncx2(7, 6))):
        (tail,) = layer(page.plots["density"], 0, token)
        assert np.trapezoid(tail["ys"], tail["xs"]) == close(law.sf(15), 2e-3)

"""The χ² page's numbers and words, against SciPy."""

import re

import numpy as np
import pytest
from scipy import stats

from explorer.pages.chi_square.page import ChiSquare
from explorer.pages.chi_square.view import ChiSquareView
from tests.engine.cases import close
from tests.explorer.dragging import saved
from tests.explorer.from_python import check_keys, check_refusals
from tests.explorer.pages import do, drawings, layer, open_page
from tests.explorer.test_reactivity import remade


def test_the_p_value_its_sigmas_and_the_power():
    verdict, p = open_page(ChiSquareView, "df=7&chi2=15&nc=6").slots()["verdict"], stats.chi2(7).sf(15)
    assert f'id="p-value">{p:.6g}<' in verdict
    assert f"as rare as {stats.norm.isf(p):.5f} σ in one tail, or {stats.norm.isf(p / 2):.5f} σ in both" in verdict
    assert f"at least this large with probability {p:.4f}." in verdict
    assert f'id="power">{stats.ncx2(7, 6).sf(15):.6f}<' in verdict


def test_a_small_chi_square_is_told_by_its_lower_tail():
    verdict, p = open_page(ChiSquareView, "df=10&chi2=3").slots()["verdict"], stats.chi2(10).cdf(3)
    assert f"this small or smaller with probability {p:.4f}." in verdict
    assert f"as rare as {stats.norm.isf(p):.5f} σ in the lower tail" in verdict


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
    assert words in open_page(ChiSquareView, f"level={p}").meaning


def test_the_p_value_is_not_called_a_confidence_level():
    page = open_page(ChiSquareView, "")
    labels = [drawing.y_label for drawing in drawings(page).values()]
    assert not re.search("confidence", "".join([*page.slots().values(), *labels]), re.I)


def test_the_error_of_an_approximation():
    error = stats.norm(10, 20**0.5).sf(25) / stats.chi2(10).sf(25) - 1
    assert open_page(ChiSquareView, "df=10&chi2=25").approximations[0].error_here == f"{100 * error:.0f}%"


def test_the_curves_through_the_point():
    page, p = open_page(ChiSquareView, "df=10&chi2=20&normal=1"), stats.chi2(10).sf(20)
    reduced, ratio = saved(page.drawing("reduced")), saved(page.drawing("ratio"))
    df, ratios = reduced[f"p-value {p:.6g} (yours)"]
    assert ratios == close(stats.chi2(df).isf(p) / df)
    assert reduced["Normal approximation of yours"][1] == close(stats.norm(1, (2 / df) ** 0.5).isf(p))
    assert ratio["χ²/ν = 1.5"][1] == close(stats.chi2(df).sf(1.5 * df))
    assert ratio["Normal approximation of yours"][1] == close(stats.norm(1, (2 / df) ** 0.5).sf(2))


def test_the_shaded_tails_are_the_p_value_and_the_power():
    """The view ends at a tail of 1e-4."""
    page = open_page(ChiSquareView, "df=7&chi2=15&nc=6")
    for token, law in (("reference", stats.chi2(7)), ("region", stats.ncx2(7, 6))):
        (tail,) = layer(page.drawing("density"), 0, token)
        assert np.trapezoid(tail["ys"], tail["xs"]) == close(law.sf(15), 2e-3)


def test_a_drag_holds_the_density_and_keeps_the_curves_true():
    page = open_page(ChiSquareView, "")
    before = page.density.x
    do(page, "enter", "df", "30", live=True)
    assert page.density.x == before
    df, p, _ = saved(page.ratio)["χ²/ν = 0.610233 (yours)"]
    assert (df[0], 30 in df, df[-1]) == (1, True, 1000)
    assert p == close(stats.chi2(df).sf(18.307 / 30 * df))
    do(page, "enter", "df", "30")
    assert page.density.x == open_page(ChiSquareView, "df=30").density.x


def test_a_drag_past_the_top_of_a_chart_does_not_run_away():
    page = open_page(ChiSquareView, "")
    for live in (True, True, True, False):
        do(page, "act", "reduced", "1:1000", live=live)
        assert page.state.chi2 == 40


@pytest.mark.parametrize(
    ("move", "changed", "untouched"),
    [
        (("enter", "curves", "3 4"), {"levels"}, {"reduced", "ratio", "density", "verdict", "approximations"}),
        (("enter", "floor", "1e-20"), {"levels", "ratio"}, {"reduced", "density", "verdict"}),
        (("enter", "nc", "3"), {"density", "verdict"}, {"approximations"}),
    ],
)
def test_a_move_renders_only_what_depends_on_it(move, changed, untouched):
    found = remade("/chi-square", "", *move)
    assert (changed - found, untouched & found) == (set(), set())


def test_from_python_chi_square_and_its_level_take_turns():
    page = ChiSquare(df=7, level=0.05)
    assert (page.level, page.chi2) == (0.05, close(stats.chi2(7).isf(0.05)))
    assert ChiSquare(df=7, level=0.05, chi2=page.chi2).level == 0.05
    page.param.update(df=3, level=0.01)
    assert page.chi2 == close(stats.chi2(3).isf(0.01))
    page.chi2 = 18.307
    assert (page.level, page.chi2) == (None, 18.307)
    page.level = 0.5
    page.level = None
    assert page.chi2 == close(stats.chi2(3).median())


def test_from_python_a_chi_square_must_not_contradict_its_level():
    with pytest.raises(ValueError, match="only one"):
        ChiSquare(chi2=3, level=0.05)
    check_refusals(ChiSquare, {"chi2": 3, "level": 0.05}, {"level": 0}, {"curves": ()}, {"curves": (0.5,)}, {"df": 0})


def test_from_python_every_key_is_kept():
    values = {"df": 2.5, "nc": 4, "curves": (1, 3.5), "floor": 1e-6}
    check_keys(ChiSquare, values | dict.fromkeys(("normal", "fisher", "wilson_hilferty"), True) | {"chi2": 3})

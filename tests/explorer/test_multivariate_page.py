"""The multivariate page's moves, and its parameters from Python."""

import pytest

from explorer.pages.multivariate.page import Multivariate
from explorer.pages.multivariate.view import MultivariateView
from tests.explorer.dragging import axes
from tests.explorer.from_python import check_keys, check_refusals
from tests.explorer.pages import do, open_page
from tests.explorer.test_reactivity import remade


@pytest.mark.parametrize(
    ("query", "move", "changed", "untouched"),
    [
        ("", ("enter", "seed", "2"), {"main", "results"}, {"other", "other_title", "tabs"}),
        ("", ("enter", "rho", "0.1"), {"main", "other"}, {"main_title", "other_title", "hint"}),
        ("tab=multinormal", ("enter", "samples", "50"), {"main", "results"}, {"other", "main_title"}),
    ],
)
def test_a_move_renders_only_what_depends_on_it(query, move, changed, untouched):
    found = remade("/multivariate", query, *move)
    assert (changed - found, untouched & found) == (set(), set())


def test_moving_the_slice_draws_no_new_sample():
    page = open_page(MultivariateView, "")
    before = page.cloud
    do(page, "act", "main", "-2:0", live=True)
    assert page.state.given == -2
    assert page.cloud is before


def test_the_axes_stay_in_a_drag_and_for_as_long_as_they_suit():
    page = open_page(MultivariateView, "")
    before = axes(page)[0]
    for mean, live in (("0.5", False), ("4", True)):
        do(page, "enter", "mu1", mean, live=live)
        assert axes(page)[0] == before
    do(page, "enter", "mu1", "4")
    assert axes(page) == axes(open_page(MultivariateView, "mu1=4"))


def test_from_python_every_key_is_kept():
    values = {"tab": "counts", "samples": 50, "seed": 3, "mu1": 1, "mu2": -2, "sigma1": 2, "sigma2": 0.5, "rho": -0.5}
    values |= {"given": 0, "cov": ((2, 0.3), (0.3, 1)), "a": 4, "b": 2, "c": 0, "draws": 6, "outcome": (3, 3, 0)}
    check_keys(Multivariate, values)
    page = Multivariate(**values)
    page.param.update(given=None, outcome=(), cov=[[1, 0], [0, 4]])
    assert (page.given, page.outcome, page.cov) == (None, (), ((1, 0), (0, 4)))


def test_from_python_a_bad_value_changes_nothing():
    matrices = ((1, 2), (2, 1)), ((1, 0.5), (0, 1)), ((1,),), (1, 2)
    check_refusals(Multivariate, *({"cov": each} for each in matrices), {"outcome": (1, 1, 1)}, dict.fromkeys("abc", 0))

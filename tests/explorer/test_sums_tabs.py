"""The sums page's tabs on estimators and on independence, and its running statistics."""

import re

import numpy as np
import pytest

from explorer.pages.sums.view import SumsView
from tests.explorer.pages import do, open_page


def words(page):
    return " ".join(re.sub("<[^>]*>", " ", page.slots()["findings"]).split())


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dist=normal&target=variance", "s² with divisor n − 1, exact 0 0.5 0.5 0.4"),
        ("dist=normal&target=variance", "s² with divisor n, exact -0.2 0.32 0.36 0.256"),
        (
            "dist=normal&sigma=2",
            "with μ and σ unknown, no unbiased estimator of the mean from 5 draws has a variance below 0.8",
        ),
        ("dist=uniform", "none here. The range of the draws depends on a and b"),
        ("dist=pareto", "depends on m, and the bound does not apply to such a parameter: it is taken as known"),
        ("dist=binomial", "the family’s n is a whole number: it is taken as known"),
        ("dist=discrete_uniform&target=median", "The true median is taken as the smallest x"),
        ("dist=cauchy", "no finite mean, so there is nothing to estimate"),
        ("dist=cauchy&target=median", "Sample mean, exact undefined undefined ∞ – –"),
        ("dist=cauchy&target=median", "has no finite standard error"),
        ("dist=student_t", "the mean does not depend on ν"),
        ("dist=poisson&target=median", "moves in jumps"),
        ("dist=skew_normal&skew=0", "is singular"),
        ("dist=lognormal&sigma=3", "understates its own ±"),
        ("formula=truncate(normal(0, 1), 0, inf)", "none for a formula"),
        ("dist=poisson&mu=0", "every draw is the same"),
    ],
)
def test_what_is_said_of_estimators(query, expected):
    assert expected in words(open_page(SumsView, f"tab=estimators&repeats=200&{query}"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dist=normal", "Independent."),
        ("dist=uniform", "Uncorrelated, but not independent."),
        ("dist=uniform", "comes with a smaller variance"),
        ("dist=exponential&size=3", "The sample mean 0.6667"),
        ("dist=cauchy", "the correlations do not exist"),
        ("dist=poisson&mu=0", "neither of the two varies"),
    ],
)
def test_what_is_said_of_independence(query, expected):
    assert expected in words(open_page(SumsView, f"tab=independence&repeats=200&{query}"))


def test_a_tab_that_needs_a_variance_takes_a_second_draw():
    page = open_page(SumsView, "size=1&repeats=100")
    do(page, "enter", "tab", "independence")
    assert (page.state.size, page.state.rejected) == (2, {})


def test_a_drag_of_the_size_keeps_the_axis_of_the_estimates():
    page = open_page(SumsView, "tab=estimators&repeats=100")
    before = page.drawing("distribution").x
    do(page, "slide", "size", 20, live=True)
    assert page.drawing("distribution").x == before


@pytest.mark.parametrize("query", ["", "dist=normal&statistic=variance", "dist=cauchy&versus=median"])
def test_no_running_statistic_is_clipped(query):
    drawing = open_page(SumsView, f"repeats=100&{query}").drawing("running")
    values = np.concatenate([series.y for series in drawing.series])
    assert drawing.y.start < values.min() < values.max() < drawing.y.end


def test_a_limit_that_is_exact_shows_no_rounding_as_its_error():
    assert "&lt; 1e-9" in words(open_page(SumsView, "dist=normal&size=10&repeats=200"))

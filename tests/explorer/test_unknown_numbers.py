"""A formula may find out only when asked that it has no method for a moment. The rest is still shown."""

import json
import math

import pytest
from scipy import stats

import engine
from explorer.commands.calc import calc
from explorer.pages.explore.view import ExploreView
from explorer.pages.sums.view import SumsView
from tests.explorer.pages import drawings, open_page
from tests.explorer.test_own_problems import words

FORMULAS = ["exp(poisson(1000))", "max(normal(1e15,1),3)", "max(exp(2*poisson(4)),3)"]


@pytest.mark.parametrize("formula", FORMULAS)
def test_explore_and_the_terminal_say_which_numbers_are_not_known(formula):
    page = open_page(ExploreView, {"formula": formula})
    assert (page.state.notes, page.failures) == ((), {})
    assert {"density", "cumulative"} <= drawings(page).keys()
    assert "mean" not in words(page, "legend").split()
    for text in (words(page, "summary"), " ".join(calc(engine.parse(formula), [], [], 6, False).split())):
        assert "Mean not known" in text
        assert "Variance not known" in text


def test_a_value_beyond_the_floats_is_not_called_infinite():
    assert "Median > 1e308 Mode > 1e308" in " ".join(calc(engine.parse(FORMULAS[0]), [], [], 6, False).split())


def test_the_other_numbers_are_right():
    page = open_page(ExploreView, {"formula": FORMULAS[2], "x": "1000", "region": "lower", "tab": "moments"})
    median = math.exp(2 * stats.poisson.ppf(0.5 ** (1 / 3), 4))
    assert f"Median {median:.6g}" in words(page, "summary")
    assert f"= {stats.poisson.cdf(3, 4) ** 3:.6g}" in words(page, "calculator")
    assert "1 not known" in words(page, "higher")


@pytest.mark.parametrize("statistic", ["mean", "variance"])
@pytest.mark.parametrize("formula", FORMULAS)
def test_sums_draws_no_limit_that_it_cannot_place(formula, statistic):
    page = open_page(SumsView, {"formula": formula, "statistic": statistic, "repeats": "100"})
    assert (page.state.notes, page.failures, page.studies[0].limit) == ((), {}, None)
    assert page.findings(page.studies[0])[3] == "not known"
    assert "moments are not known" in words(page, "findings")
    assert drawings(page).keys() == {"distribution", "running"}


def test_json_has_null_for_what_is_not_known():
    record = json.loads(calc(engine.parse(FORMULAS[2]), ["1000"], [], 6, True))
    assert record["summary"]["kurtosis"] is None
    assert record["points"][0]["cdf"] == pytest.approx(stats.poisson.cdf(3, 4) ** 3, rel=1e-9)

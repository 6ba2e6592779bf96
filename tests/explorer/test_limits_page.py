"""The limits page's numbers and pictures, against the handbooks and SciPy."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from engine.inference.propagation import FUNCTIONS
from explorer.pages.limits.page import LimitsPage
from explorer.pages.limits.state import METHODS
from tests.engine.cases import close
from tests.explorer.dragging import axes, check_a_drag, saved
from tests.explorer.pages import as_in_a_worker, do, layer, open_page

SIX_DIGITS = 5.1e-6


def opened(query):
    page = open_page(LimitsPage, query)
    assert page.state.notes == []
    return page


def numbers(text):
    return [float(each) for each in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


def row(page, label):
    return next(numbers(value) for name, value, _ in page.report.rows if name == label)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("observed=2&level=90%25", [5.32232]),
        ("observed=5&background=8&level=0.9", [4.09833]),
        ("observed=0&background=1e6", [math.log(10)]),
        ("tab=bound&measured=-1", [1.14778]),
        ("tab=bound&measured=3&error=2&bound=5", [stats.truncnorm(1, np.inf, 3, 2).ppf(0.9)]),
        ("tab=bound&measured=100", [stats.norm(100).ppf(0.9)]),
        ("tab=binomial&successes=3&trials=10", [0.0872644, 0.606624]),
        ("tab=binomial&successes=0", [0, 1 - 0.05**0.1]),
        ("tab=mean&n=9&mean=4&sd=3&level=0.95", stats.t(8, 4).interval(0.95)),
        ("tab=weighted&values=10+13&errors=1+2", [10.6, 0.8**0.5]),
        ("tab=sigma&sigmas=5&sides=1", [stats.norm.sf(5)]),
        ("tab=sigma&p=1e-200", [stats.norm.isf(0.5e-200)]),
        ("tab=sigma&p=0.9&sides=1", [stats.norm.isf(0.9)]),
        ("tab=propagation&function=difference&sx=3&sy=4&rho=0.5", [1, 13**0.5]),
    ],
)
def test_answers(query, expected):
    assert numbers(opened(query).report.answer) == close(list(expected), SIX_DIGITS)


def test_the_z_and_variance_intervals():
    page = opened("tab=mean&n=9&mean=4&sd=3&level=0.95")
    assert row(page, "Mean, by z") == close(list(stats.norm(4).interval(0.95)), SIX_DIGITS)
    assert row(page, "Variance") == close(list(72 / stats.chi2(8).ppf([0.975, 0.025])), SIX_DIGITS)


def test_the_curve_is_dashed_where_the_background_is_in_doubt():
    page = opened("observed=5&background=8")
    solid, dashed = layer(page.plots["other"], 1, "theory")
    assert (bool(solid["dash"]), bool(dashed["dash"]), page.report.warning) == (False, True, "")
    assert stats.poisson.cdf(5, dashed["xs"][0]) == close(0.01)
    do(page, "enter", "background", "14")
    assert "background" in page.report.warning


def test_feldman_cousins_stands_beside_the_limit():
    """Their table IV has two decimals."""
    assert [round(each, 2) for each in row(opened("observed=6&background=3"), "Feldman–Cousins")] == [0.15, 8.47]
    assert "not computed" in opened("observed=201").slots()["findings"]


@pytest.mark.parametrize("method", METHODS)
def test_the_misses_are_marked_and_as_many_as_the_coverage_implies(method):
    page = opened(f"tab=coverage&method={method}&size=6&level=0.8")
    [misses], [exact] = row(page, "Misses"), row(page, "Exact coverage")
    assert len(layer(page.plots["main"], 2, "pin2")) == misses
    assert stats.binomtest(int(misses), 100, 1 - exact).pvalue > 0.001
    assert bool(page.report.warning) == (method in ("wald", "z_with_s"))


def test_exact_coverage():
    held = [k for k in range(21) if (ci := stats.binomtest(k, 20).proportion_ci(0.9)).low <= 0.2 <= ci.high]
    for query, expected in (
        ("method=binomial", stats.binom(20, 0.2).pmf(held).sum()),
        # Only the limits for 0 and 1 event, 2.30 and 3.89, lie below 4.
        ("method=poisson&noise=0&signal=4", stats.poisson(4).sf(1)),
        ("method=z_with_s&size=4", 1 - 2 * stats.t(3).sf(stats.norm.isf(0.05))),
    ):
        assert row(opened(f"tab=coverage&{query}"), "Exact coverage") == close([expected], SIX_DIGITS)


def test_propagation_holds_for_a_product_and_breaks_for_a_reciprocal():
    page = opened("tab=propagation&function=product&rho=0.5")
    assert row(page, "Simulated") == close(row(page, "Second order"), 0.01)
    assert page.report.warning == ""
    page = opened("tab=propagation&sy=0.8")
    assert row(page, "Simulated")[1] > 10 * row(page, "First order")[1]
    assert "pole" in page.report.warning


@pytest.mark.parametrize(
    ("function", "y"), [*((name, "0") for name in FUNCTIONS), ("log", "1e-300"), ("root", "-1e12"), ("exp", "1e12")]
)
def test_no_input_breaks_a_function(function, y):
    assert not re.search(r"\b(nan|inf)\b", opened(f"tab=propagation&function={function}&x=0&y={y}").slots()["findings"])


def test_sigma_and_p_take_turns():
    page = opened("tab=sigma&sigmas=3")
    do(page, "enter", "p", "5%")
    assert page.link() == {"tab": "sigma", "p": "5%"}
    do(page, "enter", "sigmas", "1")
    assert page.link() == {"tab": "sigma", "sigmas": "1"}


def test_a_longer_list_waits_for_its_partner():
    page = opened("tab=weighted&values=1+2&errors=1+1")
    do(page, "enter", "values", "1 2 9")
    assert "values" in page.state.rejected
    do(page, "enter", "errors", "1 1 1")
    assert (page.state.rejected, numbers(page.report.answer)[0]) == ({}, 4)
    assert "scatter" in page.report.warning


@pytest.mark.parametrize("bad", ["trials=2", "successes=11", "values=1+2", "errors=1+2", "values=1&errors=1", "p=0"])
def test_a_conflict_in_a_link_costs_no_other_key(bad):
    page = open_page(LimitsPage, f"{bad}&seed=7")
    assert page.state.notes
    assert page.link() == {"seed": "7"}


SLIDERS = {
    "observed=5&background=8": "observed background level",
    "tab=bound": "measured error bound level",
    "tab=binomial": "successes trials level",
    "tab=mean": "n mean sd level",
    "tab=weighted": "level",
    "tab=sigma": "sigmas",
    "tab=coverage&method=wald": "chance size level",
    "tab=coverage&method=poisson": "signal noise level",
    "tab=coverage&method=variance": "size level",
    "tab=propagation&function=ratio": "x sx y sy rho",
}


@pytest.mark.parametrize(("query", "keys"), SLIDERS.items())
def test_the_axes_hold_still_during_a_drag_and_refit_on_release(query, keys):
    for key in keys.split():
        check_a_drag(LimitsPage, query, key)


@pytest.mark.parametrize(
    ("query", "key", "value"),
    [("", "tab", "binomial"), ("tab=coverage", "method", "variance"), ("tab=bound&measured=-40", "measured", "1")],
)
def test_no_axis_is_held_for_another_picture(query, key, value):
    page = opened(query)
    do(page, "enter", key, value, live=True)
    assert axes(page) == axes(opened(page.link()))


def test_feldman_cousins_coverage_keeps_its_picture_but_not_its_numbers_while_it_works():
    jobs = []
    page = open_page(LimitsPage, "tab=coverage&method=feldman_cousins", jobs)
    assert page.report.lead == "Working…"
    job, done = jobs.pop()
    done(as_in_a_worker(job))
    do(page, "enter", "signal", "5")
    assert (jobs, row(page, "Promised")) == ([], [0.9])
    before = saved(page.plots["other"])["delivered"]
    do(page, "enter", "level", "0.8")
    assert (len(jobs), page.report.answer, page.report.rows) == (1, "", [])
    assert (saved(page.plots["other"])["delivered"] == before).all()


def test_the_saved_poisson_plots():
    page = opened("observed=5&background=8")
    k, masses = saved(page.plots["main"])["no signal"]
    assert masses == close(stats.poisson(8).pmf(k))
    curves = saved(page.plots["other"])
    assert next(iter(curves)) == "5 seen"
    b, limit, doubtful, _ = curves["5 seen"]
    assert limit == close(stats.gamma(6).isf(0.1 * stats.poisson.cdf(5, b)) - b)
    assert list(doubtful) == list(stats.poisson.cdf(5, b) < 0.01 + 1e-12)


def test_the_saved_belt_and_coverage():
    k, low = saved(opened("tab=binomial").plots["other"])["exact, lower limit"]
    assert low == close([stats.binomtest(int(each), 10).proportion_ci(0.9).low for each in k])
    n, coverage = saved(opened("tab=coverage&method=z_with_s").plots["other"])["delivered"]
    assert coverage == close(1 - 2 * stats.t(n - 1).sf(stats.norm.isf(0.05)))
    ends = saved(opened("tab=coverage&method=variance&size=5").plots["main"])
    ratio = stats.chi2(4).isf(0.05) / stats.chi2(4).ppf(0.05)
    assert ends["upper limit"][1] == close(ratio * ends["lower limit"][1])


def test_what_is_saved_is_neither_clipped_nor_in_drawing_units():
    z, p, logs = saved(opened("tab=sigma&sigmas=100&sides=1").plots["other"])["one tail"]
    assert p[z < 30] == close(stats.norm.sf(z[z < 30]))
    assert logs == close(stats.norm.logsf(z))
    y, values = saved(opened("tab=propagation&sy=0.8").plots["main"])["1 / y"]
    assert values == close(1 / y)
    x, heights = saved(opened("tab=mean&n=2").plots["other"])["χ² on 1 df"]
    assert heights == close(stats.chi2(1).pdf(x))

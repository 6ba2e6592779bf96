"""The fit page. Expected numbers come from R, SciPy or the published analyses."""

import base64
import re

import numpy as np
import pytest
from scipy import stats

import engine
from explorer.pages.fit.page import FitPage
from tests.engine.cases import close
from tests.explorer.pages import do, open_page


def upload(page, text, name="mine.csv"):
    do(page, "act", "upload", f"{base64.b64encode(text.encode()).decode()} {name}")
    return page


def with_data(text, query=""):
    return upload(open_page(FitPage, f"data=own&{query}"), text)


def test_the_classics_give_their_known_results():
    assert open_page(FitPage, "").view.facts["found"].d.mu == close(0.61, 1e-8)
    may = open_page(FitPage, "data=federalist").view.facts["found"].d
    assert (may.k, may.p) == close((1.1863, 0.6438), 1e-4)
    dice = open_page(FitPage, "data=weldon&dist=binomial&hold=n:12,p:1/3").view.facts["tests"]["Pearson"]
    assert (dice["chi2"], dice["df"]) == ("35.494", "10")
    light = open_page(FitPage, "data=michelson").view
    assert light.facts["found"].errors["mu"] == close(79.0105 * 0.99**0.5 / 10, 1e-4)
    assert len(light.plots) == 4


def test_michelsons_experiments_differ_as_r_finds():
    page = open_page(FitPage, "tab=groups")
    assert [np.exp(test.p_value.log) for test in page.view.facts["tests"]] == close(
        [stats.f(4, 95).sf(23628.5 / (523510 / 95)), 0.0583872027, 0.0602004965, 0.0232372625], 1e-8
    )
    for place in "2345":
        do(page, "act", "omit", place)
    assert "two groups or more" in page.view.problem
    do(page, "act", "omit", "4")
    assert page.view.plots[1][0] == "Student’s t: 1 and 4"


def test_a_line_through_years():
    years, y, sigma = np.arange(2001, 2011), np.sin(np.arange(10)) + np.arange(10), np.linspace(0.5, 1, 10)
    rows = "\n".join(f"{a},{b},{c}" for a, b, c in zip(years, y, sigma, strict=True))
    facts = with_data(f"year,level,sigma\n{rows}", "tab=line").view.facts
    (slope, middle), cov = np.polyfit(years - 2006, y, 1, w=1 / sigma, cov="unscaled")
    assert [float(row[1]) for row in facts["tables"][1]] == close([middle, slope], 5.1e-6)
    assert facts["tables"][1][1][::2] == ("(x − 2006)", f"± {cov[0, 0] ** 0.5:#.3g}")
    assert facts["test"]["link"].startswith("chi-square?df=8&chi2=")


def test_the_ranking_finds_the_poisson_and_opens_it():
    page = open_page(FitPage, "tab=rank&dist=geometric")
    while page.ranking.progress < 1:
        page.refresh(live=False)
    assert page.view.facts["ranking"][0].d.id == "poisson"
    do(page, "act", "open", "poisson")
    assert page.link() == {"data": "horse_kicks", "dist": "poisson"}


@pytest.mark.parametrize(
    ("text", "query", "words"),
    [
        ("3\n-1\n4", "dist=gamma", "one lies outside: -1"),
        ("0\n0", "dist=exponential", "has no maximum"),
        ("1e-200\n3e-200", "", "other units"),
        ("3\n1e200\n4", "", "line 2 has 1e+200"),
        ("x,y,error\n1,2,1\n2,3,0\n3,5,1", "tab=line", "line 3 has 0"),
        ("1\n2\n3", "tab=line", "another for y"),
        ("a,b\n1,5\n2,5", "tab=groups", "“b” needs at least two different values"),
        ("0.5\n1.7", "tab=rank&dist=poisson", "no discrete family"),
    ],
)
def test_unusable_data_is_named(text, query, words):
    page = with_data(text, query)
    while page.ranking.progress < 1:
        page.refresh(live=False)
    assert words in page.slots()["results"]


def test_a_refused_file_loses_nothing_and_no_link_holds_data():
    page = upload(with_data("height\n171.5\n180.5\n165.5"), "", "empty.csv")
    assert re.search("Could not read empty.csv.*Still showing mine.csv", page.slots()["reading"], re.S)
    assert page.view.facts["found"].d.mu == close(172.5, 1e-8)
    assert page.link() == {"data": "own", "dist": "normal"}


def test_names_stay_text():
    page = upload(open_page(FitPage, ""), "<b>x</b>,$$y$$\n1,2\n3,7\n4,8", "<i>.csv")
    for tab in ("likelihood", "groups", "line"):
        do(page, "enter", "tab", tab)
        assert not re.search("<b>x|<i>", "".join(page.slots().values()))
    assert page.view.plots[0][1].y_label == "$$y$$"


@pytest.mark.parametrize("family", [name for name in engine.FAMILIES if "noncentral" not in name])
def test_every_family_draws_its_own_sample(family):
    values = engine.FAMILIES[family]().sample(60, np.random.default_rng(3))
    page = with_data("\n".join(map(str, values)), f"dist={family}")
    assert page.view.problem == ""
    assert page.view.plots[0][0] == "60 observations, and the fit"
    assert "nan" not in re.findall(r"\w+", page.slots()["results"])


def test_rounded_measurements_are_not_rejected_for_their_rounding():
    values = np.random.default_rng(2).normal(2, 0.2, 200).round(1)
    test = with_data("\n".join(map(str, values))).view.facts["tests"]["Pearson"]
    assert float(test["p"]) > 0.05


def test_new_data_keep_a_chosen_family_and_otherwise_get_a_likely_one():
    page = open_page(FitPage, "")
    assert upload(page, "3.5\n2.2\n4.1").state.dist is engine.Normal
    assert upload(page, "3\n0\n4\n2").state.dist is engine.Poisson
    page = open_page(FitPage, "")
    do(page, "enter", "dist", "exponential")
    assert upload(page, "3\n0\n4\n1").view.facts["found"].d.mean() == close(2, 1e-8)


@pytest.mark.parametrize(
    ("text", "tab", "words"),
    [
        ("time (s),counts\n10,21\n20,18\n30,25", "likelihood", "each row of “counts”"),
        ("x,x error,y,y error\n1,.1,2,.2\n2,.1,4,.2\n3,.1,7,.2", "line", "“y” against “x”, with “y error”"),
        ("t,V,dV\n1,2,.2\n2,4,.2\n3,7,.2", "line", "“V” against “t”, with “dV”"),
        ("trial,g\n1,9.8\n2,9.7\n3,9.9", "groups", "two groups or more"),
        ("x\t0\t1\t2\t3\ncount\t109\t65\t22\t3", "likelihood", "run across"),
    ],
)
def test_the_columns_that_are_taken_are_named(text, tab, words):
    assert words in with_data(text, f"tab={tab}").slots()["results"]


def test_an_estimate_reaches_the_second_digit_of_its_error():
    # The mean is 1000002.5, and its error is the root of 1.25 / 4.
    page = with_data("a,count\n1000001,1\n1000002,1\n,3\n7,\n1000003,1\n1000004,1", "dist=normal")
    assert page.view.facts["rows"][0][1:] == ("1000002.5", "± 0.559")
    # A constant is the mean of y, here with an error of 0.03 / 2.
    rows = "\n".join(f"{x},{y},0.03" for x, y in enumerate([1000000.11, 1000000.12, 1000000.13, 1000000.1328]))
    table = with_data(f"x,y,error\n{rows}", "tab=line&degree=0").view.facts["tables"][0]
    assert table == [("Constant", "1000000.123", "± 0.015")]

"""The fit page. Expected numbers come from R, SciPy or the published analyses."""

import html
import math
import pickle
import re

import numpy as np
import pytest
from scipy import stats

import engine
from explorer.page.frames import Input
from explorer.page.jobs import Outcome
from explorer.pages.fit.page import Fit
from explorer.pages.fit.view import FitView
from tests.engine.cases import close
from tests.engine.test_fitting import LIGHT
from tests.explorer.dragging import saved
from tests.explorer.pages import do, finish, frame, layer, open_page, step
from tests.explorer.test_reactivity import remade


def upload(page, text, name="mine.csv"):
    do(page, "upload", name, (text.encode(), False))
    return page


def with_data(text, query=""):
    return upload(open_page(FitView, f"data=own&{query}"), text)


def test_the_classics_give_their_known_results():
    assert open_page(FitView, "").result.facts["found"].d.mu == close(0.61, 1e-8)
    may = open_page(FitView, "data=federalist").result.facts["found"].d
    assert (may.k, may.p) == close((1.1863, 0.6438), 1e-4)
    dice = open_page(FitView, "data=weldon&dist=binomial&hold=n:12,p:1/3").result.facts["tests"]["Pearson"]
    assert (dice["chi2"], dice["df"]) == ("35.494", "10")
    light = open_page(FitView, "data=michelson").result
    assert light.facts["found"].errors["mu"] == close(79.0105 * 0.99**0.5 / 10, 1e-4)
    assert len(light.plots) == 4


def test_michelsons_experiments_differ_as_r_finds():
    page = open_page(FitView, "tab=groups")
    assert [test.p_value for test in page.result.facts["tests"]] == close(
        [stats.f(4, 95).sf(23628.5 / (523510 / 95)), 0.0583872027, 0.0602004965, 0.0232372625], 1e-8
    )
    for place in "2345":
        do(page, "act", "omit", place)
    assert "two groups or more" in page.result.problem
    do(page, "act", "omit", "4")
    assert page.result.plots[1][0] == "Student’s t: 1 and 4"


def test_a_line_through_years():
    years, y, sigma = np.arange(2001, 2011), np.sin(np.arange(10)) + np.arange(10), np.linspace(0.5, 1, 10)
    rows = "\n".join(f"{a},{b},{c}" for a, b, c in zip(years, y, sigma, strict=True))
    facts = with_data(f"year,level,sigma\n{rows}", "tab=line").result.facts
    (slope, middle), cov = np.polyfit(years - 2006, y, 1, w=1 / sigma, cov="unscaled")
    assert facts["tables"][1] == [
        ("Constant", f"{middle:.2f}", f"± {cov[1, 1] ** 0.5:.2f}"),
        ("(x − 2006)", f"{slope:.3f}", f"± {cov[0, 0] ** 0.5:.3f}"),
    ]
    assert facts["equation"] == f"{middle:#.9g} + {slope:#.9g}*(x - 2006)"
    assert facts["test"]["link"].startswith("chi-square?df=8&chi2=")


def test_the_ranking_finds_the_poisson_and_opens_it():
    page = open_page(FitView, "tab=rank&dist=geometric")
    assert page.result.facts["ranking"][0].d.id == "poisson"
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
    assert words in page.slots()["results"]


def test_a_refused_file_loses_nothing_and_no_link_holds_data():
    page = upload(with_data("height\n171.5\n180.5\n165.5"), "", "empty.csv")
    assert re.search("Could not read empty.csv.*Still showing mine.csv", page.slots()["reading"], re.S)
    assert page.result.facts["found"].d.mu == close(172.5, 1e-8)
    assert page.link() == {"data": "own", "dist": "normal"}


def test_names_stay_text():
    page = upload(open_page(FitView, ""), "<b>x</b>,$$y$$\n1,2\n3,7\n4,8", "<i>.csv")
    for tab in ("likelihood", "groups", "line"):
        do(page, "enter", "tab", tab)
        assert not re.search("<b>x|<i>", "".join(page.slots().values()))
    assert page.result.plots[0][1].y_label == "$$y$$"


@pytest.mark.parametrize("family", [name for name in engine.FAMILIES if "noncentral" not in name])
def test_every_family_draws_its_own_sample(family):
    values = engine.FAMILIES[family]().sample(60, np.random.default_rng(3))
    page = with_data("\n".join(map(str, values)), f"dist={family}")
    assert page.result.problem == ""
    assert page.result.plots[0][0] == "60 observations, and the fit"
    assert "nan" not in re.findall(r"\w+", page.slots()["results"])


def test_rounded_measurements_are_not_rejected_for_their_rounding():
    values = np.random.default_rng(2).normal(2, 0.2, 200).round(1)
    test = with_data("\n".join(map(str, values))).result.facts["tests"]["Pearson"]
    assert float(test["p"]) > 0.05


def test_new_data_keep_a_chosen_family_and_otherwise_get_a_likely_one():
    page = open_page(FitView, "")
    assert upload(page, "3.5\n2.2\n4.1").state.dist is engine.Normal
    assert upload(page, "3\n0\n4\n2").state.dist is engine.Poisson
    page = open_page(FitView, "")
    do(page, "enter", "dist", "exponential")
    assert upload(page, "3\n0\n4\n1").result.facts["found"].d.mean() == close(2, 1e-8)


@pytest.mark.parametrize(
    ("text", "tab", "words"),
    [
        ("time (s),counts\n10,21\n20,18\n30,25", "likelihood", "each row of “counts”"),
        ("x,x error,y,y error\n1,.1,2,.2\n2,.1,4,.2\n3,.1,7,.2", "line", "“y” against “x”, with “y error”"),
        ("t,V,dV\n1,2,.2\n2,4,.2\n3,7,.2", "line", "“V” against “t”, with “dV”"),
        ("trial,g\n1,9.8\n2,9.7\n3,9.9", "groups", "two groups or more"),
        ("x\t0\t1\t2\t3\ncount\t109\t65\t22\t3", "likelihood", "“count” as how often each value of “x”"),
    ],
)
def test_the_columns_that_are_taken_are_named(text, tab, words):
    assert words in with_data(text, f"tab={tab}").slots()["results"]


def test_an_estimate_reaches_the_second_digit_of_its_error():
    # The mean is 1000002.5, and its error is the root of 1.25 / 4.
    page = with_data("a,count\n1000001,1\n1000002,1\n,3\n7,\n1000003,1\n1000004,1", "dist=normal")
    assert page.result.facts["rows"][0][1:] == ("1000002.50", "± 0.56")
    # A constant is the mean of y, here with an error of 0.03 / 2.
    rows = "\n".join(f"{x},{y},0.03" for x, y in enumerate([1000000.11, 1000000.12, 1000000.13, 1000000.1328]))
    table = with_data(f"x,y,error\n{rows}", "tab=line&degree=0").result.facts["tables"][0]
    assert table == [("Constant", "1000000.123", "± 0.015")]


def table(page, name):
    """The cells of each row as they are shown, by the row's heading."""
    body = re.search(rf'<table id="{name}">(.*?)</table>', page.slots()["results"], re.S)[1]
    rows = [re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.S) for row in body.split("</tr>")[:-1]]
    texts = [[html.unescape(re.sub("<[^>]*>", "", cell)).strip() for cell in row] for row in rows]
    return {heading: cells for heading, *cells in texts}


def floats(cells):
    return [float(each.removeprefix("± ")) for each in cells]


KICKS = np.repeat(np.arange(5), [109, 65, 22, 3, 1])


def test_the_shown_tests_and_scores_of_a_fit():
    page = open_page(FitView, "")
    expected = 200 * np.diff([0, *stats.poisson(0.61).cdf([0, 1]), 1])
    for name, power in (("Pearson", 1), ("Poisson likelihood", 0)):
        statistic, p = stats.power_divergence([109, 65, 26], expected, ddof=1, lambda_=power)
        assert floats(table(page, "goodness")[name][:3]) == close([statistic, 1, p], 1e-4)
    log_likelihood = stats.poisson(0.61).logpmf(KICKS).sum()
    assert f"ln L = {log_likelihood:.2f}, and AIC = {2 - 2 * log_likelihood:.2f}." in page.slots()["results"]


def test_the_shown_ranking():
    page = open_page(FitView, "data=federalist&tab=rank")
    may = np.repeat(np.arange(7), [156, 63, 29, 8, 4, 1, 1])
    poisson = 2 - 2 * stats.poisson(may.mean()).logpmf(may).sum()
    negative_binomial = 4 - 2 * stats.nbinom(1.1863, 0.6438).logpmf(may).sum()
    _, best, *_ = (rows := table(page, "ranking")).values()
    for title, k, aic in (("Poisson", 1, poisson), (engine.NegativeBinomial.title, 2, negative_binomial)):
        assert rows[title][:2] == [str(k), f"{aic:.2f}"]
        assert abs(float(rows[title][2]) - (aic - float(best[1]))) < 0.011
    assert best[2] == "0.00"


def test_the_pictures_of_a_normal_fit():
    page, sd = open_page(FitView, "data=michelson"), LIGHT.std()
    fitted, observed, levels = next(iter(saved(page.drawing("second")).values()))
    assert levels == close((np.arange(100) + 0.5) / 100)
    assert fitted == close(stats.norm(LIGHT.mean(), sd).ppf(levels))
    assert list(observed) == sorted(LIGHT)
    half = sd * math.sqrt(math.expm1(1 / 100))
    assert page.result.plots[2][0].endswith(f"{LIGHT.mean() - half:.2f} to {LIGHT.mean() + half:.2f}")
    assert page.result.plots[3][0] == "1 and 2 σ ellipses (about 39% and 86%): correlation 0.000"
    mu, sigma = saved(page.drawing("fourth"))["2 σ ellipse"]
    assert (100 * (mu - LIGHT.mean()) ** 2 + 200 * (sigma - sd) ** 2) / sd**2 == close(4, 1e-3)


def test_the_shown_groups_and_their_tests():
    page, runs = open_page(FitView, "tab=groups&omit=1"), LIGHT.reshape(5, 20)
    for place, each in enumerate(runs, 1):
        assert table(page, "groups")[str(place)][:3] == ["20", f"{each.mean():.7g}", f"{stats.tstd(each):#.4g}"]
    tests = table(page, "tests")
    assert floats(tests["Analysis of variance"][:2]) == close(list(stats.f_oneway(*runs[1:])), 5.1e-6)
    assert floats(tests["Welch’s t"][:2]) == close(list(stats.ttest_ind(*runs[1:3], equal_var=False)), 5.1e-6)


def test_a_group_of_one_has_a_mean_and_equal_values_have_no_spread():
    page = with_data("group,x\na,7\nb,0.1\nb,0.1\nb,0.1\nc,1\nc,2", "tab=groups")
    assert [table(page, "groups")[name][:3] for name in "ab"] == [["1", "7", "undefined"], ["3", "0.1", "0"]]
    do(page, "act", "omit", "1")
    assert "“b” needs at least two different values" in page.result.problem


def test_a_constant_through_michelsons_means():
    page, runs = open_page(FitView, "tab=line&degree=0"), LIGHT.reshape(5, 20)
    means, errors = runs.mean(axis=1), stats.sem(runs, axis=1)
    pulls = (means - np.average(means, weights=errors**-2)) / errors
    assert saved(page.drawing("second"))["Residuals"][1] == close(pulls)
    assert saved(page.drawing("main"))["Fitted polynomial of degree 0"][2] == close(np.sum(errors**-2) ** -0.5)
    expected = [pulls @ pulls, 4, stats.chi2(4).sf(pulls @ pulls)]
    assert floats(table(page, "goodness")["Least squares"][:3]) == close(expected, 5.1e-4)


def test_an_end_of_the_data_keeps_its_digits():
    rows = with_data("1000001.5\n1000002.25\n1000003.75", "dist=uniform").result.facts["rows"]
    assert [value for _, value, _ in rows] == ["1000001.5", "1000003.75"]


def area(rows):
    return sum(np.trapezoid(row["ys"], row["xs"]) for row in rows)


def test_the_histogram_and_the_parabola():
    heights = saved(open_page(FitView, "").drawing("main"))["200 observations"][1]
    assert heights[heights > 0] == close(np.bincount(KICKS) / 200)
    (guide,) = layer(open_page(FitView, "").drawing("third"), 1, "reference")
    shown = guide["ys"] > -3
    assert guide["ys"][shown] == close(-((guide["xs"][shown] - 0.61) ** 2) / (2 * 0.61 / 200), 1e-3)


def test_the_band_is_one_standard_error():
    page = with_data("x,y,error\n-1,1,2\n0,3,2\n1,2,2", "tab=line")
    (band,) = layer(page.drawing("main"), 0, "theory")
    x = band["xs"]
    assert np.abs(band["ys"] - (2 + x / 2)) == close(2 * np.sqrt(1 / 3 + x**2 / 2))


def test_the_shaded_tails_are_the_p_value():
    """The view leaves out the far tails."""
    page = with_data("a,b\n" + "\n".join(f"{each},{each + 2}" for each in np.arange(20) + 0.5), "tab=groups")
    p = stats.ttest_ind(np.arange(20), np.arange(20) + 2).pvalue
    assert area(layer(page.drawing("second"), 0, "region")) == close(p, 0.02)


VALUES = {
    "data": "michelson",
    "tab": "rank",
    "separator": "comma",
    "decimal": "point",
    "sheet": 2,
    "encoding": "windows-1251",
    "skip": 3,
    "upper": 2,
    "event": 3,
    "exact": 2,
    "dist": engine.Lognormal,
    "hold": (("mu", 2.5),),
    "curve": 2,
    "column": 1,
    "counts": 0,
    "x": 2,
    "y": 1,
    "errors": 0,
    "degree": 3,
    "group": 2,
    "omit": (1, 3),
}


@pytest.mark.parametrize("given", [*({key: value} for key, value in VALUES.items()), VALUES], ids=str)
def test_python_sets_every_key(given):
    (later := Fit()).param.update(given)
    for page in (Fit(**given), later):
        assert {key: getattr(page, key) for key in given} == given


@pytest.mark.parametrize(
    ("key", "value"),
    [("dist", engine.Gamma()), ("dist", engine.Distribution), ("hold", (("df", 1),)), ("hold", (1,)), ("omit", (0,))],
)
def test_a_bad_value_from_python_changes_nothing(key, value):
    page = Fit(column=1)
    with pytest.raises(ValueError, match=key):
        setattr(page, key, value)
    assert repr(page) == "Fit(column=1)"
    page.column = None
    assert repr(page) == "Fit()"


def test_a_held_value_keeps_its_family_when_counts_come():
    found = with_data("3\n0\n4\n1", "hold=sigma:2").result.facts["found"].d
    assert (found.mu, found.sigma) == close((2, 2), 1e-8)


def test_a_restored_file_is_read_as_the_link_says():
    page = open_page(FitView, "data=own&dist=normal&decimal=comma&separator=semicolon&column=2")
    do(page, "upload", "mine.csv", (b"1;1,250\n2;2,750", True))
    assert page.result.facts["found"].d.mu == close(2, 1e-8)


def test_the_last_result_stays_dimmed_on_its_own_tab_only():
    page = open_page(FitView, "data=michelson")
    do(page, "enter", "dist", "gamma", jobs=False)
    assert (page.busy, page.result.facts["found"].d.id) == (True, "normal")
    do(page, "enter", "tab", "groups", jobs=False)
    assert (page.busy, page.result.facts) == (True, {})


def test_the_ranking_stops_and_goes_on_to_the_same_end():
    page = open_page(FitView, "tab=rank", jobs=False)
    step(page)
    do(page, "act", "stop")
    assert (page.job.pending, page.busy, "Go on" in page.slots()["results"]) == (True, False, True)
    do(page, "act", "stop")
    assert page.slots() == open_page(FitView, "tab=rank").slots()


@pytest.mark.parametrize("steps", [0, 1, 2], ids=["reading", "guessing", "fitting"])
def test_a_failed_job_ends_the_wait_and_can_be_tried_again(steps):
    page = open_page(FitView, "")
    do(page, "upload", "mine.csv", (b"1.5\n2.5\n6.5", False), jobs=False)
    for _ in range(steps):
        step(page)
    (want,) = frame(page).wants.values()
    frame(page, Input("outcome", want.name, Outcome(want.arguments, failure="it took too long")))
    assert (finish(page).busy, "Try again" in page.slots()["notes"]) == (False, True)
    do(page, "act", "retry")
    assert (page.refusal, page.result.facts["found"].d.mu) == ("", close(3.5, 1e-8))


def test_labels_travel_as_one_block_and_are_not_unpacked_by_the_page():
    rows = "\n".join(f"{'ab'[each % 2]},{each**0.5}" for each in range(20_000))
    page = with_data(f"group,x\n{rows}", "tab=groups")
    assert [size for _, size, *_ in page.result.facts["groups"]] == [10_000, 10_000]
    assert b"Column" not in pickle.dumps(page)
    assert frame(pickle.loads(pickle.dumps(page))).wants == {}


def test_a_held_value_leaves_the_menus_alone():
    found = remade("/fit", "", "enter", "hold_mu", "1")
    assert found & {"results", "main", "source", "reading", "columns"} == {"results", "main"}

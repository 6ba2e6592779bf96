"""The tests on the fit page's tabs for groups and for least squares. Expected numbers come from R and SciPy."""

import html

import numpy as np
import pytest
from scipy import stats

from explorer.pages.fit.page import Fit
from explorer.pages.fit.view import FitView
from tests.engine.cases import close
from tests.engine.test_public_inference import SLEEP
from tests.explorer.pages import do, layer, open_page
from tests.explorer.test_fit_page import area, floats, table, upload, with_data

ROWS = [f"{10 * g + i + 1},{each},{g + 1},{i + 1}" for g in (0, 1) for i, each in enumerate(SLEEP[g])]
LONG = "rownames,extra,group,ID\n"
WIDE = "a,b\n" + "\n".join(f"{a},{b}" for a, b in zip(*SLEEP, strict=True))
PEOPLE = [("drug", "ill")] + [("drug", "well")] * 9 + [("none", "ill")] * 11 + [("none", "well")] * 3


def words(page):
    return html.unescape(page.slots()["results"])


@pytest.mark.parametrize(
    "text",
    [
        LONG + "\n".join(ROWS),
        LONG + "\n".join(ROWS[:10] + ROWS[:9:-1]),
        WIDE,
        "patient,a,b\n" + "\n".join(f"{7 * i + 3},{a},{b}" for i, (a, b) in enumerate(zip(*SLEEP, strict=True))),
        "group,x\n" + "\n".join(f"{name},{each}" for name, values in zip("uv", SLEEP, strict=True) for each in values),
    ],
    ids=["long", "out of order", "wide", "wide with names", "long without names"],
)
def test_one_press_pairs_the_sleep_data(text):
    page = with_data(text, "tab=groups")
    assert table(page, "tests")["Student’s t"][1:] == ["0.0791867", "two-sided"]
    assert table(page, "intervals")["Difference, by Welch"] == ["-1.58", "95% interval: -3.36548 to 0.205483"]
    assert "may be paired" in words(page)
    assert 'data-act="test" value="paired"' in words(page)
    do(page, "act", "test", "paired")
    assert table(page, "tests")["Paired t"] == ["-4.06213", "0.00283289", "two-sided"]
    assert table(page, "intervals")["Mean difference"][1] == "95% interval: -2.45989 to -0.700114"
    assert "assumes independent pairs" in words(page)
    assert page.link()["test"] == "paired"


@pytest.mark.parametrize(
    ("text", "query"),
    [
        (WIDE.replace("\n-1.6,", "\n,").replace(",4.4", ","), ""),
        (LONG + "\n".join(ROWS[:1] + ROWS[2:15] + ROWS[16:]), ""),
        (LONG + "\n".join(ROWS).replace("-1.6", "NA").replace("4.4", "NA"), "0"),
    ],
)
def test_a_gap_does_not_shift_the_pairs(text, query):
    page = with_data(text, "tab=groups&test=paired")
    if query:
        do(page, "enter", "pair", query)
    assert floats(table(page, "tests")["Paired t"][:2]) == close(stats.ttest_rel(*np.delete(SLEEP, [1, 5], 1)), 5e-6)
    assert "having no partner: 2" in words(page)


def test_unequal_groups_are_not_offered_pairs():
    assert "may be paired" not in words(open_page(FitView, "tab=groups"))
    page = with_data("group,x\na,1\na,2.5\na,4\nb,3\nb,7", "tab=groups")
    assert "may be paired" not in words(page)
    do(page, "enter", "test", "paired")
    assert "groups of 3 and 2 rows" in page.result.problem


def test_one_sample_against_a_value():
    page = with_data("x\n" + "\n".join(map(str, SLEEP[0])), "tab=groups")
    assert 'value="one_sample"' in words(page)
    for key, value in {"test": "one_sample", "mu": "1.5", "alternative": "less", "sigma": "2"}.items():
        do(page, "enter", key, value)
    peer, shown = stats.ttest_1samp(SLEEP[0], 1.5, alternative="less"), table(page, "tests")
    assert (floats(shown["One-sample t"][:2]), shown["One-sample t"][2]) == (
        close(peer, 5e-6),
        "one-sided (lower tail)",
    )
    assert float(shown["One variance"][1]) == close(stats.chi2(9).cdf(10 * np.var(SLEEP[0]) / 4), 5e-6)
    assert table(page, "intervals")["Mean"][1] == f"95% interval: {peer.confidence_interval().high:.6g} or less"
    assert area(layer(page.drawing("main"), 0, "region")) == close(peer.pvalue, 0.03)
    do(page, "enter", "sigma", "")
    do(page, "enter", "test", "paired")
    assert (page.state.mu, page.state.sigma) == (0, None)


def test_a_large_offset_leaves_f_alone():
    rows = [",".join(f"1000000000000.{digit + k}" for k in (0, -1, 1)) for digit in [4, 3, 5, 3, 5] * 4]
    page = with_data("a,b,c\n" + "\n".join(rows), "tab=groups")
    assert table(page, "tests")["Analysis of variance"][0] == "23.75"
    assert table(page, "groups")["b"][1] == "1000000000000.3"


def test_no_is_a_group():
    assert list(table(with_data("yes,no\n12,15\n14,11\n9,13\n16,18", "tab=groups"), "groups"))[1:] == ["yes", "no"]


def shows_fishers_example(page):
    tests, peer = table(page, "tests"), stats.chi2_contingency([[1, 9], [11, 3]], correction=False)
    assert tests["Fisher’s exact test"][1:] == ["0.00275946", "two-sided"]
    assert floats(tests["Pearson’s χ²"][:2]) == close(peer[:2], 5e-6)


@pytest.mark.parametrize(
    "text",
    [
        "1, 9; 11, 3",
        "1 9; 11 3;",
        "1,9;11,3",
        "[[1, 9], [11, 3]]",
        "ill well; drug 1 9; no drug 11 3",
        "ill, well; drug 1, 9; none, 11, 3",
        "arm 1: 1 9; arm 2: 11 3",
        "1 9 10; 11 3 14; 12 12 24",
    ],
)
def test_a_typed_table(text):
    shows_fishers_example(open_page(FitView, {"tab": "groups", "test": "counts", "cells": text}))


@pytest.mark.parametrize(
    "text",
    [
        "1, 9; 11, 3",
        "1 9\n11 3",
        "1,9\n11,3",
        "1\t9\n11\t3",
        ",0,1\n0,1,9\n1,11,3",
        "yes,no\n1,9\n11,3",
        "no,yes\n1,9\n11,3",
        "\till\twell\ndrug\t1\t9\nnone\t11\t3",
        "ill well\ndrug 1 9\nnone 11 3",
        "arm,ill,well,Total\ndrug,1,9,10\nnone,11,3,14\nTotal,12,12,24",
        "arm,ill,lost,well\ndrug,1,0,9\nnone,11,0,3",
        "rownames,arm,state,Freq\n1,drug,ill,1\n2,drug,well,9\n3,none,ill,11\n4,none,well,3",
        "arm,state,people\ndrug,ill,1\ndrug,well,9\nnone,ill,11\nnone,well,3",
        "arm,state,count\n0,0,1\n0,1,9\n1,0,11\n1,1,3",
        "arm,state\n" + "\n".join(map(",".join, PEOPLE)),
        "\n".join(map("\t".join, PEOPLE)),
        "id,arm,state\n" + "\n".join(f"{i},{a},{b}" for i, (a, b) in enumerate(PEOPLE, 1)),
        "arm,state\n" + "\n".join(f"{int(a == 'drug')},{int(b == 'ill')}" for a, b in PEOPLE),
    ],
    ids=lambda text: text[:30],
)
def test_a_pasted_table(text):
    shows_fishers_example(with_data(text, "tab=groups&test=counts"))


@pytest.mark.parametrize("text", ["a,b\n1,9\n11,3", "arm,state\n" + "\n".join(map(",".join, PEOPLE))], ids=len)
def test_counts_are_at_most_one_press_away(text):
    page = with_data(text, "tab=groups")
    if page.state.test != "counts":
        assert 'data-act="test" value="counts"' in words(page)
        do(page, "act", "test", "counts")
    shows_fishers_example(page)


@pytest.mark.parametrize("text", ["dose,yes,no\n10,1,9\n20,5,5\n40,9,1", "1 1 9\n2 5 5\n3 9 1"])
def test_a_rising_first_column_may_be_labels(text):
    page = with_data(text, "tab=groups&test=counts")
    assert (page.result.facts["tally"].counts.shape, "may label the rows" in words(page)) == ((3, 3), True)
    do(page, "enter", "down", "1")
    assert page.result.facts["tests"][0].p_value == close(stats.chi2_contingency([[1, 9], [5, 5], [9, 1]]).pvalue)


def test_labels_are_not_fitted_on_another_tab():
    page = with_data("\n".join(map(",".join, PEOPLE)), "tab=groups")
    shows_fishers_example(page)
    do(page, "enter", "tab", "likelihood")
    assert (page.choice, "no column of numbers" in page.refusal) == (None, True)


def test_a_larger_table_and_a_new_file():
    page = open_page(FitView, {"tab": "groups", "test": "counts", "cells": "1,200 30 2; 900 41 1"})
    peer = stats.chi2_contingency([[1200, 30, 2], [900, 41, 1]])
    assert list(table(page, "tests")) == ["", "Pearson’s χ²"]
    assert floats(table(page, "tests")["Pearson’s χ²"][:2]) == close(peer[:2], 5e-6)
    assert f"expects only {peer.expected_freq.min():.3g}" in words(page)
    shows_fishers_example(upload(page, "1 9\n11 3"))


def test_fishers_p_is_the_marked_stems():
    drawing = open_page(FitView, "tab=groups&test=counts").drawing("second")
    marked = [dot for dot in layer(drawing, 2, "region") if dot["marker"] == "circle"]
    assert sorted(dot["x"] for dot in marked) == [0, 1, 9, 10]
    assert sum(dot["y"] for dot in marked) == close(0.00275946, 1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1 9", "2 to 50 rows"), ("1 9; 11", "row 2 has 1 count,"), ("1 9; 1.5 3", "“1.5”"), ("1 9; -1 3", "“-1”")],
)
def test_a_bad_typed_table_is_refused_at_its_box(text, cause):
    page = open_page(FitView, "tab=groups&test=counts")
    do(page, "enter", "cells", text)
    assert cause in page.state.rejected["cells"].message
    shows_fishers_example(page)


@pytest.mark.parametrize(
    ("text", "cause"), [(WIDE, "“a” has 0.7 on line 2"), ("x\n1\n5", "2 × 1"), ("a,b\n1,\n2,3", "no number on line 2")]
)
def test_what_is_no_table_of_counts(text, cause):
    assert cause in with_data(text, "tab=groups&test=counts").result.problem


def test_the_slope_the_covariance_and_a_prediction():
    page, peer = with_data(WIDE, "tab=line"), stats.linregress(*SLEEP)
    do(page, "enter", "at", "5")
    rows, covariance = table(page, "intervals"), np.polyfit(*SLEEP, 1, cov=True)[1]
    assert floats(table(page, "tests")["t test of the slope"][:2]) == close(
        [peer.slope / peer.stderr, peer.pvalue], 5e-6
    )
    assert floats([rows["r"][0], rows["Curve at x = 5"][0]]) == close(
        [peer.rvalue, peer.intercept + 5 * peer.slope], 5e-6
    )
    assert floats(table(page, "covariance")["x"]) == close(covariance[0, ::-1], 5e-6)
    assert "outside the data" in words(page)
    assert page.result.plots[2][0] == "The t test of the slope"


def test_points_on_a_line_get_no_p_from_rounding():
    page = with_data("x,y\n0.1,0.4\n0.2,0.7\n0.3,1\n0.7,2.2", "tab=line")
    assert (page.result.facts["scatter"], "tests" in page.result.facts, table(page, "intervals")["r"][0]) == (
        0,
        False,
        "1",
    )


def test_python_sets_the_keys():
    given = {"test": "one_sample", "mu": 3.5, "sigma": 2.0, "at": 1.0, "alternative": "less", "cells": "1 2; 3 4"}
    (later := Fit()).param.update(given)
    for page in (Fit(**given), later):
        assert {key: getattr(page, key) for key in given} == given
    with pytest.raises(ValueError, match="cells"):
        later.cells = "1 2"

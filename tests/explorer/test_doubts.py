"""Doubts, censoring and the preview, on the fit page and from the command. Expected values are closed forms."""

import html
import json
import pickle
import re

import numpy as np
import pytest

from explorer.cli import main
from explorer.page.bulk import left_behind
from explorer.page.frames import make_elsewhere
from tests.engine.cases import close
from tests.explorer.pages import do
from tests.explorer.test_fit_page import with_data

LIVES = "hours,status\n120,F\n340,F\n560,F\n800,F\n1000,S\n1000,S\n1000,S\n"
SCALE = (120 + 340 + 560 + 800 + 3000) / 4


@pytest.fixture
def fit(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "data").write_text(text)
        main(["fit", str(tmp_path / "data"), "--dist", "exponential", "--json", *options])
        out, errors = capsys.readouterr()
        return json.loads(out), errors

    return run


def test_a_doubt_goes_to_standard_error_and_its_option_settles_it(fit):
    record, errors = fit(LIVES)
    (doubt,) = record["doubts"]
    assert "--event status=F" in doubt
    assert errors == f"ogive: doubt: {doubt}\n"
    record, errors = fit(LIVES, "--event", "STATUS=f")
    assert (record["doubts"], errors) == ([], "")
    assert record["parameters"]["scale"] == close(SCALE, 1e-7)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("hours\n120\n340\n560\n800\n>1000\n>1000\n1000+", []),
        ("hours,d\n120,1\n340,1\n560,1\n800,1\n1000,0\n1000,0\n1000,2\n77,NA", ["--event", "d=1.0"]),
        ("hours,d,count\n120,1,1\n340,1,1\n560,1,1\n800,1,1\n1000,0,3", ["--event", "d=1"]),
        ("a,b\n120,120\n340,340\n560,560\n800,800\n1000,\n1000,\n1000,Inf", ["--column", "a", "--upper", "b"]),
    ],
)
def test_each_way_to_write_censoring(fit, text, options):
    assert fit(text, *options)[0]["parameters"]["scale"] == close(SCALE, 1e-7)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--event status", "such as status=1"),
        ("--event state=F", "no column “state”"),
        ("--event status=X", "no row has “X”"),
        ("--event hours=120", "both the values and their events"),
        ("--encoding klingon", "encoding must be one of"),
    ],
)
def test_a_bad_option_is_named(fit, capsys, options, cause):
    with pytest.raises(SystemExit, match="2"):
        fit(LIVES, *options.split())
    assert cause in capsys.readouterr().err


def press(page, label):
    settings = re.search(rf'data-act="switch" value="([^"]*)">{label}<', page.slots()["results"])[1]
    do(page, "act", "switch", html.unescape(settings))


def test_one_press_settles_a_doubt_and_the_link_holds_no_cell():
    page = with_data(LIVES, "dist=exponential")
    press(page, "Exact only where it is F")
    assert page.result.facts["found"].d.mean() == close(SCALE, 1e-7)
    assert 'id="doubts"' not in page.slots()["results"]
    assert page.link() == {"data": "own", "dist": "exponential", "event": "2"}


def test_the_preview_marks_the_columns_in_use():
    page = with_data("id;a;b\n1;1,5;7\n2;2,5;9\n3;5;2", "dist=normal")
    assert re.findall(r"<td data-used>(.*?)<", page.slots()["results"]) == ["1.5", "2.5", "5"]
    press(page, "Fit “b”")
    assert re.findall(r"<td data-used>(.*?)<", page.slots()["results"]) == ["7", "9", "2"]
    assert page.result.facts["found"].d.mu == close(6, 1e-8)


def test_lines_are_skipped_on_the_page_until_the_box_is_emptied():
    page = with_data("90\n1.5\n2.5\n6.5", "dist=normal")
    for text, mean in (("1", 3.5), ("", 25.125)):
        do(page, "enter", "skip", text)
        assert page.result.facts["found"].d.mu == close(mean, 1e-8)


def test_a_view_travels_without_its_file_and_has_it_again_when_it_is_back():
    values = np.random.default_rng(1).normal(size=30_000)
    page = with_data("\n".join(map(str, values)), "dist=normal")
    with left_behind():
        light = page.pickled_with([])
    assert len(page.pickled_with([])) - len(light) > 700_000
    with left_behind():
        back, *_ = pickle.loads(make_elsewhere(light))
    assert back.choice.values(1) == close(values, 1e-15)

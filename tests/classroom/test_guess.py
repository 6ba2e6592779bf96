"""The activity Guess: its form, its answers, its file and its board."""

import json
import re

import numpy as np
import pytest

from engine.experiments import guesses
from explorer.classroom.activities import named
from explorer.classroom.activity import Tally
from explorer.page.frames import Input
from explorer.page.templates import layout_of
from explorer.pages.birthday.view import BirthdayView
from explorer.pages.explore.view import ExploreView
from explorer.pages.fit.view import FitView
from explorer.text.parsing import InputError
from tests.engine.cases import close
from tests.explorer.pages import finish, frame, layer, open_page

GUESS = named("guess")
SHARE = {"question": "How <likely>?", "truth": 0.507297, "text": "0.507297", "low": 0.0, "high": 1.0}
ANY = SHARE | {"low": None, "high": None}


def board(values, setup=SHARE, is_shown=True, is_revealed=False):
    view = GUESS.board()
    tally = Tally(setup, tuple((float(each),) for each in values) * is_shown, len(values), is_shown, is_revealed)
    return view, frame(view, Input("set", value={"tally": tally}))


def dots(view, token="sample"):
    (cloud,) = layer(view.dots, 1, token)
    return cloud["xs"][::3], cloud["ys"][::3]


def test_a_setup_is_plain_json():
    setup = GUESS.prepare(open_page(BirthdayView, "", jobs=False), {})
    assert (setup["text"], setup["low"], setup["high"]) == ("0.507297", 0, 1)
    for each in (setup, GUESS.prepare(open_page(ExploreView, "", jobs=False), {})):
        assert json.loads(json.dumps(each, allow_nan=False)) == each


@pytest.mark.parametrize(
    ("text", "value"), [("0.35", 0.35), (" 0,35 ", 0.35), ("35%", 0.35), ("35 %", 0.35), ("1/4", 0.25), ("1e-9", 1e-9)]
)
def test_a_guess_is_read_as_a_number_box_reads(text, value):
    assert GUESS.read(SHARE, {"guess": text}, 0) == (value,)


@pytest.mark.parametrize(
    ("setup", "text", "words"),
    [
        (SHARE, "35", "Your guess must be a number from 0 to 1. For 35 per cent, write 0.35 or 35%."),
        (SHARE, "-0.1", "Your guess must be a number from 0 to 1."),
        (SHARE | {"high": None}, "-1", "Your guess must be a number of at least 0."),
        (SHARE, " ", "Type your guess first: a number from 0 to 1."),
        (SHARE, "half", "“half” is not a number: it must be a number from 0 to 1."),
        (ANY, "nan", "not a number"),
        (ANY, "1e999", "too large"),
        (ANY, "1e200", "must lie between"),
        (ANY, "1,000", "ambiguous"),
    ],
)
def test_a_bad_guess_gets_a_sentence(setup, text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        GUESS.read(setup, {"guess": text}, 0)


def test_a_student_sees_the_truth_only_after_the_reveal():
    form = GUESS.part("form", SHARE)
    assert "How &lt;likely&gt;?" in form
    assert "0.5" not in form + GUESS.part("receipt", SHARE, (0.2,), False) + GUESS.part("receipt", SHARE, None, False)
    assert re.search(r"Your guess: <b>0\.2<.*0\.507297", GUESS.part("receipt", SHARE, (0.2,), True), re.S)
    assert "0.507297" in GUESS.part("receipt", SHARE, None, True)


@pytest.mark.parametrize(
    "values",
    [
        [0.5, 0.125, 1e-7, 0.5, 1],
        [1, 2, 3, 4, 5, 6],
        [1.234, 2.345, 100.001],
        [-3, 2020, 1e99],
        [0, 1, 1, 0],
        [5, 7, 6, 6, 8, 5, 12345, 7, 6, 5, -400, 6],
        [7],
    ],
)
def test_fit_reads_the_file_without_a_doubt(values):
    file = GUESS.table(ANY, tuple((float(each),) for each in values))
    page = open_page(FitView, GUESS.fit_link(ANY), jobs=False)
    frame(page, Input("upload", file.name, (file.text.encode(), True)))
    choice = finish(page).choice
    assert (page.state.notes, choice.doubts, choice.values(choice.column).tolist()) == ((), (), values)


@pytest.mark.parametrize("is_shown", [False, True])
def test_before_the_reveal_the_board_does_not_depend_on_the_truth(is_shown):
    other = SHARE | {"truth": 1e-9, "text": "1e-9"}
    (view, first), (_, second) = (board([0.1, 0.12, 0.15], each, is_shown) for each in (SHARE, other))
    assert first == second
    assert ('id="count">3<' in first.slots["facts"], bool(view.dots.lines)) == (True, is_shown)
    assert "How &lt;likely&gt;?" in layout_of(view, first.slots, first.descriptions)


def test_the_reveal_gives_the_truth_the_median_and_the_nearest():
    view, shown = board([0.1, 0.9, 0.2, 0.45], is_revealed=True)
    assert re.findall(r'id="\w+"[^>]*>([^<]+)', shown.slots["facts"]) == ["0.507297", "0.325", "0.45", "4"]
    assert layer(view.dots, 1, "region")[0]["xs"].tolist() == [0.507297] * 2
    assert (dots(view)[0].tolist(), dots(view, "pin1")[0].tolist()) == ([0.1, 0.2, 0.45, 0.9], [0.45])


def test_wild_guesses_are_counted_at_the_edge():
    view, _ = board([10, 11, 12, 12, 13, 14, 15, 16, 17, 18, 19, 20, 1e9, 5e6, -4000], ANY)
    assert 9 < view.dots.x.start < view.dots.x.end < 21
    assert [row["text"] for row in view.dots.texts] == ["← 1 lower", "2 higher →"]
    assert len(dots(view)[0]) == 12
    assert board([0.4, 0.5, 1e9], ANY)[0].dots.x.end < 1


def test_guesses_over_decades_get_a_log_axis_and_are_near_by_ratio():
    view, shown = board([0, 1e-9, 1e-7, 1e-5, 3e-3, 0.1], SHARE | {"truth": 1e-3}, is_revealed=True)
    assert dots(view)[0] == close(np.log10([1e-9, 1e-7, 1e-5, 3e-3, 0.1]))
    assert 'id="nearest">0.003<' in shown.slots["facts"]


@pytest.mark.parametrize("truth", [0, 0.5, 1e-200, -1e99])
@pytest.mark.parametrize(
    "values",
    [
        [0],
        [1],
        [0.5] * 1000,
        [1e99, -1e99],
        [5e-324, 1e99],
        [5e-324],
        [1, 1 + 2e-16],
        np.linspace(0, 1, 1000),
        [0, 0, 7],
    ],
)
def test_every_guess_is_a_dot_in_view_or_is_counted(values, truth):
    own = SHARE if 0 <= min(values) <= max(values) <= 1 else ANY
    for setup, is_revealed in ((own, False), (ANY, True)):
        view, _ = board(values, setup | {"truth": truth}, is_revealed=is_revealed)
        drawing, (x, y) = view.dots, dots(view)
        outside = [int(re.sub(r"\D", "", row["text"])) for row in drawing.texts if row["color"] == "quiet"]
        assert x.size + sum(outside) == len(values)
        assert drawing.x.start <= x.min() <= x.max() <= drawing.x.end
        assert 0 < y.min() <= y.max() < drawing.y.end
        assert not is_revealed or drawing.x.start < drawing.x.place_one(truth) < drawing.x.end


def test_stacks_and_the_nearest():
    places, counts = guesses.stacks(np.array([5, 0, 0.5, 0.75, 1, 5]), 1)
    assert (places.tolist(), counts) == ([0.375, 1, 5], [3, 1, 2])
    assert guesses.nearest(np.array([1.0, 3, 2]), 1e40) == 3

"""Dice, Birthday, Sums and MonteCarlo as components: from Python, and what a move or a job does to them."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments import dice
from explorer.page.component import view_of
from explorer.page.frames import Input
from explorer.page.jobs import Outcome
from explorer.pages.birthday.page import Birthday
from explorer.pages.dice.page import Dice
from explorer.pages.monte_carlo.page import MonteCarlo
from explorer.pages.sums.page import Sums
from tests.engine.cases import close
from tests.explorer.pages import do, frame, open_page, step
from tests.explorer.test_reactivity import remade

GIVEN = {
    Dice: {
        "dice": 4,
        "sides": 3,
        "weights": (1, 0.1, 1 / 3),
        "rolls": 500,
        "seed": 2,
        "pattern": (2, 2),
        "by": "sum",
        "total": 9,
        "counts": (5, 3, 1),
        "expected": (1, Fraction(2, 7), 3),
    },
    Birthday: {"people": 10**6, "days": 2**64, "rooms": 50, "seed": 2, "axes": "log"},
    Sums: {
        "dist": engine.Gamma(2, 3),
        "formula": "",
        "tab": "estimators",
        "size": 7,
        "statistic": "siqr",
        "versus": "median",
        "target": "variance",
        "repeats": 500,
        "seed": 2,
    },
    MonteCarlo: {
        "dist": engine.Gamma(2, 3),
        "tab": "composition",
        "tries": 50,
        "seed": 2,
        "envelope": "fitted",
        "target": "gamma",
        "setting": 2.5,
        "size": 1000,
        "runner": 2,
        "multiplier": 5,
        "bits": 10,
    },
}


def values(page):
    return {key: getattr(page, key) for key in view_of(type(page)).state_type.fields()}


@pytest.mark.parametrize("page_type", GIVEN)
def test_every_key_keeps_what_python_gives(page_type):
    given, together, one_by_one = GIVEN[page_type], page_type(), page_type()
    together.param.update(given)
    for key, value in given.items():
        setattr(one_by_one, key, value)
    assert [values(page) for page in (page_type(**given), together, one_by_one)] == [given] * 3
    together.param.update(values(page_type()))
    assert values(together) == values(page_type())


@pytest.mark.parametrize(
    ("page_type", "bad"),
    [
        (Dice, {"dice": 21}),
        (Dice, {"weights": (0, 0)}),
        (Dice, {"weights": (1, -1)}),
        (Dice, {"weights": (1, 1e-13)}),
        (Dice, {"weights": (1, float("nan"))}),
        (Dice, {"weights": (1, float("inf"))}),
        (Dice, {"weights": (1, None)}),
        (Dice, {"weights": (1, 2), "sides": 3}),
        (Dice, {"pattern": (2, 3)}),
        (Dice, {"counts": (1.5, 2)}),
        (Dice, {"expected": (1, 2)}),
        (Birthday, {"days": 2**64 + 1}),
        (Birthday, {"people": 2.5}),
        (Sums, {"size": 1, "statistic": "variance"}),
        (Sums, {"dist": "normal"}),
        (MonteCarlo, {"target": "chi_square", "setting": 2.5}),
        (MonteCarlo, {"target": "cauchy", "runner": 3}),
    ],
)
def test_a_bad_value_is_refused_and_changes_nothing(page_type, bad):
    names, page = "|".join(bad), page_type()
    with pytest.raises(ValueError, match=names):
        page_type(**bad)
    with pytest.raises(ValueError, match=names):
        page.param.update(bad)
    assert values(page) == values(page_type())


def test_a_setting_may_come_before_its_target():
    page = MonteCarlo(setting=2.5)
    page.target = "gamma"
    assert page.setting == 2.5
    page.target = "chi_square"
    assert page.setting == 3


def test_a_float_weight_is_the_fraction_that_it_stands_for():
    page = open_page(view_of(Dice), "")
    do(page, "set", "", {"weights": (np.float64(0.1), 1 / 3, 1 / 999999999989, np.int64(2))})
    assert page.state.throw.weights == (Fraction(1, 10), Fraction(1, 3), Fraction(1, 999999999989), 2)


def test_checking_the_dice_works_out_no_patterns(monkeypatch):
    monkeypatch.delattr(dice, "partitions")
    page = Dice(dice=20, weights=[1 / (999999999989 - each) for each in range(20)])
    page.pattern = (10, 10)
    assert (page.sides, page.pattern) == (20, (10, 10))


def test_the_patterns_that_dice_can_show():
    throw = dice.Dice(4, (Fraction(1),) * 3)
    candidates = [each for length in range(6) for each in itertools.product(range(6), repeat=length)]
    assert set(filter(throw.can_show, candidates)) == {(4,), (3, 1), (2, 2), (2, 1, 1)}


@pytest.mark.parametrize(
    ("route", "query", "move", "changed", "untouched"),
    [
        ("/dice", "", ("act", "roll", "100"), {"settling", "patterns", "tray"}, {"observed", "test", "dice"}),
        ("/dice", "", ("enter", "seed", "2"), {"settling", "tray"}, {"observed", "test", "dice"}),
        ("/dice", "", ("enter", "counts", "3 2"), {"observed", "test"}, {"settling", "patterns", "tray"}),
        ("/birthday", "", ("act", "fill", "100"), {"curves", "room"}, {"needed", "questions", "headline"}),
        ("/birthday", "", ("enter", "axes", "log"), {"needed"}, {"curves", "room", "questions"}),
        ("/sums", "", ("enter", "repeats", "500"), {"distribution", "findings"}, {"running", "family"}),
        ("/monte-carlo", "", ("act", "step", "1"), {"main", "other", "story"}, {"tabs", "family", "main_title"}),
        ("/monte-carlo", "tab=source", ("enter", "bits", "9"), {"main", "other"}, {"third", "third_title"}),
    ],
)
def test_a_move_renders_only_what_depends_on_it(route, query, move, changed, untouched):
    found = remade(route, query, *move)
    assert (changed - found, untouched & found) == (set(), set())


@pytest.mark.parametrize(
    ("page_type", "query", "waiting"),
    [
        (Dice, "rolls=1e6", "rolling…"),
        (Dice, "counts=50+60", "working"),
        (Birthday, "rooms=10000", "Filling the rooms"),
        (Sums, "size=1000", "<progress"),
        (MonteCarlo, "tries=5000", "Drawing…"),
        (MonteCarlo, "tab=race", "…"),
    ],
)
def test_a_job_that_failed_is_not_waited_for(page_type, query, waiting):
    page = open_page(view_of(page_type), query, jobs=False)
    [want] = frame(page).wants.values()
    assert waiting in "".join(page.slots().values())
    after = frame(page, Input("outcome", want.name, Outcome(want.arguments, failure="it took too long")))
    assert (waiting in "".join(after.slots.values()), after.wants) == (False, {})
    assert frame(page, Input("act", "retry", "")).wants.keys() == {want.name}


def test_steps_in_the_background_continue_one_series():
    steps = open_page(view_of(MonteCarlo), "tries=20001&seed=3").steps
    assert steps[:, 2] == close(stats.norm.ppf(np.random.default_rng(3).random((20001, 2))[:, 0]))


def test_a_long_series_of_rolls_stays_up_until_a_longer_one_is_there():
    page = open_page(view_of(Dice), "rolls=50000")
    do(page, "act", "roll", "100", jobs=False)
    assert (page.is_rolling, page.rolls.patterns.size) == (True, 50_000)
    step(page)
    assert (page.is_rolling, page.rolls.patterns.size) == (False, 50_100)


@pytest.mark.parametrize(
    ("page_type", "query", "key", "plot"),
    [(Sums, "", "size", "distribution"), (MonteCarlo, "tries=5000", "sigma", "other")],
)
def test_a_drag_holds_the_x_axis_and_starts_no_long_work(page_type, query, key, plot):
    page = open_page(view_of(page_type), query)
    before, last = page.drawing(plot).x, len(page.state.sliders[key].stops) - 1
    do(page, "slide", key, last, live=True, jobs=False)
    assert (page.drawing(plot).x, frame(page).wants) == (before, {})
    do(page, "slide", key, last)
    assert page.drawing(plot).x == open_page(view_of(page_type), page.link()).drawing(plot).x != before

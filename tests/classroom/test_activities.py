"""Birthdays, dice and samples: from the lecturer's page, through the phones, to the board and to Fit."""

import itertools
import json
import math
import pickle
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from markupsafe import Markup
from scipy import stats

import engine
from engine.experiments.birthday import LeapYear
from engine.experiments.sample_means import Means
from explorer.classroom import activities
from explorer.classroom.activity import Tally
from explorer.page.frames import Input
from explorer.page.templates import layout_of
from explorer.pages.dice.view import DiceView
from explorer.pages.explore.view import ExploreView
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.view import FitView
from explorer.pages.limits.view import LimitsView
from explorer.pages.sums.view import SumsView
from explorer.reading.choosing import choose_sample
from explorer.text.parsing import InputError
from tests.explorer.pages import do, frame, layer, open_page

BIRTHDAYS, ROLLS, SAMPLES = map(activities.named, ("birthdays", "rolls", "samples"))


def words(html):
    return Markup(html).striptags()


def prepared(activity, view_type=DiceView, link="", **options):
    """As it comes back from the store."""
    setup = activity.prepare(open_page(view_type, link, jobs=False), options)
    return json.loads(json.dumps(setup, allow_nan=False))


def shown(activity, setup, answers):
    """The board, and the words of its slots."""
    board = activity.board()
    made = frame(board, Input("set", value={"tally": Tally(setup, tuple(answers), len(answers), True)}))
    assert made.drawings.keys() == board.plots.keys()
    return board, {name: words(html) for name, html in made.slots.items()}


def dates(*pairs):
    return [BIRTHDAYS.read({}, {"day": str(day), "month": str(month)}, 0) for day, month in pairs]


def pressed(activity, setup, count):
    return [activity.read(setup, {"how": "roll"}, seed) for seed in range(count)]


def receipt(activity, setup, answer):
    return words(activity.part("receipt", setup, answer, False))


@pytest.mark.parametrize("activity", [BIRTHDAYS, ROLLS, SAMPLES], ids=lambda each: each.name)
def test_a_round_without_answers_shows_its_task(activity):
    setup = prepared(activity, SumsView)
    board, slots = shown(pickle.loads(pickle.dumps(activity)), setup, [])
    task = words(re.search('question">(.*)</p>', activity.part("form", setup))[1])
    assert slots["headline"].startswith(task)
    assert 'data-slot="headline"' in layout_of(board, {}, {})
    assert "submit" not in activity.part("options")
    assert receipt(activity, setup, None) == ""


# Birthdays


@pytest.mark.parametrize(
    ("day", "month", "complaint"),
    [
        ("31", "4", "There is no 31 April: its last day is the 30th."),
        ("30", "2", "There is no 30 February: its last day is the 29th."),
        *((day, "1", "Choose the day") for day in ("", "0", "32", "-1", "1.5", "nan", "²", "<b>", "9" * 5000)),
        ("1", "13", "Choose the month"),
    ],
    ids=lambda text: text[:8],
)
def test_a_date_that_does_not_exist_is_refused(day, month, complaint):
    with pytest.raises(InputError, match=complaint):
        BIRTHDAYS.read({}, {"day": day, "month": month}, 0)


def test_matches_are_named_beside_their_probability():
    answers = dates(*((day, 1) for day in range(1, 19)), (1, 3), (1, 3), (31, 12), (31, 12), (31, 12))
    _, slots = shown(BIRTHDAYS, {}, answers)
    assert slots["headline"] == "23 people, 2 shared birthdays 31 Dec ×3 1 Mar"
    assert "among 23 0.507297 Matching pairs 4 Expected pairs 0.693 Exact for 365" in slots["figures"]
    assert receipt(BIRTHDAYS, {}, answers[-1]) == "Your birthday is 31 December."


def leap_year_differs(n):
    """n! times the elementary symmetric polynomial of the days' probabilities."""
    ways = math.comb(365, n) * 4**n + math.comb(365, n - 1) * 4 ** (n - 1)
    return Fraction(math.factorial(n) * ways, 1461**n)


@pytest.mark.parametrize("n", [1, 2, 23, 200, 365, 366, 367])
def test_the_leap_year_is_exact(n):
    chance, differ = LeapYear().shared(n), leap_year_differs(n)
    assert math.exp(chance.log) == pytest.approx(float(1 - differ), rel=1e-11, abs=0)
    assert math.exp(chance.log_complement) == pytest.approx(float(differ), rel=1e-11, abs=0)
    assert LeapYear().expected_pairs(n) == pytest.approx(math.comb(n, 2) * (365 * 16 + 1) / 1461**2, rel=1e-13)


def test_the_leap_day_is_a_day_of_its_own():
    _, slots = shown(BIRTHDAYS, {}, dates((28, 2), (29, 2), (1, 3)))
    assert "no shared birthday" in slots["headline"]
    assert f"{float(1 - leap_year_differs(3)):.6g}" in slots["figures"]
    assert "29 February is a quarter as likely" in slots["figures"]


# Dice


def test_dice_come_from_the_page_or_from_the_option():
    link = "dice=3&sides=4&weights=1 1 0 1/3&by=sum"
    assert prepared(ROLLS, DiceView, link) == {"dice": 3, "sides": 4, "weights": "1 1 0 1/3", "by": "sum"}
    assert prepared(ROLLS, SumsView, dice="2") == {"dice": 2, "sides": 6, "weights": "", "by": "pattern"}
    assert prepared(ROLLS, DiceView, "dice=20", dice="12")["dice"] == 12
    with pytest.raises(InputError, match="20 dice are too many"):
        prepared(ROLLS, DiceView, "dice=20")


def test_faces_are_read_and_checked():
    setup = prepared(ROLLS, DiceView, "dice=2&weights=1 1 0 2")
    answer = ROLLS.read(setup, {"die1": "4", "die2": "4"}, 0)
    assert (answer, ROLLS.label(setup, answer)) == ((4, 4), "4 4")
    assert receipt(ROLLS, setup, answer) == "One pair, which has probability 0.375."
    for second, complaint in (("", "face of die 2"), ("5", "from 1 to 4"), ("3", "never show 3")):
        with pytest.raises(InputError, match=complaint):
            ROLLS.read(setup, {"die1": "1", "die2": second}, 0)
    faces = Counter(itertools.chain(*pressed(ROLLS, setup, 2000)))
    assert stats.chisquare([faces[1], faces[2], faces[4]], [1000, 1000, 2000]).pvalue > 0.01


def test_few_dice_get_the_exact_test():
    # Of the 6^5 throws, 6 have five alike and 150 four.
    _, slots = shown(ROLLS, prepared(ROLLS), [(1, 1, 1, 1, 2)])
    assert slots["faces_test"] == f"Faces: p = {156 / 6**5:.3f} exact test"
    assert slots["throws_test"] == f"Patterns: p = {156 / 6**5:.3f} exact test"


def test_many_dice_get_pearsons_test_with_rare_patterns_merged():
    setup = prepared(ROLLS)
    answers = pressed(ROLLS, setup, 200)
    board, slots = shown(ROLLS, setup, answers)
    faces = stats.chisquare(np.bincount(np.ravel(answers).astype(int))[1:])
    assert slots["faces_test"] == f"Faces: p ≈ {faces.pvalue:#.2g} χ² = {faces.statistic:#.3g} on 5 df"
    # A pair, two pairs, three alike and no two alike. A full house alone would expect 7.7, but the rest only 4.
    seen = Counter(tuple(sorted(Counter(each).values())) for each in answers)
    counts = [seen[each] for each in ((1, 1, 1, 2), (1, 2, 2), (1, 1, 3), (1, 1, 1, 1, 1))]
    patterns = stats.chisquare([*counts, 200 - sum(counts)], np.array([3600, 1800, 1200, 720, 456]) * 200 / 6**5)
    assert math.exp(board.throws.verdict().p_value.log) == pytest.approx(patterns.pvalue, rel=1e-9)
    assert slots["throws_test"].endswith("on 4 df, rare ones merged")
    assert slots["patterns"].startswith(f"One pair{counts[0]}92.6")


@pytest.mark.parametrize(
    ("link", "slot", "said"),
    [
        ("dice=12&sides=20&by=sum", "throws_test", "Sums: Too few to test"),
        ("dice=12&sides=20", "patterns", "70 others"),
        ("dice=2&weights=0 1", "faces_test", "Nothing else can come up"),
        ("dice=1", "headline", "3 throws of one die"),
    ],
)
def test_unusual_dice(link, slot, said):
    setup = prepared(ROLLS, DiceView, link)
    assert said in shown(ROLLS, setup, pressed(ROLLS, setup, 3))[1][slot]


# Samples


@pytest.mark.parametrize(
    ("view_type", "link", "options", "expected"),
    [
        (ExploreView, "dist=exponential&rate=4", {}, (0.25, 10, 0.95)),
        (ExploreView, "formula=3*bernoulli(0.5)", {"size": "4", "level": "80%"}, (1.5, 4, 0.8)),
        (SumsView, "dist=poisson&mu=3&size=7", {"size": " ", "level": ""}, (3, 7, 0.95)),
        (SumsView, "size=1", {}, (1, 10, 0.95)),
        (LimitsView, "tab=coverage&method=t&size=6&level=0.9", {}, (0, 6, 0.9)),
    ],
)
def test_samples_come_from_the_page(view_type, link, options, expected):
    setup = prepared(SAMPLES, view_type, link, **options)
    assert (setup["truth"], setup["size"], setup["level"]) == expected
    assert engine.parse(setup["formula"]).mean() == expected[0]


@pytest.mark.parametrize(
    ("view_type", "link", "options", "complaint"),
    [
        (DiceView, "", {}, "Go to Explore or Sums"),
        (LimitsView, "tab=coverage&method=wald", {}, "first choose"),
        (SumsView, "", {"size": "1"}, "size must be .* 2 to 1,?000"),
        (SumsView, "", {"level": "high"}, "level .* is not a number"),
        (SumsView, "formula=bernoulli(1)", {}, "Every draw .* is the same"),
        (SumsView, "formula=student_t(0.01)", {}, "too large"),
        (SumsView, "formula=gamma(1e-5, 1)", {}, "round to the same number"),
        (SumsView, "", {"level": "95"}, "from 50% to 99.9999%"),
        (SumsView, "formula=normal(1e12, 1e-3)", {}, "too close together"),
    ],
)
def test_samples_are_refused_with_the_reason(view_type, link, options, complaint):
    with pytest.raises(InputError, match=complaint):
        prepared(SAMPLES, view_type, link, **options)


def test_phones_and_board_agree_with_scipy_on_who_missed():
    setup = prepared(SAMPLES, SumsView, "dist=normal&mu=5&sigma=2&size=4", level="80%")
    answers = pressed(SAMPLES, setup, 60)
    draws = [engine.Normal(5, 2).sample(4, seed) for seed in range(60)]
    limits = np.array([stats.ttest_1samp(each, 5).confidence_interval(0.8) for each in draws])
    missed = (limits[:, 0] > 5) | (limits[:, 1] < 5)
    board, slots = shown(SAMPLES, setup, answers)
    assert board.judged.intervals == pytest.approx(limits, rel=1e-9)
    assert slots["headline"].startswith(f"{missed.sum()} of 60 missed. At 80%, expect 12.0")
    assert ["missed" in receipt(SAMPLES, setup, each) for each in answers] == missed.tolist()
    assert not slots["remarks"]
    [curve] = layer(board.means, 1, "theory")
    assert curve["ys"] == pytest.approx(stats.norm(5, 1).pdf(curve["xs"]), rel=2e-3)


def test_an_approximate_level_and_a_sample_without_spread_are_owned_up_to():
    setup = prepared(SAMPLES, SumsView, "formula=bernoulli(0.1)&size=10")
    # It misses with no success, or with five and more.
    misses = 0.9**10 + stats.binom(10, 0.1).sf(4)
    assert setup["rehearsed_misses"] / setup["rehearsals"] == pytest.approx(misses, rel=0.05)
    _, slots = shown(SAMPLES, setup, [(0.0, 0.0), (0.1, math.sqrt(0.1))])
    assert slots["headline"].startswith("1 of 2 missed. A true 95% would give 0.1")
    assert re.search("only for normal draws.* no spread.*: 1", slots["remarks"])
    assert re.search("missed .* just that point", receipt(SAMPLES, setup, (0.0, 0.0)))


@pytest.mark.parametrize(
    ("formula", "slot", "said"),
    [
        ("cauchy(0, 1)", "headline", "no finite mean"),
        ("student_t(1.5)", "remarks", "The variance is infinite"),
        ("beta(2, 5)", "means_legend", "10,000 simulated"),
        ("table([0, 1, pi], [1, 1, 1])", "remarks", "assured only for normal draws"),
    ],
)
def test_unusual_laws(formula, slot, said):
    setup = prepared(SAMPLES, SumsView, {"formula": formula})
    answers = pressed(SAMPLES, setup, 30)
    assert said in shown(SAMPLES, setup, answers)[1][slot]
    assert ("no finite mean" in receipt(SAMPLES, setup, answers[0])) == (setup["truth"] is None)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_a_spread_survives_squares_that_leave_the_floats(scale):
    draws = engine.Normal().sample((3, 5), 1)
    samples = Means.drawn(engine.parse(f"{scale}*normal(0, 1)"), 5, 3, 1)
    assert samples.sds == pytest.approx(scale * draws.std(axis=1, ddof=1), rel=1e-12, abs=0)


def test_a_near_miss_gets_the_digits_to_show_it():
    setup = prepared(SAMPLES, SumsView, "dist=normal&mu=5")
    assert "from 5.00001 to" in receipt(SAMPLES, setup, (5.00001 + setup["reach"], 1.0))


# To Fit


@pytest.mark.parametrize("count", [3, 40])
@pytest.mark.parametrize("activity", [BIRTHDAYS, ROLLS, SAMPLES], ids=lambda each: each.name)
def test_fit_reads_the_answers_without_a_doubt(activity, count):
    setup = prepared(activity, SumsView)
    if activity is BIRTHDAYS:
        days = [1 + each * each % 29 for each in range(count)]
        answers, expected = dates(*((day, 2) for day in days)), [31 + day for day in days]
    else:
        answers = pressed(activity, setup, count)
        expected = np.ravel(answers) if activity is ROLLS else [mean for mean, _ in answers]
    file, page = activity.table(setup, tuple(answers)), open_page(FitView, activity.fit_link(setup))
    do(page, "upload", file.name, (file.text.encode(), False))
    choice = Choice.of(page.own.source, page.state)
    assert (page.state.notes, choice.doubts, choice.roles) == ((), (), {1: "values"})
    assert choice.values(1).tolist() == list(expected)
    assert not page.result.problem
    unguided = choose_sample(page.own.source.profiles)
    assert (unguided.column, unguided.counts, unguided.doubts) == (1, 0, ())

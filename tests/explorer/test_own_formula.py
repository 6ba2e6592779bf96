"""Errors through a formula of one's own, on the limits page."""

import math

import pytest

from explorer.page.headline import headline_of
from explorer.page.veil import veiled
from explorer.pages.limits.page import Limits
from explorer.pages.limits.view import LimitsView
from tests.engine.cases import close
from tests.explorer.dragging import saved
from tests.explorer.from_python import check_keys, check_refusals
from tests.explorer.pages import do, open_page
from tests.explorer.test_limits_page import SIX_DIGITS, opened, row


def own(formula, inputs, **more):
    return opened({"tab": "propagation", "formula": formula, "inputs": inputs, **more})


def test_the_menu_opens_on_a_pendulum():
    page, g, from_period = opened("tab=propagation&function=own"), 4 * math.pi**2 / 2.007**2, 0.01 / 2.007
    report, relative = page.report, math.hypot(0.002, from_period)
    assert (report.lead, report.answer, report.warning) == ("To first order, g =", "9.801 ± 0.053", "")
    assert row(page, "First order") == close([g, g * relative], SIX_DIGITS)
    assert row(page, "Simulated") == close([g, g * relative], 0.01)
    assert saved(page.drawing("main"))["T"][0] == close([100 * (from_period / relative) ** 2])
    assert f"slope -{2 * g / 2.007:.5f}, which gives ± {g * from_period:.4f}" in page.slots()["controls"]


def test_correlations_have_a_share_of_their_own():
    page = own("a - b", "a 5 3, b 1 4", correlations="a b 0.5")
    assert row(page, "First order") == close([4, 13**0.5], SIX_DIGITS)
    shares = {name: each[0][0] for name, each in saved(page.drawing("main")).items()}
    assert shares == close({"a": 900 / 13, "b": 1600 / 13, "correlations": -1200 / 13})
    assert row(opened("tab=propagation&function=sum&sx=3&sy=4"), "Shares of the variance") == [36, 64]


@pytest.mark.parametrize(
    ("formula", "inputs", "words"),
    [
        ("a*cos(t)", "a 1 0.001, t 0 0.2", "the slope in t is 0"),
        ("exp(a)*cos(t)", "a 1 1, t 0 0.0001", "the function bends"),
        ("a^3", "a 0 1", "the slope in a is 0"),
        ("a + |b|", "a 1 1, b 0 1", "|b| is not smooth"),
        ("a/(b - 1)", "a 1 1, b 1 0", "a/(b - 1) divides by zero"),
        ("exp(a*b)", "a 1 1, b 1 0.1", "the function bends"),
        ("asin(a)", "a 0.9 0.1", "of the draws, which are left out"),
        ("a/(b - c)", "a 1 0.1, b 2 0.3, c 1 0.3", "With b - c, the draws come near a division by zero"),
        ("a + b", "a 1e20 1, b 1 1", "No simulation"),
        ("(a - 1)^2", "a 1 1e-20", "the slope in a is 0"),
        ("a", "a 1 0", "No input has an error"),
    ],
)
def test_the_page_says_when_the_rule_misleads(formula, inputs, words):
    assert words in own(formula, inputs).report.warning


def test_a_new_name_gets_no_value_that_nobody_gave():
    page = opened("tab=propagation&function=own")
    do(page, "enter", "formula", "m*L")
    assert (page.report.lead, page.report.answer) == ("Give a value and an error for m.", "")
    do(page, "enter", "error_m", "0,5")
    assert "error_m" in page.state.rejected
    do(page, "enter", "value_m", "3")
    assert page.state.rejected == {}
    assert page.link() == {"tab": "propagation", "function": "own", "formula": "m*L", "inputs": "L 1 0.002, m 3 0.5"}
    do(page, "enter", "error_L", "")
    assert (page.report.answer, page.report.notes["L"]) == ("3.00 ± 0.50", "exact")
    do(page, "enter", "formula", "T")
    assert row(page, "First order") == [2.007, 0.005]


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("formula", "L T", "write L*T or L + T"),
        ("error_T", "-1", "The error of T"),
        ("value_L", "one", "The value of L"),
        ("correlations", "L t 0.5", "inputs of the formula: L, T"),
        ("correlations", "L L 0.5", "two different inputs"),
        ("correlations", "L T 2", "-1 to 1"),
    ],
)
def test_bad_input_is_named_and_loses_nothing(key, text, words):
    page = opened("tab=propagation&function=own")
    before = page.link()
    do(page, "enter", key, text)
    assert words in page.state.rejected[key].message.replace("−", "-")
    assert page.link() == before


def test_a_class_can_guess_the_error_without_seeing_its_parts():
    page = own("a - b", "a 5 3, b 1 4", correlations="a b 0.5")
    guessed, controls = headline_of(page), veiled(page).slots["controls"]
    assert "a = 5 ± 3 and b = 1 ± 4 and the correlation of a and b be 0.5" in guessed.question
    assert guessed.value == close(13**0.5)
    assert ("box-error_a" in controls, "slope" in controls) == (True, False)


def test_links():
    page = opened("tab=propagation&formula=s=a+b&inputs=a+1+3,b=2±4")
    assert (page.state.formula, page.report.answer) == ("s=a+b", "3.0 ± 5.0")
    do(page, "enter", "function", "reciprocal")
    assert opened(page.link()).state.values_by_key() == page.state.values_by_key()
    page = open_page(LimitsView, "formula=a*b*c&correlations=a+b+0.9,b+c+0.9")
    assert ("possible together" in page.state.notes[0], page.state.formula) == (True, "a*b*c")


def test_from_python():
    inputs = (("U", 12, 0.1), ("I", 2, 0.05))
    check_keys(Limits, {"formula": "U/I", "inputs": inputs, "correlations": (("U", "I", 0.5),), "function": "own"})
    check_refusals(Limits, {"formula": "m g"}, {"inputs": [("L", 1)]}, {"correlations": [("L", "m", 0.5)]})
    assert Limits(formula="a*b").function == "own"
    with pytest.raises(ValueError, match="ambiguous"):
        Limits(formula="m g")

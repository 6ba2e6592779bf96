"""The power page without a browser. Expected numbers come from SciPy."""

import math
from urllib.parse import urlsplit

import numpy as np
import pytest
from scipy import stats

from engine.queries.regions import Region
from explorer.pages.explore.view import ExploreView
from explorer.pages.power.page import Power
from explorer.pages.power.view import PowerView
from tests.engine.cases import close
from tests.explorer.dragging import check_a_drag, saved
from tests.explorer.from_python import check_keys, check_refusals
from tests.explorer.pages import do, layer, open_page
from tests.explorer.test_reactivity import remade


def upper(null, alternative, alpha=0.05):
    return alternative.sf(null.isf(alpha))


def both(null, alternative):
    return alternative.cdf(null.ppf(0.025)) + upper(null, alternative, 0.025)


def two_sample(d, n):
    return both(stats.t(2 * n - 2), stats.nct(2 * n - 2, d * np.sqrt(n / 2)))


POWERS = {
    "test=two_sample_t&effect=0.5&n=64&alpha=0.05": two_sample(0.5, 64),
    "test=one_sample_t&effect=-0.5&n=16&sides=1": upper(stats.t(15), stats.nct(15, 2)),
    "test=paired_t&effect=0.2&n=25": both(stats.t(24), stats.nct(24, 1)),
    "test=anova&effect=0.25&n=20&groups=4": upper(stats.f(3, 76), stats.ncf(3, 76, 5)),
    "test=chi_square&effect=0.3&n=100&groups=6": upper(stats.chi2(5), stats.ncx2(5, 9)),
    "test=variance&effect=0.6&n=30": both(stats.chi2(29), stats.chi2(29, scale=0.6)),
    "test=variance_ratio&effect=2&n=30&sides=1": upper(stats.f(29, 29), stats.f(29, 29, scale=2)),
}


def shaded(page, token):
    return sum(np.trapezoid(row["ys"], row["xs"]) for row in layer(page.drawing("densities"), 0, token))


@pytest.mark.parametrize(("query", "power"), POWERS.items())
def test_the_answer_the_shading_and_the_link_to_explore_agree(query, power):
    page = open_page(PowerView, query)
    assert f'id="answer">{power:.6f}<' in page.slots()["verdict"]
    # The view leaves out the far tails.
    areas = [shaded(page, token) for token in ("mark", "theory", "region")]
    assert areas == close([0.05, 1 - power, power], 0.02)
    explore = open_page(ExploreView, urlsplit(page.explore_link).query).state
    assert explore.notes == ()
    assert (explore.dist, explore.region) == (page.design.alternative[0], page.design.rejection.kind)
    region = Region(explore.region, *(float(explore.link().get(key, "nan")) for key in ("x", "x2")))
    assert math.exp(region.chance(explore.dist).log) == close(power)


def test_the_curves_are_the_power():
    page = open_page(PowerView, "effect=0.3&n=20")
    (curve,) = layer(page.drawing("size"), 1, "theory")
    assert curve["ys"][:10] == close(two_sample(0.3, curve["xs"][:10]), 1e-6)
    (effect,) = layer(page.drawing("effect"), 1, "theory")
    assert effect["ys"] == close(two_sample(effect["xs"], 20), 1e-6)
    assert (effect["xs"][0], effect["ys"][0]) == (-effect["xs"][-1], effect["ys"][-1])
    assert min(curve["ys"][-1], effect["ys"][-1]) > 0.98


def test_the_saved_curves_and_densities():
    page = open_page(PowerView, "test=variance_ratio&effect=2&solve=n")
    df = page.design.n - 1
    curves = saved(page.drawing("effect"))
    assert list(curves) == ["power", "target"]
    ratios, powers = curves["power"]
    assert powers == close(both(stats.f(df, df), stats.f(df, df, scale=ratios)))
    n, powers = saved(page.drawing("size"))["power"]
    assert powers == close(both(stats.f(n - 1, n - 1), stats.f(n - 1, n - 1, scale=2)))
    densities = saved(page.drawing("densities"))
    assert list(densities) == ["alternative", "null"]
    for (x, heights, rejects), scale in zip(densities.values(), (2, 1), strict=True):
        assert heights == close(stats.f(df, df, scale=scale).pdf(x))
        assert x[(rejects == 1) & (x > 1)].min() == close(stats.f(df, df).isf(0.025))


@pytest.mark.parametrize("query", [*POWERS, "solve=n", "solve=effect&test=variance&effect=2"])
def test_the_axes_hold_still_during_a_drag_and_refit_on_release(query):
    for key in ("effect", "n", "alpha", "groups", "power"):
        check_a_drag(PowerView, query, key)


def test_a_held_axis_is_filled_with_the_new_curve():
    page = open_page(PowerView, "effect=0.3&n=20")
    do(page, "enter", "n", "60", live=True)
    effects, powers = saved(page.drawing("effect"))["power"]
    assert (effects[0], effects[-1]) == close(page.drawing("effect").x.limits)
    near = np.abs(effects) < 0.7
    assert powers[near] == close(two_sample(effects[near], 60))


def test_what_was_solved_for_stays_when_the_unknown_changes():
    page = open_page(PowerView, "solve=n&power=0.9")
    assert two_sample(0.5, page.design.n - 1) < 0.9 <= two_sample(0.5, page.design.n)
    do(page, "enter", "solve", "effect")
    assert page.state.n == 86
    assert two_sample(page.design.effect, 86) == close(0.9)
    do(page, "enter", "solve", "power")
    assert math.exp(page.design.power.log) == close(0.9, 1e-5)


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("solve=n&effect=0", "whatever n is"),
        ("solve=n&effect=0.001", "too small even for n = 1,000,000"),
        ("solve=effect&power=0.03", "already α"),
        ("solve=effect&n=2&alpha=1e-9", "100 falls short"),
    ],
)
def test_a_target_out_of_reach_is_explained(query, reason):
    verdict = open_page(PowerView, query).slots()["verdict"]
    assert reason in verdict
    assert 'id="answer"' not in verdict


def test_the_effect_must_suit_the_test():
    assert "from 0.01 to 100" in open_page(PowerView, {"test": "variance", "effect": "0"}).state.notes[0]
    assert "noncentrality" in open_page(PowerView, {"effect": "100", "n": "1000000"}).state.notes[0]
    state = open_page(PowerView, {"effect": "-1"}).state
    state.enter("test", "paired_t")
    assert state.effect == -1
    state.enter("test", "anova")
    assert (state.effect, state.rejected) == (0.25, {})


def test_the_rule_and_the_miss():
    slots = open_page(PowerView, "effect=0.5&n=20").slots()
    critical = stats.t(38).isf(0.025)
    assert f"t\xa0≤\xa0−{critical:.5f} or t\xa0≥\xa0{critical:.5f}" in slots["verdict"]
    assert f"β = {1 - two_sample(0.5, 20):.6f}<" in slots["legend"]


@pytest.mark.parametrize(
    ("query", "warning"),
    [
        ("test=chi_square&effect=0.3&n=18&groups=4", "n/k = 4.5"),
        ("test=chi_square&effect=1&groups=4&solve=n", "n/k = 2.75"),
        ("test=chi_square&n=30&groups=10&solve=effect", "n/k = 3"),
        ("test=chi_square&effect=0.3&n=20&groups=4", None),
        ("test=anova&effect=0.3&n=2&groups=4", None),
    ],
)
def test_small_expected_counts_get_a_warning(query, warning):
    """A power of 0.8 on 3 df takes λ = 10.9 (Cohen's tables), so w = 1 takes n = 11."""
    verdict = open_page(PowerView, query).slots()["verdict"]
    assert (f"fewer than 5 ({warning})" in verdict) if warning else ("caution" not in verdict)


def test_the_design_is_marked_on_both_curves():
    page = open_page(PowerView, "effect=0.5&n=20")
    for plot, x in (("effect", 0.5), ("size", 20)):
        (mark,) = layer(page.drawing(plot), 2, "region")
        assert (mark["x"], mark["y"]) == close((x, two_sample(0.5, 20)))


def test_a_move_renders_only_what_depends_on_it():
    found = remade("/power", "", "enter", "n", "30")
    assert {"densities", "effect", "size", "verdict"} <= found
    assert not remade("/power", "", "enter", "power", "0.9") & {"densities", "effect", "size", "verdict", "laws"}


def test_from_python_every_key_is_kept():
    values = {"effect": 0.7, "test": "anova", "n": 30, "alpha": 0.01, "groups": 3, "sides": 1, "power": 0.9}
    check_keys(Power, values | {"solve": "n"})
    check_refusals(Power, {"n": 1}, {"test": "anova", "effect": -1}, {"effect": 100, "n": 10**6}, {"solve": "alpha"})


@pytest.mark.parametrize(("unknown", "value"), [("n", 30), ("effect", 0.2)])
def test_from_python_an_unknown_that_is_set_is_used(unknown, value):
    page = Power(solve=unknown)
    setattr(page, unknown, value)
    assert (page.solve, getattr(page._driver.view.design, unknown)) == ("power", value)


def test_from_python_what_is_found_is_a_parameter():
    page, seen = Power(solve="n", power=0.9), []
    assert (page.solved, page.n) == (86, 64)
    page.param.watch(lambda event: seen.append(event.new), "solved")
    page.effect = 0
    page.param.update(effect=0.3, n=20)
    assert seen == [None, close(two_sample(0.3, 20))]
    page.solve = "effect"
    assert two_sample(page.solved, 20) == close(0.9)
    with pytest.raises(TypeError, match="solved"):
        page.solved = 1
    assert open_page(PowerView, "solve=n&power=0.9").published()["solved"] == 86


def test_from_python_a_new_test_keeps_an_effect_that_suits_it():
    page = Power()
    page.param.update(test="anova", effect=0.5)
    assert page.effect == 0.5
    page.effect = 0
    page.test = "variance"
    assert page.effect == 2

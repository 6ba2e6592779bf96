"""The Explore page without a browser: its state, its framing and what it draws."""

import math
import re
from urllib.parse import parse_qsl

import numpy as np
from scipy import stats

import engine
from explorer.page.frames import Input
from explorer.page.sliders import Slider
from explorer.pages.explore.state import ExploreState
from explorer.pages.explore.view import QUICK_DRAWS, ExploreView
from explorer.pages.tables.sheet import GREEK
from explorer.text.formula import typeset
from tests.engine.cases import close, every_family, whole_range
from tests.explorer.pages import do, finish, frame, layer, open_page


def state_of(query):
    state = ExploreState()
    state.open(dict(parse_qsl(query)) if isinstance(query, str) else query)
    return state


def opened(query, jobs=True):
    return open_page(ExploreView, query, jobs)


# Links of this form have been released, and must open like this in every later release.
RELEASED_LINK = (
    "dist=binomial&n=30&p=0.25&region=outside&strict=1&strict2=1&x=3&x2=12&levels=0.1+1/2&digits=9&tab=moments"
    "&samples=500&seed=7&bins=12&theory=0&curve=hazard&logx=1&logy=1&view=0.5:40&pins=poisson:7.5,normal:7.5:2.4"
)


def test_a_released_link_opens_whole():
    page = opened(RELEASED_LINK)
    state = page.state
    assert (state.notes, page.link()) == ((), dict(parse_qsl(RELEASED_LINK)))
    assert (state.dist, *state.pins) == (engine.Binomial(30, 0.25), engine.Poisson(7.5), engine.Normal(7.5, 2.4))
    peer = stats.binom(30, 0.25)
    assert math.exp(state.chosen_region().chance(state.dist).log) == close(peer.cdf(2) + peer.sf(12))
    assert state_of("dist=normal&region=lower&prob=5%25").chosen_region().x == close(stats.norm.ppf(0.05))


def test_the_pages_keys_are_no_familys_parameters():
    names = {each.name for family in engine.FAMILIES.values() for each in family.parameters}
    assert not names & set(ExploreState.fields())


def test_parameters_that_depend_on_each_other():
    assert state_of("dist=uniform&low=5&high=9").dist == engine.Uniform(5, 9)
    assert "low = “5” does not fit with high, which must then be above low" in state_of("dist=uniform&low=5").notes[0]
    state = state_of("dist=uniform")
    state.enter("low", "5")
    assert (state.dist, state.rejected["low"].typed) == (engine.Uniform(0, 1), "5")
    state.enter("high", "9")
    assert (state.dist, state.rejected) == (engine.Uniform(5, 9), {})


def test_unknown_keys_are_named_but_trackers_are_not():
    assert state_of("sd=2&utm_source=mail").notes == ("“sd” is not a setting here, and was ignored.",)


def test_two_bounds_are_completed_and_ordered():
    assert state_of("region=between&x=2").chosen_region().bounds == (-2, 2)
    assert state_of("region=outside&x=2&x2=1").chosen_region().bounds == (1, 2)


@every_family
def test_the_formula_uses_the_sliders_symbols(family):
    latex = GREEK | {"₀": "_0", "₁": "_1", "₂": "_2"}
    for each in family.parameters:
        assert each.symbol.translate(str.maketrans(latex)) in family.formula
    assert "<path" in typeset(family.formula)


@every_family
def test_sliders_hold_only_valid_values_and_the_default(family):
    for each in family.parameters:
        slider = Slider(*each.slider, each.domain, each.logarithmic)
        assert slider.value_at(slider.position_of(each.default)) == each.default
        for far in (each.domain.low, each.domain.high):
            stops = slider.reaching(far).stops
            assert 20 < len(stops) < 2000
            assert all(stop in each.domain for stop in stops)


@every_family
def test_every_valid_distribution_can_be_shown(family):
    settings = [
        "",
        "logx=1&curve=hazard&region=between",
        "logy=1&curve=survival&region=outside",
        "logx=1&logy=1&x=1e300",
    ]
    tabs = ["moments", "approximations", "about", "summary", "approximations"]
    for index, d in enumerate(whole_range(family, 8)):
        link = {"dist": d.id, **{name: repr(value) for name, value in d.values.items()}}
        page = opened(link | dict(parse_qsl(settings[index % 4] + "&tab=" + tabs[index % 5])))
        assert page.state.notes == ()
        assert not re.search(r"\bnan\b", "".join(page.slots().values()))
        for plot in (page.density, page.cumulative):
            for extent in (plot.x, plot.y):
                assert -math.inf < extent.start < extent.end < math.inf, d
        assert page.scene.binned.histogram.counts.sum() == 2000
        assert state_of(page.state.link()).link() == page.state.link()


def test_a_cauchy_histogram_sits_on_its_curve():
    page = opened("dist=cauchy&samples=1000000&view=-2:2")
    bars = layer(page.density, 0, "sample")[0]
    centres, heights = (bars["xs"][1:-1:2] + bars["xs"][2::2]) / 2, bars["ys"][1:-1:2]
    assert heights == close(stats.cauchy.pdf(centres), 0.05)
    assert [row["text"] for row in layer(page.density, 3, "mark")] == ["← 14.8%", "14.8% →"]


def test_a_jump_is_not_drawn_as_a_slope():
    for line in layer(opened("dist=uniform").density, 1, "theory"):
        assert np.ptp(line["ys"]) < 1e-12 or (np.ptp(line["xs"]) == 0 and line["dash"])


def test_a_pole_leaves_through_the_top_without_flattening_the_rest():
    page = opened("dist=gamma&shape=0.5&samples=0")
    top = page.density.y.end
    assert layer(page.density, 1, "theory")[0]["ys"][0] > top
    assert top < 10 * stats.gamma(0.5).pdf(stats.gamma(0.5).median())
    assert layer(page.density, 3, "theory")[0]["text"] == "↑ ∞"


def test_a_narrow_curve_in_a_wide_view_keeps_its_shape():
    curve = layer(opened("dist=normal&sigma=0.001&view=-50:50").density, 1, "theory")[0]
    assert np.trapezoid(curve["ys"], curve["xs"]) == close(1, 0.01)


def test_a_million_trials_are_an_outline_through_whole_numbers():
    page = opened("dist=binomial&n=1000000&p=0.5")
    curve = layer(page.density, 1, "theory")[0]
    assert 200 < curve["xs"].size < 500
    assert curve["ys"] == close(stats.binom(10**6, 0.5).pmf(curve["xs"]))


def test_the_central_curve_is_the_reference():
    curve = layer(opened("dist=noncentral_chi_square&df=5&nc=4").density, 1, "reference")[0]
    assert curve["ys"] == close(stats.chi2(5).pdf(curve["xs"]))


def test_axes_hold_until_the_curve_has_left_and_a_zoom_holds_regardless():
    page = opened("")
    first = page.scene.axis
    do(page, "enter", "mu", "0.5")
    do(page, "enter", "mu", "9", live=True)
    assert page.scene.axis == first
    frame(page, Input("live", value=False))
    assert page.scene.axis.start < 7 < 11 < page.scene.axis.end
    do(page, "act", "zoom", "11:12")
    do(page, "enter", "mu", "0")
    assert page.scene.axis.limits == (11, 12)


def test_a_large_sample_waits_for_the_drag_to_end():
    page = opened("samples=10")
    for key, text in (("samples", "1000000"), ("mu", "1"), ("mu", "2")):
        do(page, "enter", key, text, live=True, jobs=False)
    assert (frame(page).wants, page.scene.binned.sample.size) == ({}, QUICK_DRAWS)
    assert "Preview" in "".join(page.slots().values())
    assert len(frame(page, Input("live", value=False)).wants) == 1
    finish(page)
    assert page.scene.binned.sample.size == 10**6
    for plot in (page.density, page.cumulative):
        assert max(row["xs"].size for row in layer(plot, 1, "sample")) <= 1000


def test_at_most_four_pins():
    page = opened("")
    for mu in "0012345":
        do(page, "enter", "mu", mu)
        do(page, "act", "pin")
    assert [pin.mu for pin in page.state.pins] == [0, 1, 2, 3]

"""The map as a component, and what a move on it makes again."""

import pytest

import ogive
from explorer.pages.map.page import Map
from explorer.pages.map.view import MapView
from tests.explorer.pages import do, finish, open_page
from tests.explorer.test_reactivity import remade

VALUES = {
    "dist": ogive.Binomial(30, 0.2),
    "tab": "plane",
    "kind": "limit",
    "relation": "binomial-normal-limit",
    "knob": 50,
    "seed": 7,
}


@pytest.mark.parametrize("given", [*({key: value} for key, value in VALUES.items()), VALUES], ids=str)
def test_python_sets_every_key(given):
    (later := Map()).param.update(given)
    for page in (Map(**given), later):
        assert {key: getattr(page, key) for key in given} == given


def test_a_relation_brings_its_family_and_can_be_let_go():
    page = Map(knob=50)
    page.relation = "exponential-weibull-transformation"
    assert (page.dist.id, page.knob) == ("exponential", None)
    page.relation = ""
    assert (page.dist.id, page.relation) == ("exponential", "")


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"relation": "cousin"}, "is not known"),
        ({"knob": -4}, "knob"),
        ({"dist": ogive.Beta(), "relation": "binomial-normal-limit"}, "one of those of beta"),
    ],
)
def test_a_bad_value_changes_nothing(bad, cause):
    page = Map(knob=50)
    with pytest.raises(ValueError, match=cause):
        page.param.update(bad)
    assert (page.dist, page.relation, page.knob) == (ogive.Binomial(), "", 50)


def test_trails_stay_for_the_same_family_only():
    def trails():
        return [each.name for each in page.drawing("main").series if "grows" in each.name]

    page = open_page(MapView, "tab=plane&dist=gamma")
    do(page, "enter", "shape", "7", jobs=False)
    assert len(trails()) == 2
    do(page, "enter", "dist", "poisson", jobs=False)
    assert trails() == []
    finish(page)
    assert trails() == ["Poisson as μ grows"]


def test_the_knob_leaves_the_board_alone():
    assert remade("/map", "", "enter", "knob", "50") & {"main", "other", "atlas", "tabs"} == {"main", "other"}

"""The map as a component, and what a move on it makes again."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest

import ogive
from explorer.pages.map import board, grid
from explorer.pages.map.page import Map
from explorer.pages.map.view import MapView
from tests.engine.cases import every_family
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


def test_a_crowded_family_has_every_sign_but_one_kind_of_arrow():
    def kinds(pattern):
        return set(re.findall(pattern + r"(\w+)", page.slots()["atlas"]))

    page = open_page(MapView, "dist=normal")
    assert kinds('<path class="') == {"limit"}
    assert kinds('class="sign ') == {"special", "limit", "transformation", "sum"}
    do(page, "act", "relation", "normal-lognormal-transformation")
    assert kinds('<path class="') == {"transformation"}
    do(page, "enter", "dist", "binomial")
    assert kinds('<path class="') == kinds('class="sign ') > {"limit"}


def pixels(route):
    """Each pixel of an arrow, with the axis along which it runs."""
    found = set()
    for start, end in pairwise(route.points):
        (axis,) = np.flatnonzero(start != end)
        found |= {(*point, axis) for point in np.linspace(start, end, int(abs(end - start).sum()) + 1).round().tolist()}
    return found


@every_family
def test_arrows_and_signs_keep_clear_of_nodes_and_of_each_other(family):
    shown = open_page(MapView, f"dist={family.id}").state.shown
    routes = board.routes(family.id, shown)
    nodes, signs = np.array(list(grid.PLACES.values())), np.array([route.sign for route in routes])
    runs = {route.name: pixels(route) for route in routes}

    def from_nodes(points):
        return (np.abs(points[:, None] - nodes) - grid.HALF_NODE).max(axis=2).min()

    assert from_nodes(signs) > grid.SIGN_RADIUS
    assert ((signs >= grid.SIGN_RADIUS) & (signs <= grid.SIZE - grid.SIGN_RADIUS)).all()
    for route in routes:
        points = np.array(list(runs[route.name]))[:, :2]
        assert from_nodes(points) == 0, route.name
        assert np.hypot(*(points[:, None] - signs).T).min() == grid.SIGN_RADIUS, route.name
        assert abs(route.points[-1] - route.points[-2]).sum() >= board.HEAD, route.name
        for end, point in ((route.relation.source, route.points[0]), (route.relation.target, route.points[-1])):
            assert np.abs(point - grid.PLACES[end.id]).max() <= grid.PITCH[0] / 2, route.name
    for one, other in combinations(routes, 2):
        if other.relation.kind not in board.drawn_with(one.relation.kind, shown):
            continue
        lines = {(each.relation.kind, each.relation.source is family) for each in (one, other)}
        assert len(lines) == 1 or not runs[one.name] & runs[other.name], (one.name, other.name)

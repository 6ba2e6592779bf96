"""The pages as Panel components, from Python."""

import inspect
import subprocess
import sys
from urllib.parse import parse_qsl

import panel as pn
import param
import pytest
from bokeh.document import Document

import ogive
from explorer.page.component import view_of
from tests.explorer.pages import open_page
from tests.released.record import QUESTIONS

NAMES = [
    "Explore",
    "Map",
    "Multivariate",
    "Dice",
    "Birthday",
    "Sums",
    "MonteCarlo",
    "Limits",
    "Power",
    "Fit",
    "ChiSquare",
    "Tables",
]
BY_ROUTE = {view_of(page).route: page for page in map(ogive.pages.__dict__.get, ogive.pages.__all__)}
TYPES = (param.Number, param.Boolean, param.String, param.Selector, param.ClassSelector)
every_page = pytest.mark.parametrize("page_type", BY_ROUTE.values(), ids=lambda each: each.__name__)


def keys_of(page_type):
    return list(view_of(page_type).state_type.fields())


def values_of(page):
    return {key: getattr(page, key) for key in keys_of(type(page))}


def test_the_front_door_loads_panel_only_for_the_pages():
    program = "import sys, ogive; print('panel' in sys.modules); ogive.pages.Dice; print('panel' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["False", "True"]


def test_the_fixed_names():
    assert set(NAMES) <= set(ogive.pages.__all__)


@every_page
def test_each_key_is_a_typed_and_documented_parameter_that_the_browser_cannot_set(page_type):
    page = page_type()
    assert isinstance(page, pn.viewable.Viewable)
    assert len(inspect.getdoc(page_type)) > 60
    for key in keys_of(page_type):
        assert isinstance(page.param[key], TYPES), key
        assert page.param[key].doc, key
        assert not hasattr(pn.custom.JSComponent, key), key
    assert not set(page.get_root(Document()).data.properties()) & set(keys_of(page_type))


@every_page
def test_a_bad_value_raises_and_nobody_sees_it(page_type):
    page, seen = page_type(), []
    before = values_of(page)
    page.param.watch(seen.append, keys_of(page_type))
    for key in keys_of(page_type):
        for bad in (object(), "no such thing", float("nan"), ("?",), -1e305):
            if (page_type.__name__, bad) == ("Explore", -1e305) and key in ("x", "x2"):
                continue
            with pytest.raises(ValueError, match=key):
                setattr(page, key, bad)
            with pytest.raises(ValueError, match=key):
                page_type(**{key: bad})
    assert (values_of(page), seen) == (before, [])
    with pytest.raises(TypeError, match="has no parameter 'colour'"):
        page_type(colour="red")


@pytest.mark.parametrize("link", [each for each in QUESTIONS["links"] if each.partition("?")[0] in BY_ROUTE])
def test_python_values_give_the_page_that_the_link_gives(link):
    route, _, query = link.partition("?")
    page_type = BY_ROUTE[route]
    view = open_page(view_of(page_type), query, jobs=False)
    given = {key: value for key, value in view.published().items() if key in dict(parse_qsl(query))}
    page = page_type(**given)
    assert {key: getattr(page, key) for key in {*keys_of(page_type), *view.published()}} == view.published()
    later = page_type()
    later.param.update(**given)
    assert {key: getattr(later, key) for key in given} == given


def test_the_designs_example():
    page = ogive.pages.Explore(dist=ogive.NoncentralT(df=10, nc=2), x=4)
    mean = pn.bind(lambda d: d.mean(), page.param.dist)
    page.dist = page.dist.replace(nc=3)
    assert (mean(), page.x) == (ogive.NoncentralT(10, 3).mean(), 4)
    assert repr(page) == "Explore(dist=NoncentralT(df=10.0, nc=3.0), x=4.0)"


def test_what_follows_from_a_value_is_set_too():
    page = ogive.pages.Explore(x=1)
    page.prob = 0.01
    assert (page.x, page.prob) == (None, 0.01)
    page.param.update(region="between", x=2, x2=-1)
    assert (page.x, page.x2, page.prob) == (-1, 2, None)
    page.dist = ogive.Poisson(3)
    assert (page.x, page.x2) == (None, None)
    page.param.update(dist=ogive.Gamma(), x=1, x2=2, levels=[0.1, 0.9], pins=[ogive.Normal()])
    assert (page.x, page.x2, page.levels, page.pins) == (1, 2, (0.1, 0.9), (ogive.Normal(),))


def test_a_value_that_is_given_again_holds():
    page = ogive.pages.Explore(x=1)
    page.param.update(dist=ogive.Gamma(), x=1)
    assert page.x == 1


def test_two_pages_share_nothing():
    first, second = ogive.pages.Explore(), ogive.pages.Explore()
    first.param.update(dist=ogive.Gamma(), pins=(ogive.Normal(),), digits=3)
    assert values_of(second) == values_of(ogive.pages.Explore()) != values_of(first)


def test_a_widget_can_stand_for_a_value():
    slider = pn.widgets.FloatSlider(value=1, start=0, end=5)
    page = ogive.pages.Explore(dist=pn.bind(ogive.Normal, mu=slider), x=slider)
    for value in (2, 3):
        slider.value = value
        assert (page.dist, page.x) == (ogive.Normal(value, 1), value)

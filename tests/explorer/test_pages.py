"""What every page owes its links and its controls."""

import contextlib
import random
import re
from urllib.parse import parse_qsl

import pytest

import engine
from explorer.page.component import view_of
from explorer.page.frames import Input, take
from explorer.pages import ROOT
from explorer.serving.server import PAGES
from tests.explorer.pages import do, frame, open_page

every_page = pytest.mark.parametrize("page_type", list(map(view_of, PAGES.values())), ids=PAGES)


def state_at(page_type, link):
    state = page_type.state_type()
    state.open(link)
    return state


# Links of these forms have been released, and must open whole in every later release.
RELEASED = [
    ("/map", "dist=gamma&shape=2&scale=1&tab=plane&kind=sum&relation=exponential-gamma-sum&knob=5&seed=2"),
    ("/sums", "dist=cauchy&loc=0&scale=2&size=7&statistic=siqr&versus=median&repeats=500&seed=2"),
    ("/monte-carlo", "dist=chi&df=3&tab=reject&tries=50&seed=2&envelope=fitted&multiplier=5&bits=10"),
    ("/monte-carlo", "dist=chi&df=3&tab=race&target=gamma&setting=2.5&size=1000&runner=2"),
    ("/fit", "data=michelson&dist=normal&hold=sigma:80&curve=2&column=1&counts=0&group=2&omit=1+3"),
    ("/fit", "data=own&dist=gamma&tab=line&x=2&y=1&errors=0&degree=3&separator=tab&decimal=comma&sheet=2"),
    ("/limits", "level=0.95&observed=5&background=8&measured=1&error=2&bound=-1&successes=4&trials=9&n=7&mean=1&sd=3"),
    (
        "/limits",
        "tab=coverage&seed=2&values=1+2&errors=1+3&sigmas=5&sides=1&method=t&size=9&signal=1&noise=2&chance=0.5",
    ),
    ("/limits", "tab=propagation&p=1e-7&function=ratio&x=1&sx=0.1&y=5&sy=0.2&rho=0.5"),
    ("/power", "test=anova&effect=0.25&n=20&alpha=0.01&groups=3&sides=1&solve=n&power=0.9"),
    ("/dice", "dice=4&sides=3&weights=1+0.5+1/3&rolls=500&seed=2&pattern=2+2&counts=5+1+0&expected=1+2+1"),
    ("/birthday", "people=88&days=366&rooms=50&seed=2&axes=log"),
    ("/birthday", "people=5056937541&days=18446744073709551616"),
    ("/chi-square", "df=7.5&chi2=30&nc=2&curves=3+30&floor=1e-20&normal=1&fisher=1&wilson_hilferty=1"),
    ("/chi-square", "df=3&level=1e-7"),
    ("/tables", "table=f&alpha=0.01&trials=5&rows=1..3+inf&columns=2+inf&digits=4"),
    ("/tables", "table=family&dist=gamma&shape=2&scale=3&vary=scale&rows=1..2:0.5&columns=1/6"),
    ("/multivariate", "samples=50&seed=2&mu1=1&mu2=2&sigma1=3&sigma2=4&rho=-0.5&given=0"),
    ("/multivariate", "tab=counts&cov=2+1:1+2&a=4&b=2&c=0&draws=6&outcome=3+3+0"),
]


@pytest.mark.parametrize(("route", "query"), RELEASED)
def test_released_links_open_whole(route, query):
    page = open_page(view_of(PAGES[route]), query)
    assert (page.state.notes, page.link()) == ((), dict(parse_qsl(query)))


@every_page
@pytest.mark.parametrize("text", ["nan", "a?b", "1e999", "<b>", "-1:-2", "\x00"])
def test_a_bad_value_in_a_link_takes_its_default_with_a_note(page_type, text):
    state = state_at(page_type, {})
    for key in state.link_keys():
        bad = state_at(page_type, {key: text})
        assert bad.link() == state.link(), key
        assert [note.split(" = ")[0] for note in bad.notes] == [key]


VALUES = "0|1|2|3|7|20|30|0.5|0.999|1e-9|1e-300|-1|1000|99999|1e6|1e9|2^64|1/3|inf|x|1 1|0 0 1|3 0 2|1..4|0.5 1|1e6 1|"


def controls(page):
    """What the page offers at the moment: (kind, key, the values that its markup has for it)."""
    html = "".join(page.slots().values())
    for tag in re.findall(r"<(?:input|button)[^>]*data-(?:enter|slide|act)=[^>]*>", html):
        kind, key = re.search(r'data-(enter|slide|act)="(\w+)"', tag).groups()
        value = re.search(r' value="([^"]*)"', tag)
        if kind == "slide":
            yield kind, key, [0, 1, 17, 10**6]
        elif 'type="text"' in tag:
            yield kind, key, VALUES.split("|")
        else:
            yield kind, key, ["0", "1"] if "checkbox" in tag else [value[1] if value else ""]
    for key, options in re.findall(r'<select[^>]*data-enter="(\w+)"(.*?)</select>', html, re.S):
        yield "enter", key, re.findall(r'value="([^"]*)"', options)


def walk(page_type, seed, steps):
    """Background jobs are left waiting: they have tests of their own, and some take a second."""
    rng, page = random.Random(seed), open_page(page_type, "", jobs=False)
    layout = (ROOT / page.name / "layout.html").read_text(encoding="utf-8")
    gestures = [("act", name, None) for name in re.findall(r'point="(\w+)"', layout)]
    families = [("enter", "dist", list(engine.FAMILIES))]
    for _ in range(steps):
        kind, key, values = rng.choice([*controls(page), *gestures, *families])
        value = rng.choice(values) if values else f"{rng.gauss(1, 3)}:{rng.gauss(0, 3)}"
        do(page, kind, key, value, live=kind == "slide" and rng.random() < 0.5, jobs=False)
        twin = state_at(page_type, page.link())
        assert twin.notes == (), (kind, key, value)
        assert twin.link().items() >= page.link().items(), (kind, key, value)


@every_page
@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_visitor_breaks_nothing_and_always_has_a_link(page_type, seed):
    walk(page_type, seed, 120)


FORGED = ["", "-1", "7", "-999999999", "1" + "0" * 30, "nan:nan", "1e308:-1e308", "2^64", "1 1 1", "<forged>"]


@every_page
def test_no_forged_action_gets_past_the_limits_of_a_link(page_type):
    """An action may raise, and the visitor is then told so. The state must stay one that a link could ask for."""
    for action in open_page(page_type, "", jobs=False).actions():
        page = open_page(page_type, "", jobs=False)
        for value in FORGED:
            with contextlib.suppress(ValueError, LookupError):
                take(page, [Input("act", action, value)])
            frame(page)
            assert "<forged>" not in "".join(page.slots().values())
            assert state_at(page_type, page.link()).notes == (), (action, value)

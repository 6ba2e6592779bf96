"""What holds for every page: a frame shows nothing stale, renders only what changed, and can travel."""

import copy
import html
import pickle
import random
import re

import pytest

from explorer import pages
from explorer.page.component import view_of
from explorer.page.frames import Input
from tests.explorer.pages import do, finish, frame, open_page
from tests.released.record import QUESTIONS

VIEWS = {view.route: view for view in map(view_of, pages.components())}
LINKS = [link for link in QUESTIONS["links"] if link.partition("?")[0] in VIEWS]
every_page = pytest.mark.parametrize("view", VIEWS.values(), ids=lambda view: view.name)


def moves(page):
    """What a visitor can do with the controls that the page shows."""
    text, found = "".join(page.slots().values()), []
    for key, top in re.findall(r'data-slide="(\w+)" min="0" max="(\d+)"', text):
        found += [("slide", key, round(int(top) * share)) for share in (0.1, 0.3, 0.5)]
    found += [("enter", key, value) for value, key in re.findall(r'value="([^"]*)" data-enter="(\w+)"', text)]
    for key, options in re.findall(r'<select[^>]* data-enter="(\w+)"(.*?)</select>', text, re.S):
        found += [("enter", key, value) for value in re.findall(r'value="([^"]*)"', options)[:3]]
    found += [("enter", key, on) for key in re.findall(r'checkbox" data-enter="(\w+)"', text) for on in "01"]
    found += [("enter", key, "?") for key in re.findall(r'type="text"[^>]* data-enter="(\w+)"', text)[:2]]
    buttons = re.findall(r'<button[^>]* data-act="(\w+)"(?: value="([^"]*)")?', text)
    return found + [("act", name, html.unescape(value)) for name, value in buttons[:8]]


def shown(page):
    made = frame(page)
    return made.slots, made.drawings, made.descriptions, made.query


def without_results(page):
    twin = copy.copy(page)
    twin.store.results.clear()
    return twin


@pytest.mark.parametrize("link", LINKS)
def test_after_any_moves_a_page_shows_what_it_would_work_out_afresh(link):
    route, _, query = link.partition("?")
    page, chooser = open_page(VIEWS[route], query, jobs=False), random.Random(link)
    for _ in range(6):
        move = chooser.choice(moves(page))
        do(page, *move, live=move[0] == "slide" and chooser.random() < 0.5, jobs=False)
        assert shown(page) == shown(without_results(page)), move


@pytest.mark.parametrize("link", LINKS)
def test_a_page_travels_to_a_helper_process_with_all_that_it_has_worked_out(link):
    route, _, query = link.partition("?")
    page = open_page(VIEWS[route], query)
    twin = pickle.loads(pickle.dumps(page))
    results = dict(twin.store.results)
    assert (shown(twin), frame(twin).wants) == (shown(page), {})
    assert [name for name, result in results.items() if twin.store.results[name] is not result] == []


@every_page
def test_a_frame_in_which_nothing_happened_renders_nothing(view):
    page = open_page(view, "")
    results = dict(page.store.results)
    frame(page, Input("act", "dismiss", ""))
    assert [name for name, result in page.store.results.items() if results.get(name) is not result] == []


@every_page
def test_a_frame_that_is_dropped_leaves_the_page_as_it_was(view):
    page = open_page(view, "")
    before = shown(page)
    for move in random.Random(1).sample(moves(page), 5):
        do(copy.copy(page), *move, jobs=False)
    assert shown(page) == shown(without_results(page)) == before


def remade(route, query, *move):
    """The slots and plots that a move makes again."""
    page = open_page(VIEWS[route], query)
    results = dict(page.store.results)
    do(page, *move)
    fresh = [name for name, result in finish(page).store.results.items() if results.get(name) is not result]
    return {name.split()[1] for name in fresh if name.startswith(("slot ", "packed "))}


@pytest.mark.parametrize(
    ("route", "move", "changed", "untouched"),
    [
        ("/", ("enter", "digits", "3"), {"summary", "quantiles"}, {"density", "cumulative", "parameters", "legend"}),
        ("/", ("enter", "mu", "0.1"), {"density", "summary"}, {"toolbar", "tabs", "about", "higher"}),
        ("/", ("enter", "seed", "2"), {"density", "summary"}, {"calculator", "quantiles", "parameters"}),
    ],
)
def test_a_move_renders_only_what_depends_on_it(route, move, changed, untouched):
    found = remade(route, "", *move)
    assert (changed - found, untouched & found) == (set(), set())

"""Explore's tabs of approximations and of the generating function."""

import html
import re

import numpy as np
import pytest
from scipy import stats

import engine
from explorer.pages.explore.card import TEXTS
from explorer.pages.explore.view import ExploreView
from tests.engine.cases import close
from tests.explorer.pages import do, layer, open_page

COIN = "dist=binomial&n=100&p=0.5"


def opened(query):
    return open_page(ExploreView, f"{query}&samples=0")


def errors(query):
    """The cells of each row by its title, and the headings under "Method"."""
    text = opened(f"{query}&tab=approximations").slots()["higher"]
    rows = (re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.S) for row in text.split("<tr>")[1:])
    cleaned = ([html.unescape(re.sub(r"<[^>]*>", "", cell)).strip() for cell in row] for row in rows)
    return {title: cells for title, *cells in cleaned}


def number(text):
    return float(text.replace("−", "-"))


@pytest.mark.parametrize("given", [COIN, "formula=sum(bernoulli(0.5),100)"])
def test_the_continuity_correction_at_both_ends(given):
    table = errors(f"{given}&region=between&x=45&x2=55")
    exact = stats.binom(100, 0.5).cdf(55) - stats.binom(100, 0.5).cdf(44)
    assert (table["Method"][0], table["Exact"][0], table["Normal"][0]) == ("P(45 ≤ X ≤ 55)", f"{exact:.6f}", "0.728668")
    assert number(table["Normal"][1]) == close((2 * stats.norm.cdf(1.1) - 1) / exact - 1, 5e-4)


@pytest.mark.parametrize(
    ("query", "events", "first"),
    [
        ("region=lower&x=45&strict=1", ["P(X < 45)", "P(X ≥ 45)"], stats.norm.cdf(-1.1)),
        ("region=upper&x=45&strict=1", ["P(X ≤ 45)", "P(X > 45)"], stats.norm.cdf(-0.9)),
        (
            "region=outside&x=45&x2=55&strict2=1",
            ["P(X ≤ 45 or X > 55)", "Between"],
            stats.norm.cdf(-0.9) + stats.norm.sf(1.1),
        ),
    ],
)
def test_the_headings_name_the_events(query, events, first):
    table = errors(f"{COIN}&{query}")
    assert table["Method"][::2] == events
    assert [number(text) for text in table["Normal"][::2]] == close([first, 1 - first], 5e-6)


def test_subtraction_loses_a_far_tail():
    assert errors("x=1")["1 − cdf"][2:] == ["0.158655", "< 1e-9"]
    assert number(errors("x=8")["1 − cdf"][2]) == close(1 - stats.norm.cdf(8), 5e-6)
    assert [number(text) for text in errors("x=9")["1 − cdf"][2:]] == [0, -1]


def test_the_textbook_sum_underflows():
    table = errors("dist=poisson&mu=1000&region=lower&x=1000")
    assert [number(text) for text in table["Textbook sum"][:3]] == [0, -1, 1]
    assert table["1 − cdf"][0] == f"{stats.poisson.cdf(1000, 1000):.6f}"


def test_the_plot_has_both_bounds_and_reaches_the_last_digit():
    drawing = opened(f"{COIN}&region=between&x=45&x2=55&tab=approximations").extra
    assert [line["xs"][0] for line in layer(drawing, 1, "region")] == [44, 55]
    x, error = next(each for each in drawing.series if each.name.startswith("1 − cdf")).columns
    tail = stats.binom(100, 0.5).sf(x)
    assert (error[tail > 1e-6] == 1e-9).all()
    assert set(error[tail < 1e-17]) == {1}


def test_the_generating_function():
    page = opened("dist=binomial&n=5&p=0.3&tab=moments")
    do(page, "enter", "transform", "pgf")
    z, logs = page.extra.series[0].columns
    assert (z[0], z[-1], page.link()["transform"]) == (0, 1, "pgf")
    assert np.exp(logs) == close((0.7 + 0.3 * z) ** 5)
    assert "(1-p+pz)^n" in page.slots()["extra_title"]
    do(page, "enter", "dist", "normal")
    assert page.extra.y_label == "φ(t)"
    assert "G(z)" not in page.slots()["extra_title"]


@pytest.mark.parametrize("name", [name for name, family in engine.FAMILIES.items() if family.discrete])
def test_every_discrete_family_shows_its_generating_function(name):
    page = opened(f"dist={name}&tab=moments&transform=pgf")
    d, (z, logs) = page.state.dist, page.extra.series[0].columns
    k = np.arange(1000)
    assert np.exp(logs) == close(z[:, None] ** k @ d.pmf(k))
    assert TEXTS[name].get("pgf", r"\sum") in html.unescape(page.slots()["extra_title"])

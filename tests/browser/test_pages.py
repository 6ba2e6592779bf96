"""The other pages in real Chromium. Expected numbers come from the handbooks, SciPy or exact arithmetic."""

import csv
import math
import re

import pytest
from playwright.sync_api import expect
from scipy import stats

from explorer.serving.server import PAGES
from tests.browser.visitor import PHONE, shown
from tests.engine.cases import close

ROUTES = [route[1:] for route in PAGES]


@pytest.mark.parametrize(
    "link",
    [
        *ROUTES,
        "?dist=binomial&region=outside&pins=normal:6:2",
        "multivariate?tab=multinormal",
        "?dist=doubly_noncentral_f&tab=about",
        "?dist=f&tab=approximations",
        "monte-carlo?tab=race&size=1000",
    ],
)
def test_on_a_phone_nothing_scrolls_sideways_and_every_control_has_a_name(visit, link):
    page = visit(link, PHONE, is_mobile=True).page
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    snapshot = page.locator("body").aria_snapshot()
    controls = re.findall(r"- '?(?:slider|textbox|combobox|button|checkbox|radio|link)\b.*", snapshot)
    assert len(controls) > 10
    assert [each for each in controls if not re.match(r"- '?\w+ \"", each)] == []


def test_the_header_leads_to_every_page(visit):
    visitor = visit()
    for name in (
        "Map",
        "Multivariate",
        "Dice",
        "Birthdays",
        "Sums",
        "Monte Carlo",
        "Limits",
        "Power",
        "Fit",
        "χ² charts",
        "Tables",
    ):
        visitor.click("link", name)
        expect(visitor.page).to_have_title(f"{name} · Ogive")
        visitor.settle()
        assert name == "Tables" or visitor.page.evaluate("document.documentElement.scrollHeight") <= 768


def test_dice_settle_on_the_exact_values(visit):
    visitor = visit("dice?dice=5&sides=6")
    assert visitor.table("patterns")["One pair 2 + 1 + 1 + 1"][::3] == ["0.462963", "3600"]
    assert visitor.page.locator(".die").count() == 5
    visitor.click("button", "100,000 times")
    expect(visitor.page.get_by_text("rolling…")).to_be_hidden()
    assert abs(float(visitor.table("patterns")["Two pairs 2 + 2 + 1"][1]) - 1800 / 7776) < 0.006
    visitor.click("button", "Load the last face")
    assert float(visitor.table("patterns")["Five of a kind 5"][0]) == shown((5 + 3**5) / 8**5)
    assert visitor.link() == {"dice": "5", "sides": "6", "weights": "1 1 1 1 1 3", "rolls": "100001"}
    visitor.type("dice", "21")
    expect(visitor.page.locator("#problem-dice")).to_contain_text("from 1 to 20")


def test_work_that_ends_while_the_page_connects_is_all_shown(visit):
    visitor = visit("dice?counts=30+20+10+20+20+20&rolls=100000")
    expect(visitor.page.locator(".die")).to_have_count(5)
    expect(visitor.page.get_by_text("Exact significance")).to_be_visible()


def test_the_significance_of_counts(visit):
    visitor = visit("dice")
    assert visitor.table("significance")["Exact significance"][0] == "0.0200617"
    visitor.type("counts", "9,1")
    assert float(visitor.table("significance")["Exact significance"][0]) == shown(22 / 1024)
    visitor.click("button", "Weldon’s dice")
    expect(visitor.page.get_by_text("Simulated significance")).to_be_visible(timeout=30_000)
    table = visitor.table("significance")
    assert table["Pearson’s approximation"][1] == "χ² = 35.494 on 10 df"
    assert "±" in table["Simulated significance"][0]
    expect(visitor.page.get_by_text("W. F. R. Weldon (1894)")).to_be_visible()


def test_birthdays(visit):
    visitor = visit("birthday?people=23&days=365")
    assert visitor.text("shared") == "0.507297"
    assert visitor.table("thresholds")["People needed"] == ["23", "41", "57", "70"]
    visitor.type("people", "88")
    assert visitor.table("questions")["At least three share one"][0] == "0.511065"
    lit = visitor.page.locator(".calendar .match").all_inner_texts()
    assert sum(map(int, lit)) + visitor.page.locator(".calendar .one").count() == 88
    visitor.page.mouse.click(*visitor.pixel(30, plot="curves"))
    visitor.click("button", "1,000 rooms")
    exact = 1 - math.perm(365, 30) / 365**30
    assert float(visitor.text("shared")) == shown(exact)
    assert abs(int(visitor.text("tally").split()[0]) / 1001 - exact) < 0.06
    visitor.click("button", "64-bit hash")
    visitor.type("people", "2")
    assert float(visitor.text("shared")) == shown(2.0**-64)
    assert visitor.table("questions")["All birthdays differ"][0] == "1 − 5.42101e-20"


def test_chi_square_charts(visit):
    visitor = visit("chi-square?df=10&chi2=18.307")
    assert visitor.text("p-value") == "0.0500006"
    visitor.type("df", "30")
    assert [cells[1] for cells in visitor.table("approximations").values()][1:] == ["0.034", "0.0085", "0.00039"]
    assert "suspiciously good" in visitor.text("meaning")
    visitor.type("level", "1e-15")
    assert float(visitor.box("chi2")) == shown(stats.chi2(30).isf(1e-15))
    visitor.type("level", "5%")
    visitor.type("nc", "12")
    assert float(visitor.text("power")) == shown(stats.ncx2(30, 12).sf(stats.chi2(30).isf(0.05)))


@pytest.mark.parametrize(
    ("chart", "x", "y"),
    [
        ("levels", math.log10(40), math.log10(stats.chi2(20).sf(40))),
        ("reduced", math.log10(20), 2),
        ("ratio", math.log10(20), math.log10(stats.chi2(20).sf(40))),
        ("density", 40, None),
    ],
)
def test_a_click_on_any_chart_moves_the_point(visit, chart, x, y):
    visitor = visit("chi-square?df=20&chi2=10" if chart == "density" else "chi-square")
    visitor.page.mouse.click(*visitor.pixel(x, y, chart))
    visitor.settle()
    df, chi2 = (float(visitor.link()[key]) for key in ("df", "chi2"))
    assert (df, chi2) == close((20, 40), 0.06)
    assert float(visitor.text("p-value")) == shown(stats.chi2(df).sf(chi2))


def test_tables_are_edited_downloaded_and_printed(visit):
    visitor = visit("tables")
    assert visitor.table("table")["10"][3] == "18.3070"
    visitor.page.select_option("#menu-table", "t")
    visitor.settle()
    visitor.type("rows", "2.5 inf")
    assert float(visitor.table("table")["2.5"][5]) == shown(stats.t(2.5).ppf(0.975))
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("link", name="CSV").click()
    assert list(csv.reader(download.value.path().read_text().splitlines()))[2][::6] == ["inf", "1.95996"]
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("link", name="LaTeX").click()
    assert r"$\infty$ & $0.253347$" in download.value.path().read_text()
    visitor.page.select_option("#menu-table", "family")
    visitor.settle()
    visitor.pick("Erlang")
    expect(visitor.page.get_by_text("Quantiles: Gamma")).to_be_visible()
    assert float(visitor.table("table")["5"][4]) == shown(stats.gamma(5).median())

    paper = visit("tables?table=binomial_limits&digits=9", {"width": 718, "height": 1000}).page
    paper.emulate_media(media="print")
    expect(paper.locator("#box-rows")).to_be_hidden()
    assert paper.evaluate("document.documentElement.scrollWidth") <= 718


def test_the_binormal(visit):
    visitor = visit("multivariate?sigma1=2&sigma2=1&rho=0.5&samples=100000")
    for z, (exact, share) in enumerate(list(visitor.table("content").values())[1:], 1):
        assert float(exact) == shown(1 - math.exp(-z * z / 2))
        assert abs(float(share) - float(exact)) < 0.008
    assert float(visitor.table("ellipse")["Angle of the major axis"][0][:-1]) == shown(
        math.degrees(math.atan(2 / 3)) / 2
    )
    width, height = visitor.on_plot("main", "[view.frame.bbox.width, view.frame.bbox.height]")
    assert width == close(height, 0.02)
    visitor.page.mouse.click(*visitor.pixel(-3, plot="main"))
    visitor.settle()
    assert float(visitor.box("given")) == close(-3, 0.03)
    assert float(visitor.table("ellipse")["Mean of y in the slice"][0]) == shown(float(visitor.box("given")) / 4)


def test_the_multinormal_refuses_a_bad_matrix_until_it_fits(visit):
    visitor = visit("multivariate?tab=multinormal&cov=1+0:0+1")
    visitor.type("cov12", "1.5")
    expect(visitor.page.locator("#problem-cov12")).to_contain_text("positive definite")
    visitor.type("cov22", "4")
    assert visitor.link()["cov"] == "1 1.5:1.5 4"
    visitor.page.select_option("#menu-dimensions", "5")
    visitor.settle()
    assert float(visitor.table("content")["2 σ"][0]) == shown(stats.chi2(5).cdf(4))


def test_the_urn(visit):
    visitor = visit("multivariate?tab=counts&a=4&b=2&c=0&draws=6")
    visitor.page.mouse.click(*visitor.pixel(0.5, 0.01, "other"))
    visitor.settle()
    assert visitor.table("counts")["P(3, 3, 0)"] == ["0.219479", "0"]
    visitor.type("b", "5")
    assert float(visitor.table("counts")["P(3, 3, 0)"][1]) == shown(4 * 10 / math.comb(9, 6))

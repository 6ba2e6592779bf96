"""The card, the approximations, the map, the sums and the Monte Carlo page in real Chromium."""

import math
import re

from playwright.sync_api import expect
from scipy import stats

import engine
from tests.browser.visitor import shown
from tests.engine.cases import close


def test_the_card(visit):
    visitor = visit("?dist=gamma&shape=2&scale=4&x=3", permissions=["clipboard-read", "clipboard-write"])
    visitor.click("radio", "About")
    assert visitor.table("others")["Rate 1/θ"][0] == "0.25"
    visitor.click("button", "Copy the code for R")
    assert "pgamma(3, shape=2, scale=4)" in visitor.page.evaluate("navigator.clipboard.readText()")
    visitor.click("button", "Walck’s figure 13")
    assert (visitor.box("shape"), visitor.link()["pins"]) == ("5", "gamma:2:1")
    visitor.click("link", "Exponential")
    expect(visitor.page).to_have_title("Exponential · Ogive")


def test_the_approximations(visit):
    visitor = visit("?dist=poisson&mu=100&region=lower&x=50")
    visitor.click("radio", "Approximations")
    assert visitor.table("errors")["Normal"][:2] == ["3.71067e-7", "14.45"]
    visitor.pick("Cauchy")
    visitor.click("button", "Noncentral F")
    assert list(visitor.table("errors"))[2:] == ["Central F", "Normal", "Cube roots", "1 − cdf"]
    expect(visitor.page.get_by_role("combobox", name="Distribution")).to_have_value("Noncentral F")


def test_the_map(visit):
    visitor = visit("map")
    assert visitor.page.locator(".node").count() == len(engine.FAMILIES)
    visitor.page.click("#node-student_t")
    visitor.click("button", "Student’s t to Normal: limit")
    assert set(visitor.page.locator(".node.near").all_inner_texts()) >= {"Normal", "Cauchy", "F"}
    visitor.type("knob", "30")
    x = stats.norm.ppf([i / 1000 for i in range(1, 1000)])
    assert float(visitor.text("distance")) == close(max(abs(stats.t(30).cdf(x) - stats.norm.cdf(x))), 0.02)
    visitor.click("button", "Student’s t to F: transformation")
    assert float(visitor.text("distance")) < 0.02
    assert visitor.link()["relation"] == "student_t-f-transformation"
    visitor.click("radio", "Skewness and kurtosis")
    visitor.type("df", "10")
    assert visitor.table("shape")["Excess kurtosis"][0] == "1"


def test_sums(visit):
    visitor = visit("sums")
    visitor.click("button", "The Cauchy mean never settles")
    expect(visitor.page.get_by_text("median, 10,000 samples", exact=True)).to_be_visible()
    table = visitor.table("findings")
    assert float(table["Mean"][1]) == close(1, 0.06)
    assert float(table["Median"][3]) == close(math.pi / 2 / math.sqrt(51), 3e-4)
    expect(visitor.page.locator("#theory-mean")).to_contain_text("central limit theorem fails")


def test_long_work_can_be_stopped_and_holds_nobody_up(visit):
    busy, other = visit("monte-carlo?tab=race&size=1e7"), visit("birthday")
    other.type("people", "41")
    assert other.text("shared") == "0.903152"
    busy.click("button", "Stop")
    busy.page.wait_for_timeout(700)
    progress = busy.page.get_attribute("progress", "value")
    busy.page.wait_for_timeout(700)
    assert busy.page.get_attribute("progress", "value") == progress
    busy.click("button", "Go on")
    expect(busy.page.locator("progress")).not_to_have_attribute("value", progress)
    busy.click("button", "Stop")


def test_inverse_transform_plays_and_pauses(visit):
    visitor = visit("monte-carlo?dist=exponential")
    visitor.click("button", "Play")
    expect(visitor.page.locator("#box-tries")).to_have_value(re.compile(r"^([4-9]|\d\d+)$"))
    visitor.click("button", "Pause")
    steps = visitor.box("tries")
    visitor.page.wait_for_timeout(1000)
    assert visitor.box("tries") == steps
    u, x = map(float, re.findall(r"= ([\d.e-]*\d)", visitor.text("story")))
    assert stats.expon.cdf(x) == close(u, 1e-3)


def test_accept_reject_and_composition(visit):
    visitor = visit("monte-carlo?dist=beta&a=2&b=2&tab=reject&tries=0")
    visitor.click("button", "+10,000")
    expect(visitor.page.locator("#story")).to_contain_text("of 10,000), 0.6667 predicted")
    assert float(re.search(r"Efficiency: (\S+)", visitor.text("story"))[1]) == close(2 / 3, 0.03)
    visitor.click("radio", "Composition")
    expect(visitor.page.locator("#story")).to_contain_text("picks part")
    part, weight = re.search(r"part (\d+), of weight ([\d.]+)", visitor.text("story")).groups()
    assert float(weight) == close(stats.poisson(2).pmf(int(part)), 5e-4)


def test_the_race_and_the_source(visit):
    visitor = visit("monte-carlo?tab=race")
    expect(visitor.page.locator("#race .fails")).to_have_text("fails", timeout=60_000)
    table = visitor.table("race")
    assert float(table["Polar"][0]) == close(4 / math.pi, 0.002)
    assert float(table["Box–Muller"][0]) == shown(1)
    assert [cells[-1] for cells in table.values()][1:] == ["not rejected"] * 9 + ["fails"]
    visitor.click("button", "Polar")
    expect(visitor.page.locator("pre")).to_contain_text("def polar")
    visitor.click("radio", "The uniform source")
    assert ["fails" in visitor.page.get_attribute(f"#serial-{index}", "class") for index in range(3)] == [
        True,
        False,
        False,
    ]


def test_the_approximations_and_the_card_follow_the_calculator(visit):
    visitor = visit("?dist=binomial&n=20&p=0.3&x=10&tab=approximations")
    assert float(visitor.table("errors")["Exact"][2]) == shown(stats.binom(20, 0.3).sf(9))
    visitor.click("radio", "About")
    assert f"holds {stats.binom(20, 0.3).sf(9):.6g}" in visitor.text("shaded")

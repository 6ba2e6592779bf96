"""An axe scan of every page, in both themes. Any finding fails, not only a serious one."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from explorer.serving.server import PAGES

TABS = [
    "?tab=about&mu=x",
    "?dist=binomial&tab=approximations&region=between",
    "monte-carlo?tab=race&size=1000",
    "multivariate?tab=multinormal",
    "fit?tab=groups&data=michelson",
    "?present=1",
    "?dist=table",
    "sums?dist=density",
    "?solve=mu,sigma",
    "?region=between&x=1&x2=2&prob=0.1&solve=sigma",
    "limits?embed=1&tab=coverage",
]


def findings(page):
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [(each["id"], each["impact"], [node["target"] for node in each["nodes"][:4]]) for each in violations]


def colour_findings(page):
    violations = Axe().run(page, options={"runOnly": ["color-contrast"]}).response["violations"]
    return [node["failureSummary"] + str(node["target"]) for each in violations for node in each["nodes"]]


@pytest.mark.parametrize("link", [*(route[1:] for route in PAGES), *TABS])
def test_axe_finds_nothing(visit, link):
    page = visit(link).page
    expect(page.locator("[aria-busy]")).to_have_count(0, timeout=20_000)
    assert findings(page) == []
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert colour_findings(page) == []


@pytest.mark.parametrize("link", ["?dist=geometric", "?formula=truncate(normal(0,1)%2B2*gamma(2,1),0,inf)", "sums"])
def test_nor_in_the_opened_modify_or_its_refusal(visit, link):
    visitor = visit(link)
    visitor.page.click("#modify summary")
    visitor.type("formula", "gama(2)")
    expect(visitor.page.get_by_role("button", name="k-th smallest")).to_be_visible()
    assert findings(visitor.page) == []
    visitor.page.emulate_media(color_scheme="dark")
    expect(visitor.page.locator("html")).to_have_attribute("data-theme", "dark")
    assert colour_findings(visitor.page) == []


def test_nor_in_the_dialogs_or_on_the_plain_page(visit, server):
    visitor = visit()
    page = visitor.page
    page.get_by_role("combobox", name="Distribution").click()
    assert findings(page) == []
    page.keyboard.press("Escape")
    page.click("[data-plot=density] .save")
    assert findings(page) == []
    visitor.click("button", "Share")
    page.get_by_text("Embed it").click()
    assert findings(page) == []
    page.set_content(page.request.get(f"{server}nothing").text())
    assert findings(page) == []

"""The power page in real Chromium."""

import re

from playwright.sync_api import expect


def test_power_is_read_and_n_is_solved_for(visit):
    visitor = visit("power?test=two_sample_t&effect=0.5&n=64&alpha=0.05")
    assert visitor.text("answer") == "0.801460"
    assert visitor.page.evaluate("document.documentElement.scrollHeight") <= 768
    visitor.page.select_option("#menu-test", "anova")
    visitor.settle()
    visitor.type("n", "20")
    assert visitor.text("answer") == "0.420390"
    expect(visitor.page.locator("#explore")).to_have_attribute("href", re.compile("noncentral_f.*df1=3&df2=76&nc=5&"))
    visitor.click("radio", "n")
    assert (visitor.text("answer"), visitor.link()["solve"]) == ("45", "n")

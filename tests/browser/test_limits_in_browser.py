"""The limits page in real Chromium."""

from scipy import stats

from tests.browser.visitor import shown


def test_from_a_poisson_limit_to_a_discovery(visit):
    visitor = visit("limits?observed=5&background=8&level=0.9")
    assert visitor.text("answer") == "4.09833"
    assert visitor.page.evaluate("document.documentElement.scrollHeight") <= 768
    visitor.type("background", "0")
    assert float(visitor.text("answer")) == shown(stats.chi2(12).ppf(0.9) / 2)
    visitor.click("radio", "σ ↔ p")
    visitor.type("sigmas", "5")
    assert float(visitor.box("p")) == shown(2 * stats.norm.sf(5))
    visitor.type("p", "1e-9")
    assert float(visitor.box("sigmas")) == shown(stats.norm.isf(0.5e-9))
    assert visitor.link() == {"tab": "sigma", "observed": "5", "p": "1e-9"}

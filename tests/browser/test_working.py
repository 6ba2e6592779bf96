"""Slow frames, and the history, in Chromium."""

from playwright.sync_api import expect

from tests.browser.visitor import PROJECTOR

PINS = ",".join(f"doubly_noncentral_t:10:{30 - k}:1000" for k in range(1, 5))
SLOW = f"?dist=doubly_noncentral_t&df=10&nc1=30&nc2=1000&pins={PINS}&view=-9:9"


def test_a_slow_frame_says_so_and_can_be_stopped_or_overtaken(visit):
    visitor = visit("?dist=gamma&shape=2")
    page, working = visitor.page, visitor.page.get_by_text("Working…")
    page.evaluate("link => Ogive.send('open', '', link)", SLOW[1:])
    expect(working).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    visitor.settle()
    expect(working).to_be_hidden()
    assert (visitor.link()["dist"], visitor.table("moments")["Mean"][0]) == ("gamma", "2")
    page.evaluate("link => Ogive.send('open', '', link)", SLOW[1:])
    expect(working).to_be_visible()
    page.evaluate("Ogive.send('open', '', 'dist=poisson&mu=7')")
    visitor.settle()
    assert visitor.table("moments")["Mean"][0] == "7"


def test_a_slow_link_opens_in_the_end(browser, server):
    with browser.new_page(viewport=PROJECTOR) as page:
        page.goto(server + SLOW)
        page.wait_for_selector("body[data-state=idle]", timeout=120_000)
        expect(page.get_by_role("combobox", name="Distribution")).to_have_value("Doubly noncentral t")
        expect(page.locator(".legend .pin")).to_have_count(4)
        expect(page.get_by_text("Working…")).to_be_hidden()


def test_a_held_key_stays_within_safaris_limit_on_the_history(visit):
    visitor = visit("?samples=0&mu=-10")
    visitor.page.evaluate(
        """() => {
          const write = history.replaceState.bind(history);
          window.writes = [];
          history.replaceState = (...all) => (writes.push(performance.now()), write(...all));
        }"""
    )
    for _ in range(130):
        visitor.page.press("#slider-mu", "ArrowRight")
        visitor.page.wait_for_selector("body[data-state=idle]")
    visitor.page.wait_for_url("**mu=3&*")
    writes = visitor.page.evaluate("writes")
    assert max(sum(start <= each < start + 30_000 for each in writes) for start in writes) < 100


def test_a_browser_that_refuses_the_history_leaves_the_page_working(visit):
    visitor = visit()
    visitor.page.evaluate("() => { history.replaceState = () => { throw new DOMException('', 'SecurityError'); }; }")
    visitor.type("mu", "3")
    assert visitor.table("moments")["Mean"][0] == "3"
    visitor.page.evaluate("delete history.replaceState")
    visitor.page.wait_for_url("**mu=3&*")

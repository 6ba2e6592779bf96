"""The fit page in real Chromium."""

import base64

import numpy as np
import pytest
from playwright.sync_api import expect


def test_a_classic_then_pasted_numbers(visit):
    visitor = visit("fit")
    page = visitor.page
    expect(page.locator("#estimates")).to_contain_text("0.61")
    expect(page.locator("#credit")).to_contain_text("Bortkiewicz")
    page.select_option("#menu-data", "own")
    page.fill("#pasted", "1,250\n2,750\n3,500")
    visitor.click("button", "Read these")
    expect(page.locator("#refusal")).to_contain_text("decimal")
    page.select_option("#menu-decimal", "comma")
    expect(page.locator("#estimates")).to_contain_text("2.5")
    visitor.type("hold_mu", "0")
    expect(page.locator("#estimates")).to_contain_text("held")
    sigma = np.mean(np.square([1.25, 2.75, 3.5])) ** 0.5
    assert list(visitor.table("estimates").values())[1] == [f"{sigma:.1f}", f"± {sigma / 6**0.5:.1f}"]


def test_files_up_to_the_limit(visit):
    visitor = visit("fit")
    page, values = visitor.page, np.random.default_rng(1).normal(50, 5, 200_000).round(4)
    text = "Länge\r\n" + "\r\n".join(f"{each:.4f}".replace(".", ",") for each in values) + "\r\nNA\r\n"
    page.set_input_files("#file", {"name": "lengths.txt", "mimeType": "text/plain", "buffer": text.encode("utf-16")})
    expect(page.get_by_role("heading", name="200,000 observations")).to_be_visible(timeout=60_000)
    assert [cells[0] for cells in visitor.table("estimates").values()] == [
        f"{values.mean():.3f}",
        f"{values.std():.4f}",
    ]
    expect(page.locator("#skipped")).to_contain_text("NA")
    page.set_input_files("#file", {"name": "big.csv", "mimeType": "text/csv", "buffer": b"1\n" * 6_000_000})
    expect(page.locator("#refusal")).to_contain_text("larger than 10 MB")
    expect(page.locator("#read")).to_contain_text("Still showing lengths.txt")


def test_own_data_is_still_there_after_the_back_button(visit):
    visitor = visit("fit")
    visitor.page.fill("#pasted", "1.5\n2.5\n6.5")
    visitor.click("button", "Read these")
    expect(visitor.page.locator("#estimates")).to_contain_text("3.5")
    visitor.click("link", "Tables")
    expect(visitor.page).to_have_title("Tables · Ogive")
    visitor.page.go_back()
    expect(visitor.page.locator("#estimates")).to_contain_text("3.5")


SMALL, LARGE = b"1.5\n2.5\n6.5\n", b"10.25\n30.75\n" * 50_000
KEYS = """() => new Promise((done) => {
  const opening = indexedDB.open("ogive");
  opening.onupgradeneeded = () => opening.transaction.abort();
  opening.onerror = (event) => (event.preventDefault(), done([]));
  opening.onsuccess = () => {
    const keys = opening.result.transaction("uploads").objectStore("uploads").getAllKeys();
    keys.onsuccess = () => (opening.result.close(), done(keys.result));
  };
})"""


def give(page, content, name):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": content})
    expect(page.locator("#read")).to_contain_text(f"Read {name}", timeout=60_000)


def expect_stored(page, count):
    for _ in range(200):
        if len(page.evaluate(KEYS)) == count:
            return
        page.wait_for_timeout(100)
    assert len(page.evaluate(KEYS)) == count


def test_the_latest_readable_file_outlasts_a_reload_and_no_other_is_kept(visit):
    page = visit("fit").page
    for content, name, stored, mean in ((LARGE, "a b.csv", 1, "20.5"), (SMALL, "small.csv", 0, "3.5")):
        give(page, content, name)
        expect_stored(page, stored)
        assert (page.evaluate("history.state.upload") is None) == bool(stored)
        page.set_input_files("#file", {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
        expect(page.locator("#refusal")).to_contain_text("empty.csv")
        page.reload()
        expect(page.locator("#read")).to_contain_text(f"Read {name}", timeout=60_000)
        expect(page.locator("#estimates")).to_contain_text(mean, timeout=60_000)
        expect(page.locator("#keeping")).to_be_empty()


@pytest.mark.parametrize(("content", "mean"), [(SMALL, "3.5"), (LARGE, "20.5")], ids=["small", "large"])
def test_a_tab_of_the_first_release_still_has_its_file(visit, content, mean):
    page = visit("fit?data=own&dist=normal").page
    page.evaluate("upload => history.replaceState({ upload }, '')", f"{base64.b64encode(content).decode()} my data.csv")
    page.reload()
    expect(page.locator("#read")).to_contain_text("Read my data.csv", timeout=60_000)
    expect(page.locator("#estimates")).to_contain_text(mean, timeout=60_000)


def test_after_a_day_any_page_deletes_a_large_file_and_its_loss_is_told(visit):
    visitor = visit("fit")
    page = visitor.page
    give(page, LARGE, "large.csv")
    expect_stored(page, 1)
    page.add_init_script("{ const now = Date.now; Date.now = () => now() + 25 * 3600 * 1000; }")
    visitor.click("link", "Tables")
    expect(page).to_have_title("Tables · Ogive")
    expect_stored(page, 0)
    page.go_back()
    expect(page.locator("#keeping")).to_contain_text("no longer kept")
    give(page, SMALL, "small.csv")
    expect(page.locator("#keeping")).to_be_empty()


@pytest.mark.parametrize(
    "refusal",
    [
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }",
        "IDBObjectStore.prototype.put = function () { this.transaction.abort(); }",
        "Object.defineProperty(window, 'indexedDB', { get() { throw new DOMException('', 'SecurityError'); } })",
    ],
    ids=["full", "aborted", "denied"],
)
def test_a_file_that_cannot_be_kept_says_so_and_no_older_one_returns(visit, refusal):
    visitor = visit("fit")
    page = visitor.page
    page.add_init_script(refusal)
    page.reload()
    visitor.settle()
    give(page, SMALL, "small.csv")
    give(page, LARGE, "large.csv")
    expect(page.locator("#keeping")).to_contain_text("cannot keep")
    page.reload()
    expect(page.locator("#keeping")).to_contain_text("no longer kept")
    visitor.settle()
    expect(page.locator("#read")).to_be_empty()

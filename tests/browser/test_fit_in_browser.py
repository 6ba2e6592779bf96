"""The fit page in real Chromium."""

import numpy as np
from playwright.sync_api import expect

from tests.engine.cases import close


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
    sigma = list(visitor.table("estimates").values())[1][0]
    assert float(sigma) == close(np.mean(np.square([1.25, 2.75, 3.5])) ** 0.5, 5.1e-5)


def test_files_up_to_the_limit(visit):
    visitor = visit("fit")
    page, values = visitor.page, np.random.default_rng(1).normal(50, 5, 200_000).round(4)
    text = "Länge\r\n" + "\r\n".join(f"{each:.4f}".replace(".", ",") for each in values) + "\r\nNA\r\n"
    page.set_input_files("#file", {"name": "lengths.txt", "mimeType": "text/plain", "buffer": text.encode("utf-16")})
    expect(page.get_by_role("heading", name="200,000 observations")).to_be_visible(timeout=60_000)
    assert [float(cells[0]) for cells in visitor.table("estimates").values()] == close(
        [values.mean(), values.std()], 1e-5
    )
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

"""A page shows a true minus, and a copy has the hyphen that a spreadsheet needs."""

from playwright.sync_api import expect

GROUPS = "dose -1,run 2e-3\n-1.5,0.0000001\n-2.5,0.0000003\n-3.5,0.0000002"
SELECT = """row => {
  const [first, last] = [row, row.nextElementSibling].map(each => each.cells[2].firstChild);
  getSelection().setBaseAndExtent(first, 0, last, last.length);
}"""


def test_numbers_have_a_true_minus_but_not_names_or_copies(visit):
    visitor = visit("fit?data=own&tab=groups")
    page = visitor.page
    page.fill("#pasted", GROUPS)
    visitor.click("button", "Read these")
    rows = page.locator("#groups tr")
    first, second = ["dose -1", "3", "−2.5", "1"], ["run 2e-3", "3", "2e−7", "1e−7"]
    expect(rows.nth(1).locator("th, td")).to_have_text([*first, "Leave out"])
    expect(rows.nth(2).locator("th, td")).to_have_text([*second, "Leave out"])
    assert "−" not in page.inner_text("#preview")
    expect(page.locator("#grounds")).to_contain_text("“dose -1”")
    expect(page.get_by_role("heading", name="Welch’s t: dose -1 and run 2e-3")).to_be_visible()

    rows.nth(1).evaluate(SELECT)
    page.keyboard.press("Control+C")
    page.fill("#pasted", "")
    page.press("#pasted", "Control+V")
    expect(page.locator("#pasted")).to_have_value("-2.5\t1\tLeave out\nrun 2e-3\t3\t2e-7")
    expect(rows.nth(1)).to_contain_text("−2.5")

    visitor.type("mu", "−2.5")
    assert (visitor.box("mu"), visitor.link()["mu"]) == ("-2.5", "-2.5")
    expect(page.locator("#grounds")).to_contain_text("−2.5")


def test_the_first_view_has_it_too_but_not_its_code(visit):
    page = visit("?mu=-3").page
    expect(page.locator("#moments")).to_contain_text("−3")
    assert "−" not in "".join(page.locator("pre").all_text_contents())

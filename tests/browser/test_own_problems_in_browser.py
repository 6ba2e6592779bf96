"""Homework without the syntax, on a phone and on a projector."""

import math

from scipy import stats

from tests.browser.visitor import PHONE, shown


def choose(visitor, key, label):
    visitor.page.select_option(f"#menu-{key}", label=label)
    visitor.settle()


def test_a_variance_a_cut_and_an_unknown_on_a_phone(visit):
    visitor = visit("", PHONE)
    choose(visitor, "form", "mean and variance")
    visitor.type("mu", "170")
    visitor.type("variance", "8^2")
    visitor.page.click("#modify summary")
    visitor.click("button", "below")
    assert not visitor.page.locator("#modify").evaluate("fold => fold.open")
    visitor.type("number3", "160")
    visitor.type("x", "180")
    assert visitor.box("formula") == "truncate(normal(mu=170, variance=64), 160, inf)"
    assert float(visitor.box("prob")) == shown(stats.norm.sf(1.25) / stats.norm.cdf(1.25))
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    visitor.click("button", "Undo the last step")
    choose(visitor, "solve", "Solve for μ")
    visitor.type("prob", "5%")
    assert float(visitor.box("mu")) == shown(180 - 8 * stats.norm.isf(0.05))


def test_a_table_is_pasted_and_a_formula_is_typed_into_the_picker(visit):
    visitor = visit()
    visitor.pick("table")
    visitor.page.focus("#box-table")
    visitor.page.eval_on_selector(
        "#box-table",
        """box => {
          box.value = "x\\t-1\\t0.5\\t4\\np\\t1/2\\t1/4\\t1/4";
          box.dispatchEvent(new InputEvent("input", {inputType: "insertFromPaste", bubbles: true}));
        }""",
    )
    visitor.settle()
    assert visitor.box("table") == "-1\t1/2\n0.5\t1/4\n4\t1/4"
    assert float(visitor.table("moments")["Mean"][0]) == shown(0.625)
    visitor.pick("max(uniform(0, 1), 4)")
    assert float(visitor.table("moments")["Mean"][0]) == shown(0.8)
    choose(visitor, "family0", "Exponential")
    assert float(visitor.table("moments")["Mean"][0]) == shown(25 / 12)
    visitor.type("formula", "sqrt(exponentail(1))")
    assert "did you mean exponential" in visitor.text("problem-formula")
    assert visitor.box("formula") == "sqrt(exponentail(1))"
    visitor.type("formula", "sqrt(exponential(1))")
    assert float(visitor.table("moments")["Mean"][0]) == shown(math.sqrt(math.pi) / 2)


def test_a_long_formula_leaves_the_plots_and_tables_on_the_screen(visit):
    visitor = visit("?formula=mixture(1,normal(0,1),1,normal(4,1),1,normal(8,1),1,normal(12,1))")
    assert visitor.page.evaluate("document.documentElement.scrollHeight") == 768
    visitor.page.press("#slider-number12", "ArrowRight")
    visitor.settle()
    assert visitor.link()["formula"].endswith("normal(12, 1.05))")


def test_a_density_is_typed_before_its_range_by_touch(visit):
    visitor = visit("?dist=density", PHONE, has_touch=True)
    visitor.page.fill("#box-density", "cx^2(1-x)")
    visitor.page.tap("#box-to")
    visitor.settle()
    visitor.type("to", "1")
    assert "c = 12." in visitor.text("remarks")
    assert visitor.box("density") == "x^2(1-x)"


def test_the_keyboard_keeps_its_place_through_a_step_and_its_undoing(visit):
    visitor = visit()
    visitor.page.press("#modify summary", "Enter")
    for name, formula in (("aX + bY", "2*normal(0, 1) + 3*normal(0, 1)"), ("Undo the last step", "normal(0, 1)")):
        visitor.page.get_by_role("button", name=name).press("Enter")
        visitor.settle()
        assert visitor.box("formula") == formula
        assert visitor.page.evaluate("document.activeElement.matches('#modify summary')")

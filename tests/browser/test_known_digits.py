import re


def test_a_tooltip_shows_only_the_digits_that_are_known(visit):
    visitor = visit("?formula=mean(discrete_uniform(1,6),3)")
    visitor.point_at("density")

    def tooltip(x):
        visitor.page.mouse.move(*visitor.pixel(x))
        visitor.settle()
        return visitor.page.locator(".bk-tooltip-content").first.inner_text()

    assert re.search(r"P\(X = x\)\s+0\.11574\s", tooltip(3))
    # The fourth value is 2, whose mass is 10/216.
    visitor.on_plot("density", "model.renderers.at(-1).data_source.data.digits[3] = 2")
    assert re.search(r"P\(X = x\)\s+0\.046\s", tooltip(2))
    assert re.search(r"P\(X = x\)\s+0\.069444\s", tooltip(2.3))

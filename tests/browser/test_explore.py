"""The Explore page in real Chromium. Expected numbers come from SciPy or the 320-bit oracle."""

import csv
import math
import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from scipy import stats

import engine
from tests.browser.visitor import PHONE, shown
from tests.engine.cases import close
from tests.engine.reference.tails import evaluate


def number(text):
    return 1 - float(text[4:]) if text.startswith("1 − ") else float(text)


@pytest.mark.parametrize("families", [list(engine.FAMILIES.values())[i::4] for i in range(4)], ids=range(4))
def test_every_family_follows_its_sliders(visit, families):
    visitor = visit("?dist=logarithmic")
    for family in families:
        visitor.pick(family.title)
        assert visitor.link()["dist"] == family.id
        x = float(visitor.table("quantiles")["0.25"][0])
        visitor.type("x", str(x))
        for each in family.parameters:
            before = visitor.box(each.name)
            visitor.page.press(f"#slider-{each.name}", "ArrowLeft")
            visitor.settle()
            assert float(visitor.box(each.name)) < float(before), family.id
        values = {each.name: float(visitor.link()[each.name]) for each in family.parameters}
        assert number(visitor.table("answers")["P(X ≤ x)"][0]) == shown(evaluate(family.id, values, x)[1]), family.id
        places, heights = visitor.curve()
        assert heights[places.index(x)] == close(float(evaluate(family.id, values, x)[0])), family.id
        assert visitor.page.evaluate("document.documentElement.scrollHeight") <= 768, family.id


def test_a_drag_moves_everything_but_the_axes(visit):
    visitor = visit("?dist=noncentral_t&df=10&nc=2&x=4&samples=10000&seed=1")
    mouse, axes = visitor.page.mouse, visitor.ranges()
    assert float(visitor.box("prob")) == shown(stats.nct(10, 2).sf(4))
    mouse.move(*visitor.slider_pixel("nc", 0.6))
    mouse.down()
    mouse.move(*visitor.slider_pixel("nc", 0.9), steps=30)
    visitor.settle()
    peer = stats.nct(10, float(visitor.box("nc")))
    assert 7 < peer.args[1] < 9
    assert visitor.ranges() == axes
    assert float(visitor.table("quantiles")["0.95"][0]) == shown(peer.ppf(0.95))
    exact, sampled, error = visitor.table("moments")["Mean"]
    assert float(exact) == shown(peer.mean())
    assert abs(float(sampled) - peer.mean()) < 4 * float(error[2:])
    mouse.up()
    visitor.settle()
    assert visitor.ranges()[1] > peer.ppf(0.99)
    assert visitor.page.evaluate("history.length") <= 2


def test_the_picker_knows_other_names(visit):
    visitor = visit("?dist=beta")
    for name, family in [
        ("gaussian", "normal"),
        ("breit-wigner", "cauchy"),
        ("Erlang", "gamma"),
        ("double exp", "laplace"),
        ("Pascal", "pascal"),
        ("t", "student_t"),
        ("no such thing", "student_t"),
    ]:
        visitor.pick(name)
        assert visitor.link()["dist"] == family
    expect(visitor.page.get_by_text("No distribution has such a name")).to_be_visible()
    visitor.page.keyboard.press("Escape")
    visitor.click("combobox", "Distribution")
    visitor.page.click("#family-poisson")
    expect(visitor.page).to_have_title("Poisson · Ogive")


def test_a_name_in_the_picker_brings_its_parameters(visit):
    visitor = visit("?dist=normal&mu=5&sigma=1")
    for name, link in [
        ("normal distribution", {"dist": "normal", "mu": "5", "sigma": "1"}),
        ("standard normal", {"dist": "normal", "mu": "0", "sigma": "1"}),
        ("the t distrib", {"dist": "student_t", "df": "5"}),
        ("arcsin", {"dist": "beta", "a": "0.5", "b": "0.5"}),
        ("power law", {"dist": "pareto", "shape": "3", "scale": "1"}),
        ("frechet", {"dist": "generalized_gamma", "shape": "1", "power": "-2", "scale": "1"}),
        ("beta", {"dist": "beta", "a": "2", "b": "5"}),
    ]:
        visitor.pick(name)
        assert visitor.link() == link


def test_the_calculator_works_both_ways(visit):
    visitor = visit()
    visitor.type("prob", "1e-12")
    assert float(visitor.box("x")) == shown(stats.norm.isf(1e-12))
    visitor.type("x", "50")
    assert visitor.table("answers")["P(X > x)"] == ["1.0806e-545", "50 σ"]
    assert visitor.table("answers")["P(X ≤ x)"][0] == "1 − 1.0806e-545"
    visitor.click("radio", "Between")
    visitor.type("prob", "95%")
    assert (visitor.box("x"), visitor.box("x2")) == ("-1.95996", "1.95996")
    visitor.page.select_option("#menu-digits", "9")
    visitor.settle()
    assert visitor.box("x2") == "1.95996398"


def test_bounds_can_be_dragged_on_the_plot(visit):
    visitor = visit("?region=between&x=-1&x2=1")
    visitor.page.mouse.move(*visitor.pixel(1))
    visitor.page.mouse.down()
    visitor.page.mouse.move(*visitor.pixel(2), steps=12)
    visitor.page.mouse.up()
    visitor.settle()
    assert float(visitor.box("x2")) == close(2, 0.03)
    assert float(visitor.box("prob")) == shown(stats.norm.cdf(float(visitor.box("x2"))) - stats.norm.cdf(-1))


def test_hovering_reads_the_curve(visit):
    visitor = visit("?dist=poisson&mu=10")
    visitor.page.mouse.move(*visitor.pixel(8.2))
    expect(visitor.page.get_by_text(f"{stats.poisson.pmf(8, 10):.5f}")).to_be_visible()


def test_discrete_bounds_say_whether_they_count(visit):
    visitor = visit("?dist=poisson&mu=10&prob=0.05")
    assert visitor.table("answers")["Left quantile (fraction)"][0] == "5 (0.548388)"
    assert visitor.table("answers")["Right quantile (fraction)"][0] == "15 (0.0362807)"
    visitor.type("x", "12")
    assert float(visitor.box("prob")) == shown(stats.poisson.sf(11, 10))
    visitor.page.select_option("#menu-strict", label=">")
    visitor.settle()
    assert float(visitor.box("prob")) == shown(stats.poisson.sf(12, 10))


def test_bad_input_leaves_the_last_good_picture(visit):
    visitor = visit("?dist=gamma&shape=2")
    curve = visitor.curve()
    for text, message in [("-3", "shape (k) = -3 is not allowed: it must be a number above 0"), ("1,000", "ambiguous")]:
        visitor.type("shape", text)
        expect(visitor.page.locator("#problem-shape")).to_contain_text(message)
        assert (visitor.box("shape"), visitor.link()["shape"], visitor.curve()) == (text, "2", curve)
    visitor.type("shape", "500")
    expect(visitor.page.locator("#problem-shape")).to_be_hidden()
    visitor.page.press("#slider-shape", "End")
    visitor.settle()
    assert visitor.box("shape") == "1000"
    visitor.type("shape", "2")
    visitor.page.press("#slider-shape", "End")
    visitor.settle()
    assert visitor.box("shape") == "50"


def test_a_bad_link_gets_a_note_and_markup_stays_text(visit):
    visitor = visit("?dist=gamma&shape=<img src=x onerror=alert(1)>&scale=2&x=a?b")
    expect(visitor.page.locator("[data-slot=notes]")).to_contain_text("shape = “<img src=x onerror=alert(1)>”")
    assert visitor.page.locator("[data-slot=notes] img").count() == 0
    assert visitor.table("moments")["Mean"][0] == "6"
    visitor.click("button", "Dismiss")
    expect(visitor.page.locator("[data-slot=notes] li")).to_have_count(0)


def test_the_link_restores_the_whole_page(visit):
    visitor = visit("?dist=gamma")
    visitor.click("button", "Pin this curve to compare")
    visitor.pick("weibull")
    visitor.click("checkbox", "Log y")
    visitor.click("radio", "Hazard")
    visitor.click("radio", "Outside")
    visitor.click("button", "Redraw")
    visitor.click("button", "Zoom in")
    visitor.type("levels", "1/6; 1 − 1e-20")
    assert float(visitor.table("quantiles")["1-1e-20"][0]) == shown(stats.weibull_min(1.5).isf(1e-20))
    twin = visit("?" + urlsplit(visitor.url()).query)
    assert twin.page.inner_text("main") == visitor.page.inner_text("main")
    assert twin.ranges() == visitor.ranges()
    twin.click("button", "Remove Gamma (k = 3, θ = 1)")
    assert "pins" not in twin.link()
    assert visitor.link()["pins"] == "gamma:3:1"


def test_zooming_recomputes_the_curve(visit):
    visitor = visit()
    visitor.page.mouse.move(*visitor.pixel(2))
    visitor.page.keyboard.down("Control")
    for _ in range(8):
        visitor.page.mouse.wheel(0, -200)
        visitor.settle()
    visitor.page.wait_for_function("location.search.includes('view')")
    visitor.page.wait_for_timeout(700)
    visitor.settle()
    (start, end, _), (places, _) = visitor.ranges(), visitor.curve()
    assert end - start < 2
    assert sum(start <= x <= end for x in places) > 200
    visitor.click("button", "Refit axes")
    assert "view" not in visitor.link()


def test_a_large_sample_arrives_and_downloads(visit):
    visitor = visit("?dist=cauchy&samples=1000000&seed=5")
    expect(visitor.page.locator(".stage > .legend")).to_contain_text("1,000,000 draws")
    start, end, _ = visitor.ranges()
    outside = int(re.search(r"([\d,]+) out of view", visitor.page.inner_text("#fit"))[1].replace(",", ""))
    assert outside == close(1e6 * (stats.cauchy.cdf(start) + stats.cauchy.sf(end)), 0.02)
    visitor.type("samples", "500")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("link", name="Download the sample as CSV").click()
    draws = [float(row["x"]) for row in csv.DictReader(download.value.path().read_text().splitlines())]
    assert len(draws) == 500
    assert float(visitor.table("moments")["Mean"][1]) == shown(math.fsum(draws) / 500)


def test_the_theory_can_be_hidden_and_revealed(visit):
    visitor = visit("?theory=0")
    assert visitor.curve() == [[], []]
    visitor.click("checkbox", "Theory curve")
    assert max(visitor.curve()[1]) == close(stats.norm.pdf(0))


def test_higher_moments_and_the_characteristic_function(visit):
    visitor = visit("?dist=student_t&df=7")
    visitor.click("radio", "Higher moments, φ(t)")
    assert float(visitor.table("higher")["6"][0]) == shown(stats.t(7).moment(6))
    assert visitor.table("higher")["8"][0::4] == ["infinite", "needs ν > 8"]
    visitor.page.wait_for_function("Ogive.plots.viewOf('extra')?.model.x_range.end > 1")
    visitor.point_at("extra")
    data = visitor.on_plot("extra", "['x', 're'].map(key => [...model.renderers.at(-1).data_source.data[key]])")
    assert len(data[0]) > 400
    for t, real in zip(*data, strict=True):
        s = math.sqrt(7) * abs(t)
        assert abs(real - math.exp(-s) * (1 + s + 2 * s**2 / 5 + s**3 / 15)) < 1e-9


def test_on_a_phone_the_plot_stays_in_view(visit):
    visitor = visit("?dist=doubly_noncentral_f&region=between", PHONE, has_touch=True, is_mobile=True)
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    for key in ("df1", "nc2", "samples"):
        visitor.page.locator(f"#slider-{key}").scroll_into_view_if_needed()
        expect(visitor.page.locator("[data-plot=density]")).to_be_in_viewport(ratio=1)
    visitor.page.locator("#slider-nc2").scroll_into_view_if_needed()
    visitor.page.touchscreen.tap(*visitor.slider_pixel("nc2", 0.5))
    visitor.settle()
    assert float(visitor.box("nc2")) == close(15, 0.05)


def test_a_finger_drags_the_bound_sideways_and_scrolls_otherwise(visit):
    visitor = visit("?x=0", PHONE, has_touch=True, is_mobile=True)
    device = visitor.page.context.new_cdp_session(visitor.page)

    def swipe(start, end):
        for step in range(11):
            point = {axis: a + (b - a) * step / 10 for axis, a, b in zip("xy", start, end, strict=True)}
            device.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
            )
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        visitor.settle()

    swipe(visitor.pixel(0), visitor.pixel(2))
    assert float(visitor.box("x")) == close(2, 0.05)
    before, (x, y) = visitor.box("x"), visitor.pixel(-1)
    swipe((x, y), (x, y - 150))
    assert (visitor.box("x"), visitor.page.evaluate("scrollY > 0")) == (before, True)


def test_a_long_number_is_not_cut_off(visit):
    visitor = visit("?x=7&region=lower&digits=9&mu=-1.23456e-300")
    assert visitor.box("prob") == f"1 − {stats.norm.sf(7):.8e}"
    for key in ("prob", "mu"):
        assert visitor.page.eval_on_selector(f"#box-{key}", "box => box.scrollWidth <= box.clientWidth")


def test_a_slider_keeps_its_length_and_value_when_it_is_grabbed(visit):
    visitor = visit("?mu=2.5")
    slider = visitor.page.locator("#slider-mu")
    before = slider.bounding_box()
    visitor.page.mouse.move(*visitor.slider_pixel("mu", int(slider.input_value()) / int(slider.get_attribute("max"))))
    visitor.page.mouse.down()
    assert slider.bounding_box() == before
    visitor.page.mouse.up()
    visitor.settle()
    assert visitor.box("mu") == "2.5"

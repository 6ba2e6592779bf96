"""Presenting, embedding, themes, sharing and saving, in real Chromium."""

import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect
from scipy import stats

from explorer.serving.server import PAGES
from tests.browser.visitor import PHONE
from tests.engine.cases import close

SVG = "{http://www.w3.org/2000/svg}"


def thickest(visitor):
    return visitor.on_plot("density", "Math.max(...model.renderers[1].data_source.data.width)")


def background(page):
    return Image.open(io.BytesIO(page.screenshot())).getpixel((1360, 400))[:3]


def save(visitor, plot, label):
    visitor.page.click(f"[data-plot={plot}] .save")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name=label).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_a_key_starts_a_presentation_and_the_link_keeps_it(visit):
    visitor = visit("?dist=gamma")
    page, plain = visitor.page, (thickest(visitor), visitor.page.locator("#box-shape").bounding_box()["height"])
    visitor.pick("p")  # Typed into a box, the letter is only a letter.
    assert "present" not in visitor.link()
    visitor.pick("gamma")
    page.focus("#slider-shape")
    page.keyboard.press("p")
    assert visitor.link()["present"] == "1"
    assert thickest(visitor) >= 1.5 * plain[0]
    assert page.locator("#box-shape").bounding_box()["height"] >= 1.3 * plain[1]
    expect(page.locator("#box-seed")).to_be_hidden()
    visitor.type("shape", "7")
    assert visitor.link().items() >= {"shape": "7", "present": "1"}.items()
    page.mouse.click(*visitor.pixel(9))
    visitor.settle()
    assert float(visitor.box("x")) == close(9, 0.02)

    page.get_by_role("button", name="go to another page").click()
    visitor.click("link", "Dice")
    expect(page).to_have_title("Dice · Ogive")
    visitor.settle()
    expect(page.get_by_role("button", name="Present")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("P")
    assert visitor.link() == {}


def test_an_embedded_page_has_no_header_and_leads_to_the_whole_app(visit, server):
    page = visit().page
    page.set_content(f'<iframe src="{server}birthday?people=30&embed=1" width="900" height="560"></iframe>')
    frame = page.frame_locator("iframe")
    expect(frame.locator("body[data-state=idle]")).to_be_visible(timeout=20_000)
    expect(frame.locator("header")).to_be_hidden()
    frame.locator("#box-people").fill("23")
    frame.locator("#box-people").press("Enter")
    expect(frame.locator("#shared")).to_have_text("0.507297")
    with page.expect_popup() as popup:
        frame.get_by_role("link", name="Open in Ogive").click()
    assert popup.value.url == f"{server}birthday?people=23&days=365"


def test_the_theme_follows_the_system_the_switch_and_the_link(visit, server):
    light, dark = (255, 255, 255), (0x12, 0x17, 0x1E)
    assert background(visit(color_scheme="dark").page) == dark
    assert background(visit("?theme=light", color_scheme="dark").page) == light
    visitor = visit()
    ink = visitor.on_plot("density", "model.below[0].axis_label_text_color")
    visitor.click("button", "Dark theme")
    assert (background(visitor.page), visitor.link()) == (dark, {"theme": "dark"})
    assert visitor.on_plot("density", "model.below[0].axis_label_text_color") != ink
    visitor.page.goto(server)
    visitor.settle()
    assert background(visitor.page) == dark
    visitor.click("button", "Dark theme")
    assert (background(visitor.page), visitor.link()) == (light, {})


def test_the_link_is_copied_and_the_qr_code_reads_as_it(visit, server):
    visitor = visit("birthday?present=1&theme=dark", permissions=["clipboard-read", "clipboard-write"])
    visitor.type("people", "57")
    visitor.page.focus("#slider-people")
    visitor.page.keyboard.press("q")
    visitor.click("button", "Copy link")
    link = visitor.page.evaluate("navigator.clipboard.readText()")
    assert link == f"{server}birthday?people=57&days=365"
    assert [code.text for code in zxingcpp.read_barcodes(Image.open(io.BytesIO(visitor.page.screenshot())))] == [link]
    expect(visitor.page.locator("#only-here")).to_contain_text("--host 0.0.0.0")
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.get_by_role("dialog")).to_be_hidden()


def test_a_plot_saves_as_vectors_as_pixels_and_as_numbers(visit):
    visitor = visit("?dist=noncentral_t&df=10&nc=2&logy=1")
    name, content = save(visitor, "density", "Picture as SVG")
    svg = ElementTree.fromstring(content)
    assert name == "ogive-noncentral-t-density.svg"
    assert {"Density f(x)", "Noncentral t (ν = 10, δ = 2)", "10⁻²"} <= {each.text for each in svg.iter(f"{SVG}text")}
    assert not list(svg.iter(f"{SVG}image"))
    assert max(path.get("d", "").count("L") for path in svg.iter(f"{SVG}path")) > 250

    picture = Image.open(io.BytesIO(save(visitor, "density", "Picture as PNG")[1])).convert("RGB")
    assert picture.size == (3 * int(svg.get("width")), 3 * int(svg.get("height")))
    assert (np.asarray(picture) == (0x14, 0x79, 0xC4)).all(axis=-1).sum() > 10_000

    _, *rows = csv.reader(io.StringIO(save(visitor, "cumulative", "Data as CSV")[1].decode("utf-8-sig")))
    x, y = np.array([row[1:3] for row in rows if row[0].startswith("Noncentral t")], float).T
    assert x.size > 250
    assert y == close(stats.nct(10, 2).cdf(x), 1e-7)
    # Saving moved no bound.
    assert "x" not in visitor.link()


@pytest.mark.parametrize("route", [route[1:] for route in PAGES if route != "/tables"])
def test_every_plot_is_described_and_saves(visit, route):
    visitor = visit(route)
    expect(visitor.page.locator("[aria-busy]")).to_have_count(0)
    plots = visitor.page.locator(".plot:visible").evaluate_all("plots => plots.map(plot => plot.dataset.plot)")
    assert len(plots) >= 2
    for plot in plots:
        assert len(visitor.page.text_content(f"#described-{plot}")) > 40
        assert len(list(ElementTree.fromstring(save(visitor, plot, "Picture as SVG")[1]).iter(f"{SVG}path"))) > 3
        assert save(visitor, plot, "Data as CSV")[1].count(b"\n") >= 2


def test_on_a_phone_the_pages_are_in_a_menu(visit):
    visitor = visit("dice", PHONE, is_mobile=True)
    assert visitor.page.locator("header").bounding_box()["height"] < 50
    visitor.page.get_by_role("button", name="go to another page").click()
    visitor.click("link", "Power")
    expect(visitor.page).to_have_title("Power · Ogive")

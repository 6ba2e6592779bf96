"""examples/course_app.py under a plain `panel serve`, in Chromium."""

import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect
from scipy import stats

from tests.browser.visitor import PROJECTOR, shown

APP = Path(__file__).parents[2] / "examples" / "course_app.py"


@pytest.fixture(scope="module")
def url(browser):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "panel", "serve", APP, "--address", "127.0.0.1", "--port", str(port)]
    command += ["--allow-websocket-origin", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("process id" in line for line in process.stderr)
            yield f"http://127.0.0.1:{port}/"
        finally:
            process.terminate()
        logged = process.stderr.read()
        assert re.findall("ERROR.*|Traceback.*", logged) == [], logged


@pytest.fixture
def app(browser, url):
    """No error may reach the console, and nothing may be asked of another host."""
    with browser.new_page(viewport=PROJECTOR) as page:
        complaints = []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith((url, "blob:", "data:")) or complaints.append(sent.url))
        page.goto(f"{url}course_app")
        expect(page.locator(".sheet[data-state=idle]")).to_have_count(2, timeout=60_000)
        yield page
        assert complaints == []


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def test_python_follows_the_page_and_the_page_follows_python(app):
    expect(app.get_by_text(f"has the mean {stats.nct(10, 2).mean():.4f}")).to_be_visible()
    assert float(app.input_value("#box-prob")) == shown(stats.nct(10, 2).sf(4))
    app.press("#slider-nc", "ArrowRight")
    expect(app.get_by_text(f"has the mean {stats.nct(10, 2.1).mean():.4f}")).to_be_visible()
    app.get_by_role("button", name="Show the null hypothesis").click()
    expect(app.locator("#box-x")).to_have_value(f"{stats.t(10).isf(0.025):.6g}")
    expect(app.get_by_role("combobox", name="Distribution")).to_have_value("Student’s t")
    expect(app.get_by_text("has the mean 0.0000")).to_be_visible()


def test_a_widget_and_a_page_follow_each_other(app):
    widget = app.get_by_label("Students in this class")
    enter(widget, "23")
    expect(app.locator("#shared")).to_have_text("0.507297")
    enter(app.locator("#box-people"), "57")
    expect(widget).to_have_value("57")
    expect(app.locator("#shared")).to_have_text("0.990122")


def test_the_pages_leave_each_other_and_the_host_alone(app):
    explore, birthday = app.locator("[data-page=explore]"), app.locator("[data-page=birthday]")
    address, title = app.url, app.title()
    enter(explore.locator("#box-seed"), "9")
    expect(explore.get_by_role("link", name="CSV")).to_have_attribute("href", re.compile("seed=9"))
    expect(birthday.locator("#box-seed")).to_have_value("1")
    app.evaluate("document.addEventListener('keydown', () => (window.heard = true))")
    app.press("#slider-people", "p")
    assert (app.url, app.title(), app.evaluate("window.heard")) == (address, title, None)
    assert app.locator("[data-present]").count() == 0
    assert app.evaluate("getComputedStyle(document.body).getPropertyValue('--theory')") == ""


def test_plots_files_links_and_slow_frames_need_no_server_of_ogives_own(app):
    explore = app.locator("[data-page=explore]")
    explore.locator("[data-plot=density]").hover()
    expect(app.get_by_text("f(x)", exact=True)).to_be_visible()
    with app.expect_download() as download:
        explore.get_by_role("link", name="Download the sample as CSV").click()
    assert len(download.value.path().read_text().split()) == 2001
    enter(explore.locator("#box-samples"), "1000000")
    expect(explore.locator(".stage > .legend")).to_contain_text("1,000,000 draws", timeout=60_000)
    explore.get_by_role("radio", name="About").click()
    expect(explore.get_by_role("link", name="how they relate")).to_be_hidden()
    explore.get_by_role("link", name="Student’s t").click()
    expect(app.get_by_text("has the mean 0.0000")).to_be_visible(timeout=60_000)

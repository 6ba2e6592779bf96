"""Chromium, deploy/nginx.conf and two real workers, which are started as deploy/ogive@.service starts them."""

import contextlib
import os
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser import chromium
from tests.browser.visitor import PROJECTOR, Visitor, shown
from tests.deployment.loopback import PATIENCE, reserved_port
from tests.deployment.project import ROOT
from tests.deployment.proxy import Proxy
from tests.serving import served

PUBLIC = "ogive.test"
FLAGS = [
    *chromium.FLAGS,
    f"--host-resolver-rules=MAP {PUBLIC} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--test-third-party-cookie-phaseout",
]
UNIT = (ROOT / "deploy" / "ogive@.service").read_text()

# The notice is gone with the reload, perhaps before a slow test could look.
REMEMBER_STATUS = """status => new MutationObserver(() => {
  if (!status.hidden) sessionStorage.said = (sessionStorage.said ?? "") + status.textContent;
}).observe(status, { attributes: true, childList: true, subtree: true })"""


class Workers:
    """Two, which may be stopped and started again on the same ports."""

    def __init__(self, public_hosts):
        self.env = os.environ | {"OGIVE_PUBLIC_HOST": ",".join(public_hosts)}
        self.running, self.ports = {}, [0, 0]

    def start(self):
        arguments = re.search(r"^ExecStart=\S+/ogive serve (.+)$", UNIT, re.MULTILINE)[1]
        for place, port in enumerate(self.ports):
            if port not in self.running:
                stack = contextlib.ExitStack()
                url = stack.enter_context(served(*arguments.replace("%i", str(port)).split(), env=self.env))
                self.ports[place] = urlsplit(url).port
                self.running[self.ports[place]] = stack

    def stop(self, *ports):
        with contextlib.ExitStack() as stack:
            for port in ports:
                stack.push(self.running.pop(port))


@pytest.fixture(scope="module")
def browser(nginx_program):
    """For this module only: a process cannot hold this Playwright and that of tests/browser at once."""
    with chromium.launched(FLAGS) as launched:
        yield launched


@pytest.fixture(scope="module")
def cluster(browser, nginx_program, certificate, tmp_path_factory):
    """The workers, and two proxies before them: one at the root, and one under a sub-path."""
    with contextlib.ExitStack() as stack:
        with contextlib.ExitStack() as reserved:
            ports = [reserved.enter_context(reserved_port()) for _ in range(4)]
            workers = Workers(f"{PUBLIC}:{port}" for port in ports)
            stack.callback(lambda: workers.stop(*workers.running))
            workers.start()
        proxies = [
            Proxy(tmp_path_factory.mktemp("nginx"), *ports[:2], workers.ports),
            Proxy(tmp_path_factory.mktemp("nginx"), *ports[2:], workers.ports, "/course/ogive/"),
        ]
        yield workers, *(stack.enter_context(each.running(nginx_program, certificate)) for each in proxies)


@pytest.fixture
def context(browser, cluster):
    cluster[0].start()
    with browser.new_context(viewport=PROJECTOR, ignore_https_errors=True) as context:
        yield context


def cookie(context):
    (only,) = [each for each in context.cookies() if each["name"] == "ogive_visitor"]
    return only


def moments(visitor):
    return [float(visitor.table("moments")[row][0]) for row in ("Mean", "Variance")]


def test_cookies_from_one_address_spread_over_the_workers_and_stick(cluster, context):
    workers, proxy, _ = cluster
    site, page, cookies = f"http://{PUBLIC}:{proxy.http}", context.new_page(), {}
    for newcomer in range(60):
        context.clear_cookies()
        page.goto(site + (link := f"/liveness?newcomer={newcomer}"))
        cookies[proxy.logged(uri=link)[-1]] = cookie(context)
        if len(cookies) == 2:
            break
    assert set(cookies) == set(workers.ports)

    for worker, kept in cookies.items():
        context.add_cookies([kept])
        visitor = Visitor(context.new_page(), site + (link := f"/?mu={worker}"))
        visitor.type("sigma", "2")
        assert (moments(visitor), visitor.complaints, cookie(context)) == ([worker, 4], [], kept)
        visitor.page.close()
        assert proxy.logged(uri=link) == proxy.logged(status="101", cookie=kept["value"]) == [worker]


def test_https_under_a_public_name_and_a_sub_path_in_another_sites_frame(cluster, context):
    *_, proxy = cluster
    site, page, requests = f"https://{PUBLIC}:{proxy.https}{proxy.prefix}", context.new_page(), []
    page.set_default_timeout(PATIENCE * 1000)
    page.goto(f"http://127.0.0.1:{proxy.http}/elsewhere")
    page.on("response", lambda response: requests.append((response.url, response.status)))
    page.set_content(f'<iframe src="{site}?mu=3" width="1300" height="700"></iframe>')

    frame = page.frame_locator("iframe")
    frame.locator("body[data-state=idle]").wait_for()
    frame.locator("#box-mu").fill("12345")
    frame.locator("#box-mu").press("Enter")
    expect(frame.locator("#moments")).to_contain_text("12345", timeout=PATIENCE * 1000)

    kept = cookie(context)
    assert (kept["secure"], kept["sameSite"], bool(kept.get("partitionKey"))) == (True, "None", True)
    ours = [(url, status) for url, status in requests if urlsplit(url).hostname == PUBLIC]
    assert {(url.startswith(site), status) for url, status in ours} == {(True, 200)}
    page.close()
    websocket = proxy.logged(status="101", cookie=kept["value"])
    assert websocket == proxy.logged(uri=f"{proxy.prefix}?mu=3")


def test_a_page_outlives_its_worker(cluster, context):
    workers, proxy, _ = cluster
    visitor = Visitor(context.new_page(), f"https://{PUBLIC}:{proxy.https}/?sigma=3")
    page, (first,) = visitor.page, proxy.logged(uri="/?sigma=3")
    page.mouse.click(*visitor.slider_pixel("mu", 0.8))
    page.wait_for_url(lambda url: float(dict(parse_qsl(urlsplit(url).query)).get("mu", 0)) > 0)
    visitor.settle()
    mu = visitor.box("mu")
    page.eval_on_selector("#status", REMEMBER_STATUS)

    with page.expect_event("load", timeout=PATIENCE * 1000):
        workers.stop(first)
    visitor.settle()
    assert "Reconnecting" in page.evaluate("sessionStorage.said")
    expect(page.locator("#status")).to_be_hidden()
    assert (visitor.box("mu"), moments(visitor)) == (mu, [shown(mu), 9])
    visitor.type("sigma", "2")
    assert moments(visitor) == [shown(mu), 4]

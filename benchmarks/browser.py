"""Explore beside the bare page, in Chromium: from a key to new data, the end of a drag, and a first visit."""

import statistics
import sys
import time

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.servers import BARE, OGIVE, Server, running
from benchmarks.timing import verdict
from tests.browser import chromium

ROUNDS, PRESSES, VISITS = 10, 10, 10
DRAG_SECONDS = 3
SLIDERS = {"normal": "mu", "noncentral_t": "nc"}
OTHER_PARAMETER = {"normal": ("sigma", 1), "noncentral_t": ("df", 10)}
SIZE = {"width": 1366, "height": 768}

# Each gives the data source of the second plot's curve, which is the later to be filled.
SOURCES = {
    "bare": "Bokeh.documents[0].get_model_by_name('curves')",
    "ogive": "Ogive.plots.viewOf('cumulative').model.renderers[1].data_source",
}
READY = {"bare": "window.Bokeh?.documents[0]?.is_idle", "ogive": "document.body.dataset.state === 'idle'"}
WATCH = """source => {
  window.times = { input: 0, data: 0, frame: 0 };
  const note = () => { times.input = performance.now(); };
  for (const name of ['keydown', 'pointermove']) addEventListener(name, note, true);
  source.properties.data.change.connect(() => {
    times.data = performance.now();
    requestAnimationFrame(() => setTimeout(() => { times.frame = performance.now(); }));
  });
}"""


def visit(browser: Browser, name: str, url: str) -> Page:
    page = browser.new_page(viewport=SIZE)
    page.goto(url)
    page.wait_for_function(READY[name])
    return page


def press(page: Page, key: str) -> tuple[float, float]:
    """Milliseconds to the new data, and to the end of the frame that shows it."""
    page.keyboard.press(key)
    time.sleep(0.15)
    page.wait_for_function("times.frame > times.data && times.data > times.input")
    return tuple(page.evaluate("[times.data - times.input, times.frame - times.input]"))


def drag(page: Page, slider: str) -> float:
    """At 60 moves a second. Gives the milliseconds from the last move to the last data."""
    box = page.locator(slider).bounding_box()
    left, y = box["x"] + 0.15 * box["width"], box["y"] + box["height"] / 2
    page.mouse.move(left, y)
    page.mouse.down()
    start = time.perf_counter()
    for step in range(60 * DRAG_SECONDS):
        time.sleep(max(0, start + step / 60 - time.perf_counter()))
        page.mouse.move(left + 0.7 * box["width"] * abs((step + 20) % 60 - 30) / 30, y)
    time.sleep(2)
    lag = page.evaluate("times.data - times.input")
    page.mouse.up()
    return float(lag)


def latency(browser: Browser, servers: dict[str, Server], family: str) -> list[bool]:
    pages = {name: visit(browser, name, f"{server.url}?dist={family}") for name, server in servers.items()}
    slider = f"#slider-{SLIDERS[family]}"
    for name, page in pages.items():
        page.evaluate(f"({WATCH})({SOURCES[name]})")
        page.focus(slider if name == "ogive" else ".noUi-handle")
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in pages}
    for turn in range(ROUNDS):
        for name, page in pages.items():
            page.bring_to_front()
            if name == "ogive":
                # Other values each round, so that no cache answers.
                key, value = OTHER_PARAMETER[family]
                page.evaluate(f"Ogive.send('enter', '{key}', '{value + turn / 1000}')")
                time.sleep(0.3)
            times[name] += [press(page, "ArrowLeft" if turn % 2 else "ArrowRight") for _ in range(PRESSES)]
    data, frame = ({name: statistics.median(each[i] for each in times[name]) for name in pages} for i in (0, 1))
    lag = drag(pages["ogive"], slider)
    for page in pages.values():
        page.close()
    print(f"{family}: to new data {data['ogive']:.1f} ms, bare {data['bare']:.1f} ms;", end=" ")
    print(f"to the frame {frame['ogive']:.1f} ms, bare {frame['bare']:.1f} ms; lag after a drag {lag:.0f} ms")
    return [
        verdict(f"{family}, key to new data, over the bare page's", data["ogive"] / data["bare"], 2),
        # One request may be under way when the last move comes. A backlog would take many times that.
        verdict(f"{family}, lag after a drag, over one key's time to the frame", lag / frame["ogive"], 3),
    ]


def first_load(browser: Browser, name: str, url: str) -> float:
    """Megabytes with an empty cache: headers, bodies as sent, and the websocket."""
    page, sizes = browser.new_page(viewport=SIZE), []
    tools = page.context.new_cdp_session(page)
    tools.send("Network.enable")
    tools.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    tools.on("Network.webSocketFrameReceived", lambda event: sizes.append(len(event["response"]["payloadData"])))
    page.goto(url)
    page.wait_for_function(READY[name])
    page.wait_for_timeout(300)
    page.close()
    return sum(sizes) / 1e6


def arrival(browser: Browser, servers: dict[str, Server]) -> list[bool]:
    before = {name: server.cpu_seconds() for name, server in servers.items()}
    for _ in range(VISITS):
        sizes = {name: first_load(browser, name, server.url) for name, server in servers.items()}
    cpu = {name: 1000 * (server.cpu_seconds() - before[name]) / VISITS for name, server in servers.items()}
    print(f"a first visit: {cpu['ogive']:.0f} ms of server CPU, bare {cpu['bare']:.0f} ms;", end=" ")
    print(f"{sizes['ogive']:.2f} MB, bare {sizes['bare']:.2f} MB")
    return [
        verdict("server CPU for a new visitor, over the bare page's", cpu["ogive"] / cpu["bare"], 1),
        verdict("MB in a first load", sizes["ogive"], 1),
    ]


def main() -> int:
    with running(OGIVE) as ogive, running(BARE) as bare, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium.find(playwright), args=chromium.FLAGS)
        servers = {"ogive": ogive, "bare": bare}
        met = [each for family in SLIDERS for each in latency(browser, servers, family)] + arrival(browser, servers)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())

"""What the server does with requests that Ogive's own scripts would not send, and when it is full or a page fails."""

import asyncio
import json
import re
import subprocess
import sys

import psutil
import pytest
from bokeh.util.token import get_session_id
from tornado.httpclient import AsyncHTTPClient, HTTPClientError

from benchmarks.client import OgiveClient, connect
from tests.serving import served


@pytest.fixture(scope="module")
def url():
    with served() as address:
        yield address


def in_a_loop(test):
    def run(url):
        asyncio.run(test(url))

    return run


async def get(url, **options):
    response = await AsyncHTTPClient().fetch(url, raise_error=False, follow_redirects=False, **options)
    return response.code, response.body.decode(), response.headers


def token_of(client):
    return re.search(r'"token": "([^"]+)"', client.html)[1]


async def is_closed(socket):
    closed = await asyncio.wait_for(socket.read_message(), 30) is None
    socket.close()
    return closed


@in_a_loop
async def test_visitors_share_no_state_even_if_a_link_names_a_session(url):
    first = await OgiveClient.join(url)
    token = token_of(first)
    others = [
        await OgiveClient.join(url),
        await OgiveClient.join(f"{url}?bokeh-session-id={get_session_id(token)}"),
        await OgiveClient.join(f"{url}?bokeh-token={token}"),
        await OgiveClient.join(url, **{"Bokeh-Session-Id": get_session_id(token)}),
    ]
    assert "mu=7" in (await first.request(["enter", "mu", "7"], ["act", "pin", ""]))["query"]
    for other in others:
        assert re.search("mu=7|pins", (await other.request(["enter", "sigma", "2"]))["query"]) is None
        other.close()
    assert await is_closed(await connect(url, first.html))
    assert "sigma=2" not in (await first.request())["query"]
    first.close()


@in_a_loop
async def test_a_browser_can_change_no_model(url):
    client = await OgiveClient.join(url)
    before = await client.pull()
    root = before["roots"][0]
    model = {"type": "object", "name": "Spacer", "id": "mine"}
    await client.patch(
        {"kind": "RootAdded", "model": model},
        {"kind": "ModelChanged", "model": {"id": root["id"]}, "attr": "tags", "new": ["x" * 1000]},
        {"kind": "ModelChanged", "model": {"id": root["attributes"]["data"]["id"]}, "attr": "theme", "new": "dark"},
        {
            "kind": "MessageSent",
            "msg_type": "bokeh_event",
            "msg_data": {
                "type": "event",
                "name": "data_event",
                "values": {"type": "map", "entries": [["model", {"id": root["id"]}], ["data", model]]},
            },
        },
        {"kind": "TitleChanged", "title": "mine"},
    )
    await client.send("PUSH-DOC", {"doc": before | {"roots": [model]}})
    assert await client.pull() == before
    client.close()


@in_a_loop
async def test_sizes_and_ranges_hold_whatever_is_sent(url):
    client = await OgiveClient.join(url)
    for item, said in [
        (["enter", "samples", "1e9"], "not allowed"),
        (["enter", "sigma", "-1"], "not allowed"),
        (["enter", "levels", "0.5 " * 500], 'problem-levels" role="alert">levels'),
        (["enter", "mu", "1" * 50_000], "longer than 4,000 characters"),
        (["enter", "mu", "<img src=x>"], "&lt;img"),
    ]:
        reply = await client.request(item)
        assert said in "".join(reply["slots"].values())
        assert "<img" not in "".join(reply["slots"].values())
        assert reply["query"] == "dist=normal&mu=0&sigma=1"
    assert "samples=1000000" in (await client.request(["slide", "samples", 10**12], live=True))["query"]
    assert "could not be shown" in (await client.request(["piece", 0, "AAAA"]))["failure"]
    with pytest.raises(ConnectionError):
        await client.request(["enter", "mu", "1" * 2**18])
    client.close()
    client = await OgiveClient.join(url)
    await client.socket.write_message(b"bytes", binary=True)
    with pytest.raises(ConnectionError, match="only text"):
        await client.next_reply()
    client.close()


@in_a_loop
async def test_addresses_that_are_no_page(url):
    for path in ("nothing", "assets/../pyproject.toml", "assets/nothing.js", "autoload.js", "a/b/%3Cb%3E"):
        status, body, _ = await get(url + path)
        assert (status, "There is no such page" in body) == (404, True)
    assert (await get(f"{url}dice/?dice=3"))[2]["Location"] == "../dice?dice=3"
    assert (await get(url, method="HEAD"))[0] == 200
    status, body, _ = await get(f"{url}?theme=%3Cb%3E&present=2")
    assert (status, body.count("In the link"), "<b>”" in body) == (200, 2, False)


def test_a_full_server_refuses_newcomers_and_serves_the_others():
    async def scene(url):
        first, second = [await OgiveClient.join(url, Cookie=f"ogive_seat={name}") for name in "ab"]
        status, body, headers = await get(f"{url}dice")
        assert (status, "every seat is taken" in body, headers["Retry-After"]) == (503, True, "15")
        assert (await get(f"{url}liveness"))[0] == 200
        # Nor does a page from another server get in by the back door.
        with pytest.raises(HTTPClientError, match="404"):
            await connect(f"{url}dice", first.html)
        assert "mu=3" in (await first.request(["enter", "mu", "3"]))["query"]
        tabs = [await OgiveClient.join(f"{url}tables", Cookie="ogive_seat=a") for _ in range(3)]
        assert (await get(url, headers={"Cookie": "ogive_seat=a"}))[0] == 503
        second.close()
        async with asyncio.timeout(5):
            while (await get(url))[0] != 200:
                await asyncio.sleep(0.05)
        for client in (first, *tabs):
            client.close()

    with served("--max-visitors", "2") as url:
        asyncio.run(scene(url))


BROKEN = """
from explorer.page import budget
from explorer.page.component import view_of
from explorer.serving import server

def broken(route, fails):
    def settle(self):
        if fails(self.state):
            raise RuntimeError("a secret cause")
    view_of(server.PAGES[route]).settle = settle

# The helper processes have the sound pages.
budget.BUDGET = 60
broken("/dice", lambda state: True)
broken("/birthday", lambda state: state.people == 13)
server.serve("127.0.0.1", 0, False)
"""


def test_a_failing_page_logs_the_cause_and_shows_a_sentence_and_a_killed_server_leaves_no_worker(tmp_path):
    async def scene(url):
        status, body, _ = await get(f"{url}dice")
        assert (status, "This page could not be shown" in body) == (500, True)
        client = await OgiveClient.join(f"{url}birthday?people=13")
        assert "The defaults are shown instead" in client.html
        reply = await client.request(["enter", "people", "13"])
        assert "could not be shown" in reply["failure"]
        for item in (["act", "unknown", ""], ["slide", "people", "far"], ["ask", "a", ["what", "curves"]], [1], 5):
            assert "could not be shown" in (await client.request(item))["failure"]
        assert "people=14" in (await client.request(["enter", "people", "14"]))["query"]
        client.close()
        assert re.search("Traceback|secret cause", body + client.html + json.dumps(reply)) is None

    with (
        (tmp_path / "log").open("w") as log,
        subprocess.Popen([sys.executable, "-c", BROKEN], stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            asyncio.run(scene(re.search(r"http://\S+", process.stdout.readline())[0]))
            assert len(psutil.Process(process.pid).children(recursive=True)) >= 2
        finally:
            process.kill()
        # The workers hold this pipe open for as long as they live.
        assert process.communicate(timeout=30)[0] == ""
    assert (tmp_path / "log").read_text().count("RuntimeError: a secret cause") >= 3


@in_a_loop
async def test_replies_go_straight_to_the_socket(url):
    client, contents = await OgiveClient.join(url), []
    for mu in "12":
        await client.post(["enter", "mu", mu])
        contents.append(await client.receive())
    client.close()
    # Bokeh would give each message's bytes a new id.
    assert contents[0] == contents[1]
    assert contents[0]["events"][0]["msg_data"]["name"] == "esm_event"

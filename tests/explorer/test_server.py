"""The server, over HTTP on the loopback address."""

import asyncio
import http.client
import os
import re
from urllib.parse import urljoin, urlsplit

import numpy as np
import pytest
from tornado.websocket import WebSocketClosedError

from benchmarks.client import OgiveClient
from explorer.cli import main
from explorer.serving.server import report_unless_gone
from tests.explorer.test_guards import get as fetch
from tests.serving import served


@pytest.fixture(scope="module")
def get():
    with served(env=os.environ | {"OGIVE_PUBLIC_HOST": "class.example"}) as url:

        def request(path, **headers):
            connection = http.client.HTTPConnection(urlsplit(url).netloc)
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            body = response.read().decode() if response.status != 101 else ""
            connection.close()
            return response.status, body

        yield request


def test_the_first_response_already_holds_the_numbers(get):
    assert get("/liveness")[0] == 200
    status, body = get("/?dist=chi_square&df=10&x=18.307")
    assert status == 200
    assert "0.0500006" in body


@pytest.mark.parametrize(
    "query", ["x=a?b", "dist=%ff%fe", "mu=nan&mu=inf", "%3Cscript%3E=1", "dist=f&df1=" + "9" * 999]
)
def test_odd_links_get_a_note(get, query):
    status, body = get(f"/?{query}")
    assert status == 200
    assert "In the link" in body
    assert "“<script>" not in body


def test_the_download_is_the_seeded_sample(get):
    status, body = get("/sample.csv?dist=poisson&mu=3&samples=12000&seed=4")
    assert (status, body.split()) == (200, ["x", *map(str, np.random.default_rng(4).poisson(3, 12000))])
    status, body = get("/sample.csv?samples=1e9")
    assert status == 400
    assert "samples = 1000000000 is not allowed" in body


def test_a_foreign_origin_is_refused(get):
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket"}
    assert get("/ws", Origin="http://elsewhere.example", **upgrade)[0] == 403
    named = upgrade | {"Sec-WebSocket-Protocol": "bokeh, nonsense"}
    assert [get("/ws", Origin=f"https://{name}.example", **named)[0] for name in ("elsewhere", "class")] == [403, 404]
    # Past the check of origins, this bare handshake fails for want of a key.
    assert get("/ws", Origin="https://class.example", **upgrade)[0] != 403


def test_a_visitor_who_leaves_is_no_error_but_other_failures_are(caplog):
    loop = asyncio.new_event_loop()
    for error in (WebSocketClosedError(), KeyError()):
        report_unless_gone(loop, {"message": type(error).__name__, "exception": error})
    loop.close()
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == ["KeyError"]


def test_under_a_prefix_everything_is_there_and_nothing_outside():
    async def scene(url):
        root = url.removesuffix("/user/a.b@c/ogive/")
        for route in ("", "birthday"):
            client = await OgiveClient.join(url + route)
            assert "seed=2" in (await client.request(["act", "redraw", ""]))["query"]
            client.close()
        for path in ("liveness", "sample.csv", "table.tex"):
            assert (await fetch(url + path))[0] == 200
        assert f"{url}dice?dice=3" in (await fetch(f"{url}share?url={url}dice&query=dice%3D3"))[1]
        for asked, meant in ((url[:-1] + "?mu=1", url + "?mu=1"), (url + "dice/", url + "dice")):
            assert urljoin(asked, (await fetch(asked))[2]["Location"]) == meant
        for asked in (f"{root}/", f"{root}/dice", f"{url}a/b"):
            status, body, _ = await fetch(asked)
            assert (status, urljoin(asked, re.search('<a href="(.*?)"', body)[1])) == (404, url)

    with served("--prefix", "user/a.b@c/ogive/") as url:
        asyncio.run(scene(url + "user/a.b@c/ogive/"))


def test_a_prefix_that_is_no_path_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", "--port", "0", "--prefix", "/a b/(.*)"])
    assert "prefix = “/a b/(.*)” is not allowed" in capsys.readouterr().err

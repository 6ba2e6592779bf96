"""The rules of deploy/nginx.conf, before two mock workers that say who they are and can be told to refuse."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.deployment.loopback import UPGRADE, free_ports, get
from tests.deployment.proxy import Proxy

MANY = 60
"""So many newcomers all reach the same worker less than once in 10^12 runs."""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        worker = self.server
        worker.seen.append((self.path, self.headers))
        self.send_response(worker.refusals.get(self.path, 200))
        self.send_header("Cache-Control", "max-age=1000" if "?v=" in self.path else "no-store")
        self.end_headers()
        self.wfile.write(worker.name.encode())

    def log_message(self, *_):
        """The requests are kept in `seen`."""


class Worker(HTTPServer):
    def __init__(self, name):
        super().__init__(("127.0.0.1", 0), Handler)
        self.name, self.seen, self.refusals = name, [], {}
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()


@pytest.fixture
def workers():
    with contextlib.ExitStack() as stack:
        started = {name: Worker(name) for name in "ab"}
        for worker in started.values():
            stack.callback(worker.stop)
        yield started


@pytest.fixture
def port(nginx_program, certificate, workers, tmp_path):
    proxy = Proxy(tmp_path, *free_ports(2), [worker.server_port for worker in workers.values()])
    with proxy.running(nginx_program, certificate):
        yield proxy.http


def cookie_of(answer):
    return {"Cookie": answer.headers["Set-Cookie"].partition(";")[0]}


def visitor_of(port, name):
    return cookie_of(next(answer for _ in range(MANY) if (answer := get(port, "/")).text == name))


@pytest.mark.parametrize("arriving", [{}, {"Cookie": "ogive_visitor=garbled"}])
def test_the_first_request_and_its_websocket_reach_one_worker(port, arriving):
    firsts = [get(port, "/dice", arriving) for _ in range(MANY)]
    assert {first.text for first in firsts} == {"a", "b"}
    for first in firsts:
        later = get(port, "/dice/ws", UPGRADE | cookie_of(first))
        assert (later.text, later.headers["Set-Cookie"]) == (first.text, None)


def test_the_cookie_is_secure_only_over_https(port):
    assert get(port, "/").headers["Set-Cookie"].endswith("; Path=/; HttpOnly; SameSite=Lax")
    balanced = get(port, "/", {"X-Forwarded-Proto": "https"})
    assert balanced.headers["Set-Cookie"].endswith("; Path=/; HttpOnly; SameSite=None; Secure; Partitioned")


def test_a_worker_gets_the_link_the_host_and_the_upgrade_unchanged(port, workers):
    link = "/ws?x=1%2F6&long=" + "9" * 10_000
    ((path, headers),) = workers[get(port, link, UPGRADE | {"Host": "ogive.test:8443"}).text].seen
    assert path == link
    assert [headers[name] for name in ("Host", "Connection", "Upgrade")] == ["ogive.test:8443", "upgrade", "websocket"]


def test_a_full_worker_keeps_its_visitors_and_a_reload_finds_room(port, workers):
    settled = visitor_of(port, "a")
    workers["a"].refusals["/"] = 503
    for _ in range(5):
        answer = get(port, "/", settled)
        assert (answer.status, answer.text) == (503, "a")
        assert get(port, "/ws", UPGRADE | settled).text == "a"

    for _ in range(MANY):
        cookie = cookie_of(answer)
        if (answer := get(port, "/", cookie)).status == 200:
            break
    assert answer.text == get(port, "/ws", UPGRADE | cookie).text == "b"


def test_the_visitors_of_a_stopped_worker_go_to_the_other(port, workers):
    cookie = visitor_of(port, "a")
    workers["a"].stop()
    assert [get(port, path, cookie).text for path in ("/liveness", "/", "/ws")] == ["b"] * 3


def test_a_websocket_that_a_worker_does_not_know_goes_to_the_other(port, workers):
    workers["a"].refusals["/ws"] = 404
    assert get(port, "/ws", UPGRADE | visitor_of(port, "a")).text == "b"


@pytest.mark.parametrize(("path", "asked"), [("/assets/dice.css?v=1", 1), ("/dice?v=1", 3)])
def test_files_are_cached_without_a_cookie_and_pages_never(port, workers, path, asked):
    answers = [get(port, path) for _ in range(3)]
    assert [seen for worker in workers.values() for seen, _ in worker.seen] == [path] * asked
    assert {"Set-Cookie" in answer.headers for answer in answers} == {asked > 1}

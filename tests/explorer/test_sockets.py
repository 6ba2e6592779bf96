"""A class of browsers against the system's limit on open files."""

import asyncio
import re
import resource
import socket
import subprocess
import sys
from urllib.parse import urlsplit

from benchmarks.client import OgiveClient
from benchmarks.loader import RefusedError
from explorer.serving import sockets
from tests.serving import PATIENCE, served


def a_class(size, soft, hard, tmp_path):
    """All join at once, and each makes a move. Gives what each got, what the server printed, and its log."""

    async def scene(url):
        clients = await asyncio.gather(
            *(OgiveClient.join(url + "birthday") for _ in range(size)), return_exceptions=True
        )
        outcomes = []
        for each in clients:
            is_seated = isinstance(each, OgiveClient)
            outcomes.append((await each.request(["enter", "people", "30"]))["query"] if is_seated else repr(each))
        for each in clients:
            if isinstance(each, OgiveClient):
                each.close()
        return outcomes

    sockets.raise_file_limit()
    limited = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({soft}, {hard})); import explorer.__main__"
    command = [sys.executable, "-c", limited, "serve", "--port", "0", "--no-browser"]
    with (
        (tmp_path / "log").open("w") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            outcomes = asyncio.run(scene(re.search(r"http://\S+", process.stdout.readline())[0]))
        finally:
            process.terminate()
        return outcomes, process.stdout.read(), (tmp_path / "log").read_text()


def test_a_low_soft_limit_is_raised(tmp_path):
    assert a_class(60, 100, 4096, tmp_path) == (["people=30&days=365"] * 60, "", "")


def test_under_a_hard_limit_the_seats_are_fewer_and_every_one_of_them_is_served(tmp_path):
    outcomes, said, log = a_class(80, 160, 160, tmp_path)
    seats = int(re.match(r"There are (\d+) seats, not 300: the system allows only 160 open files", said)[1])
    assert 60 <= seats < 80
    assert sorted(outcomes) == [repr(RefusedError(503))] * (80 - seats) + ["people=30&days=365"] * seats
    assert [line.split(maxsplit=3)[3][:26] for line in log.splitlines()] == ["a newcomer was turned away"]


def test_a_system_that_refuses_its_own_hard_limit_gets_the_most_that_it_takes(monkeypatch):
    def as_on_macos(_, limits):
        if limits[0] > 10_240:
            raise ValueError("current limit exceeds maximum limit")

    monkeypatch.setattr(resource, "getrlimit", lambda _: (256, resource.RLIM_INFINITY))
    monkeypatch.setattr(resource, "setrlimit", as_on_macos)
    assert sockets.raise_file_limit() == 10_240


def test_windows_holds_the_default_class_within_the_sockets_of_its_select(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    room = sockets.Room(sockets.raise_file_limit())
    assert 300 <= room.seats < room.pages < room.connections < 500


def test_idle_connections_are_closed_and_websockets_are_not():
    def idle(port):
        with socket.create_connection(("127.0.0.1", port), PATIENCE) as used:
            used.sendall(b"GET /liveness HTTP/1.1\r\nHost: here\r\n\r\n")
            with socket.create_connection(("127.0.0.1", port), PATIENCE) as unused, used.makefile("rb") as answer:
                return answer.read()[:12], unused.recv(1)

    async def scene(url):
        client = await OgiveClient.join(url + "birthday")
        assert await asyncio.to_thread(idle, urlsplit(url).port) == (b"HTTP/1.1 200", b"")
        assert (await client.request(["enter", "people", "30"]))["query"] == "people=30&days=365"
        client.close()

    with served() as url:
        asyncio.run(scene(url))

"""Ports, requests and waiting, all on 127.0.0.1."""

import contextlib
import http.client
import re
import socket
import subprocess
import tempfile
import time
from email.message import Message
from typing import NamedTuple

PATIENCE = 120
"""Seconds. Only a test that fails waits this long."""

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2l4dGVlbiBieXRlcyEhIQ==",
}


class Answer(NamedTuple):
    status: int
    headers: Message
    text: str


def get(port, path, headers=None):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
        connection.request("GET", path, headers=headers or {})
        with connection.getresponse() as response:
            return Answer(response.status, response.headers, response.read().decode(errors="replace"))


@contextlib.contextmanager
def reserved_port():
    """Nothing else is given this port until the block ends."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(reserved_port()) for _ in range(count)]


def until(condition):
    """The first true value of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


@contextlib.contextmanager
def announced_port(command, **options):
    """Runs a command that serves Ogive, and gives its port. SIGTERM must then end it cleanly."""
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8", **options) as process,
    ):
        try:
            if announced := re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline()):
                yield int(announced[1])
        finally:
            process.terminate()
            code = process.wait(PATIENCE)
            log.seek(0)
            logged = log.read()
            print(logged)
        assert announced
        assert (code, re.findall("ERROR.*|Traceback.*", logged)) == (0, [])

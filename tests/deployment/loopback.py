"""Ports, requests and waiting, all on 127.0.0.1."""

import contextlib
import http.client
import socket
import time
from email.message import Message
from typing import NamedTuple

from tests.serving import PATIENCE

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

"""A lecturer or a student without a browser, on the socket of a live class."""

import asyncio
import itertools
import json
import secrets
import time
import zlib
from collections.abc import Callable
from typing import Any, Self

from tornado.httpclient import HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

from benchmarks.loader import PATIENCE
from explorer.classroom.stage import STAGED
from explorer.plotting.packing import opened

_opened: dict[bytes, dict[str, Any]] = {}


def _content(message: bytes) -> dict[str, Any]:
    """Hundreds of clients in one process get the same bytes, and need not each unpack them."""
    if message not in _opened:
        if len(_opened) > 50:
            _opened.clear()
        _opened[message] = opened(zlib.decompress(message[1:]))[0]
    return _opened[message]


class Refused(Exception):
    """The server's own words."""


class ClassClient:
    def __init__(self, socket: WebSocketClientConnection) -> None:
        self.socket = socket
        self.state: dict[str, Any] = {}
        self.picture: dict[str, Any] = {}
        """The last message of a stage."""
        self.pictures, self.pictured_at, self.received = 0, 0.0, 0
        self.settled: dict[str, float] = {}
        """When each link came that was not part of a drag."""
        self.heard: list[Any] | None = None
        """Set it to a list, and it gets the content of every message."""
        self.acknowledges = True
        self.is_closed = False
        self.code = self.secret = self.token = ""
        self._numbers = itertools.count(1)
        self._replies: dict[int, dict[str, Any]] = {}
        self._news = asyncio.Event()
        self._reading = asyncio.create_task(self._read())

    @classmethod
    async def connect(cls, url: str, **headers: str) -> Self:
        request = HTTPRequest(f"ws{url.removeprefix('http')}class", headers=headers, request_timeout=PATIENCE)
        socket = await websocket_connect(request)
        socket.protocol.set_nodelay(True)
        return cls(socket)

    @classmethod
    async def start(cls, url: str, **headers: str) -> Self:
        starter = await cls.connect(url, **headers)
        started = await starter.request("start")
        starter.close()
        return await cls.lead(url, started["code"], started["secret"], **headers)

    @classmethod
    async def lead(cls, url: str, code: str, secret: str, **headers: str) -> Self:
        client = await cls.connect(url, **headers)
        client.code, client.secret = code, secret
        await client.request("lead", code=code, secret=secret, url=f"{url}join")
        return client

    @classmethod
    async def join(cls, url: str, code: str, token: str = "", **headers: str) -> Self:
        client = await cls.connect(url, **headers)
        client.code, client.token = code, token or secrets.token_hex(16)
        await client.request("join", code=code, token=client.token)
        client.notify("follow")
        return client

    async def _read(self) -> None:
        while (message := await self.socket.read_message()) is not None:
            self.received += len(message)
            if isinstance(message, str):
                content = json.loads(message)
                self.state |= content.get("state", {})
                if "re" in content:
                    self._replies[content["re"]] = content
            elif message.startswith(STAGED):
                content = self.picture = _content(message)
                self.pictures, self.pictured_at = self.pictures + 1, time.perf_counter()
                if not content["is_live"]:
                    self.settled[content["query"]] = self.pictured_at
                if self.acknowledges:
                    self.notify("seen", picture=content["picture"])
            else:
                content = opened(message[1:])[0]
            if self.heard is not None:
                self.heard.append(content)
            self._news.set()
        self.is_closed = True
        self._news.set()

    async def until(self, condition: Callable[[], Any]) -> None:
        async with asyncio.timeout(PATIENCE):
            while not condition():
                if self.is_closed:
                    raise ConnectionError(f"closed by the server: {self.socket.close_reason}")
                self._news.clear()
                await self._news.wait()

    async def told(self, **state: Any) -> None:
        await self.until(lambda: state.items() <= self.state.items())

    def notify(self, do: str, **more: Any) -> None:
        if self.socket.protocol and not self.socket.protocol.is_closing():
            written = self.socket.write_message(json.dumps({"do": do, **more}))
            written.add_done_callback(lambda done: done.cancelled() or done.exception())

    async def request(self, do: str, **more: Any) -> dict[str, Any]:
        """About the round that it was last told of, unless another is named."""
        number = next(self._numbers)
        self.notify(do, id=number, **{key: self.state[key] for key in ("round", "attempt") if key in self.state} | more)
        await self.until(lambda: number in self._replies)
        if "error" in (reply := self._replies.pop(number)):
            raise Refused(reply["error"])
        return reply

    async def move(self, query: str, route: str = "/", **more: Any) -> None:
        await self.request("move", route=route, query=query, **more)

    async def ask(self, activity: str, query: str = "", route: str = "/", **options: str) -> None:
        await self.request("ask", value=activity, route=route, query=query, form=options)

    async def answer(self, press: str = "", **form: Any) -> None:
        await self.request("answer", press=press or secrets.token_hex(4), form=form)

    def close(self) -> None:
        self._reading.cancel()
        self.socket.close()
        self.socket.stream.close()

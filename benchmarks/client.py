"""A visitor without a browser. It speaks Bokeh's protocol and builds no models, so hundreds fit in one process."""

import asyncio
import base64
import itertools
import json
import re
from typing import Any, Self
from urllib.parse import urlsplit

from tornado.httpclient import HTTPRequest
from tornado.websocket import WebSocketClientConnection, WebSocketClosedError, websocket_connect

from benchmarks.loader import PATIENCE, Loader
from explorer.plotting.packing import opened

PIECE = 180_000
READY = {
    "kind": "MessageSent",
    "msg_type": "bokeh_event",
    "msg_data": {"type": "event", "name": "document_ready", "values": {"type": "map"}},
}


async def connect(url: str, html: str) -> WebSocketClientConnection:
    token = re.search(r'"token": ?"([^"]+)"', html)[1]
    parts = urlsplit(url)
    address = f"ws://{parts.netloc}{parts.path.rstrip('/')}/ws"
    request = HTTPRequest(address, connect_timeout=PATIENCE, request_timeout=PATIENCE)
    socket = await websocket_connect(request, subprotocols=["bokeh", token])
    socket.protocol.set_nodelay(True)
    return socket


class Client:
    def __init__(self, html: str, socket: WebSocketClientConnection, loader: Loader) -> None:
        self.html, self.socket, self.loader = html, socket, loader
        self._numbers = itertools.count(1)
        self.document: dict[str, Any] = {}
        self.buffers: list[bytes] = []
        """Of the last message."""
        self._reading: asyncio.Future[dict[str, Any]] | None = None
        self.received = 0
        """Bytes over the websocket."""

    @classmethod
    async def join(cls, url: str, **headers: str) -> Self:
        loader = Loader(headers)
        try:
            html = await loader.page(url)
            client = cls(html, await connect(url, html), loader)
        except BaseException:
            loader.close()
            raise
        await client.receive()
        client.document = await client.pull()
        await client.patch(READY)
        return client

    async def pull(self) -> dict[str, Any]:
        await self.send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self.receive()):
            pass
        return content["doc"]

    async def send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            try:
                await self.socket.write_message(json.dumps(part))
            except WebSocketClosedError:
                raise ConnectionError("closed by the server") from None

    async def patch(self, *events: dict[str, Any]) -> None:
        await self.send("PATCH-DOC", {"events": events})

    async def _frame(self) -> Any:
        frame = await asyncio.wait_for(self.socket.read_message(), PATIENCE)
        if frame is None:
            raise ConnectionError(f"closed by the server: {self.socket.close_reason}")
        self.received += len(frame)
        return frame

    async def receive(self) -> dict[str, Any]:
        """The content of the next message."""
        # Shielded, so that a caller who stops waiting does not leave a message half read.
        self._reading = self._reading or asyncio.ensure_future(self._message())
        try:
            return await asyncio.shield(self._reading)
        finally:
            self._reading = None if self._reading.done() else self._reading

    async def _message(self) -> dict[str, Any]:
        header, _, content = [await self._frame() for _ in range(3)]
        header = json.loads(header)
        self.buffers = [await self._frame() for _ in range(2 * header.get("num_buffers", 0))][1::2]
        if header["msgtype"] == "ERROR":
            raise ConnectionError(content)
        return json.loads(content)

    async def change_of(self, attribute: str) -> Any:
        while True:
            for event in (await self.receive()).get("events", []):
                if event.get("attr") == attribute:
                    return event.get("new")

    def close(self) -> None:
        if self._reading:
            self._reading.cancel()
        self.socket.close()
        self.socket.stream.close()
        self.loader.close()


class BareClient(Client):
    async def move(self, share: float) -> None:
        slider = self.document["roots"][0]["attributes"]["children"][0]["id"]
        await self.patch({"kind": "ModelChanged", "model": {"id": slider}, "attr": "value", "new": 4 * share})
        await self.change_of("data")


class OgiveClient(Client):
    """It keeps the slots up to date, as a browser does."""

    slots: dict[str, str]

    @classmethod
    async def connected(cls, url: str, **headers: str) -> Self:
        """Before it has asked for the page's first frame."""
        client = await super().join(url, **headers)
        client.slots = {}
        return client

    @classmethod
    async def join(cls, url: str, **headers: str) -> Self:
        client = await cls.connected(url, **headers)
        await client.request(["hello", "adopt", ""])
        return client

    async def next_reply(self) -> dict[str, Any]:
        """With each changed slot in full. Drawings that come ahead of it are passed over."""
        while True:
            await self.receive()
            for reply, _ in map(opened, self.buffers):
                for name, change in reply.get("slots", {}).items():
                    if isinstance(change, dict):
                        lines = self.slots[name].split("\n")
                        change = "\n".join(change.get(str(number), line) for number, line in enumerate(lines))
                    self.slots[name] = reply["slots"][name] = change
                if "received" in reply:
                    return reply

    async def post(self, *items: Any, live: bool = False) -> int:
        number = next(self._numbers)
        text = json.dumps({"browser": "own", "id": number, "live": live, "items": items})
        values = {"type": "map", "entries": [["model", {"id": self.document["roots"][0]["id"]}], ["data", text]]}
        await self.patch(READY | {"msg_data": {"type": "event", "name": "data_event", "values": values}})
        return number

    async def request(self, *items: Any, live: bool = False) -> dict[str, Any]:
        """The reply that shows the outcome."""
        number = await self.post(*items, live=live)
        while (reply := await self.next_reply())["received"].get("own") != number or reply.get("busy"):
            pass
        return reply

    async def upload(self, content: bytes, name: str) -> dict[str, Any]:
        for start in range(0, len(content), PIECE):
            await self.request(["piece", start, base64.b64encode(content[start : start + PIECE]).decode()])
        return await self.request(["upload", name, ""])

    async def move(self, share: float) -> None:
        """Explore's first slider, within the middle half of its range, as a press of an arrow key does."""
        key, top = re.search(
            r'data-slide="(\w+)" min="0" max="(\d+)"',
            "".join(self.slots[name] for name in sorted(self.slots) if name.startswith("param")),
        ).groups()
        reply = await self.request(["slide", key, round(int(top) * (0.25 + share / 2))])
        if "failure" in reply:
            raise RuntimeError(reply["failure"])

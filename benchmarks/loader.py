"""Loads a page as a browser with an empty cache does: all its files, over six connections that it then leaves open."""

import asyncio
import gzip
import html
import re
from urllib.parse import urljoin, urlsplit

from tornado.httputil import HTTPHeaders

PATIENCE = 120
CONNECTIONS = 6


class RefusedError(ConnectionError):
    """The server answered with this status."""


async def _body(reader: asyncio.StreamReader, headers: HTTPHeaders) -> bytes:
    if "Content-Length" in headers:
        return await reader.readexactly(int(headers["Content-Length"]))
    chunks = []
    while size := int(await reader.readline(), 16):
        chunks.append((await reader.readexactly(size + 2))[:-2])
    await reader.readline()
    return b"".join(chunks)


class Loader:
    def __init__(self, headers: dict[str, str]) -> None:
        self._headers = {"Accept-Encoding": "gzip"} | headers
        self._open: dict[int, tuple[asyncio.StreamReader, asyncio.StreamWriter]] = {}

    async def page(self, url: str) -> str:
        async with asyncio.timeout(PATIENCE):
            body = await self._get(0, url)
            text = (gzip.decompress(body) if body.startswith(b"\x1f\x8b") else body).decode()
            links = re.findall(r'<(?:script|link|img)\b[^>]* (?:src|href)="(?!data:)([^"]+)"', text)
            files = list(dict.fromkeys(urljoin(url, html.unescape(link)) for link in links))
            assert all(urlsplit(each).netloc == urlsplit(url).netloc for each in files), files

            async def work(lane: int) -> None:
                while files:
                    await self._get(lane, files.pop())

            await asyncio.gather(*map(work, range(CONNECTIONS)))
        return text

    async def _get(self, lane: int, url: str) -> bytes:
        parts, is_reused = urlsplit(url), lane in self._open
        if not is_reused:
            self._open[lane] = await asyncio.open_connection(parts.hostname, parts.port)
        reader, writer = self._open[lane]
        lines = "".join(f"{name}: {value}\r\n" for name, value in ({"Host": parts.netloc} | self._headers).items())
        writer.write(f"GET {parts.path}?{parts.query} HTTP/1.1\r\n{lines}\r\n".encode())
        try:
            status, _, rest = (await reader.readuntil(b"\r\n\r\n")).decode().partition("\r\n")
        except (asyncio.IncompleteReadError, ConnectionError):
            if not is_reused:
                raise
            # The server closed it while it was idle. A browser then asks again.
            self._open.pop(lane)[1].close()
            return await self._get(lane, url)
        headers = HTTPHeaders.parse(rest)
        body = await _body(reader, headers)
        if headers.get("Connection") == "close":
            self._open.pop(lane)[1].close()
        if status.split()[1] != "200":
            raise RefusedError(int(status.split()[1]))
        return body

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1][1].close()

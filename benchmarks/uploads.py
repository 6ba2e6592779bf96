"""The peak memory of a server, with its helper processes, while a visitor fits a file of 9.9 MB.

python -m benchmarks.uploads [FORM ...]
"""

import asyncio
import contextlib
import sys
import threading
import time
from collections.abc import Callable

import numpy as np
import psutil

from benchmarks.client import OgiveClient
from benchmarks.servers import OGIVE, Server, running
from benchmarks.timing import verdict

SIZE = 9_900_000
MOST_MEGABYTES = 400
PAUSE = 0.05


def _values(size: int) -> list[float]:
    return np.random.default_rng(1).normal(500, 50, size).tolist()


def column() -> str:
    return "x\n" + "".join(f"{each:.5f}\n" for each in _values(SIZE // 10))


def logger() -> str:
    times = np.datetime64("2024-01-01T00:00:00") + np.arange(SIZE // 30)
    rows = zip(times.astype(str).tolist(), _values(times.size), strict=True)
    return "time,µV\r\n" + "".join(f"{moment},{each:.4f}\r\n" for moment, each in rows)


def table() -> str:
    rows = np.reshape(_values(SIZE // 10), (-1, 10)).tolist()
    return "a,b,c,d,e,f,g,h,i,j\n" + "".join(",".join(f"{each:.5f}" for each in row) + "\n" for row in rows)


def line() -> str:
    return " ".join(f"{each:.5f}" for each in _values(SIZE // 10))


FORMS: dict[str, Callable[[], str]] = {form.__name__: form for form in (column, logger, table, line)}


async def _result(client: OgiveClient, words: str) -> None:
    while words not in client.slots["results"] or "aria-busy" in client.slots["results"]:
        await client.next_reply()


async def _visit(server: Server, content: bytes) -> float:
    """Gives the memory before the upload. A second family and a second reading then reach the other helpers too."""
    client = await OgiveClient.join(server.url.rstrip("/") + "/fit")
    await _result(client, "Poisson, by")
    idle = server.megabytes()
    await client.upload(content, "large.csv")
    await _result(client, "Normal, by")
    await client.request(["enter", "dist", "lognormal"])
    await _result(client, "ormal, by")
    await client.request(["enter", "decimal", "point"])
    await _result(client, "ormal, by")
    client.close()
    return idle


def measure(content: bytes) -> tuple[float, float]:
    """Before, and at the peak."""
    readings, is_done = [], threading.Event()
    with running(OGIVE) as server:

        def watch() -> None:
            while not is_done.wait(PAUSE):
                # A helper may end between being listed and being asked.
                with contextlib.suppress(psutil.Error):
                    readings.append(server.megabytes())

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            idle = asyncio.run(_visit(server, content))
        finally:
            is_done.set()
            watcher.join()
    return idle, max(readings)


def main(names: list[str]) -> int:
    print(f"{'form':10}{'file MB':>9}{'idle MB':>9}{'peak MB':>9}{'seconds':>9}")
    peaks = []
    for name in names or FORMS:
        content, start = FORMS[name]().encode(), time.monotonic()
        idle, peak = measure(content)
        print(f"{name:10}{len(content) / 1e6:9.1f}{idle:9.0f}{peak:9.0f}{time.monotonic() - start:9.0f}", flush=True)
        peaks.append(peak)
    return int(not verdict("peak MB", max(peaks), MOST_MEGABYTES))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""What one visitor's heaviest jobs do to another visitor's slider."""

import asyncio
import random
import sys
import time
from collections.abc import Awaitable, Callable

import numpy as np

from benchmarks.client import OgiveClient
from benchmarks.servers import OGIVE, running
from benchmarks.timing import verdict

SECONDS = 20
PAUSE = 0.03

Job = Callable[[str], Awaitable[None]]


async def _see_through(client: OgiveClient, sign: str) -> None:
    """Follow a page's replies until this sign of work has appeared in it, and has gone again."""
    for wanted in (True, False):
        while any(sign in slot for slot in client.slots.values()) != wanted:
            await client.next_reply()


async def million_draws(url: str) -> None:
    client = await OgiveClient.join(f"{url}?dist=doubly_noncentral_f&samples=1000000")
    try:
        while True:
            await client.request(["act", "redraw", ""])
            await _see_through(client, "Preview")
    finally:
        client.close()


def _upload(size: int) -> bytes:
    text = "\n".join(f"{x:.5f}" for x in np.random.default_rng(1).gamma(3, size=size))
    return text.encode()


def fit_of_all_families(size: int) -> Job:
    content = _upload(size)

    async def job(url: str) -> None:
        client = await OgiveClient.join(f"{url}fit?tab=rank&data=own")
        try:
            while True:
                await client.upload(content, "values.txt")
                await _see_through(client, "<progress")
        finally:
            client.close()

    return job


async def p95(client: OgiveClient) -> float:
    waits, end = [], time.perf_counter() + SECONDS
    while time.perf_counter() < end:
        await asyncio.sleep(random.uniform(0, 2 * PAUSE))
        start = time.perf_counter()
        # A value that no cache holds.
        await client.request(["enter", "mu", str(random.random())])
        waits.append(time.perf_counter() - start)
    return 1000 * float(np.quantile(waits, 0.95))


async def run() -> list[bool]:
    jobs = {
        "a million draws": million_draws,
        "a fit of all families to 1,000 values": fit_of_all_families(1000),
        "a fit of all families to a million values": fit_of_all_families(10**6),
    }
    met = []
    for label, job in jobs.items():
        with running(OGIVE) as server:
            client = await OgiveClient.join(server.url)
            alone, cpu = await p95(client), server.cpu_seconds()
            neighbour = asyncio.ensure_future(job(server.url))
            beside, cores = await p95(client), (server.cpu_seconds() - cpu) / SECONDS
            if neighbour.done():
                neighbour.result()
            neighbour.cancel()
            await asyncio.wait([neighbour])
            client.close()
            print(f"{label}, over and over, with {cores:.1f} cores busy: p95 {beside:.1f} ms, alone {alone:.1f} ms")
            met.append(verdict("p95 beside it, over p95 alone", beside / alone, 3) and not server.errors())
    return met


if __name__ == "__main__":
    sys.exit(int(not all(asyncio.run(run()))))

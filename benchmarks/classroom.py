"""Three classes in a row on one process, and one on the bare page: time to join, latency under load, and memory."""

import argparse
import asyncio
import random
import sys
import time
from typing import NamedTuple

import numpy as np

from benchmarks.client import BareClient, OgiveClient
from benchmarks.servers import BARE, OGIVE, Server, running
from benchmarks.timing import verdict
from explorer.serving.sockets import raise_file_limit

VISITORS, MOVES_A_SECOND = 200, 70
NONCENTRAL_EVERY = 10
"""One visitor in this many has the noncentral t, and the others the normal."""
BREAK_SECONDS = 25
"""Between classes. The server has discarded the pages by then."""


class Lesson(NamedTuple):
    errors: int
    moves_a_second: float
    megabytes: float
    cpu_a_move: float
    kilobytes_a_move: float
    p95: float


def link_of(seat: int, is_ogive: bool) -> str:
    """Everyone has other values, so that no cache serves one visitor with another's work."""
    own = random.random() / 100
    family = f"noncentral_t&nc={2 + own}" if seat % NONCENTRAL_EVERY == 0 else f"normal&sigma={1 + own}"
    return f"?dist={family}" if is_ogive else f"?dist={family.partition('&')[0]}"


async def lesson(label: str, server: Server, kind: type[OgiveClient | BareClient], seconds: float) -> Lesson:
    start, cpu = time.perf_counter(), server.cpu_seconds()
    links = [link_of(seat, kind is OgiveClient) for seat in range(VISITORS)]
    clients = await asyncio.gather(*(kind.join(server.url + link) for link in links))
    joining, cpu_to_join = time.perf_counter() - start, server.cpu_seconds() - cpu
    start, cpu, received = time.perf_counter(), server.cpu_seconds(), sum(each.received for each in clients)
    waits: list[float] = []

    async def work(client: OgiveClient | BareClient) -> None:
        # At moments fixed beforehand, and timed from them, so that a slow server cannot ease its own load.
        count = round(seconds * MOVES_A_SECOND / VISITORS)
        for due in sorted(start + random.uniform(0, seconds) for _ in range(count)):
            await asyncio.sleep(due - time.perf_counter())
            await client.move(random.random())
            waits.append(time.perf_counter() - due)

    failures = [each for each in await asyncio.gather(*map(work, clients), return_exceptions=True) if each]
    elapsed, cpu, megabytes = time.perf_counter() - start, server.cpu_seconds() - cpu, server.megabytes()
    received = sum(each.received for each in clients) - received
    for client in clients:
        client.close()
    median, p95, longest = 1000 * np.quantile(waits, [0.5, 0.95, 1])
    print(
        f"{label}: all joined in {joining:.1f} s ({1000 * cpu_to_join / VISITORS:.0f} ms of CPU each);"
        f" {len(waits)} moves in {elapsed:.0f} s ({1000 * cpu / len(waits):.1f} ms of CPU and"
        f" {received / len(waits) / 1000:.0f} kB each); wait {median:.0f} ms, p95 {p95:.0f} ms,"
        f" longest {longest:.0f} ms; {megabytes:.0f} MB",
        *failures[:3],
        flush=True,
    )
    errors, moves = len(failures) + len(server.errors()), len(waits)
    return Lesson(errors, moves / max(elapsed, seconds), megabytes, cpu / moves, received / moves / 1000, p95)


async def run(seconds: float) -> list[bool]:
    with running(BARE) as bare:
        yardstick = await lesson("bare page", bare, BareClient, seconds / 5)
    with running(OGIVE) as ogive:
        (await OgiveClient.join(ogive.url)).close()
        # Until the helper processes have started.
        await asyncio.sleep(5)
        idle, lessons = ogive.megabytes(), []
        print(f"Ogive after one visit: {idle:.0f} MB")
        for number, length in enumerate((seconds, seconds / 5, seconds / 5), 1):
            await asyncio.sleep(BREAK_SECONDS * (number > 1))
            lessons.append(await lesson(f"class {number}", ogive, OgiveClient, length))
    first, *later = lessons
    return [
        verdict("errors", sum(each.errors for each in lessons), 0),
        verdict("moves asked for, over moves served", MOVES_A_SECOND / first.moves_a_second, 1.01),
        verdict("kB for a move", first.kilobytes_a_move, 20),
        verdict("server CPU for a move, over the bare page's", first.cpu_a_move / yardstick.cpu_a_move, 3),
        verdict("p95, over the bare page's", first.p95 / yardstick.p95, 4),
        verdict("MB for each visitor", (first.megabytes - idle) / VISITORS, 5),
        verdict(
            "memory with a later class, over the first's", max(each.megabytes for each in later) / first.megabytes, 1.05
        ),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=300, help="of the first class; the others take a fifth")
    random.seed(1)
    raise_file_limit()
    return int(not all(asyncio.run(run(parser.parse_args().seconds))))


if __name__ == "__main__":
    sys.exit(main())

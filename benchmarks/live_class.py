"""A live class of 500: it follows a drag, and then answers all at once. On one worker, and on two with each store."""

import argparse
import asyncio
import contextlib
import multiprocessing
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from playwright.async_api import Page, async_playwright

from benchmarks.class_client import ClassClient
from benchmarks.client import OgiveClient
from benchmarks.servers import OGIVE, Server, running
from benchmarks.timing import verdict
from explorer.serving.sockets import raise_file_limit
from tests.browser import chromium
from tests.browser.visitor import PHONE
from tests.classroom.redis_server import RedisServer

FOLLOWERS, BROWSERS = 500, 2
MOVES_A_SECOND = 30
DRAG_SECONDS, PAUSE_SECONDS = 10, 1
"""The lecturer lets go this often, and each time the wait for that last view is taken."""
ANSWER_SECONDS = 5


def cpu_of(servers: list[Server]) -> float:
    return sum(each.cpu_seconds() for each in servers)


async def slide(page: OgiveClient, is_live: bool) -> str:
    """The link that it leads to. The value is one that no cache holds."""
    return (await page.request(["enter", "mu", str(round(random.uniform(-1, 1), 6))], live=is_live))["query"]


async def lone_move(server: Server) -> tuple[float, float]:
    """The median wait, and the server's CPU, for a visitor's move in a drag."""
    page, waits = await OgiveClient.join(server.url), []
    cpu = server.cpu_seconds()
    for _ in range(10 * MOVES_A_SECOND):
        start = time.perf_counter()
        await slide(page, True)
        waits.append(time.perf_counter() - start)
        await asyncio.sleep(start + 1 / MOVES_A_SECOND - time.perf_counter())
    page.close()
    return statistics.median(waits), (server.cpu_seconds() - cpu) / len(waits)


class Drag(NamedTuple):
    moves: int
    released: float
    query: str


async def drag(page: OgiveClient, lecturer: ClassClient) -> Drag:
    """As the browser does it, with one message in flight on each socket."""
    moves, end = 1, time.perf_counter() + DRAG_SECONDS
    telling = asyncio.create_task(asyncio.sleep(0))
    while (start := time.perf_counter()) < end:
        query, moves = await slide(page, True), moves + 1
        if telling.done():
            telling.result()
            telling = asyncio.create_task(lecturer.move(query, is_live=True))
        await asyncio.sleep(start + 1 / MOVES_A_SECOND - time.perf_counter())
    query = await slide(page, False)
    await telling
    await lecturer.move(query)
    return Drag(moves, start, query)


def lecture(url: str, code: str, secret: str, seconds: float) -> list[Drag]:
    """For a process of its own, so that it does not wait for the students' clients. The clock is the system's."""

    async def run() -> list[Drag]:
        page, lecturer, drags = await OgiveClient.join(url), await ClassClient.lead(url, code, secret), []
        for _ in range(max(round(seconds / DRAG_SECONDS), 1)):
            drags.append(await drag(page, lecturer))
            await asyncio.sleep(PAUSE_SECONDS)
        page.close()
        lecturer.close()
        return drags

    return asyncio.run(run())


async def follow(
    servers: list[Server], lecturer: ClassClient, students: list[ClassClient], phones: list[Page], seconds: float
) -> list[bool]:
    lone_wait, lone_cpu = await lone_move(servers[0])
    cpu, received, pictures = cpu_of(servers), students[0].received, students[0].pictures
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        drags = await asyncio.wrap_future(
            process.submit(lecture, servers[0].url, lecturer.code, lecturer.secret, seconds)
        )
    cpu, elapsed, query = cpu_of(servers) - cpu, DRAG_SECONDS * len(drags), drags[-1].query
    moves = sum(each.moves for each in drags)
    waits = np.array([[one.settled.get(each.query, np.inf) - each.released for one in students] for each in drags])
    p95s, longest = np.quantile(waits, 0.95, axis=1, method="higher"), waits.max()
    for phone in phones:
        await phone.wait_for_function(
            "query => +document.getElementById('box-mu').value == new URLSearchParams(query).get('mu')", arg=query
        )
    megabits = 8 * (students[0].received - received) * len(students) / elapsed / 1e6
    print(
        f"  a lone move: {1000 * lone_wait:.1f} ms, {1000 * lone_cpu:.1f} ms of CPU. {moves} moves in {elapsed:.0f} s"
        f" kept {100 * cpu / elapsed:.0f}% of a core busy, and sent {(students[0].pictures - pictures) / elapsed:.1f}"
        f" views a second, {megabits:.0f} Mbit/s. The last view reached 95% in {1000 * statistics.median(p95s):.0f} ms"
        f" (median drag) and {1000 * max(p95s):.0f} ms (worst), and all in {1000 * longest:.0f} ms",
        flush=True,
    )
    return [
        verdict("last view at 95% in the worst drag, over a lone move", max(p95s) / lone_wait, 40),
        # The lecturer's own page is charged to the followers too.
        verdict("a follower's CPU, over a visitor's for the same moves", cpu / len(students) / (moves * lone_cpu), 0.1),
    ]


async def answer(lecturer: ClassClient, students: list[ClassClient]) -> list[bool]:
    await lecturer.ask("birthdays")
    await asyncio.gather(*(each.told(round=1) for each in students))
    waits, start = [], time.perf_counter()

    async def one(student: ClassClient) -> None:
        due = start + random.uniform(0, ANSWER_SECONDS)
        await asyncio.sleep(due - time.perf_counter())
        await student.answer(day=random.randint(1, 28), month=random.randint(1, 12))
        waits.append(time.perf_counter() - due)

    pictures = lecturer.pictures
    await asyncio.gather(*map(one, students))
    answered = time.perf_counter()
    await lecturer.until(lambda: f">{len(students)} of " in lecturer.state["bar"])
    await asyncio.sleep(2)
    lag = max(lecturer.pictured_at - answered, 0)
    rows = (await lecturer.request("table"))["file"]["text"].count("\n") - 1
    print(
        f"  {rows} answers, acknowledged in {1000 * statistics.median(waits):.0f} ms (longest {1000 * max(waits):.0f})."
        f" The projector drew {lecturer.pictures - pictures} times, last {1000 * lag:.0f} ms after the last answer",
        flush=True,
    )
    return [
        verdict("answers not counted once", abs(rows - len(students)), 0),
        verdict("the projector's lag, over the time for answering", lag / ANSWER_SECONDS, 0.2),
    ]


async def lesson(servers: list[Server], seconds: float) -> list[bool]:
    for server in servers:
        (await OgiveClient.join(server.url)).close()
    # Until the helper processes have started.
    await asyncio.sleep(5)
    idle = sum(each.megabytes() for each in servers)
    lecturer = await ClassClient.start(servers[0].url)
    await lecturer.move("")
    start, urls = time.perf_counter(), [servers[seat % len(servers)].url for seat in range(FOLLOWERS)]
    students = await asyncio.gather(*(ClassClient.join(url, lecturer.code) for url in urls))
    await asyncio.gather(*(each.until(lambda each=each: each.picture) for each in students))
    print(f"  {FOLLOWERS} joined, and had the page, in {time.perf_counter() - start:.1f} s", flush=True)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium.find(playwright), args=chromium.FLAGS)
        phones, complaints = [await browser.new_page(viewport=PHONE) for _ in range(BROWSERS)], []
        for phone, url in zip(phones, urls, strict=False):
            phone.on("pageerror", complaints.append)
            await phone.goto(f"{url}join?code={lecturer.code}")
            await phone.wait_for_selector("body[data-state=idle]")
        verdicts = await follow(servers, lecturer, students, phones, seconds) + await answer(lecturer, students)
    megabytes = sum(each.megabytes() for each in servers)
    errors = len(complaints) + sum(each.is_closed for each in students) + sum(len(each.errors()) for each in servers)
    for client in (lecturer, *students):
        client.close()
    print(f"  {megabytes:.0f} MB, from {idle:.0f} MB")
    return [*verdicts, verdict("MB for each follower", (megabytes - idle) / FOLLOWERS, 2), verdict("errors", errors, 0)]


@contextlib.contextmanager
def workers(count: int, store: str) -> Iterator[list[Server]]:
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        url = stack.enter_context(RedisServer(Path(folder))).url if store == "Redis" else ""
        stack.enter_context(mock.patch.dict(os.environ, OGIVE_DATA_DIR=folder, REDIS_URL=url))
        yield [stack.enter_context(running(OGIVE)) for _ in range(count)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of dragging, for each setting")
    seconds, verdicts = parser.parse_args().seconds, []
    random.seed(1)
    raise_file_limit()
    for count, store in ((1, "SQLite"), (2, "SQLite"), (2, "Redis")):
        print(f"{count} worker{'s' * (count > 1)}, {store}", flush=True)
        with workers(count, store) as servers:
            verdicts += asyncio.run(lesson(servers, seconds))
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())

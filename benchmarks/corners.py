"""How long the corners of every page hold up another visitor: python -m benchmarks.corners [WORD]

One visitor opens each link in turn, moves its controls and leaves. Another keeps moving a slider on Explore.
"""

import asyncio
import contextlib
import itertools
import random
import re
import statistics
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from functools import partial
from urllib.parse import urlencode

import numpy as np
import param
from tornado.httpclient import AsyncHTTPClient

import engine
from benchmarks.client import OgiveClient
from benchmarks.servers import OGIVE, running
from benchmarks.timing import verdict
from explorer import pages
from explorer.page.component import view_of
from explorer.page.view import View

LONGEST_STAY = 0.8
"""Seconds for each step. What is not done by then is in a helper process."""

SLOW_T = "dist=doubly_noncentral_t&df=10&nc1=30&nc2=1000"
WEIGHTS = "+".join(f"1/{999_999_999_989 - 2 * k}" for k in range(6))
KNOWN = [
    f"?{SLOW_T}&pins=" + ",".join(f"doubly_noncentral_t:10:{30 - k}:1000" for k in range(1, 5)),
    f"?{SLOW_T}&tab=moments&samples=1000000&curve=hazard&logy=1",
    "?dist=noncentral_beta&a=1e7&b=1e7&nc=1e8&tab=about&region=between",
    "?dist=hypergeometric&population=60000000&successes=30000000&draws=30000000&tab=approximations",
    f"dice?dice=20&weights={WEIGHTS}&rolls=100000",
    "dice?counts=" + "+".join(["40"] * 20),
    "birthday?people=1000000000&days=2^64",
    "birthday?people=2000&days=100000&rooms=10000",
    f"sums?{SLOW_T}&size=1000&statistic=median&versus=maximum",
    f"map?{SLOW_T}&tab=plane",
    f"monte-carlo?{SLOW_T}&tab=reject&tries=100000&envelope=fitted",
    "monte-carlo?tab=race&size=10000000",
    "multivariate?tab=multinormal&samples=100000&cov=1+0+0+0+0:0+1+0+0+0:0+0+1+0+0:0+0+0+1+0:0+0+0+0+1",
    "limits?observed=200&background=200&level=0.999999",
    "limits?tab=coverage&method=feldman_cousins&noise=20&level=0.999999",
    "power?test=anova&groups=100&effect=0.01&alpha=1e-12&solve=n&power=0.999999",
    "chi-square?df=1000000&nc=10000&level=1e-300&floor=1e-300",
    f"tables?table=family&{SLOW_T}&vary=df&rows=1..100",
    "tables?table=f&rows=1..100&columns=1..20&digits=9",
]
FILES = ["sample.csv?samples=1000000", "table.tex?table=f&rows=1..100&columns=1..20", "share?query=" + "x" * 950]

Corner = Callable[[str], Awaitable[None]]


def _extreme_families() -> Iterator[dict[str, object]]:
    """Each family with as many parameters at the top of their domains as go together, and then at the bottom."""
    for family, end in itertools.product(engine.FAMILIES.values(), ("high", "low")):
        d = family()
        for each in family.parameters * 2:
            with contextlib.suppress(engine.ParameterError):
                d = d.replace(**{each.name: getattr(each.domain, end)})
        yield {"dist": d.id, **d.values}


def _links_of(view: type[View]) -> Iterator[str]:
    """Each choice with all numbers at their greatest, each number at its two ends, and the extreme families."""
    fields, links = view.state_type.fields(), []
    bounds = {key: each.bounds for key, each in fields.items() if isinstance(each, param.Number) and each.bounds}
    greatest = {key: high for key, (_, high) in bounds.items()}
    choices = {key: each.objects for key, each in fields.items() if isinstance(each, param.Selector)}
    links += [greatest | {key: option} for key, options in choices.items() for option in options]
    links += [{key: end} for key, ends in bounds.items() for end in ends if key != "seed"]
    if isinstance(getattr(fields.get("dist"), "default", None), engine.Distribution):
        families = list(_extreme_families())
        tabs = itertools.cycle([{"tab": tab} for tab in choices.get("tab", ())] or [{}])
        chosen = families if view.route == "/" else random.Random(view.name).sample(families, 12)
        links += [each | next(tabs) for each in chosen]
    return (f"{view.route[1:]}?{urlencode(link)}" for link in links)


async def _briefly(step: Awaitable[object]) -> None:
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(step, LONGEST_STAY)


async def visit(link: str, url: str) -> None:
    """It drags a slider to its end and asks for a plot's data."""
    client = await OgiveClient.connected(url + link)
    try:
        await _briefly(client.request(["hello", "adopt", ""]))
        if sliders := re.findall(r'data-slide="(\w+)"', "".join(client.slots.values())):
            await _briefly(client.request(["slide", random.Random(link).choice(sliders), 10**6]))
        for name in re.findall(r'data-plot="(\w+)"', client.html)[:1]:
            await _briefly(client.request(["ask", "csv", ["data", name]]))
    finally:
        client.close()


async def download(link: str, url: str) -> None:
    await AsyncHTTPClient().fetch(
        url + link, request_timeout=180, headers={"Accept-Encoding": "gzip"}, decompress_response=False
    )


async def upload(content: bytes, tab: str, url: str) -> None:
    client = await OgiveClient.join(f"{url}fit?data=own&tab={tab}")
    try:
        await client.upload(content, "values.csv")
        while "aria-busy" in client.slots["results"]:
            await client.next_reply()
    finally:
        client.close()


def corners() -> dict[str, Corner]:
    links = [*KNOWN, *(link for page in pages.components() for link in _links_of(view_of(page)))]
    values = np.random.default_rng(1).gamma(3, size=10**6)
    numbers = "\n".join(f"{x:.5f}" for x in values).encode()
    labelled = "\n".join(f"g{k},{x:.3f}" for k, x in enumerate(values[:450_000])).encode()
    return {
        **{link: partial(visit, link) for link in links},
        **{link: partial(download, link) for link in FILES},
        "fit: a million values": partial(upload, numbers, "likelihood"),
        "fit: 450,000 labels": partial(upload, labelled, "groups"),
    }


@contextlib.asynccontextmanager
async def moving(client: OgiveClient) -> AsyncIterator[list[float]]:
    """The seconds that each of this visitor's moves takes meanwhile."""
    waits, is_over = [], False

    async def move() -> None:
        while not is_over:
            start = time.perf_counter()
            await client.request(["enter", "mu", f"{random.random():.6f}"])
            waits.append(time.perf_counter() - start)
            await asyncio.sleep(0.005)

    task = asyncio.ensure_future(move())
    try:
        yield waits
    finally:
        is_over = True
        await task


async def run(word: str) -> list[bool]:
    chosen = {label: corner for label, corner in corners().items() if word in label}
    with running(OGIVE) as server:
        other, openings, longest = await OgiveClient.join(server.url), [], {}
        # Until the helper processes have started.
        await download(FILES[1], server.url)
        for _ in range(20):
            start = time.perf_counter()
            (await OgiveClient.join(f"{server.url}?mu={random.random()}")).close()
            openings.append(time.perf_counter() - start)
        async with moving(other) as alone:
            await asyncio.sleep(3)
        for label, corner in chosen.items():
            async with moving(other) as waits:
                await corner(server.url)
            longest[label] = max(waits)
        other.close()
        errors = server.errors()
    opening, move = statistics.median(openings), statistics.median(alone)
    print(f"an ordinary page opens in {1000 * opening:.0f} ms, and a move on it takes {1000 * move:.1f} ms")
    typical = statistics.median(longest.values())
    print(f"the longest wait beside each of {len(longest)} corners: median {1000 * typical:.0f} ms")
    for label in sorted(longest, key=longest.get, reverse=True)[:12]:
        print(f"{1000 * longest[label]:6.0f} ms  {label[:150]}")
    print(*errors[:3], sep="\n")
    return [
        verdict("the longest wait, over an ordinary page's time", max(longest.values()) / opening, 10),
        verdict("errors", len(errors), 0),
    ]


if __name__ == "__main__":
    sys.exit(int(not all(asyncio.run(run("".join(sys.argv[1:]))))))

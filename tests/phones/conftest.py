import asyncio
import contextlib
import sys
import threading

import pytest

from benchmarks.class_client import ClassClient
from tests.phones.browsers import Firefox, WebKit
from tests.phones.person import Person
from tests.serving import PATIENCE, announced_port


@pytest.fixture(scope="session")
def url():
    command = [sys.executable, "-m", "tests.phones.server", "serve", "--port", "0", "--no-browser"]
    with announced_port(command, seconds_to_stop=20) as port:
        yield f"http://127.0.0.1:{port}/"


@pytest.fixture(scope="session", params=[WebKit, Firefox], ids=["webkit", "firefox"])
def browser(request, url, tmp_path_factory):
    with contextlib.ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        yield request.param(stack, tmp_path_factory.mktemp(request.param.__name__), patch)


@pytest.fixture
def person(browser, url, tmp_path):
    person = Person(browser, tmp_path)
    yield person
    browser.screenshot().save(tmp_path / "last.png")
    errors = person.errors()
    person.run("localStorage.clear()")
    browser.open("about:blank")
    assert errors == []


@pytest.fixture
def wait():
    """Runs a coroutine to its end, on a loop that goes on while the test waits for a browser."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    yield lambda coroutine: asyncio.run_coroutine_threadsafe(coroutine, loop).result(PATIENCE)
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


@pytest.fixture
def client(wait):
    """Waits for a ClassClient, and closes it after the test."""

    async def close(each):
        each.close()
        await asyncio.sleep(0.05)

    def connected(coroutine):
        each = wait(coroutine)
        stack.callback(lambda: wait(close(each)))
        return each

    with contextlib.ExitStack() as stack:
        yield connected


@pytest.fixture
def lecturer(url, client):
    return client(ClassClient.start(url))

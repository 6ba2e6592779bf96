import asyncio
import contextlib
import inspect
from concurrent.futures import ThreadPoolExecutor

import pytest
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

from benchmarks.class_client import ClassClient
from explorer.classroom.classes import Classes
from explorer.classroom.stores import chosen_store
from explorer.serving.addresses import Address
from explorer.serving.class_routes import class_routes
from explorer.serving.seats import Seats
from tests.classroom.redis_server import RedisServer


@pytest.fixture(params=["SQLite", "Redis"])
def redis(request, tmp_path, monkeypatch):
    """Chooses each store in turn, for this process and those that it starts. None stands for SQLite."""
    monkeypatch.setenv("OGIVE_DATA_DIR", str(tmp_path / "data"))
    if request.param == "SQLite":
        yield None
        return
    with RedisServer(tmp_path) as server:
        monkeypatch.setenv("REDIS_URL", server.url)
        yield server


class School:
    """Workers of the class's routes alone, in this process, on one store."""

    def __init__(self, monkeypatch):
        self.stack, connect = contextlib.AsyncExitStack(), ClassClient.connect.__func__

        async def connect_and_close(cls, *arguments, **headers):
            client = await connect(cls, *arguments, **headers)
            self.stack.callback(client.close)
            return client

        monkeypatch.setattr(ClassClient, "connect", classmethod(connect_and_close))

    def store(self):
        store = chosen_store()
        self.stack.push_async_callback(store.close)
        return store

    def worker(self, seats=100):
        """Its URL."""
        classes, (listener,) = Classes(chosen_store()), bind_sockets(0, "127.0.0.1")
        address = Address("127.0.0.1", listener.getsockname()[1])
        server = HTTPServer(Application(class_routes(classes, address, Seats(seats, 1000))))
        server.add_socket(listener)
        self.stack.push_async_callback(classes.close)
        # For the sockets' last words.
        self.stack.push_async_callback(asyncio.sleep, 0.01)
        self.stack.callback(server.stop)
        return address.own_url


@pytest.fixture
def school(redis, monkeypatch, caplog):
    yield School(monkeypatch)
    assert [each.getMessage() for each in caplog.get_records("call") if each.levelname == "ERROR"] == []


def pytest_pyfunc_call(pyfuncitem):
    """Runs a test that is a coroutine, and then closes its school."""
    if not inspect.iscoroutinefunction(test := pyfuncitem.obj):
        return None

    async def run():
        async with pyfuncitem.funcargs["school"].stack if "school" in pyfuncitem.funcargs else contextlib.nullcontext():
            await test(**{name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters})

    # On a thread of its own, since Playwright may hold an event loop on this one.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, run()).result()
    return True

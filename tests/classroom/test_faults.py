"""Chromium, nginx, two workers and each store, all real, and each failing in turn in the middle of a round."""

import contextlib
import itertools
import os
import re
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import chromium
from tests.classroom.people import Lecturer, Student
from tests.classroom.redis_server import RedisServer
from tests.classroom.relay import Relay
from tests.deployment.loopback import PATIENCE, free_ports, get
from tests.deployment.proxy import Proxy


class Cluster:
    def __init__(self, folder, redis):
        self.redis, self._log, self._running = redis, folder / "log", {}
        self._env = os.environ | {"OGIVE_DATA_DIR": str(folder), "REDIS_URL": redis.url if redis else ""}
        http, https, *self.ports = free_ports(4)
        self.proxy, self.url = Proxy(folder, http, https, self.ports), f"http://127.0.0.1:{http}/"

    def start(self, *ports):
        fresh = [port for port in ports if port not in self._running]
        with self._log.open("a") as log:
            for port in fresh:
                command = [sys.executable, "-m", "explorer", "serve", "--port", str(port), "--no-browser"]
                self._running[port] = subprocess.Popen(command, env=self._env, stdout=subprocess.PIPE, stderr=log)
        for port in fresh:
            assert b"Ogive is at" in self._running[port].stdout.readline(), self._log.read_text()

    def kill(self, port):
        with self._running.pop(port) as process:
            for each in (psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)):
                with contextlib.suppress(psutil.NoSuchProcess):
                    each.kill()

    def stop(self):
        while self._running:
            with self._running.popitem()[1] as process:
                process.terminate()
                assert process.wait(PATIENCE) == 0
        assert re.findall("ERROR.*|Traceback.*", self._log.read_text()) == [], self._log.read_text()

    def cookie_for(self, port):
        """One with which nginx chooses that worker."""
        for value in (f"{number:032x}" for number in itertools.count()):
            get(self.proxy.http, "/liveness", {"Cookie": f"ogive_visitor={value}"})
            if self.proxy.logged(cookie=value)[0] == port:
                return {"name": "ogive_visitor", "value": value, "url": self.url}
        raise AssertionError


@pytest.fixture(scope="module")
def browser(nginx_program):
    with chromium.launched() as launched:
        yield launched


@pytest.fixture(scope="module", params=["SQLite", "Redis"])
def cluster(request, browser, nginx_program, certificate, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with contextlib.ExitStack() as stack:
        cluster = Cluster(folder, stack.enter_context(RedisServer(folder)) if request.param == "Redis" else None)
        stack.callback(cluster.stop)
        stack.enter_context(cluster.proxy.running(nginx_program, certificate))
        yield cluster


@pytest.fixture
def lesson(browser, cluster):
    """A guess has been asked for. The lecturer is on the first worker, and two students on the second.

    The lecturer and the first student each have a network of their own.
    """
    cluster.start(*cluster.ports)
    with contextlib.ExitStack() as stack:
        networks = [stack.enter_context(contextlib.closing(Relay(cluster.proxy.http))) for _ in range(2)]
        contexts = [stack.enter_context(browser.new_context()) for _ in range(3)]
        for context, worker in zip(contexts, (0, 1, 1), strict=True):
            context.add_cookies([cluster.cookie_for(cluster.ports[worker])])
        lecturer = Lecturer(contexts[0], networks[0].url + "birthday?people=23")
        urls = networks[1].url, cluster.url
        students = [
            Student(each, f"{url}join?code={lecturer.code}") for each, url in zip(contexts[1:], urls, strict=True)
        ]
        lecturer.in_panel("Guess")
        lecturer.network, students[0].network = networks
        yield lecturer, *students


def finish(lecturer, students, guesses):
    """Each answer is there once, and the class goes on following."""
    lecturer.counts(f"{len(guesses)} of {len(students)} answered")
    for each in (lecturer, *students):
        assert "0.507" not in each.page.content()
    lecturer.press("Reveal the truth")
    assert sorted(row[-1] for row in lecturer.saved()) == guesses
    lecturer.press("Back to the page")
    expect(lecturer.page.locator("#class-round")).to_be_hidden()
    lecturer.type("people", "31")
    for student in students:
        student.sees("people", "31")


def test_the_lecturer_reloads_and_is_cut_off_and_a_phone_sleeps(lesson):
    lecturer, sleeper, other = lesson
    other.guess("0.25")
    lecturer.page.reload()
    lecturer.counts("1 of 2")

    lecturer.network.cut()
    expect(lecturer.page.locator("#class-cut")).to_be_visible()
    other.guess("0.375")
    lecturer.network.is_down = False

    # The answer arrives, but the phone is asleep before the acknowledgement does. It wakes on a dead connection.
    sleeper.page.wait_for_selector("#guess")
    sleeper.network.lose_replies()
    sleeper.send("0.125")
    sleeper.reads("Sending")
    lecturer.counts("2 of 2")
    sleeper.page.evaluate("document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))")
    sleeper.is_counted("0.125")

    # One that is given without a network outlasts a reload.
    sleeper.network.cut()
    sleeper.reads("Reconnecting")
    sleeper.send("0.75")
    sleeper.reads("Not sent yet")
    sleeper.page.goto("about:blank")
    sleeper.network.is_down = False
    sleeper.page.go_back()
    sleeper.is_counted("0.75")
    lecturer.page.wait_for_selector("body[data-state=idle]")
    finish(lecturer, (sleeper, other), ["0.375", "0.75"])


def test_a_worker_is_killed_and_then_the_whole_server_restarts(cluster, lesson):
    lecturer, first, second = lesson
    first.guess("0.25")
    second.page.fill("#guess", "0.375")
    cluster.kill(cluster.ports[1])
    second.page.press("#guess", "Enter")
    second.is_counted("0.375")
    lecturer.counts("2 of 2")

    cluster.stop()
    first.reads("Reconnecting")
    first.send("0.125")
    cluster.start(cluster.ports[1])
    first.is_counted("0.125")
    lecturer.page.wait_for_selector("body[data-state=idle]")
    finish(lecturer, (first, second), ["0.125", "0.375"])


@pytest.mark.parametrize("cluster", ["Redis"], indirect=True)
def test_redis_goes_away_and_comes_back_with_its_data_or_without(cluster, lesson):
    lecturer, first, second = lesson
    first.guess("0.25")
    cluster.redis.kill()
    second.reads("cannot be reached")
    second.send("0.375")
    second.reads("Not sent yet")
    lecturer.press("Use the page alone")
    expect(lecturer.page.locator("#workspace")).to_contain_text("0.507297")
    cluster.redis.start()
    second.is_counted("0.375")
    lecturer.counts("2 of 2")
    expect(lecturer.page.locator("#workspace")).not_to_contain_text("0.507297")
    finish(lecturer, (first, second), ["0.25", "0.375"])

    cluster.redis.kill()
    first.reads("cannot be reached")
    first.type("people", "50")
    first.reads("0.970374")
    lecturer.type("people", "40")
    cluster.redis.start(remembers=False)
    second.sees("people", "40")
    lecturer.in_panel("1. Guess")
    assert sorted(row[-1] for row in lecturer.saved()) == ["0.25", "0.375"]

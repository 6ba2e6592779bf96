"""Where and when frames and jobs are computed, on a made-up page whose slowness the tests decide."""

import os
import queue
from pathlib import Path

import psutil
import pytest

from explorer.page.driver import FAILURE, LINK_STOPPED, Driver
from explorer.page.fields import whole_number, words
from explorer.page.frames import Input
from explorer.page.state import State
from explorer.page.view import View
from tests.explorer.test_workers import until, wait_for
from tests.serving import PATIENCE


def as_typed(name, text):
    return text


class ToyState(State):
    number = whole_number(0, 0, 100, "Shown. 13 fails.")
    gate = words(as_typed, "The frame computes until this file exists.")
    job = words(as_typed, "A folder for a job that dies the first time.")
    waiting = words(as_typed, "A folder for a job that never ends.")
    steps = whole_number(0, 0, 100, "Of a long job.")


def dying_once(folder):
    if not (Path(folder) / "died").exists():
        (Path(folder) / "died").touch()
        os._exit(1)
    return "done"


def counting(so_far, last):
    return ((so_far or 0) + 1) / last, (so_far or 0) + 1


class Toy(View):
    heading, state_type = "Toy", ToyState

    def slots(self):
        state = self.state
        if state.number == 13:
            raise RuntimeError("unlucky")
        while state.gate and not os.path.exists(state.gate):
            Path(f"{state.gate}-{os.getpid()}").touch()
        if state.waiting:
            self.later(wait_for, Path(state.waiting) / "never", Path(state.waiting) / "pid")
        return {
            "number": state.number,
            "process": os.getpid(),
            "job": state.job and self.later(dying_once, state.job).value,
            "steps": state.steps and self.stepwise(counting, state.steps).value,
        }


class Host:
    """Stands for the event loop and the browser."""

    def __init__(self, **link):
        self.calls = queue.Queue()
        self.driver = Driver(Toy(), self, self.calls.put)
        self.driver.push([Input("open", value=link)])
        self.driver.start()

    def drawn(self, drawings):
        pass

    def changed(self, answers):
        pass

    def enter(self, **texts):
        self.driver.push([Input("enter", key, str(text)) for key, text in texts.items()])

    def act(self, name):
        self.driver.push([Input("act", name, "")])

    def run_until(self, condition):
        while not condition():
            self.calls.get(timeout=PATIENCE)()

    def __getitem__(self, slot):
        return self.driver.frame.slots[slot]


@pytest.fixture
def host():
    each = Host()
    yield each
    each.driver.close()


def helpers_at(gate):
    return [int(path.name.rpartition("-")[2]) for path in gate.parent.glob(f"{gate.name}-*")]


def test_a_quick_frame_is_made_at_once_and_a_slow_one_elsewhere(host, tmp_path):
    host.enter(number=1)
    assert (host["number"], host["process"]) == (1, os.getpid())
    host.enter(number=2, gate=tmp_path / "gate")
    assert (host["number"], host.driver.view.state.number, host.driver.is_busy) == (1, 1, True)
    host.run_until(lambda: host.driver.is_working)
    (tmp_path / "gate").touch()
    host.run_until(lambda: not host.driver.is_busy)
    assert (host["number"], host["process"] != os.getpid()) == (2, True)
    for number in (3, 4):
        host.enter(number=number)
        host.run_until(lambda: not host.driver.is_busy)
    assert (host["number"], host["process"]) == (4, os.getpid())


@pytest.mark.parametrize(
    ("end", "number"), [(lambda host: host.enter(gate=""), 2), (lambda host: host.driver.stop(), 0)]
)
def test_a_slow_frame_is_overtaken_with_all_its_input_or_stopped_without(host, tmp_path, end, number):
    host.enter(number=2, gate=tmp_path / "gate")
    until(lambda: set(helpers_at(tmp_path / "gate")) - {os.getpid()})
    end(host)
    host.run_until(lambda: not host.driver.is_busy)
    assert (host["number"], host.driver.view.state.gate, host.driver.failure) == (number, "", "")
    until(lambda: [pid for pid in helpers_at(tmp_path / "gate") if psutil.pid_exists(pid)] in ([], [os.getpid()]))


def test_a_slow_link_that_is_stopped_opens_the_defaults(tmp_path):
    host = Host(number="5", gate=str(tmp_path / "gate"))
    host.driver.stop()
    assert (host["number"], host.driver.view.state.notes) == (0, (LINK_STOPPED,))


def test_a_frame_that_fails_changes_nothing(host, caplog):
    host.enter(number=13)
    assert (host.driver.view.state.number, host.driver.failure, "unlucky" in caplog.text) == (0, FAILURE, True)
    host.enter(number=14)
    assert (host["number"], host.driver.failure) == (14, "")


@pytest.mark.parametrize("again", [lambda host: host.act("retry"), lambda host: host.enter(number=1)])
def test_a_failed_job_says_why_and_is_tried_again_at_the_next_move(host, tmp_path, again):
    host.enter(job=tmp_path)
    host.run_until(lambda: host.driver.view.failures)
    assert (list(host.driver.view.failures.values()), host.driver.frame.wants) == (["its process ended"], {})
    again(host)
    host.run_until(lambda: host["job"])
    assert (host["job"], host.driver.view.failures) == ("done", {})


@pytest.mark.parametrize("end", [lambda host: host.enter(waiting=""), lambda host: host.driver.close()])
def test_a_job_that_nobody_wants_any_more_is_stopped(host, tmp_path, end):
    host.enter(waiting=tmp_path)
    until((tmp_path / "pid").exists)
    end(host)
    host.run_until(lambda: not host.driver._jobs)
    until(lambda: not psutil.pid_exists(int((tmp_path / "pid").read_text())))


def test_steps_can_be_stopped_and_go_on_where_they_were(host):
    host.enter(steps=8)
    host.run_until(lambda: host["steps"] == 3)
    host.act("stop")
    host.run_until(lambda: not host.driver._jobs)
    assert (host["steps"] <= 4, host.driver.frame.wants) == (True, {})
    host.act("stop")
    host.run_until(lambda: host["steps"] == 8)
    assert host.driver.frame.wants == {}
